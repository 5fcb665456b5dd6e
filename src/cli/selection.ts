// What `--platform`, and naming a file, add to the policy's selection of files.
import type { ChangeSet } from '../changes/change-set.ts';
import type { Descriptor, Selection } from '../descriptors/descriptor.ts';
import { findPairs } from '../descriptors/find.ts';
import { lookAlike } from '../descriptors/sniff.ts';
import { AuditError } from '../model/errors.ts';
import { quote } from '../model/text.ts';
import { decode } from '../syntax/decode.ts';
import type { Invocation } from './command.ts';

type Select = (selection: Selection) => Selection;

/** Among many files, `--platform` settles only the descriptors that do not show theirs. */
export function inRepository({ placement }: Invocation): Select {
  return (selection) => ({ ...selection, fallback: placement?.platform === 'forge' ? undefined : placement });
}

export function onNamedFiles({ placement }: Invocation): Select {
  return ({ placementOf }) => ({
    isExplicit: true,
    isIgnored: () => false,
    placementOf: (path) => placement ?? placementOf(path),
  });
}

/** The descriptors in the file that the user named. None, with a note, when it plainly belongs to another product. */
export async function descriptorsOfFile(
  changes: ChangeSet,
  selection: Selection,
  { stderr }: Invocation,
): Promise<Descriptor[]> {
  const { repository, head } = changes;
  const descriptors = (await findPairs(changes, selection)).flatMap(({ after }) => after ?? []);
  if (descriptors.length > 0) return descriptors;
  const blob = await repository.read(head, head);
  const kind = blob && lookAlike(decode(blob.bytes));
  if (!kind)
    throw new AuditError(
      `No Atlassian app descriptor was found in ${quote(head)}. If it is one, name its platform with \`--platform\`.`,
    );
  stderr.write(`scope-audit: ${quote(head)} is ${kind}, so there is nothing to audit.\n`);
  return [];
}
