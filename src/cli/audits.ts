// The commands that make a report.

import { audit } from '../audit/change.ts';
import { auditPullRequest } from '../audit/pull-request.ts';
import type { ChangeSet } from '../changes/change-set.ts';
import { changesBetweenFiles } from '../changes/files.ts';
import { GitRepository } from '../changes/git/repository.ts';
import { changesSince } from '../changes/git/revisions.ts';
import { readPullRequest } from '../github/pull-request.ts';
import type { Report } from '../model/report.ts';
import { renderJson } from '../render/json.ts';
import { type Linker, linker } from '../render/markdown/parts.ts';
import { renderMarkdown } from '../render/markdown/report.ts';
import { renderSarif } from '../render/sarif.ts';
import { renderText } from '../render/text.ts';
import { DEFAULT_POLICY_PATH, policyInFile } from '../verdict/policy.ts';
import type { Command, Invocation } from './command.ts';
import { policyForFiles, policyForRepository } from './policy.ts';
import { descriptorsOfFile, inRepository, onNamedFiles } from './selection.ts';

export const diff: Command = {
  usage: '[BASE] [HEAD]',
  summary: 'What HEAD adds since its merge base (default: the working tree and the default branch)',
  audits: true,
  async run(invocation) {
    const { args, cwd, failOn } = invocation;
    const repository = await GitRepository.open(cwd);
    try {
      const changes = await changesSince(repository, args[0], args[1]);
      const policy = policyForRepository(invocation, changes.tip, changes);
      return print(
        await audit(changes, { policy, failOn, select: inRepository(invocation), now: Date.now() }),
        invocation,
      );
    } finally {
      repository.close();
    }
  },
};

export const compare: Command = {
  usage: 'OLD NEW',
  summary: 'What one file adds to another, such as descriptors that a build generated',
  audits: true,
  async run(invocation) {
    const [before = '', after = ''] = invocation.args;
    const report = await auditFiles(await changesBetweenFiles(before, after), invocation);
    // The two paths are two versions of one file, not a move.
    const apps = report.apps.map((app) =>
      app.status === 'renamed' ? { ...app, status: 'modified' as const, previousPath: undefined } : app,
    );
    return print({ ...report, apps }, invocation);
  },
};

export const show: Command = {
  usage: 'FILE',
  summary: 'Everything that one descriptor may do',
  audits: true,
  async run(invocation) {
    return print(
      await auditFiles(await changesBetweenFiles(undefined, invocation.args[0] ?? ''), invocation),
      invocation,
    );
  },
};

export const pr: Command = {
  usage: 'URL',
  summary: 'A GitHub pull request, read-only; also owner/repo#12',
  audits: true,
  async run(invocation) {
    const { args, config, env, failOn } = invocation;
    const { github, number, repositoryUrl } = (await import('./remote.ts')).connect(args[0] ?? '', env);
    const policy = config ? await policyInFile(config) : DEFAULT_POLICY_PATH;
    const { report } = await auditPullRequest(github, await readPullRequest(github, number), {
      policy,
      failOn,
      select: inRepository(invocation),
    });
    return print(report, invocation, linker(repositoryUrl));
  },
};

async function auditFiles(changes: ChangeSet, invocation: Invocation): Promise<Report> {
  const policy = await policyForFiles(invocation);
  const select = onNamedFiles(invocation);
  const report = await audit(changes, { policy, failOn: invocation.failOn, select, now: Date.now() });
  // "No new power" would be false comfort about a file that is no descriptor.
  if (report.apps.length === 0) await descriptorsOfFile(changes, select(policy.selection), invocation);
  return report;
}

function print(report: Report, { format, colors, stdout }: Invocation, link?: Linker): number {
  const render = {
    text: () => renderText(report, colors),
    markdown: () => renderMarkdown(report, { link }),
    json: () => renderJson(report),
    sarif: () => renderSarif(report),
  };
  stdout.write(render[format]());
  return report.verdict === 'pass' ? 0 : 1;
}
