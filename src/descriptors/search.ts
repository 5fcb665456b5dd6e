// Finds the descriptors of a commit, whether or not they change.
import { isAtlassianPath, isInert, isVendored } from '../codebase/file-kinds.ts';
import { chunks } from '../model/lists.ts';
import type { Snapshot } from '../sources/snapshot.ts';
import { hasReadableName } from '../syntax/read.ts';
import { candidatesAt } from './candidates.ts';
import { type Descriptor, isOAuthClient } from './descriptor.ts';
import type { DescriptorReader } from './reader.ts';

/** Requests are saved by reading many files together, and memory by reading few. */
const FILES_AT_ONCE = { remote: 1000, local: 100 };
/** Where files cost requests and there are more than this, only those whose path suggests an Atlassian app are searched. */
const MAX_SEARCHED = 5000;

export interface Search {
  apps: Descriptor[];
  oauthClients: Descriptor[];
  /** Code that has a descriptor's outline, and names no scope. */
  outlines: Descriptor[];
  /** Every file that could be a descriptor was read. */
  isComplete: boolean;
}

/** `isWanted` narrows the search to some paths. */
export async function findApps(
  snapshot: Snapshot,
  reader: DescriptorReader,
  isWanted: (path: string) => boolean = () => true,
): Promise<Search> {
  const { declaredPlatformOf, isIgnored } = reader.selection;
  const { isRemote } = snapshot.repository;
  const isLikely = (path: string): boolean => !isRemote || hasReadableName(path) || isAtlassianPath(path);
  const isCandidate = (path: string): boolean =>
    declaredPlatformOf(path) !== undefined ||
    (isLikely(path) && !isIgnored(path) && !isVendored(path) && !isInert(path));
  const candidates = [...(await candidatesAt(snapshot, reader, 'every app', isCandidate)).keys()].filter(isWanted);
  const isComplete = !isRemote || candidates.length <= MAX_SEARCHED;
  const searched = isComplete ? candidates : candidates.filter(isAtlassianPath).slice(0, MAX_SEARCHED);
  const apps: Descriptor[] = [];
  for (const paths of chunks(searched, FILES_AT_ONCE[isRemote ? 'remote' : 'local'])) {
    const found = await Promise.all(paths.map((path) => reader.readWithOutlines(snapshot, path)));
    apps.push(...found.flat().filter(({ linkTarget }) => !linkTarget));
  }
  return {
    apps: apps.filter((app) => !app.hasNoScopeNames && !isOAuthClient(app)),
    oauthClients: apps.filter(isOAuthClient),
    outlines: apps.filter(({ hasNoScopeNames }) => hasNoScopeNames),
    isComplete,
  };
}
