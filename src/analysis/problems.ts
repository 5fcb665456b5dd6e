// The problems that a change brings to an app.
import type { Pair, Selection } from '../descriptors/descriptor.ts';
import { isScope } from '../descriptors/formats.ts';
import { groupBy, unique, uniqueBy } from '../model/lists.ts';
import { type Problem, problem } from '../model/problem.ts';
import { enumerate, quote } from '../model/text.ts';
import { Unreadable } from '../syntax/limits.ts';
import { introduced } from './diff.ts';
import { type Reading, readable } from './reading.ts';

const MAX_NAMED = 10;

export function newProblems({ before, after }: Reading): Problem[] {
  if (after instanceof Unreadable)
    return [problem('unreadable', { message: after.message, line: after.line, subject: '' })];
  const [was, is] = [readable(before).problems, readable(after).problems];
  const isUnknown = ({ rule }: Problem): boolean => rule === 'dynamic-scopes';
  const others = introduced(
    was,
    is.filter((found) => !isUnknown(found)),
  );
  return [...unknownScopes(was.filter(isUnknown), is.filter(isUnknown)), ...others];
}

/** Scopes that were unknown already are news only when they draw on a new scope, or on a new source outside the code. */
function unknownScopes(was: Problem[], is: Problem[]): Problem[] {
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

export function movedOutOfSight({ before, after }: Pair, { isIgnored }: Selection): Problem[] {
  const moved = (message: string): Problem[] => [problem('moved-to-ignored', { message, line: 1, subject: '' })];
  const isNewLink = after?.linkTarget !== before?.linkTarget;
  const hidden = [after?.path, isNewLink ? after?.linkTarget : undefined].find((path) => path && isIgnored(path));
  if (hidden !== undefined) {
    return moved(
      `It moves to ${quote(hidden)}, which the policy ignores, so later changes to it will not be audited. Keep it outside \`ignore\`.`,
    );
  }
  if (!before || before.isFixture || !after?.isFixture) return [];
  return moved(
    `It moves to ${quote(after.path)}, under a test folder, so later changes to it will count as low. If it is a real app, name it under \`descriptors:\` in the policy.`,
  );
}
