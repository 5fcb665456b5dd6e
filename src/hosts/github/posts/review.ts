// Posts, edits or deletes the inline comments.
import type { Conversation, Thread } from '../../../model/conversation.ts';
import { inlineKeys, stamped, stampOf, unstamped } from '../../../model/markers.ts';
import { fileOf, isNoteworthy, type Report } from '../../../model/report.ts';
import { count, quote } from '../../../model/text.ts';
import { type InlineComment, inlineComments, settled } from '../../../render/markdown/inline.ts';
import type { ChangedFile } from '../../../sources/change-set.ts';
import { RefusedError, unlessRefused } from '../errors.ts';
import { type AnchoredComment, anchor } from './anchor.ts';
import { isByApp, isByOtherJob, isByViewer, type WorkflowJob } from './job.ts';
import { type CommentTarget, isCommentingBlocked, isSameText, reconcile, retryIfGone } from './reconcile.ts';

const MAX_INLINE = 50;
const PULL = '/repos/{owner}/{repo}/pulls/{pull_number}';
const COMMENT = '/repos/{owner}/{repo}/pulls/comments/{comment_id}';

/** A thread that this job started. */
interface OwnThread extends Pick<Thread, 'path' | 'line'> {
  id: number;
  body: string;
  keys: string[];
  hasReplies: boolean;
  /** It was written with another app's token, and this one may not be allowed to change it. */
  isFormer: boolean;
}

interface ReviewPlan {
  create: AnchoredComment[];
  /** With the text that each should have. */
  keep: { thread: OwnThread; text: string }[];
  remove: OwnThread[];
  /** Lines that get no comment: outside the diff, or past the limit. */
  skipped: number;
}

export interface ReviewOptions {
  files: ChangedFile[];
  /** The job keeps a summary comment. That records the audited commit, so inline comments need no edit at each push. */
  hasSummary: boolean;
  log(message: string): void;
}

/** Keeps one inline comment on each line that deserves one. New ones go in one review. */
export function deliverReview(
  target: CommentTarget,
  report: Report,
  { files, hasSummary, log }: ReviewOptions,
): Promise<void> {
  const { github, job } = target;
  const wanted = inlineComments(report, job.id);
  const patches = new Map(files.map(({ after, patch }) => [after, patch]));
  // Below `comment-on` no thread is started, but those that exist are still kept up to date.
  const isBelowCommentOn = report.commentOn !== undefined && !isNoteworthy(report);
  const stamp = { ...job, head: report.head, severity: report.severity };
  const isUpToDate = ({ body }: OwnThread, text: string): boolean => {
    const { settings, head } = stampOf(body) ?? {};
    return isSameText(unstamped(body), text) && settings === job.settings && (hasSummary || head === report.head);
  };
  return reconcile(target, report.head, async (conversation) => {
    const { create, keep, remove, skipped } = plan(wanted, ownThreads(conversation, job), report, patches);
    if (skipped > 0)
      log(`${count(skipped, 'line')} outside the diff, or past the limit of ${MAX_INLINE}, got no inline comment.`);
    for (const { thread, text } of keep.filter(({ thread, text }) => !isUpToDate(thread, text))) {
      const edit = github.write(`PATCH ${COMMENT}`, { comment_id: thread.id, body: stamped(text, stamp) });
      await unlessRefused(thread.isFormer ? [403, 404] : [], edit).catch(retryIfGone);
    }
    for (const { id, isFormer } of remove)
      await unlessRefused(isFormer ? [403, 404] : [404], github.write(`DELETE ${COMMENT}`, { comment_id: id }));
    const comments = create.map((comment) => ({ ...comment, body: stamped(comment.body, stamp) }));
    if (comments.length > 0 && !isBelowCommentOn) await post(target, report.head, comments, skipped, log);
  });
}

async function post(
  { github, number }: CommentTarget,
  head: string,
  comments: AnchoredComment[],
  skipped: number,
  log: ReviewOptions['log'],
): Promise<void> {
  const at = { pull_number: number, commit_id: head };
  const omission =
    skipped > 0 ? ` ${count(skipped, 'more line')} could not take a comment; the job summary has everything.` : '';
  const body = `Scope audit: ${count(comments.length, 'line')} to look at.${omission}`;
  if (!(await placementError(github.write(`POST ${PULL}/reviews`, { ...at, event: 'COMMENT', body, comments }))))
    return;
  // GitHub does not say which comment it could not place, so each is posted by itself.
  for (const comment of comments) {
    const refusal = await placementError(github.write(`POST ${PULL}/comments`, { ...at, ...comment }));
    if (refusal) log(`Line ${comment.line} of ${quote(comment.path)} got no inline comment. ${refusal.message}`);
  }
}

/** Awaits a write, and returns GitHub's refusal if a comment's line was not in the diff. */
async function placementError(write: Promise<void>): Promise<RefusedError | undefined> {
  try {
    await write;
    return undefined;
  } catch (error) {
    if (isCommentingBlocked(error) || !(error instanceof RefusedError) || error.status !== 422) throw error;
    return error;
  }
}

function ownThreads(conversation: Conversation, job: WorkflowJob): OwnThread[] {
  const own = conversation.threads.flatMap(({ path, line, comments: [first, ...replies] }): OwnThread | [] => {
    const keys = first && !isByOtherJob(first, conversation, job) && inlineKeys(first.body, job.id);
    if (!keys) return [];
    const isFormer = !isByViewer(first, conversation);
    if (isFormer && !isByApp(first)) return [];
    return { path, line, id: first.id, body: first.body, keys, hasReplies: replies.length > 0, isFormer };
  });
  // Threads with replies come first, so that of two duplicates the one with replies is kept.
  return own.sort((a, b) => Number(b.hasReplies) - Number(a.hasReplies));
}

function plan(
  wanted: InlineComment[],
  existing: OwnThread[],
  { apps }: Report,
  patches: Map<string | undefined, string | undefined>,
): ReviewPlan {
  const result: ReviewPlan = { create: [], keep: [], remove: [], skipped: 0 };
  const unmatched = new Set(existing);
  const isAbout = (thread: OwnThread, { path, keys }: InlineComment): boolean =>
    thread.path === path && keys.some((key) => thread.keys.includes(key));
  let placed = 0;
  for (const comment of wanted) {
    const anchored = anchor(comment, patches.get(comment.path));
    const candidates = [...unmatched].filter((thread) => isAbout(thread, comment));
    const inPlace = candidates.find(({ line }) => line === anchored?.line);
    // A thread that is outdated, or whose suggestion is for another line, is replaced unless someone has replied.
    const thread =
      inPlace ??
      candidates.find(({ hasReplies, line }) => hasReplies || !anchored || (line !== null && !comment.suggestion));
    if (thread) {
      unmatched.delete(thread);
      result.keep.push({ thread, text: inPlace && anchored ? anchored.body : comment.body });
    } else if (anchored && placed < MAX_INLINE) result.create.push(anchored);
    else result.skipped++;
    if (thread || anchored) placed++;
  }
  // A file that has become unreadable may still have its gains, so its threads stay as they are.
  const unreadablePaths = new Set(
    apps.flatMap((app) =>
      app.problems.flatMap((found) => (found.rule === 'unreadable' ? [app.path, fileOf(found, app)] : [])),
    ),
  );
  for (const thread of unmatched) {
    const isDuplicate = wanted.some((comment) => isAbout(thread, comment));
    if (!isDuplicate && unreadablePaths.has(thread.path)) continue;
    if (!thread.hasReplies) result.remove.push(thread);
    else if (!isDuplicate) result.keep.push({ thread, text: settled(unstamped(thread.body)) });
  }
  return result;
}
