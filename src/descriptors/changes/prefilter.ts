// Tells from a changed file alone whether it could feed a descriptor. Only then is the repository searched for one.
import { groupBy, unique } from '../../model/lists.ts';
import { PLATFORMS } from '../../platforms/index.ts';
import type { ChangedFile } from '../../sources/change-set.ts';
import { languageOf } from '../../syntax/read.ts';
import type { Descriptor } from '../descriptor.ts';
import { namesIn } from '../fallback/scope-names.ts';
import { isScope } from '../formats.ts';

/** Quoted words that are no key, and the members of an enumeration. */
const QUOTED_WORDS = /["'`]([\w:.-][\w:., -]{2,200})["'`](?!\s*:)/g;
const MEMBER = /\b[A-Z]\w*(?:\.|::)([A-Z]\w+)\b(?!\()/g;
/** `DELETE` is a scope of Connect's, and far more often the method of a request. */
const METHOD = /(method|type)(["']?\s*[:=]\s*["'`]|\.|::)delete\b/gi;
/** The origin of a quoted URL, and a quoted host. */
const ORIGIN = /["'`](https?:\/\/[\w.*-]+|[\w.*-]+\.(?:com|net|org|io|dev|app|cloud|ai|co|eu|de|uk|au)(?=["'`/]))/g;
const RE_EXPORT = /\bexport (?:\*|\{[^{}]{0,500}\}) from ["']([^"'\n]+)/g;

export interface PossibleImport {
  path: string;
  language: string;
  /** It names a scope that it did not name before. */
  addsScopeName: boolean;
}

export interface Texts {
  before: string;
  after: string;
  /** One of them did not come with its text. */
  isHidden: boolean;
}

export function asPossibleImport(
  file: ChangedFile,
  { before, after, isHidden }: Texts,
  descriptors: Descriptor[],
): PossibleImport | undefined {
  const path = file.after ?? file.before ?? '';
  const isJson = /\.json5?$/i.test(path);
  const language = isJson ? 'node' : languageOf(path);
  // A data file that is a descriptor is audited itself, whatever imports it.
  const isAudited = isJson && descriptors.some(({ isFixture }) => !isFixture);
  if (!language || isAudited || path.includes('node_modules/')) return undefined;
  const [was, is] = [scopesIn(before), scopesIn(after)];
  const mentionsScope = was.length + is.length > 0 || [before, after].some((text) => /scope/i.test(text));
  const gains = (pattern: RegExp): boolean => hasMore(captured(pattern, after), captured(pattern, before));
  const loses = (pattern: RegExp): boolean => hasMore(captured(pattern, before), captured(pattern, after));
  const redirects = file.before !== undefined && (gains(ORIGIN) || (gains(RE_EXPORT) && loses(RE_EXPORT)));
  const addsScopeName = is.some((name) => !was.includes(name));
  return mentionsScope || redirects || isHidden ? { path, language, addsScopeName } : undefined;
}

function scopesIn(source: string): string[] {
  const text = source.replace(METHOD, '');
  const lists = unique(captured(QUOTED_WORDS, text)).map((words) => words.trim().split(/[, ]+/));
  return [
    ...lists.filter((words) => words.every((word) => isScope(word))).flat(),
    ...unique(captured(MEMBER, text)).flatMap((member) => namesIn(member, 0, PLATFORMS).map(({ name }) => name)),
  ];
}

function captured(pattern: RegExp, text: string): string[] {
  return Array.from(text.matchAll(pattern), ([, inner = '']) => inner);
}

/** Whether anything occurs more often in the first list than in the second. */
function hasMore(list: string[], other: string[]): boolean {
  const counts = groupBy(other, (item) => item);
  return [...groupBy(list, (item) => item)].some(([item, { length }]) => length > (counts.get(item)?.length ?? 0));
}
