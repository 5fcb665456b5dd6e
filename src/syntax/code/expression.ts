// The few kinds of expression that descriptors are built from, the same in every language.
import type { SyntaxNode } from '@lezer/common';

/** An entry without a key spreads its value. */
export interface Property {
  key?: Expression;
  value: Expression;
}

export type Form =
  | { kind: 'string'; parts: (string | Expression)[] }
  | { kind: 'scalar'; value: boolean | null }
  | { kind: 'absent' }
  | { kind: 'list'; items: Expression[] }
  | { kind: 'map'; properties: Property[] }
  | { kind: 'spread'; value: Expression }
  /** `names` are tried in order. A member of the enclosing class is `this.<name>`. */
  | { kind: 'name'; names: string[] }
  /** Without a key it is PHP's `$list[]`. */
  | { kind: 'member'; object: Expression; key?: Expression }
  | { kind: 'either'; options: Expression[] }
  /** Joins strings or lists, or lays maps over each other. */
  | { kind: 'plus'; operands: Expression[] }
  | { kind: 'call'; callee: Expression; args: Expression[] }
  | { kind: 'function' }
  /** Part of a literal that the grammar could not parse. */
  | { kind: 'broken' }
  /** `from` narrows what identifies the value, such as the module of an import, to less than its whole node. */
  | { kind: 'unknown'; from?: SyntaxNode[] };

export type Expression = Form & { node: SyntaxNode };
export type Call = Extract<Expression, { kind: 'call' }>;

export function literal(value: string, node: SyntaxNode): Expression {
  return { kind: 'string', parts: [value], node };
}

export function named(name: string, node: SyntaxNode): Expression {
  return { kind: 'name', names: [name], node };
}

export function unknown(node: SyntaxNode): Expression {
  return { kind: 'unknown', node };
}

/** `object.key`, where `this.key` and `self.key` are a name of their own. */
export function member(object: Expression, key: Expression | undefined, node: SyntaxNode): Expression {
  const name = key && literalOf(key);
  const isSelf = object.kind === 'name' && /^(\$?this|self|cls|static)$/.test(object.names.at(-1) ?? '');
  return isSelf && name ? named(`this.${name}`, node) : { kind: 'member', object, key, node };
}

export function literalOf(expression: Expression): string | undefined {
  const isLiteral = expression.kind === 'string' && expression.parts.every((part) => typeof part === 'string');
  return isLiteral ? expression.parts.join('') : undefined;
}

/** What a call calls: `push` on `scopes`, or `array_merge` on nothing. */
export function calleeOf({ callee }: Call): { name: string; receiver?: Expression } {
  if (callee.kind === 'member') return { name: (callee.key && literalOf(callee.key)) ?? '', receiver: callee.object };
  return { name: callee.kind === 'name' ? (callee.names[0] ?? '').replace(/^this\./, '') : '' };
}
