// The HTML comments by which scope-audit recognizes its own comments. Open pull requests hold them, so old forms must
// keep working.
import { SEVERITIES, type Severity } from './severity.ts';

/** Each job with an `id` has markers of its own. */
function opening(kind: string, id: string | undefined): string {
  return `<!-- scope-audit:${kind}${id === undefined ? '' : `:${id}`} `;
}

export function reportMarker(id?: string): string {
  return `${opening('report', id)}-->`;
}

/** `keys` identify what an inline comment is about, whatever line that has moved to. */
export function inlineMarker(keys: readonly string[], id?: string): string {
  return `${opening('inline', id)}${keys.join(' ')} -->`;
}

export function inlineKeys(body: string, id?: string): string[] | undefined {
  const start = opening('inline', id);
  return body.startsWith(start) ? /^([0-9a-f ]+) -->/.exec(body.slice(start.length))?.[1]?.split(' ') : undefined;
}

export function isMarked(body: string): boolean {
  return body.startsWith('<!-- scope-audit:');
}

/** Records which run wrote a comment. It follows the marker. Comments of version 0.1 have none. */
export interface Stamp {
  /** A fingerprint of the inputs that decide what a job finds. */
  settings: string;
  head: string;
  /** The worst severity in the whole report. */
  severity: Severity | 'none';
}

const STAMP = /^(<!--[^>]*-->)\s*<!-- scope-audit:run (\w+) (\w+) (\w+) -->/;

/** Puts the stamp after the marker that `body` starts with, in place of any earlier stamp. */
export function stamped(body: string, { settings, head, severity }: Stamp): string {
  return unstamped(body).replace('-->', `-->\n<!-- scope-audit:run ${settings} ${head} ${severity} -->`);
}

export function unstamped(body: string): string {
  return body.replace(STAMP, '$1');
}

export function stampOf(body: string): Stamp | undefined {
  const [, , settings, head, severity] = STAMP.exec(body) ?? [];
  return settings && head ? { settings, head, severity: severityNamed(severity) } : undefined;
}

/** The worst severity that a summary comment reports. Version 0.1 has it only in its heading. */
export function reportedSeverity(body: string): Severity | 'none' | undefined {
  const heading = /^.*\s+### Scope audit: (?:[\d,]+ (\w+))?/.exec(body);
  return stampOf(body)?.severity ?? (heading ? severityNamed(heading[1]) : undefined);
}

function severityNamed(name: string | undefined): Severity | 'none' {
  return SEVERITIES.find((severity) => severity === name) ?? 'none';
}
