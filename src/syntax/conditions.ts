// The conditions under which a value occurs, as Boolean functions of facts that are known only when the code runs.
// They are binary decision diagrams, so one that always or never holds is simply `true` or `false`.

import { once } from '../model/lazy.ts';
import { listAt } from '../model/lists.ts';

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

/**
 * `maybe` is for a reader that takes every branch, and does not ask what decides among them. `untold` is a condition that
 * grew too large to keep. Both may or may not hold, and imply nothing.
 */
export type Condition = Known | 'maybe' | 'untold';

/** The decisions that one operation may visit. */
const MAX_VISITS = 250;

let factCount = 0;
let visitCount = 0;

/** The decisions that have been visited so far. Who combines conditions can bound its work by how this grows. */
export function decisionsVisited(): number {
  return visitCount;
}

/** A new fact. Its identity is worked out only when two versions are compared. */
export function fact(identify: () => string): Condition {
  return { fact: { order: factCount++, identity: once(identify) }, ifTrue: true, ifFalse: false };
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
  if (facts.length > MAX_VISITS) return false;
  for (const { identity } of facts) {
    if (!shared.has(identity())) shared.set(identity(), fact(identity));
  }
  const rebuilt = new Map<Decision, Condition>();
  const rebuild = (condition: Condition): Condition => {
    if (typeof condition !== 'object') return condition;
    const test = shared.get(condition.fact.identity()) ?? 'untold';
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
  if (typeof test === 'string') return test;
  if (typeof ifTrue === 'string') return ifTrue;
  if (typeof ifFalse === 'string') return ifFalse;
  return new Combination().of(test, ifTrue, ifFalse) ?? 'untold';
}

/** One if-then-else of three diagrams. */
class Combination {
  /** By the test that each is the result of. */
  private readonly results = new Map<Decision, { a: Known; b: Known; result: Known }[]>();
  /** By the fact that each asks. */
  private readonly decisions = new Map<Fact, Decision[]>();
  private visits = 0;

  /** Nothing when it takes too many visits. */
  of(test: Known, a: Known, b: Known): Known | undefined {
    if (typeof test === 'boolean') return test ? a : b;
    if (a === b) return a;
    if (a === true && b === false) return test;
    const results = listAt(this.results, test);
    for (const known of results) if (known.a === a && known.b === b) return known.result;
    visitCount++;
    if (++this.visits > MAX_VISITS) return undefined;
    // The newest fact is asked first, so that adding one to a large condition is cheap.
    const first = newest(newest(test.fact, a), b);
    const yes = this.of(given(test, first, true), given(a, first, true), given(b, first, true));
    const no = this.of(given(test, first, false), given(a, first, false), given(b, first, false));
    if (yes === undefined || no === undefined) return undefined;
    const result = yes === no ? yes : this.decision(first, yes, no);
    results.push({ a, b, result });
    return result;
  }

  private decision(asked: Fact, ifTrue: Known, ifFalse: Known): Decision {
    const decisions = listAt(this.decisions, asked);
    for (const known of decisions) if (known.ifTrue === ifTrue && known.ifFalse === ifFalse) return known;
    const decision = { fact: asked, ifTrue, ifFalse };
    decisions.push(decision);
    return decision;
  }
}

function newest(known: Fact, condition: Known): Fact {
  return typeof condition === 'object' && condition.fact.order > known.order ? condition.fact : known;
}

/** What is left of a condition once its first fact is known. */
function given(condition: Known, known: Fact, isTrue: boolean): Known {
  if (typeof condition === 'boolean' || condition.fact !== known) return condition;
  return isTrue ? condition.ifTrue : condition.ifFalse;
}
