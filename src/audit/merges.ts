// The audit of a change that merges several pull requests, such as a push or the entries of a merge queue.
import type { GitHub } from '../hosts/github/client.ts';
import { readConversation } from '../hosts/github/conversation.ts';
import { changesBetween } from '../hosts/github/files/compare.ts';
import type { ChangePart } from '../hosts/github/merges.ts';
import { readPullRequest } from '../hosts/github/pull-request.ts';
import type { AccessChecker } from '../model/conversation.ts';
import { unique } from '../model/lists.ts';
import { allFindings, byConcern, type Finding, findingsOf, labelOf, type Report } from '../model/report.ts';
import { worst } from '../model/severity.ts';
import type { ChangeSet } from '../sources/change-set.ts';
import type { Discussion } from '../verdict/approvals.ts';
import { type AuditOptions, audit, collectFindings, verdictOn } from './change.ts';

export interface MergesOptions extends AuditOptions {
  access: AccessChecker;
  /** Splits the change by pull request. It is called only when the change needs an approval. */
  findParts(): Promise<ChangePart[]>;
}

/**
 * Audits the change as a whole, which is cheap and usually passes. If it fails, each part is audited with the approvals
 * of its own pull request: what was approved there must not fail again, and must not excuse another part.
 */
export async function auditMerges(github: GitHub, changes: ChangeSet, options: MergesOptions): Promise<Report> {
  const { findings, policy } = await collectFindings(changes, options);
  const whole = await verdictOn(findings, changes, { ...options, policy });
  const parts = whole.verdict === 'fail' ? await options.findParts() : [];
  if (parts.every(({ pullRequest }) => pullRequest === undefined)) return whole;

  const reports: Report[] = [];
  let { base } = changes;
  for (const { head, pullRequest } of parts) {
    const discussion = pullRequest === undefined ? undefined : () => discussionOn(github, pullRequest, options.access);
    const partOptions = { ...options, policy, discussion };
    const report = await (parts.length === 1
      ? verdictOn(findings, changes, partOptions)
      : audit(await changesBetween(github, base, head), partOptions));
    const origin =
      pullRequest === undefined
        ? 'This comes from commits that belong to no known pull request, so no approval counts for it.'
        : `This comes from pull request #${pullRequest}, so only an approval there counts for it.`;
    reports.push(withNoteOnApps(report, origin));
    base = head;
  }
  return joinReports(onlyMissedBy(reports, whole), reports);
}

async function discussionOn(github: GitHub, number: number, access: AccessChecker): Promise<Discussion> {
  const [{ author }, conversation] = await Promise.all([
    readPullRequest(github, number),
    readConversation(github, number),
  ]);
  return { conversation, access, author };
}

/** The report on the whole, cut to the blocking findings that no part has. Splitting a change must never hide one. */
function onlyMissedBy(parts: Report[], whole: Report): Report {
  const seen = new Set(parts.flatMap(allFindings).map(({ finding }) => labelOf(finding)));
  const isMissed = (finding: Finding): boolean => finding.blocking === true && !seen.has(labelOf(finding));
  const apps = whole.apps
    .map((app) => ({ ...app, gained: app.gained.filter(isMissed), problems: app.problems.filter(isMissed) }))
    .filter((app) => findingsOf(app).length > 0);
  return { ...whole, apps, verdict: apps.length > 0 || whole.lacksUsage ? 'fail' : 'pass' };
}

export function withNoteOnApps(report: Report, note: string): Report {
  return { ...report, apps: report.apps.map((app) => ({ ...app, notes: [...app.notes, note] })) };
}

/** One report that has the findings of all, and fails if any does. The commits are those of `main`. */
export function joinReports(main: Report, others: Report[]): Report {
  const all = [main, ...others];
  const apps = byConcern(all.flatMap((report) => report.apps));
  return {
    ...main,
    verdict: all.some(({ verdict }) => verdict === 'fail') ? 'fail' : 'pass',
    severity: worst(apps.flatMap(findingsOf)),
    apps,
    approvers: all.find(({ approvers }) => approvers)?.approvers,
    policy: all.find(({ policy }) => policy?.errors.length)?.policy ?? main.policy,
    notes: unique(all.flatMap(({ notes }) => notes)),
    usageFailure: all.find(({ usageFailure }) => usageFailure)?.usageFailure,
    lacksUsage: all.some(({ lacksUsage }) => lacksUsage),
  };
}
