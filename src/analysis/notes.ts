// What a reviewer should know about an app besides its findings, such as how it was read.
import type { Pair } from '../descriptors/descriptor.ts';
import { formatOf } from '../descriptors/formats.ts';
import { unique } from '../model/lists.ts';
import type { AppReport } from '../model/report.ts';
import { enumerate, quote } from '../model/text.ts';
import { Unreadable } from '../syntax/limits.ts';
import { placeOf } from './places.ts';
import type { Reading } from './reading.ts';

export function readingNotes({ before, after }: Pair, reading: Reading): string[] {
  const notes: string[] = [];
  if (reading.before instanceof Unreadable && before && after) {
    const [cause] = reading.before.message.split(/(?<=\.) (?=[^`]*$)/);
    const { line, file } = placeOf(before, reading.before.line);
    const where = `Line ${line}${file ? ` of ${quote(file)}` : ''}`;
    notes.push(`The version before this change is unreadable, so everything counts as gained. ${where}: ${cause}`);
  }
  if (reading.leaves)
    notes.push(
      `The app moves from ${quote(reading.leaves)} to ${quote(reading.product ?? '')}, so every scope counts as gained.`,
    );
  const hadRealKey = before?.key?.type === 'text' && !formatOf(before)?.isPlaceholderKey?.(before.key.value);
  if (hadRealKey && before.key && after?.key && before.key.value !== after.key.value)
    notes.push(`The app's key changed. It was ${quote(before.key.value)}.`);
  if (after?.isGarbled)
    notes.push('The file is not UTF-8 and was read as Windows-1252, so names may show wrongly. Save it as UTF-8.');
  if (after?.linkTarget) notes.push(`The file is a symbolic link to ${quote(after.linkTarget)}.`);
  return notes;
}

/** For a deleted Connect descriptor, a note on the scopes that its Forge manifest keeps. */
export function successorNotes(app: AppReport, all: AppReport[]): string[] {
  return all.flatMap(({ path, succeeds, carried = [] }) => {
    const kept = unique(carried.filter(({ kind }) => kind === 'scope').map(({ from }) => quote(from)));
    const isSuccessor = app.status === 'removed' && app.path === succeeds?.path && kept.length > 0;
    return isSuccessor ? `The app keeps ${enumerate(kept)} through its Forge manifest, ${quote(path)}.` : [];
  });
}
