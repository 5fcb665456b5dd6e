import { printable, quote } from '../../../model/text.ts';
import { operationCount, operationLines } from '../../../render/operations.ts';
import { plain } from '../../../render/plain.ts';
import { paragraphs } from '../../../render/text.ts';
import type { Migration } from './migration.ts';

const UNUSED = 'no use found';

/** The `permissions` block. Everything else is in comments, so that the whole output can be pasted into a manifest. */
export function migrationYaml(migration: Migration): string {
  const { path, scopes, oauthScopes, noCounterpart, warnings, unusedOauthScopes = [], blockedCalls = [] } = migration;
  const comment = (lines: string[]): string[] => lines.map((line) => `# ${plain(line)}`);
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? comment([title, ...lines.map((line) => `  ${line}`)]) : [];
  const width = Math.max(...scopes.map(({ name }) => name.length));
  const items = scopes.map(({ name, from, basis, inferred, need }) => {
    const marks = [
      ...(basis === 'derived' ? ['derived'] : []),
      ...(inferred ? ['likely held'] : []),
      ...(need === 'unused' ? [UNUSED] : []),
    ];
    return `    - ${name.padEnd(width)}  # ${from}${marks.length > 0 ? ` (${marks.join(', ')})` : ''}`;
  });
  const isDerived = scopes.some(({ basis }) => basis === 'derived');
  const source = migration.product === 'jira' ? "by Atlassian's table" : "derived from the API's description";
  const move = migration.product === 'bitbucket' ? 'The move' : 'A move to OAuth scopes alone';
  return paragraphs([
    [
      ...comment([`The Forge scopes that match ${quote(path)}.`, ...warnings]),
      ...comment(
        isDerived ? ["Atlassian publishes no table for Bitbucket: these are derived from its API's description."] : [],
      ),
      'permissions:',
      items.length > 0 ? '  scopes:' : '  scopes: []',
      ...items,
    ],
    section(
      'Calls of this app that Forge cannot make:',
      blockedCalls.map(({ file, line, operation }) => `${printable(file)}:${line}  ${operation}`),
    ),
    section(
      'No Forge counterpart:',
      noCounterpart.map((name) => (name === 'webhook' ? `${name} (triggers replace webhooks)` : name)),
    ),
    section(
      `The same power as OAuth scopes, ${source}:`,
      oauthScopes.map((name) => (unusedOauthScopes.includes(name) ? `${name} (${UNUSED})` : name)),
    ),
    section(`${move} newly allows ${operationCount(migration.opens)}:`, operationLines(migration.opens)),
    section(`${move} no longer allows ${operationCount(migration.closes)}:`, operationLines(migration.closes)),
  ]);
}
