// Everything a source file says about its names: where each is visible and what is stored in it.
import type { SyntaxNode, Tree } from '@lezer/common';
import { MAX_DEPTH, tooDeep } from '../limits.ts';
import type { LineAt } from '../lines.ts';
import { type Call, type Expression, literal, literalOf, member, unknown } from './expression.ts';
import { children, enclosing, type Language, type Recorder } from './language.ts';
import { mutationBy } from './mutations.ts';

export interface Write {
  /** The keys that lead from the variable to what is stored. An unknown key is undefined. */
  path: (string | undefined)[];
  value: Expression;
  statement: SyntaxNode;
  inPlace: boolean;
  /** Made through another name, or by a caller, so it may not happen. */
  indirect?: true;
}

export interface Variable {
  name: string;
  scope: SyntaxNode;
  writes: Write[];
}

/** A chain of operators or calls nests in the syntax tree without nesting in the text. */
const MAX_SYNTAX_DEPTH = 4 * MAX_DEPTH;
const MAX_ALIAS_STEPS = 4;

export class Program implements Recorder {
  readonly source: string;
  readonly lineAt: LineAt;
  readonly literals: SyntaxNode[] = [];
  readonly calls: Call[] = [];
  firstError: SyntaxNode | undefined;

  private readonly language: Language;
  private readonly top: SyntaxNode;
  private readonly scopes = new Map<string, Variable>();
  private readonly classes = new Map<string, SyntaxNode>();
  private readonly parameters = new Map<number, Variable[]>();
  private readonly returns = new Map<number, SyntaxNode[]>();
  private readonly lowered = new Map<string, Expression>();
  private readonly assignments: (Omit<Write, 'path'> & { target: Expression })[] = [];
  private depth = 0;

  constructor(source: string, lineAt: LineAt, language: Language, tree: Tree) {
    this.source = source;
    this.lineAt = lineAt;
    this.language = language;
    this.top = tree.topNode;
    tree.iterate({ enter: ({ node }) => this.visit(node) });
    for (const { target, ...write } of this.assignments) {
      const reference = this.referenceTo(target);
      reference?.variable.writes.push({ ...write, path: reference.path });
    }
    for (const call of this.calls) this.passArguments(call);
    this.shareWrites();
    for (const { writes } of this.variables) {
      writes.sort((a, b) => Number(a.indirect ?? 0) - Number(b.indirect ?? 0) || a.statement.from - b.statement.from);
    }
  }

  get variables(): Variable[] {
    return [...this.scopes.values()];
  }

  get classBodies(): Iterable<SyntaxNode> {
    return this.classes.values();
  }

  text(node: SyntaxNode): string {
    return this.source.slice(node.from, node.to);
  }

  slice(from: number, to: number): string {
    return this.source.slice(from, to);
  }

  lower(node: SyntaxNode | null | undefined): Expression {
    if (!node) return { kind: 'broken', node: this.firstError ?? this.top };
    const known = this.lowered.get(idOf(node));
    if (known) return known;
    if (++this.depth > MAX_SYNTAX_DEPTH) throw tooDeep(this.lineAt(node.from));
    const isFunction = this.language.functions.includes(node.name);
    const form = isFunction ? ({ kind: 'function' } as const) : this.language.lower(node, this);
    const expression: Expression = { node, ...(form ?? { kind: node.type.isError ? 'broken' : 'unknown' }) };
    this.depth--;
    this.lowered.set(idOf(node), expression);
    return expression;
  }

  declare(name: string, scope: SyntaxNode, value?: Expression): Variable {
    const key = `${idOf(scope)} ${name}`;
    const variable = this.scopes.get(key) ?? { name, scope, writes: [] };
    this.scopes.set(key, variable);
    if (value) variable.writes.push({ path: [], value, statement: value.node, inPlace: false });
    return variable;
  }

  assign(target: Expression, value: Expression, statement: SyntaxNode, inPlace = false): void {
    this.assignments.push({ target, value, statement, inPlace });
  }

  /** A parameter is unknown, since any file may call the function. What this file passes counts as well. */
  parameter(name: string, node: SyntaxNode, fn: SyntaxNode, fallback?: Expression): void {
    const variable = this.declare(name, fn, unknown(node));
    if (fallback) variable.writes.push(passed(fallback));
    this.parameters.set(fn.from, [...(this.parameters.get(fn.from) ?? []), variable]);
  }

  className(name: string, body: SyntaxNode): void {
    this.classes.set(name, body);
  }

  /** The variable that a name means at a place in the file. */
  resolve(name: string, at: SyntaxNode): Variable | undefined {
    for (let scope: SyntaxNode | null = at; scope; scope = scope.parent) {
      const variable = this.scopes.get(`${idOf(scope)} ${name}`);
      if (variable) return variable;
    }
    return undefined;
  }

  /** The variable and the keys that an expression such as `app.scopes` names. */
  referenceTo(expression: Expression): { variable: Variable; path: Write['path'] } | undefined {
    if (expression.kind === 'name') {
      const [declared] = expression.names.flatMap((name) => this.resolve(name, expression.node) ?? []);
      return { variable: declared ?? this.declare(expression.names.at(-1) ?? '', this.top), path: [] };
    }
    if (expression.kind !== 'member') return undefined;
    const { object } = expression;
    const key = expression.key && literalOf(expression.key);
    const owner = object.kind === 'name' && this.classes.get(object.names[0] ?? '');
    const field = owner && this.resolve(`this.${key}`, owner);
    if (field) return { variable: field, path: [] };
    const reference = this.referenceTo(object);
    return reference && { variable: reference.variable, path: [...reference.path, key] };
  }

  /** The function of this file that a call runs, when there is exactly one. */
  functionOf(call: Call): SyntaxNode | undefined {
    const reference = this.referenceTo(call.callee);
    const [write, another] = reference?.path.length === 0 ? reference.variable.writes : [];
    return write?.value.kind === 'function' && !another ? write.value.node : undefined;
  }

  resultsOf(fn: SyntaxNode): Expression[] {
    const body = children(fn).at(-1);
    const isExpression = /Arrow|Lambda/.test(fn.name) && body?.name !== 'Block';
    if (isExpression) return [this.lower(body)];
    return (this.returns.get(fn.from) ?? []).map((statement) => {
      const [, value, comma] = children(statement);
      return value && value.name !== ';' && comma?.name !== ',' ? this.lower(value) : unknown(statement);
    });
  }

  private visit(node: SyntaxNode): void {
    if (node.type.isError) this.firstError ??= node;
    if (this.language.literals.includes(node.name)) this.literals.push(node);
    this.language.record(node, this);
    if (node.name === 'ReturnStatement') {
      const { from } = enclosing(node, this.language.functions);
      this.returns.set(from, [...(this.returns.get(from) ?? []), node]);
    }
    const call = node.name === 'CallExpression' || node.name === 'MethodInvocation' ? this.lower(node) : undefined;
    if (call?.kind !== 'call') return;
    this.calls.push(call);
    const mutation = mutationBy(call);
    if (mutation) this.assign(mutation.target, mutation.value, node, true);
  }

  private passArguments(call: Call): void {
    const fn = this.functionOf(call);
    for (const [index, parameter] of ((fn && this.parameters.get(fn.from)) ?? []).entries()) {
      const last = call.args.at(-1);
      // Python's keyword arguments come as one map at the end.
      const keywords = last?.kind === 'map' && last.node.name === 'ArgList' ? last : undefined;
      const byName = keywords?.properties.find(({ key }) => key && literalOf(key) === parameter.name)?.value;
      const argument = byName ?? (call.args[index] === keywords ? undefined : call.args[index]);
      if (argument) parameter.writes.push(passed(argument));
    }
  }

  /** After `const list = app.scopes`, a change made to `list` is made to `app` too. */
  private shareWrites(): void {
    const isReference = ({ writes: [first] }: Variable): boolean =>
      this.source[(first?.statement.from ?? 0) - 1] === '&';
    let changes = this.variables
      .filter((variable) => !this.language.copiesArrays || isReference(variable))
      .flatMap((variable) =>
        variable.writes.filter((write) => write.inPlace || write.path.length > 0).map((write) => ({ variable, write })),
      );
    for (let step = 0; step < MAX_ALIAS_STEPS; step++) {
      changes = changes.flatMap(({ variable, write }) =>
        variable.writes.flatMap(({ path, value, inPlace }) => {
          const shared = path.length === 0 && !inPlace && this.referenceTo(value);
          if (!shared || shared.variable === variable) return [];
          const moved = { ...write, path: [...shared.path, ...write.path], value: throughOriginal(write, value) };
          return { variable: shared.variable, write: { ...moved, indirect: true } };
        }),
      );
      for (const { variable, write } of changes) variable.writes.push(write);
    }
  }
}

function idOf(node: SyntaxNode): string {
  return `${node.type.id}:${node.from}:${node.to}`;
}

function passed(value: Expression): Write {
  return { path: [], value, statement: value.node, inPlace: false, indirect: true };
}

/** What `alias.push(x)` stores, said of the original that the alias stands for. */
function throughOriginal({ value, path, inPlace }: Write, original: Expression): Expression {
  if (!inPlace || value.kind !== 'plus') return value;
  const { node } = original;
  const target = path.reduce((object, key) => member(object, key ? literal(key, node) : unknown(node), node), original);
  return { ...value, operands: value.operands.with(0, target) };
}
