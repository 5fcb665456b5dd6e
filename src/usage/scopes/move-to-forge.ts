// What a Connect app's code would need on Forge, for `migrate`.
import type { Evidence, Need } from '../../model/grant.ts';
import { uniqueBy } from '../../model/lists.ts';
import { counterpartsOf } from '../../platforms/counterparts.ts';
import { needs as forgeNeeds } from '../../platforms/forge/needs.ts';
import { loadApi } from '../../platforms/operations.ts';
import type { Product } from '../../platforms/signs.ts';
import type { AppUsage } from './assess-app.ts';
import { candidateFor } from './call-demands.ts';
import { type Demand, demandAt } from './demand.ts';
import { verdictsOn } from './verdicts.ts';

export interface Move {
  /** The need of each Forge scope that was asked about. */
  needs: Map<string, Need>;
  /** The app's calls that no Forge app can make. */
  blockedCalls: Evidence[];
}

export async function moveOf(
  { demands, descriptor }: AppUsage,
  product: Product,
  forgeScopes: string[],
): Promise<Move> {
  const { operations } = await loadApi(product);
  const held = {
    names: forgeScopes,
    listed: new Set(operations.flatMap(({ oauth }) => oauth.flatMap(({ scopes }) => scopes))),
    impliedBy: () => [],
    placeOf: () => ({ file: descriptor.path, line: 1 }),
  };
  const { scopes } = verdictsOn(
    held,
    demands.flatMap((demand) => onForge(demand, product)),
  );
  const blockedCalls = demands
    .filter((demand) => demand.operation && demand.operations?.every(({ oauth }) => oauth.length === 0))
    .map(({ file, line, operation }) => ({ file, line, operation }));
  return {
    needs: new Map(scopes.map(({ name, need }) => [name, need])),
    blockedCalls: uniqueBy(blockedCalls, (call) => JSON.stringify(call)),
  };
}

function onForge(demand: Demand, product: Product): Demand[] {
  const { operations, operation, file, line } = demand;
  if (operations) {
    const candidates = operations.map((each) => candidateFor(each, product, { needs: forgeNeeds, platform: 'forge' }));
    const undocumented = (operation && forgeNeeds.withOperation?.(operation)) || [];
    return [{ ...demand, candidates }, ...undocumented.map((requirement) => demandAt(requirement, file, line))];
  }
  // What replaces a webhook or a context parameter is the author's choice, and may need the same power.
  const connectScopes = demand.candidates.flatMap(({ anyOf }) => anyOf.flat());
  const counterparts = connectScopes.flatMap((scope) => counterpartsOf(scope, product).map(({ forge }) => forge));
  return [{ ...demand, confidence: 'possible', candidates: [{ anyOf: [counterparts] }] }];
}
