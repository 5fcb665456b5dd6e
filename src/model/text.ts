// Text from a pull request enters a message only through `quote`, so every message is
// safe as it stands in Markdown, in a log and on a terminal.
import { distance } from 'fastest-levenshtein';
import { AuditError } from './errors.ts';

const LONGEST_QUOTE = 200;

/** Controls, invisible and direction-changing characters, and the bracket of the runner's `##[command]`. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]|(?<=##)\[/gu;

/** Spells characters as JSON's `\uXXXX` escapes. */
export function unicodeEscape(text: string): string {
  return text.replace(/[\s\S]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Escapes a text into one line that neither a terminal nor the Actions runner can take for a command. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, unicodeEscape).replace(/^(\s*):(?=:)/, '$1\\u003a');
}

export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

/** Untrusted text as a code span, inside which Markdown makes no link, mention or markup. */
export function quote(text: string): string {
  const inner = printable(clip(text, LONGEST_QUOTE)).replaceAll('`', unicodeEscape);
  return `\`${inner.trim() === '' ? `"${inner}"` : inner}\``;
}

/** 12,345. `toLocaleString` would load ICU, which costs a tenth of a whole run. */
export function numeral(amount: number): string {
  return String(amount).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function count(amount: number, noun: string): string {
  return `${numeral(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

/** "a, b and c". */
export function enumerate(items: readonly string[], conjunction = 'and'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** "a, b and 3 more". */
export function enumerateSome(items: readonly string[], most: number): string {
  const more = items.length > most ? [`${numeral(items.length - most)} more`] : [];
  return enumerate([...items.slice(0, most), ...more]);
}

/** The candidate that is the fewest edits away, ignoring case, unless that is more than `within`. */
export function nearest(word: string, candidates: readonly string[], within = Infinity): string | undefined {
  const typed = word.slice(0, LONGEST_QUOTE).trim().toLowerCase();
  return candidates
    .map((candidate) => ({ candidate, edits: distance(typed, candidate.toLowerCase()) }))
    .filter(({ edits }) => edits <= within)
    .sort((a, b) => a.edits - b.edits)[0]?.candidate;
}

/** Checks that a setting has one of the allowed values, and throws an error that lists them if not. */
export function oneOf<T extends string>(
  setting: string,
  value: string | undefined,
  values: readonly T[],
): T | undefined {
  const known = values.find((candidate) => candidate === value);
  if (known || value === undefined) return known;
  throw new AuditError(`${setting} is ${quote(value)}. Use ${enumerate(values.map(quote), 'or')}.`);
}

export function upperFirst(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
