// Gets a file's real content: past symbolic links, and whole where GitHub gave only a part.
import { posix } from 'node:path';
import { isInert } from '../../codebase/file-kinds.ts';
import { quote } from '../../model/text.ts';
import type { Blob, Repository } from '../../sources/change-set.ts';
import { Unreadable } from '../../syntax/limits.ts';
import { hasReadableName } from '../../syntax/read.ts';
import { hasDescriptorName } from '../formats.ts';

const MAX_LINKS = 8;
const MAX_PATH = 4096;
/** A larger file is judged by its name and its start. */
const MAX_DOWNLOAD = 32 * 1024 * 1024;

export interface LoadedFile {
  path: string;
  blob: string;
  size: number;
  bytes: Buffer;
  linkTarget?: string;
  /** Why its content could not be had. */
  failure?: Unreadable;
}

/** With `isWanted` the file is known to matter, so it is loaded whatever requests that takes. */
export async function loadFile(
  repository: Repository,
  commit: string,
  path: string,
  first: Blob,
  isWanted: boolean,
): Promise<LoadedFile> {
  let blob = first;
  let linkTarget: string | undefined;
  const mayBeLink = isWanted || hasDescriptorName(path) || mayLeadToDescriptor(path, first);
  for (let hops = 0; mayBeLink && isPathLike(blob) && (await blob.isLink()); hops++) {
    const written = blob.bytes.toString();
    linkTarget = posix.join(posix.dirname(linkTarget ?? path), written).replace(/\/$/, '');
    const isFollowed = hops < MAX_LINKS && !posix.isAbsolute(written) && !/^\.\.?(\/|$)/.test(linkTarget);
    const target = isFollowed ? await repository.read(commit, linkTarget) : undefined;
    if (!target)
      return { path, blob: first.id, size: 0, bytes: Buffer.alloc(0), linkTarget, failure: danglingLink(written) };
    blob = target;
  }
  return {
    path,
    blob: blob.id,
    size: blob.size,
    bytes: await contentOf(blob, linkTarget ?? path, isWanted),
    linkTarget,
  };
}

function isPathLike({ size, bytes }: Blob): boolean {
  return size <= MAX_PATH && /^[^\n\0{}]+$/.test(bytes.toString());
}

/** Whether a file's content could be the path of a descriptor. Asking GitHub whether it is a link costs a request. */
function mayLeadToDescriptor(path: string, blob: Blob): boolean {
  const content = isPathLike(blob) ? blob.bytes.toString() : '';
  if (/[;=<>"'[\]]|: /.test(content)) return false;
  return (
    hasReadableName(content) || content.includes('/') || (hasReadableName(path) && /^\S*[^\s\d]\S*$/.test(content))
  );
}

function danglingLink(target: string): Unreadable {
  return new Unreadable(
    `It is a symbolic link to ${quote(target)}, which is not a file of this repository. Link to one, or commit the file itself.`,
  );
}

async function contentOf({ bytes, size, partial }: Blob, path: string, isWanted: boolean): Promise<Buffer> {
  if (!partial || size > MAX_DOWNLOAD) return bytes;
  const mayBeDescriptor =
    partial.holds === 'start'
      ? isWorthDownloading(path) || bytes.includes('baseUrl')
      : /baseUrl|scopes|permissions|ari:cloud/.test(bytes.toString());
  return isWanted || mayBeDescriptor ? partial.fetchWhole() : bytes;
}

/** Whether a file that came without its text, or with only its start, is worth a request of its own. */
function isWorthDownloading(path: string): boolean {
  return !isInert(path) && (hasReadableName(path) || hasDescriptorName(path) || /\.txt$/i.test(path));
}
