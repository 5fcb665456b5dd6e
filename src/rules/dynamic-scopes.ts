import { codeOf, compareScopes } from '../descriptors/changes/may-and-must.ts';
import { isScope } from '../descriptors/formats.ts';
import { EVERYTHING, type Grant } from '../model/grant.ts';
import { groupBy, unique, uniqueBy } from '../model/lists.ts';
import { worstFirst } from '../model/severity.ts';
import { enumerateSome, quote } from '../model/text.ts';
import type { Power } from '../platforms/platform.ts';
import { Unreadable } from '../syntax/limits.ts';
import type { Dynamic } from '../syntax/tree.ts';
import type { ChangeFacts, Rule, Violation } from './rule.ts';

const MAX_NAMED = 10;

export const dynamicScopes: Rule = {
  id: 'dynamic-scopes',
  severity: 'critical',
  summary: 'The scopes depend on an unknown value',
  openEnded: true,
  help: {
    when: 'The scopes come to depend on something that cannot be read, or that part gains a scope name or an outside source. When the code that decides about a scope changes, so that the app may now hold it where it did not, the finding names the scope and has its severity. Any other edit to the unknown part is `low`.',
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

  checkDescriptor: (power) => unknownsOf(power).map((unknown) => violationFor(unknown, power)),
  // Whether an unknown value is new depends on more than its text.
  onlyCheckChangeReports: true,
  checkChange,
};

function unknownsOf(power: Power | Unreadable | undefined): Dynamic[] {
  if (!power || power instanceof Unreadable) return [];
  return [...power.scopeLists.flatMap(({ unknownItems }) => unknownItems), ...(power.unknownSections ?? [])];
}

function violationFor(unknown: Dynamic, { unknownSections }: Power, news = ''): Violation {
  const { value, identity, line, reason, inputs } = unknown;
  const what = unknownSections?.includes(unknown) ? 'permissions' : 'scopes';
  const cause = reason ?? `depend on ${quote(value)}, which is filled in later`;
  const message = `The ${what} ${cause}, so the app may hold any scope.${news} Write them out, or audit the generated descriptor with \`compare\`.`;
  const { words, outside } = inputs?.() ?? { words: [], outside: [] };
  return { message, line, subject: identity, inputs: inputs && { scopes: words, outside } };
}

function checkChange({ pair, before, after, isUnchanged }: ChangeFacts): Violation[] {
  if (isUnchanged || !after || after instanceof Unreadable) return [];
  const { nowLikelier, widenedUnknowns, namedInHead } = compareScopes(pair, before, after);
  const was = unknownsOf(before);
  const known = new Set(was.map(codeOf));
  const widened = new Set(widenedUnknowns.map(codeOf));
  const changed = uniqueBy(unknownsOf(after), codeOf).filter(
    (unknown) => !known.has(codeOf(unknown)) || widened.has(codeOf(unknown)),
  );
  const namedBy = (unknown: Dynamic): Grant[] =>
    [...namedInHead].flatMap(([other, named]) => (codeOf(other) === codeOf(unknown) ? named : []));

  // Several unknown values may come from one expression, and become one finding.
  const unknowns = [...groupBy(changed, ({ line }) => line).values()].map((alike): Violation => {
    const [first] = alike;
    if (was.length === 0 || alike.some(({ inputs }) => !inputs)) return violationFor(first, after);
    if (alike.some((unknown) => widened.has(codeOf(unknown))))
      return violationFor(first, after, ' The condition under which they do changed.');
    const named = alike.flatMap(namedBy);
    const added = unique(alike.flatMap((unknown) => newInputsOf(unknown, was)));
    if (added.length > 0) return violationFor(first, after, ` New in this change: ${listed(added)}.`);
    const message = 'The code that sets the scopes changed. It names no new scope, and reads no new file or setting.';
    return {
      ...violationFor(first, after),
      severity: 'low',
      message,
      ...mayNowHold(named, 'The code that sets the scopes changed, and cannot be followed.'),
    };
  });
  const conditional = mayNowHold(
    nowLikelier,
    'A condition on the scopes changed, and is known only when the code runs.',
  );
  const line = nowLikelier.toSorted(worstFirst)[0]?.line ?? 1;
  return [
    ...unknowns,
    ...(conditional ? [{ ...conditional, line, subject: nowLikelier.map(({ name }) => name).join() }] : []),
  ];
}

/** Names the scopes that the app may hold where it did not before, and has the severity of the worst. */
function mayNowHold(grants: Grant[], cause: string): Pick<Violation, 'severity' | 'message'> | undefined {
  const sorted = grants.toSorted(worstFirst);
  const names = unique(sorted.map(({ name, via: [source = name] }) => (source === EVERYTHING ? name : source)));
  const message = `${cause} The app may now hold ${listed(names)} where it did not before. Write the scopes out, or audit the generated descriptor with \`compare\`.`;
  return sorted[0] && { severity: sorted[0].severity, message };
}

/** The sources outside the code that the base did not read, and for code that is not evaluated, the new scope names. */
function newInputsOf(unknown: Dynamic, was: Dynamic[]): string[] {
  const { words = [], outside = [], code } = unknown.inputs?.() ?? {};
  const sources = new Set(was.flatMap(({ inputs }) => inputs?.().outside ?? []));
  // A template's tag does not list what it reads, and has that in its text.
  const isInTag = (source: string, { inputs, identity }: Dynamic): boolean =>
    !inputs &&
    source.includes('.') &&
    identity
      .split(source)
      .slice(1)
      .some((rest) => !/^\w/.test(rest));
  // In code that is not evaluated, a name counts as often as it occurs, or one that stands elsewhere in the file could join the list unseen.
  const times = (name: string, all: string[] = []): number => all.filter((word) => word === name).length;
  const isMoreFrequent = (name: string): boolean =>
    was.every(({ inputs }) => times(name, inputs?.().words) < times(name, words));
  const isNew = (name: string): boolean => was.every(({ inputs }) => !inputs?.().words.includes(name));
  return [
    ...unique(words).filter((name) => isScope(name) && (code === undefined ? isMoreFrequent(name) : isNew(name))),
    ...outside.filter((source) => !sources.has(source) && !was.some((old) => isInTag(source, old))),
  ];
}

function listed(names: string[]): string {
  return enumerateSome(names.map(quote), MAX_NAMED);
}
