// Posts the commit status and the comments. Where GitHub refuses, as it does for a fork's token or a locked pull request,
// the step warns and goes on.
import * as core from '@actions/core';
import type { GitHub } from '../hosts/github/client.ts';
import type { ConversationCache } from '../hosts/github/conversation-cache.ts';
import { RefusedError } from '../hosts/github/errors.ts';
import { deliverComment } from '../hosts/github/posts/comment.ts';
import { hasCommentByOtherJob, markedComments } from '../hosts/github/posts/job.ts';
import { isCommentingBlocked, isOpenAt } from '../hosts/github/posts/reconcile.ts';
import { deliverReview } from '../hosts/github/posts/review.ts';
import { type CommitStatus, deliverStatus, type StatusTarget } from '../hosts/github/posts/status.ts';
import type { PullRequest } from '../hosts/github/pull-request.ts';
import type { Conversation } from '../model/conversation.ts';
import { AuditError } from '../model/errors.ts';
import { unique } from '../model/lists.ts';
import { findingsOf, type Report } from '../model/report.ts';
import { enumerate } from '../model/text.ts';
import { linker } from '../render/markdown/parts.ts';
import { tally } from '../render/phrases.ts';
import type { ChangedFile } from '../sources/change-set.ts';
import type { ActionInputs } from './inputs.ts';

/** What is needed to comment on a pull request. */
export interface CommentingContext {
  github: GitHub;
  pull: PullRequest;
  conversations: ConversationCache;
  files: ChangedFile[];
  inputs: ActionInputs;
  repositoryUrl: string;
}

/** The result of posting the status, the summary comment or the inline comments. */
interface PostResult {
  refusal?: { what: string; permission: string; error: AuditError };
  /** A job with other settings and no `id` has written for the same commit. */
  isSharedWithOtherJob?: boolean;
  hasStatus?: boolean;
}

/** Returns whether the commit status now carries the verdict. */
export async function publish(
  report: Report,
  statusTarget: StatusTarget | undefined,
  commenting?: CommentingContext,
): Promise<boolean> {
  const pendingConversation = commenting && conversationFor(report, commenting);
  // The status does not depend on the comments, so it is written even when they cannot be read.
  const isClosed = (await pendingConversation?.catch(() => undefined))?.isOpen === false;
  const results = await Promise.allSettled([
    ...(statusTarget && !isClosed ? [status(report, statusTarget)] : []),
    ...(pendingConversation
      ? [pendingConversation.then((conversation) => comment(report, conversation, commenting))]
      : []),
  ]);
  const outcomes = results.flatMap((result) => (result.status === 'fulfilled' ? result.value : []));
  warnOf(outcomes);
  for (const result of results) if (result.status === 'rejected') throw result.reason;
  return outcomes.some(({ hasStatus }) => hasStatus);
}

/** If there is nothing to post and no earlier comment to update, the cached conversation will do, which saves a request. */
async function conversationFor(
  { apps, verdict }: Report,
  { conversations, inputs }: CommentingContext,
): Promise<Conversation> {
  const earlier = await conversations.cached();
  const isSilent = apps.length === 0 && verdict === 'pass' && markedComments(earlier, inputs.job).length === 0;
  return isSilent ? earlier : conversations.fresh();
}

async function status(report: Report, statusTarget: StatusTarget): Promise<PostResult> {
  try {
    const delivery = await deliverStatus(statusTarget, statusOf(report));
    if (delivery === 'left-to-pull-request')
      core.info("No commit status was written, because this commit already has one from its pull request's audit.");
    return {
      hasStatus: delivery !== 'left-to-pull-request',
      isSharedWithOtherJob: delivery === 'blocked-by-other-job',
    };
  } catch (error) {
    if (!(error instanceof AuditError)) throw error;
    return { refusal: { what: 'The commit status', permission: 'statuses', error } };
  }
}

function statusOf(report: Report): CommitStatus {
  const findings = report.apps.flatMap(findingsOf);
  const isAccepted = findings.length > 0 && findings.every(({ accepted }) => accepted);
  const description = `Scope audit: ${tally(report)}${isAccepted ? ', all accepted' : ''}`;
  return { state: report.verdict === 'pass' ? 'success' : 'failure', description };
}

async function comment(
  report: Report,
  conversation: Conversation,
  commenting: CommentingContext,
): Promise<PostResult[]> {
  const { github, pull, files, inputs, repositoryUrl } = commenting;
  if (!isOpenAt(conversation, report.head)) {
    core.info(
      conversation.isOpen
        ? 'The pull request has a newer commit, so its comments are left to the run for that one.'
        : 'The pull request was closed during the audit, so nothing is written on it.',
    );
    return [];
  }
  const target = { github, number: pull.number, author: pull.author, conversation, job: inputs.job };
  // This does not link to the run itself, because then every run would have to edit the comment.
  const rest = `The rest is in the job summary, under [Checks](${repositoryUrl}/pull/${pull.number}/checks), and in the \`report-file\` output.`;
  const layout = { link: linker(repositoryUrl), rest };
  const review = { files, hasSummary: inputs.comment, log: core.info };
  return Promise.all([
    { isSharedWithOtherJob: hasCommentByOtherJob(conversation, inputs.job) },
    inputs.comment ? attempt('The comment', deliverComment(target, report, layout)) : {},
    inputs.reviewComments ? attempt('The inline comments', deliverReview(target, report, review)) : {},
  ]);
}

async function attempt(what: string, write: Promise<void>): Promise<PostResult> {
  try {
    await write;
    return {};
  } catch (error) {
    if (!isCommentingBlocked(error)) throw error;
    return { refusal: { what, permission: 'pull-requests', error } };
  }
}

function warnOf(outcomes: PostResult[]): void {
  const refusals = outcomes.flatMap(({ refusal }) => refusal ?? []);
  const lacking = refusals.filter(({ error }) => isMissingPermission(error));
  if (lacking[0]) {
    const permissions = enumerate(unique(lacking.map(({ permission }) => `\`${permission}: write\``)));
    core.warning(
      `The report is in the job summary, because posting it needs ${permissions}. Check \`permissions:\` in the workflow; a pull request from a fork always gets a read-only token. ${lacking[0].error.message}`,
    );
  }
  for (const { what, error } of refusals.filter((refusal) => !lacking.includes(refusal)))
    core.warning(`${what} could not be written; the job summary has the report. ${error.message}`);
  if (outcomes.some(({ isSharedWithOtherJob }) => isSharedWithOtherJob)) {
    core.warning(
      'Another scope-audit job, with other settings, has reported on this commit, so its comments and status were not overwritten. Set `id` on each job, so that each has its own.',
    );
  }
}

function isMissingPermission(error: AuditError): boolean {
  return (
    error instanceof RefusedError && error.status === 403 && /not accessible|permission|must have/i.test(error.reason)
  );
}
