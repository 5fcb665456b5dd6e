import { audit } from '../../audit/change.ts';
import { DescriptorReader } from '../../descriptors/reader.ts';
import { findApps } from '../../descriptors/search.ts';
import { AuditError } from '../../model/errors.ts';
import type { Report } from '../../model/report.ts';
import { quote } from '../../model/text.ts';
import { changesBetweenFiles } from '../../sources/files.ts';
import { changesBetweenFolders } from '../../sources/folder.ts';
import { sidesOf } from '../../sources/snapshot.ts';
import type { Command, Invocation } from '../command.ts';
import { isFolder, noAppIn } from '../folder.ts';
import { auditFiles } from '../named-files.ts';
import { policyForFiles } from '../policy.ts';
import { printReport } from '../print.ts';
import { inRepository } from '../selection.ts';

export const compare: Command = {
  positionals: 'OLD NEW',
  summary: 'What an app gains from OLD to NEW: two files, such as generated descriptors, or two folders',
  example: 'compare old.json new.json',
  hasGate: true,
  flags: ['config', 'platform', 'no-usage'],
  async run(invocation) {
    const [before = '', after = ''] = invocation.args;
    const areFolders = isFolder(before, invocation);
    if (areFolders !== isFolder(after, invocation))
      throw new AuditError(`Only ${quote(areFolders ? before : after)} is a folder. Give two files or two folders.`);
    return printReport(await (areFolders ? compareFolders : compareFiles)(before, after, invocation), invocation);
  },
};

async function compareFiles(before: string, after: string, invocation: Invocation): Promise<Report> {
  const report = await auditFiles(await changesBetweenFiles(before, after), invocation);
  // The two paths are two versions of one file, not a move.
  const apps = report.apps.map((app) =>
    app.status === 'renamed' ? { ...app, status: 'modified' as const, previousPath: undefined } : app,
  );
  return { ...report, apps };
}

async function compareFolders(before: string, after: string, invocation: Invocation): Promise<Report> {
  const [changes, policy] = [await changesBetweenFolders(before, after), await policyForFiles(invocation)];
  const { failOn, usage } = invocation;
  const select = inRepository(invocation);
  const report = await audit(changes, { policy, failOn, select, usage, now: Date.now() });
  if (report.apps.length > 0) return report;
  // "No new power" would mislead if the folder has no app at all, so that is checked.
  const { apps } = await findApps(sidesOf(changes).head, new DescriptorReader(select(policy.selection)));
  if (apps.length === 0) throw noAppIn(after);
  return report;
}
