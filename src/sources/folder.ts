// A folder on disk, with or without git.
import { type Dirent, lstatSync, readdirSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { AuditError, messageOf } from '../model/errors.ts';
import { numeral, quote } from '../model/text.ts';
import { type Blob, blobOf, type ChangedFile, type ChangeSet, type ListedFile, type Repository } from './change-set.ts';
import { readLocalFile } from './files.ts';

const SKIPPED_FOLDERS = ['.git', 'node_modules'];

/** A folder with more files is probably not a project, but something like a home folder. */
const MAX_FILES = 100_000;

export function folderRepository(root: string): Repository {
  const listing = new Map<string, ListedFile>();
  const prefixes = [''];
  for (const prefix of prefixes) {
    for (const entry of entriesOf(join(root, prefix))) {
      if (!entry.isDirectory()) listing.set(prefix + entry.name, {});
      else if (!SKIPPED_FOLDERS.includes(entry.name)) prefixes.push(`${prefix}${entry.name}/`);
    }
    if (listing.size > MAX_FILES)
      throw new AuditError(
        `${quote(root)} holds more than ${numeral(MAX_FILES)} files. Run this in the app's own folder.`,
      );
  }
  return {
    list: async () => listing,
    read: async (_, path) => (listing.has(path) ? readFromDisk(root, path) : undefined),
  };
}

/** The change from one folder to another. Each folder's path also serves as its revision. */
export async function changesBetweenFolders(base: string, head: string): Promise<ChangeSet> {
  const [before, after] = [folderRepository(base), folderRepository(head)];
  const repository: Repository = {
    list: (side) => (side === base ? before : after).list(side),
    read: (side, path) => (side === base ? before : after).read(side, path),
  };
  const files: ChangedFile[] = [];
  for (const path of new Set([...(await before.list(base)).keys(), ...(await after.list(head)).keys()])) {
    const [was, is] = [await before.read(base, path), await after.read(head, path)];
    if (was?.id !== is?.id) files.push({ before: was && path, after: is && path });
  }
  return { repository, base, head, files };
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw new AuditError(`Cannot list ${quote(folder)}: ${quote(messageOf(error))}. Make it readable.`);
  }
}

export async function readFromDisk(root: string, path: string): Promise<Blob | undefined> {
  const file = join(root, path);
  const stats = lstatSync(file, { throwIfNoEntry: false });
  if (!stats) throw notOnDisk(path);
  if (stats.isSymbolicLink()) return blobOf(Buffer.from(readlinkSync(file)), true);
  return stats.isFile() ? blobOf(await readLocalFile(file)) : undefined;
}

export function notOnDisk(path: string): AuditError {
  return new AuditError(
    `Cannot read ${quote(path)} in the working tree. It may have been deleted just now, or its name may not be valid UTF-8. Rename it, or commit it and audit the commit.`,
  );
}
