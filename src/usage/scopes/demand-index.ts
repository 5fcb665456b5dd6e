// The demands of one app, looked up by scope. A call whose path is unknown has hundreds of candidates, so no
// question about one scope goes through all of them.
import { isInGroup } from '../../platforms/scope-groups.ts';
import type { Candidate, Demand } from './demand.ts';
import { isAllowed, type Scopes } from './scope-sets.ts';

export class DemandIndex {
  private readonly demandsByCandidate = new Map<Candidate, Demand[]>();
  private readonly candidatesByScope = new Map<string, Set<Candidate>>();
  private readonly openEnded: Demand[];

  constructor(demands: Demand[]) {
    this.openEnded = demands.filter(({ anyScopeOf }) => anyScopeOf);
    for (const demand of demands) for (const candidate of demand.candidates) this.add(candidate, demand);
  }

  /** The candidates that have the scope in any of their sets. */
  accepting(scope: string): Candidate[] {
    return [...(this.candidatesByScope.get(scope) ?? [])];
  }

  demandsOf(candidate: Candidate): Demand[] {
    return this.demandsByCandidate.get(candidate) ?? [];
  }

  /** The demands that may use any scope of a group that this one is in. */
  openTo(scope: string): Demand[] {
    return this.openEnded.filter(({ anyScopeOf }) => anyScopeOf && isInGroup(scope, anyScopeOf));
  }

  /** Whether some line of the app is known to be this candidate and no other. */
  isKnown(candidate: Candidate): boolean {
    return this.demandsOf(candidate).some(
      ({ confidence, candidates }) => confidence !== 'possible' && candidates.length === 1,
    );
  }

  /** The candidates that accept the scope and that the scopes `others` do not allow for sure without it. */
  dependingOn(scope: string, others: Scopes): Candidate[] {
    return this.accepting(scope).filter(
      (candidate) => !isAllowed(candidate, others) || candidate.unconfirmed?.some((set) => set.includes(scope)),
    );
  }

  private add(candidate: Candidate, demand: Demand): void {
    const demands = this.demandsByCandidate.get(candidate);
    if (demands) {
      demands.push(demand);
      return;
    }
    this.demandsByCandidate.set(candidate, [demand]);
    for (const scope of [...candidate.anyOf, ...(candidate.unconfirmed ?? [])].flat())
      this.candidatesByScope.set(scope, (this.candidatesByScope.get(scope) ?? new Set()).add(candidate));
  }
}
