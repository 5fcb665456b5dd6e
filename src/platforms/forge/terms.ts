// Lists what a site agrees to when it installs a Forge app. consent.ts compares the lists of two versions.
import { type Grant, idOf } from '../../model/grant.ts';
import { type Node, textsAt } from '../../syntax/tree.ts';
import { ADDRESS_FORMS } from '../address-coverage.ts';
import { digest } from '../digest.ts';
import { withoutPlaceholders } from '../origin.ts';
import { lineIfEnabled, lineUnlessEqual, matchPath } from '../path-query.ts';
import type { Upgrade } from '../platform.ts';
import { baseUrlsOf, ManifestAddresses, REMOTES } from './manifest-addresses.ts';
import { EGRESS_LISTS, storesUserDataByDefault } from './powers.ts';

/** A kind of change that makes a major version. */
export type Topic =
  | 'permission'
  | 'facility'
  | 'lostScope'
  | 'address'
  | 'category'
  | 'configurableEgress'
  | 'userData'
  | 'remote'
  | 'configurableRemote'
  | 'endpoint'
  | 'endpointToken'
  | 'dynamicTrigger'
  | 'licensing'
  | 'provider'
  | 'lostProvider'
  | 'clientId';

export interface Term {
  /** What is compared. Terms that share an id count only when the first of them is added. */
  id: string;
  /** How a message names it. */
  label: string;
  whenAdded?: Topic;
  whenRemoved?: Topic;
  /** The id of the term that this is a detail of. The detail counts only when both versions have that term. */
  partOf?: string;
  /** The id of a term whose place this one can take without making a major version. */
  replaces?: string;
}

/** A first use of one of these always waits for an admin, code and all. */
const FACILITIES = /^(storage:app|module:(llm|sql|objectStore|services))$/;

export function termsOf({ tree, grants, isPaid }: Upgrade['before']): Term[] {
  const addresses = new ManifestAddresses(tree);
  return [
    ...grants.flatMap(grantTerms),
    ...egressTerms(tree, addresses),
    ...remoteTerms(tree, addresses),
    ...endpointTerms(tree),
    ...webTriggerTerms(tree),
    ...providerTerms(tree, addresses),
    ...(isPaid ? [{ id: 'licensing', label: '', whenAdded: 'licensing' } as const] : []),
  ];
}

function grantTerms(grant: Grant): Term[] {
  const { kind, name, via } = grant;
  const whenAdded = FACILITIES.test(name) ? 'facility' : 'permission';
  const term: Term = { id: `${kind} ${idOf(grant)}`, label: name, whenAdded };
  if (kind === 'scope') return via.length === 0 ? [{ ...term, whenRemoved: 'lostScope' }] : [];
  if (name === 'egress:configurable') return [{ ...term, whenAdded: 'configurableEgress' }];
  return kind === 'impersonate' || kind === 'content' || FACILITIES.test(name) ? [term] : [];
}

/** A value as it likely is when deployed. It makes no difference which variable fills a placeholder. */
function asDeployed(text: string, addresses: ManifestAddresses): string {
  return withoutPlaceholders(addresses.withDefaults(text)).trim();
}

function addressId(list: string, url: string): string {
  return `address ${list} ${ADDRESS_FORMS[list === 'backend' ? 'host' : 'address'](url)[0]}`;
}

function egressTerms(manifest: Node, addresses: ManifestAddresses): Term[] {
  return EGRESS_LISTS.flatMap((path) => matchPath(manifest, path)).flatMap(({ type: list, value: entry }) => {
    const field = (name: string): string[] =>
      entry.type === 'map' ? textsAt(entry, name).map(({ value }) => value) : [];
    const direct = addresses
      .writtenIn(entry)
      .filter(({ inferred }) => !inferred)
      .map(
        ({ text }): Term => ({ id: addressId(list, asDeployed(text, addresses)), label: text, whenAdded: 'address' }),
      );
    const throughRemote = field('remote').flatMap((key): Term[] => {
      const [first] = addresses.remotesNamed(key).flatMap(baseUrlsOf);
      if (!first) return [];
      const replaces = addressId(list, asDeployed(first.url.value, addresses));
      return [{ id: `fetch ${list} ${key}`, label: first.url.value, whenAdded: 'address', replaces }];
    });
    const categories = field('category').flatMap((category) =>
      [...direct, ...throughRemote].map(
        ({ id, label }): Term => ({ id: `${id} ${category}`, label, whenAdded: 'category', partOf: id }),
      ),
    );
    // `inScopeEUD` is true unless it is set, and only the app's first entry that has it true counts.
    const userData = (lineUnlessEqual(entry, 'inScopeEUD', false) === undefined ? [] : direct).map(
      ({ id, label }): Term => ({ id: 'egress of user data', label, whenAdded: 'userData', partOf: id }),
    );
    return [...direct, ...throughRemote, ...categories, ...userData];
  });
}

function remoteTerms(manifest: Node, addresses: ManifestAddresses): Term[] {
  return REMOTES.flatMap((path) => matchPath(manifest, path)).flatMap(({ key, value: remote }) => {
    const urls = baseUrlsOf(remote).map(({ region, url }) => ({
      region,
      url: asDeployed(url.value, addresses).replace(/\/$/, ''),
    }));
    const id = `remote ${key}`;
    const terms: Term[] = [{ id, label: key }];
    const addDetail = (detail: string, whenAdded: Topic): number =>
      terms.push({ id: `${id} ${detail}`, label: key, whenAdded, partOf: id });
    if (urls.length > 0) {
      const [only] = urls.length === 1 ? urls : [];
      const locations = urls.map(({ region, url }) => `${region} ${url}`).sort();
      const replaces = only && addressId('backend', only.url);
      terms.push({ id: `${id} at ${locations}`, label: key, whenAdded: 'remote', replaces });
    }
    if (lineIfEnabled(remote, 'configurable') !== undefined) addDetail('configurable', 'configurableRemote');
    const declaresUserData = lineIfEnabled(remote, 'storage.inScopeEUD') !== undefined;
    if (declaresUserData) addDetail('declares user data', 'userData');
    if (declaresUserData || storesUserDataByDefault(remote)) addDetail('stores user data', 'userData');
    return terms;
  });
}

/** An endpoint that comes or goes together with its remote is judged as that remote. */
function endpointTerms(manifest: Node): Term[] {
  return matchPath(manifest, 'modules.endpoint').flatMap(({ key: label, value: endpoint }) => {
    const [remote] = textsAt(endpoint, 'remote');
    const partOf = remote && `remote ${remote.value}`;
    const tokens = ['appUserToken', 'appSystemToken']
      .filter((token) => lineIfEnabled(endpoint, `auth.${token}.enabled`) !== undefined)
      .map((token): Term => ({ id: `${partOf} ${token}`, label, whenAdded: 'endpointToken', partOf }));
    const id = `endpoint ${digest(endpoint)}`;
    return [{ id, label, whenAdded: 'endpoint', whenRemoved: 'endpoint', partOf } satisfies Term, ...tokens];
  });
}

/** Atlassian's pages differ on whether a further dynamic web trigger is major. It is taken to be minor. */
function webTriggerTerms(manifest: Node): Term[] {
  return matchPath(manifest, 'modules.webtrigger').flatMap(({ key: label, value: trigger }): Term[] => {
    const id = `web trigger ${label}`;
    if (lineUnlessEqual(trigger, 'response.type', 'static') === undefined) return [{ id, label }];
    return [
      { id, label },
      { id: 'a dynamic web trigger', label, whenAdded: 'dynamicTrigger' },
      { id: `${id} dynamic`, label, whenAdded: 'dynamicTrigger', partOf: id },
    ];
  });
}

function providerTerms(manifest: Node, addresses: ManifestAddresses): Term[] {
  return matchPath(manifest, 'providers.auth').flatMap(({ key: label, value: provider }): Term[] => {
    const id = `provider ${label}`;
    const clientIds = matchPath(provider, 'clientId').map(({ value }) =>
      asDeployed('value' in value ? String(value.value) : '', addresses),
    );
    return [
      { id, label, whenAdded: 'provider', whenRemoved: 'lostProvider' },
      { id: `${id} ${clientIds}`, label, whenAdded: 'clientId', partOf: id },
    ];
  });
}
