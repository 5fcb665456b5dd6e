// A descriptor may import another descriptor, or a list that the policy names. Both files are then audited, and a
// finding in the imported file would be reported twice. This keeps only the imported file's report of it.
import type { Pair } from '../descriptors/descriptor.ts';
import type { Grant } from '../model/grant.ts';
import { type AppReport, type Finding, findingsOf, labelOf } from '../model/report.ts';
import { oauth } from '../platforms/oauth/index.ts';
import { placeOf } from './places.ts';

/**
 * For an added or deleted descriptor, the other file in which its key is written, if there is one.
 * When that file is a descriptor too, this one only wraps it and is not an app of its own.
 */
export function keySource({ before, after }: Pair): string | undefined {
  const only = before && after ? undefined : (before ?? after);
  return only?.key && placeOf(only, only.key.line).file;
}

/** Drops the findings that an imported file reports itself. `wrapped` is the path of the descriptor that the app wraps. */
export function withoutRepeats(app: AppReport, all: AppReport[], wrapped: string | undefined): AppReport {
  const isRepeat = (finding: Finding, others: (owner: AppReport) => Finding[]): boolean =>
    finding.file !== undefined &&
    (finding.file === wrapped ||
      all.some(
        (owner) =>
          owner.path === finding.file &&
          !owner.fixture &&
          (owner.platform === oauth.id) === (app.platform === oauth.id) &&
          (owner.key === null || owner.key === app.key) &&
          others(owner).some((other) => labelOf(other) === labelOf(finding)),
      ));
  const isOwn = (finding: Finding): boolean => !isRepeat(finding, findingsOf);
  const gained = app.gained.filter(isOwn);
  const lost = app.lost.filter((grant: Grant) => !isRepeat(grant, (owner) => owner.lost));
  const isEmptied = gained.length + lost.length === 0 && app.gained.length + app.lost.length > 0;
  return {
    ...app,
    gained,
    lost,
    problems: app.problems.filter(isOwn),
    ...(isEmptied && { operations: [], consent: [] }),
  };
}
