// What a language must say for its files to be read, and helpers for walking @lezer trees.
import type { Parser, SyntaxNode } from '@lezer/common';
import type { Expression, Form, Property } from '../evaluate/expression.ts';

export interface Reader {
  text(node: SyntaxNode): string;
  slice(from: number, to: number): string;
  lower(node: SyntaxNode | null | undefined): Expression;
}

/** Takes down what a statement does to names. */
export interface Recorder extends Reader {
  /** Introduces a name that is visible throughout `scope`. */
  declare(name: string, scope: SyntaxNode, value?: Expression): void;
  /** Stores a value. `inPlace` says that it changes the object that the target holds, as `+=` may. */
  assign(target: Expression, value: Expression, statement: SyntaxNode, inPlace?: boolean): void;
  /** Declares the next parameter of a function. */
  parameter(name: string, node: SyntaxNode, fn: SyntaxNode, fallback?: Expression): void;
  /** Declares a class in `scope`, with its members in `body`. */
  className(name: string, scope: SyntaxNode, body: SyntaxNode): void;
  /** Says where else to look for names with a prefix: in a superclass, or in what `import *` brings. */
  inherit(prefix: string, base: Expression): void;
  /** Keeps what a search of a node found, for when every statement in it would ask again. */
  remember<T>(node: SyntaxNode, find: () => T): T;
  readonly top: SyntaxNode;
}

export interface Language {
  parser: Parser;
  /** How its imports name files. */
  imports: 'node' | 'python' | 'php' | 'java';
  /** Blanks what the grammar does not know and what says nothing about values. Every offset stays. */
  prepare?(source: string): string;
  /** The node types that are functions. */
  functions: readonly string[];
  /** The node types that may be a map or a string, and so hold a descriptor. */
  literals: readonly string[];
  /** Assigning an array copies it, so two names share one only through a `&` parameter. */
  copiesArrays?: true;
  /** Says what kind of expression a node is, or nothing when it is none that can be followed. */
  lower(node: SyntaxNode, reader: Reader): Form | undefined;
  /** For each type of node that says something about names, how to take that down. */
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

/** A name in capitals alone is a constant, unless it stands where only a class can. */
export function isClassName(name: string, node: SyntaxNode): boolean {
  const parent = node.parent?.name ?? '';
  const isOwner = /^(ScopedExpression|FieldAccess)$|Clause$/.test(parent) || node.name === 'Definition';
  return /^[A-Z]/.test(name) && (isOwner || /[a-z]/.test(name));
}

/** Whether the parser had to skip or invent something directly inside a node. */
export function isBroken(node: SyntaxNode): boolean {
  return children(node).some((child) => child.type.isError);
}

/** A map, which fails when it is evaluated if the parser could not make sense of all of it. */
export function mapOf(node: SyntaxNode, properties: Property[], broken: boolean = isBroken(node)): Form {
  return { kind: 'map', properties: broken ? [...properties, { value: { kind: 'broken', node } }] : properties };
}

const ESCAPE = /\\(?:u\{([0-9a-f]{1,5})\}|u([0-9a-f]{4})|x([0-9a-f]{2})|([0-7]{1,3})|(\r?\n)|([\s\S]))/gi;
const LETTER_ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

/** Resolves the backslash escapes that the C family of languages shares. */
export function unescapeString(raw: string): string {
  return raw.replace(
    ESCAPE,
    (_, braced?: string, wide?: string, byte?: string, octal?: string, _eol?: string, other = '') => {
      const hex = braced ?? wide ?? byte;
      if (hex) return String.fromCodePoint(Number.parseInt(hex, 16));
      return octal ? String.fromCodePoint(Number.parseInt(octal, 8)) : (LETTER_ESCAPES[other] ?? other);
    },
  );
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
  return { kind: 'string', parts: [...parts, cook(reader.slice(at, node.to - quote.length))] };
}

/** `a + b`, `a || b`, `a && b` and their spellings in other languages. */
export function binary(operator: string, left: Expression, right: Expression): Form | undefined {
  if (['+', '.', '|'].includes(operator)) return { kind: 'plus', operands: [left, right] };
  if (['||', '??', 'or'].includes(operator)) return { kind: 'fallback', value: left, fallback: right };
  if (['&&', 'and'].includes(operator))
    return { kind: 'either', options: [{ kind: 'absent', node: left.node }, right] };
  return undefined;
}

/** Records `target = value` or `target += value`, given the three nodes of such a statement. */
export function recordAssignment(statement: SyntaxNode, recorder: Recorder): void {
  const [left, operator, right] = children(statement);
  if (!left || !operator) return;
  const [target, value] = [recorder.lower(left), recorder.lower(right)];
  const symbol = recorder.text(operator).slice(0, -1);
  const result = symbol === '' ? value : { ...(binary(symbol, target, value) ?? { kind: 'unknown' }), node: statement };
  recorder.assign(target, result, statement, symbol !== '');
}
