// Calls each scope of an app used, unused or unknown, and gives the lines that show it.
// "Used" and "unused" each have to be proved. The rest is unknown.
import { bySurestFirst } from '../../model/confidence.ts';
import type { Evidence } from '../../model/grant.ts';
import { unique, uniqueBy } from '../../model/lists.ts';
import { quote } from '../../model/text.ts';
import { nameScopes, type ScopeUsage } from '../../model/usage.ts';
import { asSubject, type Candidate, type Demand } from './demand.ts';
import { DemandIndex } from './demand-index.ts';
import { type LeastPrivilege, leastPrivilege, without } from './least-privilege.ts';
import { isAdminScope, isAllowed, lacking, type Scopes, setReliedOn } from './scope-sets.ts';

export interface HeldScopes {
  /** The effective scopes. */
  names: string[];
  /** The scopes whose uses are all in the tables. No other can be shown to be unused. */
  listed: Scopes;
  /** The scopes with which the app may act as any user. No other scope allows that in their place. */
  impersonating?: Scopes;
  /** Every scope that one implies, or likely does. */
  impliedBy(scope: string): string[];
  placeOf(scope: string): Evidence;
}

export interface Verdicts {
  scopes: ScopeUsage[];
  /** The effective scopes that the app should hold. */
  target: Scopes;
}

/** `refused` is what the app certainly does and its scopes do not allow. */
export function verdictsOn(held: HeldScopes, demands: Demand[], refused: Candidate[] = []): Verdicts {
  const index = new DemandIndex(demands);
  const mustStay = (scope: string): boolean =>
    (held.names.includes(scope) && !held.listed.has(scope)) ||
    index.openTo(scope).length > 0 ||
    (held.impersonating?.has(scope) === true && index.accepting(scope).length > 0);
  const plan = leastPrivilege({ held: new Set(held.names), demands: index, refused, mustStay });
  const judge = new Judge(held, index, plan, demands);
  const direct = held.names.map((name) => judge.verdictOn(name));
  return { scopes: direct.map((scope) => withImplications(scope, direct, held)), target: plan.target };
}

class Judge {
  private readonly held: HeldScopes;
  private readonly index: DemandIndex;
  private readonly plan: LeastPrivilege;
  /** The held scopes that are not unused. */
  private readonly kept: Scopes;
  /** Each demand in the order found, with the scopes that it is shown to need. */
  private readonly needed: Map<Demand, string[]>;

  constructor(held: HeldScopes, index: DemandIndex, plan: LeastPrivilege, demands: Demand[]) {
    this.held = held;
    this.index = index;
    this.plan = plan;
    this.kept = without(new Set(held.names), ...plan.unused);
    this.needed = new Map(
      demands.map((demand) => [demand, [...neededBy(demand, this.kept), ...neededBy(demand, plan.target)]]),
    );
  }

  verdictOn(name: string): ScopeUsage {
    if (this.plan.unused.has(name)) return { name, need: 'unused', evidence: this.whyUnused(name), weaker: [] };
    const users = [...this.needed].filter(([, scopes]) => scopes.includes(name)).map(([demand]) => demand);
    if (users.length === 0) return { name, need: 'unknown', evidence: this.whyUnknown(name), weaker: [] };
    const evidence = evidenceOf(withoutWeakerSigns(users), ({ reason }) => reason);
    return { name, need: 'used', evidence, weaker: [], narrower: this.narrowerThan(name, users) };
  }

  private narrowerThan(scope: string, users: Demand[]): string[] | undefined {
    const { target } = this.plan;
    if (!isAdminScope(scope) || target.has(scope)) return undefined;
    const sets = users.flatMap(({ candidates }) => candidates.map((candidate) => setReliedOn(candidate, target)));
    return lacking(unique(sets.flat()), this.kept);
  }

  private whyUnused(scope: string): Evidence[] {
    const accepting = new Set(this.index.accepting(scope));
    return evidenceOf(this.demandsOf([...accepting]), (demand) => {
      const candidate = demand.candidates.find((each) => accepting.has(each));
      const others = candidate && isAllowed(candidate, this.kept) ? setReliedOn(candidate, this.kept) : undefined;
      if (!others) return `${subjectOf(demand)} accepts this scope only together with others that the app lacks`;
      const verb = others.length > 1 ? 'allow' : 'allows';
      return `${subjectOf(demand)} accepts this scope, but ${nameScopes(others)} already ${verb} it`;
    });
  }

  private whyUnknown(scope: string): Evidence[] {
    const depending = this.index.dependingOn(scope, without(this.kept, scope));
    const doubts = [...this.demandsOf(depending), ...this.index.openTo(scope)];
    const isListed = this.held.listed.has(scope);
    const demands = doubts.length > 0 || !isListed ? doubts : this.demandsOf(this.index.accepting(scope));
    const unlisted = { ...this.held.placeOf(scope), reason: 'Atlassian does not publish which calls need it' };
    return [
      ...evidenceOf(demands, (demand) => demand.doubt ?? `${subjectOf(demand)} may need it`),
      ...(isListed ? [] : [unlisted]),
    ];
  }

  /** In the order in which they were found. */
  private demandsOf(candidates: Candidate[]): Demand[] {
    const demands = new Set(candidates.flatMap((candidate) => this.index.demandsOf(candidate)));
    return [...this.needed.keys()].filter((demand) => demands.has(demand));
  }
}

/** The scopes that a line needs, whichever of its candidates it is. */
function neededBy({ confidence, candidates: [first, ...others] }: Demand, scopes: Scopes): string[] {
  if (confidence === 'possible' || !first) return [];
  return setReliedOn(first, scopes).filter((scope) =>
    others.every((other) => setReliedOn(other, scopes).includes(scope)),
  );
}

/** The import of a package adds nothing to a call of it in the same file. */
function withoutWeakerSigns(demands: Demand[]): Demand[] {
  const keyOf = ({ file, reason }: Demand): string => `${reason} ${file}`;
  const certain = new Set(demands.filter(({ confidence }) => confidence === 'certain').map(keyOf));
  return demands.filter((demand) => demand.operation || demand.confidence === 'certain' || !certain.has(keyOf(demand)));
}

function subjectOf({ operation, reason = '' }: Demand): string {
  return operation ? quote(operation) : asSubject(reason);
}

function evidenceOf(demands: Demand[], reasonFor: (demand: Demand) => string | undefined): Evidence[] {
  const distinct = uniqueBy(
    demands.toSorted(bySurestFirst),
    ({ file, line, operation }) => `${line} ${operation} ${file}`,
  );
  return distinct.map((demand) => {
    const { file, line, operation } = demand;
    return { file, line, operation, reason: reasonFor(demand) };
  });
}

/** A scope that a needed one implies cannot be taken away, and an unused one may imply some that are needed. */
function withImplications(scope: ScopeUsage, all: ScopeUsage[], { impliedBy }: HeldScopes): ScopeUsage {
  if (scope.need === 'used') return scope;
  const wider = all.filter((other) => impliedBy(other.name).includes(scope.name));
  const source =
    wider.find(({ need }) => need === 'used') ??
    (scope.need === 'unused' ? wider.find(({ need }) => need === 'unknown') : undefined);
  if (source) {
    const through = `through ${quote(source.name)}`;
    const evidence = source.evidence.map((place) => ({ ...place, reason: place.reason ?? through }));
    return { ...scope, need: source.need, evidence, isImplied: true };
  }
  if (scope.need === 'unknown') return scope;
  const needed = impliedBy(scope.name).filter((name) =>
    all.some((other) => other.name === name && other.need !== 'unused'),
  );
  return { ...scope, weaker: needed.filter((name) => !needed.some((other) => impliedBy(other).includes(name))) };
}
