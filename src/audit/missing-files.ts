// A partial clone may lack the content of some files. This decides which of them an audit can do without.
import { isInert, isInTestFolder, isProse, isVendored } from '../codebase/file-kinds.ts';
import type { Selection } from '../descriptors/descriptor.ts';
import { quote } from '../model/text.ts';
import type { ChangedFile, ChangeSet, Repository } from '../sources/change-set.ts';
import { MissingObject } from '../sources/git/objects.ts';

/**
 * The same changes, in which a missing file reads as absent if it cannot be a descriptor or has only moved. Any other
 * missing file is still an error. A moved file that was not read adds a note to `notes`.
 */
export function skippingMissingFiles(changes: ChangeSet, selection: Selection, notes: Set<string>): ChangeSet {
  const skip = (path: string, error: unknown): undefined => {
    if (!(error instanceof MissingObject)) throw error;
    if (!selection.declaredPlatformOf(path) && cannotBeDescriptor(path)) return undefined;
    const move = changes.files.find(({ isOnlyMoved, before, after }) => isOnlyMoved && [before, after].includes(path));
    if (!move || !keepsTreatment(move, selection)) throw error;
    notes.add(
      `${quote(move.after ?? path)} was not read, because the clone lacks its content. The change only moves it.`,
    );
    return undefined;
  };
  const repository: Repository = {
    list: (commit) => changes.repository.list(commit),
    read: (commit, path, listed) => changes.repository.read(commit, path, listed).catch((error) => skip(path, error)),
  };
  return { ...changes, repository };
}

/** Whether the path alone shows that a missing file did not matter. */
export function cannotBeDescriptor(path: string): boolean {
  return isInert(path) || isProse(path) || isVendored(path);
}

/** A move into or out of what is ignored, a test folder or the policy's `descriptors` can change an app's power. */
function keepsTreatment(
  { before = '', after = '' }: ChangedFile,
  { isIgnored, declaredPlatformOf }: Selection,
): boolean {
  const tests = [
    isIgnored,
    isInTestFolder,
    isVendored,
    isProse,
    isInert,
    (path: string) => declaredPlatformOf(path)?.platform,
  ];
  return tests.every((test) => test(before) === test(after));
}
