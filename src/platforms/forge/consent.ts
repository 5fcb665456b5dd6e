// Which changes to a manifest make a major version. Atlassian's server decides, so these are only likely.
import { type Grant, idOf } from '../../model/grant.ts';
import { unique } from '../../model/lists.ts';
import { enumerate, numeral, quote } from '../../model/text.ts';
import { type Node, textsAt } from '../../syntax/tree.ts';
import { SPELLINGS } from '../addresses.ts';
import { anotherApp } from '../consent.ts';
import { withoutPlaceholders } from '../origin.ts';
import type { Upgrade } from '../platform.ts';
import { hasUnknownScopes } from '../scope-list.ts';
import { sitesAt, switchedOn } from '../sites.ts';
import { Addresses, baseUrlsOf, REMOTES } from './addresses.ts';
import { EGRESS_LISTS } from './powers.ts';

/** What each reason says, given the names of what it is about. */
const REASONS = {
  grant: (names) => `It adds ${names}.`,
  lostScope: (names) => `It removes ${names}.`,
  address: (names) => `It adds egress to ${names}.`,
  category: (names) => `It changes the egress category of ${names}.`,
  configurableEgress: () => 'It makes egress configurable.',
  userData: (names) => `It now sends end users' data to ${names}.`,
  remote: (names) => `It adds the remote ${names}, or changes its URL.`,
  configurableRemote: (names) => `It makes the remote ${names} configurable.`,
  trigger: (names) => `It has a new dynamic web trigger, ${names}.`,
  licensing: () => 'It switches licensing on.',
  provider: (names) => `It adds the provider ${names}.`,
  lostProvider: (names) => `It removes the provider ${names}.`,
  clientId: (names) => `It changes the client id of ${names}.`,
} satisfies Record<string, (names: string) => string>;
type Topic = keyof typeof REASONS;

/** Something that a site agrees to when it installs the app. */
interface Term {
  id: string;
  label: string;
  /** The reason that there is when it is added, and when it is removed. */
  added?: Topic;
  removed?: Topic;
  /** Adding it counts only where the base had this term. */
  needs?: string;
  /** Adding it does not count where it takes the place of this term. */
  replaces?: string;
}

const MAX_NAMES = 5;
const MAJOR_MODULES = /^module:(llm|sql|objectStore|services)$/;

export function forgeConsent(upgrade: Upgrade): string[] {
  const [was, is] = [termsOf(upgrade.before), termsOf(upgrade.after)];
  const [had, has] = [new Set(was.map(({ id }) => id)), new Set(is.map(({ id }) => id))];
  const isNew = ({ id, needs, replaces }: Term): boolean =>
    !had.has(id) && (!needs || had.has(needs)) && !(replaces && had.has(replaces) && !has.has(replaces));
  // What cannot be read may still hold what seems to be gone.
  const isOpen = hasUnknownScopes(upgrade.after.scopeLists) || Boolean(upgrade.after.unknownSections?.length);
  const changes = [
    ...is.filter(isNew).map(({ added, label }) => ({ topic: added, label })),
    ...was.filter(({ id }) => !has.has(id) && !isOpen).map(({ removed, label }) => ({ topic: removed, label })),
    ...upgrade.gained
      .filter(({ kind }) => kind === 'user-data')
      .map(({ name }) => ({ topic: 'userData', label: name.slice('user-data:'.length) })),
  ];
  const reasons = Object.entries(REASONS).flatMap(([topic, say]) => {
    const labels = unique(changes.filter((change) => change.topic === topic).map(({ label }) => label));
    return labels.length > 0 ? say(listed(labels)) : [];
  });
  return [...anotherApp(upgrade, 'app.id'), ...anotherApp(upgrade, 'app.connect.key'), ...reasons];
}

function listed(labels: string[]): string {
  const more = labels.length > MAX_NAMES ? [`${numeral(labels.length - MAX_NAMES)} more`] : [];
  return enumerate([...labels.toSorted().slice(0, MAX_NAMES).map(quote), ...more]);
}

function termsOf({ tree, grants }: Upgrade['before']): Term[] {
  const addresses = new Addresses(tree);
  const isLicensed = switchedOn(tree, 'app.licensing.enabled') !== undefined;
  return [
    ...grants.flatMap(grantTerms),
    ...egressTerms(tree, addresses),
    ...remoteTerms(tree, addresses),
    ...providerTerms(tree, addresses),
    ...(isLicensed ? [{ id: 'licensing', label: '', added: 'licensing' } as const] : []),
  ];
}

function grantTerms(grant: Grant): Term[] {
  const { kind, name, via } = grant;
  const term = { id: `${kind} ${idOf(grant)}`, label: name };
  if (kind === 'scope') return via.length === 0 ? [{ ...term, added: 'grant', removed: 'lostScope' }] : [];
  if (name === 'egress:configurable') return [{ ...term, added: 'configurableEgress' }];
  if (kind === 'webtrigger' && grant.amends && name.endsWith(':dynamic'))
    return [{ ...term, label: name.slice('webtrigger:'.length, -':dynamic'.length), added: 'trigger' }];
  return kind === 'impersonate' || kind === 'content' || MAJOR_MODULES.test(name) ? [{ ...term, added: 'grant' }] : [];
}

/** A value as it likely is when deployed. Which variable fills a hole makes no difference. */
function deployed(text: string, addresses: Addresses): string {
  return withoutPlaceholders(addresses.withDefaults(text)).trim();
}

function addressId(type: string, url: string): string {
  return `address ${type} ${SPELLINGS[type === 'backend' ? 'host' : 'address'](url)[0]}`;
}

function egressTerms(manifest: Node, addresses: Addresses): Term[] {
  return EGRESS_LISTS.flatMap((path) => sitesAt(manifest, path)).flatMap(({ type, value }) => {
    const written = addresses.writtenIn(value).filter(({ inferred }) => !inferred);
    const direct = written.map(
      ({ text }): Term => ({ id: addressId(type, deployed(text, addresses)), label: text, added: 'address' }),
    );
    const byRemote = (value.type === 'map' ? textsAt(value, 'remote') : []).flatMap(({ value: key }): Term[] => {
      const [first] = addresses.remotesNamed(key).flatMap(baseUrlsOf);
      if (!first) return [];
      const replaces = addressId(type, deployed(first.url.value, addresses));
      return [{ id: `fetch ${type} ${key}`, label: first.url.value, added: 'address', replaces }];
    });
    const categories = (value.type === 'map' ? textsAt(value, 'category') : []).flatMap((category) =>
      [...direct, ...byRemote].map(
        ({ id, label }): Term => ({ id: `${id} ${category.value}`, label, added: 'category', needs: id }),
      ),
    );
    return [...direct, ...byRemote, ...categories];
  });
}

function remoteTerms(manifest: Node, addresses: Addresses): Term[] {
  return REMOTES.flatMap((path) => sitesAt(manifest, path)).flatMap(({ key, value }) => {
    const urls = baseUrlsOf(value).map(({ region, url }) => ({
      region,
      url: deployed(url.value, addresses).replace(/\/$/, ''),
    }));
    const [only] = urls.length === 1 ? urls : [];
    const own = `remote ${key}`;
    const located = `${own} at ${urls.map(({ region, url }) => `${region} ${url}`).sort()}`;
    const terms: Term[] = [{ id: own, label: key }];
    if (urls.length > 0)
      terms.push({ id: located, label: key, added: 'remote', replaces: only && addressId('backend', only.url) });
    if (switchedOn(value, 'configurable') !== undefined)
      terms.push({ id: `${own} configurable`, label: key, added: 'configurableRemote', needs: own });
    return terms;
  });
}

function providerTerms(manifest: Node, addresses: Addresses): Term[] {
  return sitesAt(manifest, 'providers.auth').flatMap(({ key, value }): Term[] => {
    const id = `provider ${key}`;
    const clients = sitesAt(value, 'clientId').map((site) => ('value' in site.value ? String(site.value.value) : ''));
    return [
      { id, label: key, added: 'provider', removed: 'lostProvider' },
      { id: `${id} ${clients.map((client) => deployed(client, addresses))}`, label: key, added: 'clientId', needs: id },
    ];
  });
}
