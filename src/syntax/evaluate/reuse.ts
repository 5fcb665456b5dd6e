// The two sides of a change are mostly the same text, so the parser can take most of one's tree for the other.
import { type Tree, TreeFragment } from '@lezer/common';

/** A smaller file is parsed in no time anyway. */
const MIN_LENGTH = 100_000;

export interface Version {
  source: string;
  tree: Tree;
}

/** The parts of an earlier tree that lie before the first difference and after the last. */
export function reusable(earlier: Version | undefined, source: string): readonly TreeFragment[] {
  if (!earlier || source.length < MIN_LENGTH) return [];
  const old = earlier.source;
  let [from, toA, toB] = [0, old.length, source.length];
  while (from < toA && from < toB && old[from] === source[from]) from++;
  while (from < toA && from < toB && old[toA - 1] === source[toB - 1]) [toA, toB] = [toA - 1, toB - 1];
  return TreeFragment.applyChanges(TreeFragment.addTree(earlier.tree), [{ fromA: from, toA, fromB: from, toB }]);
}
