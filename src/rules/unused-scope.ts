import { enumerate, quote } from '../model/text.ts';
import type { Rule } from './rule.ts';

/** Raised by src/usage, which reads the app's code. */
export const unusedScope: Rule = {
  id: 'unused-scope',
  severity: 'low',
  summary: 'No use of the scope was found',
  advice: true,
  help: {
    when: "The change gains a scope that nothing uses, or removes a scope's last use.",
    example: {
      'manifest.yml': `
 app: { id: ari:cloud:ecosystem::app/APP_ID }
 modules:
   function: [{ key: main, handler: index.run }]
 permissions:
   scopes:
     - read:jira-work
+    - write:jira-work`,
      'src/index.js': `
 import api, { route } from '@forge/api';
 export const run = () => api.asApp().requestJira(route\`/rest/api/3/project/search\`);`,
    },
    why: 'Admins are asked for power that the app does not use, and an attacker who takes over the app gets it too.',
    fix: 'Remove the scope, or use the weaker one that the message names.',
  },
};

/** `lead` is the start of the sentence, and `replacements` the weaker scopes that the app would need instead. */
export function unusedScopeMessage(lead: string, scope: string, replacements: string[]): string {
  const advice =
    replacements.length > 0
      ? `${enumerate(replacements.map(quote))} would do in its place.`
      : 'If nothing else needs it, remove it.';
  return `${lead} ${quote(scope)}. ${advice}`;
}
