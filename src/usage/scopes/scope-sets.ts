// Chooses among the sets of scopes that allow the same thing.
import type { ScopeSet } from '../../platforms/operations.ts';
import type { Candidate } from './demand.ts';

export type Scopes = ReadonlySet<string>;

export function isAdminScope(scope: string): boolean {
  return /^(manage|admin):/.test(scope);
}

export function lacking(set: ScopeSet, held: Scopes): string[] {
  return set.filter((scope) => !held.has(scope));
}

export function isHeld(set: ScopeSet, held: Scopes): boolean {
  return set.every((scope) => held.has(scope));
}

export function isAllowed({ anyOf }: Candidate, held: Scopes): boolean {
  return anyOf.some((set) => isHeld(set, held));
}

/**
 * The sets in the order in which they are advised: those without an admin scope, then those that add the fewest scopes,
 * then those that the app has begun. A tie keeps the given order, in which the classic set is first.
 */
export function bestFirst(sets: ScopeSet[], held: Scopes): ScopeSet[] {
  const hasAdminScope = (set: ScopeSet): number => Number(set.some(isAdminScope));
  const isBegun = (set: ScopeSet): number => Number(set.some((scope) => held.has(scope)));
  return sets.toSorted(
    (a, b) =>
      hasAdminScope(a) - hasAdminScope(b) ||
      lacking(a, held).length - lacking(b, held).length ||
      isBegun(b) - isBegun(a),
  );
}

/** The set that an app relies on: the best one that it holds in full, or else the best one to complete. */
export function setReliedOn({ anyOf, unconfirmed = [] }: Candidate, held: Scopes): ScopeSet {
  const ranked = anyOf.length > 1 ? bestFirst(anyOf, held) : anyOf;
  return [...ranked, ...unconfirmed].find((set) => isHeld(set, held)) ?? ranked[0] ?? [];
}
