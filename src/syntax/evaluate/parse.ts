// Parses source code. It reuses the tree of an earlier version, and confines a syntax error to its own statement.
import { type SyntaxNode, type Tree, TreeFragment } from '@lezer/common';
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

/** From the start of the first statement that ran on, to where it should have ended. */
function runawayStatement(tree: Tree, source: string): { from: number; to: number } | undefined {
  const starts = new RegExp(STATEMENT_START);
  for (let statement = tree.topNode.firstChild; statement; statement = statement.nextSibling) {
    if (starts.lastIndex > statement.to) continue;
    starts.lastIndex = statement.from + 1;
    const next = starts.exec(source)?.index;
    if (next === undefined) return undefined;
    const isCode = next < statement.to && !/Template|Comment/.test(tree.resolveInner(next, 1).name);
    if (isCode && hasErrorBefore(next, statement)) return { from: statement.from, to: next };
    starts.lastIndex = next;
  }
  return undefined;
}

function hasErrorBefore(offset: number, statement: SyntaxNode): boolean {
  for (const cursor = statement.cursor(); cursor.next() && cursor.from < offset; ) if (cursor.type.isError) return true;
  return false;
}

/** The two sides of a change are mostly the same text. These are the parts of an earlier tree that lie before the first difference and after the last. */
function reusable(earlier: Version | undefined, source: string): readonly TreeFragment[] {
  if (!earlier || source.length < MIN_LENGTH) return [];
  const old = earlier.source;
  let [from, toA, toB] = [0, old.length, source.length];
  while (from < toA && from < toB && old[from] === source[from]) from++;
  while (from < toA && from < toB && old[toA - 1] === source[toB - 1]) [toA, toB] = [toA - 1, toB - 1];
  return TreeFragment.applyChanges(TreeFragment.addTree(earlier.tree), [{ fromA: from, toA, fromB: from, toB }]);
}
