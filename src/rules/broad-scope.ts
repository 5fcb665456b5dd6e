import { quote } from '../model/text.ts';
import { nameScopes } from '../model/usage.ts';
import type { Rule } from './rule.ts';

export const broadScope: Rule = {
  id: 'broad-scope',
  severity: 'low',
  summary: 'Narrower scopes would do in place of an admin scope',
  advice: true,
  help: {
    when: 'The change gains a `manage:` or `admin:` scope, all its uses are known, and scopes without those verbs allow every one of them.',
    example: {
      'manifest.yml': `
 app: { id: ari:cloud:ecosystem::app/APP_ID }
 modules:
   function: [{ key: main, handler: index.run }]
 permissions:
   scopes:
+    - manage:jira-configuration`,
      'src/index.js': `
 import api, { route } from '@forge/api';
 export const run = () => api.asApp().requestJira(route\`/rest/api/3/group/member\`);`,
    },
    why: "Atlassian's reference names the classic scope first, and for many reads that is the one that administers the site.",
    fix: 'Replace the scope with those that the message names. `scope-audit usage --fix` does that.',
  },

  checkUsage: ({ scopes, scopesPath, change }) =>
    scopes.flatMap(({ name, narrower, declaration }) => {
      if (!narrower || !declaration || (change && !change.gained.includes(name))) return [];
      return {
        message: `${quote(name)} grants more than the app uses. ${nameScopes(narrower)} would do in its place.`,
        subject: name,
        file: declaration.file,
        line: declaration.line,
        listEdit: { path: scopesPath, add: narrower, remove: [name] },
      };
    }),
};
