// Turns a call of an Atlassian API into the scopes that it requires of an app.
import { lowestConfidence } from '../../model/confidence.ts';
import type { Needs } from '../../platforms/needs.ts';
import type { ScopeSet } from '../../platforms/operations.ts';
import { waysToCall } from '../../platforms/reach.ts';
import type { ApiCall } from '../calls/api-call.ts';
import type { App } from './app.ts';
import { type Demand, demandAt } from './demand.ts';

export function demandsOfCall(
  call: ApiCall,
  { needs, platform }: App,
  origin: Pick<Demand, 'owner' | 'canRun'>,
): Demand[] {
  const { file, line, product, client, operations, isExact, isUnlisted } = call;
  if (client === 'forge' && needs.client !== 'forge') return [];
  const [row] = isExact && operations.length === 1 ? operations : [];
  // On Forge, only its own request functions have the app's credentials.
  const isOwn = client === needs.client;
  const confidence = lowestConfidence(
    call.confidence,
    isUnlisted || (!isOwn && needs.client === 'forge' && client !== 'string') ? 'possible' : 'certain',
    isOwn && row && !(needs.client === 'forge' && row.isNeverMissing) ? 'certain' : 'likely',
  );
  const isListed = row && confidence !== 'possible';
  const demand: Demand = {
    file,
    line,
    operation: isListed ? row.call : undefined,
    reason: isListed ? undefined : reasonFor(call),
    confidence,
    candidates: operations.map((operation) => ({
      anyOf: withStandIns(waysToCall(operation, product, platform), needs),
    })),
    operations,
    ...origin,
  };
  const more = (isExact ? operations : []).flatMap(({ call: name }) => needs.withOperation?.(name) ?? []);
  return [
    demand,
    ...more.map((requirement) =>
      demandAt(
        { ...requirement, confidence: lowestConfidence(requirement.confidence, row ? confidence : 'possible') },
        file,
        line,
      ),
    ),
  ];
}

function withStandIns(sets: ScopeSet[], { standIns = {} }: Needs): ScopeSet[] {
  const others = sets
    .filter((set) => set.some((scope) => standIns[scope]))
    .map((set) => set.map((scope) => standIns[scope] ?? scope));
  return [...sets, ...others];
}

function reasonFor({ client, isExact, isUnlisted, operations }: ApiCall): string {
  if (client === 'string') return 'a path in a string';
  if (isUnlisted) return 'a call that is in no table';
  if (!isExact) return 'a call whose path is not known';
  return operations.length > 1 ? 'a call that may be one of several' : 'a call that may have other credentials';
}
