// Reads the first-parent history of a clone with one `git log`. What each commit changed tells what every commit holds,
// so no tree is read and no commit needs to be listed.
import { posix } from 'node:path';
import { AuditError } from '../../model/errors.ts';
import { floorIndex, groupBy } from '../../model/lists.ts';
import type { Blob, ChangedFile, ChangeSet, FileIndex, Listing, Repository } from '../change-set.ts';
import { fetchAdvice, isShallow } from './advice.ts';
import { commitOf } from './names.ts';
import { git } from './process.ts';
import { type GitRepository, RAW_DIFF } from './repository.ts';
import type { TreeEntry } from './trees.ts';

export interface Commit {
  id: string;
  date: string;
  author: string;
  email: string;
  subject: string;
  changes: ChangeSet;
}

const LOG = [
  'log',
  '--first-parent',
  '-m',
  '--root',
  '--no-show-signature',
  '--format=%H %P%x00%aI%x00%aN%x00%aE%x00%s',
];
const FIELDS_OF_A_COMMIT = 5;

/** The first-parent commits of HEAD, newest first, each with what it changed. */
export async function firstParentCommits(clone: GitRepository): Promise<Commit[]> {
  const { root } = clone;
  const [tip, isIncomplete] = await Promise.all([commitOf(root, 'HEAD'), isShallow(root)]);
  if (!tip) {
    throw new AuditError(
      'This branch has no commit yet, so it has no history. Commit first, or run `scope-audit show` to list what each app may do now.',
    );
  }
  if (isIncomplete) {
    const fix = (await fetchAdvice(root)) ?? 'This is a shallow clone. Clone it in full.';
    throw new AuditError(`The history is incomplete. ${fix}`);
  }
  const log = (...flags: string[]): Promise<string> => git(root, [...LOG, ...RAW_DIFF, ...flags, tip, '--']);
  // Finding a file that moved and changed takes its content, which a partial clone may lack.
  const reversed = (await log().catch(() => log('--find-renames=100%'))).split('\0').reverse();
  const repository = new HistoryRepository(clone);
  const commits: Commit[] = [];
  while (reversed.length >= FIELDS_OF_A_COMMIT) {
    const [ids = '', date = '', author = '', email = '', subject = ''] = reversed.splice(-FIELDS_OF_A_COMMIT).reverse();
    const [id = '', base = null] = ids.trim().split(' ');
    const files = clone.takeChanges(reversed, base, id);
    commits.push({ id, date, author, email, subject, changes: { repository, base, head: id, files } });
  }
  for (const { id, changes } of commits.toReversed()) repository.append(id, changes.files);
  return commits;
}

/** What a path held, from each of the commits that changed it. No entry means that the commit deleted it. */
interface PathHistory {
  positions: number[];
  entries: (TreeEntry | undefined)[];
}

class HistoryRepository implements Repository, FileIndex {
  readonly index: FileIndex = this;
  private readonly clone: GitRepository;
  /** Commits are numbered from the oldest. */
  private readonly positions = new Map<string, number>();
  private readonly changedPaths: string[][] = [];
  private readonly paths = new Map<string, PathHistory>();
  private pathsByName: Map<string, string[]> | undefined;

  constructor(clone: GitRepository) {
    this.clone = clone;
  }

  /** Adds the commit that follows all those added so far. */
  append(commit: string, files: ChangedFile[]): void {
    const position = this.changedPaths.length;
    const changed = [...new Set(files.flatMap(({ before, after }) => [before ?? [], after ?? []].flat()))];
    this.positions.set(commit, position);
    this.changedPaths.push(changed);
    const present = new Set(files.map(({ after }) => after));
    for (const path of changed) {
      const history = this.paths.get(path) ?? { positions: [], entries: [] };
      history.positions.push(position);
      history.entries.push(present.has(path) ? this.clone.changedEntry(commit, path) : undefined);
      this.paths.set(path, history);
    }
  }

  async read(commit: string, path: string): Promise<Blob | undefined> {
    const entry = this.find(commit, path);
    return entry && this.clone.readEntry(path, entry);
  }

  async list(commit: string): Promise<Listing> {
    const listing = new Map<string, TreeEntry>();
    for (const path of [...this.paths.keys()].sort()) {
      const entry = this.find(commit, path);
      if (entry) listing.set(path, entry);
    }
    return listing;
  }

  find(commit: string, path: string): TreeEntry | undefined {
    const position = this.positionOf(commit);
    const { positions = [], entries = [] } = this.paths.get(path) ?? {};
    const last = floorIndex(positions, position);
    return (positions[last] ?? Infinity) <= position ? entries[last] : undefined;
  }

  named(commit: string, name: string): string[] {
    this.pathsByName ??= groupBy([...this.paths.keys()].sort(), (path) => posix.basename(path));
    return this.pathsByName.get(name)?.filter((path) => this.find(commit, path)) ?? [];
  }

  changedBetween(commit: string, other: string): string[] {
    const positions = [this.positionOf(commit), this.positionOf(other)];
    return this.changedPaths.slice(Math.min(...positions) + 1, Math.max(...positions) + 1).flat();
  }

  private positionOf(commit: string): number {
    const position = this.positions.get(commit);
    if (position === undefined) throw new Error(`${commit} is not in the first-parent history.`);
    return position;
  }
}
