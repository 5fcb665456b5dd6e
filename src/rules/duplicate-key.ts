import { quote } from '../model/text.ts';
import type { Rule } from './rule.ts';

export const duplicateKey: Rule = {
  id: 'duplicate-key',
  severity: 'high',
  summary: 'A key that grants power is repeated',
  help: {
    when: 'An object in JSON repeats `scopes`, `baseUrl` or `permissions`. At the head every occurrence counts, and at the base only the last.',
    example: {
      'atlassian-connect.json': `
 {
   "key": "tidy",
+  "scopes": ["ADMIN"],
   "scopes": ["READ"]
 }`,
    },
    why: 'Parsers disagree on which occurrence wins, so a reviewer may read one while Atlassian reads the other.',
    fix: 'Keep one.',
  },

  checkDescriptor({ powerKeys }) {
    if (!powerKeys) return [];
    return powerKeys.maps.flatMap(({ entries }) =>
      powerKeys.names.flatMap((key) => {
        const [, repeat] = entries.filter((entry) => entry.key === key);
        if (!repeat) return [];
        const message = `${quote(key)} appears more than once in this object. Parsers disagree on which value wins, so all of them were audited. Keep only one.`;
        return { message, line: repeat.line, subject: key };
      }),
    );
  },
};
