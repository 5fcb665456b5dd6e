import { withoutRepeatedClients } from '../../../analysis/repeated-clients.ts';
import { findingsOn } from '../../../audit/apps.ts';
import { isInert, isInNodeModules, isProse, isVendored } from '../../../codebase/file-kinds.ts';
import type { Selection } from '../../../descriptors/descriptor.ts';
import { hasDescriptorName } from '../../../descriptors/formats.ts';
import { DescriptorReader } from '../../../descriptors/reader.ts';
import { chunks } from '../../../model/lists.ts';
import { type AppReport, byConcern } from '../../../model/report.ts';
import type { ChangeSet, Repository } from '../../../sources/change-set.ts';
import type { Commit } from '../../../sources/git/history.ts';
import { MissingObject } from '../../../sources/git/objects.ts';

const COMMITS_AT_ONCE = 100;

export interface HistoryEntry extends Omit<Commit, 'changes'> {
  apps: AppReport[];
}

/** A changed file that could have been a descriptor, and that the clone lacks. */
export interface Gap {
  commit: string;
  path: string;
}

export interface History {
  entries: HistoryEntry[];
  gaps: Gap[];
  /** Whether any descriptor was ever at the path. */
  isKnown: boolean;
}

export interface HistoryOptions {
  selection: Selection;
  /** A file or a folder, from the root of the repository. */
  path?: string;
  onProgress(done: number, total: number): void;
}

/** The commits that change an app's power, newest first. */
export async function history(commits: Commit[], { selection, path, onProgress }: HistoryOptions): Promise<History> {
  const reader = new DescriptorReader(selection);
  const gaps: Gap[] = [];
  const entries: HistoryEntry[] = [];
  const follow = follower(path);
  let isKnown = false;
  for (const [index, batch] of chunks(commits, COMMITS_AT_ONCE).entries()) {
    onProgress(index * COMMITS_AT_ONCE, commits.length);
    const reports = await Promise.all(
      batch.map(async ({ changes, ...commit }) => ({
        ...commit,
        ...(await withoutMissing(withoutPackages(changes, selection), reader)),
      })),
    );
    for (const { missing, ...report } of reports) {
      for (const file of missing)
        if (![isInert, isProse, isVendored].some((is) => is(file))) gaps.push({ commit: report.id, path: file });
      const followed = follow(report.apps);
      const apps = byConcern(withoutRepeatedClients(followed).filter(changesPower));
      isKnown ||= followed.length > 0;
      if (apps.length > 0) entries.push({ ...report, apps });
    }
  }
  return { entries, gaps, isKnown };
}

/**
 * A committed `node_modules` has thousands of files that are not the app's. Of those that change, only the ones with a
 * descriptor's name are read, and those that the policy names or that move in or out.
 */
function withoutPackages(changes: ChangeSet, { declaredPlatformOf }: Selection): ChangeSet {
  const isWorthReading = (path: string | undefined): boolean =>
    path !== undefined && (!isInNodeModules(path) || hasDescriptorName(path) || declaredPlatformOf(path) !== undefined);
  return { ...changes, files: changes.files.filter(({ before, after }) => [before, after].some(isWorthReading)) };
}

/** A partial clone may lack a file. The commit is then read as if it had not changed that one. */
async function withoutMissing(
  changes: ChangeSet,
  reader: DescriptorReader,
): Promise<{ apps: AppReport[]; missing: string[] }> {
  const lacking = new Set<string | undefined>();
  const repository: Repository = {
    index: changes.repository.index,
    list: (commit) => changes.repository.list(commit),
    read: (commit, path, listed) =>
      changes.repository.read(commit, path, listed).catch((error: unknown) => {
        if (!(error instanceof MissingObject)) throw error;
        lacking.add(path);
        return undefined;
      }),
  };
  const first = await findingsOn({ ...changes, repository }, reader);
  const files = changes.files.filter(({ before, after }) => !lacking.has(before) && !lacking.has(after));
  const { apps } =
    files.length < changes.files.length ? await findingsOn({ ...changes, repository, files }, reader) : first;
  return {
    apps,
    missing: changes.files.flatMap((file) => (files.includes(file) ? [] : (file.after ?? file.before ?? []))),
  };
}

/** Picks the apps at a path from each commit in turn, going back in time and through their moves. */
function follower(path: string | undefined): (apps: AppReport[]) => AppReport[] {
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
  const isHiding = problems.some(({ severity }) => severity !== 'low');
  return !fixture && (gained.length + lost.length + carried.length > 0 || isHiding);
}
