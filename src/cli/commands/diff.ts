import { AuditError } from '../../model/errors.ts';
import { changesSince } from '../../sources/git/revisions.ts';
import { auditClone } from '../clone.ts';
import type { Command } from '../command.ts';
import { printReport } from '../print.ts';

const NOTHING_COMPARED =
  'Nothing was compared, because the base already has this commit, as the default branch does after a merge. To audit what the last commit added, run `scope-audit diff --direct HEAD~1 HEAD`.';

export const diff: Command = {
  positionals: '[BASE] [HEAD]',
  summary: 'What the apps gain from BASE to HEAD (default: from the default branch to your working tree)',
  example: 'diff origin/main --fail-on high',
  hasGate: true,
  flags: ['staged', 'direct', 'config', 'platform', 'no-usage'],
  async run(invocation) {
    const { args, isStaged, isDirect } = invocation;
    const [base, head] = args;
    if (isStaged && head !== undefined)
      throw new AuditError(
        '`--staged` audits what is staged, so it takes at most one revision: `scope-audit diff --staged [BASE]`.',
      );
    if (isDirect && base === undefined)
      throw new AuditError('`--direct` needs the revision to compare with: `scope-audit diff --direct BASE HEAD`.');
    const report = await auditClone(invocation, (clone) => changesSince(clone, base, head, { isStaged, isDirect }));
    const notes = report.isNothingCompared ? [...report.notes, NOTHING_COMPARED] : report.notes;
    return printReport({ ...report, notes, isDirect: isDirect || (isStaged && base === undefined) }, invocation);
  },
};
