// The format of `/approve-scopes PATH NAME...`. Users keep these lines, so it only ever grows.
import { printable, unicodeEscape } from '../model/text.ts';

export const COMMAND = '/approve-scopes';

/** A line that starts with the command, perhaps behind Markdown's marks. */
export interface Attempt {
  line: string;
  offset: number;
  startsLine: boolean;
}

const ATTEMPT = new RegExp(`^([ \\t>\`*~+-]*)(${COMMAND}(?![\\w-]).*)`, 'gm');

export function attemptsIn(body: string): Attempt[] {
  return Array.from(body.matchAll(ATTEMPT), ({ index, 1: lead = '', 2: line = '' }) => ({
    line,
    offset: index + lead.length,
    startsLine: lead.trim() === '',
  }));
}

/** A word that holds a space or anything odd goes in double quotes, with JSON's escapes. */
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
