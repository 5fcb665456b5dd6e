// Decides which job a comment belongs to. A job with an `id` has its own markers. Jobs without one share their markers,
// and are told apart by the fingerprint of their settings.
import type { Conversation, PostedComment } from '../../../model/conversation.ts';
import { inlineKeys, reportMarker, stampOf } from '../../../model/markers.ts';

export interface WorkflowJob {
  id?: string;
  /** A fingerprint of the inputs that decide what it finds. */
  settings: string;
}

/** Whether this run's token wrote the comment. Its marker cannot show that, because anyone can paste one. */
export function isByViewer({ author }: PostedComment, { viewer }: Conversation): boolean {
  return author === viewer || author === `${viewer}[bot]`;
}

export function isByApp({ author }: PostedComment): boolean {
  return author?.endsWith('[bot]') === true;
}

/** The comments that have the marker of this job's summary, whoever wrote them. */
export function summaryComments({ comments }: Conversation, { id }: WorkflowJob): PostedComment[] {
  return comments.filter(({ body }) => body.startsWith(reportMarker(id)));
}

/**
 * Whether the comment is by a job with other settings that has audited the current commit, as its own stamp or that of
 * its summary shows. Other settings on an earlier commit are taken to be this job's, from before the workflow was edited.
 */
export function isByOtherJob(comment: PostedComment, conversation: Conversation, job: WorkflowJob): boolean {
  const settings = stampOf(comment.body)?.settings;
  if (job.id !== undefined || settings === undefined || settings === job.settings) return false;
  return [comment, ...summaryComments(conversation, job).filter(({ author }) => author === comment.author)]
    .map(({ body }) => stampOf(body))
    .some((stamp) => stamp?.settings === settings && stamp.head === conversation.head);
}

/** The comments that have one of this job's markers, whoever wrote them. */
export function markedComments(conversation: Conversation, job: WorkflowJob): PostedComment[] {
  const inline = conversation.threads.flatMap(({ comments }) => comments.slice(0, 1));
  return [...summaryComments(conversation, job), ...inline.filter(({ body }) => inlineKeys(body, job.id))];
}

export function hasCommentByOtherJob(conversation: Conversation, job: WorkflowJob): boolean {
  return markedComments(conversation, job).some(
    (comment) => (isByViewer(comment, conversation) || isByApp(comment)) && isByOtherJob(comment, conversation, job),
  );
}
