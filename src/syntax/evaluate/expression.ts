// The few kinds of expression that descriptors are built from, the same in every language.
import type { SyntaxNode } from '@lezer/common';

/** An entry without a key spreads its value. */
export interface Property {
  key?: Expression;
  value: Expression;
}

export type Form =
  | { kind: 'string'; parts: (string | Expression)[] }
  | { kind: 'scalar'; value: boolean | number | null }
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
  /** `value`, or `fallback` where that is missing: `a ?? b`, or a parameter's default. */
  | { kind: 'fallback'; value: Expression; fallback: Expression }
  | { kind: 'function' }
  /** What a caller passes to the function `fn`, by position or by name. */
  | { kind: 'parameter'; fn: SyntaxNode; index: number; name: string }
  /** Another file or a package. `otherwise` stands in when it is no file of the repository. */
  | { kind: 'module'; specifier: string; isDefault?: boolean; otherwise?: Expression }
  /** A class or a module as an object: the variables of `scope` whose names start with `prefix`. */
  | { kind: 'namespace'; scope: SyntaxNode; prefix: string }
  /** Part of a literal that the grammar could not parse. */
  | { kind: 'broken' }
  | { kind: 'unknown' };

export type Expression = Form & { node: SyntaxNode };
export type Call = Extract<Expression, { kind: 'call' }>;
export type Module = Extract<Expression, { kind: 'module' }>;
export type Parameter = Extract<Expression, { kind: 'parameter' }>;

/** What the names of a class's members start with. */
export const MEMBER = 'this.';
/** The same for what an ES module exports. */
export const EXPORT = 'export.';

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

/** The keys of `object` in turn. */
export function memberAt(object: Expression, keys: readonly string[], node: SyntaxNode): Expression {
  return keys.reduce((outer, key) => member(outer, literal(key, node), node), object);
}

export function imported(specifier: string, keys: readonly string[], node: SyntaxNode): Expression {
  return memberAt({ kind: 'module', specifier, node }, keys, node);
}

export function orElse(value: Expression, fallback: Expression | undefined): Expression {
  return fallback ? { kind: 'fallback', value, fallback, node: value.node } : value;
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

/** What a call passes for a parameter. Python's keyword arguments come as one map at the end. */
export function argumentFor({ args }: Call, index: number, name: string): Expression | undefined {
  const last = args.at(-1);
  const keywords = last?.kind === 'map' && last.node.name === 'ArgList' ? last : undefined;
  const byName = keywords?.properties.find(({ key }) => key && literalOf(key) === name)?.value;
  const positional = args.filter((argument) => argument !== keywords).slice(0, index + 1);
  const spread =
    positional.find(({ kind }) => kind === 'spread') ?? keywords?.properties.find(({ key }) => !key)?.value;
  return byName ?? (spread ? unknown(spread.node) : positional[index]);
}
