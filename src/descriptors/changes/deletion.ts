// Tells a descriptor that was deleted from its source file from one that was rewritten so that it cannot be found.
import { diffArrays } from 'diff/lib/diff/array.js';
import { Unreadable } from '../../syntax/limits.ts';
import type { Descriptor } from '../descriptor.ts';

const MAX_EDITS = 2000;
/** A blank line, a comment, or a bracket that closes what is left. */
const LINE_WITHOUT_CODE = /^\s*(\/\/.*|#.*|\/?\*.*|pass|[\])};,]*)\s*$/;
const MENTIONS_DESCRIPTOR = /atlassian[-_]?connect\b|descriptor/i;

/** Whether a descriptor was taken out of its file, with nothing left or in its place that could build one. */
export function isPlainlyDeleted({ tree, path, parts: [{ text: before }] }: Descriptor, after: string): boolean {
  if (tree instanceof Unreadable) return false;
  const dropsEveryMention =
    MENTIONS_DESCRIPTOR.test(before) && !MENTIONS_DESCRIPTOR.test(path + after) && !/scopes/i.test(after);
  return dropsEveryMention || isRemovedWithoutReplacement(tree.line, before, after);
}

function isRemovedWithoutReplacement(line: number, before: string, after: string): boolean {
  const lines = (text: string): string[] => text.split('\n').map((line) => line.trim());
  const changes = diffArrays(lines(before), lines(after), { maxEditLength: MAX_EDITS }) ?? [];
  let nextLine = 1;
  for (const [index, { added, removed, value }] of changes.entries()) {
    if (added) continue;
    nextLine += value.length;
    if (nextLine <= line) continue;
    const replacement = [changes[index - 1], changes[index + 1]].flatMap((change) =>
      change?.added ? change.value : [],
    );
    return removed && replacement.every((text) => LINE_WITHOUT_CODE.test(text));
  }
  return false;
}
