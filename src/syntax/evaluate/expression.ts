// The kinds of expression that can be evaluated. Each language's syntax tree is lowered to these.
import type { SyntaxNode } from '@lezer/common';
import type { Node } from '../tree.ts';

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
  /** `names` are tried in order. A member of the enclosing class is `this.<name>`. An export is live: it follows its variable. */
  | { kind: 'name'; names: string[]; isLive?: true }
  /** Without a key it is PHP's `$list[]`. */
  | { kind: 'member'; object: Expression; key?: Expression }
  | { kind: 'conditional'; test: Expression; whenTrue: Expression; whenFalse: Expression }
  | { kind: 'and'; left: Expression; right: Expression }
  /** `value`, or else `fallback`: for `a || b`, for `a ?? b`, and for a parameter's default. */
  | { kind: 'fallback'; value: Expression; fallback: Expression; replaces: 'falsy' | 'null' | 'absent' }
  /** Adds numbers, joins strings or lists, or lays maps over each other. */
  | { kind: 'plus'; operands: Expression[] }
  | { kind: 'operation'; operator: Operator; operands: Expression[] }
  /** `item` once for each way through the loops and conditions that stand between it and this node. */
  | { kind: 'comprehension'; item: Expression }
  /** The current item of a loop over `source`. */
  | { kind: 'item'; loop: SyntaxNode; source: Expression }
  | { kind: 'call'; callee: Expression; args: Expression[] }
  | { kind: 'function' }
  /** What a caller passes to the function `fn`, by position or by name. `given` says that it takes all further arguments, only one with its name, or all that have names. */
  | { kind: 'parameter'; fn: SyntaxNode; index: number; name: string; given?: 'rest' | 'name' | 'keywords' }
  /** The value as it is now, which later changes to the original do not reach. */
  | { kind: 'copy'; value: Expression }
  /** Something that is evaluated already. */
  | { kind: 'value'; value: Node }
  /** Another file or a package. `otherwise` stands in when it is no file of the repository. */
  | { kind: 'module'; specifier: string; isDefault?: boolean; otherwise?: Expression }
  /** A class or a module as an object: the variables of `scope` whose names start with `prefix`. */
  | { kind: 'namespace'; scope: SyntaxNode; prefix: string }
  /** Part of a literal that the grammar could not parse. */
  | { kind: 'broken' }
  | { kind: 'unknown' };

/** `==` converts between types, and `===` does not. `in` asks for an item, a key or a part of a string. */
export type Operator = '!' | '===' | '==' | '<' | '<=' | 'in' | '-' | '*' | '%' | '&' | '|' | '<<';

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

export function scalar(value: boolean | number | null, node: SyntaxNode): Expression {
  return { kind: 'scalar', value, node };
}

export function evaluated(value: Node, node: SyntaxNode): Expression {
  return { kind: 'value', value, node };
}

export function operation(operator: Operator, operands: Expression[], node: SyntaxNode): Expression {
  return { kind: 'operation', operator, operands, node };
}

/** A call of one of the functions in library.ts. The `#` keeps any name in the code from hiding it. */
export function libraryCall(name: string, args: Expression[], node: SyntaxNode): Call {
  return { kind: 'call', callee: named(`#${name}`, node), args, node };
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
  return isSelf(object) && name ? named(MEMBER + name, node) : { kind: 'member', object, key, node };
}

export function isSelf(expression: Expression): boolean {
  return expression.kind === 'name' && /^(\$?this|self|cls|static)$/.test(expression.names.at(-1) ?? '');
}

/** The keys of `object` in turn. */
export function memberAt(object: Expression, keys: readonly string[], node: SyntaxNode): Expression {
  return keys.reduce((outer, key) => member(outer, literal(key, node), node), object);
}

export function imported(specifier: string, keys: readonly string[], node: SyntaxNode): Expression {
  return memberAt({ kind: 'module', specifier, node }, keys, node);
}

/** A parameter, or a name in a pattern, with its default. */
export function orElse(value: Expression, fallback: Expression | undefined): Expression {
  return fallback ? { kind: 'fallback', value, fallback, replaces: 'absent', node: value.node } : value;
}

export function literalOf(expression: Expression): string | undefined {
  const isLiteral = expression.kind === 'string' && expression.parts.every((part) => typeof part === 'string');
  return isLiteral ? expression.parts.join('') : undefined;
}

/** What a call calls: `push` on `list`, or `array_merge` on nothing. */
export function calleeOf({ callee }: Call): { name: string; receiver?: Expression } {
  if (callee.kind === 'member') return { name: (callee.key && literalOf(callee.key)) ?? '', receiver: callee.object };
  return { name: callee.kind === 'name' ? (callee.names[0] ?? '').replace(/^this\./, '') : '' };
}

/** Python's keyword arguments come as one map after the others. */
export function splitArguments({ args }: Call): { positional: Expression[]; keywords: Property[] } {
  const last = args.at(-1);
  const hasKeywords = last?.kind === 'map' && last.node.name === 'ArgList';
  return hasKeywords
    ? { positional: args.slice(0, -1), keywords: last.properties }
    : { positional: args, keywords: [] };
}

/** What a call passes for a parameter. */
export function argumentFor(call: Call, { index, name, given, node }: Parameter): Expression | undefined {
  const { positional, keywords } = splitArguments(call);
  if (given === 'keywords') return index === 0 ? { kind: 'map', properties: keywords, node: call.node } : unknown(node);
  const byName = keywords.find(({ key }) => key && literalOf(key) === name.replace(/^\$/, ''))?.value;
  if (byName) return byName;
  const isRest = given === 'rest';
  const isSpread =
    given !== 'name' && positional.slice(0, isRest ? index : index + 1).some(({ kind }) => kind === 'spread');
  const all: Expression = { kind: 'list', items: positional, node: call.node };
  if (isRest && isSpread) return libraryCall('slice', [all, scalar(index, node)], call.node);
  if (isRest) return { ...all, items: positional.slice(index) };
  if (isSpread) return member(all, scalar(index, node), call.node);
  const more = keywords.find(({ key }) => !key)?.value;
  return (given === 'name' ? undefined : positional[index]) ?? (more && member(more, literal(name, node), more.node));
}

/** The import that an expression such as `require('./a').b.c` starts with. */
export function importIn(expression: Expression): Module | undefined {
  if (expression.kind === 'member') return importIn(expression.object);
  return expression.kind === 'module' ? expression : undefined;
}
