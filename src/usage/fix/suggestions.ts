// Turns the list edits of a change's findings into GitHub suggestions, and into lines to paste where none can be made.
import type { Descriptor } from '../../descriptors/descriptor.ts';
import { uniqueBy } from '../../model/lists.ts';
import type { LinesToPaste, ListEdit, Problem, Suggestion } from '../../model/problem.ts';
import { editDescriptor } from './edit-descriptor.ts';

/** Each edit is checked by reading the descriptor again, so there are only so many, and none for a huge one. */
const MAX_EDITS = 10;
const MAX_DESCRIPTOR = 100_000;

/** GitHub takes a suggestion only on a file that the change edits. */
export async function withListEdits(
  problems: Problem[],
  descriptor: Descriptor,
  isEdited: boolean,
): Promise<Problem[]> {
  const { path, parts } = descriptor;
  if (parts.reduce((size, { text }) => size + text.length, 0) > MAX_DESCRIPTOR) return problems;
  const keyOf = (edit: ListEdit | undefined): string => JSON.stringify(edit);
  const repairs = new Map<string, Pick<Problem, 'suggestion' | 'paste'>>();
  for (const edit of uniqueBy(
    problems.flatMap(({ listEdit }) => listEdit ?? []),
    keyOf,
  ).slice(0, MAX_EDITS)) {
    const result = await editDescriptor(descriptor, [edit]);
    if ('obstacle' in result) continue;
    const paste = linesToPaste(path, parts[0].text, result.text);
    repairs.set(keyOf(edit), {
      suggestion: isEdited ? suggestionOf(paste, parts[0].text) : undefined,
      // An edit that replaces a gained item is in the diff, so it always has its suggestion.
      paste: edit.remove.length === 0 ? paste : undefined,
    });
  }
  return problems.map((found) => ({ ...found, ...repairs.get(keyOf(found.listEdit)) }));
}

/** The one run of lines in which two texts differ. */
function linesToPaste(file: string, before: string, after: string): LinesToPaste {
  const [old, edited] = [before.split(/\r?\n/), after.split(/\r?\n/)];
  const shortest = Math.min(old.length, edited.length);
  let start = 0;
  while (start < shortest && old[start] === edited[start]) start++;
  let tail = 0;
  while (start + tail < shortest && old.at(-1 - tail) === edited.at(-1 - tail)) tail++;
  const endLine = old.length - tail;
  const isInsertion = endLine === start;
  return {
    file,
    line: isInsertion ? start : start + 1,
    endLine,
    lines: edited.slice(start, edited.length - tail),
    isInsertion,
  };
}

/** A suggestion always replaces lines, so one that inserts repeats the line before. */
function suggestionOf({ isInsertion, ...place }: LinesToPaste, source: string): Suggestion {
  const lineBefore = isInsertion ? source.split(/\r?\n/).slice(place.line - 1, place.line) : [];
  return { ...place, lines: [...lineBefore, ...place.lines] };
}
