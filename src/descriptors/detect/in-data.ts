// Finds the descriptors in JSON or YAML.
import type { Format } from '../../platforms/signs.ts';
import { descendants, keysAt, maps, type Node } from '../../syntax/tree.ts';
import type { DetectedDescriptor } from '../descriptor.ts';
import { FORMATS, formatNamed, hasNameOf } from '../formats.ts';
import { type Expectation, forceFromDocument, mustBeDescriptor } from './forced.ts';
import { recognize } from './platform.ts';

export function descriptorsInData(
  document: Node,
  path: string,
  expected: Expectation | undefined,
): DetectedDescriptor[] {
  const whole = recognize(document, (format) => expected !== undefined || hasNameOf(format, path));
  if (whole) return [whole];
  // A framework's configuration may hold descriptors further down. There, one must be unmistakable.
  const inner = descendants(document).filter(({ type }) => type === 'map');
  const nested = FORMATS.flatMap((format) =>
    inner.filter((value) => isNested(value, format)).flatMap((tree) => recognize(tree, () => false, [format]) ?? []),
  ).filter(({ platform }) => platform);
  if (nested.length > 0) return nested;
  // Under a name that only descriptors have, a list or a string is a broken descriptor.
  const isMisshapen = formatNamed(path) !== undefined && maps(document).length === 0;
  return mustBeDescriptor(expected) || isMisshapen ? [forceFromDocument(document, expected ?? {})] : [];
}

function isNested(object: Node, { nested }: Format): boolean {
  return nested !== undefined && keysAt(object).includes(nested.key) && nested.test(object);
}
