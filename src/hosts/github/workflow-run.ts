// Finds the pull request that a workflow ran for, which a `workflow_run` event does not say reliably.
import * as v from 'valibot';
import type { GitHub } from './client.ts';
import { type PullRequest, readPullRequest } from './pull-request.ts';

export interface WorkflowRun {
  /** The commit that it ran on. */
  head: string;
  /** The repository that has that commit, as `owner/name`. */
  repository?: string;
  /** As `owner:branch`. */
  branch?: string;
  /**
   * The pull requests that the event lists. GitHub lists every one whose branch has the same name, in whatever
   * repository, and leaves out those from forks.
   */
  candidates: number[];
}

const PullsReply = v.array(v.object({ number: v.number(), head: v.object({ sha: v.string() }) }));

/**
 * The pull requests whose head commit and repository are the run's. Any other must not be used: a fork could give its
 * branch the name of an approved pull request's branch, and get that approval.
 */
export async function pullRequestsOfRun(github: GitHub, run: WorkflowRun): Promise<PullRequest[]> {
  const readMatching = async (numbers: number[]): Promise<PullRequest[]> =>
    (await Promise.all(numbers.map((number) => readPullRequest(github, number)))).filter((pull) => isOfRun(pull, run));
  const listed = await readMatching(run.candidates);
  if (listed.length > 0 || !run.branch) return listed;
  const parameters = { state: 'open', head: run.branch, direction: 'asc', per_page: 100 };
  const fromBranch = await github.get('/repos/{owner}/{repo}/pulls', parameters, PullsReply);
  return readMatching(fromBranch.filter(({ head }) => head.sha === run.head).map(({ number }) => number));
}

/** A deleted fork has no name. The commit alone decides then. */
function isOfRun({ head, headRepository }: PullRequest, run: WorkflowRun): boolean {
  const isOtherRepository =
    headRepository && run.repository && headRepository.toLowerCase() !== run.repository.toLowerCase();
  return head === run.head && !isOtherRepository;
}
