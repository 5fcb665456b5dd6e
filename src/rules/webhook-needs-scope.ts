import { quote } from '../model/text.ts';
import { hasUnknownScopes } from '../platforms/scope-list.ts';
import type { Rule } from './rule.ts';

export const webhookNeedsScope: Rule = {
  id: 'webhook-needs-scope',
  severity: 'high',
  summary: 'A webhook needs a scope that the app lacks',
  help: {
    when: 'A webhook of a Bitbucket Connect app names an event whose scope the app lacks.',
    example: {
      'atlassian-connect.json': `
 {
   "key": "tidy",
+  "modules": { "webhooks": [{ "event": "pullrequest:created", "url": "/hook" }] },
   "scopes": ["repository"]
 }`,
    },
    why: 'Bitbucket refuses to install the app.',
    fix: 'Add the scope or remove the webhook. `repo:` events need `repository`, `pullrequest:` events `pullrequest`, and `issue:` events `issue`.',
  },

  checkDescriptor({ webhooks = [], grants, scopeLists }) {
    if (hasUnknownScopes(scopeLists.filter(({ isForConsumer }) => !isForConsumer))) return [];
    const held = new Set(grants.filter(({ inferred }) => !inferred).map(({ name }) => name));
    return webhooks
      .filter(({ scope }) => !held.has(scope))
      .map(({ event, scope, line }) => ({
        message: `The webhook for ${quote(event)} needs ${quote(scope)}, so the install fails. Add the scope or remove the webhook.`,
        line,
        subject: event,
      }));
  },
};
