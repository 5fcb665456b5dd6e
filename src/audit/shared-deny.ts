// A repository's `ignore` or `descriptors` must not hide what the shared policy denies.
import { type AppReport, type Finding, findingsOf, labelOf } from '../model/report.ts';
import { denies } from '../verdict/judge.ts';
import type { Policy, SharedPolicy } from '../verdict/policy.ts';

const NOTE =
  "The repository's policy hides this with `ignore` or `descriptors`, but what the shared policy denies is reported anyway.";

/** Whether the change must be read a second time, as the shared policy alone would read it. */
export function mayHideDenied({ selection, shared }: Policy): boolean {
  return shared !== undefined && shared.deny.length > 0 && selection !== shared.selection;
}

/** The apps of that second reading, cut to the denied findings that are not among those `reported` already. */
export function hiddenDenied(apps: AppReport[], reported: AppReport[], shared: SharedPolicy): AppReport[] {
  return apps.flatMap((app) => {
    const known = new Set(
      reported
        .filter(({ path }) => path === app.path)
        .flatMap(findingsOf)
        .map(labelOf),
    );
    const isHidden = (finding: Finding): boolean => denies(shared, finding) && !known.has(labelOf(finding));
    const [gained, problems] = [app.gained.filter(isHidden), app.problems.filter(isHidden)];
    if (gained.length + problems.length === 0) return [];
    return { ...app, gained, problems, lost: [], operations: [], carried: undefined, consent: [], notes: [NOTE] };
  });
}
