// The hidden lines by which scope-audit knows its own comments. Open pull requests hold them, so they never change.

export const REPORT_MARKER = '<!-- scope-audit:report -->';

/** `keys` identify what an inline comment is about, whatever line that has moved to. */
export function inlineMarker(keys: readonly string[]): string {
  return `<!-- scope-audit:inline ${keys.join(' ')} -->`;
}

export function inlineKeys(body: string): string[] | undefined {
  return /^<!-- scope-audit:inline ([0-9a-f ]+) -->/.exec(body)?.[1]?.split(' ');
}

export function isMarked(body: string): boolean {
  return body.startsWith('<!-- scope-audit:');
}
