import type { Colors } from 'picocolors/types.js';
import type { DetectedPlatform } from '../descriptors/descriptor.ts';
import type { Threshold } from '../model/severity.ts';
import { FLAGS, type Flag } from './flags.ts';

const FORMATS = ['text', 'markdown', 'json', 'sarif'] as const;
export type Format = (typeof FORMATS)[number];

export interface Terminal {
  env: NodeJS.ProcessEnv;
  cwd: string;
  stdout: { isTTY?: boolean; write(text: string): void };
  stderr: NodeJS.WriteStream;
}

export interface Invocation extends Terminal {
  args: string[];
  format: Format;
  failOn?: Threshold;
  config?: string;
  declaredPlatform?: DetectedPlatform;
  /** Whether to check that the code needs the scopes. */
  usage: boolean;
  isStaged?: boolean;
  isDirect?: boolean;
  isFixing?: boolean;
  isUnsafe?: boolean;
  colors: Colors;
}

export interface Command {
  /** Its arguments, with the optional ones in brackets. */
  usage: string;
  summary: string;
  /** A whole command line, without the program's name. */
  example: string;
  /** It makes a report, so it has a gate and can write SARIF. */
  audits: boolean;
  /** The flags that apply, besides `--format` and the gate's. By default `--config` and `--platform`. */
  flags?: Flag[];
  /** Prints its result and returns the exit code. */
  run(invocation: Invocation): Promise<number>;
}

export function formatsOf({ audits }: Command): Format[] {
  return FORMATS.filter((format) => audits || format !== 'sarif');
}

export function flagsOf({ audits, flags = ['config', 'platform'] }: Command): Flag[] {
  const applying = [...flags, 'format', 'help', ...(audits ? ['fail-on'] : [])];
  return (Object.keys(FLAGS) as Flag[]).filter((flag) => applying.includes(flag));
}
