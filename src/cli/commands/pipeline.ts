import { apiAddressFrom, createWriter } from '../../hosts/bitbucket/client.ts';
import { type Insights, insightsOf, insightsOfFailure } from '../../hosts/bitbucket/insights.ts';
import { publish } from '../../hosts/bitbucket/publish.ts';
import { changesInStep, type PipelineStep, readPipelineStep } from '../../hosts/bitbucket/step.ts';
import { parseRemoteFile } from '../../hosts/github/shared-policy.ts';
import { realClock } from '../../hosts/retry.ts';
import { AuditError } from '../../model/errors.ts';
import { count } from '../../model/text.ts';
import { describeFailure } from '../../render/failure.ts';
import { auditClone } from '../clone.ts';
import type { Command, Invocation } from '../command.ts';
import { printNote, printReport } from '../print.ts';

export const pipeline: Command = {
  positionals: '',
  summary: 'In Bitbucket Pipelines: audit the pull request and publish a Code Insights report',
  example: 'pipeline --fail-on high',
  hasGate: true,
  flags: ['config', 'platform', 'no-usage'],
  async run(invocation) {
    const step = readPipelineStep(invocation.env);
    // Only the repository's own host is ever called.
    if (parseRemoteFile(invocation.sharedPolicy ?? ''))
      throw new AuditError(
        'In Bitbucket Pipelines, `--shared-policy` takes only a local file. Clone the repository that has the policy in this step, and give the path of the file.',
      );
    const report = await auditClone(invocation, (clone) => changesInStep(clone, step)).catch(async (error: unknown) => {
      await deliver(insightsOfFailure(describeFailure(error)), step, invocation);
      throw error;
    });
    const code = printReport(report, invocation);
    await deliver(insightsOf(report), step, invocation);
    return code;
  },
};

/** A failure to publish is only a note, so that the log and the exit code do not depend on Bitbucket's API. */
async function deliver(insights: Insights, step: PipelineStep, invocation: Invocation): Promise<void> {
  try {
    await publish(createWriter(apiAddressFrom(invocation.env), realClock), step, insights);
    printNote(invocation, `Published a Code Insights report with ${count(insights.annotations.length, 'annotation')}.`);
  } catch (error) {
    printNote(
      invocation,
      `Could not publish the Code Insights report, so the findings are only in this log. ${describeFailure(error)}`,
    );
  }
}
