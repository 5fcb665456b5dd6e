// A descriptor may import another, or a list that the policy names. What that file brings is reported once, by that file.
import type { Pair } from '../descriptors/descriptor.ts';
import type { Grant } from '../model/grant.ts';
import { type AppReport, type Finding, findingsOf, labelOf } from '../model/report.ts';
import { oauth } from '../platforms/oauth/index.ts';
import { placeOf } from './places.ts';

/** The file that an app which comes or goes takes its key from. If that is a descriptor, the app is only a view of it. */
export function keySource({ before, after }: Pair): string | undefined {
  const only = before && after ? undefined : (before ?? after);
  return only?.key && placeOf(only, only.key.line).file;
}

/** `viewed` is the descriptor that the app is a view of. */
export function withoutRepeats(app: AppReport, all: AppReport[], viewed: string | undefined): AppReport {
  const isRepeat = (finding: Finding, others: (owner: AppReport) => Finding[]): boolean =>
    finding.file !== undefined &&
    (finding.file === viewed ||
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
