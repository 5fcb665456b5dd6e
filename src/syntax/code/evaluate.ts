// Works out what an expression can be without running anything. What it cannot tell is `dynamic`.
import type { SyntaxNode } from '@lezer/common';
import { MAX_DEPTH, MAX_EXPANSION, tooDeep, tooExpansive, Unreadable } from '../limits.ts';
import { type Entry, lookup, type Node, options, text, unknownEntry } from '../tree.ts';
import { builtin } from './builtins.ts';
import { either, overlay, spreadItems, stored } from './combine.ts';
import type { Call, Expression, Property } from './expression.ts';
import { certainWrites } from './flow.ts';
import type { Program, Variable } from './program.ts';
import { Unknowns } from './unknowns.ts';

export function syntaxError(line: number): Unreadable {
  return new Unreadable(
    'It has a syntax error, or syntax that the parser does not know. Correct or simplify it.',
    line,
  );
}

export class Evaluator {
  readonly unknowns: Unknowns;
  private readonly program: Program;
  private readonly values = new Map<Variable | SyntaxNode, Node>();
  /** The variables and functions being worked out, with their value so far. */
  private readonly unfinished = new Map<Variable | SyntaxNode, Node | undefined>();
  private readsOfUnfinished = 0;
  private steps = 0;
  private depth = 0;

  constructor(program: Program) {
    this.program = program;
    this.unknowns = new Unknowns(program);
  }

  evaluate(expression: Expression): Node {
    const line = this.lineOf(expression.node);
    if (this.unfinished.size > 0) this.spend(1, line);
    if (++this.depth > 5 * MAX_DEPTH) throw tooDeep(line);
    try {
      return this.compute(expression, line);
    } finally {
      this.depth--;
    }
  }

  /** Every value that a variable is given counts, unless a later statement certainly replaces it unread. */
  valueOf(variable: Variable, use: SyntaxNode): Node {
    const value = this.once(variable, () => {
      const certain = certainWrites(variable, this.program.source);
      let current: Node | undefined;
      for (const write of variable.writes) {
        const isImport = write.value.kind === 'unknown' && write.value.from !== undefined;
        const value = isImport ? this.unknowns.at(write.value.node) : this.evaluate(write.value);
        const start = current ?? (write.path.length > 0 ? this.unknowns.at(use) : undefined);
        const store = { value, certain: certain.has(write), doubt: this.unknowns.at(write.statement) };
        current = start ? stored(start, write.path, store) : value;
        this.unfinished.set(variable, current);
      }
      return current;
    });
    // Show the name where it is used, not the import or the parameter behind it.
    const isOpaque = variable.writes.length === 1 && variable.writes[0]?.value.kind === 'unknown';
    return value && !isOpaque ? value : this.unknowns.at(use);
  }

  private compute(expression: Expression, line: number): Node {
    const { node } = expression;
    switch (expression.kind) {
      case 'string': {
        const [only, another] = expression.parts;
        if (typeof only === 'string' && another === undefined) return this.unknowns.string(only, line, node);
        const parts = expression.parts.map((part) =>
          typeof part === 'string' ? text(part, line) : this.evaluate(part),
        );
        return this.unknowns.concatenate(parts, node);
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
        return this.unknowns.at(node, expression.kind === 'unknown' ? expression.from : undefined);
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
      lay(property.key ? unknownEntry(this.unknowns.at(property.key.node), value).value : value);
    }
    flush();
    return entries;
  }

  private read(expression: Extract<Expression, { kind: 'name' | 'member' }>, line: number): Node {
    const reference = this.program.referenceTo(expression);
    if (reference?.path.length === 0) return this.valueOf(reference.variable, expression.node);
    if (expression.kind === 'name' || !expression.key) return this.unknowns.at(expression.node);
    const [object, key] = [this.evaluate(expression.object), this.evaluate(expression.key)];
    const found = options(object).flatMap((value): Node[] => {
      // Under an unknown key, every value counts, as every branch does.
      if (value.type === 'map' && key.type !== 'text' && value.entries.length > 0)
        return value.entries.map((entry) => entry.value);
      if (value.type !== 'map' || key.type !== 'text') return [this.unknowns.at(expression.node)];
      return lookup(value, key.value).map((inner) =>
        inner.type === 'absent' ? this.unknowns.at(expression.node) : inner,
      );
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
        ) ?? this.unknowns.at(call.node)
      );
    }
    const form = builtin(call, (expression) => this.unknowns.textOf(this.evaluate(expression)));
    return form ? this.evaluate({ node: call.node, ...form }) : this.unknowns.at(call.node);
  }

  private plus(operands: Node[], node: SyntaxNode): Node {
    const line = this.lineOf(node);
    const types = new Set(operands.flatMap(options).map((value) => value.type));
    if (types.has('map')) return { type: 'map', entries: operands.reduce<Entry[]>(overlay, []), line };
    if (types.has('list')) return { type: 'list', items: operands.flatMap((operand) => this.spread(operand)), line };
    return this.unknowns.concatenate(operands, node);
  }

  private spread(value: Node): Node[] {
    const items = spreadItems(value);
    this.spend(items.length, value.line);
    return items;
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
    try {
      const value = compute();
      if (value && reads === this.readsOfUnfinished) this.values.set(key, value);
      return value;
    } finally {
      this.unfinished.delete(key);
    }
  }

  private spend(steps: number, line: number): void {
    this.steps += steps;
    if (this.steps > MAX_EXPANSION) throw tooExpansive('references', line);
  }

  private lineOf(node: SyntaxNode): number {
    return this.program.lineAt(node.from);
  }
}
