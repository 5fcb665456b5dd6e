// Reads and writes the line `/approve-scopes PATH NAME...`. Such lines stay in pull requests, so old ones must keep working.
import { printable, unicodeEscape } from '../model/text.ts';

export const COMMAND = '/approve-scopes';

/** A line of a comment that starts with the command, perhaps after Markdown such as `> `. It may not count. */
export interface CommandLine {
  line: string;
  /** Where the command starts in the comment. */
  offset: number;
  /** Only white space comes before it on its line. */
  startsLine: boolean;
}

const COMMAND_LINE = new RegExp(`^([ \\t>\`*~+-]*)(${COMMAND}(?![\\w-]).*)`, 'gm');

export function commandLinesIn(body: string): CommandLine[] {
  return Array.from(body.matchAll(COMMAND_LINE), ({ index, 1: lead = '', 2: line = '' }) => ({
    line,
    offset: index + lead.length,
    startsLine: lead.trim() === '',
  }));
}

/** A word with a space, a quote or an unprintable character is written as a JSON string. */
export function writeApproval(path: string, names: readonly string[]): string {
  const word = (text: string): string =>
    /^[^\s"`\\]+$/.test(text) && printable(text) === text
      ? text
      : printable(JSON.stringify(text)).replaceAll('`', unicodeEscape);
  return [COMMAND, ...[path, ...names].map(word)].join(' ');
}

export function parseApproval(line: string): { path: string; names: string[] } | undefined {
  const [command, path, ...names] = (line.match(/"(?:[^"\\]|\\.)*"|\S+/g) ?? []).map(unquote);
  return command === COMMAND && path && names.length > 0 ? { path: path.replace(/^\.\//, ''), names } : undefined;
}

function unquote(word: string): string {
  try {
    return word.startsWith('"') ? String(JSON.parse(word)) : word;
  } catch {
    return word;
  }
}
