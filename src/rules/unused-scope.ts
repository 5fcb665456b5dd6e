import { quote, upperFirst } from '../model/text.ts';
import { nameScopes, type ScopeUsage } from '../model/usage.ts';
import type { Rule, UsageFacts } from './rule.ts';

export const unusedScope: Rule = {
  id: 'unused-scope',
  severity: 'low',
  summary: 'No use of the scope was found',
  advice: true,
  failsUsage: true,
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
    fix: 'Remove the scope, or use the weaker one that the message names. `scope-audit usage --fix` does that.',
  },

  checkUsage: ({ scopes, change }) =>
    scopes.flatMap((scope) => {
      const { name, need, weaker, declaration } = scope;
      const finding = need === 'unused' && findingOn(scope, change);
      if (!finding || !declaration) return [];
      const { span, file, line } = declaration;
      const replacements = weaker.filter((other) => !scopes.some((each) => each.name === other && each.declaration));
      const advice =
        replacements.length > 0
          ? `${nameScopes(replacements)} would do in its place.`
          : 'If nothing else needs it, remove it.';
      const fix = span && replacements.length <= 1 ? { span, rename: replacements[0] } : undefined;
      return { message: `${finding} ${advice}`, subject: name, file, line, fix };
    }),
};

/** What to say of an unused scope, or nothing when that is no news. */
function findingOn({ name, evidence: [accepting] }: ScopeUsage, change: UsageFacts['change']): string | undefined {
  if (!change || change.gained.includes(name))
    return accepting?.reason
      ? `${quote(name)} is not needed. ${upperFirst(accepting.reason)}.`
      : `No use was found for ${quote(name)}.`;
  const before = change.base?.scopes.find((scope) => scope.name === name);
  // A call that another scope now allows is still there, so the change did not remove it.
  const isLastUseRemoved = before?.need === 'used' && !before.isImplied && !accepting;
  return isLastUseRemoved ? `This change removes the last use of ${quote(name)} that was found.` : undefined;
}
