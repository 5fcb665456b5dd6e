// Puts together what each step finds about an app.
import type { Pair, Selection } from '../descriptors/descriptor.ts';
import type { Grant } from '../model/grant.ts';
import { unique } from '../model/lists.ts';
import type { Problem } from '../model/problem.ts';
import type { AppReport } from '../model/report.ts';
import { worstFirst } from '../model/severity.ts';
import type { ChangedFile } from '../sources/change-set.ts';
import { Unreadable } from '../syntax/limits.ts';
import { withConditionalGains } from './conditional-gains.ts';
import { copyNotes, notKeptByCopies, readWithCopies } from './copies.ts';
import { scopesIn } from './diff.ts';
import { readingNotes } from './notes.ts';
import { Places, placeOf } from './places.ts';
import { NO_CHANGE, powerChange } from './power-change.ts';
import { newProblems } from './problems.ts';
import { isReadable, powerOrEmpty, type Reading } from './reading.ts';
import type { FindApps } from './succession.ts';
import { withSuggestions } from './suggest.ts';

export interface ReportContext {
  selection: Selection;
  files: ChangedFile[];
  findApps?: FindApps;
}

export async function reportOn(pair: Pair, { selection, files, findApps }: ReportContext): Promise<AppReport> {
  const { before, after } = pair;
  const current = after ?? before;
  if (!current) throw new Error('A pair has at least one descriptor.');
  const reading = await readWithCopies(pair);
  const isSame = isUnchanged(pair, reading);
  // A new copy is compared like a new version of its app. It is no upgrade, though, since the original stays.
  const original = !before && reading.before ? pair.copies?.[0] : undefined;
  const power = isSame ? NO_CHANGE : await powerChange({ before: before ?? original, after }, reading, findApps);
  const newNamesInText =
    reading.after instanceof Unreadable
      ? (await import('../descriptors/changes/broken-file.ts')).newScopeNames(pair)
      : [];
  const change = { pair, before: reading.before, after: reading.after, isUnchanged: isSame, selection, newNamesInText };
  const problems = await withSuggestions(
    newProblems(change, powerOrEmpty(reading.before).problems, powerOrEmpty(reading.after).problems),
    after,
  );

  const isFixture = [before, after].every((side) => !side || side.isFixture);
  const places = new Places(current, after && before, files);
  const rateAndLocate = <F extends Grant | Problem>(finding: F): F =>
    places.locate(isFixture ? { ...finding, severity: 'low' } : finding);
  // What seems to be lost may still be in a part that cannot be read.
  const isPartlyUnknown = problems.some(({ rule }) => rule === 'unreadable' || rule === 'dynamic-scopes');
  const lost = after ? power.lost : await notKeptByCopies(power.lost, pair.copies);
  const { badgeBlockers } = powerOrEmpty(reading.after);
  const isMoved = before !== undefined && after !== undefined && before.path !== after.path;
  return {
    path: current.path,
    previousPath: isMoved ? before.path : undefined,
    platform: reading.platform,
    key: (current.key ?? before?.key)?.value ?? null,
    name: [current.name, before?.name].find((name) => name?.type === 'text')?.value ?? null,
    status: statusOf(pair),
    blob: current.blob,
    fixture: isFixture || undefined,
    ...power,
    gained: (isSame ? [] : withConditionalGains(power.gained, pair, reading)).map(rateAndLocate),
    carried: power.carried?.map(rateAndLocate),
    lost: isPartlyUnknown || !before ? [] : lost.map((grant) => ({ ...grant, ...placeOf(before, grant.line) })),
    consent: isPartlyUnknown || isFixture || original ? [] : power.consent,
    problems: problems.map(rateAndLocate).sort((a, b) => worstFirst(a, b) || a.line - b.line),
    notes: [...readingNotes(pair, reading), ...copyNotes(pair, reading), ...power.notes],
    before: scopesIn(powerOrEmpty(reading.before).grants),
    after: scopesIn(powerOrEmpty(reading.after).grants),
    badgeBlockers: badgeBlockers && unique(badgeBlockers.map(({ what }) => what)),
    deletedScopesLine: deletedScopesLine(pair, reading, files),
    changedLines: after ? places.changedLines : [],
  };
}

/** A file that only moves changes nothing, unless its new place makes it read differently. */
function isUnchanged({ before, after }: Pair, reading: Reading): boolean {
  const isReadAlike = before?.platform === after?.platform && isReadable(reading.before) === isReadable(reading.after);
  return before?.blob === after?.blob && isReadAlike;
}

function statusOf({ before, after }: Pair): AppReport['status'] {
  if (!before || !after) return before ? 'removed' : 'added';
  return before.path === after.path ? 'modified' : 'renamed';
}

/** The base's line of a deleted `scopes` key. A comment can stand there only if git sees both versions as one file. */
function deletedScopesLine({ before, after }: Pair, reading: Reading, files: ChangedFile[]): number | undefined {
  const [was, is] = [powerOrEmpty(reading.before).scopesLine, powerOrEmpty(reading.after).scopesLine];
  const isOneFile = files.some((file) => file.after === after?.path && file.before === before?.path);
  const place =
    before && after && was !== undefined && is === undefined && isOneFile ? placeOf(before, was) : undefined;
  return place?.file || before?.linkTarget ? undefined : place?.line;
}
