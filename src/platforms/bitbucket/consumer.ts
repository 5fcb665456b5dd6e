// The OAuth consumer that an install creates, which may ask for scopes of its own.
import type { Grant } from '../../model/grant.ts';
import { isTextual, type Node, type Value } from '../../syntax/tree.ts';
import { matchPath } from '../path-query.ts';
import type { Power } from '../platform.ts';
import { readScopeList } from '../scope-list.ts';
import { bitbucketScopes } from './scopes.ts';

export const CONSUMER = {
  at: 'modules.oauthConsumer.scopes',
  note: "The app's OAuth consumer asks for this, and the app's own list does not.",
};

/** Adds a `consumer:` grant for each scope of the consumer. One that the app holds itself is not reported. */
export function withConsumer(descriptor: Node, power: Power): Power {
  const items = matchPath(descriptor, CONSUMER.at).flatMap(({ value }) => wordsOf(value));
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
      coveredBy: grant.coveredBy?.map(named),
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

/** The scopes in one item, which may hold several that are separated by spaces or commas. */
function wordsOf(value: Value): Value[] {
  if (value.type !== 'text' || !/[\s,]/.test(value.value)) return isTextual(value) ? [value] : [];
  return (value.value.match(/[^\s,]+/g) ?? []).map((word) => ({ type: 'text', value: word, line: value.line }));
}
