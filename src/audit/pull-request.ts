// The audit of a pull request on GitHub, which the Action and `scope-audit pr` share. It writes nothing.

import type { ChangedFile } from '../changes/change-set.ts';
import { changesOnGitHub } from '../changes/github/compare.ts';
import type { GitHub } from '../github/client.ts';
import { type Conversation, readConversation } from '../github/conversation.ts';
import { peopleOf } from '../github/people.ts';
import type { PullRequest } from '../github/pull-request.ts';
import type { Report } from '../model/report.ts';
import { type Policy, policyAt } from '../verdict/policy.ts';
import { type AuditOptions, audit } from './change.ts';

export interface PullRequestOptions extends Pick<AuditOptions, 'failOn' | 'select'> {
  /** A path on the base branch, or a policy that is already read. */
  policy: string | Policy;
  head?: string;
  base?: string;
}

export interface PullRequestAudit {
  report: Report;
  files: ChangedFile[];
  /** Read again if any request has been made since, because a request can take long enough for a newer run to finish. */
  conversation(): Promise<Conversation>;
}

export async function auditPullRequest(
  github: GitHub,
  pull: PullRequest,
  options: PullRequestOptions,
): Promise<PullRequestAudit> {
  const { policy, head = pull.head, base = pull.tip, failOn, select } = options;
  const changes = await changesOnGitHub(github, base, head, pull);
  let last: { conversation: Conversation; requests: number } | undefined;
  const conversation = async (): Promise<Conversation> => {
    if (last?.requests !== github.requests)
      last = { conversation: await readConversation(github, pull.number), requests: github.requests };
    return last.conversation;
  };
  const report = await audit(changes, {
    policy: typeof policy === 'string' ? policyAt(pull.tip, policy, changes) : policy,
    failOn,
    select,
    discussion: async () => ({ conversation: await conversation(), people: peopleOf(github), author: pull.author }),
    now: github.clock.now(),
  });
  return { report, files: changes.files, conversation };
}
