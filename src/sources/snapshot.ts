// A repository at one commit. Nothing is listed or read until it is asked for, and then only once.
import { posix } from 'node:path';
import { groupBy } from '../model/lists.ts';
import type { Blob, ChangedFile, ChangeSet, Listing, Repository } from './change-set.ts';

/** The bytes of content to keep at hand. What is read beyond that is read again when it is needed again. */
const MAX_KEPT = 32 * 1024 * 1024;

export class Snapshot {
  readonly repository: Repository;
  readonly commit: string;
  private readonly blobs = new Map<string, Promise<Blob | undefined>>();
  private kept = 0;
  private listing: Promise<Listing> | undefined;
  private byName: Promise<Map<string, string[]>> | undefined;

  constructor(repository: Repository, commit: string) {
    this.repository = repository;
    this.commit = commit;
  }

  list(): Promise<Listing> {
    this.listing ??= this.makeListing();
    return this.listing;
  }

  /** Keeps the paths at which there is a file, in their order. */
  async existing(paths: string[]): Promise<string[]> {
    const { has, index } = this.repository;
    if (has) return paths.filter(has);
    if (index) return paths.filter((path) => index.find(this.commit, path));
    const listing = await this.list();
    return paths.filter((path) => listing.has(path));
  }

  /** The id of a file's content, where the listing tells it. */
  async idOf(path: string): Promise<string | undefined> {
    const { index } = this.repository;
    return (index ? index.find(this.commit, path) : (await this.list()).get(path))?.id;
  }

  /** The paths of the files with this name, in any folder. */
  async named(name: string): Promise<string[]> {
    if (this.repository.index) return this.repository.index.named(this.commit, name);
    this.byName ??= this.list().then((listing) => groupBy(listing.keys(), (path) => posix.basename(path)));
    return (await this.byName).get(name) ?? [];
  }

  /** With `listed` the file is known to exist, so not finding it is an error. */
  read(path: string, listed = false): Promise<Blob | undefined> {
    const known = this.blobs.get(path);
    if (known) return known;
    const reading = this.repository.read(this.commit, path, listed).then((blob) => {
      const size = blob?.bytes.length ?? 0;
      if (this.kept + size > MAX_KEPT) this.blobs.delete(path);
      else this.kept += size;
      return blob;
    });
    this.blobs.set(path, reading);
    return reading;
  }

  protected makeListing(): Promise<Listing> {
    return this.repository.list(this.commit);
  }
}

/** The base of a change. It is the head but for the changed files, so the two share one listing and most reads. */
class BaseSnapshot extends Snapshot {
  private readonly head: Snapshot;
  /** For each changed path, whether the base has a file there. */
  private readonly changed: Map<string, boolean>;

  constructor(commit: string, head: Snapshot, files: ChangedFile[]) {
    super(head.repository, commit);
    this.head = head;
    const side = (name: 'before' | 'after'): [string, boolean][] =>
      files.flatMap((file) => (file[name] === undefined ? [] : [[file[name], name === 'before']]));
    this.changed = new Map([...side('after'), ...side('before')]);
  }

  override async existing(paths: string[]): Promise<string[]> {
    if (this.repository.has) return super.existing(paths);
    const unchanged = paths.filter((path) => !this.changed.has(path));
    const inHead = unchanged.length > 0 ? await this.head.existing(unchanged) : [];
    return paths.filter((path) => this.changed.get(path) ?? inHead.includes(path));
  }

  override async idOf(path: string): Promise<string | undefined> {
    return this.changed.has(path) ? undefined : this.head.idOf(path);
  }

  override async named(name: string): Promise<string[]> {
    const own = [...this.changed].flatMap(([path, isThere]) => (isThere && posix.basename(path) === name ? path : []));
    return [...(await this.head.named(name)).filter((path) => !this.changed.has(path)), ...own].sort();
  }

  override read(path: string, listed = false): Promise<Blob | undefined> {
    return this.changed.has(path) ? super.read(path, listed) : this.head.read(path, listed);
  }

  protected override async makeListing(): Promise<Listing> {
    const listing = new Map(await this.head.list());
    for (const [path, isThere] of this.changed) {
      if (isThere) listing.set(path, {});
      else listing.delete(path);
    }
    return listing;
  }
}

/** The two sides of a change. */
export interface Sides {
  /** Absent when there is nothing before, as for a first commit. */
  base?: Snapshot;
  head: Snapshot;
  files: ChangedFile[];
}

export function sidesOf({ repository, base, head, files }: ChangeSet): Sides {
  const after = new Snapshot(repository, head);
  return { base: base === null ? undefined : new BaseSnapshot(base, after, files), head: after, files };
}
