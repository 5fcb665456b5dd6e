// The move from Connect to Forge: finds the Connect app that a manifest takes over from.
// When the match is in doubt, no app is returned, and everything in the manifest counts as gained.
import type { Descriptor, Pair } from '../descriptors/descriptor.ts';
import { formatOf } from '../descriptors/formats.ts';
import type { Search } from '../descriptors/search.ts';
import type { Grant } from '../model/grant.ts';
import { unique } from '../model/lists.ts';
import type { Succession } from '../model/report.ts';
import { quote } from '../model/text.ts';
import { connectFormat } from '../platforms/connect/format.ts';
import { COUNTERPARTS, counterpartsOf } from '../platforms/counterparts.ts';
import { productOfScope } from '../platforms/operations.ts';
import type { Holder } from '../platforms/reach.ts';
import type { Product } from '../platforms/signs.ts';
import { Unreadable } from '../syntax/limits.ts';
import { type Dynamic, keysAt, PLACEHOLDER, type Text, textsAt } from '../syntax/tree.ts';
import { scopesIn } from './diff.ts';
import { powerOrEmpty, readPair } from './reading.ts';

/** Finds the apps of one side, changed or not. It may cost many requests. */
export type FindApps = (side: 'base' | 'head') => Promise<Search>;

interface Candidate extends Holder {
  descriptor: Descriptor;
  isPaid?: boolean;
}

interface Match {
  apps: Candidate[];
  matchedBy: Succession['matchedBy'];
}

export interface ConnectPast {
  connect: Holder[];
  succeeds?: Succession;
  /** The Connect app that it succeeds has licensing switched on. */
  wasPaid?: boolean;
  notes: string[];
}

/** The kinds of grant that a Connect app can have held. */
const CARRIABLE = ['scope', 'remote', 'egress', 'callback', 'base-url'];

/** What a Forge app held through Connect: by its own earlier manifest, or else by the descriptor that it succeeds. */
export async function findConnectPast(
  { before, after }: Pair & { after: Descriptor },
  { gains, was, is }: Record<'gains' | 'was' | 'is', Grant[]>,
  find?: FindApps,
): Promise<ConnectPast> {
  const renamed = renamedIn(was);
  const own = [...renamed, { platform: 'forge', grants: was.filter(({ kind }) => kind === 'base-url') }];
  // A manifest that lists its Connect scopes has replaced the descriptor, which may since have gone stale.
  const needsNoSearch = renamed.length > 0 || (before && !gains.some(({ kind }) => CARRIABLE.includes(kind)));
  if (!find || needsNoSearch) return { connect: own, notes: [] };

  const scopes = scopesIn(is);
  const products = productsOf(scopes);
  const [key] = fieldOf(after, 'app', 'connect', 'key');
  const isOnBitbucket =
    scopes.some(({ name }) => productOfScope(name) === 'bitbucket') ||
    (!(after.tree instanceof Unreadable) &&
      keysAt(after.tree, 'modules').some((type) => type.startsWith('bitbucket:')));
  const match = (key && (await byKey(key, products, find))) ?? (isOnBitbucket ? await byAppId(after, find) : undefined);
  const [first] = match?.apps ?? [];
  const product = first?.product ?? (products.length === 1 ? products[0] : undefined);
  if (!match || !first || !product || first.descriptor.tree instanceof Unreadable) {
    const note = `It takes over from the Connect app ${quote(key?.value ?? '')}. No descriptor could be matched to that app, so everything is listed as new.`;
    return { connect: own, notes: key && !before ? [note] : [] };
  }
  // Copies under one key, such as one for each environment, carry only what they all hold.
  const held = first.grants.filter((grant) =>
    match.apps.every(({ grants }) =>
      grants.some(({ name, inferred }) => name === grant.name && (grant.inferred || !inferred)),
    ),
  );
  const noCounterpart = scopesIn(held).filter(
    ({ name, inferred }) => !inferred && counterpartsOf(name, product).length === 0,
  );
  return {
    connect: [{ platform: first.platform, product, grants: held }, ...own],
    succeeds: {
      path: first.descriptor.path,
      key: first.descriptor.key?.value ?? null,
      matchedBy: match.matchedBy,
      noCounterpart: noCounterpart.map(({ name }) => name),
    },
    wasPaid: match.apps.some(({ isPaid }) => isPaid),
    notes: [],
  };
}

/** A manifest's `*:connect-jira` and `*:connect-confluence` scopes, under Connect's own names. */
function renamedIn(grants: readonly Grant[]): Holder[] {
  return (['jira', 'confluence'] as const).flatMap((product) => {
    const rows = COUNTERPARTS.filter((row) => row.basis === 'renamed' && row.product === product);
    const held = scopesIn(grants).flatMap((grant) =>
      rows.filter(({ forge }) => forge === grant.name).map(({ connect }) => ({ ...grant, name: connect })),
    );
    return held.length > 0 ? { platform: 'connect', product, grants: held, isRenamed: true } : [];
  });
}

/** On Jira and Confluence, the manifest names the Connect app. */
async function byKey(key: Text | Dynamic, products: Product[], find: FindApps): Promise<Match | undefined> {
  const search = await find('base');
  if (await isTakenOver(key, search.apps)) return undefined;
  const candidates = (await Promise.all(search.apps.filter(isConnect).map(candidateOf))).filter(
    (candidate) => products.length === 0 || products.some((product) => serves(candidate, product)),
  );
  const named = candidates.filter(({ descriptor }) => key.type === 'text' && descriptor.key?.value === key.value);
  if (named.length > 0) return { apps: named, matchedBy: 'key' };
  const isOnly = candidates.length === 1 && search.isComplete && mayBeEqual(key, candidates[0]?.descriptor.key);
  return isOnly ? { apps: candidates, matchedBy: 'only-app' } : undefined;
}

/** Whether a manifest lists the Connect scopes under this key already, so that the descriptor may be stale. */
async function isTakenOver(key: Text | Dynamic, apps: Descriptor[]): Promise<boolean> {
  const claiming = apps.filter((app) => fieldOf(app, 'app', 'connect', 'key').some(({ value }) => value === key.value));
  return (await Promise.all(claiming.map(candidateOf))).some(({ grants }) => renamedIn(grants).length > 0);
}

function isConnect(descriptor: Descriptor): boolean {
  return formatOf(descriptor) === connectFormat;
}

/** On Bitbucket, the Connect app names the manifest. The link may be new, but what is carried is what the base held. */
async function byAppId(manifest: Descriptor, find: FindApps): Promise<Match | undefined> {
  const idsAt = (descriptor: Descriptor, ...path: string[]): string[] =>
    fieldOf(descriptor, ...path).flatMap(({ type, value }) =>
      type === 'text' ? value.replace(/^.*\//, '').toLowerCase() : [],
    );
  const ids = idsAt(manifest, 'app', 'id').filter(Boolean);
  if (ids.length === 0) return undefined;
  const links = (descriptor: Descriptor): boolean => idsAt(descriptor, 'forgeAppId').some((id) => ids.includes(id));
  const all = await Promise.all((await find('base')).apps.filter(isConnect).map(candidateOf));
  const candidates = all.filter(({ product }) => product === 'bitbucket');
  const isLinkedAtBase = candidates.some(({ descriptor }) => links(descriptor));
  const linking = candidates.length === 0 ? [] : (await find(isLinkedAtBase ? 'base' : 'head')).apps.filter(links);
  const isSameApp = (a: Descriptor, b: Descriptor): boolean =>
    a.key?.value === b.key?.value && (a.path === b.path || a.key?.type === 'text');
  const apps = candidates.filter(({ descriptor }) => linking.some((linked) => isSameApp(descriptor, linked)));
  return apps.length > 0 ? { apps, matchedBy: 'forge-app-id' } : undefined;
}

function fieldOf({ tree }: Descriptor, ...path: string[]): (Text | Dynamic)[] {
  return tree instanceof Unreadable ? [] : textsAt(tree, ...path);
}

/** Whether two keys, of which one is templated, can come out the same. */
function mayBeEqual(claimed: Text | Dynamic, other: Text | Dynamic | undefined): boolean {
  if (!other) return true;
  const [a = [], b = []] = [claimed, other].map(({ value }) => value.split(PLACEHOLDER));
  const [startA = '', startB = '', endA = '', endB = ''] = [a[0], b[0], a.at(-1), b.at(-1)];
  const isTemplated = a.length > 1 || b.length > 1;
  return (
    isTemplated &&
    (startA.startsWith(startB) || startB.startsWith(startA)) &&
    (endA.endsWith(endB) || endB.endsWith(endA))
  );
}

async function candidateOf(descriptor: Descriptor): Promise<Candidate> {
  const { platform, product, before } = await readPair({ before: descriptor });
  const grants = powerOrEmpty(before).grants.filter(({ kind, inferred }) => kind === 'scope' || !inferred);
  return {
    descriptor,
    platform,
    product: platform === 'bitbucket-connect' ? 'bitbucket' : product,
    grants,
    isPaid: powerOrEmpty(before).isPaid,
  };
}

/** Whether a Connect app may be for a product. One that does not show its product may be for any of its platform's. */
function serves({ descriptor, product }: Candidate, wanted: Product): boolean {
  if (product) return product === wanted;
  return descriptor.platform === undefined || wanted !== 'bitbucket';
}

/** The products that a manifest's scopes are for. If some have a Connect counterpart, only those decide. */
function productsOf(scopes: Grant[]): Product[] {
  const names = new Set(scopes.map(({ name }) => name));
  const rows = COUNTERPARTS.filter(({ forge }) => names.has(forge));
  const renamed = rows.filter(({ basis }) => basis === 'renamed');
  const mentioned = unique(scopes.flatMap(({ name }) => productOfScope(name) ?? []));
  return rows.length > 0 ? unique((renamed.length > 0 ? renamed : rows).map(({ product }) => product)) : mentioned;
}
