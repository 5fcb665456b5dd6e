// A repository on GitHub, read without a checkout.
import { posix } from 'node:path';
import * as v from 'valibot';
import { AuditError } from '../../../model/errors.ts';
import { quote } from '../../../model/text.ts';
import type { Blob, Listing, Repository } from '../../../sources/change-set.ts';
import type { GitHub } from '../client.ts';
import { ObjectLoader } from './objects.ts';
import { diffTrees } from './trees.ts';

/** Git's file modes. */
const LINK = 0o120000;
const SUBMODULE = 0o160000;

export class GitHubRepository implements Repository {
  readonly isRemote = true;
  private readonly github: GitHub;
  private readonly objects: ObjectLoader;
  private readonly listings = new Map<string, Promise<Listing>>();
  /** Downloads go one at a time, as GitHub asks, and so that only one large file is in flight. */
  private lastDownload: Promise<unknown> = Promise.resolve();

  constructor(github: GitHub) {
    this.github = github;
    this.objects = new ObjectLoader(github);
  }

  async read(commit: string, path: string, listed = false): Promise<Blob | undefined> {
    const object = await this.objects.load(commit, path);
    if (object?.__typename !== 'Blob') {
      if (!listed || (await this.modeOf(commit, path)) === SUBMODULE) return undefined;
      throw notReturned(commit, path);
    }
    const { oid, byteSize, isTruncated, text } = object;
    const bytes = text ?? Buffer.alloc(0);
    // GraphQL returns text and not bytes: cut short for a large file, and null for one that looks binary, as UTF-16 does.
    const holds = isTruncated || text === null ? 'start' : 'text';
    const isExact = byteSize === bytes.length && (holds === 'text' || byteSize === 0) && !bytes.includes('\ufffd');
    return {
      id: oid,
      size: byteSize,
      bytes,
      partial: isExact ? undefined : { holds, fetchWhole: () => this.download(oid, byteSize) },
      isLink: async () => (await this.modeOf(commit, path)) === LINK,
    };
  }

  list(commit: string): Promise<Listing> {
    const listing =
      this.listings.get(commit) ??
      diffTrees(this.github, undefined, commit).then(
        (files) =>
          new Map(files.filter(({ after }) => after).map(({ path, after, size }) => [path, { id: after, size }])),
      );
    this.listings.set(commit, listing);
    return listing;
  }

  private async modeOf(commit: string, path: string): Promise<number> {
    const { dir, base } = posix.parse(path);
    const folder = await this.objects.load(commit, dir);
    const entry = folder?.__typename === 'Tree' ? folder.entries.find(({ name }) => name === base) : undefined;
    if (!entry) throw notReturned(commit, path);
    return entry.mode;
  }

  private download(id: string, size: number): Promise<Buffer> {
    const Reply = v.pipe(
      v.object({ content: v.string() }),
      v.transform(({ content }) => Buffer.from(content, 'base64')),
      v.check((bytes) => bytes.length === size),
    );
    const download = this.lastDownload.then(() =>
      this.github.get('/repos/{owner}/{repo}/git/blobs/{file_sha}', { file_sha: id }, Reply),
    );
    this.lastDownload = download;
    return download;
  }
}

function notReturned(commit: string, path: string): AuditError {
  return new AuditError(
    `GitHub lists ${quote(path)} at ${commit.slice(0, 7)} but did not return its content. Run the audit again.`,
  );
}
