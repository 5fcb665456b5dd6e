// Opens a folder on disk, for the commands that look at a project's current files and not at a change.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { isProjectFile, PROJECT_FILE_NAMES } from '../codebase/file-kinds.ts';
import { DescriptorReader } from '../descriptors/reader.ts';
import { AuditError } from '../model/errors.ts';
import { WORKING_TREE } from '../model/report.ts';
import { quote } from '../model/text.ts';
import type { ChangeSet } from '../sources/change-set.ts';
import { folderRepository } from '../sources/folder.ts';
import { GitRepository } from '../sources/git/repository.ts';
import { Snapshot } from '../sources/snapshot.ts';
import type { Policy } from '../verdict/policy.ts';
import type { Invocation } from './command.ts';
import { policyForRepository } from './policy.ts';
import { inRepository } from './selection.ts';

/** How far above a folder outside git its project is looked for. */
const MAX_LEVELS_UP = 5;

/** A git checkout, or a plain folder. Paths are from its root. */
export interface Project {
  root: string;
  changes: ChangeSet;
  snapshot: Snapshot;
  policy: Policy;
  reader: DescriptorReader;
  /** The path of the file or folder that the user named. `isNamed` tells whether a path is that file, or in that folder. */
  named: string;
  isNamed(path: string): boolean;
}

export function isFolder(path: string, { cwd }: Invocation): boolean {
  return statSync(resolve(cwd, path), { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/**
 * The whole checkout is read, since an app's source often lies outside its folder. With `needsSource`, so is
 * the project around a folder outside git.
 */
export async function inProject<T>(
  target: string,
  invocation: Invocation,
  use: (project: Project) => Promise<T>,
  { needsSource = false } = {},
): Promise<T> {
  const given = resolve(invocation.cwd, target);
  if (!existsSync(given))
    throw new AuditError(`Cannot read ${quote(target)}: there is no such folder. Check the path.`);
  const [folder, file] = isFolder(target, invocation) ? [given, ''] : [dirname(given), basename(given)];
  const clone = await GitRepository.open(realpathSync(folder)).catch(() => undefined);
  try {
    const listing = clone && !clone.isBare ? clone.list(WORKING_TREE) : undefined;
    // The analysis of the source loads while git lists the files.
    const [files] = await Promise.all([listing, needsSource && import('../usage/app-usage.ts')]);
    const tracked = [...(files?.keys() ?? [])];
    // A folder that git ignores is read like one outside git.
    const checkout = tracked.some((path) => path.startsWith(`${clone?.prefix}${file}`)) ? clone : undefined;
    // Without git, the folder that the user is in is the best guess at the project of a file inside it.
    const guess = file && !relative(invocation.cwd, given).startsWith('..') ? invocation.cwd : folder;
    const root = (needsSource && !checkout && (await projectAround(guess))) || guess;
    const repository = checkout ?? folderRepository(root);
    const below = root === folder ? '' : `${relative(root, folder).replaceAll(sep, '/')}/`;
    const named = (checkout?.prefix ?? below) + file;
    const changes = { repository, base: null, head: WORKING_TREE, files: [] };
    const policy = await policyForRepository(invocation, WORKING_TREE, changes);
    const reader = new DescriptorReader(inRepository(invocation)(policy.selection));
    const isNamed = (path: string): boolean => (file ? path === named : path.startsWith(named));
    return await use({
      root: checkout?.root ?? root,
      changes,
      snapshot: new Snapshot(repository, WORKING_TREE),
      policy,
      reader,
      named,
      isNamed,
    });
  } finally {
    clone?.close();
  }
}

/** The project that a folder is only a part of, as `src/main/resources` is of a Maven project whose server lies above it. */
async function projectAround(folder: string): Promise<string | undefined> {
  const paths = [...(await folderRepository(folder).list(WORKING_TREE)).keys()];
  // A Forge app has its source beside its manifest.
  if (paths.some((path) => isProjectFile(path) || basename(path) === 'manifest.yml')) return undefined;
  const above = Array.from({ length: MAX_LEVELS_UP }, (_, level) => resolve(folder, '../'.repeat(level + 1)));
  const hasProjectFile = (other: string): boolean =>
    PROJECT_FILE_NAMES.some((name) => existsSync(resolve(other, name)));
  return above.find((other) => other !== homedir() && other !== dirname(other) && hasProjectFile(other));
}

export function noAppIn(target: string): AuditError {
  return new AuditError(
    `No Atlassian app descriptor was found in ${quote(target)}. Check the path. If a descriptor is there and is not recognized, name it under \`descriptors:\` in the policy.`,
  );
}
