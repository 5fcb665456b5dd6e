// Compares what one app demands with the scopes that it holds. This is the way into this folder.
import { placeOf } from '../../analysis/places.ts';
import type { Descriptor } from '../../descriptors/descriptor.ts';
import { formatOf } from '../../descriptors/formats.ts';
import { AuditError } from '../../model/errors.ts';
import { EVERYTHING, type Grant, type PlatformId } from '../../model/grant.ts';
import { unique } from '../../model/lists.ts';
import { numeral, quote } from '../../model/text.ts';
import type { ScopeUsage, UsageOfScopes } from '../../model/usage.ts';
import type { Catalogue } from '../../platforms/catalogue.ts';
import { platformOf } from '../../platforms/index.ts';
import { loadApi } from '../../platforms/operations.ts';
import { productsReached, scopeSetsAllowing } from '../../platforms/reach.ts';
import type { Product } from '../../platforms/signs.ts';
import { textsAt } from '../../syntax/tree.ts';
import type { App } from './app.ts';
import { type Demand, demandInDescriptor, placeInDescriptor } from './demand.ts';
import { missingScopes, unmetDemands } from './missing.ts';
import { type HeldScopes, type Verdicts, verdictsOn } from './verdicts.ts';

/** More than all of Atlassian's scopes together. The work grows with the square of their number. */
const MAX_SCOPES = 1000;

export interface AppUsage extends UsageOfScopes {
  descriptor: Descriptor;
  platform: PlatformId;
  /** The effective scopes. */
  grants: readonly Grant[];
  /** The scopes that are declared with `allowImpersonation`. */
  impersonating: ReadonlySet<string>;
  demands: Demand[];
  /** The names that the descriptor lists, in its order. Without a list, every scope that it holds. */
  declared: string[];
  /** The smallest list that the descriptor could have. */
  suggested: string[];
}

export async function assessApp(app: App, inSource: Demand[]): Promise<AppUsage> {
  const { descriptor, platform, grants } = app;
  if (grants.length > MAX_SCOPES)
    throw new AuditError(
      `${quote(descriptor.path)} lists more than ${numeral(MAX_SCOPES)} scopes. Remove those that do not exist.`,
    );
  const requirements = await app.needs.inDescriptor(app.tree);
  const demands = [...inSource, ...requirements.map((requirement) => demandInDescriptor(requirement, descriptor))];
  const { catalogue } = await platformOf(platform).load();
  const held = await heldScopes(app, catalogue);
  const names = new Set(held.names);
  const unmet = app.hasUnknownScopes ? [] : await unmetDemands(demands, names);
  const refused = unmet.filter(({ demand }) => !demand.isOptional).map(({ candidate }) => candidate);
  const verdicts = verdictsOn(held, demands, refused);
  const declared = grants
    .filter(({ via }) => via.length === 0 || via[0] === EVERYTHING)
    .sort((a, b) => a.line - b.line)
    .map(({ name }) => name);
  return {
    descriptor,
    platform,
    grants,
    impersonating: app.impersonating,
    demands,
    declared,
    scopes: verdicts.scopes.map((scope) => ({ ...scope, declaration: declarationOf(scope.name, app) })),
    missing: unmet.map((each) => missingScopes(each, names, verdicts.target)),
    suggested: smallestList(declared, verdicts, catalogue),
  };
}

async function heldScopes(app: App, catalogue: Catalogue): Promise<HeldScopes> {
  const { descriptor, grants, platform, impersonating } = app;
  const ofOperations = productsReached(app).map((product) => scopesOfOperations(product, platform));
  return {
    names: grants.map(({ name }) => name),
    listed: new Set([...(await Promise.all(ofOperations)).flat(), ...app.needs.otherScopes]),
    impersonating,
    impliedBy: (scope) => catalogue.implied(scope, 'likely'),
    placeOf: (scope) => placeInDescriptor(grants.find(({ name }) => name === scope)?.line ?? 1, descriptor),
  };
}

const scopesByApi = new Map<string, Promise<string[]>>();

/** Every scope that an operation of the product lists, as the platform spells them. */
function scopesOfOperations(product: Product, platform: PlatformId): Promise<string[]> {
  const key = `${product} ${platform}`;
  const scopes =
    scopesByApi.get(key) ??
    loadApi(product).then(({ operations }) =>
      unique(operations.flatMap((each) => scopeSetsAllowing(each, product, platform).flat())),
    );
  scopesByApi.set(key, scopes);
  return scopes;
}

function declarationOf(scope: string, { descriptor, tree, grants }: App): ScopeUsage['declaration'] {
  const grant = grants.find(({ name, via }) => name === scope && via.length === 0);
  if (!grant) return undefined;
  // Connect's scopes may be written in lower case.
  const written = textsAt(tree, ...(formatOf(descriptor)?.paths.scopes ?? [])).find(
    ({ value, line }) => line === grant.line && value.toLowerCase() === scope.toLowerCase(),
  );
  return { ...placeOf(descriptor, grant.line), span: written?.type === 'text' ? written.span : undefined };
}

/** The declared scopes that stay, in their order, and then the new ones that no other scope of the list implies. */
function smallestList(declared: string[], { scopes, target }: Verdicts, catalogue: Catalogue): string[] {
  const byName = new Map(scopes.map((scope) => [scope.name, scope]));
  const kept = declared.filter((name) => target.has(name) || byName.get(name)?.isImplied);
  const weaker = declared.flatMap((name) => byName.get(name)?.weaker ?? []);
  const all = unique([...kept, ...weaker, ...[...target].filter((name) => !byName.has(name))]);
  return all.filter((name) => kept.includes(name) || !all.some((other) => catalogue.implied(other).includes(name)));
}
