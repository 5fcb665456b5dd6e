// Changes the value at a path inside another, as `config.list[index] = value` does.
import { and, type Condition } from '../conditions.ts';
import { casesOf, type Dynamic, type ListNode, type Node, nodeAt, type Value } from '../tree.ts';
import { either, forCases, ifElse, itemsOf, overlay, variantsOf, withEntries } from './combine.ts';
import { keyOf } from './operators.ts';

export interface Store {
  update(previous: Node): Node;
  /** When the statement runs. */
  when: Condition;
  /** A new condition, for a key that the statement may or may not mean. */
  mayBeMeant(): Condition;
  /** Stands for what the statement does, where that cannot be told. */
  unknown(): Dynamic;
}

/** A key that is undefined may be any key that the value has. */
export function stored(target: Node, [key, ...rest]: (Node | 'any')[], store: Store): Node {
  if (key === undefined) {
    const updated = (): Node => store.update(target);
    // Without its condition, a missing value would be overlooked beside the one that is stored.
    const kept = (): Node => (store.when === 'maybe' && target.type === 'absent' ? store.unknown() : target);
    return ifElse(store.when, updated, kept, target.line);
  }
  const keys = key === 'any' ? [{ value: undefined, when: true }] : casesOf(key);
  return keys.reduce((current, { value, when }) => {
    const inner = { ...store, when: and(store.when, when) };
    const name = value && keyOf(value);
    return forCases(current, (container) =>
      name === undefined ? storedAnywhere(container, !value, rest, inner) : storedAt(container, name, rest, inner),
    );
  }, target);
}

function storedAt(container: Value, key: string, rest: (Node | 'any')[], store: Store): Node {
  // PHP's empty array is a map as well.
  if (container.type === 'list' && (container.items.length > 0 || key === 'length' || key === '0'))
    return storedInList(container, key, rest, store);
  const entries = overlay([], container);
  const value = stored(nodeAt(container, key), rest, store);
  const line = entries.find((entry) => entry.key === key && rest.length > 0)?.line ?? value.line;
  return { type: 'map', entries: withEntries(entries, [{ key, value, line }]), line: container.line };
}

function storedInList(list: ListNode, key: string, rest: (Node | 'any')[], store: Store): Node {
  const variants = /^\d{1,4}$/.test(key) ? variantsOf(list) : undefined;
  if (!variants) return rest.length > 0 ? storedAnywhere(list, true, rest, store) : store.unknown();
  const lists = variants.map(({ value: items, when }) => {
    const index = Number(key);
    const item = stored(items[index] ?? { type: 'absent', line: list.line }, rest, store);
    return { value: { ...list, items: items.toSpliced(index, 1, ...(item.type === 'absent' ? [] : [item])) }, when };
  });
  return either(lists, list.line);
}

/** Each item or entry may be the one that is meant. Unless the key `exists`, it may also be a new one. */
function storedAnywhere(container: Value, exists: boolean, rest: (Node | 'any')[], store: Store): Node {
  const { line } = container;
  const maybe = (value: Node, when: Condition = true): Node =>
    stored(value, rest, { ...store, when: and(store.when, when, store.mayBeMeant()) });
  const mayBeNew = !exists && rest.length === 0;
  if (container.type === 'list') {
    const items = itemsOf(container).map(({ when }, index) => maybe(container.items[index] ?? container, when));
    return { ...container, items: mayBeNew ? [...items, maybe({ type: 'absent', line })] : items };
  }
  if (exists && container.type !== 'map') return container;
  const entries = overlay([], container);
  if (mayBeNew) return { type: 'map', entries: [...entries, { value: store.unknown(), line }], line };
  const changed = entries.map((entry) => (entry.key === undefined ? entry : { ...entry, value: maybe(entry.value) }));
  return { type: 'map', entries: changed, line };
}
