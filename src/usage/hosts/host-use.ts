// What the search through an app hands to the assessment of its addresses: each line that reaches a host, or may.
import type { SourceFile } from '../../codebase/source-file.ts';
import type { Confidence } from '../../model/confidence.ts';
import type { EgressKind } from '../../platforms/forge/egress.ts';
import { PLACEHOLDER } from '../../syntax/tree.ts';

export interface HostUse {
  file: string;
  line: number;
  /** What the line does, as a noun phrase. */
  reason: string;
  /** The lists that could be the one that it needs. */
  kinds: readonly EgressKind[];
  /** Absent when it could reach any host. */
  target?: Target;
  confidence: Confidence;
  /** Whether any entry point leads to it. Finding out takes work, so it is asked only when the host is not allowed. */
  canRun?(): Promise<boolean>;
}

export interface Target {
  scheme: string;
  /** In lower case and without a port. It starts with `*.` when only its end is known. */
  host: string;
  /** As far as it is known. */
  path: string;
}

/** Stands for a placeholder while a URL is taken apart. */
const HOLE = '…';
const ABSOLUTE = /^(?:(https?|wss?):)?\/\/(?:[^/?#@]*@)?([^/?#:]*)(?::[\d…]*)?([^?#]*)/i;
/** A hole right after a whole name is taken to be the path, as in `https://api.example.com${path}`. */
const WHOLE_HOST = /^([\w-]+(?:\.[\w-]+)*\.(?:[a-z]{2,}|\d+)|localhost)…*$/;
const END_OF_HOST = /…[\w-]*((?:\.[\w-]+){2,})…*$/;

/**
 * Where a URL with placeholders leads. `relative` is a URL without a host, such as a path or a `data:` URL, and
 * `unknown` one whose host is decided at run time.
 */
export function targetOf(url: string): Target | 'relative' | 'unknown' {
  const text = url.trim().replace(PLACEHOLDER, HOLE);
  const [isAbsolute, scheme = 'https', written = '', path = ''] = ABSOLUTE.exec(text) ?? [];
  if (!isAbsolute) return /^(https?:?|wss?:?)?…/i.test(text) ? 'unknown' : 'relative';
  const name = written.toLowerCase();
  const end = END_OF_HOST.exec(name)?.[1];
  const host = WHOLE_HOST.exec(name)?.[1] ?? (end && `*${end}`);
  const knownPath = name.endsWith(HOLE) ? HOLE : path;
  return host ? { scheme: scheme.toLowerCase(), host, path: knownPath } : 'unknown';
}

export function isPattern(host: string): boolean {
  return host.startsWith('*');
}

/** Whether every host that `host` stands for is one of `pattern`. `*.example.com` does not include `example.com`. */
export function includesHost(pattern: string, host: string): boolean {
  return pattern === host || (isPattern(pattern) && host.endsWith(pattern.slice(1)));
}

/** A line that could reach any host. */
export function doubtAt(file: SourceFile, offset: number, reason: string, kinds: readonly EgressKind[]): HostUse {
  return { file: file.path, line: file.lineAt(offset), reason, kinds, confidence: 'possible' };
}

/** The use that a line makes of a URL. A relative URL makes none, and one whose host is not known leaves a doubt. */
export function useOfUrl(url: string, use: Omit<HostUse, 'target'>): HostUse[] {
  const target = targetOf(url);
  if (target === 'relative') return [];
  if (target !== 'unknown') return [{ ...use, target }];
  return [{ ...use, reason: `${use.reason}, where the host is not known`, confidence: 'possible' }];
}
