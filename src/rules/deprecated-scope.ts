import { enumerate, quote } from '../model/text.ts';
import type { Rule } from './rule.ts';

export const deprecatedScope: Rule = {
  id: 'deprecated-scope',
  severity: 'low',
  summary: 'The scope is deprecated',
  help: {
    when: "The app declares a scope that Atlassian has withdrawn. Today that is Bitbucket's `project:write`.",
    example: {
      'atlassian-connect.json': `
 {
   "key": "tidy",
-  "scopes": ["repository"]
+  "scopes": ["repository", "project:write"]
 }`,
    },
    why: 'The calls that the scope used to allow may now be refused.',
    fix: 'Use the scopes that the message names.',
  },

  checkDescriptor: ({ scopeLists }) =>
    scopeLists
      .flatMap(({ scopes, isForConsumer }) => (isForConsumer ? [] : scopes))
      .flatMap(({ name, info, line }) => {
        if (!info?.deprecatedFor) return [];
        const message = `${quote(name)} is deprecated. Use ${enumerate(info.deprecatedFor.map(quote))}.`;
        return { message, line, subject: name };
      }),
};
