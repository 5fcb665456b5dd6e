import { isAbsolute, posix, relative, sep } from 'node:path';
import { AuditError } from '../../../model/errors.ts';
import { numeral, quote } from '../../../model/text.ts';
import { firstParentCommits } from '../../../sources/git/history.ts';
import { GitRepository } from '../../../sources/git/repository.ts';
import type { Command } from '../../command.ts';
import { policyForRepository } from '../../policy.ts';
import { printAnswer } from '../../print.ts';
import { inRepository } from '../../selection.ts';
import { auditHistory } from './entries.ts';
import { historyJson, historyMarkdown, historyText } from './render.ts';

const PROGRESS_AFTER_MS = 1000;

export const history: Command = {
  positionals: '[PATH]',
  summary: "Each commit that changed an app's power",
  example: 'history manifest.yml',
  hasGate: false,
  async run(invocation) {
    const { args, cwd, colors, stderr } = invocation;
    const repository = await GitRepository.open(cwd);
    const started = Date.now();
    const showsProgress = (): boolean => stderr.isTTY && Date.now() - started >= PROGRESS_AFTER_MS;
    const progress = (text: string): void => {
      if (showsProgress()) stderr.write(`\r${text}\x1b[K`);
    };
    const waiting = setTimeout(() => progress('Listing commits'), PROGRESS_AFTER_MS + 10);
    try {
      const commits = await firstParentCommits(repository);
      const head = commits[0]?.id ?? 'HEAD';
      const policy = await policyForRepository(invocation, head, { repository, base: null, head, files: [] });
      const { hasApps, ...found } = await auditHistory(commits, {
        selection: inRepository(invocation)(policy.selection),
        path: args[0] && fromRoot(args[0], repository),
        onProgress: (done, total) => progress(`Reading commit ${numeral(done)} of ${numeral(total)}`),
      }).finally(() => progress(''));
      if (args[0] && !hasApps)
        throw new AuditError(`No descriptor has ever been at ${quote(args[0])}. Check the path, or leave it out.`);
      return printAnswer(invocation, {
        text: historyText(found, colors),
        markdown: historyMarkdown(found),
        json: historyJson(found),
      });
    } finally {
      clearTimeout(waiting);
      repository.close();
    }
  },
};

function fromRoot(path: string, { root, prefix }: GitRepository): string {
  const joined = (isAbsolute(path) ? relative(root, path) : prefix + path).replaceAll(sep, '/');
  return posix.normalize(joined).replace(/^\.\/?$|\/$/, '');
}
