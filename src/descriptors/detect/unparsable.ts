// Tells whether a file that cannot be parsed was meant to be a descriptor, or only mentions one.
import { factsOf } from '../../codebase/facts.ts';
import type { Format } from '../../platforms/signs.ts';
import { topLevels } from '../../syntax/data/top-levels.ts';
import { decode, encodingOf } from '../../syntax/decode.ts';
import { MAX_BYTES } from '../../syntax/limits.ts';
import type { Syntax } from '../../syntax/read.ts';
import type { DetectedPlatform } from '../descriptor.ts';
import { FORMATS, formatNamed, hasNameOf, platformsOf } from '../formats.ts';
import { scopeNamesInBrokenFile, UNKNOWN_LANGUAGE } from '../scope-names/listed.ts';
import { fits, fitsClosely, withoutEscapes } from '../text-patterns.ts';
import { detectPlatform } from './platform.ts';

/** A data file that is larger is judged by its top levels alone, where a descriptor's fields stand. */
const MAX_SEARCHED_WHOLE = 100_000;
/** The pieces of a huge file share this many bytes, so that a descriptor is whole in one of them. */
const OVERLAP = 40_000;

/** The platform that the file seems to be for, or nothing when it looks like no descriptor. */
export function guessPlatform(path: string, bytes: Buffer, syntax: Syntax | undefined): DetectedPlatform | undefined {
  const isLargeData = bytes.length > MAX_SEARCHED_WHOLE && syntax !== undefined && syntax !== 'code';
  const pieces = isLargeData ? [topLevels(piecesOf(bytes, 0), syntax === 'json')] : piecesOf(bytes, OVERLAP);
  for (const piece of pieces) {
    const text = withoutEscapes(piece);
    const format = FORMATS.find((candidate) => {
      const marks = [...candidate.marks, ...(hasNameOf(candidate, path) ? (candidate.marksIfNamed ?? []) : [])];
      return syntax === 'code' ? candidate.inCode && fitsClosely(marks, text) : fits(marks, text);
    });
    if (format) return platformShownIn(text, format);
  }
  const named = formatNamed(path);
  return named && platformShownIn('', named);
}

function platformShownIn(text: string, format: Format): DetectedPlatform {
  const strings = factsOf(UNKNOWN_LANGUAGE, text).strings.map(({ value }) => value);
  const scopes = scopeNamesInBrokenFile(text, platformsOf(format));
  return { platform: detectPlatform(format, { keys: strings, texts: strings, scopes, listsScopes: false }).platform };
}

/** A file's text in pieces, so that a huge file is never one string. */
function* piecesOf(bytes: Buffer, overlap: number): Generator<string> {
  const encoding = encodingOf(bytes);
  for (let from = 0; from < bytes.length; from += MAX_BYTES)
    yield decode(bytes.subarray(from, from + MAX_BYTES + overlap), encoding);
}
