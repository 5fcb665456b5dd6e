// The OAuth consumer that an install creates, which may ask for scopes of its own.
import type { Grant } from '../../model/grant.ts';
import { isTextual, type Node, type Value } from '../../syntax/tree.ts';
import type { Power } from '../platform.ts';
import { readScopeList } from '../scope-list.ts';
import { sitesAt } from '../sites.ts';
import { bitbucketScopes } from './scopes.ts';

export const CONSUMER = {
  at: 'modules.oauthConsumer.scopes',
  note: 'Its OAuth consumer asks for this, and the app itself does not.',
};

export function withConsumer(descriptor: Node, power: Power): Power {
  const items = sitesAt(descriptor, CONSUMER.at).flatMap(({ value }) => wordsOf(value));
  const { grants, scopeLists } = readScopeList([{ type: 'list', items, line: descriptor.line }], {
    catalogue: bitbucketScopes,
    describe: (scope) => bitbucketScopes.get(scope),
  });
  const held = new Map(power.grants.map((grant) => [grant.name, grant]));
  const named = (scope: string): string => `consumer:${scope}`;
  const asked = grants.map((grant): Grant => {
    const own = held.get(grant.name);
    return {
      ...grant,
      kind: 'consumer',
      name: named(grant.name),
      via: grant.via.map(named),
      within: grant.within?.map(named),
      note: CONSUMER.note,
      isRedundant: (own && (!own.inferred || grant.inferred)) || undefined,
    };
  });
  return {
    ...power,
    grants: [...power.grants, ...asked],
    scopeLists: [...power.scopeLists, ...scopeLists.map((list) => ({ ...list, isForConsumer: true as const }))],
  };
}

/** OAuth also writes its scopes as one string. */
function wordsOf(value: Value): Value[] {
  if (value.type !== 'text' || !/[\s,]/.test(value.value)) return isTextual(value) ? [value] : [];
  return (value.value.match(/[^\s,]+/g) ?? []).map((word) => ({ type: 'text', value: word, line: value.line }));
}
