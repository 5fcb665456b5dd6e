// Lists the files that a search for descriptors still has to read. Most files hold none, and are read only once.
import type { ListedFile, Listing } from '../sources/change-set.ts';
import type { Snapshot } from '../sources/snapshot.ts';
import type { DescriptorReader } from './reader.ts';

interface PastSearch {
  commit: string;
  candidates: Listing;
}

/** The last search of each kind that was made with a reader. */
const lastSearches = new WeakMap<DescriptorReader, Map<string, PastSearch>>();

/** The files of a commit that pass a test and may hold a descriptor. Searches of one `kind` must use the same test. */
export async function candidatesAt(
  snapshot: Snapshot,
  reader: DescriptorReader,
  kind: string,
  isCandidate: (path: string) => boolean,
): Promise<Listing> {
  const searches = lastSearches.get(reader) ?? new Map<string, PastSearch>();
  const candidates = new Map<string, ListedFile>();
  for (const [path, file] of await filesSince(searches.get(kind), snapshot))
    if (file && !reader.isKnownEmpty(path, file.id) && isCandidate(path)) candidates.set(path, file);
  lastSearches.set(reader, searches.set(kind, { commit: snapshot.commit, candidates }));
  return candidates;
}

/** In a history, only the last search's candidates and the files that changed since need a look, not the whole commit. */
async function filesSince(
  last: PastSearch | undefined,
  snapshot: Snapshot,
): Promise<Iterable<[string, ListedFile | undefined]>> {
  const { commit, repository } = snapshot;
  const { index } = repository;
  if (!last || !index) return snapshot.list();
  const paths = new Set([...last.candidates.keys(), ...index.changedBetween(last.commit, commit)]);
  return [...paths].sort().map((path) => [path, index.find(commit, path)]);
}
