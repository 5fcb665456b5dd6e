// Lists the files that are not committed yet: those in the index, and those in the working tree.
import { lstat } from 'node:fs/promises';
import { join } from 'node:path';
import { AuditError } from '../../model/errors.ts';
import { quote } from '../../model/text.ts';
import { git } from './process.ts';
import { MODES, type TreeEntry } from './trees.ts';

/** A file with an `id` is read from git's objects, and any other from disk. */
export type UncommittedFile = TreeEntry | { id?: undefined; isUntracked?: true };

/** How `git ls-files -t` marks a file. */
const TAGS = { unmerged: 'M', modified: 'C', outsideCheckout: 'S' };

/** The files that a commit would hold. In a hook, git sets `GIT_INDEX_FILE` to the index of the commit being made. */
export async function stagedFiles(root: string): Promise<Map<string, TreeEntry>> {
  const [records, intendedToAdd] = await Promise.all([
    indexRecords(root),
    // A file added with `git add --intent-to-add` is in the index, but is not staged.
    git(root, ['diff-files', '-z', '--name-only', '--ita-invisible-in-index', '--diff-filter=A']),
  ]);
  const conflict = records.find(({ tag }) => tag === TAGS.unmerged);
  if (conflict) throw new AuditError(`${quote(conflict.path)} has a merge conflict. Resolve it and stage the result.`);
  const files = new Map(records.map(({ path, entry }) => [path, entry]));
  for (const path of intendedToAdd.split('\0')) files.delete(path);
  return files;
}

/** Tracked files that are still there, and untracked ones that are not ignored. Files outside a sparse checkout count too. */
export async function workingFiles(root: string): Promise<Map<string, UncommittedFile>> {
  const [records, others] = await Promise.all([
    indexRecords(root, '--modified'),
    git(root, ['ls-files', '-z', '--others', '--exclude-standard']),
  ]);
  const files = new Map<string, UncommittedFile>(
    records.map(({ tag, path, entry }) => [path, tag === TAGS.outsideCheckout ? entry : {}]),
  );
  for (const { path } of records.filter(({ tag }) => tag === TAGS.modified)) {
    const stats = await lstat(join(root, path)).catch(() => undefined);
    if (!stats || stats.isDirectory()) files.delete(path);
  }
  // A name that ends in a slash is another repository.
  for (const path of others.split('\0')) if (path && !path.endsWith('/')) files.set(path, { isUntracked: true });
  return files;
}

/** Each record is `<tag> <mode> <id> <stage>`, a tab and the path. */
async function indexRecords(
  root: string,
  ...more: string[]
): Promise<{ tag: string; path: string; entry: TreeEntry }[]> {
  const output = await git(root, ['ls-files', '-z', '-t', '--cached', '--stage', ...more]);
  return output.split('\0').flatMap((record) => {
    const tab = record.indexOf('\t');
    const [tag = '', mode = '', id = ''] = record.slice(0, tab).split(' ');
    return tab < 0 || mode === MODES.submodule ? [] : { tag, path: record.slice(tab + 1), entry: { mode, id } };
  });
}
