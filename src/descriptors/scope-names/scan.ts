// The one scanner for scope names. It works on a file's tokens, in any language, and evaluates nothing. It serves where
// no parser reaches, and to tell whether a changed file could feed a descriptor.
import type { FileFacts } from '../../codebase/facts.ts';
import { PLATFORMS } from '../../platforms/index.ts';
import type { Platform } from '../../platforms/platform.ts';
import { listsIn } from './lists.ts';
import { namesByTerm, type ScopeName, scopeSpelledAs } from './names.ts';
import { termsOf } from './terms.ts';
import { type ScopeValue, valuesIn } from './values.ts';

export interface ScopeScan {
  /** Every word that could be a scope's name, in the order of the file. */
  names: ScopeName[];
  /** The lists that hold nothing else. */
  lists: ScopeName[][];
  /** What is given to each name that ends in "scope" or "scopes". */
  values: ScopeValue[];
}

const scans = new WeakMap<FileFacts, Map<string, ScopeScan>>();

/** Only the scopes of `platforms` count as names. */
export function scanScopeNames(facts: FileFacts, platforms: readonly Platform[] = PLATFORMS): ScopeScan {
  const byPlatforms = scans.get(facts) ?? new Map<string, ScopeScan>();
  const key = platforms.map(({ id }) => id).join();
  const scan = byPlatforms.get(key) ?? scanAnew(facts, platforms);
  scans.set(facts, byPlatforms.set(key, scan));
  return scan;
}

function scanAnew(facts: FileFacts, platforms: readonly Platform[]): ScopeScan {
  const terms = termsOf(facts);
  const namesAt = namesByTerm(terms, platforms);
  return { names: [...namesAt.values()].flat(), lists: listsIn(terms, namesAt), values: valuesIn(terms, namesAt) };
}

/** A word in capitals, or with a colon or an underscore in it. */
const MAY_BE_DISTINCTIVE = /\b(?:[A-Z][A-Z_]{3,40}\b|[a-z-]{2,40}[:_][\w:.-]{2,80})/g;
/** The first word of a string, a capitalised member, and a key. */
const MAY_BE_NAME = /(?<=["'`] ?)[\w:.-]{4,80}|(?<=\.|::)[A-Z]\w{3,40}|\b\w{4,40}(?=:)/g;

/** A cheap test to put before a scan. When it is false, a scan finds no value and no distinctive name. */
export function mayListScopes(text: string): boolean {
  return /scope/i.test(text) || hasNameAmong(text.match(MAY_BE_DISTINCTIVE)?.filter((word) => word !== 'DELETE'));
}

/** A cheap test to put before a scan. When it is false, no name is a string, a member or a key. */
export function mayNameScopes(text: string): boolean {
  return hasNameAmong(text.match(MAY_BE_NAME));
}

function hasNameAmong(words: string[] | null | undefined): boolean {
  return (words ?? []).some((word) => scopeSpelledAs(word, PLATFORMS) !== undefined);
}
