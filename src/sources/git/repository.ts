// A local git repository: its commits, its index and its working tree.
import { AuditError } from '../../model/errors.ts';
import { INDEX, WORKING_TREE } from '../../model/report.ts';
import type { Blob, ChangedFile, Repository } from '../change-set.ts';
import { notOnDisk, readFromDisk } from '../folder.ts';
import { MissingObject, ObjectReader } from './objects.ts';
import { git, tryGit } from './process.ts';
import { MODES, type TreeEntry, Trees } from './trees.ts';
import { stagedFiles, type UncommittedFile, workingFiles } from './uncommitted.ts';

/** Flags for `git diff` and `git log`, so that the user's configuration changes no output and starts no program. */
export const RAW_DIFF = [
  '--raw',
  '-z',
  '--no-abbrev',
  '--find-renames',
  '--no-ext-diff',
  '--no-textconv',
  '--no-relative',
  '--no-color',
  '--ignore-submodules=dirty',
];

/** Stands for the parent of a first commit. */
export const NO_COMMIT = 'no commit';

const LISTERS = new Map<string, (root: string) => Promise<ReadonlyMap<string, UncommittedFile>>>([
  [WORKING_TREE, workingFiles],
  [INDEX, stagedFiles],
  [NO_COMMIT, async () => new Map()],
]);

export class GitRepository implements Repository {
  /** The top of the working tree, or the folder of a bare repository. */
  readonly root: string;
  readonly isBare: boolean;
  /** Where the command was started, relative to the root. */
  readonly prefix: string;
  private readonly entries = new Map<string, TreeEntry>();
  private readonly listings = new Map<string, Promise<ReadonlyMap<string, UncommittedFile>>>();
  private readonly objects: ObjectReader;
  private readonly trees: Trees;

  private constructor(root: string, isBare: boolean, prefix: string) {
    this.root = root;
    this.isBare = isBare;
    this.prefix = prefix;
    this.objects = new ObjectReader(root);
    this.trees = new Trees(this.objects);
  }

  static async open(cwd: string): Promise<GitRepository> {
    const [top, prefix] = (await tryGit(cwd, ['rev-parse', '--show-toplevel', '--show-prefix']))?.split('\n') ?? [];
    if (top) return new GitRepository(top, false, prefix ?? '');
    await git(cwd, ['rev-parse', '--git-dir']).catch((error: Error) => {
      throw new AuditError(
        `${error.message} Run this inside a git repository, or use \`scope-audit compare OLD NEW\` on two files.`,
      );
    });
    return new GitRepository(cwd, true, '');
  }

  async read(commit: string, path: string, listed = false): Promise<Blob | undefined> {
    const files = await this.uncommitted(commit);
    const entry = files ? files.get(path) : (this.changedEntry(commit, path) ?? (await this.trees.find(commit, path)));
    if (!entry && listed && commit === WORKING_TREE) throw notOnDisk(path);
    if (!entry) return undefined;
    return entry.id === undefined ? readFromDisk(this.root, path) : this.readEntry(path, entry);
  }

  async readEntry(path: string, entry: TreeEntry): Promise<Blob> {
    const bytes = await this.objects.read(entry.id).catch((error: unknown) => {
      throw error instanceof MissingObject ? new MissingObject(path) : error;
    });
    return { id: entry.id, size: bytes.length, bytes, isLink: async () => entry.mode === MODES.link };
  }

  list(commit: string): Promise<ReadonlyMap<string, UncommittedFile>> {
    return this.uncommitted(commit) ?? this.trees.list(commit);
  }

  close(): void {
    this.objects.close();
  }

  /**
   * Parses the records of one raw diff, and remembers the object that each path names. `reversed` holds the fields of
   * git's output in reverse, and those that are parsed are removed from it.
   */
  takeChanges(reversed: string[], base: string | null, head: string): ChangedFile[] {
    const files: ChangedFile[] = [];
    while (reversed.at(-1)?.trimStart().startsWith(':')) {
      const [oldMode = '', newMode = '', oldId = '', newId = '', status = ''] =
        reversed.pop()?.trim().slice(1).split(' ') ?? [];
      const oldPath = reversed.pop() ?? '';
      const newPath = /^[RC]/.test(status) ? (reversed.pop() ?? '') : oldPath;
      const side = (commit: string | null, path: string, mode: string, id: string): string | undefined => {
        if (mode === MODES.none || mode === MODES.submodule) return undefined;
        this.entries.set(`${commit}:${path}`, { mode, id });
        return path;
      };
      const before = status.startsWith('C') ? undefined : side(base, oldPath, oldMode, oldId);
      const file: ChangedFile = { before, after: side(head, newPath, newMode, newId) };
      if (status === 'R100') file.isOnlyMoved = true;
      else if (newMode === MODES.submodule) file.submodule = newPath;
      files.push(file);
    }
    return files;
  }

  /** The object that `takeChanges` saw at a path. */
  changedEntry(commit: string, path: string): TreeEntry | undefined {
    return this.entries.get(`${commit}:${path}`);
  }

  /** The files of the index or the working tree, which are listed once. Undefined when `head` is a commit. */
  private uncommitted(head: string): Promise<ReadonlyMap<string, UncommittedFile>> | undefined {
    const files = this.listings.get(head) ?? LISTERS.get(head)?.(this.root);
    if (files) this.listings.set(head, files);
    return files;
  }
}
