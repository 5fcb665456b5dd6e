// Works out what an expression can be without running anything. What it cannot tell is `dynamic`.
import type { SyntaxNode } from '@lezer/common';
import { clip } from '../../model/text.ts';
import { MAX_BYTES, MAX_DEPTH, MAX_EXPANSION, tooDeep, tooExpansive, Unreadable } from '../limits.ts';
import {
  choice,
  type Dynamic,
  type Entry,
  isTextual,
  lookup,
  type Node,
  options,
  PLACEHOLDER,
  text,
  unknownEntry,
} from '../tree.ts';
import { builtin } from './builtins.ts';
import { either, overlay, spreadItems, stored } from './combine.ts';
import type { Call, Expression, Property } from './expression.ts';
import { fingerprint } from './fingerprint.ts';
import type { Program, Variable, Write } from './program.ts';

/** A string with more spellings than this is unknown. */
const MAX_SPELLINGS = 32;
/** Nodes that stand between a statement and its block without making it conditional. */
const STRAIGHT = /^(ExpressionStatement|StatementGroup|\w*(Declaration|Declarator)|\w*Cast|BinaryExpression)$/;

export function syntaxError(line: number): Unreadable {
  return new Unreadable(
    'It has a syntax error, or syntax that the parser does not know. Correct or simplify it.',
    line,
  );
}

export class Evaluator {
  private readonly program: Program;
  private readonly values = new Map<Variable | SyntaxNode, Node>();
  /** The variables and functions being worked out, with their value so far. */
  private readonly unfinished = new Map<Variable | SyntaxNode, Node | undefined>();
  /** The unknown parts of strings, by the placeholder that stands for them. */
  private readonly holes = new Map<string, Set<Dynamic>>();
  private readsOfUnfinished = 0;
  private steps = 0;
  private depth = 0;

  constructor(program: Program) {
    this.program = program;
  }

  evaluate(expression: Expression): Node {
    const line = this.lineOf(expression.node);
    if (this.unfinished.size > 0) this.spend(1, line);
    if (++this.depth > 5 * MAX_DEPTH) throw tooDeep(line);
    const value = this.compute(expression, line);
    this.depth--;
    return value;
  }

  /** Every value that a variable is given counts, unless a later statement certainly replaces it unread. */
  valueOf(variable: Variable, use: SyntaxNode): Node {
    const value = this.once(variable, () => {
      const [first] = variable.writes;
      const word = variable.name.replace(/^this\./, '');
      let current: Node | undefined;
      let previous: Write | undefined;
      let wasRead = false;
      for (const write of variable.writes) {
        wasRead ||=
          previous !== undefined &&
          this.program.slice(previous.statement.to, write.statement.from).replace(TARGET, '').includes(word);
        const certain =
          !wasRead && !write.indirect && first !== undefined && blockOf(write.statement) === blockOf(first.statement);
        const isOpaque = write.value.kind === 'unknown' && write.value.from !== undefined;
        const value = isOpaque ? this.unknown(write.value.node) : this.evaluate(write.value);
        const doubt = this.unknown(write.statement);
        const start = current ?? (write.path.length > 0 ? this.unknown(use) : undefined);
        current = start ? stored(start, write.path, { value, certain, doubt }) : value;
        this.unfinished.set(variable, current);
        previous = write;
      }
      return current;
    });
    // Show the name where it is used, not the import or the parameter behind it.
    const isOpaque = variable.writes.length === 1 && variable.writes[0]?.value.kind === 'unknown';
    return value && !isOpaque ? value : this.unknown(use);
  }

  /** Text in which each placeholder keeps the identity of what it stands for. */
  textual(value: string, line: number, span?: SyntaxNode): Node {
    const node = text(value, line, span && { from: span.from, to: span.to });
    if (node.type === 'text') return node;
    const holes = (): Dynamic[] =>
      (value.match(PLACEHOLDER) ?? []).flatMap((hole) => [...(this.holes.get(hole) ?? [])]);
    return lazyDynamic(value, line, () => [value, ...new Set(holes().map((hole) => hole.identity))].join('\n'));
  }

  private compute(expression: Expression, line: number): Node {
    const { node } = expression;
    switch (expression.kind) {
      case 'string': {
        const [only, another] = expression.parts;
        if (typeof only === 'string' && another === undefined) return this.textual(only, line, node);
        const parts = expression.parts.map((part) =>
          typeof part === 'string' ? text(part, line) : this.evaluate(part),
        );
        return this.concatenate(parts, node);
      }
      case 'scalar':
        return { type: 'scalar', value: expression.value, line };
      case 'absent':
        return { type: 'absent', line };
      case 'list': {
        const items = expression.items.flatMap((item) =>
          item.kind === 'spread' ? this.spread(this.evaluate(item.value)) : [this.evaluate(item)],
        );
        return { type: 'list', items, line };
      }
      case 'map':
        return { type: 'map', entries: this.entries(expression.properties), line };
      case 'name':
      case 'member':
        return this.read(expression, line);
      case 'either':
        return either(
          expression.options.map((option) => this.evaluate(option)),
          line,
        );
      case 'plus':
        return this.plus(
          expression.operands.map((operand) => this.evaluate(operand)),
          node,
        );
      case 'call':
        return this.call(expression, line);
      case 'broken':
        throw syntaxError(this.lineOf(node.getChild('⚠') ?? node));
      default:
        return this.unknown(node, expression.kind === 'unknown' ? expression.from : undefined);
    }
  }

  private entries(properties: Property[]): Entry[] {
    let entries: Entry[] = [];
    let pending = new Map<string, Entry>();
    const lay = (over: Node): void => {
      entries = overlay(entries, over);
      this.spend(entries.length, over.line);
    };
    const flush = (): void => {
      const keys = pending;
      entries = [...entries.filter((entry) => entry.key === undefined || !keys.has(entry.key)), ...keys.values()];
      pending = new Map();
    };
    for (const property of properties) {
      const value = this.evaluate(property.value);
      const key = property.key && this.evaluate(property.key);
      if (key?.type === 'text') {
        const { node } = property.key ?? property.value;
        pending.set(key.value, { key: key.value, value, line: this.lineOf(node), offset: node.from });
        continue;
      }
      flush();
      lay(property.key ? unknownEntry(this.unknown(property.key.node), value).value : value);
    }
    flush();
    return entries;
  }

  private read(expression: Extract<Expression, { kind: 'name' | 'member' }>, line: number): Node {
    const reference = this.program.referenceTo(expression);
    if (reference?.path.length === 0) return this.valueOf(reference.variable, expression.node);
    if (expression.kind === 'name' || !expression.key) return this.unknown(expression.node);
    const [object, key] = [this.evaluate(expression.object), this.evaluate(expression.key)];
    const found = options(object).flatMap((value): Node[] => {
      if (value.type !== 'map' || key.type !== 'text') return [this.unknown(expression.node)];
      return lookup(value, key.value).map((inner) => (inner.type === 'absent' ? this.unknown(expression.node) : inner));
    });
    return either(found, line);
  }

  private call(call: Call, line: number): Node {
    const fn = this.program.functionOf(call);
    const results = fn ? this.program.resultsOf(fn) : [];
    if (fn && results.length > 0) {
      return (
        this.once(fn, () =>
          either(
            results.map((result) => this.evaluate(result)),
            line,
          ),
        ) ?? this.unknown(call.node)
      );
    }
    const textOf = (expression: Expression): string | undefined => {
      const value = this.evaluate(expression);
      return value.type !== 'choice' && isTextual(value) && !this.isHole(value) ? value.value : undefined;
    };
    const form = builtin(call, textOf);
    return form ? this.evaluate({ node: call.node, ...form }) : this.unknown(call.node);
  }

  private plus(operands: Node[], node: SyntaxNode): Node {
    const line = this.lineOf(node);
    const types = new Set(operands.flatMap(options).map((value) => value.type));
    if (types.has('map')) return { type: 'map', entries: operands.reduce<Entry[]>(overlay, []), line };
    if (types.has('list')) return { type: 'list', items: operands.flatMap((operand) => this.spread(operand)), line };
    return this.concatenate(operands, node);
  }

  private spread(value: Node): Node[] {
    const items = spreadItems(value);
    this.spend(items.length, value.line);
    return items;
  }

  private concatenate(parts: Node[], node: SyntaxNode): Node {
    const line = this.lineOf(node);
    let spellings = [''];
    for (const part of parts) {
      const endings = options(part).map((value) => this.spell(isTextual(value) ? value : this.unknown(node)));
      spellings = spellings.flatMap((start) => endings.map((ending) => start + ending));
      if (spellings.length > MAX_SPELLINGS) return this.unknown(node);
      if (spellings.some((spelling) => spelling.length > MAX_BYTES)) throw tooExpansive('references', line);
    }
    return choice(
      spellings.map((spelling) => this.textual(spelling, line)),
      line,
    );
  }

  private spell(value: Extract<Node, { type: 'text' | 'dynamic' }>): string {
    if (value.type === 'dynamic' && this.isHole(value)) {
      this.holes.set(value.value, (this.holes.get(value.value) ?? new Set()).add(value));
    }
    return value.value;
  }

  private isHole(value: Node): boolean {
    return wholeHoles.has(value);
  }

  private unknown(node: SyntaxNode, from: SyntaxNode[] = [node]): Dynamic {
    const written = this.program.slice(node.from, Math.min(node.to, node.from + 200));
    const shown = clip(
      written
        .replace(/\s+/g, ' ')
        .replace(/["`]/g, "'")
        .replace(/[{}\\]/g, ''),
      60,
    );
    const identity = (): string => from.map((part) => fingerprint(part, this.program)).join('\n');
    const value = lazyDynamic(`\${${shown}}`, this.lineOf(node), identity);
    wholeHoles.add(value);
    return value;
  }

  /** Computes a value once. A value that refers to itself sees what it is so far. */
  private once(key: Variable | SyntaxNode, compute: () => Node | undefined): Node | undefined {
    if (this.unfinished.has(key)) {
      if ([...this.unfinished.keys()].at(-1) !== key) this.readsOfUnfinished++;
      return this.unfinished.get(key);
    }
    if (this.values.has(key)) return this.values.get(key);
    const reads = this.readsOfUnfinished;
    this.unfinished.set(key, undefined);
    const value = compute();
    this.unfinished.delete(key);
    if (value && reads === this.readsOfUnfinished) this.values.set(key, value);
    return value;
  }

  private spend(steps: number, line: number): void {
    this.steps += steps;
    if (this.steps > MAX_EXPANSION) throw tooExpansive('references', line);
  }

  private lineOf(node: SyntaxNode): number {
    return this.program.lineAt(node.from);
  }
}

/** The `name = ` that ends the text before a stored value. It is no read of the name. */
const TARGET = /[\w$]{1,100}\s{0,20}=\s{0,20}$/;

/** Unknown values, as opposed to strings that have unknown parts. */
const wholeHoles = new WeakSet<Node>();

/** Most unknown values carry no power, so their identity is worked out only when it is asked for. */
function lazyDynamic(value: string, line: number, identify: () => string): Dynamic {
  let identity: string | undefined;
  return {
    type: 'dynamic',
    value,
    line,
    get identity(): string {
      identity ??= identify();
      return identity;
    },
  };
}

/** Identifies the block whose every run reaches a statement. */
function blockOf(statement: SyntaxNode): number {
  let node = statement;
  while (node.parent && STRAIGHT.test(node.parent.name) && !isLogical(node.parent)) node = node.parent;
  const isInBlock = node.parent !== null && /^(Block|Body|Script|Template|Program)$/.test(node.parent.name);
  return isInBlock ? (node.parent?.from ?? 0) : -statement.to;
}

function isLogical(node: SyntaxNode): boolean {
  return node.name === 'BinaryExpression' && !node.getChild('as') && !node.getChild('satisfies');
}
