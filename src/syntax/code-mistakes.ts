// Guesses the mistake behind a syntax error in source code. The parser says only where it had to recover.
import type { SyntaxNode } from '@lezer/common';
import { quote } from '../model/text.ts';

/** The nodes, in any of the grammars, whose items are separated by commas. */
const COMMA_SEPARATED =
  /^(Array|Object|Dictionary|Set|Tuple)Expression$|^(ArgList|ArgumentList|ValueList|ArrayInitializer)$/;
const ITEM_START = /^\s*("[^"\n]*"|'[^'\n]*'|[\w$]+|[[{])/;
const ITEM_END = /[\w"'`)\]}]\s*$/;
const NEARBY = 200;

/** A sentence without its full stop, or nothing when there is no likely cause. */
export function likelyCodeMistake(error: SyntaxNode, source: string): string | undefined {
  if (!error.type.isError) return undefined;
  const [before, after] = [source.slice(Math.max(0, error.from - NEARBY), error.from), source.slice(error.from)];
  if (after.trim() === '') return 'The file ends before a bracket is closed';
  if (!COMMA_SEPARATED.test(error.parent?.name ?? '') || !ITEM_END.test(before)) return undefined;
  const [, item] = ITEM_START.exec(after) ?? [];
  if (item) return `A comma seems to be missing before ${quote(item)}`;
  return /^\s*[;)\]}]/.test(after) ? 'A closing bracket seems to be missing' : undefined;
}
