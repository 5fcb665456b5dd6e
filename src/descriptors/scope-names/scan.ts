// The one scanner for scope names. It works on a file's tokens, in any language, and evaluates nothing. It serves where
// no parser reaches, and to tell whether a changed file could feed a descriptor.
import type { FileFacts } from '../../codebase/facts.ts';
import { PLATFORMS } from '../../platforms/index.ts';
import type { Platform } from '../../platforms/platform.ts';
import { listsIn } from './lists.ts';
import { namesByTerm, type ScopeName } from './names.ts';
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
