import { count, enumerate, quote, upperFirst } from '../model/text.ts';
import type { Rule } from './rule.ts';

/** Raised by src/usage, which reads the app's code. */
export const missingScope: Rule = {
  id: 'missing-scope',
  severity: 'medium',
  summary: 'Something in the app needs a scope that it lacks',
  advice: true,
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
    fix: 'Add the scope that the message names, or remove what needs it.',
  },
};

interface Lack {
  /** The API operation that is called. Without one, `reason` names the trigger or module. */
  operation?: string;
  reason?: string;
  scopes: string[];
}

export function missingScopeMessage({ operation, reason = '', scopes }: Lack, otherPlaces: number): string {
  const also = otherPlaces > 0 ? ` The same goes for ${count(otherPlaces, 'other place')}.` : '';
  const outcome = operation ? 'so the call will be refused' : 'so it will not work';
  return `${operation ? quote(operation) : upperFirst(reason)} needs ${enumerate(scopes.map(quote))}, which the app lacks, ${outcome}.${also} Add ${scopes.length > 1 ? 'them' : 'it'} to the scopes.`;
}
