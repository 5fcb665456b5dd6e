// Tells the user how to fetch a revision that the clone lacks. CI systems clone only one branch or one commit, so the
// advice fetches the other branches too.
import { tryGit } from './process.ts';

const COMMIT_ID = /^([0-9a-f]{40}|[0-9a-f]{64})$/;

/** The remote that the clone came from, if its name is safe to paste into a shell. */
export async function remoteOf(root: string): Promise<string | undefined> {
  const remotes = (await tryGit(root, ['remote']))?.split('\n').filter((name) => /^\w[\w.-]*$/.test(name)) ?? [];
  return remotes.includes('origin') ? 'origin' : remotes[0];
}

export async function isShallow(root: string): Promise<boolean> {
  return (await tryGit(root, ['rev-parse', '--is-shallow-repository'])) === 'true';
}

/** A sentence, and then the commands to run, each on its own line. Undefined when the clone has no remote. */
export async function fetchAdvice(
  root: string,
  lacks: { revisions?: string[]; defaultBranch?: boolean } = {},
): Promise<string | undefined> {
  const [remote, shallow] = await Promise.all([remoteOf(root), isShallow(root)]);
  if (!remote) return undefined;
  // After a force push no branch leads to the old commit, so a commit id is fetched by itself.
  const commits = lacks.revisions?.filter((revision) => COMMIT_ID.test(revision)) ?? [];
  const flags = [shallow && '--unshallow', commits.length < (lacks.revisions?.length ?? 0) && '--tags'];
  const branches = `"+refs/heads/*:refs/remotes/${remote}/*"`;
  return [
    shallow
      ? 'This is a shallow clone. Set `fetch-depth: 0` on actions/checkout, or run this and try again:'
      : 'If the clone lacks a branch or a tag, run this and try again:',
    ['  git fetch', ...flags.filter(Boolean), remote, branches, ...commits].join(' '),
    ...(lacks.defaultBranch ? [`  git remote set-head ${remote} --auto`] : []),
  ].join('\n');
}
