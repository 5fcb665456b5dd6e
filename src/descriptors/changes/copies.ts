// Finds the other descriptors of an app whose descriptor is added or deleted: those with the same key or `app.id`.
import { posix } from 'node:path';
import { isVendored } from '../../codebase/file-kinds.ts';
import type { Sides, Snapshot } from '../../sources/snapshot.ts';
import type { Descriptor, Pair } from '../descriptor.ts';
import { formatOf, hasDescriptorName } from '../formats.ts';
import type { DescriptorReader } from '../reader.ts';
import { findApps } from '../search.ts';
import { isSameProduct } from './pair.ts';

/** As many files as GitHub sends in one request. */
const MAX_LIKELY_FILES = 250;

/** Sets `copies` on the pairs that have some. A change that adds and deletes no descriptor reads nothing more. */
export async function withCopies(pairs: Pair[], { base, head }: Sides, reader: DescriptorReader): Promise<Pair[]> {
  if (!base || reader.selection.isExplicit) return pairs;
  const added = pairs.flatMap(({ before, after }) => (!before && after && hasRealKey(after) ? after : []));
  const deleted = pairs.flatMap(({ before, after }) => (before && !after && hasRealKey(before) ? before : []));
  const [atBase, atHead] = await Promise.all([
    searchForOriginals(added, base, reader),
    searchLikelyFiles(deleted, head, reader),
  ]);
  return pairs.map((pair) => {
    const { before, after } = pair;
    if (after && added.includes(after)) return { ...pair, copies: copiesOf(after, atBase) };
    if (before && deleted.includes(before)) return { ...pair, copies: copiesOf(before, atHead) };
    return pair;
  });
}

function hasRealKey(descriptor: Descriptor): boolean {
  const { key, literalKeys = [], isFixture } = descriptor;
  const isPlaceholder = (each: string): boolean => formatOf(descriptor)?.isPlaceholderKey?.(each) ?? false;
  return !isFixture && key?.type === 'text' && !literalKeys.some(isPlaceholder);
}

/**
 * A new copy is credited only with what all of the base's descriptors with its key hold, so all of them must be found.
 * That takes a search of the whole repository, which is made only once one has turned up in a likely file.
 */
async function searchForOriginals(
  added: Descriptor[],
  base: Snapshot,
  reader: DescriptorReader,
): Promise<Descriptor[]> {
  const likely = await searchLikelyFiles(added, base, reader);
  if (added.every((descriptor) => copiesOf(descriptor, likely).length === 0)) return [];
  const { apps, isComplete } = await findApps(base, reader);
  return isComplete ? apps : [];
}

/** The descriptors in files that are named like a descriptor or like one of these, or that lie beside one of these. */
async function searchLikelyFiles(
  descriptors: Descriptor[],
  snapshot: Snapshot,
  reader: DescriptorReader,
): Promise<Descriptor[]> {
  if (descriptors.length === 0) return [];
  const stemOf = (path: string): string => posix.parse(path).name;
  const stems = new Set(descriptors.map(({ path }) => stemOf(path)));
  const folders = new Set(descriptors.map(({ path }) => posix.dirname(path)));
  const paths = [...(await snapshot.list()).keys()].filter((path) => !isVendored(path));
  const likeliestFirst = new Set([
    ...paths.filter((path) => hasDescriptorName(path) || reader.selection.declaredPlatformOf(path)),
    ...paths.filter((path) => stems.has(stemOf(path))),
    ...paths.filter((path) => folders.has(posix.dirname(path))),
  ]);
  const wanted = new Set([...likeliestFirst].slice(0, MAX_LIKELY_FILES));
  return (await findApps(snapshot, reader, (path) => wanted.has(path))).apps;
}

/** A descriptor with a key for each environment is a copy only if every one of those keys is known. */
function copiesOf(descriptor: Descriptor, candidates: Descriptor[]): Descriptor[] {
  const keys = descriptor.literalKeys ?? [];
  const hasKey = (other: Descriptor, key: string): boolean => other.literalKeys?.includes(key) ?? false;
  const copies = candidates.filter(
    (other) =>
      keys.some((key) => hasKey(other, key)) &&
      !other.isFixture &&
      formatOf(other) === formatOf(descriptor) &&
      isSameProduct(other, descriptor),
  );
  return keys.every((key) => copies.some((copy) => hasKey(copy, key))) ? copies : [];
}
