// Works out the fewest and narrowest scopes with which an app can do all that it can do today, and all that it is
// refused today. Each step changes the list only if everything that it allowed stays allowed.
import { unique } from '../../model/lists.ts';
import type { Candidate } from './demand.ts';
import type { DemandIndex } from './demand-index.ts';
import { bestFirst, isAdminScope, isAllowed, type Scopes, setReliedOn } from './scope-sets.ts';

export interface Situation {
  /** The app's effective scopes. */
  held: Scopes;
  demands: DemandIndex;
  /** What the app certainly does and its scopes do not allow. */
  refused: Candidate[];
  /** Whether a scope has to stay, whatever the demands show. */
  mustStay(scope: string): boolean;
}

export interface LeastPrivilege {
  /** The effective scopes that the app should hold. */
  target: Scopes;
  /** The scopes that can be removed today, all of them together, without adding any. */
  unused: Scopes;
}

export function leastPrivilege(situation: Situation): LeastPrivilege {
  const target = withoutNeedless(withNarrowerScopes(withMissing(situation), situation), situation);
  return { target, unused: unusedToday(target, situation) };
}

/** What has only one set goes first, since the scopes that it adds may serve the rest. */
function withMissing({ held, refused }: Situation): Scopes {
  const scopes = new Set(held);
  for (const candidate of refused.toSorted((a, b) => a.anyOf.length - b.anyOf.length))
    for (const scope of setReliedOn(candidate, scopes)) scopes.add(scope);
  return scopes;
}

/** Replaces each admin scope that narrower ones can stand in for. The scopes that one adds may free another. */
function withNarrowerScopes(scopes: Scopes, situation: Situation): Scopes {
  for (const scope of [...scopes].filter(isAdminScope).sort()) {
    const narrowed = situation.mustStay(scope) ? undefined : replacing(scope, scopes, situation.demands);
    if (narrowed) return withNarrowerScopes(narrowed, situation);
  }
  return scopes;
}

/** Scopes are added only for what the app is known to do. Nothing comes back when the admin scope has to stay. */
function replacing(adminScope: string, scopes: Scopes, demands: DemandIndex): Scopes | undefined {
  const narrowed = without(scopes, adminScope);
  for (const candidate of demands.dependingOn(adminScope, narrowed)) {
    if (!demands.isKnown(candidate) || !isAllowed(candidate, scopes)) continue;
    const [best = []] = bestFirst(candidate.anyOf, narrowed);
    if (!best.some(isAdminScope)) for (const scope of best) narrowed.add(scope);
  }
  return demands.dependingOn(adminScope, narrowed).length === 0 ? narrowed : undefined;
}

/** Removes one scope at a time, so that two scopes that cover each other never both go. */
function withoutNeedless(scopes: Scopes, { demands, mustStay }: Situation): Scopes {
  // An admin scope that stays only because of a doubt must not displace narrower ones.
  const isSurelyNeeded = (scope: string): boolean =>
    demands
      .accepting(scope)
      .some((candidate) => demands.isKnown(candidate) && candidate.anyOf.every((set) => set.some(isAdminScope)));
  const doubtfulAdminScopes = [...scopes].filter((scope) => isAdminScope(scope) && !isSurelyNeeded(scope));
  const kept = without(scopes, ...doubtfulAdminScopes);
  for (const scope of granularFirst([...kept], demands)) {
    kept.delete(scope);
    if (mustStay(scope) || demands.dependingOn(scope, kept).length > 0) kept.add(scope);
  }
  return new Set([...scopes].filter((scope) => kept.has(scope) || doubtfulAdminScopes.includes(scope)));
}

/** Atlassian recommends classic scopes, so of two that cover each other the granular one goes. */
function granularFirst(scopes: string[], demands: DemandIndex): string[] {
  const isGranular = (scope: string): boolean =>
    demands.accepting(scope).some(({ anyOf }) => !anyOf[0]?.includes(scope));
  const sorted = scopes.toSorted();
  return unique([...sorted.filter(isGranular), ...sorted]);
}

/** Of the scopes that the target leaves out, some serve a call until the scopes that replace them are added. */
function unusedToday(target: Scopes, { held, demands }: Situation): Scopes {
  const kept = new Set(held);
  const leftOut = [...held].filter((scope) => !target.has(scope));
  for (const scope of granularFirst(leftOut, demands)) {
    kept.delete(scope);
    const isServing = demands.accepting(scope).some((each) => isAllowed(each, held) && !isAllowed(each, kept));
    if (isServing) kept.add(scope);
  }
  return without(held, ...kept);
}

export function without(scopes: Scopes, ...removed: string[]): Set<string> {
  const rest = new Set(scopes);
  for (const scope of removed) rest.delete(scope);
  return rest;
}
