import { diffArrays } from 'diff/lib/diff/array.js';

/** The work of a diff grows with the square of this. Past it, lines that only moved are not counted as changed. */
const MAX_EDITS = 500;

/** The lines of `after` that a diff against `before` shows as added or edited, in order. */
export function changedLines(before: string | undefined, after: string): number[] {
  const [was, is] = [before?.split('\n') ?? [], after.split('\n')];
  const [old, current] = [new Set(was), new Set(is)];
  // A line that one side lacks is changed in any diff, so only the others are compared.
  const shared = is.flatMap((text, index) => (old.has(text) ? { text, line: index + 1 } : []));
  const changes = diffArrays(
    was.filter((text) => current.has(text)),
    shared.map(({ text }) => text),
    { maxEditLength: MAX_EDITS },
  );
  const isKept = changes?.flatMap(({ removed, added, value }) => (removed ? [] : value.map(() => !added)));
  const kept = new Set(shared.filter((_, index) => isKept?.[index] ?? true).map(({ line }) => line));
  return is.flatMap((_, index) => (kept.has(index + 1) ? [] : index + 1));
}
