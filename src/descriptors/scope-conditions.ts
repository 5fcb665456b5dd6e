// When a descriptor holds each of its scopes. It must hold a scope whose condition is true, and may hold any other.
import { and, type Condition, not, or } from '../syntax/conditions.ts';
import { type Case, casesOf, type Dynamic, type Entry, isEmpty, mapCases, type Node, nodeAt } from '../syntax/tree.ts';

export interface ScopeConditions {
  /** When the descriptor is served at all. That is no condition on its scopes. */
  exists: Condition;
  /** By the scope's name in lower case. */
  byName: Map<string, Condition>;
  /** When it has no list of scopes. */
  isMissing: Condition;
  unknowns: Case<Dynamic>[];
}

export function scopeConditions(tree: Node, path: readonly string[]): ScopeConditions {
  const lists = casesOf(nodeAt(tree, ...path));
  const items = lists.flatMap(({ value, when }): Case[] => {
    // Forge also takes a map from each scope to its options.
    const keys = value.type === 'map' ? value.entries.map(keyIfPresent) : [value];
    return (value.type === 'list' ? value.items : keys)
      .flatMap(casesOf)
      .map((item) => ({ ...item, when: and(when, item.when) }));
  });
  const byName = new Map<string, Condition>();
  for (const { value, when } of items) {
    const name = value.type === 'text' ? value.value.toLowerCase() : undefined;
    if (name !== undefined) byName.set(name, or(byName.get(name) ?? false, when));
  }
  return {
    exists: or(...lists.map(({ when }) => when)),
    byName,
    isMissing: or(...lists.filter(({ value }) => isEmpty(value)).map(({ when }) => when)),
    unknowns: items.filter((item): item is Case<Dynamic> => item.value.type === 'dynamic'),
  };
}

/** An entry's key, on the condition that the entry is there. */
function keyIfPresent({ key = '', value, line }: Entry): Node {
  return mapCases(value, (each) => (each.type === 'absent' ? each : { type: 'text', value: key, line }));
}

/** A condition, given that the descriptor is served. */
export function whenServed({ exists }: ScopeConditions, condition: Condition): Condition {
  return or(condition, not(exists));
}
