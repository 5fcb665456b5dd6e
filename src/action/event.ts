// Reads the event that started the workflow, and says what is to be audited.
import * as v from 'valibot';
import type { MergeGroup } from '../audit/merge-queue.ts';
import type { Push } from '../audit/push.ts';
import type { Branch } from '../hosts/github/branches.ts';
import type { WorkflowRun } from '../hosts/github/workflow-run.ts';
import { AuditError } from '../model/errors.ts';
import { isMarked } from '../model/markers.ts';
import { enumerate, quote } from '../model/text.ts';

export interface PullRequestTarget {
  kind: 'pull-request';
  number: number;
  /** Undefined when the event names no commit. The pull request's current head is audited then. */
  head?: string;
  trunk?: Branch;
  /** A comment or a review started the run. On a closed pull request that changes nothing. */
  isStartedByComment?: boolean;
  /** That comment is scope-audit's own. Commenting in reply could start one run after another. */
  isStartedByOwnComment?: boolean;
}

export type AuditTarget =
  | PullRequestTarget
  | ({ kind: 'merge-group'; number: number } & MergeGroup)
  | ({ kind: 'workflow-run' } & WorkflowRun)
  | ({ kind: 'push' } & Push)
  | { kind: 'nothing'; reason: string };

/** What a push has for the commit before a new branch, and after a deleted one. */
const NO_COMMIT = /^0+$/;
const QUEUE_REF = /^(?:refs\/heads\/)?(?:gh-readonly-queue\/)?(.*)\/pr-(\d+)-\w+$/;

const nothing = (reason: string): AuditTarget => ({ kind: 'nothing', reason });

const Stack = v.pipe(
  v.nullish(v.object({ base: v.object({ ref: v.string(), sha: v.optional(v.string()) }) })),
  v.transform((stack) => (stack ? { name: stack.base.ref, seenAt: stack.base.sha } : undefined)),
);
const COMMENT_FIELDS = {
  action: v.optional(v.string()),
  comment: v.optional(v.object({ body: v.nullish(v.string(), '') })),
};

function startedByComment(
  number: number,
  { action, comment }: { action?: string; comment?: { body: string } },
): PullRequestTarget {
  const isStartedByOwnComment = action === 'created' && isMarked(comment?.body ?? '');
  return { kind: 'pull-request', number, isStartedByComment: true, isStartedByOwnComment };
}

const PullRequestEvent = v.pipe(
  v.object({ pull_request: v.object({ number: v.number(), head: v.object({ sha: v.string() }), stack: Stack }) }),
  v.transform(
    ({ pull_request: { number, head, stack } }): AuditTarget => ({
      kind: 'pull-request',
      number,
      head: head.sha,
      trunk: stack,
    }),
  ),
);

const ReviewEvent = v.pipe(
  v.object({ ...COMMENT_FIELDS, pull_request: v.object({ number: v.number(), stack: Stack }) }),
  v.transform(
    ({ pull_request: { number, stack }, ...event }): AuditTarget => ({
      ...startedByComment(number, event),
      trunk: stack,
    }),
  ),
);

const CommentEvent = v.pipe(
  v.object({ ...COMMENT_FIELDS, issue: v.object({ number: v.number(), pull_request: v.optional(v.unknown()) }) }),
  v.transform(({ issue, ...event }) =>
    issue.pull_request ? startedByComment(issue.number, event) : nothing('The comment is not on a pull request'),
  ),
);

const MergeGroupEvent = v.pipe(
  v.object({
    merge_group: v.object({
      head_sha: v.string(),
      base_sha: v.string(),
      head_ref: v.pipe(v.string(), v.regex(QUEUE_REF)),
    }),
  }),
  v.transform(({ merge_group: { head_sha, base_sha, head_ref } }): AuditTarget => {
    const [, branch = '', number] = QUEUE_REF.exec(head_ref) ?? [];
    return { kind: 'merge-group', number: Number(number), branch, base: base_sha, head: head_sha };
  }),
);

const PushEvent = v.pipe(
  v.object({
    before: v.string(),
    after: v.string(),
    ref: v.optional(v.string()),
    repository: v.optional(v.object({ default_branch: v.optional(v.string()) })),
  }),
  // A new branch is judged by the default branch's policy, so that branch must be known.
  v.check(({ before, repository }) => !NO_COMMIT.test(before) || repository?.default_branch !== undefined),
  v.transform(({ before, after, ref, repository }): AuditTarget => {
    if (NO_COMMIT.test(after)) return nothing('The branch was deleted');
    if (ref?.startsWith('refs/tags/')) return nothing('A tag changes no branch');
    const name = repository?.default_branch;
    const defaultBranch = ref === `refs/heads/${name}` ? undefined : name;
    return { kind: 'push', before: NO_COMMIT.test(before) ? undefined : before, after, defaultBranch };
  }),
);

const RepositoryField = v.nullish(
  v.object({
    id: v.optional(v.number()),
    full_name: v.optional(v.string()),
    owner: v.nullish(v.object({ login: v.string() })),
  }),
);
const PullRequestSide = v.optional(v.object({ repo: RepositoryField }));

function areDifferent(a: v.InferOutput<typeof RepositoryField>, b: v.InferOutput<typeof RepositoryField>): boolean {
  return a?.id !== undefined && b?.id !== undefined && a.id !== b.id;
}

const WorkflowRunEvent = v.pipe(
  v.object({
    repository: RepositoryField,
    workflow_run: v.object({
      event: v.optional(v.string(), 'pull_request'),
      head_sha: v.string(),
      head_branch: v.nullish(v.string()),
      head_repository: RepositoryField,
      pull_requests: v.nullish(
        v.array(v.object({ number: v.number(), base: PullRequestSide, head: PullRequestSide })),
        [],
      ),
    }),
  }),
  v.transform(
    ({ repository, workflow_run: { event, head_sha, head_branch, head_repository, pull_requests } }): AuditTarget => {
      if (!event.startsWith('pull_request')) return nothing('The run that this one follows was not for a pull request');
      // The list also has pull requests into other repositories, and from other repositories' branches of the same name.
      const candidates = pull_requests
        .filter(({ base, head }) => !areDifferent(base?.repo, repository) && !areDifferent(head?.repo, head_repository))
        .map(({ number }) => number);
      const owner = head_repository?.owner?.login ?? head_repository?.full_name?.split('/')[0];
      const branch = owner && head_branch ? `${owner}:${head_branch}` : undefined;
      return { kind: 'workflow-run', head: head_sha, repository: head_repository?.full_name, branch, candidates };
    },
  ),
);

const EVENTS: Record<string, v.GenericSchema<unknown, AuditTarget>> = {
  pull_request: PullRequestEvent,
  pull_request_target: PullRequestEvent,
  pull_request_review: ReviewEvent,
  pull_request_review_comment: ReviewEvent,
  issue_comment: CommentEvent,
  merge_group: MergeGroupEvent,
  push: PushEvent,
  workflow_run: WorkflowRunEvent,
};

/** `number` is the input `pull-request`, which is used for an event that names nothing to audit. */
export function targetOf(event: string, payload: unknown, number: number | undefined): AuditTarget {
  const schema = Object.hasOwn(EVENTS, event) ? EVENTS[event] : undefined;
  if (!schema) {
    if (number !== undefined) return { kind: 'pull-request', number };
    if (event === 'workflow_dispatch')
      throw new AuditError(
        'A run that is started by hand needs the number of a pull request. Set the input `pull-request`.',
      );
    const events = enumerate([...Object.keys(EVENTS), 'workflow_dispatch'].map(quote), 'or');
    throw new AuditError(
      `scope-audit cannot run on the event ${quote(event)}. Set the workflow's \`on:\` to ${events}, or run \`scope-audit diff\` on a checkout.`,
    );
  }
  const result = v.safeParse(schema, payload);
  if (result.success) return result.output;
  throw new AuditError(
    `The ${quote(event)} event lacks a usable ${quote(v.getDotPath(result.issues[0]) ?? 'payload')}. If this does not run on GitHub itself, check the file that GITHUB_EVENT_PATH names.`,
  );
}
