import { auditPullRequest } from '../../audit/pull-request.ts';
import { accessChecker } from '../../hosts/github/access.ts';
import { readPullRequest } from '../../hosts/github/pull-request.ts';
import { linker } from '../../render/markdown/parts.ts';
import { DEFAULT_POLICY_PATH } from '../../verdict/policy.ts';
import { policyInFile } from '../../verdict/policy-source.ts';
import type { Command } from '../command.ts';
import { sharedPolicyFor } from '../policy.ts';
import { printReport } from '../print.ts';
import { inRepository } from '../selection.ts';

export const pr: Command = {
  positionals: 'URL',
  summary: 'Audit a GitHub pull request, given as its URL or as owner/repo#12. Nothing is posted',
  example: 'pr acme/app#12',
  hasGate: true,
  flags: ['config', 'platform', 'no-usage'],
  async run(invocation) {
    const { args, config, env, failOn, usage } = invocation;
    const { clientForPullRequest } = await import('../../hosts/github/connect.ts');
    const { github, number, repositoryUrl } = clientForPullRequest(args[0] ?? '', env);
    const policy = config ? await policyInFile(config) : DEFAULT_POLICY_PATH;
    const { report } = await auditPullRequest(github, await readPullRequest(github, number), {
      policy,
      sharedPolicy: await sharedPolicyFor(invocation, github),
      access: accessChecker(github),
      failOn,
      usage,
      select: inRepository(invocation),
    });
    return printReport(report, invocation, linker(repositoryUrl));
  },
};
