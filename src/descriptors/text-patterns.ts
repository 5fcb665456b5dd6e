// Cheap tests of a file's text against a format's patterns. They decide only whether the file is parsed or scanned.
import type { Patterns } from '../platforms/signs.ts';

/** What belongs to one descriptor stands within this many characters. In a bundle, any words occur somewhere. */
const MAX_DISTANCE = 20_000;

/** Whether a text has every pattern of any one row. */
export function fits(patterns: Patterns, text: string): boolean {
  const known = new Map<RegExp, boolean>();
  const has = (pattern: RegExp): boolean => {
    if (!known.has(pattern)) known.set(pattern, pattern.test(text));
    return known.get(pattern) === true;
  };
  // Each search reads the whole text, so a row is dropped at once if it has a pattern that is known to be missing.
  return patterns.some((row) => row.every((pattern) => known.get(pattern) !== false) && row.every(has));
}

/** Whether the patterns of a row stand close together anywhere in a text. */
export function fitsClosely(patterns: Patterns, text: string): boolean {
  if (!fits(patterns, text)) return false;
  for (let start = 0; start === 0 || start + MAX_DISTANCE < text.length; start += MAX_DISTANCE)
    if (fits(patterns, text.slice(start, start + 2 * MAX_DISTANCE))) return true;
  return false;
}

/** The first of some ascending offsets that has the patterns of a row close to it. */
export function firstOffsetNear(patterns: Patterns, text: string, offsets: Iterable<number>): number | undefined {
  let tested = -Infinity;
  for (const offset of offsets) {
    // The offsets that follow closely share this test, so that a text full of them takes linear time.
    if (offset < tested + MAX_DISTANCE / 10) continue;
    tested = offset;
    if (fits(patterns, text.slice(Math.max(0, offset - MAX_DISTANCE), offset + 1.1 * MAX_DISTANCE))) return offset;
  }
  return undefined;
}

/** A text with its escapes decoded, since one can spell any key, as in `"\u0073copes"`. */
export function withoutEscapes(source: string): string {
  if (!source.includes('\\')) return source;
  const escapes = /\\(?:u(?:\{0*|0{4})?([0-9a-f]{2,4})\}?|x([0-9a-f]{2})|(1[0-7]{2})|\r?\n[ \t]*)?/gi;
  return source.replace(escapes, (_, wide?: string, byte?: string, octal?: string) => {
    const digits = wide ?? byte ?? octal;
    return digits ? String.fromCharCode(Number.parseInt(digits, octal ? 8 : 16)) : '';
  });
}
