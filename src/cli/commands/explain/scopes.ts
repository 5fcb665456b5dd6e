import { AuditError } from '../../../model/errors.ts';
import type { PlatformId } from '../../../model/grant.ts';
import { uniqueBy } from '../../../model/lists.ts';
import type { Severity } from '../../../model/severity.ts';
import { quote } from '../../../model/text.ts';
import type { Catalogue, ScopeInfo } from '../../../platforms/catalogue.ts';
import { COUNTERPARTS, type Counterpart } from '../../../platforms/counterparts.ts';
import { hasForgeVerb } from '../../../platforms/forge/core-scopes.ts';
import { PLATFORMS, platformOf } from '../../../platforms/index.ts';
import {
  currentOperations,
  type Holder,
  openedOperations,
  productsReached,
  scopeSetsAllowing,
} from '../../../platforms/reach.ts';
import { likelyMeant } from '../../../platforms/scope-list.ts';
import type { Product } from '../../../platforms/signs.ts';
import { RULES } from '../../../rules/index.ts';

export interface ScopeEntry {
  name: string;
  platform: PlatformId;
  severity: Severity;
  description: string;
  implies: string[];
  likelyImplies: string[];
  doesNotImply: string[];
  impliedBy: string[];
  likelyImpliedBy: string[];
  deprecatedFor?: string[];
  counterparts: { name: string; basis: Counterpart['basis'] }[];
}

export interface Explanation extends ScopeEntry {
  /** What the scope opens by itself. */
  operations: string[];
  /** What it opens only together with other scopes. */
  jointOperations: { operation: string; alsoNeeds: string[] }[];
}

/** Every known scope. One that two platforms share is listed under the first. */
export async function catalogueOf(only?: PlatformId): Promise<ScopeEntry[]> {
  const lists = (only ? [platformOf(only)] : PLATFORMS).map(async ({ id, load }) => {
    const { catalogue } = await load();
    return catalogue.names.flatMap((name) => {
      const info = catalogue.get(name);
      return info ? entryFor(name, info, id, catalogue) : [];
    });
  });
  return uniqueBy((await Promise.all(lists)).flat(), ({ name }) => name);
}

export async function findScope(
  written: string,
  only: PlatformId | undefined,
  warn: (message: string) => void,
): Promise<ScopeEntry> {
  const entries = await catalogueOf(only);
  const known = entries.find(
    ({ name, platform }) => name === (platform === 'connect' ? written.toUpperCase() : written),
  );
  if (known) return known;
  const names = entries.map(({ name }) => name);
  const meant = likelyMeant(written, names, 2);
  // Forge can rate any name, so without `--platform forge` the name must at least look like a Forge scope.
  const looksNew = hasForgeVerb(written) || /:(jira|confluence|compass)|^report:/.test(written);
  if (only ? only === 'forge' : looksNew) {
    const { catalogue, describe } = await platformOf('forge').load();
    const info = describe(written);
    if (info && meant)
      warn(
        `${quote(written)} is not a known scope, so its rating is a guess from its name. Did you mean ${quote(meant)}?`,
      );
    if (info) return entryFor(written, info, 'forge', catalogue);
  }
  const ruleIds = RULES.map(({ id }) => id);
  const near = meant ?? likelyMeant(written, ruleIds);
  const hint = near ? `The nearest is ${quote(near)}. ` : '';
  throw new AuditError(
    `${quote(written)} is not a known scope or rule. ${hint}\`scope-audit explain\` lists every scope, and docs/rules.md every rule.`,
  );
}

function entryFor(name: string, info: ScopeInfo, platform: PlatformId, catalogue: Catalogue): ScopeEntry {
  return {
    name,
    platform,
    severity: info.severity,
    description: info.allows,
    implies: catalogue.implied(name),
    likelyImplies: without(catalogue.implied(name, 'likely'), catalogue.implied(name)),
    doesNotImply: info.not ?? [],
    impliedBy: catalogue.implying(name),
    likelyImpliedBy: without(catalogue.implying(name, 'likely'), catalogue.implying(name)),
    deprecatedFor: info.deprecatedFor,
    counterparts: COUNTERPARTS.filter(({ connect, forge }) => connect === name || forge === name).map(
      ({ connect, forge, basis }) => ({ name: connect === name ? forge : connect, basis }),
    ),
  };
}

/** A Connect scope is for both Jira and Confluence, unless `product` names one. */
export async function withOperations(entry: ScopeEntry, product?: Product): Promise<Explanation> {
  const { name, platform } = entry;
  const { catalogue, describe } = await platformOf(platform).load();
  const holder: Holder = { platform, product, grants: catalogue.effective([{ name, line: 1 }], describe) };
  const held = holder.grants.map((grant) => grant.name);
  const operations = await openedOperations([{ platform, grants: [] }], holder);
  const joint = productsReached(holder).map(async (reached) =>
    (await currentOperations(reached)).flatMap((operation) => {
      const needed = scopeSetsAllowing(operation, reached, platform).find((set) => set.includes(name)) ?? [];
      const alsoNeeds = without(needed, held);
      return alsoNeeds.length > 0 && !operations.includes(operation.call)
        ? { operation: operation.call, alsoNeeds }
        : [];
    }),
  );
  return { ...entry, operations, jointOperations: (await Promise.all(joint)).flat() };
}

function without(all: string[], some: string[]): string[] {
  return all.filter((name) => !some.includes(name));
}
