// The audit of an entry in a merge queue on GitHub. It writes nothing.

import type { GitHub } from '../hosts/github/client.ts';
import { partsOfQueue } from '../hosts/github/merges.ts';
import type { PullRequest } from '../hosts/github/pull-request.ts';
import type { Report } from '../model/report.ts';
import { auditMerges, joinReports, withNoteOnApps } from './merges.ts';
import { auditPullRequest, type GitHubAuditOptions, policyFor, requireChangesSince } from './pull-request.ts';

export interface MergeGroup {
  /** The branch that the queue merges into. */
  branch: string;
  /** The head of the entry before this one, or the branch's tip for the first entry. */
  base: string;
  head: string;
}

/**
 * Audits the entry and all that is ahead of it. A queue can be set to merge a whole group when only its last entry
 * passes, so a passing entry would otherwise take a failing one along.
 */
export async function auditMergeGroup(
  github: GitHub,
  pull: PullRequest,
  { branch, base, head }: MergeGroup,
  options: GitHubAuditOptions,
): Promise<Report> {
  const { report, policyCommit } = await auditPullRequest(github, pull, { ...options, base, head });
  if (base === policyCommit) return report;
  const { tip = policyCommit, parts } = await partsOfQueue(github, branch, base);
  const changes = await requireChangesSince(github, tip, base);
  const ahead = await auditMerges(github, changes, {
    ...options,
    policy: policyFor(changes, policyCommit, options),
    findParts: async () => parts,
    now: github.clock.now(),
  });
  const note = 'This change is ahead of this pull request in the merge queue, and would be merged with it.';
  return joinReports({ ...report, base: ahead.base }, [withNoteOnApps(ahead, note)]);
}
