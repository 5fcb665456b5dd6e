// Finds the values in a descriptor that a path with wildcards leads to.
import { entriesAt, itemsAt, lookup, type Node, textsAt, type Value } from '../syntax/tree.ts';

export interface PathMatch {
  value: Value;
  /** The line of the last key on the path. */
  line: number;
  /** The key that the path's last wildcard matched, such as a module's type. */
  type: string;
  /** The `key` field of the module, remote or provider that the value is in. */
  key: string;
}

/**
 * Follows a path such as `modules.*.unlicensedAccess`, and goes into every item of a list on the way.
 * A step is a key, `a|b` for either key, `*` for any key, or `!a|b` for any key but those.
 * With `orUnknown`, a value that cannot be read matches too, since it may hold the rest of the path.
 */
export function matchPath(root: Node, path: string, orUnknown = false): PathMatch[] {
  const follow = (match: PathMatch, step: string): PathMatch[] => {
    const isWildcard = /[*|!]/.test(step);
    if (orUnknown && !isWildcard)
      return lookup(match.value, step).flatMap((value) => itemsOf(value, { ...match, line: value.line }));
    return entriesAt(match.value).flatMap(({ key, value, line }) =>
      key !== undefined && stepMatches(step, key)
        ? itemsOf(value, { ...match, line, type: isWildcard ? key : match.type })
        : [],
    );
  };
  // The `key` at the top of a Connect descriptor is the app's, and not a module's.
  const start = itemsAt(root).map((value) => ({ value, line: root.line, type: '', key: '' }));
  return path.split('.').reduce((matches, step) => matches.flatMap((match) => follow(match, step)), start);
}

/** A match for each item of a list, or for a lone value. Of the `key` fields on the path, the outermost is kept. */
function itemsOf(node: Node, outer: PathMatch): PathMatch[] {
  return itemsAt(node).flatMap((value) => {
    const keys = outer.key === '' ? keyFieldsOf(value) : [];
    return (keys.length > 0 ? keys : [outer.key]).map((key) => ({ ...outer, value, key }));
  });
}

function keyFieldsOf(value: Value): string[] {
  return entriesAt(value).flatMap((entry) => (entry.key === 'key' ? textsAt(entry.value).map((key) => key.value) : []));
}

function stepMatches(step: string, key: string): boolean {
  if (step.startsWith('!')) return !stepMatches(step.slice(1), key);
  return step === '*' || step.split('|').includes(key);
}

/** The line of a switch that is on or may be on. Undefined when it is certainly off or left out. */
export function lineIfEnabled(node: Node, path?: string): number | undefined {
  const isOff = (value: Value): boolean => value.type === 'absent' || (value.type === 'scalar' && !value.value);
  return lookup(node, ...(path?.split('.') ?? [])).find((value) => !isOff(value))?.line;
}

/** The line of a setting, unless it certainly has the given value. A setting that is left out does not have it. */
export function lineUnlessEqual(node: Node, path: string, expected: string | boolean): number | undefined {
  return lookup(node, ...path.split('.')).find((value) => !('value' in value) || value.value !== expected)?.line;
}
