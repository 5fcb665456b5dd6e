// Posts, edits or replaces the summary comment.
import type { Conversation, PostedComment } from '../../../model/conversation.ts';
import { unique } from '../../../model/lists.ts';
import { reportedSeverity, reportMarker, stamped, stampOf } from '../../../model/markers.ts';
import { isNoteworthy, type Report } from '../../../model/report.ts';
import { rank } from '../../../model/severity.ts';
import { quote } from '../../../model/text.ts';
import { type Layout, renderMarkdown } from '../../../render/markdown/report.ts';
import { accessChecker } from '../access.ts';
import { unlessRefused } from '../errors.ts';
import { isByApp, isByOtherJob, isByViewer, summaryComments } from './job.ts';
import { type CommentTarget, isSameText, reconcile, retryIfGone } from './reconcile.ts';

const MAX_COMMENT = 65_536;
/** Room for the marker, the stamp and the name of the job. */
const FRAME_LENGTH = 500;
const COMMENT = '/repos/{owner}/{repo}/issues/comments/{comment_id}';

/** Keeps one summary comment on the pull request, and none on one that never had anything to say. */
export function deliverComment(target: CommentTarget, report: Report, layout: Layout): Promise<void> {
  const { github, number, job } = target;
  const hasNews = isNoteworthy(report);
  const severity = hasNews ? report.severity : 'none';
  const text = renderMarkdown(report, { ...layout, limit: MAX_COMMENT - FRAME_LENGTH, isUpdate: !hasNews });
  const name = job.id === undefined ? '' : `<sub>Job ${quote(job.id)}.</sub>\n`;
  const body = stamped(`${reportMarker(job.id)}\n${text}${name}`, { ...job, head: report.head, severity });
  // An edit notifies nobody and leaves a hidden comment hidden. So a worse finding, or a hidden comment, needs a new one.
  const needsNewComment = ({ body, isHidden }: PostedComment): boolean =>
    hasNews && (isHidden === true || rank(reportedSeverity(body) ?? severity) < rank(severity));
  const remove = (id: number): Promise<void> => github.write(`DELETE ${COMMENT}`, { comment_id: id });

  return reconcile(target, report.head, async (conversation) => {
    // Another job's comment is left alone, unless it reports nothing and this job has a finding.
    const candidates = summaryComments(conversation, job).filter(
      (comment) => !isByOtherJob(comment, conversation, job) || (hasNews && stampOf(comment.body)?.severity === 'none'),
    );
    const own = candidates.filter((comment) => isByViewer(comment, conversation));
    const former = await byFormerTokens(candidates, conversation, target);
    const lastFormerIndex = Math.max(-1, ...former.map((comment) => candidates.indexOf(comment)));
    const kept = own.find((comment) => !needsNewComment(comment) && candidates.indexOf(comment) > lastFormerIndex);

    if (!kept && (hasNews || former.length > 0))
      await github.write('POST /repos/{owner}/{repo}/issues/{issue_number}/comments', { issue_number: number, body });
    if (kept && !isSameText(kept.body, body))
      await github.write(`PATCH ${COMMENT}`, { comment_id: kept.id, body }).catch(retryIfGone);
    for (const { id } of own.filter((comment) => comment !== kept)) await unlessRefused([404], remove(id));
    // A comment posted under a person's name is never deleted. GitHub may also refuse to delete another app's.
    for (const { id } of former.filter((comment) => isByApp(comment) && reportedSeverity(comment.body) !== undefined))
      await unlessRefused([403, 404], remove(id));
  });
}

/** The summaries that the job may have posted before its token changed: as an app, or as someone with write access. */
async function byFormerTokens(
  comments: PostedComment[],
  conversation: Conversation,
  target: CommentTarget,
): Promise<PostedComment[]> {
  const others = comments.filter((comment) => !isByViewer(comment, conversation));
  // The pull request's author has a motive to paste a marker, so their comment must also look like a report.
  const likely = others.filter(({ author, body }) => author !== target.author || reportedSeverity(body) !== undefined);
  const writers = new Set<string | undefined>();
  for (const login of unique(likely.flatMap((comment) => (isByApp(comment) ? [] : (comment.author ?? [])))))
    if ((await accessChecker(target.github).canWrite(login)) === 'yes') writers.add(login);
  return likely.filter((comment) => isByApp(comment) || writers.has(comment.author));
}
