// Sums up a scan for a file that is taken for a descriptor and could not be parsed: which scopes it may list.
import { type FileFacts, factsOf } from '../../codebase/facts.ts';
import { unique, uniqueBy } from '../../model/lists.ts';
import type { Platform } from '../../platforms/platform.ts';
import { MAY_BE_PLURAL_LABEL } from './cheap-tests.ts';
import type { ScopeName } from './names.ts';
import { scanScopeNames } from './scan.ts';
import { isForAnotherProduct, type ScopeValue } from './values.ts';

/** Of a broken file, this many characters on each side of the word "scopes" are scanned. */
const BROKEN_FILE_EXCERPT = 20_000;
/** An app may sign in to another service or two beside its descriptor. */
const MAX_FOREIGN_LISTS = 2;
const EVERYDAY_SCOPE = /^(READ|WRITE|DELETE|ADMIN|email)$/;
/** Words of OAuth that a descriptor has no use for. It may have a `clientId`. */
const ONLY_IN_OAUTH = /\bopenid\b|redirect_?ur[il]|client_?secret/i;
const ATLASSIAN = /atlassian|bitbucket|jira|confluence/i;
/** No tokenizer can be trusted with a broken file, so it is scanned as one in an unknown language. */
export const UNKNOWN_LANGUAGE = '';

/** What the code says of its scopes. */
export interface ListedScopes {
  /** Where the word "scopes" is given a list. In a file that gives it none, every place of the word. */
  labelOffsets: number[];
  names: ScopeName[];
  /** What else the scopes are made from, such as `os.Getenv`. */
  sources: string[];
}

export function scopesListedIn(facts: FileFacts, platforms: readonly Platform[]): ListedScopes {
  const scan = scanScopeNames(facts, platforms);
  const values = scan.values.filter((value) => value.isPlural && !isForOpenId(value));
  const withLists = values.filter(({ names, isIndirect }) => names.length > 0 || isIndirect);
  const sources = values
    .filter(({ names, isAssigned, isFunction }) => (isAssigned && !isFunction) || names.length > 0)
    .flatMap(({ references, otherStrings }) => [...references, ...otherStrings]);
  if (withLists.length === 0)
    return { labelOffsets: values.map(({ offset }) => offset), names: [], sources: unique(sources) };
  // The code is not followed, so a name anywhere in the file could end up in the list.
  const elsewhere = scan.names.filter((name) => name.isAppended || (name.isDistinctive && name.form !== 'word'));
  const names = [...withLists.flatMap((value) => value.names), ...scan.lists.flat(), ...elsewhere];
  return {
    labelOffsets: withLists.map(({ offset }) => offset),
    names: uniqueBy(names, ({ offset }) => String(offset)),
    sources: unique(sources),
  };
}

/** Whether most of a file's lists are other products', as in the settings of a service that signs in to many. */
export function isTableOfProviders(facts: FileFacts, platforms: readonly Platform[]): boolean {
  const values = scanScopeNames(facts, platforms).values.filter(({ isPlural, isAssigned }) => isPlural && isAssigned);
  const own = values.filter((value) => value.names.length > 0 && !isForAnotherProduct(value));
  return values.filter(isForAnotherProduct).length > Math.max(MAX_FOREIGN_LISTS, own.length);
}

/** Whether a file signs in with everyday words such as `read` or `email` for its scopes, and never names Atlassian. */
export function signsInElsewhere({ code }: FileFacts, { names }: ListedScopes): boolean {
  const isEveryday = ({ name, isDistinctive }: ScopeName): boolean => !isDistinctive && EVERYDAY_SCOPE.test(name);
  return names.length > 0 && names.every(isEveryday) && ONLY_IN_OAUTH.test(code) && !ATLASSIAN.test(code);
}

/** The `email` of `['openid', 'email']` is not Bitbucket's. */
function isForOpenId({ names, otherStrings }: ScopeValue): boolean {
  return otherStrings.includes('openid') && names.every(({ name }) => name === 'email');
}

/** The names that a broken or oversized file seems to list. */
export function scopeNamesInBrokenFile(text: string, platforms: readonly Platform[]): string[] {
  const label = text.search(MAY_BE_PLURAL_LABEL);
  if (label < 0) return [];
  const excerpt = text.slice(Math.max(0, label - BROKEN_FILE_EXCERPT), label + BROKEN_FILE_EXCERPT);
  return scopesListedIn(factsOf(UNKNOWN_LANGUAGE, excerpt), platforms).names.map(({ name }) => name);
}
