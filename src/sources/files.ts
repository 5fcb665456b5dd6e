// Files on disk that the user names.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { AuditError, messageOf } from '../model/errors.ts';
import { quote } from '../model/text.ts';
import { type Blob, blobOf, type ChangeSet } from './change-set.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path',
  EISDIR: 'it is a folder. Name a file inside it',
  EACCES: 'permission is denied. Make it readable',
};

export async function readLocalFile(path: string): Promise<Buffer> {
  try {
    // Synchronous, because thousands of reads may start at once, and a process may not have that many files open.
    return readFileSync(path);
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? quote(messageOf(error));
    throw new AuditError(`Cannot read ${quote(path)}: ${cause}.`);
  }
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** The change from one file on disk to another. Each file's path also serves as its revision. */
export async function changesBetweenFiles(before: string | undefined, after: string): Promise<ChangeSet> {
  const blobs = new Map<string, Blob>();
  for (const path of new Set([before ?? after, after])) blobs.set(path, blobOf(await readLocalFile(path)));
  const has = (path: string): boolean => blobs.has(path) || isFile(path);
  // Any other path is read from disk too, so that the two files' imports can be followed.
  const read = async (_: string, path: string): Promise<Blob | undefined> =>
    blobs.get(path) ?? (has(path) ? blobOf(await readLocalFile(path)) : undefined);
  return {
    repository: { read, has, list: async () => new Map([[after, {}]]) },
    base: before ?? null,
    head: after,
    files: [{ before, after }],
  };
}
