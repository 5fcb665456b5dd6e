// The ways in and out of a Forge app other than egress: remotes, their tokens, providers and web triggers.
import type { Grant } from '../../model/grant.ts';
import { quote } from '../../model/text.ts';
import { itemsAt, type Node, textsAt } from '../../syntax/tree.ts';
import { originOf } from '../origin.ts';
import type { Addresses, Written } from './addresses.ts';
import { switchedOn } from './egress.ts';

const TOKENS = [
  { holder: 'user', field: 'appUserToken', severity: 'critical', whose: "each user's" },
  { holder: 'system', field: 'appSystemToken', severity: 'high', whose: 'its own' },
] as const;

export function remoteGrants(manifest: Node, addresses: Addresses): Grant[] {
  const remotes = itemsAt(manifest, 'remotes').flatMap((remote) => {
    const urls = addresses.ofRemote(remote);
    const reached = urls.map(({ address, line, inferred }): Grant => {
      const origin = originOf(address);
      const description = `Exchange data with ${quote(origin)}, outside Atlassian`;
      return { kind: 'remote', name: `remote:${origin}`, severity: 'high', description, line, via: [], inferred };
    });
    return [...reached, ...tokenGrants(remote, urls)];
  });
  const endpoints = itemsAt(manifest, 'modules', 'endpoint');
  return [...remotes, ...endpoints.flatMap((endpoint) => tokenGrants(endpoint, addresses.referredToBy(endpoint)))];
}

function tokenGrants(owner: Node, urls: Written[]): Grant[] {
  return TOKENS.flatMap(({ holder, field, severity, whose }) => {
    const line = switchedOn(owner, 'auth', field, 'enabled');
    if (line === undefined) return [];
    return urls.map(({ address, inferred, line: urlLine, otherLine = urlLine }): Grant => {
      const origin = originOf(address);
      const description = `Give ${whose} API token to ${quote(origin)}`;
      const name = `remote-token:${holder}:${origin}`;
      return { kind: 'remote', name, severity, description, line, otherLine, via: [], inferred };
    });
  });
}

export function providerGrants(manifest: Node): Grant[] {
  return itemsAt(manifest, 'providers', 'auth').flatMap((provider) =>
    textsAt(provider, 'key').flatMap((key) => {
      const grant = (suffix: string, line: number, description: string): Grant => {
        return {
          kind: 'provider',
          name: `provider:${key.value}${suffix}`,
          severity: 'high',
          description,
          line,
          via: [],
        };
      };
      return [
        grant('', key.line, `Sign users in to ${quote(key.value)} and call it as them`),
        ...textsAt(provider, 'scopes').map(({ value, line }) =>
          grant(`:${value}`, line, `Use ${quote(value)} at ${quote(key.value)}`),
        ),
      ];
    }),
  );
}

export function webTriggerGrants(manifest: Node): Grant[] {
  const description = 'Be called from the internet at a public URL';
  return itemsAt(manifest, 'modules', 'webtrigger')
    .flatMap((trigger) => textsAt(trigger, 'key'))
    .map(({ value, line }) => ({
      kind: 'webtrigger',
      name: `webtrigger:${value}`,
      severity: 'high',
      description,
      line,
      via: [],
    }));
}
