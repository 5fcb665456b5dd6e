// Works out what an expression can be without running anything. What it cannot tell is `dynamic`.
import type { SyntaxNode } from '@lezer/common';
import type { Budget } from '../budget.ts';
import { MAX_DEPTH, MAX_EXPANSION, tooDeep, tooExpansive, Unreadable } from '../limits.ts';
import { type Entry, isEmpty, lookup, type Node, options, text, unknownEntry, type Value } from '../tree.ts';
import { builtin } from './builtins.ts';
import { either, overlay, spreadItems } from './combine.ts';
import { around, type Context, framesOf, inside, whole, within } from './context.ts';
import { type Call, type Expression, literalOf, MEMBER, type Property } from './expression.ts';
import { FunctionResults } from './function-results.ts';
import { Names } from './names.ts';
import { isSameNode, programOf } from './program.ts';
import type { Sources } from './sources.ts';
import { Unknowns } from './unknowns.ts';
import type { Variable } from './variable.ts';

export function syntaxError(line: number): Unreadable {
  return new Unreadable(
    'It has a syntax error, or syntax that the parser does not know. Correct or simplify it.',
    line,
  );
}

export interface Settings {
  /**
   * Takes the code at its word: a key that an object lacks is absent, and a parameter has only what a bound call passes.
   * That suits following a call. For a descriptor, whatever may be there must count.
   */
  isExact?: boolean;
  /** Whether a subclass may replace a member of a class. */
  isOverridden?(type: string, member: string): boolean;
  /** Shared with the other work of one analysis. Every step is charged to it. */
  budget?: Budget;
  /** Whether nothing that is added to a string matters any more, as in a URL after its `?`. */
  isStringComplete?(start: string): boolean;
}

export class Evaluator {
  readonly unknowns: Unknowns;
  readonly names: Names;
  /** For a whole value, outside any call. */
  readonly top: Context = { focus: [], frame: { values: new Map() } };
  private readonly isExact: boolean;
  private readonly isOverridden: Required<Settings>['isOverridden'];
  private readonly budget: Budget | undefined;
  private readonly results: FunctionResults | undefined;
  private steps = 0;
  private depth = 0;

  constructor(sources: Sources, settings: Settings = {}) {
    const { isExact = false, isOverridden = () => false } = settings;
    this.isExact = isExact;
    this.isOverridden = isOverridden;
    this.unknowns = new Unknowns(sources, settings.isStringComplete);
    this.budget = settings.budget;
    this.results = isExact ? new FunctionResults(this.unknowns, this.evaluate.bind(this)) : undefined;
    this.names = new Names(this, sources, isExact);
  }

  evaluate(expression: Expression, context: Context = this.top): Node {
    const line = this.unknowns.lineOf(expression.node);
    if (this.names.isBusy || context.frame.binding) this.spend(1, line);
    else this.budget?.spend(1);
    if (this.depth > 5 * MAX_DEPTH) throw tooDeep(line);
    this.depth++;
    try {
      return this.compute(expression, context, line);
    } finally {
      this.depth--;
    }
  }

  /** Counts work against the bound on what one file may cause. */
  spend(steps: number, line: number): void {
    this.budget?.spend(steps);
    this.steps += steps;
    if (this.steps > MAX_EXPANSION) throw tooExpansive('references', line);
  }

  private compute(expression: Expression, context: Context, line: number): Node {
    const { node } = expression;
    const each = (expressions: Expression[]): Node[] => expressions.map((inner) => this.evaluate(inner, context));
    switch (expression.kind) {
      case 'string': {
        const [only, another] = expression.parts;
        if (typeof only === 'string' && another === undefined) return this.unknowns.string(only, line, node);
        const parts = expression.parts.map((part) =>
          typeof part === 'string' ? text(part, line) : this.evaluate(part, whole(context)),
        );
        return this.unknowns.concatenate(parts, node, context);
      }
      case 'scalar':
        return { type: 'scalar', value: expression.value, line };
      case 'absent':
        return { type: 'absent', line };
      case 'list':
        return { type: 'list', items: expression.items.flatMap((item) => this.items(item, whole(context))), line };
      case 'map':
        return { type: 'map', entries: this.entries(expression.properties, context), line };
      case 'name':
      case 'member':
        return this.read(expression, context, line);
      case 'either':
        return either(each(expression.options), line);
      case 'fallback': {
        const values = options(this.evaluate(expression.value, context));
        const fallback = values.every(isCertainlyThere) ? [] : each([expression.fallback]);
        return either([...values.filter((value) => !isEmpty(value)), ...fallback], line);
      }
      case 'plus':
        return this.plus(each(expression.operands), node, context);
      case 'call':
        return this.call(expression, context, line);
      case 'function':
        return this.unknowns.at(node, context, { fn: node });
      case 'parameter': {
        const value = this.names.argument(expression, context);
        return this.results?.noteArgument(expression, context, value) ?? value;
      }
      case 'module':
        return this.names.module(expression, context);
      case 'namespace':
        return this.names.namespace(expression, context);
      case 'broken':
        throw syntaxError(this.unknowns.lineOf(node.getChild('⚠') ?? node));
      default:
        return this.unknowns.at(node, context);
    }
  }

  private items(item: Expression, context: Context): Node[] {
    return item.kind === 'spread' ? this.spread(this.evaluate(item.value, context)) : [this.evaluate(item, context)];
  }

  private entries(properties: Property[], context: Context): Entry[] {
    let entries: Entry[] = [];
    let pending = new Map<string, Entry>();
    const flush = (): void => {
      const keys = pending;
      entries = [...entries.filter((entry) => entry.key === undefined || !keys.has(entry.key)), ...keys.values()];
      pending = new Map();
    };
    for (const property of properties) {
      const inner = property.key ? inside([literalOf(property.key)], context) : context;
      if (!inner) continue;
      const value = this.evaluate(property.value, inner);
      const key = property.key && this.evaluate(property.key, whole(context));
      if (key?.type === 'text') {
        const { node } = property.key ?? property.value;
        const [line, offset] = [this.unknowns.lineOf(node), this.unknowns.spanOf(node).from];
        pending.set(key.value, { key: key.value, value, line, offset });
        continue;
      }
      flush();
      const over = property.key ? unknownEntry(this.unknowns.at(property.key.node, context), value).value : value;
      entries = overlay(entries, over);
      this.spend(entries.length, over.line);
    }
    flush();
    return entries;
  }

  private read(expression: Extract<Expression, { kind: 'name' | 'member' }>, context: Context, line: number): Node {
    const { node } = expression;
    const reference = programOf(node).referenceTo(expression);
    if (reference?.path.length === 0) {
      const value = this.names.valueOf(reference.variable, node, context);
      return this.mayBeReplaced(reference.variable) ? either([value, this.unknowns.at(node, context)], line) : value;
    }
    if (expression.kind === 'name' || !expression.key) return this.unknowns.at(node, context);
    const key = this.evaluate(expression.key, whole(context));
    const name = key.type === 'text' ? key.value : undefined;
    const object = this.evaluate(expression.object, name === undefined ? whole(context) : around(name, context));
    const found = options(object).flatMap((value): Node[] => {
      // Under an unknown key, every value counts, as every branch does.
      const all = name === undefined ? contentsOf(value) : [];
      if (all.length > 0) return all;
      if (this.isExact && isEmpty(value)) return [value];
      // The member of an enumeration is read as the text that it stands for.
      if (value.type === 'text' && name === 'value') return [value];
      if (value.type !== 'map' || name === undefined) return [this.unknowns.from(value, name, node, context)];
      return lookup(value, name).map((inner) =>
        inner.type === 'absent' && !this.isExact ? this.unknowns.at(node, context) : inner,
      );
    });
    return either(found, line);
  }

  private mayBeReplaced({ name, scope }: Variable): boolean {
    const type = name.startsWith(MEMBER) ? scope.parent?.getChild('VariableDefinition') : undefined;
    return !!type && this.isOverridden(programOf(type).text(type), name.slice(MEMBER.length));
  }

  private call(call: Call, context: Context, line: number): Node {
    const callees = options(this.evaluate(call.callee, context));
    const isFollowed = (callee: Value): boolean => this.names.isClass(callee) || !!this.unknowns.traitsOf(callee).fn;
    if (!callees.some(isFollowed)) {
      const form = builtin(call, (expression) => this.unknowns.textOf(this.evaluate(expression, whole(context))));
      if (form) return this.evaluate({ node: call.node, ...form }, context);
    }
    const results = callees.flatMap((callee): Node[] => {
      // A class stands for its instances.
      if (this.names.isClass(callee)) return [this.names.instanceOf(callee, call, context)];
      const { fn } = this.unknowns.traitsOf(callee);
      const isRecursive = [...framesOf(context.frame)].some(
        ({ binding }) => fn && binding && isSameNode(binding.fn, fn),
      );
      const returned = fn && !isRecursive ? programOf(fn).resultsOf(fn) : [];
      if (!fn || returned.length === 0) return [this.unknowns.from(callee, call, call.node, context)];
      const inner = { focus: context.focus, frame: within({ fn, call }, context.frame) };
      return this.results?.of(returned, inner) ?? returned.map((result) => this.evaluate(result, inner));
    });
    return either(results, line);
  }

  private plus(operands: Node[], node: SyntaxNode, context: Context): Node {
    const line = this.unknowns.lineOf(node);
    const types = new Set(operands.flatMap(options).map((value) => value.type));
    if (types.has('list') && !types.has('map'))
      return { type: 'list', items: operands.flatMap((operand) => this.spread(operand)), line };
    if (!types.has('map')) return this.unknowns.concatenate(operands, node, context);
    const entries = operands.reduce<Entry[]>(overlay, []);
    this.spend(entries.length, line);
    return { type: 'map', entries, line };
  }

  private spread(value: Node): Node[] {
    const items = spreadItems(value);
    this.spend(items.length, value.line);
    return items;
  }
}

function isCertainlyThere(value: Value): boolean {
  return value.type === 'text' ? value.value !== '' : value.type === 'map' && value.entries.length > 0;
}

function contentsOf(value: Value): Node[] {
  if (value.type === 'list') return value.items;
  return value.type === 'map' ? value.entries.map((entry) => entry.value) : [];
}
