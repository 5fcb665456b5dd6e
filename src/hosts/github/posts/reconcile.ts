// What the summary comment and the inline comments share: writing only the difference, and retrying safely.
import type { Conversation } from '../../../model/conversation.ts';
import { retrying, TransientError } from '../../retry.ts';
import type { GitHub } from '../client.ts';
import { readConversation } from '../conversation.ts';
import { RefusedError } from '../errors.ts';
import type { WorkflowJob } from './job.ts';

/** A pull request to comment on, with its conversation as it was last read. */
export interface CommentTarget {
  github: GitHub;
  number: number;
  author: string | undefined;
  conversation: Conversation;
  job: WorkflowJob;
}

/** Whether `commit` is the head of an open pull request. If there is a newer head, its own run writes the comments. */
export function isOpenAt({ isOpen, head }: Conversation, commit: string): boolean {
  return isOpen && head === commit;
}

/**
 * Runs `bringUpToDate`, which compares what is there with what should be and writes the difference.
 * After a failure it runs again on a newly read conversation, so a write that GitHub did store is not made twice.
 */
export function reconcile(
  { github, number, conversation }: CommentTarget,
  head: string,
  bringUpToDate: (now: Conversation) => Promise<void>,
): Promise<void> {
  return retrying(github.clock, async (isRetry) => {
    const now = isRetry ? await readConversation(github, number) : conversation;
    if (isOpenAt(now, head)) await bringUpToDate(now);
  });
}

/** Compares two bodies, allowing for GitHub's trimming and its line endings. */
export function isSameText(a: string, b: string): boolean {
  return a.replaceAll('\r\n', '\n').trim() === b.trim();
}

/** Turns a 404, which means that the comment was deleted after it was read, into a reason to retry. */
export function retryIfGone(error: unknown): never {
  throw error instanceof RefusedError && error.status === 404 ? new TransientError(error.message) : error;
}

/** Whether GitHub refuses comments at all just now. A 422 can also mean that one comment is outside the diff. */
export function isCommentingBlocked(error: unknown): error is RefusedError {
  const reasons = /pending review|too quickly|rate limit|abuse|is locked|lock prevents|disabled/i;
  return (
    error instanceof RefusedError && (error.status === 403 || (error.status === 422 && reasons.test(error.reason)))
  );
}
