// The audit of a pull request on GitHub, which the Action and `scope-audit pr` share. It writes nothing.

import { type Branch, tipOf } from '../hosts/github/branches.ts';
import type { GitHub } from '../hosts/github/client.ts';
import { ConversationCache } from '../hosts/github/conversation-cache.ts';
import { changesSince } from '../hosts/github/files/compare.ts';
import type { PullRequest } from '../hosts/github/pull-request.ts';
import type { AccessChecker } from '../model/conversation.ts';
import { AuditError } from '../model/errors.ts';
import type { Report } from '../model/report.ts';
import type { ChangedFile, ChangeSet } from '../sources/change-set.ts';
import { NO_POLICY, type Policy, type SharedPolicy } from '../verdict/policy.ts';
import { policyAt } from '../verdict/policy-source.ts';
import { withSharedPolicy } from '../verdict/shared-policy.ts';
import { type AuditOptions, audit } from './change.ts';

export interface GitHubAuditOptions extends Pick<AuditOptions, 'failOn' | 'select' | 'usage'> {
  /** A path on the base branch, or a policy that is already read. */
  policy: string | Policy;
  sharedPolicy?: SharedPolicy;
  access: AccessChecker;
}

export interface PullRequestOptions extends GitHubAuditOptions {
  /** By default the pull request's head. */
  head?: string;
  /** By default the tip of its base branch. */
  base?: string;
  /** The trunk of its stack, as the event gives it. */
  trunk?: Branch;
  /** Given by a caller that needs the conversation whatever is found. It is then read together with the files. */
  conversations?: ConversationCache;
}

export interface PullRequestAudit {
  report: Report;
  files: ChangedFile[];
  /** The commit whose policy judged the change. */
  policyCommit: string;
}

export async function auditPullRequest(
  github: GitHub,
  pull: PullRequest,
  options: PullRequestOptions,
): Promise<PullRequestAudit> {
  const { head = pull.head, base = pull.tip, access } = options;
  // The base of a stacked pull request is the layer below, whose policy the same author wrote. So the trunk's counts.
  const trunk = pull.trunk === undefined || pull.trunk === options.trunk?.name ? options.trunk : { name: pull.trunk };
  const [changes, policyCommit] = await Promise.all([
    requireChangesSince(github, base, head, pull),
    trunk ? tipOf(github, trunk) : pull.tip,
  ]);
  const conversations = options.conversations ?? new ConversationCache(github, pull.number);
  const report = audit(changes, {
    ...options,
    policy: policyFor(changes, policyCommit, options),
    discussion: async () => ({ conversation: await conversations.fresh(), access, author: pull.author }),
    now: github.clock.now(),
  });
  options.conversations?.prefetch();
  return { report: await report, files: changes.files, policyCommit };
}

export async function requireChangesSince(
  github: GitHub,
  base: string,
  head: string,
  pull?: PullRequest,
): Promise<ChangeSet> {
  const changes = await changesSince(github, base, head, pull);
  if (changes) return changes;
  throw new AuditError(
    'The pull request and its base branch have unrelated histories, so there is no common commit to compare it with. Rebase it onto the base branch.',
  );
}

/** The policy that judges a change. Without `commit` the repository has none. */
export async function policyFor(
  changes: ChangeSet,
  commit: string | undefined,
  { policy, sharedPolicy }: GitHubAuditOptions,
): Promise<Policy> {
  if (typeof policy !== 'string') return withSharedPolicy(policy, sharedPolicy);
  return withSharedPolicy(commit === undefined ? NO_POLICY : await policyAt(commit, policy, changes), sharedPolicy);
}
