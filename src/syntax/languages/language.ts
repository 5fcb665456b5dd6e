// What a language must say for its files to be read, and helpers for walking @lezer trees.

import type { Parser, SyntaxNode } from '@lezer/common';
import { unescapeString } from '../escapes.ts';
import {
  type Expression,
  type Form,
  libraryCall,
  type Module,
  member,
  type Operator,
  operation,
  type Parameter,
  type Property,
  scalar,
  unknown,
} from '../evaluate/expression.ts';
import type { Mutation, Variable } from '../evaluate/variable.ts';

export interface Reader {
  text(node: SyntaxNode): string;
  slice(from: number, to: number): string;
  lower(node: SyntaxNode | null | undefined): Expression;
}

/** Records what a statement does to variables. */
export interface Recorder extends Reader {
  /** Introduces a name that is visible throughout `scope`. */
  declare(name: string, scope: SyntaxNode, value?: Expression): void;
  /** Stores a value. With a `mutation` it changes the object that the target holds, as `+=` may. */
  assign(target: Expression, value: Expression, statement: SyntaxNode, mutation?: Mutation): void;
  /** Declares the next parameter of a function. */
  parameter(name: string, node: SyntaxNode, fn: SyntaxNode, fallback?: Expression, given?: Parameter['given']): void;
  /** Records an import that gives no name, and is there for what its code does. */
  load(module: Module): void;
  /** Declares a class in `scope`, with its members in `body`. */
  className(name: string, scope: SyntaxNode, body: SyntaxNode): void;
  /** Says where else to look for names with a prefix: in a superclass, or in what `import *` brings. */
  inherit(prefix: string, base: Expression, classBody?: SyntaxNode): void;
  /** Keeps what a search of a node found, for when every statement in it would ask again. */
  remember<T>(node: SyntaxNode, find: () => T): T;
  readonly top: SyntaxNode;
}

/** A loop over the items of `source`. */
export interface Loop {
  node: SyntaxNode;
  /** The statement or comprehension whose variables are new in each round. */
  scope: SyntaxNode;
  source: Expression;
  /** The variable that holds the item, in a loop that counts. */
  counter?: Variable;
}

export interface Language {
  parser: Parser;
  /** How its imports name files. */
  imports: 'node' | 'python' | 'php' | 'java';
  /** Blanks what the grammar does not know and what says nothing about values. Every offset stays. */
  prepare?(source: string): string;
  /** The node types that are functions. */
  functions: readonly string[];
  /** The node types that may be a map or a string. */
  literals: readonly string[];
  /** Assigning an array copies it, so two names share one only through a `&` parameter. */
  copiesArrays?: true;
  /** What is false besides `false`, null, 0 and the empty string: an empty list or map, and the string `'0'`. */
  falseValues?: ('empty' | '0')[];
  loopOverMapGives: 'keys' | 'values' | 'pairs';
  /** The loop that a `for` statement is, unless it is one with a condition. */
  loop(statement: SyntaxNode, reader: Reader): Loop | undefined;
  /** Says what kind of expression a node is, or nothing when it is none that can be followed. */
  lower(node: SyntaxNode, reader: Reader): Form | undefined;
  /** For each type of node that says something about names, how to record that. */
  records: Record<string, (node: SyntaxNode, recorder: Recorder) => void>;
  /** What a name stands for that the file neither declares nor imports, such as a class of the same package. */
  undeclared?(name: string, node: SyntaxNode, recorder: Recorder): Expression | undefined;
}

/** A node's children without comments. */
export function children(node: SyntaxNode | null | undefined): SyntaxNode[] {
  const found: SyntaxNode[] = [];
  for (let child = node?.firstChild; child; child = child.nextSibling) {
    if (!child.name.endsWith('Comment')) found.push(child);
  }
  return found;
}

/** Nodes in the groups that a separator makes of them, without empty groups. */
export function split(nodes: SyntaxNode[], separator = ','): SyntaxNode[][] {
  const groups: SyntaxNode[][] = [[]];
  for (const node of nodes) {
    if (node.name === separator) groups.push([]);
    else groups.at(-1)?.push(node);
  }
  return groups.filter((group) => group.length > 0);
}

/** What stands between a node's brackets, split at the commas. */
export function elements(node: SyntaxNode | null | undefined): SyntaxNode[][] {
  return split(children(node).slice(1, -1));
}

/** The nearest ancestor of one of the given types, or the whole file. */
export function enclosing(node: SyntaxNode, types: readonly string[]): SyntaxNode {
  let current = node;
  while (current.parent) {
    current = current.parent;
    if (types.includes(current.name)) break;
  }
  return current;
}

export function statementAround(node: SyntaxNode): SyntaxNode {
  let statement = node;
  while (statement.parent?.parent && !/(Statement|Declaration)$/.test(statement.name)) statement = statement.parent;
  return statement;
}

/** A name in capitals alone is a constant, unless it stands where only a class can. */
export function isClassName(name: string, node: SyntaxNode): boolean {
  const parent = node.parent?.name ?? '';
  const isOwner = /^(ScopedExpression|FieldAccess)$|Clause$/.test(parent) || node.name === 'Definition';
  return /^[A-Z]/.test(name) && (isOwner || /[a-z]/.test(name));
}

/** Whether the parser had to skip or invent something directly inside a node. */
export function isBroken(node: SyntaxNode): boolean {
  for (let child = node.firstChild; child; child = child.nextSibling) if (child.type.isError) return true;
  return false;
}

/** A map, which fails when it is evaluated if the parser could not make sense of all of it. */
export function mapOf(
  node: SyntaxNode,
  properties: Property[],
  broken: boolean = isBroken(node),
): Form & { kind: 'map' } {
  return { kind: 'map', properties: broken ? [...properties, { value: { kind: 'broken', node } }] : properties };
}

interface StringSyntax {
  /** The nodes inside the string that are expressions, each with the node to evaluate. */
  holes?: [SyntaxNode, SyntaxNode | undefined][];
  cook?: (raw: string) => string;
}

/** A quoted string with an optional prefix, such as `f"""…"""`. */
export function quoted(
  node: SyntaxNode,
  reader: Reader,
  { holes = [], cook = unescapeString }: StringSyntax = {},
): Form {
  const written = reader.text(node);
  const [opening = '', quote = ''] = /^\w*("""|'''|["'`])/.exec(written) ?? [];
  if (!quote || written.length < opening.length + quote.length || !written.endsWith(quote)) return { kind: 'broken' };
  const parts: (string | Expression)[] = [];
  let at = node.from + opening.length;
  for (const [hole, inner] of holes) {
    parts.push(cook(reader.slice(at, hole.from)), reader.lower(inner ?? hole));
    at = hole.to;
  }
  return { kind: 'string', parts: parts.concat(cook(reader.slice(at, node.to - quote.length))) };
}

/** Each operator as one of those that are evaluated. Some swap their operands, or negate the result. */
const OPERATORS: Record<string, { as: Operator; isSwapped?: true; isNegated?: true }> = {
  '===': { as: '===' },
  '!==': { as: '===', isNegated: true },
  is: { as: '===' },
  'is not': { as: '===', isNegated: true },
  '==': { as: '==' },
  '!=': { as: '==', isNegated: true },
  '<': { as: '<' },
  '<=': { as: '<=' },
  '>': { as: '<', isSwapped: true },
  '>=': { as: '<=', isSwapped: true },
  in: { as: 'in' },
  'not in': { as: 'in', isNegated: true },
  '-': { as: '-' },
  '*': { as: '*' },
  '%': { as: '%' },
  '&': { as: '&' },
  '|': { as: '|' },
  '<<': { as: '<<' },
};

/** `a + b`, `a || b`, `a < b` and the like, in the spelling of any of the languages. */
export function binary(operator: string, left: Expression, right: Expression, node: SyntaxNode): Form | undefined {
  if (operator === '+' || operator === '.') return { kind: 'plus', operands: [left, right] };
  if (operator === '&&' || operator === 'and') return { kind: 'and', left, right };
  if (['||', '??', 'or'].includes(operator))
    return { kind: 'fallback', value: left, fallback: right, replaces: operator === '??' ? 'null' : 'falsy' };
  const known = OPERATORS[operator];
  const result = known && operation(known.as, known.isSwapped ? [right, left] : [left, right], node);
  return result && known?.isNegated ? operation('!', [result], node) : result;
}

/** `!a`, `not a` and `-a`. */
export function unary(node: SyntaxNode, reader: Reader): Form | undefined {
  const [operator = node, operand] = children(node);
  const symbol = reader.text(operator);
  if (symbol === '!' || symbol === 'not') return operation('!', [reader.lower(operand)], node);
  return symbol === '-' ? operation('-', [scalar(0, node), reader.lower(operand)], node) : undefined;
}

export function numeral(node: SyntaxNode, reader: Reader): Form | undefined {
  const value = Number(reader.text(node).replaceAll('_', ''));
  return Number.isNaN(value) ? undefined : { kind: 'scalar', value };
}

/** `test ? a : b` */
export function ternary(node: SyntaxNode, reader: Reader): Form {
  const [test, , whenTrue, , whenFalse] = children(node).map((part, index) =>
    index % 2 ? unknown(part) : reader.lower(part),
  );
  return test && whenTrue && whenFalse ? { kind: 'conditional', test, whenTrue, whenFalse } : { kind: 'broken' };
}

/** `match (subject) { a, b => x, default => y }`, as a chain of conditionals. An arm without values is the default. */
export function matching(
  subject: Expression,
  arms: { values: Expression[]; result: Expression }[],
  node: SyntaxNode,
): Expression {
  const otherwise = arms.find(({ values }) => values.length === 0)?.result ?? unknown(node);
  return arms
    .flatMap(({ values, result }) =>
      values.map((value) => ({ test: operation('===', [subject, value], value.node), result })),
    )
    .reduceRight<Expression>(
      (whenFalse, { test, result }) => ({ kind: 'conditional', test, whenTrue: result, whenFalse, node }),
      otherwise,
    );
}

export function loopOver(source: Expression, node: SyntaxNode): Loop {
  return { node, scope: node, source };
}

export function itemOf({ node, source }: Pick<Loop, 'node' | 'source'>, at: SyntaxNode): Expression {
  return { kind: 'item', loop: node, source, node: at };
}

/** What a name in a pattern such as `[a, b, ...rest]` takes from a list. */
export function partOfList(list: Expression, index: number, isRest: boolean, node: SyntaxNode): Expression {
  return isRest ? libraryCall('slice', [list, scalar(index, node)], node) : member(list, scalar(index, node), node);
}

/** The `for` and `if` clauses of one of Python's comprehensions. `targets` are the names that a `for` binds. */
export function clausesOf(
  node: SyntaxNode,
  reader: Reader,
): { keyword: SyntaxNode; targets: SyntaxNode[]; value: Expression }[] {
  const parts = children(node);
  return parts.flatMap((keyword, index) => {
    if (keyword.name !== 'for' && keyword.name !== 'if') return [];
    const end = keyword.name === 'if' ? index : parts.findIndex(({ name }, at) => at > index && name === 'in');
    return { keyword, targets: parts.slice(index + 1, end), value: reader.lower(parts[end + 1]) };
  });
}

/** Records `target = value` or `target += value`, given the three nodes of such a statement. */
export function recordAssignment(statement: SyntaxNode, recorder: Recorder): void {
  const [left, operator, right] = children(statement);
  if (!left || !operator) return;
  const [target, value] = [recorder.lower(left), recorder.lower(right)];
  const symbol = recorder.text(operator).slice(0, -1);
  // PHP's `$list[] = item` appends.
  const isAppend = target.kind === 'member' && !target.key;
  const apply = (previous: Expression): Expression => {
    const added: Expression = isAppend ? { kind: 'list', items: [value], node: statement } : value;
    return { ...(binary(isAppend ? '+' : symbol, previous, added, statement) ?? { kind: 'unknown' }), node: statement };
  };
  if (isAppend) recorder.assign(target.object, apply(target.object), statement, { apply });
  else if (symbol === '') recorder.assign(target, value, statement);
  else recorder.assign(target, apply(target), statement, { apply, isOperator: true });
}

/** Records `i++` and `--i`. */
export function recordCounting(node: SyntaxNode, recorder: Recorder): void {
  const [first = node, second = node] = children(node);
  const isPrefix = /^(\+\+|--)$/.test(recorder.text(first));
  const symbol = recorder.text(isPrefix ? first : second);
  if (symbol !== '++' && symbol !== '--') return;
  const target = recorder.lower(isPrefix ? second : first);
  const apply = (previous: Expression): Expression => ({
    kind: 'plus',
    operands: [previous, scalar(symbol === '++' ? 1 : -1, node)],
    node,
  });
  recorder.assign(target, apply(target), node, { apply, isOperator: true });
}
