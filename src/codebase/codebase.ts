// The source of a repository at one commit: its files, its projects, and the graph of its imports.
import { posix } from 'node:path';
import { AuditError } from '../model/errors.ts';
import { chunks, groupBy, listAt } from '../model/lists.ts';
import { numeral } from '../model/text.ts';
import type { Listing } from '../sources/change-set.ts';
import type { Snapshot } from '../sources/snapshot.ts';
import { type Budget, BudgetSpent } from '../syntax/budget.ts';
import { MAX_BYTES } from '../syntax/limits.ts';
import { type FileFacts, factsOf } from './facts.ts';
import { isProductionPath, isProjectFile, isTest, type SourceKind, sourceKindOf } from './file-kinds.ts';
import { type Files, foldersAbove } from './files.ts';
import { ImportGraph } from './imports/graph.ts';
import { ImportLoader } from './imports/loader.ts';
import { limitYoungHeap } from './memory.ts';
import { ParseCache } from './parse-cache.ts';
import { SourceFile } from './source-file.ts';

/** What is read where it costs requests. A few hundred files and a megabyte or two is usual for an app. */
const REMOTE_LIMITS = { files: 5000, bytes: 50 * 2 ** 20 };
const FILES_AT_ONCE = { remote: 1000, local: 100 };
/** Reading a file includes the quick searches of its text that decide whether to scan it. */
const CHARACTERS_READ_PER_STEP = 400;
/** A larger file of its kind is data, such as an archive or an API's own description, and is not read. */
const MAX_SIZES: Record<SourceKind, number> = {
  settings: 50_000,
  'other code': 1_000_000,
  script: Infinity,
  page: Infinity,
};

const MAX_NULS = 50;

/** What the commits of one analysis share, so that a file that they have in common is scanned and parsed once. */
export class SourceCache {
  readonly budget: Budget;
  readonly parseCache: ParseCache;
  /** By blob id and path. */
  readonly files = new Map<string, SourceFile>();
  private readonly facts = new Map<string, FileFacts>();

  constructor(budget: Budget) {
    this.budget = budget;
    this.parseCache = new ParseCache(budget);
  }

  /**
   * The facts of a file, shared with its copies for the whole analysis, whereas `factsOf` keeps only the latest. The apps
   * of one repository often each have the same bundled libraries.
   */
  factsOf(path: string, id: string, text: string): FileFacts {
    const key = `${id} ${posix.basename(path)}`;
    const facts = this.facts.get(key) ?? factsOf(path, text);
    this.facts.set(key, facts);
    return facts;
  }
}

/** The paths that `Codebase.read` reads. */
export function sourcePathsIn(listing: Listing): string[] {
  return [...listing].flatMap(([path, { size = 0 }]) => {
    const kind = isProductionPath(path) ? sourceKindOf(path) : undefined;
    return kind && size <= MAX_SIZES[kind] ? path : [];
  });
}

export class Codebase {
  readonly paths: readonly string[];
  readonly files: Files;
  readonly budget: Budget;
  readonly graph: ImportGraph;
  /** Parses files and fetches what they import, for the evaluator. */
  readonly loader: ImportLoader;
  /** The code and settings that are no test, mock, vendored code or build. */
  readonly production = new Map<string, SourceFile>();
  private readonly cache: SourceCache;
  /** The files such as `package.json`, by their folder. */
  private readonly projects: ReadonlyMap<string, string[]>;
  private readonly projectByFile = new Map<string, string>();
  private byFolder: Map<string, SourceFile[]> | undefined;

  /** Reads nothing until a file is asked for. */
  constructor(listing: Listing, files: Files, cache: SourceCache) {
    this.paths = [...listing.keys()];
    this.files = files;
    this.cache = cache;
    this.budget = cache.budget;
    this.projects = groupBy(
      this.paths.filter((path) => isProjectFile(path)),
      posix.dirname,
    );
    this.graph = new ImportGraph(this);
    this.loader = new ImportLoader(files, cache.parseCache, Infinity);
  }

  /** Reads all production source, or as much as the budget allows. Throws when that would take too many requests. */
  static async read(snapshot: Snapshot, files: Files, cache: SourceCache): Promise<Codebase> {
    const listing = await snapshot.list();
    const codebase = new Codebase(listing, files, cache);
    const wanted = sourcePathsIn(listing);
    const { isRemote } = snapshot.repository;
    if (isRemote) checkRemoteLimits(wanted, listing);
    try {
      for (const paths of chunks(wanted, FILES_AT_ONCE[isRemote ? 'remote' : 'local'])) {
        limitYoungHeap();
        const read = paths.map((path) => codebase.load(path, (listing.get(path)?.size ?? 0) > MAX_BYTES));
        for (const file of await Promise.all(read))
          if (file && !isTest(file.path, file.text)) codebase.production.set(file.path, file);
      }
    } catch (error) {
      // Each app finds the budget spent at its first step, and says so.
      if (!(error instanceof BudgetSpent)) throw error;
    }
    return codebase;
  }

  /** Any files, whether or not they are production source. Those that hold no code are left out. */
  async loadAll(paths: readonly string[]): Promise<SourceFile[]> {
    return (await Promise.all(paths.map((path) => this.load(path)))).flatMap((file) => file ?? []);
  }

  /** The production source at any depth below a folder. */
  filesUnder(folder: string): readonly SourceFile[] {
    if (!this.byFolder) {
      this.byFolder = new Map();
      for (const file of this.production.values())
        for (const above of file.folders) listAt(this.byFolder, above).push(file);
    }
    return this.byFolder.get(folder) ?? [];
  }

  /** The folder of the nearest project around a file. */
  projectOf(path: string): string {
    const project =
      this.projectByFile.get(path) ?? foldersAbove(path).find((folder) => this.projects.has(folder)) ?? '.';
    this.projectByFile.set(path, project);
    return project;
  }

  /** The text of the files that define a project, such as its `package.json`. */
  projectDefinition(folder: string): string {
    return (this.projects.get(folder) ?? []).map((path) => this.production.get(path)?.text).join('\n');
  }

  private async load(path: string, isTooLarge = false): Promise<SourceFile | undefined> {
    const kind = sourceKindOf(path);
    const known = this.production.get(path);
    if (known || !kind) return known;
    const { id, text } = isTooLarge ? { id: '' } : ((await this.files.text(path)) ?? { id: '', text: '' });
    const key = `${id} ${path}`;
    const cached = this.cache.files.get(key);
    if (cached) return cached;
    this.budget.spend((text?.length ?? 0) / CHARACTERS_READ_PER_STEP);
    const isData = isBinaryText(text ?? '', kind) || (text?.length ?? MAX_BYTES) > MAX_SIZES[kind];
    if (isData) return undefined;
    const facts = text === undefined ? undefined : this.cache.factsOf(path, id, text);
    const file = new SourceFile(path, kind, facts, this.budget);
    this.cache.files.set(key, file);
    return file;
  }
}

/** A script may have a few NUL characters in its strings, as separators. A video that is named `.ts` is full of them. */
function isBinaryText(text: string, kind: SourceKind): boolean {
  if (kind !== 'script' || text.startsWith('\0')) return text.includes('\0');
  return text.split('\0', MAX_NULS + 2).length > MAX_NULS + 1;
}

function checkRemoteLimits(paths: string[], listing: Listing): void {
  const { files, bytes } = REMOTE_LIMITS;
  const size = paths.reduce((sum, path) => sum + Math.min(listing.get(path)?.size ?? 0, MAX_BYTES), 0);
  if (paths.length <= files && size <= bytes) return;
  throw new AuditError(
    `The repository has more than ${numeral(files)} source files or ${bytes / 2 ** 20} MiB of them. Run \`scope-audit usage\` on a clone.`,
  );
}
