import type { Descriptor, Pair } from '../descriptors/descriptor.ts';
import { formatOf, platformsOf } from '../descriptors/formats.ts';
import { scopeNamesInBrokenFile } from '../descriptors/scope-names/listed.ts';
import { unique } from '../model/lists.ts';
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

  checkChange({ pair, after, isUnchanged }) {
    if (!(after instanceof Unreadable) || isUnchanged) return [];
    const names = newScopeNames(pair).map(quote);
    const news = names.length > 0 ? ` Scope names that are new in the file: ${enumerateSome(names, MAX_NAMED)}.` : '';
    // The reader that failed knows the cause, so the message starts with its words.
    return [{ message: after.message + news, line: after.line, subject: '' }];
  },
};

/** The names are picked out of the text, so they are a hint for the reviewer and do not count as gains. */
function newScopeNames({ before, after }: Pair): string[] {
  const format = after && formatOf(after);
  if (!format) return [];
  const namesIn = (descriptor: Descriptor | undefined): string[] =>
    scopeNamesInBrokenFile(descriptor?.parts[0].text ?? '', platformsOf(format));
  const known = new Set(namesIn(before));
  return unique(namesIn(after)).filter((name) => !known.has(name));
}
