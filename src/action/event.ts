import * as v from 'valibot';
import { AuditError } from '../model/errors.ts';
import { enumerate, quote } from '../model/text.ts';

/** What an event asks to have audited. A commit that it does not pin is the pull request's current one. */
export interface Subject {
  number: number;
  head?: string;
  /** Set in the merge queue, where the commits are the queue's and nothing is written on the pull request. */
  queueBase?: string;
}

const reviewed = v.pipe(
  v.object({ pull_request: v.object({ number: v.number() }) }),
  v.transform(({ pull_request }): Subject => pull_request),
);

const pushed = v.pipe(
  v.object({ pull_request: v.object({ number: v.number(), head: v.object({ sha: v.string() }) }) }),
  v.transform(({ pull_request }): Subject => ({ number: pull_request.number, head: pull_request.head.sha })),
);

const EVENTS: Record<string, v.GenericSchema<unknown, Subject | undefined>> = {
  pull_request: pushed,
  pull_request_target: pushed,
  pull_request_review: reviewed,
  pull_request_review_comment: reviewed,
  issue_comment: v.pipe(
    v.object({ issue: v.object({ number: v.number(), pull_request: v.optional(v.unknown()) }) }),
    v.transform(({ issue }) => (issue.pull_request ? { number: issue.number } : undefined)),
  ),
  merge_group: v.pipe(
    v.object({
      merge_group: v.object({
        head_sha: v.string(),
        base_sha: v.string(),
        head_ref: v.pipe(v.string(), v.regex(/\/pr-\d+-\w+$/)),
      }),
    }),
    v.transform(({ merge_group: { head_sha, base_sha, head_ref } }) => ({
      number: Number(head_ref.split('-').at(-2)),
      head: head_sha,
      queueBase: base_sha,
    })),
  ),
};

/** Nothing for a comment on a plain issue. */
export function subjectOf(event: string, payload: unknown): Subject | undefined {
  const schema = Object.hasOwn(EVENTS, event) ? EVENTS[event] : undefined;
  if (!schema) {
    const events = enumerate(Object.keys(EVENTS).map(quote), 'or');
    throw new AuditError(
      `scope-audit cannot run on the event ${quote(event)}. Set the workflow's \`on:\` to ${events}, or run \`scope-audit diff\` on a checkout.`,
    );
  }
  const result = v.safeParse(schema, payload);
  if (result.success) return result.output;
  throw new AuditError(
    `The ${quote(event)} event lacks a usable ${quote(v.getDotPath(result.issues[0]) ?? 'payload')}. Check GITHUB_EVENT_PATH.`,
  );
}
