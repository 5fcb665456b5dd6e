// The cheap test that keeps most files from being parsed.
import { once } from '../../model/lazy.ts';
import type { Format } from '../../platforms/signs.ts';
import { findTags } from '../../syntax/templates/tags.ts';
import { FORMATS, hasNameOf } from '../formats.ts';
import { fits, fitsClosely, withoutEscapes } from '../text-patterns.ts';

/** Source code of this size takes a tenth of a second to parse, so it must show more than a descriptor's words. */
const LARGE_CODE = 100_000;

/** The formats whose name or words a file has. Without any, it is not worth parsing. */
export function possibleFormats(path: string, source: string, isCode: boolean): Format[] {
  const text = withoutEscapes(source);
  const outerKeys = once(() => outerKeysOf(source));
  return FORMATS.filter((format) => {
    const words = isCode ? format.inCode?.words : format.words;
    if (!words) return false;
    if (format.ownName?.test(path)) return true;
    if (isCode && text.length > LARGE_CODE) return hasDescriptorInOnePlace(format, text);
    const scopesField = format.paths.scopes?.[0];
    if (scopesField !== undefined && hasNameOf(format, path) && text.includes(scopesField)) return true;
    return fits(words, text) && (isCode || mayBeNested(format, text) || mayHaveOuterKey(format, outerKeys()));
  });
}

function mayBeNested({ nested }: Format, text: string): boolean {
  return nested !== undefined && text.includes(nested.key);
}

function mayHaveOuterKey({ outerKeys }: Format, keys: string[] | 'unknown'): boolean {
  return keys === 'unknown' || keys.some((key) => outerKeys.includes(key));
}

/**
 * The keys at the top of a file of plain JSON. Generated files, such as a database's schema, often have a descriptor's
 * words further down, and `JSON.parse` rules them out far faster than the reader.
 */
function outerKeysOf(source: string): string[] | 'unknown' {
  try {
    const keys = Object.keys(JSON.parse(source) ?? {});
    // A template's tags can hide the brackets around a key.
    return findTags(source).length > 0 ? 'unknown' : keys;
  } catch {
    return 'unknown';
  }
}

/** Whether a descriptor's words stand close to its fields or its outline. */
function hasDescriptorInOnePlace({ marks, marksIfNamed = [], inCode }: Format, text: string): boolean {
  const { words = [], outline = [] } = inCode ?? {};
  const signs = [...marks, ...marksIfNamed, ...outline];
  const both = words.flatMap((wordRow) => signs.map((signRow) => [...wordRow, ...signRow]));
  return fitsClosely(both, text);
}
