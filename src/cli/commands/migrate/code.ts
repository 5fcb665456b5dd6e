// Adds to a migration which of its scopes the app's code uses, and which of its calls Forge cannot make.
import type { Selection } from '../../../descriptors/descriptor.ts';
import { DescriptorReader } from '../../../descriptors/reader.ts';
import { AuditError } from '../../../model/errors.ts';
import { UsageAnalysis } from '../../../usage/app-usage.ts';
import { appOf } from '../../../usage/scopes/app.ts';
import { moveOf } from '../../../usage/scopes/move-to-forge.ts';
import type { Invocation } from '../../command.ts';
import { inProject, type Project } from '../../folder.ts';
import type { Migration } from './migration.ts';

export async function withUsage(
  migration: Migration,
  selection: Selection,
  invocation: Invocation,
): Promise<Migration> {
  const { path, warnings } = migration;
  try {
    const use = (project: Project): Promise<Migration> => withNeeds(migration, selection, project);
    return await inProject(path, invocation, use, { needsSource: true });
  } catch (error) {
    if (!(error instanceof AuditError)) throw error;
    return { ...migration, warnings: [...warnings, `The app's code was not read. ${error.message}`] };
  }
}

async function withNeeds(
  migration: Migration,
  selection: Selection,
  { snapshot, reader, named }: Project,
): Promise<Migration> {
  const { product, scopes, oauthScopes } = migration;
  const [descriptor] = await new DescriptorReader(selection).read(snapshot, named);
  const app = descriptor && (await appOf(descriptor));
  const [usage] = await new UsageAnalysis(snapshot, reader).usageOf(app ? [{ ...app, product }] : []);
  if (!usage) return migration;
  const isRenamed = ({ basis }: Migration['scopes'][number]): boolean => basis === 'renamed';
  const oauth = [...scopes.filter((scope) => !isRenamed(scope)).map(({ name }) => name), ...oauthScopes];
  const { needs, blockedCalls } = await moveOf(usage, product, oauth);
  return {
    ...migration,
    scopes: scopes.map((scope) => ({
      ...scope,
      need: isRenamed(scope) ? usage.scopes.find(({ name }) => name === scope.from)?.need : needs.get(scope.name),
    })),
    unusedOauthScopes: oauthScopes.filter((name) => needs.get(name) === 'unused'),
    blockedCalls,
  };
}
