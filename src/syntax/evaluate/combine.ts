// Puts values together. Alternatives are merged as they arise, so that twenty optional items make one list of twenty
// and not a million lists. Each item keeps the condition under which it is there.
import { unique } from '../../model/lists.ts';
import { and, type Condition, not, or } from '../conditions.ts';
import {
  type Case,
  casesOf,
  type Entry,
  flatCases,
  fromCases,
  fromFlatCases,
  type ListNode,
  type MapNode,
  type Node,
  nodeAt,
  options,
  type Value,
} from '../tree.ts';

/** A merged list that would be longer gives up its order, and holds each item once. */
const MAX_ORDERED = 64;
/** The most lists that one list with optional items is written out as. */
const MAX_VARIANTS = 32;

/** One value for several cases, with at most one list and one map among its options. */
export function either(cases: Case<Node>[], line: number): Node {
  const [only, another] = cases;
  if (only?.when === true && !another && only.value.type !== 'choice') return only.value;
  const all = flatCases(cases);
  const lists = all.filter((each): each is Case<ListNode> => each.value.type === 'list');
  const maps = all.filter((each): each is Case<MapNode> => each.value.type === 'map');
  const others = all.filter(({ value }) => value.type !== 'list' && value.type !== 'map');
  return fromFlatCases([...others, ...merged(lists, mergeLists), ...merged(maps, mergeMaps)], line);
}

export function ifElse(when: Condition, whenTrue: () => Node, whenFalse: () => Node, line: number): Node {
  if (typeof when === 'boolean') return when ? whenTrue() : whenFalse();
  const cases = [
    { value: whenTrue(), when },
    { value: whenFalse(), when: not(when) },
  ];
  return either(cases, line);
}

/** Does something for each value that a node may have. */
export function forCases(node: Node, change: (value: Value) => Node): Node {
  const cases = casesOf(node).map(({ value, when }) => ({ value: change(value), when }));
  return either(cases, node.line);
}

/** When a node has a value that passes a test. */
export function whenCase(node: Node, test: (value: Value) => Condition): Condition {
  return or(...casesOf(node).map(({ value, when }) => and(when, test(value))));
}

/** When none of the cases occurs, as for a key that a table lacks. */
export function whenNone(cases: Case<unknown>[]): Condition {
  const some = or(...cases.map(({ when }) => when));
  return some === 'maybe' ? false : not(some);
}

function merged<T extends Value>(cases: Case<T>[], merge: (cases: Case<T>[], line: number) => T): Case<T>[] {
  const [first, second] = cases;
  if (!first || !second) return cases;
  // Inside the merged value it is given that one of the cases occurs. So what all of them hold is unconditional.
  const none = whenNone(cases);
  const inner = cases.map(({ value, when }) => ({ value, when: or(when, none) }));
  return [{ value: merge(inner, first.value.line), when: or(...cases.map(({ when }) => when)) }];
}

/** Keeps the start and the end that the lists share. What stands between is optional. */
function mergeLists(lists: Case<ListNode>[], line: number): ListNode {
  const all = lists.map(({ value }) => value.items);
  const [first = []] = all;
  const shortest = Math.min(...all.map(({ length }) => length));
  const isShared = (index: number): boolean => all.every((items) => items.at(index) === first.at(index));
  let [start, end] = [0, 0];
  while (start < shortest && isShared(start)) start++;
  while (start + end < shortest && isShared(-1 - end)) end++;
  const middle = lists.flatMap(({ value: { items }, when }) =>
    items.slice(start, items.length - end).map((value) => ({ value, when })),
  );
  const isTooLong = middle.length > MAX_ORDERED;
  const between = (isTooLong ? flatCases(middle) : middle).flatMap(optional);
  return {
    type: 'list',
    items: [...first.slice(0, start), ...between, ...first.slice(first.length - end)],
    line,
    isUnordered: isTooLong || lists.some(({ value }) => value.isUnordered) || undefined,
    isSet: lists.every(({ value }) => value.isSet) || undefined,
  };
}

function mergeMaps(maps: Case<MapNode>[], line: number): MapNode {
  const all = maps.flatMap(({ value }) => value.entries);
  // Unknown entries go first: `nodeAt` has already laid them over the keys that they could override.
  const entries = unique(all.filter((entry) => entry.key === undefined));
  for (const [key, entry] of new Map(all.map((each) => [each.key, each]))) {
    if (key === undefined) continue;
    const values = maps.map(({ value, when }) => ({ value: nodeAt(value, key), when }));
    entries.push({ ...entry, value: either(values, entry.line) });
  }
  return { type: 'map', entries, line };
}

/** The item of a list that is there only under a condition. There is none when that never holds. */
export function optional({ value, when }: Case<Node>): Node[] {
  if (typeof when === 'boolean') return when ? [value] : [];
  const absent: Value = { type: 'absent', line: value.line };
  const cases = [
    { value, when },
    { value: absent, when: not(when) },
  ];
  return [fromCases(cases, value.line)];
}

/** An item or an entry's value without its absent case, and when it is there. */
export function whenPresent(node: Node): Case<Node> {
  const present = casesOf(node).filter(({ value }) => value.type !== 'absent');
  if (present.length === options(node).length) return { value: node, when: true };
  const [only, another] = present;
  const value = only && !another ? only.value : fromCases(present, node.line);
  return { value, when: or(...present.map(({ when }) => when)) };
}

/** The items of a list, each with when it is there. */
export function itemsOf({ items }: ListNode): Case<Node>[] {
  return items.map((item) => (item.type === 'choice' ? whenPresent(item) : { value: item, when: true }));
}

export function listOf(items: Case<Node>[], like: Omit<ListNode, 'type' | 'items'>): ListNode {
  return { ...like, type: 'list', items: items.flatMap(optional) };
}

/** Whether the places of a list's items are not known. A set's are not, since it may hold an item twice here. */
export function hasNoOrder(value: Value): boolean {
  return value.type === 'list' && !!(value.isUnordered ?? value.isSet);
}

/** Every sequence of items that a list may be. Nothing when they are too many, or their order or number is not known. */
export function variantsOf(list: ListNode): Case<Node[]>[] | undefined {
  if (hasNoOrder(list)) return undefined;
  let variants: Case<Node[]>[] = [{ value: [], when: true }];
  for (const item of itemsOf(list)) {
    if (item.when === true) {
      for (const { value } of variants) value.push(item.value);
      continue;
    }
    // An optional unknown may be a spread, which stands for any number of items.
    if (options(item.value).some(({ type }) => type === 'dynamic')) return undefined;
    variants = variants
      .flatMap(({ value, when }) => [
        { value: [...value, item.value], when: and(when, item.when) },
        { value, when: and(when, not(item.when)) },
      ])
      .filter(({ when }) => when !== false);
    if (variants.length > MAX_VARIANTS) return undefined;
  }
  return variants;
}

/** `{ ...under, ...over }`. A key that `over` may lack keeps its old value for that case. */
export function overlay(under: Entry[], over: Node): Entry[] {
  const before: MapNode = { type: 'map', entries: under, line: over.line };
  const added = casesOf(over).flatMap(({ value, when }): Entry[] => {
    if (value.type === 'dynamic') return [{ value, line: value.line }];
    return (value.type === 'map' ? value.entries : []).map((entry) => {
      const present = entry.value.type === 'absent' ? { value: entry.value, when: true } : whenPresent(entry.value);
      const { key, line } = entry;
      const isSet = and(when, present.when);
      if (key === undefined || isSet === true) return entry;
      const old = (): Node => nodeAt(before, key);
      return { ...entry, value: ifElse(isSet, () => present.value, old, line) };
    });
  });
  return withEntries(under, added);
}

/** A key that is replaced keeps its place, unless it must come after an unknown entry to override that. */
export function withEntries(entries: Entry[], added: Entry[]): Entry[] {
  const all = [...entries, ...added];
  const last = new Map(all.map((entry) => [entry.key, entry]));
  if (!last.has(undefined)) return [...last.values()];
  return all.filter((entry) => entry.key === undefined || last.get(entry.key) === entry);
}
