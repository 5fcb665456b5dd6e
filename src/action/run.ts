// The Action from start to end: reads the event, audits what it names, and delivers the report.
import * as core from '@actions/core';
import { context, getOctokit } from '@actions/github';
import type { MergeGroup } from '../audit/merge-queue.ts';
import { auditPullRequest, type GitHubAuditOptions } from '../audit/pull-request.ts';
import type { Push } from '../audit/push.ts';
import { accessChecker } from '../hosts/github/access.ts';
import { GitHub } from '../hosts/github/client.ts';
import { ConversationCache } from '../hosts/github/conversation-cache.ts';
import { deliverStatus, type StatusTarget } from '../hosts/github/posts/status.ts';
import { type PullRequest, readPullRequest } from '../hosts/github/pull-request.ts';
import type { WorkflowRun } from '../hosts/github/workflow-run.ts';
import { realClock } from '../hosts/retry.ts';
import { transport } from '../hosts/transport.ts';
import type { Report } from '../model/report.ts';
import { describeFailure } from '../render/failure.ts';
import { encodePath, linker } from '../render/markdown/parts.ts';
import { gate } from '../render/phrases.ts';
import type { SharedPolicy } from '../verdict/policy.ts';
import { annotate } from './annotations.ts';
import { type PullRequestTarget, targetOf } from './event.ts';
import { type ActionInputs, readInputs } from './inputs.ts';
import { deliverOutputs } from './outputs.ts';
import { publish } from './publish.ts';

const SHARED_POLICY_TOKEN_ADVICE =
  "For a private repository, set `shared-policy-token` to a token with `contents: read` there. A fork's run gets no secrets, so it needs the `workflow_run` recipe for forks. For Dependabot, store the token as a Dependabot secret too.";

/** What the handlers of all events need. */
interface RunContext {
  github: GitHub;
  inputs: ActionInputs;
  repositoryUrl: string;
}

export async function run(): Promise<void> {
  try {
    await auditEvent();
  } catch (error) {
    core.setFailed(describeFailure(error));
    // The failure may be that outputs cannot be written.
    try {
      core.setOutput('verdict', 'fail');
    } catch {
      core.info('The `verdict` output could not be set either.');
    }
  }
}

async function auditEvent(): Promise<void> {
  const inputs = readInputs();
  const target = targetOf(context.eventName ?? '', context.payload, inputs.pullRequest);
  if (target.kind === 'nothing') return skip(target.reason);
  const github = clientWith(inputs.token);
  const run = { github, inputs, repositoryUrl: `${context.serverUrl}/${github.owner}/${github.repo}` };
  switch (target.kind) {
    case 'push':
      return onPush(run, target);
    case 'merge-group':
      return onMergeGroup(run, target.number, target);
    case 'workflow-run':
      return onWorkflowRun(run, target);
    case 'pull-request': {
      const pull = await withErrorStatus(statusTargetFor(run, target.head), () =>
        readPullRequest(github, target.number),
      );
      return onPullRequest(run, pull, target);
    }
  }
}

function clientWith(token: string): GitHub {
  const octokit = getOctokit(token, { request: { fetch: transport(process.env) } });
  return new GitHub(octokit, { ...context.repo, token, clock: realClock });
}

function skip(reason: string): void {
  core.info(`${reason}, so there is nothing to audit.`);
}

async function onPush(run: RunContext, push: Push): Promise<void> {
  const { auditPush } = await import('../audit/push.ts');
  return auditCommit(run, statusTargetFor(run, push.after, true), (options) => auditPush(run.github, push, options));
}

async function onMergeGroup(run: RunContext, number: number, group: MergeGroup): Promise<void> {
  const { auditMergeGroup } = await import('../audit/merge-queue.ts');
  const { github } = run;
  return auditCommit(run, statusTargetFor(run, group.head), async (options) =>
    auditMergeGroup(github, await readPullRequest(github, number), group, options),
  );
}

/** For the events that get no comment. The verdict goes to the commit status, or else decides whether the step fails. */
async function auditCommit(
  run: RunContext,
  statusTarget: StatusTarget | undefined,
  audit: (options: GitHubAuditOptions) => Promise<Report>,
): Promise<void> {
  const report = await withErrorStatus(statusTarget, async () =>
    showOnRunner(run, await audit(await auditOptions(run))),
  );
  if (!(await publish(report, statusTarget))) failUnlessPassed(report);
}

async function onWorkflowRun(run: RunContext, workflowRun: WorkflowRun): Promise<void> {
  const { pullRequestsOfRun } = await import('../hosts/github/workflow-run.ts');
  const { head } = workflowRun;
  const [pull, ...others] = await withErrorStatus(statusTargetFor(run, head), () =>
    pullRequestsOfRun(run.github, workflowRun),
  );
  if (!pull) return skip('No open pull request has the commit and the repository of the run that this one follows');
  if (others.length > 0)
    core.warning(
      `Several pull requests have this commit, and only #${pull.number} is audited. To audit #${others.map(({ number }) => number).join(', #')}, start a \`workflow_dispatch\` run with the input \`pull-request\`.`,
    );
  return onPullRequest(run, pull, { head });
}

async function onPullRequest(
  run: RunContext,
  pull: PullRequest,
  target: Omit<PullRequestTarget, 'kind' | 'number'>,
): Promise<void> {
  const { github, inputs, repositoryUrl } = run;
  const { head = pull.head, trunk } = target;
  if (!pull.isOpen && target.isStartedByComment) return skip('The pull request is closed');
  const statusTarget = pull.isOpen ? statusTargetFor(run, head) : undefined;
  const mayComment = (inputs.comment || inputs.reviewComments) && pull.isOpen && !target.isStartedByOwnComment;
  const conversations = mayComment ? new ConversationCache(github, pull.number) : undefined;

  const { report, files } = await withErrorStatus(statusTarget, async () => {
    const audited = await auditPullRequest(github, pull, { ...(await auditOptions(run)), head, trunk, conversations });
    return { ...audited, report: await showOnRunner(run, audited.report) };
  });
  if (!pull.isOpen) core.info('The pull request is closed, so nothing is written on it.');
  const commenting = conversations && { github, pull, conversations, files, inputs, repositoryUrl };
  const hasStatus = await publish(report, statusTarget, commenting);
  // With `commit-status` the status is the gate and not the step. A closed pull request gets no status and needs none.
  const isGatedByStatus = hasStatus || (!pull.isOpen && inputs.commitStatus);
  if (!isGatedByStatus) failUnlessPassed(report);
}

async function auditOptions({ github, inputs }: RunContext): Promise<GitHubAuditOptions> {
  const { config, failOn, usage, teamToken } = inputs;
  return {
    policy: config,
    sharedPolicy: await sharedPolicyOf(inputs),
    failOn,
    usage,
    access: accessChecker(github, teamToken ? clientWith(teamToken) : github),
  };
}

async function sharedPolicyOf({ sharedPolicy, sharedPolicyToken }: ActionInputs): Promise<SharedPolicy | undefined> {
  if (!sharedPolicy) return undefined;
  const { readSharedPolicy } = await import('../hosts/github/shared-policy.ts');
  return readSharedPolicy(clientWith(sharedPolicyToken), sharedPolicy, SHARED_POLICY_TOKEN_ADVICE);
}

/** Writes the log, the outputs, the job summary and the annotations. Returns the report with its link to the rules. */
async function showOnRunner({ inputs, repositoryUrl }: RunContext, audited: Report): Promise<Report> {
  const report = withRulesUrl(audited);
  await deliverOutputs(report, linker(repositoryUrl), inputs);
  annotate(report);
  return report;
}

/** The runner names the repository and the version that the Action came from, except for a local action. */
function withRulesUrl(report: Report): Report {
  const { GITHUB_ACTION_REPOSITORY: repository, GITHUB_ACTION_REF: ref } = process.env;
  if (!repository || !ref) return report;
  return { ...report, rulesUrl: `${context.serverUrl}/${encodePath(`${repository}/blob/${ref}/docs/rules.md`)}` };
}

function failUnlessPassed(report: Report): void {
  if (report.verdict === 'fail') core.setFailed(`${gate(report)} The job summary says what to do.`);
}

/** Where the commit status goes. Undefined when none is wanted, or the commit is not known yet. */
function statusTargetFor(
  { github, inputs, repositoryUrl }: RunContext,
  sha: string | undefined,
  isPush = false,
): StatusTarget | undefined {
  const url = context.runId ? `${repositoryUrl}/actions/runs/${context.runId}` : undefined;
  return inputs.commitStatus && sha ? { github, sha, job: inputs.job, isPush, url } : undefined;
}

/** If `task` fails, sets the commit status to `error`, so that an earlier run's `success` does not stay in place. */
async function withErrorStatus<T>(target: StatusTarget | undefined, task: () => Promise<T>): Promise<T> {
  try {
    return await task();
  } catch (error) {
    const status = { state: 'error', description: 'The audit could not run. The log says why.' } as const;
    if (target)
      await deliverStatus(target, status).catch(() => core.info('The commit status could not be written either.'));
    throw error;
  }
}
