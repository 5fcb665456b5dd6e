// What a command is given, and what it declares about itself.
import type { Colors } from 'picocolors/types.js';
import type { DetectedPlatform } from '../descriptors/descriptor.ts';
import type { Threshold } from '../model/severity.ts';
import { FLAGS, type Flag } from './flags.ts';

const FORMATS = ['text', 'markdown', 'json', 'sarif', 'gitlab', 'junit'] as const;
export type OutputFormat = (typeof FORMATS)[number];

export interface Terminal {
  env: NodeJS.ProcessEnv;
  cwd: string;
  stdout: { isTTY?: boolean; write(text: string): void };
  stderr: NodeJS.WriteStream;
}

export interface Invocation extends Terminal {
  args: string[];
  format: OutputFormat;
  failOn?: Threshold;
  config?: string;
  /** A local file, or `owner/repo/path@ref`. */
  sharedPolicy?: string;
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
  positionals: string;
  summary: string;
  /** A whole command line, without the program's name. */
  example: string;
  /** A command with a gate takes `--fail-on` and `--shared-policy`. */
  hasGate: boolean;
  /** By default all formats if it has a gate, and otherwise text, Markdown and JSON. */
  formats?: OutputFormat[];
  /** The flags that apply, besides `--format` and the gate's. By default `--config` and `--platform`. */
  flags?: Flag[];
  /** Prints its result and returns the exit code. */
  run(invocation: Invocation): Promise<number>;
}

export function formatsOf({ hasGate, formats }: Command): readonly OutputFormat[] {
  return formats ?? (hasGate ? FORMATS : ['text', 'markdown', 'json']);
}

export function flagsOf({ hasGate, flags = ['config', 'platform'] }: Command): Flag[] {
  const applying = [...flags, 'format', 'help', ...(hasGate ? ['fail-on', 'shared-policy'] : [])];
  return (Object.keys(FLAGS) as Flag[]).filter((flag) => applying.includes(flag));
}
