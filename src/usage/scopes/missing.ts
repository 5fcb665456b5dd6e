// Finds what an app certainly does and its scopes do not allow, and says which scopes to add.
import type { MissingScopes } from '../../model/usage.ts';
import type { Candidate, Demand } from './demand.ts';
import { bestFirst, isHeld, lacking, type Scopes, setReliedOn } from './scope-sets.ts';

export interface UnmetDemand {
  demand: Demand;
  candidate: Candidate;
}

/** Something that no scope allows is not among them, since no advice would help. */
export async function unmetDemands(demands: Demand[], held: Scopes): Promise<UnmetDemand[]> {
  const unmet: UnmetDemand[] = [];
  for (const demand of demands) {
    const [candidate] = demand.candidates;
    if (demand.confidence !== 'certain' || !candidate?.anyOf.length) continue;
    const mayBeAllowed = [...candidate.anyOf, ...(candidate.unconfirmed ?? [])].some((set) => isHeld(set, held));
    if (!mayBeAllowed && (await demand.canRun?.()) !== false) unmet.push({ demand, candidate });
  }
  return unmet;
}

/** The advised set is the one in `target`, so that the advice for all of an app's calls adds up to its smallest list. */
export function missingScopes({ demand, candidate }: UnmetDemand, held: Scopes, target: Scopes): MissingScopes {
  const { file, line, operation, reason, isOptional } = demand;
  const { anyOf } = candidate;
  const advised = setReliedOn({ anyOf }, target);
  const other = bestFirst(anyOf, held).find((set) => set !== advised);
  const alternative = other && lacking(other, held);
  return { file, line, operation, reason, scopes: lacking(advised, held), alternative, anyOf, isOptional };
}
