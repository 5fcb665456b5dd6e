// Puts values together the way source code does. Alternatives are merged as they arise, so that
// twenty optional scopes make one list of twenty and not a million lists.
import { groupBy, unique } from '../../model/lists.ts';
import {
  choice,
  type Dynamic,
  type Entry,
  isEmpty,
  type ListNode,
  lookup,
  type MapNode,
  type Node,
  options,
  type Value,
} from '../tree.ts';

export function either(nodes: Node[], line: number): Node {
  const all = unique(nodes.flatMap(options));
  const lists = all.filter((value) => value.type === 'list');
  const maps = all.filter((value) => value.type === 'map');
  const merged: Value[] = all.filter((value) => value.type !== 'list' && value.type !== 'map');
  if (lists[0]) merged.push(lists.length === 1 ? lists[0] : eitherList(lists, lists[0].line));
  if (maps[0]) merged.push(maps.length === 1 ? maps[0] : eitherMap(maps, maps[0].line));
  return choice(merged, line);
}

/** An item that only some of the lists have becomes optional. */
function eitherList(lists: ListNode[], line: number): ListNode {
  const occurrences = groupBy(
    lists.flatMap((list) => unique(list.items)),
    (item) => item,
  );
  const items = [...occurrences].map(([item, { length }]) =>
    length === lists.length || item.type === 'choice' ? item : choice([item, { type: 'absent', line }], item.line),
  );
  return { type: 'list', items, line };
}

function eitherMap(maps: MapNode[], line: number): MapNode {
  const all = maps.flatMap((map) => map.entries);
  const keyed = new Map(all.map((entry) => [entry.key, entry]));
  // Unknown entries go first: `lookup` has already laid them over the keys that they could override.
  const entries = unique(all.filter((entry) => entry.key === undefined));
  for (const [key, entry] of keyed) {
    if (key === undefined) continue;
    const values = maps.flatMap((map) => lookup(map, key));
    entries.push({ ...entry, value: either(values, entry.line) });
  }
  return { type: 'map', entries, line };
}

/** `{ ...under, ...over }`. A key that `over` may lack keeps its old value as an alternative. */
export function overlay(under: Entry[], over: Node): Entry[] {
  const mayBeNothing = options(over).some((value) => value.type !== 'map' && value.type !== 'dynamic');
  const added = options(over).flatMap((value): Entry[] => {
    if (value.type === 'dynamic') return [{ value, line: value.line }];
    return value.type === 'map' ? value.entries : [];
  });
  const isCertain = !mayBeNothing && options(over).length === 1;
  const before: MapNode = { type: 'map', entries: under, line: over.line };
  const replaced = new Set(added.map((entry) => entry.key));
  const laid = added.map((entry) => {
    const present = options(entry.value).filter((value) => value.type !== 'absent');
    const isOptional = present.length > 0 && present.length < options(entry.value).length;
    if (entry.key === undefined || (isCertain && !isOptional)) return entry;
    return { ...entry, value: either([...lookup(before, entry.key), ...present], entry.line) };
  });
  return [...under.filter((entry) => entry.key === undefined || !replaced.has(entry.key)), ...laid];
}

/** What `...value` adds to a list. */
export function spreadItems(node: Node): Node[] {
  return options(node).flatMap((value) => (value.type === 'list' ? value.items : isEmpty(value) ? [] : [value]));
}

export interface Store {
  value: Node;
  /** It certainly replaces the old value. */
  certain: boolean;
  /** Stands for a key that only some paths through the code set, or that is not known. */
  doubt(): Dynamic;
}

/** The value of `target` after a store at `path` inside it. */
export function stored(target: Node, path: (string | undefined)[], store: Store): Node {
  const { value, certain, doubt } = store;
  if (path.length === 0) {
    const old = options(target).map((option) => (option.type === 'absent' ? doubt() : option));
    return certain ? value : either([...old, value], value.line);
  }
  const [key, ...rest] = path;
  const results = options(target).map((option): Node => {
    if (option.type === 'list' && (key === undefined || option.items.length > 0)) {
      if (rest.length > 0) return option;
      return key === undefined ? { ...option, items: [...option.items, value] } : doubt();
    }
    if (key === undefined && rest.length === 0 && option.type === 'dynamic')
      return { type: 'list', items: [option, value], line: option.line };
    const entries = overlay([], option);
    if (key === undefined)
      return { type: 'map', entries: [...entries, { value: doubt(), line: value.line }], line: option.line };
    const inner = stored(choice(lookup(option, key), option.line), rest, store);
    const line = entries.find((entry) => entry.key === key && rest.length > 0)?.line ?? value.line;
    return {
      type: 'map',
      entries: [...entries.filter((entry) => entry.key !== key), { key, value: inner, line }],
      line: option.line,
    };
  });
  return either(results, target.line);
}
