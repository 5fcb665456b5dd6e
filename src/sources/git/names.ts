// Resolves the name of a revision to its commit.
import { existsSync, readFileSync } from 'node:fs';
import { resolve as resolvePath } from 'node:path';
import { AuditError } from '../../model/errors.ts';
import { quote } from '../../model/text.ts';
import { fetchAdvice, remoteOf } from './advice.ts';
import { git, tryGit } from './process.ts';

export function commitOf(root: string, revision: string): Promise<string | undefined> {
  return tryGit(root, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`]);
}

/**
 * The commit of each revision. All are looked up first, so that one error says how to fetch all that are missing.
 * `cwd` is where to look for a file of that name, which the user may have given by mistake.
 */
export async function resolve(root: string, revisions: string[], cwd = root): Promise<string[]> {
  const commits = await Promise.all(
    revisions.map(async (name) => (await commitOf(root, name)) ?? remoteBranch(root, name)),
  );
  const unknown = revisions.filter((_, index) => !commits[index]);
  if (unknown[0] === undefined) return commits.filter((commit) => commit !== undefined);
  if (unknown[0].includes('..'))
    throw new AuditError(`${quote(unknown[0])} is a range. Give its two ends as two arguments.`);
  if (existsSync(resolvePath(cwd, unknown[0]))) {
    throw new AuditError(
      `${quote(unknown[0])} is a path, and \`diff\` takes branches or commits. Run \`scope-audit diff\` to audit every file that changed, \`scope-audit show PATH\` to list what an app may do, or \`scope-audit compare OLD NEW\` to compare two files. If you meant a branch, fetch it first.`,
    );
  }
  if (unknown.includes('HEAD')) throw noCommitYet();
  const advice = await fetchAdvice(root, { revisions: unknown });
  throw new AuditError(`Unknown revision ${quote(unknown[0])}. Check the spelling. ${advice ?? ''}`.trimEnd());
}

/** The commit of `origin/NAME`, since a CI's clone often has only that. `HEAD` never stands for the remote's `HEAD`. */
export async function remoteBranch(root: string, name: string): Promise<string | undefined> {
  const remote = /^HEAD\b/.test(name) ? undefined : await remoteOf(root);
  return remote && commitOf(root, `refs/remotes/${remote}/${name}`);
}

export async function defaultBranch(root: string): Promise<string> {
  const remote = (await remoteOf(root)) ?? 'origin';
  for (const name of [`${remote}/HEAD`, `${remote}/main`, `${remote}/master`, 'main', 'master']) {
    if (await commitOf(root, name)) return name;
  }
  if (!(await commitOf(root, 'HEAD'))) throw noCommitYet();
  const advice =
    (await fetchAdvice(root, { defaultBranch: true })) ??
    'To audit only what is staged, run `scope-audit diff --staged`.';
  throw new AuditError(
    `Cannot tell which branch is the default. Name the branch to compare with: \`scope-audit diff BASE\`. ${advice}`,
  );
}

function noCommitYet(): AuditError {
  return new AuditError(
    'This branch has no commit yet, so there is nothing to compare with. Run `scope-audit diff --staged` to audit the first commit, or `scope-audit show` to list what each app may do.',
  );
}

/** The commits that are being merged into HEAD. Empty unless a merge is waiting for its commit. */
export async function mergeHeads(root: string): Promise<string[]> {
  const file = resolvePath(root, (await git(root, ['rev-parse', '--git-path', 'MERGE_HEAD'])).trimEnd());
  return existsSync(file) ? readFileSync(file, 'utf8').split('\n').filter(Boolean) : [];
}
