// Gets a file's real content: past symbolic links, and whole where GitHub gave only a part.
import { posix } from 'node:path';
import type { Blob, Repository } from '../changes/change-set.ts';
import { quote } from '../model/text.ts';
import { Unreadable } from '../syntax/limits.ts';
import { hasReadableName } from '../syntax/read.ts';
import { isSuggestive, isWorthDownloading } from './names.ts';

const MAX_LINKS = 8;
/** A larger file is judged by its name and its start. */
const MAX_DOWNLOAD = 32 * 1024 * 1024;

export interface File {
  path: string;
  blob: string;
  size: number;
  bytes: Buffer;
  linkTarget?: string;
  /** Why its content could not be had. */
  failure?: Unreadable;
}

/** `isWanted` says that the file is known to matter, so no request is spared. */
export async function loadFile(
  repository: Repository,
  commit: string,
  path: string,
  first: Blob,
  isWanted: boolean,
): Promise<File> {
  let blob = first;
  let linkTarget: string | undefined;
  for (
    let hops = 0;
    (isWanted || mayBeLink(path, blob) || hops > 0) && isPathLike(blob) && (await blob.isLink());
    hops++
  ) {
    const written = blob.bytes.toString();
    linkTarget = posix.join(posix.dirname(linkTarget ?? path), written);
    const isOutside = posix.isAbsolute(written) || /^\.\.?(\/|$)/.test(linkTarget);
    const target =
      isOutside || hops === MAX_LINKS ? undefined : await repository.read(commit, linkTarget.replace(/\/$/, ''));
    if (!target) {
      const failure = new Unreadable(
        `It is a symbolic link to ${quote(written)}, which is no file of this repository. Link to one, or commit the file itself.`,
      );
      return { path, blob: first.id, size: 0, bytes: Buffer.alloc(0), linkTarget, failure };
    }
    blob = target;
  }
  const { partial } = blob;
  const isNeeded =
    partial?.holds === 'start'
      ? isWorthDownloading(linkTarget ?? path) || blob.bytes.includes('baseUrl')
      : /baseUrl|scopes|permissions|ari:cloud/.test(partial ? blob.bytes.toString() : '');
  const bytes =
    partial && blob.size <= MAX_DOWNLOAD && (isWanted || isNeeded) ? await partial.fetchWhole() : blob.bytes;
  return { path, blob: blob.id, size: blob.size, bytes, linkTarget };
}

function isPathLike({ size, bytes }: Blob): boolean {
  return size <= 4096 && /^[^\n\0{}]+$/.test(bytes.toString());
}

/** Asking costs a request, so it is done only where a link could lead to a descriptor. */
function mayBeLink(path: string, blob: Blob): boolean {
  const content = blob.size <= 4096 ? blob.bytes.toString() : '';
  return (
    isSuggestive(path) ||
    (!/[;=<>"'[\]]|: /.test(content) &&
      (hasReadableName(content) || content.includes('/') || (hasReadableName(path) && !/^[\d\s]*$| /.test(content))))
  );
}
