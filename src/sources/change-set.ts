// What every source of files provides: a repository to read from, and the files that a change touches.
import { createHash } from 'node:crypto';

export interface Blob {
  id: string;
  size: number;
  bytes: Buffer;
  /** Set when `bytes` is not the file as stored: only its start, or its text in another encoding. */
  partial?: { holds: 'start' | 'text'; fetchWhole(): Promise<Buffer> };
  /** Whether the bytes are the target of a symbolic link. Finding out may cost a request. */
  isLink(): Promise<boolean>;
}

/** What is known of a file without reading it. */
export interface ListedFile {
  id?: string;
  size?: number;
}

export type Listing = ReadonlyMap<string, ListedFile>;

/** Files at fixed commits. Reads that are started together may share a request. */
export interface Repository {
  /** Reading costs API requests, so callers limit how much they search. */
  readonly isRemote?: boolean;
  /** Undefined when there is no such file. With `listed` the file is known to exist, so not finding it is an error. */
  read(commit: string, path: string, listed?: boolean): Promise<Blob | undefined>;
  list(commit: string): Promise<Listing>;
  /** Whether a file exists. Only for a source that can read files which `list` leaves out. */
  has?(path: string): boolean;
  /** Only for a source that knows all its commits in advance, and so can answer without listing one. */
  readonly index?: FileIndex;
}

export interface FileIndex {
  find(commit: string, path: string): ListedFile | undefined;
  /** The paths of the files with this name, in any folder. */
  named(commit: string, name: string): string[];
  /** Every path at which two commits may differ. */
  changedBetween(commit: string, other: string): string[];
}

/** An added file has no `before`, a deleted one no `after`, and a renamed one two different paths. */
export interface ChangedFile {
  before?: string;
  after?: string;
  /** The unified diff, when the source has one. */
  patch?: string;
  /** It was renamed and its content is the same, as far as the source tells that. */
  isOnlyMoved?: true;
  /** The path, when it is a submodule that is added or points at another commit. Reading it finds no file. */
  submodule?: string;
}

export interface ChangeSet {
  repository: Repository;
  /** The merge base, or null when there is nothing before. */
  base: string | null;
  head: string;
  files: ChangedFile[];
}

/** A file from disk, under the id that git would give it. */
export function blobOf(bytes: Buffer, isLink = false): Blob {
  const id = createHash('sha1').update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
  return { id, size: bytes.length, bytes, isLink: async () => isLink };
}
