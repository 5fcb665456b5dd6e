// Everything a source file says about its names: where each is visible and what is stored in it.
import { createHash } from 'node:crypto';
import type { SyntaxNode } from '@lezer/common';
import { children, enclosing, type Language, type Recorder } from '../languages/language.ts';
import { MAX_DEPTH, tooDeep } from '../limits.ts';
import { type LineAt, PER_FILE } from '../lines.ts';
import { aliasWrites, passedWrites } from './aliases.ts';
import { type Call, EXPORT, type Expression, literalOf, MEMBER, named, orElse, unknown } from './expression.ts';
import { mutationBy } from './mutations.ts';
import { reusable, type Version } from './reuse.ts';
import type { Reference, Variable, Write } from './variable.ts';

/** A chain of operators or calls nests in the syntax tree without nesting in the text. */
const MAX_SYNTAX_DEPTH = 4 * MAX_DEPTH;
const CALLS = ['CallExpression', 'MethodInvocation', 'NewExpression'];

const programs = new WeakMap<object, Program>();

/** The file that a node is part of. */
export function programOf(node: SyntaxNode): Program {
  const program = programs.get(enclosing(node, []).tree ?? node);
  if (!program) throw new Error('Every node belongs to a program.');
  return program;
}

export class Program implements Recorder {
  readonly path: string;
  readonly source: string;
  readonly lineAt: LineAt;
  readonly language: Language;
  readonly top: SyntaxNode;
  readonly literals: SyntaxNode[] = [];
  readonly calls: Call[] = [];
  readonly variables: Variable[] = [];
  readonly classBodies: SyntaxNode[] = [];
  readonly bases: { prefix: string; base: Expression }[] = [];
  firstError: SyntaxNode | undefined;

  private readonly scopes = new Map<number, Map<string, Variable>>();
  private readonly parameters = new Map<number, Variable[]>();
  private readonly returns = new Map<number, SyntaxNode[]>();
  private readonly lowered = new Map<number, Expression>();
  private readonly remembered = new Map<number, unknown>();
  private readonly assignments: (Omit<Write, 'path'> & { target: Expression })[] = [];
  private depth = 0;
  private hash: string | undefined;

  constructor(path: string, source: string, lineAt: LineAt, language: Language, earlier?: Version) {
    this.path = path;
    this.source = language.prepare?.(source) ?? source;
    this.lineAt = lineAt;
    this.language = language;
    const tree = language.parser.parse(this.source, reusable(earlier, this.source));
    programs.set(tree, this);
    this.top = tree.topNode;
    const telling = new Set([...Object.keys(language.records), ...language.literals, ...CALLS, 'ReturnStatement']);
    for (const cursor = tree.cursor(); cursor.next(); ) {
      if (cursor.type.isError) this.firstError ??= cursor.node;
      else if (telling.has(cursor.name)) this.visit(cursor.node);
    }
    for (const { target, ...write } of this.assignments.splice(0)) {
      const reference = this.referenceTo(target);
      reference?.variable.writes.push({ ...write, path: reference.path });
    }
    for (const { variable, write } of passedWrites(this)) variable.writes.push(write);
    for (const { variable, write } of aliasWrites(this)) variable.writes.push(write);
    for (const { writes } of this.variables) {
      writes.sort((a, b) => Number(!!a.indirect) - Number(!!b.indirect) || a.statement.from - b.statement.from);
    }
  }

  /** Changes with any character of the file. */
  get digest(): string {
    this.hash ??= createHash('sha1').update(this.source).digest('hex').slice(0, 12);
    return this.hash;
  }

  /** What a later version of the file can start from. How a parser recovers from an error depends on all that it saw. */
  get version(): Version | undefined {
    const { tree } = this.top;
    return tree && !this.firstError ? { source: this.source, tree } : undefined;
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
    if (this.depth > MAX_SYNTAX_DEPTH) throw tooDeep(this.lineAt(node.from));
    this.depth++;
    try {
      const isFunction = this.language.functions.includes(node.name);
      const form = isFunction ? ({ kind: 'function' } as const) : this.language.lower(node, this);
      const expression: Expression = Object.assign(
        { node },
        form ?? ({ kind: node.type.isError ? 'broken' : 'unknown' } as const),
      );
      this.lowered.set(idOf(node), expression);
      return expression;
    } finally {
      this.depth--;
    }
  }

  declare(name: string, scope: SyntaxNode, value?: Expression): Variable {
    const names = this.scopes.get(idOf(scope)) ?? new Map<string, Variable>();
    this.scopes.set(idOf(scope), names);
    const variable = names.get(name) ?? { name, scope, writes: [] };
    if (!names.has(name)) this.variables.push(variable);
    names.set(name, variable);
    if (value) variable.writes.push({ path: [], value, statement: value.node, inPlace: false });
    return variable;
  }

  assign(target: Expression, value: Expression, statement: SyntaxNode, inPlace = false): void {
    this.assignments.push({ target, value, statement, inPlace });
  }

  parameter(name: string, node: SyntaxNode, fn: SyntaxNode, fallback?: Expression): void {
    const others = listIn(this.parameters, fn);
    others.push(this.declare(name, fn, orElse({ kind: 'parameter', fn, index: others.length, name, node }, fallback)));
  }

  className(name: string, scope: SyntaxNode, body: SyntaxNode): void {
    this.classBodies.push(body);
    this.declare(name, scope, { kind: 'namespace', scope: body, prefix: MEMBER, node: body });
  }

  inherit(prefix: string, base: Expression): void {
    this.bases.push({ prefix, base });
  }

  remember<T>(node: SyntaxNode, find: () => T): T {
    if (!this.remembered.has(idOf(node))) this.remembered.set(idOf(node), find());
    return this.remembered.get(idOf(node)) as T;
  }

  /** The variables that are declared directly in a scope, by name. */
  namesIn(scope: SyntaxNode): ReadonlyMap<string, Variable> {
    return this.scopes.get(idOf(scope)) ?? new Map();
  }

  /** The variable that a name means at a place in the file. */
  resolve(name: string, at: SyntaxNode): Variable | undefined {
    for (let scope: SyntaxNode | null = at; scope; scope = scope.parent) {
      const variable = this.scopes.get(idOf(scope))?.get(name);
      if (variable) return variable;
    }
    return undefined;
  }

  /** The variable and the keys that an expression such as `app.scopes` names. */
  referenceTo(expression: Expression): Reference | undefined {
    if (expression.kind === 'name')
      return { variable: this.variableNamed(expression.names, expression.node), path: [] };
    const outer = expression.kind === 'member' ? this.referenceTo(expression.object) : undefined;
    if (!outer || expression.kind !== 'member') return undefined;
    const key = expression.key && literalOf(expression.key);
    const owner = outer.path.length === 0 ? outer.variable.writes[0]?.value : undefined;
    const field = owner?.kind === 'namespace' && this.namesIn(owner.scope).get(`${owner.prefix}${key}`);
    return field ? { variable: field, path: [] } : { variable: outer.variable, path: [...outer.path, key] };
  }

  /** What importing the file gives. */
  surface(isDefault = false): Expression {
    const { top } = this;
    const [returned] = this.resultsOf(top);
    if (this.language.imports !== 'node') return returned ?? { kind: 'namespace', scope: top, prefix: '', node: top };
    const names = this.namesIn(top);
    if (isDefault && names.has(`${EXPORT}default`)) return named(`${EXPORT}default`, top);
    const isCommonJs = names.get('exports')?.writes.length;
    return isCommonJs ? named('exports', top) : { kind: 'namespace', scope: top, prefix: EXPORT, node: top };
  }

  parametersOf(fn: SyntaxNode): readonly Variable[] {
    return this.parameters.get(idOf(fn)) ?? [];
  }

  resultsOf(fn: SyntaxNode): Expression[] {
    const body = /Arrow|Lambda/.test(fn.name) ? children(fn).at(-1) : undefined;
    if (body && body.name !== 'Block') return [this.lower(body)];
    return (this.returns.get(idOf(fn)) ?? []).map((statement) => {
      const [, value, comma] = children(statement);
      return value && value.name !== ';' && comma?.name !== ',' ? this.lower(value) : unknown(statement);
    });
  }

  private variableNamed(names: string[], node: SyntaxNode): Variable {
    for (const name of names) {
      const variable = this.resolve(name, node);
      if (variable) return variable;
    }
    const value = this.language.undeclared?.(names[0] ?? '', node, this);
    return this.declare((value ? names[0] : names.at(-1)) ?? '', this.top, value);
  }

  private visit(node: SyntaxNode): void {
    if (this.language.literals.includes(node.name)) this.literals.push(node);
    this.language.records[node.name]?.(node, this);
    if (node.name === 'ReturnStatement') listIn(this.returns, enclosing(node, this.language.functions)).push(node);
    const call = CALLS.includes(node.name) ? this.lower(node) : undefined;
    if (call?.kind !== 'call') return;
    this.calls.push(call);
    const mutation = mutationBy(call);
    if (mutation) this.assign(mutation.target, mutation.value, node, true);
  }
}

/** Identifies a node within its file. Lezer makes a new object each time that it comes to one. */
export function idOf(node: SyntaxNode): number {
  return (node.from * PER_FILE + node.to) * 512 + node.type.id;
}

/** The call that a node is an argument of, as a callback is of `list.map(…)`. */
export function callTaking(argument: SyntaxNode): Call | undefined {
  const call = argument.parent?.name === 'ArgList' ? programOf(argument).lower(argument.parent.parent) : undefined;
  return call?.kind === 'call' ? call : undefined;
}

export function isSameNode(a: SyntaxNode, b: SyntaxNode): boolean {
  return idOf(a) === idOf(b) && programOf(a) === programOf(b);
}

function listIn<T>(lists: Map<number, T[]>, node: SyntaxNode): T[] {
  const list = lists.get(idOf(node)) ?? [];
  lists.set(idOf(node), list);
  return list;
}
