// Compares what one app requires with the scopes that it holds.
import { placeOf } from '../../analysis/places.ts';
import type { Descriptor } from '../../descriptors/descriptor.ts';
import { AuditError } from '../../model/errors.ts';
import { EVERYTHING, type Grant, type PlatformId } from '../../model/grant.ts';
import { numeral, quote } from '../../model/text.ts';
import { platformOf } from '../../platforms/index.ts';
import { loadApi } from '../../platforms/operations.ts';
import { productsReached, waysToCall } from '../../platforms/reach.ts';
import type { App } from './app.ts';
import { certainAmong, type Held, type Missing, missingOf, needsOf, type ScopeNeed, suggestedFor } from './assess.ts';
import { type Demand, demandInDescriptor } from './demand.ts';

/** More than all of Atlassian's scopes together. The work grows with the square of their number. */
const MAX_SCOPES = 1000;

export interface AppUsage {
  descriptor: Descriptor;
  platform: PlatformId;
  /** The effective scopes, and the need of each. */
  grants: readonly Grant[];
  scopes: ScopeNeed[];
  demands: Demand[];
  missing: Missing[];
  /** The names that the descriptor lists, in its order. Without a list, every scope that it holds. */
  declared: string[];
  suggested: string[];
}

/** The usage of an app, given what its source needs. */
export async function assessApp(app: App, inSource: Demand[]): Promise<AppUsage> {
  const { descriptor, platform, grants } = app;
  if (grants.length > MAX_SCOPES)
    throw new AuditError(
      `${quote(descriptor.path)} lists more than ${numeral(MAX_SCOPES)} scopes. Remove those that do not exist.`,
    );
  const declaredRequirements = await app.needs.inDescriptor(app.tree);
  const demands = [
    ...inSource,
    ...declaredRequirements.map((requirement) => demandInDescriptor(requirement, descriptor)),
  ];
  const { catalogue } = await platformOf(platform).load();
  const held: Held = {
    grants,
    implied: (scope) => catalogue.implied(scope, 'likely'),
    known: await knownScopes(app),
    placeOf(grant) {
      const { file = descriptor.path, line } = placeOf(descriptor, grant.line);
      return { file, line };
    },
  };
  const scopes = needsOf(demands, held);
  const missing = app.hasUnknownScopes ? [] : await missingOf(demands, grants);
  const declared = grants
    .filter(({ via }) => via.length === 0 || via[0] === EVERYTHING)
    .sort((a, b) => a.line - b.line)
    .map(({ name }) => name);
  const suggested = suggestedFor(declared, scopes, certainAmong(missing), (scope) => catalogue.implied(scope));
  return { descriptor, platform, grants, scopes, demands, missing, declared, suggested };
}

async function knownScopes(app: App): Promise<Set<string>> {
  const lists = productsReached(app).map(async (product) =>
    (await loadApi(product)).operations.flatMap((operation) => waysToCall(operation, product, app.platform).flat()),
  );
  return new Set([...(await Promise.all(lists)).flat(), ...app.needs.otherScopes]);
}
