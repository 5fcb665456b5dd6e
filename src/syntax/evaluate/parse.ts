// Parses source code. It reuses the tree of an earlier version, and confines a syntax error to its own statement.
import { type Tree, TreeFragment } from '@lezer/common';
import type { Language } from '../languages/language.ts';

/** A smaller file is parsed in no time anyway. */
const MIN_LENGTH = 100_000;
/** Each statement that is left out costs another parse. */
const MAX_SKIPPED = 3;
/** A line that is not indented is taken to start a statement. */
const STATEMENT_START = /^[A-Za-z_$@]/gm;

export interface Version {
  source: string;
  tree: Tree;
}

export interface ParsedSource extends Version {
  /** The statements that had to be blanked out of `source`. */
  skipped: { from: number; text: string }[];
}

/** When an error makes the parser run on into the statements after it, its own statement is left out. */
export function parseSource(
  { parser, imports }: Language,
  written: string,
  earlier: Version | undefined,
): ParsedSource {
  let source = written;
  const skipped: ParsedSource['skipped'] = [];
  for (;;) {
    const tree = parser.parse(source, skipped.length > 0 ? [] : reusable(earlier, source));
    // The other grammars recover by themselves. JavaScript's can take the rest of a file for JSX.
    const range = imports === 'node' && skipped.length < MAX_SKIPPED ? runawayStatement(tree, source) : undefined;
    if (!range) return { source, tree, skipped };
    const text = source.slice(range.from, range.to);
    skipped.push({ from: range.from, text });
    source = source.slice(0, range.from) + text.replace(/[^\n]/g, ' ') + source.slice(range.to);
  }
}

/** The lines of the first statement that has an error, and after which the parser does not find the next statement. */
function runawayStatement(tree: Tree, source: string): { from: number; to: number } | undefined {
  const starts = new Set<number>();
  for (const cursor = tree.cursor(), isEntered = cursor.firstChild(); isEntered && cursor.nextSibling(); )
    starts.add(cursor.from);
  let from = 0;
  for (const { index: to } of source.matchAll(STATEMENT_START)) {
    const isInText = !starts.has(to) && /Template|Comment/.test(tree.resolveInner(to, 1).name);
    if (to > from && !starts.has(to) && !isInText && hasError(tree, from, to)) return { from, to };
    if (!isInText) from = to;
  }
  return undefined;
}

function hasError(tree: Tree, from: number, to: number): boolean {
  for (const cursor = tree.cursorAt(from, 1); cursor.from < to && cursor.next(); ) {
    if (cursor.type.isError && cursor.from < to) return true;
  }
  return false;
}

/** The parts of an earlier version's tree that lie before the first difference and after the last. */
function reusable(earlier: Version | undefined, source: string): readonly TreeFragment[] {
  if (!earlier || source.length < MIN_LENGTH) return [];
  const old = earlier.source;
  let [from, toA, toB] = [0, old.length, source.length];
  while (from < toA && from < toB && old[from] === source[from]) from++;
  while (from < toA && from < toB && old[toA - 1] === source[toB - 1]) [toA, toB] = [toA - 1, toB - 1];
  return TreeFragment.applyChanges(TreeFragment.addTree(earlier.tree), [{ fromA: from, toA, fromB: from, toB }]);
}
