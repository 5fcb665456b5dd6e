import { groupBy, unique } from '../model/lists.ts';
import { count, quote, upperFirst } from '../model/text.ts';
import { type MissingScopes, nameScopes, refusedAmong, type UsageOfScopes } from '../model/usage.ts';
import type { Rule } from './rule.ts';

export const missingScope: Rule = {
  id: 'missing-scope',
  severity: 'medium',
  summary: 'Something in the app needs a scope that it lacks',
  advice: true,
  failsUsage: true,
  help: {
    when: 'The change leaves a call, trigger or module without the scope that it needs.',
    example: {
      'manifest.yml': `
 modules:
   function: [{ key: main, handler: index.run }]
 permissions:
   scopes: [read:jira-work]`,
      'src/index.js': `
 import api, { route } from '@forge/api';
 export async function run() {
+  await api.asApp().requestJira(route\`/rest/api/3/issue\`, { method: 'POST' });
 }`,
    },
    why: 'Atlassian refuses the call, and that shows only when the code runs.',
    fix: 'Add the scope that the message names, or remove what needs it. `scope-audit usage --fix` adds it.',
  },

  checkUsage({ missing, scopesPath, change }) {
    const reported = change?.base ? newAmong(missing, change.base) : refusedAmong(missing);
    // Every finding has the same edit, so that one suggestion adds all that the app lacks.
    const listEdit = { path: scopesPath, add: unique(reported.flatMap(({ scopes }) => scopes)), remove: [] };
    const byNeed = groupBy(reported, whatNeeds);
    return [...byNeed].map(([what, group]) => {
      const [{ file, line }] = group;
      const scopes = unique(group.flatMap((each) => each.scopes));
      const alternative = group.every((each) => each.alternative)
        ? unique(group.flatMap((each) => each.alternative ?? []))
        : undefined;
      const places = unique(group.map((each) => `${each.line} ${each.file}`));
      const message = messageFor({ ...group[0], scopes, alternative }, places.length - 1);
      return { message, subject: `${what} ${scopes.join(' ')}`, file, line, listEdit };
    });
  },
};

function whatNeeds({ operation, reason = '' }: MissingScopes): string {
  return operation ?? reason;
}

/** Something that only does less without its scopes is reported when the change takes them away. */
function newAmong(missing: MissingScopes[], base: UsageOfScopes): MissingScopes[] {
  const missingBefore = new Set(base.missing.map(whatNeeds));
  const heldBefore = new Set(base.scopes.map(({ name }) => name));
  return missing.filter((each) =>
    each.isOptional
      ? each.anyOf.some((set) => set.every((scope) => heldBefore.has(scope)))
      : !missingBefore.has(whatNeeds(each)),
  );
}

function messageFor({ operation, reason = '', scopes, alternative }: MissingScopes, otherPlaces: number): string {
  const subject = operation ? quote(operation) : upperFirst(reason);
  const outcome = operation ? 'the call will be refused' : 'it will not work';
  return [
    `${subject} needs ${nameScopes(scopes)}, which the app lacks, so ${outcome}.`,
    otherPlaces > 0 && `The same goes for ${count(otherPlaces, 'other place')}.`,
    `Add ${scopes.length > 1 ? 'them' : 'it'} to the scopes.`,
    alternative && `Or else add ${nameScopes(alternative)}.`,
  ]
    .filter(Boolean)
    .join(' ');
}
