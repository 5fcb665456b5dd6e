// Compares the scopes that the two sides of a change may hold and must hold. The plain comparison of grants credits the
// base with every scope that it may hold, so it misses a scope whose condition is dropped or widened.
import { coveringNames, type Grant } from '../../model/grant.ts';
import { unique } from '../../model/lists.ts';
import type { Power } from '../../platforms/platform.ts';
import { and, type Condition, fact, identitiesIn, implies, not, or } from '../../syntax/conditions.ts';
import { Unreadable } from '../../syntax/limits.ts';
import { choice, type Dynamic, HAS_ITEMS, IS_CALLED } from '../../syntax/tree.ts';
import type { Descriptor, Pair } from '../descriptor.ts';
import { formatOf } from '../formats.ts';
import { type ScopeConditions, scopeConditions, whenServed } from '../scope-conditions.ts';

export interface ScopeComparison {
  /** The head must hold these, and the base held them only under a condition. */
  nowCertain: Grant[];
  /** Both sides may hold these, and the head may do so where the base did not. */
  nowLikelier: Grant[];
  /** Unknown parts of the list that the base had too, and that the head may use where the base did not. */
  widenedUnknowns: Dynamic[];
  /** The scopes that are named in the code behind the base's unknown parts. */
  namedInBase: Grant[];
  /** The same for the head's unknown parts that changed, without the scopes that the base must hold. */
  namedInHead: Map<Dynamic, Grant[]>;
}

const NO_DIFFERENCE: ScopeComparison = {
  nowCertain: [],
  nowLikelier: [],
  widenedUnknowns: [],
  namedInBase: [],
  namedInHead: new Map(),
};

export function compareScopes(pair: Pair, before?: Power | Unreadable, after?: Power | Unreadable): ScopeComparison {
  const [was, is] = [
    conditionsOf(pair.before ? [pair.before] : (pair.copies ?? [])),
    conditionsOf(pair.after ? [pair.after] : []),
  ];
  if (!was || !is || !before || !after || before instanceof Unreadable || after instanceof Unreadable)
    return NO_DIFFERENCE;

  const heldByBase = (grant: Grant): Condition => whenServed(was, whenHeld(grant, was, before));
  const mayHaveHeld = (grant: Grant): boolean => holds(before.grants, grant);
  const widened = after.grants.filter(
    (grant) =>
      grant.kind === 'scope' &&
      !grant.isRedundant &&
      mayHaveHeld(grant) &&
      !implies(whenHeld(grant, is, after), heldByBase(grant)),
  );
  const isCertain = (grant: Grant): boolean => implies(is.exists, whenHeld(grant, is, after));
  // A public method that could take a scope away is no reason to doubt one that both sides hold unless it is called.
  const isSameAsWritten = (grant: Grant): boolean => {
    const [earlier, now] = [heldByBase(grant), whenHeld(grant, is, after)];
    const uncalled = and(now, ...[earlier, now].flatMap((when) => factsAbout(IS_CALLED, when)).map(not));
    return !implies(uncalled, false) && implies(uncalled, earlier);
  };

  const earlierUses = (unknown: Dynamic): Condition[] =>
    was.unknowns.filter(({ value }) => codeOf(value) === codeOf(unknown)).map(({ when }) => when);
  const changed = is.unknowns.filter(({ value }) => earlierUses(value).length === 0).map(({ value }) => value);
  const isWidened = ({ value, when }: ScopeConditions['unknowns'][number]): boolean => {
    const earlier = whenServed(was, or(...earlierUses(value)));
    // A list that is spread counts only if it has items, which is no narrower than using it whole.
    return !changed.includes(value) && !implies(and(when, ...factsAbout(HAS_ITEMS, earlier)), earlier);
  };
  const widenedUnknowns = is.unknowns.filter(isWidened).map(({ value }) => value);
  const isNews = (grant: Grant): boolean => !mayHaveHeld(grant) || !implies(true, heldByBase(grant));
  return {
    nowCertain: widened.filter(isCertain),
    nowLikelier: widened.filter((grant) => !isCertain(grant) && !isSameAsWritten(grant)),
    widenedUnknowns,
    namedInBase: was.unknowns.flatMap(({ value }) => scopesNamedIn(value, before)),
    namedInHead: new Map(
      [...changed, ...widenedUnknowns].map((unknown) => [unknown, scopesNamedIn(unknown, after).filter(isNews)]),
    ),
  };
}

/** Whether one of the grants is, or includes, a scope. */
export function holds(grants: Grant[], scope: Grant): boolean {
  return grants.some(
    ({ kind, name, inferred }) =>
      kind === 'scope' && (!inferred || scope.inferred) && coveringNames(scope).includes(name),
  );
}

/** Equal for two unknown values that come from the same code, whatever its names, layout and place. */
export function codeOf(unknown: Dynamic): string {
  return unknown.inputs?.().code ?? unknown.identity;
}

function conditionsOf(descriptors: Descriptor[]): ScopeConditions | undefined {
  const path = descriptors[0] && formatOf(descriptors[0])?.paths.scopes;
  const trees = descriptors.flatMap(({ tree }) => (tree instanceof Unreadable ? [] : tree));
  return path && trees.length > 0 ? scopeConditions(choice(trees, 1), path) : undefined;
}

/** A scope that does not come from the list, such as one of a manifest's overrides, has no condition. */
function whenHeld(grant: Grant, { byName, isMissing }: ScopeConditions, { defaultsToAll }: Power): Condition {
  const listed = coveringNames(grant).flatMap((name) => byName.get(name.toLowerCase()) ?? []);
  const all = defaultsToAll ? [isMissing] : [];
  return listed.length + all.length === 0 || or(...listed, ...all);
}

function factsAbout(claim: string, condition: Condition): Condition[] {
  const identities = identitiesIn(condition).filter((identity) => identity.includes(claim));
  return identities.map((identity) => fact(() => identity));
}

/** Only code that was evaluated tells which names feed a value. */
function scopesNamedIn(unknown: Dynamic, { scopeLists: [list] }: Power): Grant[] {
  const { words = [], code } = unknown.inputs?.() ?? {};
  if (!list || code === undefined) return [];
  const names = unique(words).flatMap(
    (word) => [word, word.toUpperCase()].find((name) => list.catalogue.get(name)) ?? [],
  );
  return list.catalogue.effective(names.map((name) => ({ name, line: unknown.line })));
}
