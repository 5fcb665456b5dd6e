// A submodule's files are in another repository, which is never read. This tells the reviewer when that could matter.
import { isAtlassianPath } from '../codebase/file-kinds.ts';
import type { DescriptorReader } from '../descriptors/reader.ts';
import { findApps } from '../descriptors/search.ts';
import { unique } from '../model/lists.ts';
import type { AppReport } from '../model/report.ts';
import { quote } from '../model/text.ts';
import type { Sides, Snapshot } from '../sources/snapshot.ts';

/** A note for each submodule that the change adds or moves, if the repository has an app. */
export async function submoduleNotes(
  { head, files }: Sides,
  touched: AppReport[],
  reader: DescriptorReader,
): Promise<string[]> {
  const paths = unique(files.flatMap(({ submodule }) => submodule ?? [])).filter(
    (path) => !reader.selection.isIgnored(path),
  );
  if (paths.length === 0) return [];
  if (touched.every(({ fixture }) => fixture) && !(await mayHaveApp(head, reader))) return [];
  return paths.map(
    (path) =>
      `The submodule ${quote(path)} points at a new commit, and its files were not read. If an app's descriptor or scopes come from it, audit that change in the submodule's own repository.`,
  );
}

async function mayHaveApp(snapshot: Snapshot, reader: DescriptorReader): Promise<boolean> {
  // Most descriptors have a name that gives them away, so those few files are searched before all the others.
  for (const isWanted of [isAtlassianPath, (path: string): boolean => !isAtlassianPath(path)]) {
    const { apps, isComplete } = await findApps(snapshot, reader, isWanted);
    if (!isComplete || apps.some(({ isFixture }) => !isFixture)) return true;
  }
  return false;
}
