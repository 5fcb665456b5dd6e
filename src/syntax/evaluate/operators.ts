// What is true of values: their truth, their equality, and the other operators.
import type { SyntaxNode } from '@lezer/common';
import { and, type Condition, not, or } from '../conditions.ts';
import { type Dynamic, isEmpty, type ListNode, type Node, nodeAt, type Value } from '../tree.ts';
import { forCases, ifElse, itemsOf, listOf, whenCase, whenNone, whenPresent } from './combine.ts';
import type { Operator } from './expression.ts';
import { programOf } from './program.ts';
import type { Unknowns } from './unknowns.ts';

type Primitive = string | number | boolean | null;

const ARITHMETIC: Partial<Record<Operator, (a: number, b: number) => number>> = {
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '<<': (a, b) => a << b,
};

export function primitiveOf(node: Node | undefined): Primitive | undefined {
  return node?.type === 'text' || node?.type === 'scalar' ? node.value : undefined;
}

export function numberOf(node: Node | undefined): number | undefined {
  return node?.type === 'scalar' && typeof node.value === 'number' ? node.value : undefined;
}

/** The key that a value stands for in `object[value]`. */
export function keyOf(node: Node): string | undefined {
  return primitiveOf(node)?.toString();
}

export function booleanOf(when: Condition, line: number): Node {
  const of = (value: boolean) => (): Node => ({ type: 'scalar', value, line });
  return ifElse(when, of(true), of(false), line);
}

/** The operators at one place in the code. */
export class Operators {
  private readonly unknowns: Unknowns;
  private readonly node: SyntaxNode;
  private readonly unknown: () => Dynamic;

  /** `unknown` stands for the result where that cannot be told. */
  constructor(unknowns: Unknowns, node: SyntaxNode, unknown: () => Dynamic) {
    this.unknowns = unknowns;
    this.node = node;
    this.unknown = unknown;
  }

  apply(operator: Operator, [left, right]: Node[]): Node {
    if (!left) return this.unknown();
    if (!right) return booleanOf(not(this.isTrue(left)), left.line);
    if (operator === 'in') return booleanOf(this.contains(right, left), left.line);
    if (operator === '===' || operator === '==') return booleanOf(this.equals(left, right, operator), left.line);
    return forCases(left, (a) => forCases(right, (b) => this.calculate(operator, a, b)));
  }

  isTrue(node: Node): Condition {
    return whenCase(node, (value) => {
      if (value.type === 'dynamic') return !!this.unknowns.traitsOf(value).fn || this.unknowns.factAbout('true', value);
      const { falseValues } = programOf(this.node).language;
      if (value.type === 'text') return value.value !== '' && !(value.value === '0' && falseValues?.includes('0'));
      if (value.type === 'scalar' || value.type === 'absent') return value.type === 'scalar' && !!value.value;
      return !falseValues?.includes('empty') || this.hasContent(value);
    });
  }

  hasContent(value: Value): Condition {
    if (value.type === 'list') return or(...itemsOf(value).map(({ when }) => when));
    if (value.type !== 'map') return value.type === 'text' ? value.value !== '' : this.isTrue(value);
    return or(...value.entries.map(({ key, value }) => (key ? whenPresent(value).when : this.isTrue(value))));
  }

  equals(left: Node, right: Node, operator: '===' | '==' = '==='): Condition {
    const areEqual = (a: Value, b: Value): Condition => {
      if (a.type === 'dynamic' || b.type === 'dynamic') return this.unknowns.equality(a, b);
      // Only JavaScript tells `null` from `undefined`.
      if (isEmpty(a) && isEmpty(b))
        return a.type === b.type || operator === '==' || programOf(this.node).language.imports !== 'node';
      const [x, y] = [a, b].map((value) => (isEmpty(value) ? null : primitiveOf(value)));
      const isSameType = x !== undefined && typeof x === typeof y;
      if (isSameType || (operator === '===' && (x !== undefined || y !== undefined))) return x === y;
      // An object, or a string that is not empty, equals null in no language.
      const other = x === null ? b : y === null ? a : undefined;
      if (other && this.hasContent(other) === true && other.type !== 'scalar') return false;
      return a === b || this.unknowns.factAbout('true', this.unknown());
    };
    // A lookup that finds nothing gives null.
    const orNull = (node: Node, test: (value: Value) => Condition): Condition => {
      const missing = node.type === 'choice' && node.conditions ? whenNone(node.conditions.map(asCase)) : false;
      return or(
        whenCase(node, test),
        missing === false ? false : and(missing, test({ type: 'absent', line: node.line })),
      );
    };
    return orNull(left, (a) => orNull(right, (b) => areEqual(a, b)));
  }

  /** Whether a list has an item, a map has a key, or a string has a part. */
  contains(whole: Node, part: Node): Condition {
    return whenCase(whole, (container) => {
      if (container.type === 'list')
        return or(...itemsOf(container).map(({ value, when }) => and(when, this.equals(value, part))));
      return whenCase(part, (value) => {
        const key = keyOf(value);
        if (key !== undefined && container.type === 'text') return container.value.includes(key);
        if (key === undefined || container.type !== 'map') return this.unknowns.factAbout('in', value, container);
        return whenCase(nodeAt(container, key), (found) => {
          const isUnknownEntry = container.entries.every((entry) => entry.key !== key) && found.type === 'dynamic';
          return isUnknownEntry ? this.unknowns.factAbout('in', value, found) : found.type !== 'absent';
        });
      });
    });
  }

  /** The items of a list that are, or are not, in another. */
  select(list: ListNode, others: Node, which: 'common' | 'missing'): ListNode {
    const items = itemsOf(list).map(({ value, when }) => {
      const isCommon = this.contains(others, value);
      return { value, when: and(when, which === 'common' ? isCommon : not(isCommon)) };
    });
    return listOf(items, list);
  }

  private calculate(operator: Operator, a: Value, b: Value): Node {
    const { line } = a;
    if (a.type === 'list' && (operator === '-' || operator === '&'))
      return this.select(a, b, operator === '&' ? 'common' : 'missing');
    const [x, y] = [a, b].map(primitiveOf).map((value) => (typeof value === 'boolean' ? Number(value) : value));
    if (operator === '<' || operator === '<=') {
      const isComparable = x !== undefined && x !== null && y !== undefined && y !== null && typeof x === typeof y;
      if (!isComparable) return booleanOf(this.unknowns.factAbout(operator, a, b), line);
      return booleanOf(operator === '<' ? x < y : x <= y, line);
    }
    // `list * flag` is a way to write an optional part in Python.
    if (a.type === 'list' && operator === '*' && (y === 0 || y === 1)) return y === 1 ? a : { ...a, items: [] };
    // Languages differ on the remainder of a negative number.
    if (typeof x !== 'number' || typeof y !== 'number' || (operator === '%' && (x < 0 || y <= 0)))
      return this.unknown();
    const value = ARITHMETIC[operator]?.(x, y);
    return value === undefined ? this.unknown() : { type: 'scalar', value, line };
  }
}

function asCase(when: Condition): { value: undefined; when: Condition } {
  return { value: undefined, when };
}
