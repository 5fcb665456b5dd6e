import { diffArrays } from 'diff';
import { Unreadable } from '../../syntax/limits.ts';
import type { Descriptor } from '../descriptor.ts';

const MAX_EDITS = 2000;
/** A blank line, a comment, or a bracket that closes what is left. */
const SAYS_NOTHING = /^\s*(\/\/.*|#.*|\/?\*.*|pass|[\])};,]*)\s*$/;

const SPEAKS_OF_ONE = /atlassian[-_]?connect\b|descriptor/i;

/** Whether a descriptor was taken out of its file, with nothing left or in its place that could build one. */
export function isPlainlyDeleted({ tree, path, parts: [{ text: before }] }: Descriptor, after: string): boolean {
  if (tree instanceof Unreadable) return false;
  if (SPEAKS_OF_ONE.test(before) && !SPEAKS_OF_ONE.test(path + after) && !/scopes/i.test(after)) return true;
  const lines = (text: string): string[] => text.split('\n').map((line) => line.trim());
  const changes = diffArrays(lines(before), lines(after), { maxEditLength: MAX_EDITS }) ?? [];
  let line = 1;
  for (const [index, { added, removed, value }] of changes.entries()) {
    if (added) continue;
    line += value.length;
    if (line <= tree.line) continue;
    const beside = [changes[index - 1], changes[index + 1]].flatMap((change) => (change?.added ? change.value : []));
    return removed && beside.every((text) => SAYS_NOTHING.test(text));
  }
  return false;
}
