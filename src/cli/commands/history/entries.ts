// Audits each commit of a history, and keeps those that change an app's power.
import { withoutRepeatedClients } from '../../../analysis/repeated-clients.ts';
import { auditApps } from '../../../audit/apps.ts';
import { cannotBeDescriptor } from '../../../audit/missing-files.ts';
import { isInert, isInNodeModules } from '../../../codebase/file-kinds.ts';
import type { Selection } from '../../../descriptors/descriptor.ts';
import { hasDescriptorName } from '../../../descriptors/formats.ts';
import { DescriptorReader } from '../../../descriptors/reader.ts';
import { type AppReport, byConcern } from '../../../model/report.ts';
import type { ChangeSet, Repository } from '../../../sources/change-set.ts';
import type { Commit } from '../../../sources/git/history.ts';
import { MissingObject } from '../../../sources/git/objects.ts';

/** Commits are audited side by side until they change this many files together, which bounds the memory. */
const FILES_AT_ONCE = 60;

export interface HistoryEntry extends Omit<Commit, 'changes'> {
  apps: AppReport[];
}

/** A changed file that could have been a descriptor, and that the clone lacks. */
export interface UnreadFile {
  commit: string;
  path: string;
}

export interface History {
  entries: HistoryEntry[];
  unread: UnreadFile[];
}

interface AuditedCommit {
  commit: Commit;
  apps: AppReport[];
  missingPaths: string[];
}

interface AuditedBatch {
  wasSearching: boolean;
  results: AuditedCommit[];
}

export interface HistoryOptions {
  selection: Selection;
  /** A file or a folder, from the root of the repository. */
  path?: string;
  onProgress(done: number, total: number): void;
}

/** The commits that change an app's power, newest first. `hasApps` says whether any descriptor was ever at the path. */
export async function auditHistory(
  commits: Commit[],
  { selection, path, onProgress }: HistoryOptions,
): Promise<History & { hasApps: boolean }> {
  const history: History = { entries: [], unread: [] };
  const appsAtPath = pathFollower(path);
  let hasApps = false;
  const audited = await auditFromTheStart(commits.toReversed(), selection, onProgress);
  for (const { commit, apps, missingPaths } of audited.toReversed()) {
    for (const missing of missingPaths)
      if (!cannotBeDescriptor(missing)) history.unread.push({ commit: commit.id, path: missing });
    const followed = appsAtPath(apps);
    const changed = byConcern(withoutRepeatedClients(followed).filter(changesPower));
    hasApps ||= followed.length > 0;
    const { changes, ...entry } = commit;
    if (changed.length > 0) history.entries.push({ ...entry, apps: changed });
  }
  return { ...history, hasApps };
}

/**
 * Audits the commits oldest first, and returns those that touch an app or lack a file. In that order the reader sees each
 * file before any commit that could affect it, so the search for indirect changes waits until a file depends on another.
 */
async function auditFromTheStart(
  commits: Commit[],
  selection: Selection,
  onProgress: HistoryOptions['onProgress'],
): Promise<AuditedCommit[]> {
  const reader = new DescriptorReader(selection);
  const auditBatch = async (batch: Commit[]): Promise<AuditedBatch> => ({
    wasSearching: reader.hasSeenDependentFile,
    results: await Promise.all(batch.map((commit) => auditCommit(commit, reader))),
  });
  const audited: AuditedCommit[] = [];
  let done = 0;
  for await (const first of oneAhead(batchesOf(commits, selection), auditBatch)) {
    // A batch that started before the first dependent file was seen has skipped the search, so it is audited again.
    const isStale = reader.hasSeenDependentFile && !first.wasSearching;
    const { results } = isStale ? await auditBatch(first.results.map(({ commit }) => commit)) : first;
    audited.push(...results.filter(({ apps, missingPaths }) => apps.length + missingPaths.length > 0));
    done += results.length;
    onProgress(done, commits.length);
  }
  return audited;
}

/** The results in order. Each task starts before the last one ends, so that git reads files while others are audited. */
async function* oneAhead<T, R>(items: Iterable<T>, task: (item: T) => Promise<R>): AsyncGenerator<R> {
  let last: Promise<R> | undefined;
  for (const item of items) {
    const next = task(item);
    // Its failure is thrown in its turn.
    next.catch(() => undefined);
    if (last) yield await last;
    last = next;
  }
  if (last) yield await last;
}

function* batchesOf(commits: Commit[], selection: Selection): Generator<Commit[]> {
  let batch: Commit[] = [];
  let files = 0;
  for (const commit of commits) {
    const changes = withoutBulkFiles(commit.changes, selection);
    batch.push({ ...commit, changes });
    files += changes.files.length;
    if (files < FILES_AT_ONCE) continue;
    yield batch;
    [batch, files] = [[], 0];
  }
  yield batch;
}

/**
 * Lock files, pictures and a committed `node_modules` can be most of a history. Such a file is read only if it has a
 * descriptor's name, if the policy names it, or if it is moved from or to an ordinary path.
 */
function withoutBulkFiles(changes: ChangeSet, { declaredPlatformOf }: Selection): ChangeSet {
  const isBulk = (path: string): boolean => isInert(path) || isInNodeModules(path);
  const isWorthReading = (path: string | undefined): boolean =>
    path !== undefined && (!isBulk(path) || hasDescriptorName(path) || declaredPlatformOf(path) !== undefined);
  const files = changes.files.filter((file) => file.submodule || [file.before, file.after].some(isWorthReading));
  return { ...changes, files };
}

/** A partial clone may lack a changed file. The commit is then audited again, as if it had not changed that one. */
async function auditCommit(commit: Commit, reader: DescriptorReader): Promise<AuditedCommit> {
  const { changes } = commit;
  const lacking = new Set<string | undefined>();
  const repository: Repository = {
    index: changes.repository.index,
    list: (id) => changes.repository.list(id),
    read: (id, path, listed) =>
      changes.repository.read(id, path, listed).catch((error: unknown) => {
        if (!(error instanceof MissingObject)) throw error;
        lacking.add(path);
        return undefined;
      }),
  };
  const { apps } = await auditApps({ ...changes, repository }, reader);
  const missing = new Set(changes.files.filter(({ before, after }) => lacking.has(before) || lacking.has(after)));
  if (missing.size === 0) return { commit, apps, missingPaths: [] };
  const files = changes.files.filter((file) => !missing.has(file));
  return {
    commit,
    apps: (await auditApps({ ...changes, repository, files }, reader)).apps,
    missingPaths: [...missing].flatMap(({ before, after }) => after ?? before ?? []),
  };
}

/** Picks the apps at a path from each commit in turn, going back in time and through their moves. */
function pathFollower(path: string | undefined): (apps: AppReport[]) => AppReport[] {
  const earlierPaths = new Set<string>();
  const isAtPath = (file: string): boolean => !path || file === path || file.startsWith(`${path}/`);
  return (apps) => {
    const followed = apps.filter((app) => isAtPath(app.path) || earlierPaths.has(app.path));
    for (const app of followed) if (app.status === 'added' || app.previousPath) earlierPaths.delete(app.path);
    for (const { previousPath } of followed) if (previousPath) earlierPaths.add(previousPath);
    return followed;
  };
}

/** A commit whose effect is hidden may have changed power, so it is kept. */
function changesPower({ gained, lost, problems, carried = [], fixture }: AppReport): boolean {
  const mayHideGain = problems.some(({ severity }) => severity !== 'low');
  return !fixture && (gained.length + lost.length + carried.length > 0 || mayHideGain);
}
