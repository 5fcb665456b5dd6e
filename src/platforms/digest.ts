import { createHash } from 'node:crypto';
import type { Node } from '../syntax/tree.ts';

const digests = new WeakMap<Node, string>();

/** A hash of a value that ignores its layout and the order of its parts. */
export function digest(node: Node): string {
  const known = digests.get(node) ?? createHash('sha1').update(partsOf(node).sort().join('\n')).digest('hex');
  digests.set(node, known);
  return known;
}

function partsOf(node: Node): string[] {
  if (node.type === 'map') return node.entries.map(({ key, value }) => `${key}: ${digest(value)}`);
  if (node.type === 'list') return node.items.map(digest);
  if (node.type === 'choice') return node.options.map(digest);
  if (node.type === 'dynamic') return [node.identity];
  return node.type === 'absent' ? [] : [String(node.value)];
}
