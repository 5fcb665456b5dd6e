// Decides which `/approve-scopes` lines count.
import type { AccessChecker, Conversation, PostedComment } from '../model/conversation.ts';
import { unique } from '../model/lists.ts';
import { isMarked } from '../model/markers.ts';
import { enumerate, quote } from '../model/text.ts';
import { attemptsIn, COMMAND, parseApproval } from './approval-line.ts';

export interface Approval {
  by: string;
  path: string;
  names: string[];
}

export interface Approvals {
  valid: Approval[];
  /** Why each of the others does not count. */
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
  // A personal token posts scope-audit's own report, with its line to copy, under a person's name.
  const remarks = [...comments, ...reviews, ...threads.flatMap((thread) => thread.comments)].filter(
    ({ body, review }) => !isMarked(body) && review !== 'PENDING',
  );
  const approvals: Approvals = { valid: [], rejected: [] };
  const standing = new Map<string, string | undefined>();
  for (const remark of remarks) {
    const by = remark.author ?? 'ghost';
    const reject = (reason: string): number =>
      approvals.rejected.push(`An approval by ${quote(by)} does not count: ${reason}.`);
    const attempts = attemptsIn(remark.body);
    if (attempts.length === 0) continue;
    // Who wrote it comes first: Markdown can be made slow to parse, and anyone can comment.
    const fault = faultOf(remark, author);
    if (!fault && !standing.has(by)) standing.set(by, await lackOfStanding(by, approvers, access));
    const refusal = fault ?? standing.get(by);
    if (refusal) {
      reject(refusal);
      continue;
    }
    const faultAt = (await import('./markdown-context.ts')).faultsIn(remark.body);
    for (const attempt of attempts) {
      const approval = parseApproval(attempt.line);
      const shown = faultAt(attempt);
      if (approval && !shown) approvals.valid.push({ by, ...approval });
      else reject(shown ?? `it must read \`${COMMAND} PATH NAME...\``);
    }
  }
  return approvals;
}

function faultOf(
  { author, isEdited, review }: PostedComment,
  pullRequestAuthor: string | undefined,
): string | undefined {
  if (author === undefined) return 'its account is gone';
  if (author.toLowerCase() === pullRequestAuthor?.toLowerCase()) return 'they are the author of the pull request';
  // Anyone with write access can edit anyone's comment.
  if (isEdited) return 'it was edited afterwards. Post it again';
  return review === 'DISMISSED' ? 'its review was dismissed' : undefined;
}

async function lackOfStanding(
  login: string,
  approvers: string[] | undefined,
  access: AccessChecker,
): Promise<string | undefined> {
  if (!approvers) return 'the policy that names the approvers is broken';
  const outsider = approvers.length > 0 ? await notAnApprover(login, approvers, access) : undefined;
  if (outsider) return outsider;
  const canWrite = await access.canWrite(login);
  if (canWrite === 'unknown') return 'the token cannot check their access to the repository';
  return canWrite === 'no' ? 'they do not have write access' : undefined;
}

async function notAnApprover(login: string, approvers: string[], access: AccessChecker): Promise<string | undefined> {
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
