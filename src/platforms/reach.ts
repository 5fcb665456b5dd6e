// Which operations an app can call with the scopes that it holds.
import type { Grant, PlatformId } from '../model/grant.ts';
import { forgeSpelling } from './connect/scopes.ts';
import { isOlderBitbucketScope } from './oauth/names.ts';
import { loadApi, type Operation, PRODUCTS, productOfScope, type ScopeSet } from './operations.ts';
import type { Product } from './signs.ts';

/** An app, as far as its scopes decide what it can call. */
export interface Holder {
  platform: PlatformId;
  /** The product of a Connect app, when it is known. */
  product?: Product;
  grants: readonly Grant[];
  /** Its Connect scopes are written as Forge spells them. */
  isRenamed?: boolean;
}

const CONNECT_PRODUCTS = new Map<PlatformId, Product[]>([
  ['bitbucket-connect', ['bitbucket']],
  ['connect', ['jira', 'confluence']],
]);

/** The products whose APIs the holder's scopes are for. */
export function productsReached({ platform, product, grants }: Holder): Product[] {
  const scopes = grants.filter(({ kind }) => kind === 'scope');
  const connectProducts = CONNECT_PRODUCTS.get(platform);
  const productOf = (name: string): Product | undefined =>
    platform === 'oauth' && isOlderBitbucketScope(name) ? 'bitbucket' : productOfScope(name);
  if (!connectProducts) return PRODUCTS.filter((candidate) => scopes.some(({ name }) => productOf(name) === candidate));
  if (scopes.length === 0) return [];
  return product && connectProducts.includes(product) ? [product] : connectProducts;
}

/** The sets of scopes, as a platform spells them, any one of which allows an operation. */
export function scopeSetsAllowing({ connect, oauth }: Operation, product: Product, platform: PlatformId): ScopeSet[] {
  const connectProducts = CONNECT_PRODUCTS.get(platform);
  if (connectProducts) return connect && connectProducts.includes(product) ? [connect] : [];
  const sets = oauth.map(({ scopes }) => scopes);
  // Bitbucket's OAuth consumers have the scopes of its Connect apps.
  if (platform === 'oauth') return product === 'bitbucket' && connect ? [...sets, connect] : sets;
  // A Forge app with Connect modules holds the Connect scopes under other names.
  const hasConnectScopes = product !== 'bitbucket' && connect?.length;
  return hasConnectScopes ? [...sets, connect.map((scope) => forgeSpelling(scope, product))] : sets;
}

export async function currentOperations(product: Product): Promise<Operation[]> {
  return (await loadApi(product)).operations.filter(({ isRetired }) => !isRetired);
}

/**
 * The calls that `after` can make and none of `before` could. As with gains, an undocumented implication can add a
 * call to the list and never remove one.
 */
export async function openedOperations(
  before: Holder[],
  after: Holder,
  products = productsReached(after),
): Promise<string[]> {
  const lists = products.map(async (product) => {
    const tests = [true, false].map((likely) => ({
      could: anyCanCall(before, product, likely),
      can: canCall(after, product, likely),
    }));
    const operations = await currentOperations(product);
    return operations.filter((operation) => tests.some(({ could, can }) => can(operation) && !could(operation)));
  });
  return (await Promise.all(lists)).flat().map(({ call }) => call);
}

/** A test of whether any of the apps can call an operation. */
export function anyCanCall(holders: Holder[], product: Product, likely: boolean): (operation: Operation) => boolean {
  const tests = holders.map((holder) => canCall(holder, product, likely));
  return (operation) => tests.some((can) => can(operation));
}

/** A test of whether an app can call an operation. With `likely`, scopes that are only probably implied count too. */
export function canCall(holder: Holder, product: Product, likely: boolean): (operation: Operation) => boolean {
  if (holder.platform === 'connect' && (holder.product ?? product) !== product) return () => false;
  const scopes = holder.grants.filter(({ kind, inferred }) => kind === 'scope' && (likely || !inferred));
  const held = new Set(scopes.map(({ name }) => name));
  return (operation) =>
    scopeSetsAllowing(operation, product, holder.platform).some((set) => set.every((scope) => held.has(scope)));
}
