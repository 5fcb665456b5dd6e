import * as core from '@actions/core';
import { context, getOctokit } from '@actions/github';
import { auditPullRequest } from '../audit/pull-request.ts';
import { auditPush, type Push, type PushOptions } from '../audit/push.ts';
import { GitHub } from '../hosts/github/client.ts';
import { peopleOf } from '../hosts/github/people.ts';
import { deliverStatus, type Slot } from '../hosts/github/posts/status.ts';
import { openPullRequests, readPullRequest } from '../hosts/github/pull-request.ts';
import { Watch } from '../hosts/github/watch.ts';
import { realClock } from '../hosts/retry.ts';
import { transport } from '../hosts/transport.ts';
import type { Report } from '../model/report.ts';
import { describeFailure } from '../render/failure.ts';
import { encodePath, linker } from '../render/markdown/parts.ts';
import { gate } from '../render/phrases.ts';
import { annotate } from './annotations.ts';
import { type PullSubject, type RunSubject, subjectOf } from './event.ts';
import { type Inputs, readInputs } from './inputs.ts';
import { deliverOutputs } from './outputs.ts';
import { publish } from './publish.ts';

interface Step {
  github: GitHub;
  inputs: Inputs;
  options: PushOptions;
  repositoryUrl: string;
}

export async function run(): Promise<void> {
  try {
    await auditEvent();
  } catch (error) {
    core.setOutput('verdict', 'fail');
    core.setFailed(describeFailure(error));
  }
}

async function auditEvent(): Promise<void> {
  const inputs = readInputs();
  const subject = subjectOf(context.eventName ?? '', context.payload, inputs.pullRequest);
  if (subject.kind === 'nothing') return skip(subject.why);
  const github = connect(inputs.token);
  const people = peopleOf(github, inputs.teamToken ? connect(inputs.teamToken) : github);
  const step: Step = {
    github,
    inputs,
    options: { policy: inputs.config, failOn: inputs.failOn, usage: inputs.usage, people },
    repositoryUrl: `${context.serverUrl}/${github.owner}/${github.repo}`,
  };
  if (subject.kind === 'push') return onPush(step, subject);
  return subject.kind === 'run' ? afterRun(step, subject) : onPullRequest(step, subject);
}

function connect(token: string): GitHub {
  const octokit = getOctokit(token, { request: { fetch: transport(process.env) } });
  return new GitHub(octokit, { ...context.repo, token, clock: realClock });
}

function skip(why: string): void {
  core.info(`${why}, so there is nothing to audit.`);
}

async function onPush(step: Step, push: Push): Promise<void> {
  const slot = slotFor(step, push.after, true);
  const report = withRulesUrl(await auditPush(step.github, push, step.options).catch(withErrorStatus(slot)));
  await show(step, report).catch(withErrorStatus(slot));
  if (!(await publish(report, slot))) failUnlessPassed(report);
}

async function afterRun(step: Step, { head, numbers, branch }: RunSubject): Promise<void> {
  const [number, ...others] =
    numbers.length === 0 && branch ? await openPullRequests(step.github, branch, head) : numbers;
  if (number === undefined) return skip('No open pull request is at the commit of the run that this one follows');
  if (others.length > 0)
    core.warning(
      `Several pull requests have this commit, and only #${number} is audited. Set the input \`pull-request\` in a \`workflow_dispatch\` run for #${others.join(', #')}.`,
    );
  return onPullRequest(step, { kind: 'pull', number, head });
}

async function onPullRequest(step: Step, subject: PullSubject): Promise<void> {
  const { github, inputs, repositoryUrl } = step;
  const { number, trunk, queueBase } = subject;
  const pull = await readPullRequest(github, number).catch(withErrorStatus(slotFor(step, subject.head)));
  if (!pull.isOpen && subject.isRemark) return skip('The pull request is closed');
  const head = subject.head ?? pull.head;
  const isQueued = queueBase !== undefined;
  const isClosed = !pull.isOpen && !isQueued;
  const slot = isClosed ? undefined : slotFor(step, head);
  const mayComment = (inputs.comment || inputs.reviewComments) && !isClosed && !isQueued && !subject.isEcho;
  const watch = mayComment ? new Watch(github, number) : undefined;

  const options = { ...step.options, head, base: queueBase, trunk, watch };
  const { report: audited, files } = await auditPullRequest(github, pull, options).catch(withErrorStatus(slot));
  const report = withRulesUrl(audited);
  await show(step, report).catch(withErrorStatus(slot));
  if (isClosed) core.info('The pull request is closed, so nothing is written on it.');
  const hasStatus = await publish(report, slot, watch && { github, pull, watch, files, inputs, repositoryUrl });
  // With `commit-status` the step is not the gate, and a closed pull request needs none.
  if (!hasStatus && !(isClosed && inputs.commitStatus)) failUnlessPassed(report);
}

/** The runner names the repository and the version that the Action came from, except for a local action. */
function withRulesUrl(report: Report): Report {
  const { GITHUB_ACTION_REPOSITORY: repository, GITHUB_ACTION_REF: ref } = process.env;
  if (!repository || !ref) return report;
  return { ...report, rulesUrl: `${context.serverUrl}/${encodePath(`${repository}/blob/${ref}/docs/rules.md`)}` };
}

async function show({ inputs, repositoryUrl }: Step, report: Report): Promise<void> {
  await deliverOutputs(report, linker(repositoryUrl), inputs);
  annotate(report);
}

function failUnlessPassed(report: Report): void {
  if (report.verdict === 'fail') core.setFailed(`${gate(report)} The job summary says what to do.`);
}

/** Where the commit status goes, if one is wanted. */
function slotFor({ github, inputs, repositoryUrl }: Step, sha: string | undefined, isPush = false): Slot | undefined {
  const url = context.runId ? `${repositoryUrl}/actions/runs/${context.runId}` : undefined;
  return inputs.commitStatus && sha ? { github, sha, job: inputs.job, isPush, url } : undefined;
}

/** An earlier run's green must not outlive an audit that could not be made. */
function withErrorStatus(slot: Slot | undefined): (error: unknown) => Promise<never> {
  return async (error) => {
    const status = { state: 'error', description: 'The audit could not be made. See the log.' } as const;
    if (slot)
      await deliverStatus(slot, status).catch(() => core.info('The commit status could not be written either.'));
    throw error;
  };
}
