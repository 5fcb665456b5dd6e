// The conditions under which a value occurs, as Boolean functions of facts that are known only when the code runs.
// They are binary decision diagrams, so one that always or never holds is simply `true` or `false`.
import { tooExpansive } from './limits.ts';

/** Something that is either true or false when the code runs, such as whether `process.env.DEV` is set. */
interface Fact {
  order: number;
  /** Two facts with the same identity have the same truth, also in two versions of the code. */
  identity(): string;
}

interface Decision {
  fact: Fact;
  ifTrue: Known;
  ifFalse: Known;
}

type Known = boolean | Decision;

/** `maybe` is for a reader that takes every branch, and does not ask what decides among them. */
export type Condition = Known | 'maybe';

/** The decisions that one operation may visit, and the facts that it may pass on its way to one. */
const MAX_VISITS = 20_000;
const MAX_FACTS = 500;

let factCount = 0;
let visitCount = 0;

/** The decisions that have been visited so far. Who combines conditions can bound its work by how this grows. */
export function decisionsVisited(): number {
  return visitCount;
}

/** A new fact. Its identity is worked out only when two versions are compared. */
export function fact(identify: () => string): Condition {
  let identity: string | undefined;
  const once = (): string => {
    identity ??= identify();
    return identity;
  };
  return { fact: { order: factCount++, identity: once }, ifTrue: true, ifFalse: false };
}

export function and(...conditions: Condition[]): Condition {
  return conditions.reduce((a, b) => ifThenElse(a, b, false), true);
}

export function or(...conditions: Condition[]): Condition {
  return conditions.reduce((a, b) => ifThenElse(a, true, b), false);
}

export function not(condition: Condition): Condition {
  return ifThenElse(condition, false, true);
}

/** The identities of the facts that a condition depends on. */
export function identitiesIn(condition: Condition): string[] {
  return factsIn([condition]).map(({ identity }) => identity());
}

/** Whether `conclusion` holds whenever `premise` does. Facts with the same identity count as one. */
export function implies(premise: Condition, conclusion: Condition): boolean {
  if (premise === false || conclusion === true) return true;
  const shared = new Map<string, Condition>();
  const facts = factsIn([premise, conclusion]);
  if (facts.length > 2 * MAX_FACTS) throw tooExpansive('conditions', 1);
  for (const { identity } of facts) {
    if (!shared.has(identity())) shared.set(identity(), fact(identity));
  }
  const rebuilt = new Map<Decision, Condition>();
  const rebuild = (condition: Condition): Condition => {
    if (typeof condition !== 'object') return condition;
    const test = shared.get(condition.fact.identity()) ?? 'maybe';
    const result = rebuilt.get(condition) ?? ifThenElse(test, rebuild(condition.ifTrue), rebuild(condition.ifFalse));
    rebuilt.set(condition, result);
    return result;
  };
  return and(rebuild(premise), not(rebuild(conclusion))) === false;
}

function factsIn(conditions: Condition[]): Fact[] {
  const seen = new Set(conditions);
  const facts = new Set<Fact>();
  for (const condition of seen) {
    if (typeof condition !== 'object') continue;
    facts.add(condition.fact);
    seen.add(condition.ifTrue).add(condition.ifFalse);
  }
  return [...facts].sort((a, b) => a.order - b.order);
}

function ifThenElse(test: Condition, ifTrue: Condition, ifFalse: Condition): Condition {
  if (typeof test === 'boolean') return test ? ifTrue : ifFalse;
  if (ifTrue === ifFalse) return ifTrue;
  if (ifTrue === true && ifFalse === false) return test;
  if (test === 'maybe' || ifTrue === 'maybe' || ifFalse === 'maybe') return 'maybe';

  const ids = new Map<Known | Fact, number>();
  const keyOf = (...parts: (Known | Fact)[]): string =>
    parts.map((part) => ids.get(part) ?? ids.set(part, ids.size).size - 1).join();
  const results = new Map<string, Known>();
  const decisions = new Map<string, Decision>();
  const combine = (a: Known, b: Known, c: Known, depth: number): Known => {
    if (typeof a === 'boolean') return a ? b : c;
    if (b === c) return b;
    if (b === true && c === false) return a;
    visitCount++;
    const key = keyOf(a, b, c);
    const known = results.get(key);
    if (known !== undefined) return known;
    if (results.size > MAX_VISITS || depth > MAX_FACTS) throw tooExpansive('conditions', 1);
    // The newest fact is asked first, so that adding one to a large condition is cheap.
    const first = [b, c].reduce((newest, part) => (isNewer(part, newest) ? part.fact : newest), a.fact);
    const [yes, no] = (['ifTrue', 'ifFalse'] as const).map((side) => {
      const given = (part: Known): Known => (typeof part === 'object' && part.fact === first ? part[side] : part);
      return combine(given(a), given(b), given(c), depth + 1);
    }) as [Known, Known];
    const decision = decisions.get(keyOf(first, yes, no)) ?? { fact: first, ifTrue: yes, ifFalse: no };
    decisions.set(keyOf(first, yes, no), decision);
    results.set(key, yes === no ? yes : decision);
    return yes === no ? yes : decision;
  };
  return combine(test, ifTrue, ifFalse, 0);
}

function isNewer(condition: Known, than: Fact): condition is Decision {
  return typeof condition === 'object' && condition.fact.order > than.order;
}
