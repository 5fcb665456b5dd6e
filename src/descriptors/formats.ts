// The formats of all platforms, and what a file's name and text say about them before it is parsed.
import { unique } from '../model/lists.ts';
import { PLATFORMS, platformOf } from '../platforms/index.ts';
import type { Platform } from '../platforms/platform.ts';
import type { Format } from '../platforms/signs.ts';
import type { DetectedPlatform } from './descriptor.ts';
import { fits, fitsClosely } from './text-patterns.ts';

export const FORMATS: readonly Format[] = unique(PLATFORMS.map(({ format }) => format));

/** Source code of this size takes a tenth of a second to parse, so it must show more than a descriptor's words. */
const LARGE_CODE = 100_000;

export function platformsOf(format: Format): Platform[] {
  return PLATFORMS.filter((platform) => platform.format === format);
}

/** Only a format that several platforms share can leave the platform open. */
export function formatOf({ platform }: DetectedPlatform): Format | undefined {
  return platform ? platformOf(platform).format : FORMATS.find((format) => platformsOf(format).length > 1);
}

export function isScope(word: string, platforms: readonly Platform[] = PLATFORMS): boolean {
  return platforms.some(({ signs }) => signs.isScope(word));
}

/** The format whose own name a file has. */
export function formatNamed(path: string): Format | undefined {
  return FORMATS.find(({ ownName }) => ownName?.test(path));
}

export function hasNameOf({ ownName, usualName }: Format, path: string): boolean {
  return [ownName, usualName].some((name) => name?.test(path));
}

export function hasDescriptorName(path: string): boolean {
  return FORMATS.some((format) => hasNameOf(format, path));
}

/** An escape can spell any key, as in `"\u0073copes"`. */
export function withoutEscapes(source: string): string {
  const escapes = /\\(?:u\{?([0-9a-f]{2,4})\}?|x([0-9a-f]{2})|U0{4}([0-9a-f]{4})|\r?\n[ \t]*)?/gi;
  return source.replace(escapes, (_, ...digits: (string | undefined)[]) => {
    const hex = digits[0] ?? digits[1] ?? digits[2];
    return hex ? String.fromCharCode(Number.parseInt(hex, 16)) : '';
  });
}

/** False only for a file that no parser could find a descriptor in. This keeps most files from being parsed. */
export function isWorthParsing(path: string, source: string, isCode: boolean): boolean {
  const text = withoutEscapes(source);
  return FORMATS.some((format) => {
    if (isCode && !format.inCode) return false;
    const field = format.paths.scopes?.[0];
    if (format.ownName?.test(path)) return true;
    if (isCode && text.length > LARGE_CODE) {
      const { marks, marksIfNamed = [], inCode } = format;
      const signs = [...marks, ...marksIfNamed, ...(inCode?.outline ?? [])];
      return fitsClosely(
        (inCode?.words ?? []).flatMap((words) => signs.map((row) => [...words, ...row])),
        text,
      );
    }
    if (field && hasNameOf(format, path) && text.includes(field)) return true;
    return fits(isCode ? (format.inCode?.words ?? []) : format.words, text);
  });
}
