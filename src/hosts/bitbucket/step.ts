// Reads the pull request of a Bitbucket Pipelines step from its environment variables.
import { AuditError } from '../../model/errors.ts';
import { enumerate, quote } from '../../model/text.ts';
import { fetchAdvice } from '../../sources/git/advice.ts';
import { commitOf, remoteBranch } from '../../sources/git/names.ts';
import type { GitRepository } from '../../sources/git/repository.ts';
import { type Comparison, changesSince } from '../../sources/git/revisions.ts';

export interface PipelineStep {
  /** `workspace/slug`. */
  repository?: string;
  pullRequest: string;
  /** The head of the source branch. It differs from the checkout, into which Pipelines has merged the destination. */
  commit: string;
  destination: string;
  /** The abbreviated id of the destination's commit that was merged in. */
  destinationCommit?: string;
}

export function readPipelineStep(env: NodeJS.ProcessEnv): PipelineStep {
  const { BITBUCKET_COMMIT: commit, BITBUCKET_PR_ID: pullRequest, BITBUCKET_PR_DESTINATION_BRANCH: destination } = env;
  if (!commit || !pullRequest || !destination) {
    const unset = ['BITBUCKET_COMMIT', 'BITBUCKET_PR_ID', 'BITBUCKET_PR_DESTINATION_BRANCH'].filter(
      (name) => !env[name],
    );
    throw new AuditError(
      `This is not a pull request pipeline on Bitbucket: it lacks ${enumerate(unset)}. ` +
        'Put the step under `pull-requests:` in bitbucket-pipelines.yml. Anywhere else, run `scope-audit diff`.',
    );
  }
  const [workspace, slug] = [env.BITBUCKET_WORKSPACE, env.BITBUCKET_REPO_SLUG];
  const repository = workspace && slug ? `${workspace}/${slug}` : env.BITBUCKET_REPO_FULL_NAME;
  return { repository, pullRequest, commit, destination, destinationCommit: env.BITBUCKET_PR_DESTINATION_COMMIT };
}

/** The change as it stood when the pipeline began, to be judged by the destination's latest policy. */
export async function changesInStep(clone: GitRepository, step: PipelineStep): Promise<Comparison> {
  const { root } = clone;
  const [merged, remote, local] = await Promise.all([
    commitStartingWith(root, step.destinationCommit),
    remoteBranch(root, step.destination),
    commitOf(root, `refs/heads/${step.destination}`),
  ]);
  const tip = remote ?? merged ?? local;
  if (!tip) {
    const advice = (await fetchAdvice(root)) ?? 'Remove `clone: { enabled: false }` from the step.';
    throw new AuditError(`The destination branch ${quote(step.destination)} is not in the clone. ${advice}`);
  }
  return { ...(await changesSince(clone, merged ?? tip, step.commit)), tip };
}

/**
 * Resolves an abbreviated commit id. Git prefers a tag or a branch of the same spelling, which the author of a change
 * can create, so the result is checked.
 */
async function commitStartingWith(root: string, start: string | undefined): Promise<string | undefined> {
  const commit = start && (await commitOf(root, start));
  return start && commit?.startsWith(start) ? commit : undefined;
}
