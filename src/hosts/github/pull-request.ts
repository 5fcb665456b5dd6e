// Reads the facts about a pull request that an audit starts from.
import * as v from 'valibot';
import type { GitHub } from './client.ts';
import { RefusedError } from './errors.ts';

export const Actor = v.pipe(
  v.nullable(v.object({ __typename: v.string(), login: v.string() })),
  // GraphQL names an app without the `[bot]` that REST and `viewer` give it.
  v.transform((actor) => (actor?.__typename === 'Bot' ? `${actor.login.replace(/\[bot\]$/, '')}[bot]` : actor?.login)),
);

export interface PullRequest {
  number: number;
  isOpen: boolean;
  author: string | undefined;
  head: string;
  /** The repository that its branch is in, as `owner/name`. Undefined when that has been deleted. */
  headRepository?: string;
  /** The tip of the base branch. For a closed pull request it is the earlier tip, as the branch may now have its commits. */
  tip: string;
  /** For a layer of a stack, the branch that the whole stack is to be merged into. */
  trunk?: string;
  /** GitHub's own count of changed files, and the base commit that it counted from. */
  counted: { files: number; base: string };
}

const queryWith = (stack: string): string => `query ($owner: String!, $repo: String!, $number: Int!) {
  repository(owner: $owner, name: $repo) {
    pullRequest(number: $number) {
      state changedFiles headRefOid baseRefOid
      baseRef { target { oid } } ${stack}
      headRepository { nameWithOwner }
      author { __typename login }
    }
  }
}`;

const Reply = v.object({
  repository: v.object({
    pullRequest: v.object({
      state: v.string(),
      changedFiles: v.number(),
      headRefOid: v.string(),
      baseRefOid: v.string(),
      baseRef: v.nullish(v.object({ target: v.object({ oid: v.string() }) })),
      stack: v.nullish(v.object({ baseRefName: v.string() })),
      headRepository: v.nullish(v.object({ nameWithOwner: v.string() })),
      author: Actor,
    }),
  }),
});

export async function readPullRequest(github: GitHub, number: number): Promise<PullRequest> {
  const read = (stack: string): Promise<v.InferOutput<typeof Reply>> =>
    github.query(`pull request ${number}`, queryWith(stack), { number }, Reply);
  const { repository } = await read('stack { baseRefName }').catch((error) => {
    // An Enterprise Server that has no stacks does not know the field.
    if (error instanceof RefusedError && error.status === 400) return read('');
    throw error;
  });
  const { state, changedFiles, headRefOid, baseRefOid, baseRef, stack, author, headRepository } =
    repository.pullRequest;
  const isOpen = state === 'OPEN';
  const tip = isOpen && baseRef ? baseRef.target.oid : baseRefOid;
  const counted = { files: changedFiles, base: baseRefOid };
  return {
    number,
    isOpen,
    author,
    head: headRefOid,
    headRepository: headRepository?.nameWithOwner,
    tip,
    trunk: stack?.baseRefName,
    counted,
  };
}
