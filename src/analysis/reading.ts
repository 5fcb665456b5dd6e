// Reads both sides of a pair, each on its platform.
import type { Descriptor, Pair } from '../descriptors/descriptor.ts';
import { formatOf, platformsOf } from '../descriptors/formats.ts';
import type { PlatformId } from '../model/grant.ts';
import type { Problem } from '../model/problem.ts';
import { platformOf } from '../platforms/index.ts';
import type { Power } from '../platforms/platform.ts';
import type { Product } from '../platforms/signs.ts';
import { attempt, Unreadable } from '../syntax/limits.ts';
import { isEmpty, lastKeyWins, lookup, type Node, textsAt } from '../syntax/tree.ts';
import { problemsOf } from './problems.ts';

/** What one version of a descriptor grants, and the problems that the rules find in it. */
export type CheckedPower = Power & { problems: Problem[] };

export interface Reading {
  platform: PlatformId;
  product?: Product;
  before?: CheckedPower | Unreadable;
  after?: CheckedPower | Unreadable;
  /** Set when the app moves between Jira and Confluence: the product that it leaves, whose scopes no longer count. */
  leaves?: Product;
}

export async function readPair({ before, after }: Pair): Promise<Reading> {
  const keepsPlatform =
    before?.platform !== undefined && !(before.tree instanceof Unreadable) && !changesPlatform(before, after);
  const platform =
    (keepsPlatform ? before.platform : (after?.platform ?? before?.platform)) ??
    before?.likelyPlatform ??
    after?.likelyPlatform;
  const own = [after, before].filter((side) => (side?.platform ?? platform) === platform);
  const product = own.find((side) => side?.product)?.product;
  const leaves = own.length === 2 && before?.product !== product ? before?.product : undefined;
  // A base that had no scopes and no product was audited as holding nothing, so that is what it held.
  const basePlatform = before?.platform ?? (before && lacksScopes(before.tree) ? undefined : platform);
  const was = before && (await powerOf(before, basePlatform, before.product ?? product, lastKeyWins));
  return {
    platform: platform ?? fallbackPlatform(after ?? before),
    product,
    before: leaves && isReadable(was) ? { ...was, grants: was.grants.filter(({ kind }) => kind !== 'scope') } : was,
    after: after && (await powerOf(after, platform, product)),
    leaves,
  };
}

/**
 * A descriptor changes platform when it lists only another platform's scopes, or takes on Bitbucket's modules.
 * Losing the signs of its platform is not enough: deleting `scopes` on Bitbucket must still be read as all scopes.
 */
function changesPlatform(before: Descriptor, after: Descriptor | undefined): boolean {
  if (!after?.platform || after.platform === before.platform || after.tree instanceof Unreadable) return false;
  const { signs, format } = platformOf(after.platform);
  if (signs.grantsAllByDefault && after.shownBy === 'modules') return true;
  const path = format.paths.scopes ?? [];
  const scopes = textsAt(after.tree, ...path).filter(({ type }) => type === 'text');
  const isListed = scopes.length > 0 && !lookup(after.tree, ...path).some(isEmpty);
  return isListed && scopes.every(({ value }) => signs.isScope(value.trim()));
}

/** For a descriptor that does not show its platform: the one on which it holds only what it lists. */
function fallbackPlatform(descriptor: Descriptor | undefined): PlatformId {
  const format = formatOf(descriptor ?? {});
  return (format && platformsOf(format).find(({ signs }) => !signs.grantsAllByDefault)?.id) ?? '';
}

async function powerOf(
  descriptor: Descriptor,
  platform: PlatformId | undefined,
  product?: Product,
  view = (node: Node): Node => node,
): Promise<CheckedPower | Unreadable> {
  const { tree } = descriptor;
  if (tree instanceof Unreadable) return tree;
  const reader = await platformOf(platform ?? fallbackPlatform(descriptor)).load();
  return attempt(() => {
    const viewed = view(tree);
    const power = reader.read(viewed, product);
    return { ...power, problems: problemsOf({ ...power, tree: viewed, platform }) };
  });
}

function lacksScopes(tree: Node | Unreadable): boolean {
  return !(tree instanceof Unreadable) && lookup(tree, 'scopes').some(isEmpty);
}

export function isReadable(power: CheckedPower | Unreadable | undefined): power is CheckedPower {
  return power !== undefined && !(power instanceof Unreadable);
}

/** A side that is missing or unreadable holds nothing that can be counted on. */
export function powerOrEmpty(power: CheckedPower | Unreadable | undefined): CheckedPower {
  return isReadable(power) ? power : { grants: [], scopeLists: [], problems: [] };
}
