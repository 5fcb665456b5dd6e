import * as core from '@actions/core';
import { context, getOctokit } from '@actions/github';
import { auditPullRequest } from '../audit/pull-request.ts';
import { annotate } from '../delivery/annotations.ts';
import { deliverOutputs } from '../delivery/outputs.ts';
import { deliverStatus } from '../delivery/status.ts';
import { GitHub } from '../github/client.ts';
import { readPullRequest } from '../github/pull-request.ts';
import { realClock } from '../github/retry.ts';
import { transport } from '../github/transport.ts';
import { describeFailure } from '../model/errors.ts';
import { printable } from '../model/text.ts';
import { linker } from '../render/markdown/parts.ts';
import { gate } from '../render/phrases.ts';
import { subjectOf } from './event.ts';
import { readInputs } from './inputs.ts';
import { publish } from './publish.ts';

export async function run(): Promise<void> {
  try {
    await auditEvent();
  } catch (error) {
    core.setFailed(describeFailure(error).split('\n').map(printable).join('\n'));
  }
}

async function auditEvent(): Promise<void> {
  const subject = subjectOf(context.eventName ?? '', context.payload);
  if (!subject) return core.info('The comment is not on a pull request, so there is nothing to audit.');
  const inputs = readInputs();
  const { token } = inputs;
  const github = new GitHub(getOctokit(token, { request: { fetch: transport(process.env) } }), {
    ...context.repo,
    token,
    clock: realClock,
  });
  const repositoryUrl = `${context.serverUrl}/${github.owner}/${github.repo}`;
  const runUrl = context.runId ? `${repositoryUrl}/actions/runs/${context.runId}` : undefined;
  const link = linker(repositoryUrl);

  let { head } = subject;
  const audited = await (async () => {
    const pull = await readPullRequest(github, subject.number);
    head ??= pull.head;
    return auditPullRequest(github, pull, {
      policy: inputs.config,
      failOn: inputs.failOn,
      head,
      base: subject.queueBase,
    });
  })().catch(async (error: unknown) => {
    core.setOutput('verdict', 'fail');
    // An earlier run's green must not outlive an audit that could not be made.
    const status = { state: 'error', description: 'The audit could not be made. See the log.', url: runUrl } as const;
    if (inputs.commitStatus && head)
      await deliverStatus(github, head, status).catch(() =>
        core.info('The commit status could not be written either.'),
      );
    throw error;
  });

  const { report } = audited;
  await deliverOutputs(report, link, inputs.sarifFile);
  annotate(report);
  const hasStatus = await publish(audited, { github, subject, inputs, link, runUrl });
  if (report.verdict === 'fail' && !hasStatus) core.setFailed(`${gate(report)} The job summary says what to do.`);
}
