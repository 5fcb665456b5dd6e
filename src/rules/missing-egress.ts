import { editsAdding } from '../model/hosts.ts';
import { groupBy } from '../model/lists.ts';
import { count, quote } from '../model/text.ts';
import type { Rule } from './rule.ts';

export const missingEgress: Rule = {
  id: 'missing-egress',
  severity: 'medium',
  summary: 'The code reaches a host that the manifest does not allow',
  advice: true,
  failsUsage: true,
  help: {
    when: 'The change leaves a request, an image, a frame or a script of a Forge app without its host in the right list under `permissions.external`.',
    example: {
      'manifest.yml': `
 app: { id: ari:cloud:ecosystem::app/APP_ID }
 modules:
   function: [{ key: main, handler: index.run }]`,
      'src/index.js': `
 export async function run() {
+  await fetch('https://rates.example.com/today');
 }`,
    },
    why: 'Forge blocks the request, and that shows only when the code runs.',
    fix: 'Add the host to the list that the message names, or remove what reaches it. `scope-audit usage --fix` adds it.',
  },

  checkHosts: ({ missingHosts }) =>
    [...groupBy(missingHosts, ({ name }) => name)].map(([subject, [first, ...others]]) => {
      const { file, line, reason = '', address, list, listedUnder } = first;
      const message = [
        `Forge will block ${reason}, because the manifest does not allow ${quote(address)} for it.`,
        others.length > 0 && `The same goes for ${count(others.length, 'other place')}.`,
        listedUnder && `The host's entry under ${quote(listedUnder.join('.'))} does not count.`,
        `Add the host to ${quote(list.join('.'))}.`,
      ];
      // The findings of one list have the same edit, so that one suggestion adds all that the list lacks.
      const listEdit = editsAdding(missingHosts).find(({ path }) => path === list);
      return {
        message: message.filter(Boolean).join(' '),
        subject,
        file,
        line,
        listEdit,
      };
    }),
};
