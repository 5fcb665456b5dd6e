// What a loop or a spread takes out of a list, a map or an unknown value.
import type { SyntaxNode } from '@lezer/common';
import { and, or } from '../conditions.ts';
import {
  type Case,
  casesOf,
  HAS_ITEMS,
  isEmpty,
  type ListNode,
  type MapNode,
  type Node,
  options,
  type Value,
} from '../tree.ts';
import { hasNoOrder, itemsOf, whenNone, whenPresent } from './combine.ts';
import type { Context } from './context.ts';
import type { Evaluator } from './evaluate.ts';
import type { Expression } from './expression.ts';
import { programOf } from './program.ts';

/** A key or an index, and the value that it leads to. */
export type Pair = [Node, Node];

export class Collections {
  private readonly evaluator: Evaluator;

  constructor(evaluator: Evaluator) {
    this.evaluator = evaluator;
  }

  entriesOf(source: Expression, context: Context): Case<Pair>[] {
    return eachOf(this.evaluator.evaluate(source, context), (value) => this.pairs(value, source.node, context));
  }

  /** `at` is the loop or the spread, whose language says whether a map gives its keys, its values or both. */
  items(source: Node, at: SyntaxNode, context: Context): Case<Node>[] {
    const { unknowns, names, isTracing } = this.evaluator;
    const items = eachOf(source, (value): Case<Node>[] => {
      if (value.type === 'list') return itemsOf(value);
      if (isEmpty(value)) return [];
      // An unknown list stands for its items, of which there may be none.
      if (value.type === 'dynamic') return [{ value, when: isTracing || unknowns.factAbout(HAS_ITEMS, value) }];
      if (value.type !== 'map') return [{ value, when: true }];
      const gives = names.isClass(value) ? 'values' : programOf(at).language.loopOverMapGives;
      return this.pairs(value, at, context).map(({ value: pair, when }) => ({
        value: gives === 'pairs' ? { type: 'list', items: pair, line: pair[0].line } : pair[gives === 'keys' ? 0 : 1],
        when,
      }));
    });
    this.evaluator.spend(items.length, source.line);
    return items;
  }

  pairs(value: Value, at: SyntaxNode, context: Context): Case<Pair>[] {
    const { unknowns } = this.evaluator;
    const unknown = (): Node => unknowns.at(at, context);
    if (value.type === 'map') return this.pairsOfMap(value, unknown);
    if (value.type === 'list') return pairsOfList(value, unknown);
    return this.items(value, at, context).map(({ value: item, when }) => ({ value: [unknown(), item], when }));
  }

  private pairsOfMap(map: MapNode, unknown: () => Node): Case<Pair>[] {
    const { unknowns, names } = this.evaluator;
    const isMethod = (node: Node): boolean =>
      names.isClass(map) && options(node).some((value) => unknowns.traitsOf(value).fn);
    return map.entries.flatMap(({ key, value, line }): Case<Pair> | [] => {
      if (key === undefined)
        return { value: [unknown(), value], when: unknowns.factAbout(HAS_ITEMS, ...options(value)) };
      const present = whenPresent(value);
      if (present.when === false || isMethod(value)) return [];
      return { value: [{ type: 'text', value: key, line }, present.value], when: present.when };
    });
  }
}

/** After an optional item, the index of each item is unknown. */
function pairsOfList(list: ListNode, unknown: () => Node): Case<Pair>[] {
  const items = itemsOf(list);
  const optional = items.findIndex(({ when }) => when !== true);
  const counted = hasNoOrder(list) ? 0 : optional < 0 ? items.length : optional + 1;
  return items.map(({ value, when }, index) => ({
    value: [index < counted ? { type: 'scalar', value: index, line: value.line } : unknown(), value],
    when,
  }));
}

/** The parts of every value that a node may have. That it has one of them is taken for granted. */
function eachOf<T>(node: Node, parts: (value: Value) => Case<T>[]): Case<T>[] {
  const cases = casesOf(node);
  const none = whenNone(cases);
  return cases.flatMap((outer) =>
    parts(outer.value).map(({ value, when }) => ({ value, when: and(or(outer.when, none), when) })),
  );
}
