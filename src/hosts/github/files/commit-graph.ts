// Answers questions about history from GitHub's lists of commits.
import * as v from 'valibot';
import { AuditError } from '../../../model/errors.ts';
import type { GitHub } from '../client.ts';

/** How far back to read. A round reads up to a hundred commits of each side, and a hundred that they share. */
const MAX_ROUNDS = { mergeBase: 40, newCommits: 10 };

const CommitsReply = v.pipe(
  v.array(v.object({ sha: v.string(), parents: v.array(v.object({ sha: v.string() })) })),
  v.nonEmpty(),
);

/** The parents of each commit that has been read. */
type CommitGraph = Map<string, string[]>;

/** The merge base, for when GitHub cannot compare two commits. Undefined when they share no history. */
export async function findMergeBase(github: GitHub, base: string, head: string): Promise<string | undefined> {
  const graph = await readGraph(github, base, head, MAX_ROUNDS.mergeBase);
  if (!graph) {
    throw new AuditError(
      'GitHub cannot compare this change with its base branch, and the two diverged too many commits ago to search. Update the branch, or run `scope-audit diff` on a clone.',
    );
  }
  const ofBase = ancestry(base, graph);
  const shared = [...ancestry(head, graph)].filter((commit) => ofBase.has(commit));
  const parentsOfShared = new Set(shared.flatMap((commit) => graph.get(commit) ?? []));
  return shared.find((commit) => !parentsOfShared.has(commit));
}

/** The first-parent commits of `head` that `base` does not have, newest first. Empty when there are too many to read. */
export async function firstParentCommitsSince(github: GitHub, base: string, head: string): Promise<string[]> {
  const graph = await readGraph(github, base, head, MAX_ROUNDS.newCommits);
  if (!graph) return [];
  const ofBase = ancestry(base, graph);
  const commits: string[] = [];
  for (let commit: string | undefined = head; commit && !ofBase.has(commit); commit = graph.get(commit)?.[0])
    commits.push(commit);
  return commits;
}

/**
 * Reads history until every commit that only one side reaches is known, so that no answer depends on dates, which an
 * author can set. Undefined when `maxRounds` is not enough.
 */
async function readGraph(
  github: GitHub,
  base: string,
  head: string,
  maxRounds: number,
): Promise<CommitGraph | undefined> {
  const graph: CommitGraph = new Map();
  const firstUnread = (commits: string[]): string[] => commits.filter((commit) => !graph.has(commit)).slice(0, 1);
  for (let round = 0; round <= maxRounds; round++) {
    const [ofBase, ofHead] = [ancestry(base, graph), ancestry(head, graph)];
    const unread = [
      ...firstUnread([...ofBase].filter((commit) => !ofHead.has(commit))),
      ...firstUnread([...ofHead].filter((commit) => !ofBase.has(commit))),
    ];
    if (unread.length === 0) return graph;
    const shared = firstUnread([...ofHead].filter((commit) => ofBase.has(commit)));
    const lists = [...unread, ...shared].map((sha) =>
      github.get('/repos/{owner}/{repo}/commits', { sha, per_page: 100 }, CommitsReply),
    );
    for (const { sha, parents } of (await Promise.all(lists)).flat())
      graph.set(
        sha,
        parents.map((parent) => parent.sha),
      );
  }
  return undefined;
}

/** A commit and its known ancestors, nearest first. */
function ancestry(tip: string, graph: CommitGraph): Set<string> {
  const commits = new Set([tip]);
  for (const commit of commits) for (const parent of graph.get(commit) ?? []) commits.add(parent);
  return commits;
}
