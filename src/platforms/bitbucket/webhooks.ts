import { itemsAt, type Node, type Text, textsAt } from '../../syntax/tree.ts';
import type { Power } from '../platform.ts';

/** The scope that each family of events needs. */
export const EVENT_SCOPES = new Map([
  ['repo', 'repository'],
  ['pullrequest', 'pullrequest'],
  ['issue', 'issue'],
]);

export function webhookEvents(descriptor: Node): Text[] {
  const hooks = ['webhooks', 'webhook'].flatMap((module) => itemsAt(descriptor, 'modules', module));
  return hooks.flatMap((hook) => textsAt(hook, 'event')).filter((event) => event.type === 'text');
}

/** Adds the scope that each webhook needs, and a note on each scope that widens a `*` webhook. */
export function withWebhooks(descriptor: Node, power: Power): Power {
  const events = webhookEvents(descriptor);
  const webhooks = events.flatMap(({ value: event, line }) => {
    const scope = event.includes(':') ? EVENT_SCOPES.get(event.slice(0, event.indexOf(':'))) : undefined;
    return scope ? { event, scope, line } : [];
  });
  const notes = new Map(
    events.some(({ value }) => value === '*')
      ? [...EVENT_SCOPES].map(([family, scope]) => [
          scope,
          `The \`*\` webhook now also delivers \`${family}:*\` events.`,
        ])
      : [],
  );
  return {
    ...power,
    grants: power.grants.map((grant) => ({ ...grant, note: notes.get(grant.name) })),
    webhooks,
  };
}
