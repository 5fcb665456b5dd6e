// The audit of a merge that is staged. What either parent already held is not new, so it must not block the commit.
import { type AppReport, type Finding, hasNews, isProblem, type Report } from '../model/report.ts';
import { ruleOf } from '../rules/index.ts';
import type { ChangeSet } from '../sources/change-set.ts';
import type { Findings } from './apps.ts';
import { type AuditOptions, collectFindings, verdictOn } from './change.ts';

/** `changes` lead from HEAD to the index, and `fromOtherParents` from each commit that is being merged in. */
export async function auditStagedMerge(
  changes: ChangeSet,
  fromOtherParents: ChangeSet[],
  options: AuditOptions,
): Promise<Report> {
  const { findings, policy } = await collectFindings(changes, options);
  let common = findings;
  for (const other of fromOtherParents) common = intersect(common, (await collectFindings(other, options)).findings);
  const note = 'A merge is staged, so this reports only what neither of the merged branches had.';
  return verdictOn({ ...common, notes: [...common.notes, note] }, changes, { ...options, policy });
}

function intersect(ours: Findings, theirs: Findings): Findings {
  const apps = ours.apps.flatMap((app) => {
    const same = theirs.apps.filter(({ path, key }) => path === app.path && key === app.key);
    return same.length > 0 ? intersectApp(app, same) : [];
  });
  return { ...ours, apps: apps.filter(hasNews) };
}

function intersectApp(app: AppReport, others: AppReport[]): AppReport {
  // If the comparison with the other parent hides something, nobody knows what that parent held.
  const isUncertain = others.some(({ problems }) =>
    problems.some(({ rule, severity }) => ruleOf(rule).openEnded && severity !== 'low'),
  );
  if (isUncertain) return app;
  const inBoth = <T>(list: (app: AppReport) => T[], idOf: (item: T) => string): T[] => {
    const ids = new Set(others.flatMap(list).map(idOf));
    return list(app).filter((item) => ids.has(idOf(item)));
  };
  const idOf = (finding: Finding): string => (isProblem(finding) ? `${finding.rule} ${finding.subject}` : finding.name);
  const gained = inBoth(({ gained }) => gained, idOf);
  return {
    ...app,
    gained,
    problems: inBoth(({ problems }) => problems, idOf),
    lost: inBoth(({ lost }) => lost, idOf),
    carried: app.carried && inBoth(({ carried = [] }) => carried, idOf),
    operations: inBoth(({ operations }) => operations, String),
    consent: inBoth(({ consent }) => consent, String),
  };
}
