import { EVERYTHING } from '../../model/grant.ts';
import { isEmpty, lookup, type Value } from '../../syntax/tree.ts';
import { connectFormat, END_OF_CONNECT } from '../connect/format.ts';
import { connectConsent, withConnectPowers } from '../connect/shared.ts';
import type { Platform, Power, Reader } from '../platform.ts';
import { readScopeList } from '../scope-list.ts';
import { withConsumer } from './consumer.ts';
import { bitbucketScopes } from './scopes.ts';
import { bitbucketSigns } from './signs.ts';
import { withWebhooks } from './webhooks.ts';

const reader: Reader = {
  catalogue: bitbucketScopes,
  describe: (scope) => bitbucketScopes.get(scope),
  read(descriptor) {
    const values = lookup(descriptor, 'scopes');
    const listed = readScopeList(values, reader);
    const missing = values.find(isEmpty);
    const own = withWebhooks(descriptor, missing ? withAllScopes(listed, missing) : listed);
    return withConnectPowers(descriptor, withConsumer(descriptor, own));
  },
  consent: (upgrade) =>
    connectConsent(upgrade, {
      text: 'Existing installations keep their old scopes until they reinstall.',
      effect: 'reinstall',
    }),
};

export const bitbucket: Platform = {
  id: 'bitbucket-connect',
  title: 'Bitbucket Connect',
  format: connectFormat,
  signs: bitbucketSigns,
  scopeNames: bitbucketScopes.names,
  needs: async () => (await import('./needs.ts')).needs,
  supportEnds: END_OF_CONNECT,
  load: async () => reader,
};

/** Adds every scope, which Bitbucket grants when `scopes` is missing or null. */
function withAllScopes(power: Power, missing: Value): Power {
  const listed = new Map(power.grants.filter((grant) => !grant.inferred).map((grant) => [grant.name, grant]));
  const all = bitbucketScopes.effective(bitbucketScopes.names.map((name) => ({ name, line: missing.line })));
  return {
    ...power,
    grants: all.map((grant) => listed.get(grant.name) ?? { ...grant, via: [EVERYTHING] }),
    defaultsToAll: missing,
  };
}
