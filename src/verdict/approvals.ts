// Decides which `/approve-scopes` lines count.
import type { AccessChecker, Conversation, PostedComment } from '../model/conversation.ts';
import { unique } from '../model/lists.ts';
import { isMarked } from '../model/markers.ts';
import { enumerate, quote } from '../model/text.ts';
import { COMMAND, commandLinesIn, parseApproval } from './approval-line.ts';

export interface Approval {
  by: string;
  path: string;
  names: string[];
}

export interface Approvals {
  valid: Approval[];
  /** For each approval that does not count, a sentence that says why. */
  rejected: string[];
}

export interface Discussion {
  conversation: Conversation;
  access: AccessChecker;
  /** The author of the pull request. */
  author: string | undefined;
}

export async function readApprovals(
  { conversation, access, author }: Discussion,
  approvers: string[] | undefined,
): Promise<Approvals> {
  const { comments, reviews, threads } = conversation;
  // scope-audit's own comments hold the line to copy, and a personal token posts them under a person's name.
  const posted = [...comments, ...reviews, ...threads.flatMap((thread) => thread.comments)].filter(
    ({ body, review }) => !isMarked(body) && review !== 'PENDING',
  );
  const approvals: Approvals = { valid: [], rejected: [] };
  const approverRejections = new Map<string, string | undefined>();
  for (const comment of posted) {
    const by = comment.author ?? 'ghost';
    const reject = (reason: string): number =>
      approvals.rejected.push(`An approval by ${quote(by)} does not count: ${reason}.`);
    const lines = commandLinesIn(comment.body);
    if (lines.length === 0) continue;
    // The author is checked before the Markdown is parsed, because anyone can post a comment that is slow to parse.
    const commentRejection = whyCommentIsVoid(comment, author);
    if (!commentRejection && !approverRejections.has(by))
      approverRejections.set(by, await whyNotApprover(by, approvers, access));
    const rejection = commentRejection ?? approverRejections.get(by);
    if (rejection) {
      reject(rejection);
      continue;
    }
    const whyNotMeant = (await import('./markdown-context.ts')).contextChecker(comment.body);
    for (const line of lines) {
      const approval = parseApproval(line.line);
      const contextRejection = whyNotMeant(line);
      if (approval && !contextRejection) approvals.valid.push({ by, ...approval });
      else reject(contextRejection ?? `it must read \`${COMMAND} PATH NAME...\``);
    }
  }
  return approvals;
}

function whyCommentIsVoid(
  { author, isEdited, review }: PostedComment,
  pullRequestAuthor: string | undefined,
): string | undefined {
  if (author === undefined) return 'the account has been deleted';
  if (author.toLowerCase() === pullRequestAuthor?.toLowerCase()) return 'they are the author of the pull request';
  // Anyone with write access can edit anyone's comment.
  if (isEdited) return 'it was edited afterwards. Post it again';
  return review === 'DISMISSED' ? 'its review was dismissed' : undefined;
}

async function whyNotApprover(
  login: string,
  approvers: string[] | undefined,
  access: AccessChecker,
): Promise<string | undefined> {
  if (!approvers) return 'the policy on the base branch is not valid, so nobody is known to be an approver';
  const unlisted = approvers.length > 0 ? await whyNotListed(login, approvers, access) : undefined;
  if (unlisted) return unlisted;
  const canWrite = await access.canWrite(login);
  if (canWrite === 'unknown') return 'the token cannot check their access to the repository';
  return canWrite === 'no' ? 'they do not have write access' : undefined;
}

async function whyNotListed(login: string, approvers: string[], access: AccessChecker): Promise<string | undefined> {
  if (approvers.some((name) => name.toLowerCase() === login.toLowerCase())) return undefined;
  const unreadable: string[] = [];
  for (const team of unique(approvers.filter((name) => name.includes('/')))) {
    const answer = await access.isInTeam(login, team);
    if (answer === 'yes') return undefined;
    if (answer === 'unknown') unreadable.push(quote(team));
  }
  if (unreadable.length === 0) return "they are not among the policy's approvers";
  return `the token cannot read the team ${enumerate(unreadable, 'or')}. Give \`team-token\` a token that can read the organization's members, or list logins`;
}
