// Identifies a value that cannot be worked out, by the tokens of everything that it depends on, in any file.
// It changes when any of those does, and not with layout, comments, the style of quotes or the names of variables.
// Code hosts store a hash of the identity to recognize a finding, so its format must not change between releases.
import { createHash } from 'node:crypto';
import type { SyntaxNode } from '@lezer/common';
import { descendants, type Inputs, isTextual, lookup } from '../tree.ts';
import { EXPORT, type Expression, literalOf, MEMBER, type Module } from './expression.ts';
import { chainAround, outsideSource } from './outside.ts';
import { globalIdOf, type Program, programOf } from './program.ts';
import type { Sources } from './sources.ts';
import { isAssignment, type Variable, type Write } from './variable.ts';

export type Fingerprint = Required<Inputs> & { identity: string };

/** Tells which statements write to a variable, and which code decides whether they run. */
export interface Writes {
  writesTo(variable: Variable): Write[];
  deciding(write: Write, variable: Variable): SyntaxNode[];
}

const LAYOUT = /^[,;()]$/;
const STRING = /String|TextBlock/;
const IMPORT_CALL = /^(CallExpression|DynamicImport|RequireExpression|IncludeExpression|FieldAccess)$/;
/** The tokens that all the fingerprints of one evaluation may visit. Past that, a file stands for itself whole. */
const MAX_VISITS = 300_000;

export class Fingerprints {
  private readonly sources: Sources;
  private readonly writes: Writes;
  private readonly budget = { visits: MAX_VISITS };
  private readonly known = new Map<string, Fingerprint>();

  constructor(sources: Sources, writes: Writes) {
    this.writes = writes;
    this.sources = sources;
  }

  of(starts: SyntaxNode[]): Fingerprint {
    const key = starts.map(globalIdOf).join('\n');
    const fingerprint = this.known.get(key) ?? new Walk(this.sources, this.writes, this.budget).from(starts);
    this.known.set(key, fingerprint);
    return fingerprint;
  }
}

class Walk {
  private readonly sources: Sources;
  private readonly budget: { visits: number };
  private readonly writes: Writes;
  private readonly numbers = new Map<Variable, number>();
  private readonly tokens: string[] = [];
  private readonly literals: Fingerprint['literals'] = [];
  private readonly words = new Set<string>();
  private readonly outside = new Set<string>();
  private readonly pending: SyntaxNode[] = [];
  private readonly deciding: SyntaxNode[] = [];
  private readonly queued = new Set<string>();
  private readonly followed = new Map<Variable | Expression, Set<string | undefined>>();

  constructor(sources: Sources, writes: Writes, budget: { visits: number }) {
    this.writes = writes;
    this.sources = sources;
    this.budget = budget;
  }

  from(starts: SyntaxNode[]): Fingerprint {
    for (const start of starts) this.queue(start);
    const home = starts[0] && programOf(starts[0]);
    const own: string[] = [];
    const ownLiterals: Fingerprint['literals'][] = [];
    const [others, all] = [createHash('sha1'), createHash('sha1')];
    const walk = (isFeeding: boolean): void => {
      for (let root = this.pending.shift(); root; root = this.pending.shift()) {
        const program = programOf(root);
        if (this.budget.visits > 0)
          root.cursor().iterate(({ node }) => this.budget.visits-- > 0 && this.visit(node, program));
        if (this.budget.visits <= 0) this.addOutside(`${program.path} ${program.digest}`);
        // The identity spells out only its own file. What others hold, such as their URLs, is rarely about this value.
        const tokens = this.tokens.splice(0).join(' ');
        // Passing a value on, from an argument to a parameter or from a default of null, does nothing to it.
        if (isFeeding && root !== starts[0] && /^(\$\d+|None|null)$/.test(tokens)) continue;
        all.update(`${tokens}\n`);
        const literals = this.literals.splice(0);
        if (program === home && isFeeding) {
          own.push(tokens);
          ownLiterals.push(literals);
        } else others.update(`${tokens}\n`);
      }
    };
    walk(true);
    // The code that only decides whether a statement runs gives the value none of its words.
    const inputs = { words: [...this.words], outside: [...this.outside], literals: ownLiterals.flat() };
    while (this.deciding.length > 0) {
      for (const node of this.deciding.splice(0)) this.queue(node);
      walk(false);
    }
    return { ...inputs, identity: [...own, others.digest('hex')].join(' '), code: all.digest('hex') };
  }

  /** Returns whether to go on into the node. */
  private visit(node: SyntaxNode, program: Program): boolean {
    const isDocstring =
      node.name === 'ExpressionStatement' && node.firstChild?.name === 'String' && node.firstChild.to === node.to;
    if (node.name.endsWith('Comment') || isDocstring) return false;
    if (IMPORT_CALL.test(node.name) && this.followImports(program.lower(node), keyAfter(node, program))) return false;
    const isString = STRING.test(node.name);
    if (node.firstChild && !isString && node.name !== 'QualifiedName') return true;
    const text = program.text(node);
    if (isString) {
      this.tokens.push(text.replace(/["'`]/g, '"').replaceAll('\r', ''));
      this.literals.push({ value: text });
    } else if (!LAYOUT.test(text)) this.tokens.push(this.neutralName(node, program) ?? text);
    // A name can end up in the value too, as a member of an enumeration or as a key.
    const isKey =
      node.name === 'PropertyDefinition' || (node.parent?.name === 'ArgList' && node.nextSibling?.name === 'AssignOp');
    if (isString || isKey || /^[A-Z]/.test(text))
      for (const word of text.match(/[\w:.-]+/g) ?? []) this.words.add(word);
    const source = outsideSource(node, program, this.sources);
    if (source) this.outside.add(source);
    const heredocNames = node.name === 'HeredocString' ? (text.match(/\$?\w+/g) ?? []) : [];
    for (const name of isString ? heredocNames : [text]) this.followName(name, node, program);
    return node.name !== 'QualifiedName';
  }

  /** A variable that the code declares goes by the order in which it is met, so that it may be renamed. */
  private neutralName(node: SyntaxNode, program: Program): string | undefined {
    const isName = /^(VariableName|VariableDefinition|Identifier|Definition)$/.test(node.name);
    const isKey =
      node.prevSibling?.name === '.' || (node.parent?.name === 'ArgList' && node.nextSibling?.name === 'AssignOp');
    const variable =
      isName && !isKey && node.parent?.name !== 'PatternProperty'
        ? program.resolve(program.text(node), node)
        : undefined;
    if (!variable?.writes.some(isAssignment)) return undefined;
    return `$${this.numbers.get(variable) ?? this.numbers.set(variable, this.numbers.size).size - 1}`;
  }

  private followName(name: string, node: SyntaxNode, program: Program): void {
    if (!/^[\w$#\\]/.test(name)) return;
    const lowered = program.lower(node);
    const variable = lowered.kind === 'name' ? program.referenceTo(lowered)?.variable : program.resolve(name, node);
    // After a dot stands a key, and no variable.
    // A parameter's own name is met only on the way from one of its uses, which says what part of it counts.
    const isParameter = /Param/.test(node.parent?.name ?? '') && variable?.writes[0]?.value.node.from === node.from;
    if (variable && node.name !== 'PropertyName' && !isParameter)
      this.follow(variable, keyAfter(node, program), secondKeyAfter(node, program));
    // A key may be a member of any class in the file, and so may a name that means no variable.
    const outer = node.parent?.name ?? '';
    const isKey = /^(Method|ClassMember)Name$/.test(outer) || (node.prevSibling && /Member|FieldAccess/.test(outer));
    if (!isKey && variable?.writes.some(isAssignment)) return;
    const member = MEMBER + name.replace('$', '');
    this.budget.visits -= program.classBodies.length;
    for (const owner of [node, ...program.classBodies]) this.follow(program.resolve(member, owner), undefined);
  }

  private follow(variable: Variable | undefined, key: string | undefined, secondKey?: string): void {
    if (!variable || !this.isNew(variable, secondKey === undefined ? key : `${key}.${secondKey}`)) return;
    const { name, scope } = variable;
    const writes = [...this.writes.writesTo(variable), ...variable.writes.filter(({ isArgument }) => isArgument)];
    this.budget.visits -= writes.length;
    for (const write of writes) {
      if (secondKey !== undefined && (write.path[1] ?? secondKey) !== secondKey) continue;
      if (isAssignment(write) && this.followImports(write.value, key)) continue;
      // A variable that only passes another on, as an export does, adds nothing of its own.
      const isPassedOn = write.value.kind === 'name' && writes.length === 1;
      const source = isPassedOn ? programOf(write.value.node).referenceTo(write.value)?.variable : undefined;
      if (source?.writes.some(isAssignment)) this.follow(source, key);
      else if (!write.mutation?.handedTo) {
        const parts = partsOf(write, key);
        const deciding = parts.length > 0 && !write.isArgument ? this.writes.deciding(write, variable) : [];
        for (const part of parts) this.queue(part);
        this.deciding.push(...deciding);
      }
    }
    const prefix = name.startsWith(MEMBER) ? MEMBER : '';
    if (writes.length === 0) this.followBases(programOf(scope), prefix, name.slice(prefix.length));
  }

  /** Follows an expression into the file that it imports. False when it is no import. */
  private followImports(expression: Expression, key: string | undefined): boolean {
    const inner = expression.kind === 'member' ? expression.key && literalOf(expression.key) : undefined;
    if (expression.kind === 'member') return this.followImports(expression.object, inner);
    if (expression.kind !== 'module') return false;
    if (this.isNew(expression, key)) this.enter(expression, key);
    return true;
  }

  private enter({ specifier, isDefault, otherwise, node }: Module, key: string | undefined): void {
    const files = this.sources.importedBy(programOf(node), specifier);
    if (files.length === 0 && !(otherwise && this.followImports(otherwise, key)))
      this.tokens.push(specifier, key ?? '');
    for (const { path, id, program, document } of files) {
      if (program) this.followExport(program, program.surface(isDefault), key);
      else if (!document) this.addOutside(`${path} ${id}`);
      const values = document ? lookup(document, ...(key === undefined ? [] : [key])).flatMap(descendants) : [];
      for (const value of values) {
        if (isTextual(value)) {
          this.words.add(value.value);
          this.literals.push(value);
        }
        const keys = value.type === 'map' ? value.entries.flatMap((entry) => entry.key ?? []) : [];
        for (const word of keys) this.words.add(word);
        this.tokens.push('value' in value ? String(value.value) : value.type, ...keys);
      }
    }
  }

  private followExport(program: Program, surface: Expression, key: string | undefined): void {
    if (surface.kind === 'name') this.follow(program.referenceTo(surface)?.variable, key);
    else if (surface.kind !== 'namespace') this.queue(surface.node);
    else {
      const names = program.namesIn(surface.scope);
      const wanted = key === undefined ? [...names.values()] : [names.get(surface.prefix + key)];
      for (const variable of wanted) if (variable?.name.startsWith(surface.prefix)) this.follow(variable, undefined);
      if (key === undefined || !wanted[0]) this.followBases(program, surface.prefix, key);
    }
  }

  private followBases({ bases }: Program, prefix: string, key: string | undefined): void {
    for (const { base } of bases.filter((candidate) => candidate.prefix === prefix)) {
      if (!this.followImports(base, key) && prefix !== EXPORT) this.queue(base.node);
    }
  }

  private isNew(source: Variable | Expression, key: string | undefined): boolean {
    const keys = this.followed.get(source) ?? new Set();
    this.followed.set(source, keys);
    return keys.size < keys.add(key).size;
  }

  private queue(node: SyntaxNode): void {
    const { size } = this.queued;
    if (this.queued.add(globalIdOf(node)).size > size) this.pending.push(node);
  }

  private addOutside(source: string): void {
    this.tokens.push(source);
    this.outside.add(source);
  }
}

/** The `host` of `config.host`. */
function keyAfter(node: SyntaxNode, program: Program): string | undefined {
  return chainAround(node, program).keys[0];
}

/** The `HOST` of `app.config.HOST` and of `app.config.get('HOST')`. */
function secondKeyAfter(node: SyntaxNode, program: Program): string | undefined {
  const { keys, call } = chainAround(node, program);
  if (!call || keys.length > 2) return keys[1];
  return keys[1] === 'get' && call.args[0] ? literalOf(call.args[0]) : undefined;
}

/** What a write contributes to a variable, or to one key of it. */
function partsOf({ value, statement, path }: Write, key: string | undefined): SyntaxNode[] {
  if (path.length > 0) return key === undefined || (path[0] ?? key) === key ? [statement] : [];
  const keys = value.kind === 'map' ? value.properties.map((property) => property.key && literalOf(property.key)) : [];
  if (value.kind !== 'map' || keys.includes(undefined) || !keys.includes(key)) return nodesOf(value);
  return value.properties.filter((_, index) => keys[index] === key).map((property) => property.value.node);
}

/** A name in a pattern, or a parameter with a default, is written in more than one place. */
function nodesOf(value: Expression): SyntaxNode[] {
  if (value.kind === 'item') return [value.source.node];
  if (value.kind === 'fallback') return [...nodesOf(value.value), ...nodesOf(value.fallback)];
  const isPattern = value.kind === 'member' && value.object.node.from !== value.node.from;
  return isPattern ? [value.node, ...nodesOf(value.object)] : [value.node];
}
