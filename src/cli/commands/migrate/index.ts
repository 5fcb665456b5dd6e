import { AuditError } from '../../../model/errors.ts';
import { quote } from '../../../model/text.ts';
import { stringify } from '../../../render/json.ts';
import { fenced } from '../../../render/markdown/parts.ts';
import { changesBetweenFiles } from '../../../sources/files.ts';
import type { Command } from '../../command.ts';
import { descriptorsOfFile } from '../../named-files.ts';
import { policyForFiles } from '../../policy.ts';
import { printAnswer } from '../../print.ts';
import { onNamedFiles } from '../../selection.ts';
import { migrationOf } from './migration.ts';
import { migrationYaml } from './render.ts';

export const migrate: Command = {
  positionals: 'FILE',
  summary: 'The Forge scopes that match a Connect descriptor, and the calls that Forge cannot make',
  example: 'migrate atlassian-connect.json',
  hasGate: false,
  flags: ['config', 'platform', 'no-usage'],
  async run(invocation) {
    const [path = ''] = invocation.args;
    const selection = onNamedFiles(invocation)((await policyForFiles(invocation)).selection);
    const [descriptor, another] = await descriptorsOfFile(
      await changesBetweenFiles(undefined, path),
      selection,
      invocation,
    );
    if (!descriptor) throw new AuditError(`${quote(path)} has no Connect descriptor. Name the file that has one.`);
    if (another)
      throw new AuditError(
        `${quote(path)} has more than one descriptor. Save the one to migrate in a file of its own.`,
      );
    const matching = await migrationOf(descriptor);
    const migration = invocation.usage
      ? await (await import('./code.ts')).withUsage(matching, selection, invocation)
      : matching;
    const text = migrationYaml(migration);
    return printAnswer(invocation, {
      verbatim: text,
      markdown: `${fenced([text.trimEnd()], 'yaml')}\n`,
      json: stringify({ version: 1, ...migration }),
    });
  },
};
