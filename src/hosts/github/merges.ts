// Splits the commits of a push, or of a merge queue, by the pull request that each came from.
import * as v from 'valibot';
import type { GitHub } from './client.ts';
import { unlessRefused } from './errors.ts';
import { firstParentCommitsSince } from './files/commit-graph.ts';

/** Consecutive commits. A part starts where the part before it ends. */
export interface ChangePart {
  /** Its last commit. */
  head: string;
  /** Undefined for commits that were pushed directly, or whose pull request is not known. */
  pullRequest?: number;
}

/** Each commit costs a request. Older ones count as pushed directly. */
const MAX_COMMITS = 100;

const PullsReply = v.array(
  v.object({ number: v.number(), merged_at: v.nullish(v.string()), merge_commit_sha: v.nullish(v.string()) }),
);

/** The parts of a push, oldest first. */
export async function partsOfPush(github: GitHub, before: string, after: string): Promise<ChangePart[]> {
  const commits = await firstParentCommitsSince(github, before, after);
  const parts: ChangePart[] = [];
  for (const [index, commit] of commits.slice(0, MAX_COMMITS + 1).entries()) {
    const merged = index < MAX_COMMITS ? await mergedPullRequestsOf(github, commit) : [];
    const [later] = parts;
    // A merge or a squash makes one commit. A rebase makes several, and the last of those is its `merge_commit_sha`.
    const pull =
      merged.find(({ merge_commit_sha }) => merge_commit_sha === commit) ??
      merged.find(({ number }) => number === later?.pullRequest);
    if (!later || later.pullRequest !== pull?.number) parts.unshift({ head: commit, pullRequest: pull?.number });
  }
  return parts;
}

/** Empty when the token may not read pull requests. */
async function mergedPullRequestsOf(github: GitHub, commit: string): Promise<v.InferOutput<typeof PullsReply>> {
  const request = github.get('/repos/{owner}/{repo}/commits/{commit_sha}/pulls', { commit_sha: commit }, PullsReply);
  return (await unlessRefused([403, 404], request))?.filter(({ merged_at }) => merged_at) ?? [];
}

/** A queue builds at most a hundred entries at a time. */
const QUEUE_QUERY = `query ($owner: String!, $repo: String!, $branch: String!, $ref: String!) {
  repository(owner: $owner, name: $repo) {
    ref(qualifiedName: $ref) { target { oid } }
    mergeQueue(branch: $branch) {
      entries(first: 100) { nodes { position headCommit { oid } pullRequest { number } } }
    }
  }
}`;
const CommitReply = v.object({ oid: v.string() });
const QueueEntry = v.object({
  position: v.number(),
  headCommit: v.nullable(CommitReply),
  pullRequest: v.nullable(v.object({ number: v.number() })),
});
const QueueReply = v.object({
  repository: v.object({
    ref: v.nullable(v.object({ target: CommitReply })),
    mergeQueue: v.nullable(v.object({ entries: v.object({ nodes: v.array(QueueEntry) }) })),
  }),
});

/**
 * The entries of a branch's merge queue up to the commit `last`, oldest first, and the branch's tip at the same moment.
 * If the queue cannot be read or no longer has that commit, everything up to it is one part without a pull request.
 */
export async function partsOfQueue(
  github: GitHub,
  branch: string,
  last: string,
): Promise<{ tip?: string; parts: ChangePart[] }> {
  const request = github.query('the merge queue', QUEUE_QUERY, { branch, ref: `refs/heads/${branch}` }, QueueReply);
  const { ref, mergeQueue } = (await unlessRefused([400, 403, 404], request))?.repository ?? {};
  const tip = ref?.target.oid;
  const entries = (mergeQueue?.entries.nodes ?? [])
    .toSorted((a, b) => a.position - b.position)
    .flatMap(({ headCommit, pullRequest }) =>
      headCommit ? { head: headCommit.oid, pullRequest: pullRequest?.number } : [],
    );
  // The queue may still list entries that it has just merged.
  const indexAfter = (commit: string | undefined): number => entries.findIndex(({ head }) => head === commit) + 1;
  const parts = entries.slice(indexAfter(tip), indexAfter(last));
  return { tip, parts: parts.length > 0 ? parts : [{ head: last }] };
}
