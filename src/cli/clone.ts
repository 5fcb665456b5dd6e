// The audit of a change in the git clone that the command was started in.
import { audit } from '../audit/change.ts';
import { skippingMissingFiles } from '../audit/missing-files.ts';
import { auditStagedMerge } from '../audit/staged-merge.ts';
import type { Report } from '../model/report.ts';
import type { ChangeSet } from '../sources/change-set.ts';
import { GitRepository } from '../sources/git/repository.ts';
import type { Comparison } from '../sources/git/revisions.ts';
import type { Invocation } from './command.ts';
import { policyForRepository } from './policy.ts';
import { inRepository } from './selection.ts';

export async function auditClone(
  invocation: Invocation,
  compare: (clone: GitRepository) => Promise<Comparison>,
): Promise<Report> {
  const { cwd, failOn, usage } = invocation;
  const clone = await GitRepository.open(cwd);
  try {
    const { tip, fromOtherParents = [], isSameCommit, ...changes } = await compare(clone);
    const policy = await policyForRepository(invocation, tip, changes);
    const options = { policy, failOn, usage, select: inRepository(invocation), now: Date.now() };
    const notes = new Set<string>();
    const readable = (each: ChangeSet): ChangeSet => skippingMissingFiles(each, policy.selection, notes);
    const report = await (fromOtherParents.length > 0
      ? auditStagedMerge(readable(changes), fromOtherParents.map(readable), options)
      : audit(readable(changes), options));
    const isNothingCompared = isSameCommit && report.apps.length === 0;
    return { ...report, notes: [...report.notes, ...notes], isNothingCompared };
  } finally {
    clone.close();
  }
}
