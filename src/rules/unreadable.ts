import { enumerateSome, quote } from '../model/text.ts';
import { Unreadable } from '../syntax/limits.ts';
import type { Rule } from './rule.ts';

const MAX_NAMED = 10;

export const unreadable: Rule = {
  id: 'unreadable',
  severity: 'critical',
  summary: 'The descriptor cannot be read',
  openEnded: true,
  help: {
    when: 'A changed descriptor cannot be parsed, is past a [limit](descriptors.md#limits), or can no longer be found in its source file. It is reported even if the base was unreadable too.',
    example: {
      'atlassian-connect.json': `
 {
   "key": "tidy",
-  "scopes": ["READ"]
+  "scopes": ["READ" "WRITE"]
 }`,
    },
    why: 'Nothing can be said about a file that was not read, so it may grant anything.',
    fix: 'Correct the line that the message names. If a build makes the real descriptor, audit its output with `compare`.',
  },

  checkChange({ after, isUnchanged, newNamesInText }) {
    if (!(after instanceof Unreadable) || isUnchanged) return [];
    const names = newNamesInText.map(quote);
    const news = names.length > 0 ? ` Scope names that are new in the file: ${enumerateSome(names, MAX_NAMED)}.` : '';
    // The reader that failed knows the cause, so the message starts with its words.
    return [{ message: after.message + news, line: after.line, subject: '' }];
  },
};
