import { quote } from '../model/text.ts';
import type { Rule } from './rule.ts';

export const misplacedKeyword: Rule = {
  id: 'misplaced-keyword',
  severity: 'low',
  summary: 'A content keyword is listed as an address',
  help: {
    when: "A list under a Forge manifest's `permissions.external` holds a keyword of the browser's content policy, such as `unsafe-inline`, or the hash of a script. It is not reported as a host.",
    example: {
      'manifest.yml': `
 permissions:
   scopes: [storage:app]
+  external:
+    styles: [unsafe-inline]`,
    },
    why: 'Those lists take addresses, so the keyword does not do what was meant.',
    fix: 'Move it to `permissions.content.scripts` or `permissions.content.styles`, where it counts as a gain.',
  },

  checkDescriptor: ({ keywordsAsAddresses = [] }) =>
    keywordsAsAddresses.map(({ keyword, list, line }) => {
      const place = ['scripts', 'styles'].includes(list)
        ? quote(`permissions.content.${list}`)
        : '`permissions.content.scripts` or `permissions.content.styles`';
      const fix = /self|none/i.test(keyword) ? 'Remove it.' : `Move it to ${place}, or remove it.`;
      const message = `${quote(keyword)} is a keyword and not an address, so it allows nothing under \`permissions.external\`. ${fix}`;
      return { message, line, subject: `${list} ${keyword}` };
    }),
};
