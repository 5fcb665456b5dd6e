// The audit of a push to a branch on GitHub. It writes nothing.

import { tipOf } from '../hosts/github/branches.ts';
import type { GitHub } from '../hosts/github/client.ts';
import { changesBetween, changesSince } from '../hosts/github/files/compare.ts';
import { type ChangePart, partsOfPush } from '../hosts/github/merges.ts';
import type { Report } from '../model/report.ts';
import type { ChangeSet } from '../sources/change-set.ts';
import { auditMerges } from './merges.ts';
import { type GitHubAuditOptions, policyFor } from './pull-request.ts';

export interface Push {
  /** Undefined for a new branch. */
  before?: string;
  after: string;
  /** The default branch, unless that is the one that was pushed. */
  defaultBranch?: string;
}

export async function auditPush(github: GitHub, push: Push, options: GitHubAuditOptions): Promise<Report> {
  const { changes, policyCommit } = await changesOf(github, push);
  const { base, head } = changes;
  const report = await auditMerges(github, changes, {
    ...options,
    policy: policyFor(changes, policyCommit, options),
    findParts: async (): Promise<ChangePart[]> => (base === null ? [] : partsOfPush(github, base, head)),
    now: github.clock.now(),
  });
  return { ...report, isDirect: push.before !== undefined };
}

/** The first push to a repository has no `policyCommit`. */
async function changesOf(
  github: GitHub,
  { before, after, defaultBranch }: Push,
): Promise<{ changes: ChangeSet; policyCommit?: string }> {
  // No merge base is taken, because a force push also gains whatever the commits that it drops had removed.
  if (before || !defaultBranch)
    return { changes: await changesBetween(github, before ?? null, after), policyCommit: before };
  const tip = await tipOf(github, { name: defaultBranch });
  const changes = (await changesSince(github, tip, after)) ?? (await changesBetween(github, null, after));
  return { changes, policyCommit: tip };
}
