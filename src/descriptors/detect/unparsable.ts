// Tells whether a file that cannot be parsed was meant to be a descriptor, or only mentions one.

import { topLevels } from '../../syntax/data/top-levels.ts';
import { decode, encodingOf } from '../../syntax/decode.ts';
import { MAX_BYTES } from '../../syntax/limits.ts';
import type { Syntax } from '../../syntax/read.ts';
import type { DetectedPlatform } from '../descriptor.ts';
import { FORMATS, fits, fitsClosely, formatNamed, hasNameOf, isScope, withoutEscapes } from '../formats.ts';
import { detectPlatform } from './platform.ts';

/** A data file that is larger is judged by its top levels alone, where a descriptor's fields stand. */
const SMALL = 100_000;

/** What the file looks like, or nothing when it looks like no descriptor. */
export function guessPlatform(path: string, bytes: Buffer, syntax: Syntax | undefined): DetectedPlatform | undefined {
  const isPruned = bytes.length > SMALL && syntax !== undefined && syntax !== 'code';
  const pieces = isPruned ? [topLevels(piecesOf(bytes, 0), syntax === 'json')] : piecesOf(bytes, 40_000);
  for (const piece of pieces) {
    const text = withoutEscapes(piece);
    const format = FORMATS.find((candidate) => {
      const marks = [...candidate.marks, ...(hasNameOf(candidate, path) ? (candidate.marksIfNamed ?? []) : [])];
      return syntax === 'code' ? candidate.inCode && fitsClosely(marks, text) : fits(marks, text);
    });
    if (!format) continue;
    const texts = Array.from(text.matchAll(/["']([^"'\n]{3,100})["']/g), ([, inner = '']) => inner);
    const list = /\bscopes\b[^\]]{0,2000}/.exec(text)?.[0].match(/[\w:]+/g) ?? [];
    const { platform } = detectPlatform(format, {
      keys: texts,
      texts,
      scopes: list.filter((word) => isScope(word)),
      listsScopes: false,
    });
    return { platform };
  }
  const named = formatNamed(path);
  return named && { platform: detectPlatform(named, { keys: [], texts: [], scopes: [], listsScopes: false }).platform };
}

/** A file's text in pieces, so that a huge file is never one string. */
function* piecesOf(bytes: Buffer, overlap: number): Generator<string> {
  const encoding = encodingOf(bytes);
  for (let from = 0; from < bytes.length; from += MAX_BYTES)
    yield decode(bytes.subarray(from, from + MAX_BYTES + overlap), encoding);
}
