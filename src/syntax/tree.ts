// The tree that every syntax is read into. It has JSON's values, and three more for templates and source code: a value
// may be one of several (`choice`), unknown (`dynamic`) or missing (`absent`).
import { withLazyField } from '../model/lazy.ts';
import type { Span } from '../model/problem.ts';
import { and, type Condition, or } from './conditions.ts';

export interface Text {
  type: 'text';
  value: string;
  line: number;
  /** Where the literal stands, quotes included, when it is written out in one piece. */
  span?: Span;
}

/** A value that cannot be known without running something. */
export interface Dynamic {
  type: 'dynamic';
  /** How to show it. Unknown parts of a string stand as placeholders: `https://${host}/app`. */
  value: string;
  /** Changes whenever anything that feeds the value changes. */
  identity: string;
  line: number;
  /** Why it is unknown, as the rest of a sentence with a plural subject: "depend on `x`, which …". */
  reason?: string;
  /** What it may draw on, where that can be told. */
  inputs?(): Inputs;
}

export interface Inputs {
  /** The strings and names that feed the value. */
  words: string[];
  /** What it reads from outside the code that was seen, such as `process.env.HOST`. */
  outside: string[];
  /** The strings that feed it from its own file, as written, and the values of the data files that this code imports. */
  literals?: { value: string }[];
  /** A hash of the code that feeds it, whatever its names, layout and place. Only evaluated code has one. */
  code?: string;
}

export interface Entry {
  /** Absent when the key is unknown, as in a spread of an imported object: it may set any key. */
  key?: string;
  value: Node;
  line: number;
  /** In source code, where the key is written. A spread copies an entry with its offset. */
  offset?: number;
}

export interface MapNode {
  type: 'map';
  entries: Entry[];
  line: number;
}

export interface ListNode {
  type: 'list';
  items: Node[];
  line: number;
  /** The order of its items is not known. */
  isUnordered?: true;
  /** It is a set, so an item that stands here twice is in it once. */
  isSet?: true;
}

export type Value =
  | Text
  | Dynamic
  | MapNode
  | ListNode
  | { type: 'scalar'; value: boolean | number | null; line: number }
  | { type: 'absent'; line: number };

export interface Choice {
  type: 'choice';
  options: Value[];
  /** When each option occurs. Without this, every option counts always. Where none holds, there is no value. */
  conditions?: Condition[];
  line: number;
}

export type Node = Value | Choice;

/** One of the values that something may have, and when it has it. */
export interface Case<T = Value> {
  value: T;
  when: Condition;
}

/** The claim that an unknown list has items. It is part of the condition of a list that is spread. */
export const HAS_ITEMS = 'has items';
/** The claim that code which is not followed calls a function. */
export const IS_CALLED = 'is called:';

/** `${…}`, `{{…}}`, `{%…%}`, `<%…%>`, `<?…?>` or `#{…}`: a hole that a build or a server fills. */
export const PLACEHOLDER = /[$#]\{[^}]{0,300}\}|\{\{.{0,300}?\}\}+|\{%.{0,300}?%\}|<%.{0,300}?%>|<\?.{0,300}?\?>/g;

export function dynamic(value: string, line: number, identity: string = value.replace(/\s/g, '')): Dynamic {
  return { type: 'dynamic', value, identity, line };
}

/** Most unknown values carry no power, so their identity is worked out only when it is asked for. */
export function lazyDynamic(
  value: string,
  line: number,
  identify: () => string,
  more?: Pick<Dynamic, 'reason' | 'inputs'>,
): Dynamic {
  return withLazyField(
    { type: 'dynamic', value, line, reason: more?.reason, inputs: more?.inputs },
    'identity',
    identify,
  );
}

/** The strings that feed an unknown value. Where those are not told apart, its whole identity stands for them. */
export function literalsOf(unknown: Dynamic): { value: string }[] {
  return unknown.inputs?.().literals ?? [{ value: unknown.identity }];
}

export function text(value: string, line: number, span?: Span): Text | Dynamic {
  return value.search(PLACEHOLDER) >= 0 ? dynamic(value, line) : { type: 'text', value, line, span };
}

/** An entry whose key is unknown. Its value is part of its identity, since it may turn out to be any key. */
export function unknownEntry(key: Dynamic, value: Node): Entry {
  const content = (): unknown[] => descendants(value).map((part) => ('value' in part ? part.value : part.type));
  return {
    value: lazyDynamic(key.value, key.line, () => `${key.identity}:${content().join()}`, { reason: key.reason }),
    line: key.line,
  };
}

export function options(node: Node): Value[] {
  return node.type === 'choice' ? node.options : [node];
}

export function casesOf(node: Node): Case[] {
  if (node.type !== 'choice') return [{ value: node, when: true }];
  return node.options.map((value, index) => ({ value, when: node.conditions?.[index] ?? true }));
}

/** The cases of several nodes together, without those that never occur. */
export function flatCases(cases: Case<Node>[]): Case[] {
  const conditions = new Map<Value, Condition>();
  for (const outer of cases) {
    for (const inner of casesOf(outer.value)) {
      const when = and(outer.when, inner.when);
      if (when !== false) conditions.set(inner.value, or(conditions.get(inner.value) ?? false, when));
    }
  }
  return [...conditions].map(([value, when]) => ({ value, when }));
}

export function fromCases(cases: Case<Node>[], line: number): Node {
  return fromFlatCases(flatCases(cases), line);
}

/** For cases that are as `flatCases` gives them: each value is there once, and may occur. */
export function fromFlatCases(all: Case[], line: number): Node {
  const isConditional = all.some(({ when }) => when !== true && when !== 'maybe');
  if (all.length <= 1 && !isConditional) return all[0]?.value ?? { type: 'absent', line };
  const node: Choice = { type: 'choice', options: all.map(({ value }) => value), line };
  return all.every(({ when }) => when === true) ? node : { ...node, conditions: all.map(({ when }) => when) };
}

/** Replaces each option of a node, and keeps its condition. */
export function mapCases(node: Node, change: (value: Value) => Node): Node {
  const cases = casesOf(node).map(({ value, when }) => ({ value: change(value), when }));
  return fromCases(cases, node.line);
}

/** A value for which each of the nodes counts. */
export function choice(nodes: Node[], line: number): Node {
  const cases = nodes.map((value) => ({ value, when: true }));
  return fromCases(cases, line);
}

/**
 * Everything that may stand at a path. Every occurrence of a repeated key counts, and so does an
 * unknown entry that could override it. Whatever is inside an unknown value is unknown too.
 */
export function lookup(node: Node, ...path: string[]): Value[] {
  return path.reduce((values, key) => values.flatMap((value) => member(value, key)), options(node));
}

function member(value: Value, key: string): Value[] {
  if (value.type === 'dynamic') return [value];
  const found = entriesFor(value, key);
  return found.length > 0 ? found.flatMap((entry) => options(entry.value)) : [{ type: 'absent', line: value.line }];
}

/** The entries that may give a key its value: those with the key, and the unknown ones after them. */
export function entriesFor(value: Value, key: string): Entry[] {
  const entries = value.type === 'map' ? value.entries : [];
  const last = entries.findLastIndex((entry) => entry.key === key);
  return entries.filter((entry, index) => entry.key === key || (entry.key === undefined && index > last));
}

/** The same values as `lookup` finds, as one node that keeps their conditions. */
export function nodeAt(node: Node, ...path: string[]): Node {
  const memberOf = (value: Value, key: string): Node => {
    const found = entriesFor(value, key).map((entry) => entry.value);
    return value.type === 'dynamic' ? value : choice(found, value.line);
  };
  return path.reduce((outer, key) => mapCases(outer, (value) => memberOf(value, key)), node);
}

export function maps(node: Node, ...path: string[]): MapNode[] {
  return lookup(node, ...path).filter((value) => value.type === 'map');
}

export function entriesAt(node: Node, ...path: string[]): Entry[] {
  return maps(node, ...path).flatMap((map) => map.entries);
}

export function keysAt(node: Node, ...path: string[]): string[] {
  return entriesAt(node, ...path).flatMap((entry) => entry.key ?? []);
}

/** The items of the list at a path. A lone value counts as a list of one. */
export function itemsAt(node: Node, ...path: string[]): Value[] {
  return lookup(node, ...path)
    .flatMap((value) => (value.type === 'list' ? value.items.flatMap(options) : [value]))
    .filter((value) => !isEmpty(value));
}

export function isEmpty(value: Value): boolean {
  return value.type === 'absent' || (value.type === 'scalar' && value.value === null);
}

export function isTextual(value: Value): value is Text | Dynamic {
  return value.type === 'text' || value.type === 'dynamic';
}

export function textsAt(node: Node, ...path: string[]): (Text | Dynamic)[] {
  return itemsAt(node, ...path).filter(isTextual);
}

/** Every value in the tree, itself included. */
export function descendants(node: Node): Value[] {
  const seen = new Set(options(node));
  for (const value of seen) {
    const inside = value.type === 'map' ? value.entries.map((entry) => entry.value) : [];
    for (const child of (value.type === 'list' ? value.items : inside).flatMap(options)) seen.add(child);
  }
  return [...seen];
}

/** A copy of the tree with `change` applied to every value, inner ones first. */
export function transform(root: Node, change: (value: Value) => Node): Node {
  const done = new Map<Node, Node>();
  const rebuild = (node: Node): Node => {
    if (node.type === 'choice') return mapCases(node, visit);
    if (node.type === 'list') return change({ ...node, items: node.items.map(visit) });
    if (node.type !== 'map') return change(node);
    return change({ ...node, entries: node.entries.map((entry) => ({ ...entry, value: visit(entry.value) })) });
  };
  const visit = (node: Node): Node => {
    const result = done.get(node) ?? rebuild(node);
    done.set(node, result);
    return result;
  };
  return visit(root);
}

/** The tree as a JSON parser sees it: each repeated key takes the value of its last occurrence. */
export function lastKeyWins(root: Node): Node {
  return transform(root, (value) => {
    if (value.type !== 'map') return value;
    const last = new Map(value.entries.map((entry) => [entry.key, entry]));
    const entries = value.entries.map((entry) => (entry.key === undefined ? entry : (last.get(entry.key) ?? entry)));
    return { ...value, entries };
  });
}

/** A copy of a data file's tree whose lines and offsets are all further on by `distance`. */
export function movedBy(root: Node, distance: number): Node {
  return transform(root, (value) => {
    const line = value.line + distance;
    if (value.type === 'map')
      return { ...value, line, entries: value.entries.map((entry) => ({ ...entry, line: entry.line + distance })) };
    if (value.type !== 'text' || !value.span) return { ...value, line };
    return { ...value, line, span: { from: value.span.from + distance, to: value.span.to + distance } };
  });
}

/** A value, put at a path of maps that hold nothing else. */
export function under(path: readonly string[], value: Node): Node {
  const { line } = value;
  return path.reduceRight<Node>((inner, key) => ({ type: 'map', entries: [{ key, value: inner, line }], line }), value);
}
