// The commands that answer a question and have no gate.

import { isAbsolute, posix, relative, sep } from 'node:path';
import { changesBetweenFiles } from '../changes/files.ts';
import { GitRepository } from '../changes/git/repository.ts';
import { firstParentCommits } from '../changes/git/revisions.ts';
import { AuditError } from '../model/errors.ts';
import { numeral, quote } from '../model/text.ts';
import { catalogueMarkdown, catalogueText, explanationMarkdown, explanationText } from '../render/explanation.ts';
import { historyJson, historyMarkdown, historyText } from '../render/history.ts';
import { stringify } from '../render/json.ts';
import { fenced } from '../render/markdown/parts.ts';
import { migrationYaml } from '../render/migration.ts';
import { explainAll, explain as explainScope } from '../report/explain.ts';
import { history as changesOfPower } from '../report/history.ts';
import { migrate as migrateApp } from '../report/migrate.ts';
import type { Command, Invocation } from './command.ts';
import { policyForFiles, policyForRepository } from './policy.ts';
import { descriptorsOfFile, inRepository, onNamedFiles } from './selection.ts';

const PROGRESS_AFTER_MS = 1000;

export const explain: Command = {
  usage: '[SCOPE]',
  summary: 'What a scope allows, implies and does not imply; without one, the catalogue',
  audits: false,
  async run(invocation) {
    const { args, placement, colors } = invocation;
    if (args[0] === undefined) {
      const scopes = await explainAll(placement?.platform);
      return print(invocation, {
        text: catalogueText(scopes, colors),
        markdown: catalogueMarkdown(scopes),
        json: stringify({ version: 1, scopes }),
      });
    }
    const scope = await explainScope(args[0], placement?.platform);
    return print(invocation, {
      text: explanationText(scope, colors),
      markdown: explanationMarkdown(scope),
      json: stringify({ version: 1, ...scope }),
    });
  },
};

export const history: Command = {
  usage: '[PATH]',
  summary: "Each commit that changed an app's power",
  audits: false,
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
      const { entries, isKnown } = await changesOfPower(commits, {
        selection: inRepository(invocation)(policy.selection),
        path: args[0] && fromRoot(args[0], repository),
        onProgress: (done, total) => progress(`Reading commit ${numeral(done)} of ${numeral(total)}`),
      }).finally(() => progress(''));
      if (args[0] && !isKnown)
        throw new AuditError(`No descriptor has ever been at ${quote(args[0])}. Check the path, or leave it out.`);
      return print(invocation, {
        text: historyText(entries, colors),
        markdown: historyMarkdown(entries),
        json: historyJson(entries),
      });
    } finally {
      clearTimeout(waiting);
      repository.close();
    }
  },
};

export const migrate: Command = {
  usage: 'FILE',
  summary: 'The Forge scopes that match a Connect descriptor',
  audits: false,
  async run(invocation) {
    const [path = ''] = invocation.args;
    const selection = onNamedFiles(invocation)((await policyForFiles(invocation)).selection);
    const [descriptor, another] = await descriptorsOfFile(
      await changesBetweenFiles(undefined, path),
      selection,
      invocation,
    );
    if (!descriptor || another)
      throw new AuditError(
        `${quote(path)} must hold exactly one Connect descriptor. Save the one to migrate in a file of its own.`,
      );
    const migration = await migrateApp(descriptor);
    const text = migrationYaml(migration);
    return print(invocation, {
      text,
      markdown: `${fenced([text.trimEnd()], 'yaml')}\n`,
      json: stringify({ version: 1, ...migration }),
    });
  },
};

function fromRoot(path: string, { root, prefix }: GitRepository): string {
  const joined = (isAbsolute(path) ? relative(root, path) : prefix + path).replaceAll(sep, '/');
  return posix.normalize(joined).replace(/^\.\/?$|\/$/, '');
}

function print({ format, stdout }: Invocation, outputs: Record<'text' | 'markdown' | 'json', string>): number {
  stdout.write(format === 'sarif' ? outputs.json : outputs[format]);
  return 0;
}
