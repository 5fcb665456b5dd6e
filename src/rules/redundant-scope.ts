import { quote } from '../model/text.ts';
import type { ScopeList } from '../platforms/scope-list.ts';
import type { Rule, Violation } from './rule.ts';

export const redundantScope: Rule = {
  id: 'redundant-scope',
  severity: 'low',
  summary: 'Another scope already implies this one',
  help: {
    when: 'Atlassian documents that another scope in the same list implies this one.',
    example: {
      'atlassian-connect.json': `
 {
   "key": "tidy",
-  "scopes": ["WRITE"]
+  "scopes": ["READ", "WRITE"]
 }`,
    },
    why: 'The line grants nothing, and removing it later looks like a narrowing although the app keeps the power.',
    fix: 'Remove the scope. The app loses nothing.',
  },

  // A scope in another branch of a condition makes nothing redundant.
  checkDescriptor: ({ scopeLists }) =>
    scopeLists.filter(({ isConditional, isForConsumer }) => !isConditional && !isForConsumer).flatMap(redundantIn),
};

function redundantIn({ scopes, catalogue }: ScopeList): Violation[] {
  const declared = new Set(scopes.map(({ name }) => name));
  return scopes.flatMap(({ name, line, span }) => {
    const wider = catalogue.implying(name).find((other) => declared.has(other));
    if (!wider) return [];
    const message = `${quote(name)} is already implied by ${quote(wider)} and can be removed.`;
    return { message, line, subject: name, fix: span && { span } };
  });
}
