// Audits of files that the user names.

import { audit } from '../audit/change.ts';
import { touchedApps } from '../descriptors/changes/touched-apps.ts';
import type { Descriptor, Selection } from '../descriptors/descriptor.ts';
import { lookAlike } from '../descriptors/detect/look-alikes.ts';
import { DescriptorReader } from '../descriptors/reader.ts';
import { AuditError } from '../model/errors.ts';
import type { Report } from '../model/report.ts';
import { quote } from '../model/text.ts';
import type { ChangeSet } from '../sources/change-set.ts';
import { sidesOf } from '../sources/snapshot.ts';
import { decode } from '../syntax/decode.ts';
import type { Invocation } from './command.ts';
import { policyForFiles } from './policy.ts';
import { printNote } from './print.ts';
import { onNamedFiles } from './selection.ts';

export async function auditFiles(changes: ChangeSet, invocation: Invocation): Promise<Report> {
  const policy = await policyForFiles(invocation);
  const select = onNamedFiles(invocation);
  const report = await audit(changes, { policy, failOn: invocation.failOn, select, usage: false, now: Date.now() });
  // "No new power" would mislead if the file is not a descriptor at all, so that is checked.
  if (report.apps.length === 0) await descriptorsOfFile(changes, select(policy.selection), invocation);
  return report;
}

/** The descriptors in the file that the user named. None, with a note, when it plainly belongs to another product. */
export async function descriptorsOfFile(
  changes: ChangeSet,
  selection: Selection,
  invocation: Invocation,
): Promise<Descriptor[]> {
  const { repository, head } = changes;
  const descriptors = (await touchedApps(sidesOf(changes), new DescriptorReader(selection))).pairs.flatMap(
    ({ after }) => after ?? [],
  );
  if (descriptors.length > 0) return descriptors;
  const blob = await repository.read(head, head);
  const kind = blob && lookAlike(decode(blob.bytes));
  if (!kind)
    throw new AuditError(
      `No Atlassian app descriptor was found in ${quote(head)}. If it is one, name its platform with \`--platform\`.`,
    );
  printNote(invocation, `${quote(head)} is ${kind}, so there is nothing to audit.`);
  return [];
}
