import { isScope } from '../descriptors/formats.ts';
import { groupBy, unique, uniqueBy } from '../model/lists.ts';
import type { Problem } from '../model/problem.ts';
import { enumerate, quote } from '../model/text.ts';
import type { Dynamic } from '../syntax/tree.ts';
import type { Rule, Violation } from './rule.ts';

const MAX_NAMED = 10;

export const dynamicScopes: Rule = {
  id: 'dynamic-scopes',
  severity: 'critical',
  summary: 'The scopes depend on an unknown value',
  openEnded: true,
  help: {
    when: 'The scopes come to depend on something that cannot be read, or that part gains a scope name or an outside source. Any other edit to it is `low`.',
    example: {
      'atlassian-connect.json': `
 {
   "key": "tidy",
-  "scopes": ["READ"]
+  "scopes": ["READ", "\${EXTRA_SCOPE}"]
 }`,
    },
    why: 'The value is filled in after the review, so the app may hold any scope.',
    fix: 'Write the scopes out. If a build makes the real descriptor, audit its output with `compare`.',
  },

  checkDescriptor: ({ scopeLists, unknownSections = [] }) => [
    ...scopeLists.flatMap(({ unknownItems }) => unknownItems).map((item) => violationFor(item, 'scopes')),
    ...unknownSections.map((section) => violationFor(section, 'permissions')),
  ],
  selectNew,
};

function violationFor({ value, identity, line, reason, inputs }: Dynamic, what: string): Violation {
  const cause = reason ?? `depend on ${quote(value)}, which is filled in later`;
  const message = `The ${what} ${cause}, so the app may hold anything. Write them out, or audit the generated descriptor with \`compare\`.`;
  const { words, outside } = inputs?.() ?? { words: [], outside: [] };
  return { message, line, subject: identity, inputs: inputs && { scopes: words, outside } };
}

/** Scopes that were unknown already are news only when they draw on a new scope, or on a new source outside the code. */
function selectNew(was: Problem[], is: Problem[]): Problem[] {
  const subjects = new Set(was.map(({ subject }) => subject));
  const changed = uniqueBy(is, ({ subject }) => subject).filter(({ subject }) => !subjects.has(subject));
  const sources = new Set(was.flatMap(({ inputs }) => inputs?.outside ?? []));
  // A template's tag does not list what it reads, and has that in its text.
  const wasInTemplate = (source: string): boolean =>
    source.includes('.') &&
    was.some(
      ({ inputs, subject }) =>
        !inputs &&
        subject
          .split(source)
          .slice(1)
          .some((rest) => !/^\w/.test(rest)),
    );
  const times = (name: string, { inputs }: Problem): number =>
    inputs?.scopes.filter((word) => word === name).length ?? 0;
  const newInputsOf = (found: Problem): string[] => [
    ...unique(found.inputs?.scopes ?? []).filter(
      (name) => isScope(name) && was.every((old) => times(name, old) < times(name, found)),
    ),
    ...(found.inputs?.outside ?? []).filter((source) => !sources.has(source) && !wasInTemplate(source)),
  ];
  // Several problems may be about one expression, and become one finding.
  const byPlace = groupBy(changed, ({ line }) => line);
  return [...byPlace.values()].map((alike): Problem => {
    const [found] = alike;
    if (was.length === 0 || alike.some(({ inputs }) => !inputs)) return found;
    const added = unique(alike.flatMap(newInputsOf));
    if (added.length === 0) {
      const message = 'The code that sets the scopes changed. It names no new scope, and reads from nowhere new.';
      return { ...found, severity: 'low', message };
    }
    const news = `New in this change: ${enumerate(added.slice(0, MAX_NAMED).map(quote))}.`;
    return { ...found, message: found.message.replace(/(?= Write them out)/, () => ` ${news}`) };
  });
}
