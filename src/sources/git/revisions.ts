// Works out which files changed between two revisions of a local repository.
import { join } from 'node:path';
import { AuditError } from '../../model/errors.ts';
import { INDEX, WORKING_TREE } from '../../model/report.ts';
import { quote } from '../../model/text.ts';
import type { ChangeSet } from '../change-set.ts';
import { fetchAdvice, isShallow } from './advice.ts';
import { commitOf, defaultBranch, mergeHeads, resolve } from './names.ts';
import { git, tryGit } from './process.ts';
import { type GitRepository, NO_COMMIT, RAW_DIFF } from './repository.ts';

export interface Comparison extends ChangeSet {
  /** The commit that the base names. Its policy judges the change. */
  tip: string;
  /** While a merge is staged: the changes to the index from each commit that is being merged in. */
  fromOtherParents?: ChangeSet[];
  /** The base is the head's own commit and no tracked file differs, so the audit can show nothing about that commit. */
  isSameCommit?: boolean;
}

/**
 * The changes from the merge base of `base` and `head` to `head`. By default `base` is the default branch and `head` the
 * working tree. With `isStaged` they are HEAD and the index, and with `isDirect` no merge base is taken.
 */
export async function changesSince(
  repository: GitRepository,
  base?: string,
  head?: string,
  { isStaged = false, isDirect = false } = {},
): Promise<Comparison> {
  const { root, prefix } = repository;
  if (repository.isBare && head === undefined) {
    throw new AuditError('A bare repository has no working tree. Name both revisions: `scope-audit diff BASE HEAD`.');
  }
  if (isStaged && base === undefined && !(await commitOf(root, 'HEAD'))) {
    const files = [...(await repository.list(INDEX)).keys()].map((after) => ({ after }));
    return { repository, base: null, head: INDEX, files, tip: NO_COMMIT };
  }
  const names = [base ?? (isStaged ? 'HEAD' : await defaultBranch(root)), head ?? 'HEAD'];
  const [[tip = '', commit = ''], otherParents] = await Promise.all([
    resolve(root, names, join(root, prefix)),
    head === undefined ? mergeHeads(root) : [],
  ]);
  // Given more than two commits, git finds the merge base of the first and a merge of the others.
  const start = isDirect ? tip : await tryGit(root, ['merge-base', tip, commit, ...otherParents]);
  if (!start) {
    const fix =
      ((await isShallow(root)) && (await fetchAdvice(root))) || 'Name revisions that share history, or add `--direct`.';
    throw new AuditError(`${names.map(quote).join(' and ')} have no merge base. ${fix}`);
  }
  const uncommitted = isStaged ? INDEX : WORKING_TREE;
  const target = head === undefined ? uncommitted : commit;
  const [{ changes, hasTrackedChanges }, ...others] = await Promise.all([
    diff(repository, start, target),
    ...(isStaged && base === undefined ? otherParents : []).map((parent) => diff(repository, parent, INDEX)),
  ]);
  return {
    ...changes,
    tip,
    fromOtherParents: others.map((other) => other.changes),
    isSameCommit: start === commit && !hasTrackedChanges && !(isStaged && base === undefined),
  };
}

async function diff(
  repository: GitRepository,
  base: string,
  head: string,
): Promise<{ changes: ChangeSet; hasTrackedChanges: boolean }> {
  const revisions = { [WORKING_TREE]: [base], [INDEX]: ['--cached', base] }[head] ?? [base, head];
  const run = (...flags: string[]): Promise<string> =>
    git(repository.root, ['diff', ...RAW_DIFF, ...flags, ...revisions, '--']);
  const [output, listing] = await Promise.all([
    // Finding a file that moved and changed takes its content, which a partial clone may lack.
    run().catch(() => run('--find-renames=100%')),
    head === WORKING_TREE || head === INDEX ? repository.list(head) : [],
  ]);
  const tracked = repository.takeChanges(output.split('\0').reverse(), base, head);
  const untracked = [...listing].flatMap(([after, entry]) => ('isUntracked' in entry ? { after } : []));
  return {
    changes: { repository, base, head, files: [...tracked, ...untracked] },
    hasTrackedChanges: tracked.length > 0,
  };
}
