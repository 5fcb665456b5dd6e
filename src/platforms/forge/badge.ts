// What in a manifest rules out the Marketplace's "Runs on Atlassian" badge, by Atlassian's pages of 2026-08-22.
import { quote } from '../../model/text.ts';
import { entriesAt, keysAt, type Node, textsAt, type Value } from '../../syntax/tree.ts';
import { isLoopback, isReserved, parseAddress } from '../origin.ts';
import { lineIfEnabled, lineUnlessEqual, matchPath } from '../path-query.ts';
import type { BadgeBlocker } from '../platform.ts';
import { type ManifestAddresses, REMOTES } from './manifest-addresses.ts';
import { EGRESS_LISTS } from './powers.ts';

/** Forge accepts `category: analytics` only for these domains and their subdomains. Atlassian revises the list. */
const ANALYTICS_DOMAINS = `google-analytics.com googletagmanager.com cdn.mxpnl.com mixpanel.com posthog.com journy.io
  amplitude.com static.cloudflareinsights.com cdn.usefathom.com events.usermaven.com um.contentstudio.io
  beamanalytics.b-cdn.net microanalytics.io scripts.withcabin.com scripts.simpleanalyticscdn.com userpilot.io
  in.accoil.com plausible.io ingest.sentry.io ingest.us.sentry.io sentry-cdn.com hotjar.io hotjar.com cdn.segment.com
  api.segment.io applicationinsights.azure.com monitor.azure.com newrelic.com`.split(/\s+/);

/** Nothing for a piece of a manifest, since the rest may rule the badge out. */
export function badgeBlockers(manifest: Node, addresses: ManifestAddresses): BadgeBlocker[] | undefined {
  if (!keysAt(manifest).includes('app')) return undefined;
  const named = (noun: string, path: string): BadgeBlocker[] =>
    matchPath(manifest, path).map(({ key, value }) => ({
      what: key ? `the ${noun} ${quote(key)}` : `a ${noun}`,
      line: value.line,
    }));
  const triggers = matchPath(manifest, 'modules.webtrigger')
    .filter(({ value }) => lineUnlessEqual(value, 'response.type', 'static') !== undefined)
    .map(({ key, value }) => ({ what: `the dynamic web trigger ${quote(key)}`, line: value.line }));
  const configurable = matchPath(manifest, 'permissions.external.configurable')
    .filter(({ value }) => lineIfEnabled(value, 'enabled') !== undefined)
    .map(({ line }) => ({ what: 'configurable egress', line }));
  const connect = entriesAt(manifest, 'connectModules').map(({ line }) => ({ what: 'Connect modules', line }));
  return [
    ...egressBlockers(manifest, addresses),
    ...configurable,
    ...REMOTES.flatMap((path) => named('remote', path)),
    ...named('provider', 'providers.auth'),
    ...triggers,
    ...connect.slice(0, 1),
  ];
}

/** Atlassian does not say whether `navigation` counts, so it is left out. */
function egressBlockers(manifest: Node, addresses: ManifestAddresses): BadgeBlocker[] {
  return EGRESS_LISTS.flatMap((path) => matchPath(manifest, path))
    .filter(({ type }) => type !== 'navigation')
    .flatMap(({ value: entry }) =>
      addresses
        .writtenIn(entry)
        .filter(({ text, inferred }) => !inferred && !isPermittedAnalytics(entry, addresses.withDefaults(text)))
        .map(({ text, line }) => ({ what: `the address ${quote(text)}`, line, isStandIn: isStandIn(text) })),
    );
}

function isStandIn(address: string): boolean {
  return isLoopback(address) || isReserved(address);
}

function isPermittedAnalytics(entry: Value, address: string): boolean {
  const { host } = parseAddress(address);
  return (
    textsAt(entry, 'category').some(({ value }) => value === 'analytics') &&
    lineUnlessEqual(entry, 'inScopeEUD', false) === undefined &&
    ANALYTICS_DOMAINS.some((domain) => host === domain || host.endsWith(`.${domain}`))
  );
}
