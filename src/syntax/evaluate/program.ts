// A parsed source file: its variables, where each is visible, and what is stored in them.
import { createHash } from 'node:crypto';
import { NodeWeakMap, type SyntaxNode } from '@lezer/common';
import { groupBy, listAt } from '../../model/lists.ts';
import { children, enclosing, isBroken, type Language, type Recorder } from '../languages/language.ts';
import { MAX_DEPTH } from '../limits.ts';
import { type LineAt, PER_FILE } from '../lines.ts';
import {
  argumentFor,
  type Call,
  calleeOf,
  EXPORT,
  type Expression,
  importIn,
  literalOf,
  MEMBER,
  type Module,
  named,
  orElse,
  type Parameter,
  unknown,
} from './expression.ts';
import { changeMadeBy } from './mutations.ts';
import { NamedFunctions } from './named-functions.ts';
import { type ParsedSource, parseSource, type Version } from './parse.ts';
import type { Mutation, Reference, Variable, Write } from './variable.ts';

/** A chain of operators or calls nests in the syntax tree without nesting in the text. Past this, its rest is not read. */
const MAX_SYNTAX_DEPTH = 4 * MAX_DEPTH;
const CALLS = ['CallExpression', 'MethodInvocation', 'NewExpression', 'ObjectCreationExpression'];
const YIELDS = ['YieldExpression', 'YieldStatement'];
const EXITS = ['ReturnStatement', 'BreakStatement', 'ContinueStatement'];

/** The path of a write to a whole variable. Most writes are such, so they share it. */
const EMPTY_PATH: never[] = [];

const programs = new WeakMap<object, Program>();

/** The file that a node is part of. */
export function programOf(node: SyntaxNode): Program {
  let top = node;
  for (let outer = node.parent; outer; outer = outer.parent) top = outer;
  const program = programs.get(top.tree ?? node);
  if (!program) throw new Error('Every node belongs to a program.');
  return program;
}

export class Program implements Recorder {
  readonly path: string;
  /** The text that was parsed. It has the same offsets as the one that is `written`. */
  readonly source: string;
  readonly written: string;
  readonly lineAt: LineAt;
  readonly language: Language;
  readonly top: SyntaxNode;
  readonly literals: SyntaxNode[] = [];
  readonly calls: Call[] = [];
  readonly variables: Variable[] = [];
  readonly classBodies: SyntaxNode[] = [];
  /** The superclasses of each class body, and what `import *` brings into the file. */
  readonly bases: { prefix: string; base: Expression; owner: SyntaxNode }[] = [];
  /** The writes to something that is no variable, such as `getList().push(item)`. */
  readonly otherWrites: (Write & { target: Expression })[] = [];
  /** The imports that give no name, and the `require` calls. */
  readonly bareImports: Module[] = [];
  /** The statements that could not be parsed at all, and are blank in `source`. */
  readonly skipped: ParsedSource['skipped'];
  /** The places where the parser had to skip or invent something. */
  readonly errors: SyntaxNode[] = [];

  private readonly scopes = new NodeWeakMap<Map<string, Variable>>();
  private readonly parameters = new NodeWeakMap<{ variable: Variable; parameter: Parameter }[]>();
  private readonly yields = new NodeWeakMap<SyntaxNode[]>();
  private readonly exits = new NodeWeakMap<SyntaxNode[]>();
  private readonly lowered = new NodeWeakMap<Expression>();
  private readonly remembered = new Map<number, unknown>();
  private readonly assignments: (Omit<Write, 'path' | 'keys'> & { target: Expression })[] = [];
  private depth = 0;
  private hash: string | undefined;
  private namedFunctions: NamedFunctions | undefined;
  private readonly classNames = new NodeWeakMap<string>();
  private callsByName: Map<string, Call[]> | undefined;

  constructor(path: string, source: string, lineAt: LineAt, language: Language, earlier?: Version) {
    this.path = path;
    const parsed = parseSource(language, language.prepare?.(source) ?? source, earlier);
    const { tree } = parsed;
    this.source = parsed.source;
    this.skipped = parsed.skipped;
    this.written = source;
    this.lineAt = lineAt;
    this.language = language;
    programs.set(tree, this);
    this.top = tree.topNode;
    const recorded = new Set([...Object.keys(language.records), ...language.literals, ...CALLS, ...EXITS, ...YIELDS]);
    for (const cursor = tree.cursor(); cursor.next(); ) {
      if (cursor.type.isError) this.errors.push(cursor.node);
      else if (recorded.has(cursor.name)) this.visit(cursor.node);
    }
    for (const { target, ...write } of this.assignments.splice(0)) {
      const { variable, path = [], keys = [] } = this.referenceTo(target) ?? {};
      if (variable) this.ownMember(variable, target.node).writes.push({ ...write, path, keys });
      else this.otherWrites.push({ ...write, path, keys, target });
    }
    for (const call of this.calls) this.recordArguments(call);
    // A copy also gives back the spare room of a list that was pushed to, which is most of its memory.
    for (const variable of this.variables) variable.writes = variable.writes.toSorted(argumentsLast);
  }

  /** Every import of the file, in the order in which they are written. */
  get imports(): Module[] {
    const values = [
      ...this.variables.flatMap(({ writes }) => writes),
      ...this.bases.map(({ base }) => ({ value: base })),
    ];
    const all = [...this.bareImports, ...values.flatMap(({ value }) => importIn(value) ?? [])];
    return all.sort((a, b) => a.node.from - b.node.from);
  }

  get functions(): NamedFunctions {
    this.namedFunctions ??= new NamedFunctions(this.variables, idOf);
    return this.namedFunctions;
  }

  /** Changes with any character of the file. */
  get digest(): string {
    this.hash ??= createHash('sha1').update(this.source).digest('hex').slice(0, 12);
    return this.hash;
  }

  /** What a later version of the file can start from. How a parser recovers from an error depends on all that it saw. */
  get version(): Version | undefined {
    const { tree } = this.top;
    return tree && this.errors.length === 0 ? { source: this.source, tree } : undefined;
  }

  text(node: SyntaxNode): string {
    return this.source.slice(node.from, node.to);
  }

  slice(from: number, to: number): string {
    return this.source.slice(from, to);
  }

  lower(node: SyntaxNode | null | undefined): Expression {
    if (!node) return { kind: 'broken', node: this.errors[0] ?? this.top };
    const known = this.lowered.get(node);
    if (known) return known;
    if (this.depth > MAX_SYNTAX_DEPTH) return { kind: 'broken', node };
    this.depth++;
    try {
      const isFunction = this.language.functions.includes(node.name);
      // An operator that the grammar lacks would leave only its first operand.
      const isPartial = /^(Parenthesized|Binary|Unary)Expression$/.test(node.name) && isBroken(node);
      const form = isFunction
        ? ({ kind: 'function' } as const)
        : isPartial
          ? undefined
          : this.language.lower(node, this);
      const result = form ?? ({ kind: node.type.isError ? 'broken' : 'unknown' } as const);
      // A form with a node is a whole expression already, as the `a` of `(a)` is. Any other is new, and need not be copied.
      const expression = 'node' in result ? (result as Expression) : Object.assign(result, { node });
      this.lowered.set(node, expression);
      return expression;
    } finally {
      this.depth--;
    }
  }

  declare(name: string, scope: SyntaxNode, value?: Expression): Variable {
    const names = this.scopes.get(scope) ?? new Map<string, Variable>();
    this.scopes.set(scope, names);
    const variable = names.get(name) ?? { name, scope, writes: [] };
    if (!names.has(name)) this.variables.push(variable);
    names.set(name, variable);
    if (value)
      variable.writes.push({ path: EMPTY_PATH, keys: EMPTY_PATH, value, statement: value.node, isDeclaration: true });
    return variable;
  }

  assign(target: Expression, value: Expression, statement: SyntaxNode, mutation?: Mutation): void {
    this.assignments.push({ target, value, statement, mutation });
  }

  parameter(name: string, node: SyntaxNode, fn: SyntaxNode, fallback?: Expression, given?: Parameter['given']): void {
    const others = listAt(this.parameters, fn);
    const parameter: Parameter = { kind: 'parameter', fn, index: others.length, name, node, given };
    others.push({ variable: this.declare(name, fn, orElse(parameter, fallback)), parameter });
  }

  load(module: Module): void {
    this.bareImports.push(module);
  }

  className(name: string, scope: SyntaxNode, body: SyntaxNode): void {
    this.classBodies.push(body);
    this.classNames.set(body, name.replace(MEMBER, ''));
    this.declare(name, scope, { kind: 'namespace', scope: body, prefix: MEMBER, node: body });
  }

  inherit(prefix: string, base: Expression, owner: SyntaxNode = this.top): void {
    this.bases.push({ prefix, base, owner });
  }

  remember<T>(node: SyntaxNode, find: () => T): T {
    if (!this.remembered.has(idOf(node))) this.remembered.set(idOf(node), find());
    return this.remembered.get(idOf(node)) as T;
  }

  /** The variables that are declared directly in a scope, by name. */
  namesIn(scope: SyntaxNode): ReadonlyMap<string, Variable> {
    return this.scopes.get(scope) ?? new Map();
  }

  /** The variable that a name means at a place in the file. */
  resolve(name: string, at: SyntaxNode): Variable | undefined {
    for (let scope: SyntaxNode | null = at; scope; scope = scope.parent) {
      const variable = this.scopes.get(scope)?.get(name);
      if (variable) return variable;
    }
    return undefined;
  }

  /** The variable and the keys that an expression such as `app.modules` names. */
  referenceTo(expression: Expression): Reference | undefined {
    if (expression.kind === 'name')
      return { variable: this.variableNamed(expression.names, expression.node), path: [], keys: [] };
    const outer = expression.kind === 'member' ? this.referenceTo(expression.object) : undefined;
    if (!outer || expression.kind !== 'member') return undefined;
    const key = expression.key && literalOf(expression.key);
    const owner = outer.path.length === 0 ? outer.variable.writes[0]?.value : undefined;
    const field = owner?.kind === 'namespace' && this.namesIn(owner.scope).get(`${owner.prefix}${key}`);
    if (field) return { variable: field, path: [], keys: [] };
    return { variable: outer.variable, path: [...outer.path, key], keys: [...outer.keys, expression.key] };
  }

  /** What importing the file gives. */
  surface(isDefault = false): Expression {
    const { top } = this;
    const [returned] = this.resultsOf(top);
    if (this.language.imports !== 'node')
      return returned?.value ?? { kind: 'namespace', scope: top, prefix: '', node: top };
    const names = this.namesIn(top);
    if (isDefault && names.has(`${EXPORT}default`)) return named(`${EXPORT}default`, top);
    const isCommonJs = names.get('exports')?.writes.length;
    return isCommonJs
      ? { kind: 'name', names: ['exports'], isLive: true, node: top }
      : { kind: 'namespace', scope: top, prefix: EXPORT, node: top };
  }

  /** The calls of a function or a method with this name. */
  callsNamed(name: string): readonly Call[] {
    this.callsByName ??= groupBy(this.calls, (call) => calleeOf(call).name);
    return this.callsByName.get(name) ?? [];
  }

  /** The `return`, `break` and `continue` statements of a function, or of the code outside all functions. */
  exitsOf(fn: SyntaxNode): readonly SyntaxNode[] {
    return this.exits.get(fn) ?? [];
  }

  /** What a function returns, and the statement that does. */
  resultsOf(fn: SyntaxNode): { value: Expression; statement: SyntaxNode }[] {
    const body = /Arrow|Lambda/.test(fn.name) ? children(fn).at(-1) : undefined;
    if (body && body.name !== 'Block') return [{ value: this.lower(body), statement: body }];
    const returns = this.exitsOf(fn).filter(({ name }) => name === 'ReturnStatement');
    return returns.map((statement) => {
      const parts = children(statement).slice(1);
      const items = parts.filter(({ name }) => name !== ',' && name !== ';').map((part) => this.lower(part));
      const tuple: Expression | undefined =
        parts[1]?.name === ',' ? { kind: 'list', items, node: statement } : undefined;
      return { value: tuple ?? items[0] ?? unknown(statement), statement };
    });
  }

  /** The items that each `yield` of a generator gives, as a list. */
  yieldsOf(fn: SyntaxNode): { value: Expression; statement: SyntaxNode }[] {
    return (this.yields.get(fn) ?? []).map((node) => {
      const [, first, second] = children(node);
      const isDelegated = first?.name === 'Star' || first?.name === 'from';
      const given = second && !isDelegated ? undefined : isDelegated ? second : first;
      const item = given ? this.lower(given) : unknown(node);
      return { value: isDelegated ? item : { kind: 'list', items: [item], node }, statement: node };
    });
  }

  /** The body of the class that a node is in. */
  classAround(node: SyntaxNode): SyntaxNode | undefined {
    return this.classBodies.findLast((body) => encloses(body, node));
  }

  nameOfClass(body: SyntaxNode): string | undefined {
    return this.classNames.get(body);
  }

  /** `this.x = …` gives the class around it a member, if it declares none of that name. */
  private ownMember(variable: Variable, at: SyntaxNode): Variable {
    const body = variable.name.startsWith(MEMBER) && !variable.scope.parent && this.classAround(at);
    return body ? this.declare(variable.name, body) : variable;
  }

  private recordArguments(call: Call): void {
    const callee = this.referenceTo(call.callee);
    const [only, another] = callee?.path.length === 0 ? callee.variable.writes : [];
    if (only?.value.kind !== 'function' || another) return;
    for (const { variable, parameter } of this.parameters.get(only.value.node) ?? []) {
      const value = argumentFor(call, parameter);
      if (value)
        variable.writes.push({ path: EMPTY_PATH, keys: EMPTY_PATH, value, statement: value.node, isArgument: true });
    }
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
    if (YIELDS.includes(node.name)) listAt(this.yields, enclosing(node, this.language.functions)).push(node);
    if (EXITS.includes(node.name)) listAt(this.exits, enclosing(node, this.language.functions)).push(node);
    const call = CALLS.includes(node.name) ? this.lower(node) : undefined;
    if (call?.kind === 'module') this.load(call);
    if (call?.kind !== 'call') return;
    this.calls.push(call);
    const change = changeMadeBy(call);
    if (change) this.assign(change.target, change.value, node, change.mutation);
  }
}

/** Identifies a node within its file. Lezer makes a new object each time that it comes to one. */
export function idOf(node: SyntaxNode): number {
  return (node.from * PER_FILE + node.to) * 512 + node.type.id;
}

/** Identifies a node among those of all files. */
export function globalIdOf(node: SyntaxNode): string {
  return `${idOf(node)} ${programOf(node).path}`;
}

/** The call that a node is an argument of, as a callback is of `list.map(…)`. */
export function callTaking(argument: SyntaxNode): Call | undefined {
  const isArgument = /^Arg(ument)?List$/.test(argument.parent?.name ?? '');
  const call = isArgument ? programOf(argument).lower(argument.parent?.parent) : undefined;
  return call?.kind === 'call' ? call : undefined;
}

export function isSameNode(a: SyntaxNode, b: SyntaxNode): boolean {
  return idOf(a) === idOf(b) && programOf(a) === programOf(b);
}

/** Whether one node is, or holds, another of the same file. */
export function encloses(outer: SyntaxNode, inner: SyntaxNode): boolean {
  return outer.from <= inner.from && inner.to <= outer.to;
}

/** The function that a node is in, or else the whole file. */
export function functionAround(node: SyntaxNode): SyntaxNode {
  const { functions } = programOf(node).language;
  let outer = enclosing(node, functions);
  // JavaScript's `Property` is a function only when it is a method.
  while (outer.name === 'Property' && !outer.getChild('ParamList')) outer = enclosing(outer, functions);
  return outer;
}

function argumentsLast(a: Write, b: Write): number {
  return Number(!!a.isArgument) - Number(!!b.isArgument) || a.statement.from - b.statement.from;
}
