// Works out the values that an expression can have, without running anything. What is constant comes out exactly. What
// depends on a condition that cannot be told is a choice, and what cannot be told at all is `dynamic`.

import type { SyntaxNode } from '@lezer/common';
import type { Budget } from '../budget.ts';
import { likelyCodeMistake } from '../code-mistakes.ts';
import { and, decisionsVisited, not, or } from '../conditions.ts';
import {
  attempt,
  MAX_DEPTH,
  MAX_EXPANSION,
  PastLimit,
  syntaxError,
  tooDeep,
  tooExpansive,
  Unreadable,
} from '../limits.ts';
import {
  type Case,
  casesOf,
  type Entry,
  isEmpty,
  type Node,
  options,
  text,
  unknownEntry,
  type Value,
} from '../tree.ts';
import { Callers } from './callers.ts';
import { Calls } from './calls.ts';
import { Collections } from './collections.ts';
import { either, forCases, hasNoOrder, ifElse, listOf, optional, overlay, whenNone, withEntries } from './combine.ts';
import { type Context, copiedAt, inside, itemsIn, usedAt, visibleFrames } from './context.ts';
import { stepsTo } from './control.ts';
import { type Expression, literalOf, member, type Property, unknown } from './expression.ts';
import { Flow } from './flow.ts';
import { Members } from './members.ts';
import { Modules } from './modules.ts';
import { Names } from './names.ts';
import { keyOf, numberOf, Operators } from './operators.ts';
import { isSameNode, type Program, programOf } from './program.ts';
import type { Sources } from './sources.ts';
import { Unknowns } from './unknowns.ts';
import { Variables } from './variables.ts';

/** The steps that one piece of optional work may take, and all of them together. */
const MAX_OPTIONAL_STEPS = 30_000;
const MAX_ALL_OPTIONAL_STEPS = 60_000;

/** A URL that takes more steps than this is made by general code, and would come out unknown anyway. */
const MAX_STEPS_WHEN_TRACING = 2000;
/** What one step costs of a shared budget. */
const BUDGET_PER_STEP = 3;

const DECISIONS_PER_STEP = 2;
/** The evaluations that may be in progress at once. With conditions and loops, each takes far more of the stack. */
const MAX_NESTING = 2 * MAX_DEPTH;
const MAX_NESTING_WHEN_TRACING = 4 * MAX_DEPTH;

type Of<Kind> = Extract<Expression, { kind: Kind }>;

export interface Settings {
  /**
   * For following a call to its request. Every branch counts and no condition is evaluated, a key that an object lacks
   * is absent, and a parameter has only what a bound call passes.
   */
  isTracing?: boolean;
  /** Whether a subclass may replace a member of a class. */
  isOverridden?(type: string, member: string): boolean;
  /** Shared with the other work of one analysis. Every step is charged to it. */
  budget?: Budget;
  /** Whether nothing that is added to a string matters any more, as in a URL after its `?`. */
  isStringComplete?(start: string): boolean;
  /** The files that have been read, the evaluation's own first. Their calls and writes count for each other. */
  programs?: readonly Program[];
  /** A function that other files can call is taken to have more callers than those that were seen. */
  expectsUnseenCallers?: boolean;
  /** A loop that sets a field of each item is not followed, since it costs the square of their number. */
  isCoarse?: boolean;
}

export class Evaluator {
  /** For a whole value, outside any call. */
  readonly top: Context = { focus: [], frame: { values: new Map() } };
  readonly isTracing: boolean;
  readonly isCoarse: boolean;
  readonly unknowns: Unknowns;
  readonly names: Names;
  readonly variables: Variables;
  readonly members: Members;
  readonly callers: Callers;
  readonly flow: Flow = new Flow(this);
  readonly collections: Collections = new Collections(this);
  private readonly calls: Calls;
  private readonly budget: Budget | undefined;
  private stepsLeft: number;
  private optionalStepsLeft = MAX_ALL_OPTIONAL_STEPS;
  private isOptional = false;
  private depth = 0;
  private visited: number;

  constructor(sources: Sources, settings: Settings = {}) {
    const modules = new Modules(sources, settings.programs ?? []);
    this.isTracing = settings.isTracing ?? false;
    this.isCoarse = settings.isCoarse ?? false;
    this.visited = this.isTracing ? 0 : decisionsVisited();
    this.stepsLeft = this.isTracing ? MAX_STEPS_WHEN_TRACING : MAX_EXPANSION;
    this.budget = settings.budget;
    this.variables = new Variables(this, modules);
    this.unknowns = new Unknowns(sources, this.variables, settings.isStringComplete);
    this.names = new Names(this, sources);
    this.members = new Members(this, modules, settings.isOverridden);
    this.callers = new Callers(this, modules, settings.expectsUnseenCallers ?? false);
    this.calls = new Calls(this);
  }

  evaluate(expression: Expression, context: Context = this.top): Node {
    const line = this.unknowns.lineOf(expression.node);
    if (this.names.isBusy || context.frame.caller) this.spend(1, line);
    else this.budget?.spend(BUDGET_PER_STEP);
    this.descend(line);
    try {
      return this.compute(expression, context, line);
    } finally {
      this.depth--;
    }
  }

  /** Runs recursive work that is no evaluation, such as following a condition, under the same bound on depth. */
  nested<T>(work: () => T): T {
    this.descend(1);
    try {
      return work();
    } finally {
      this.depth--;
    }
  }

  /** Counts work against the bound on what one file may cause. */
  spend(steps: number, line: number): void {
    this.budget?.spend(steps * BUDGET_PER_STEP);
    const visited = this.isTracing ? 0 : decisionsVisited();
    this.stepsLeft -= steps + (visited - this.visited) / DECISIONS_PER_STEP;
    this.visited = visited;
    if (this.stepsLeft < 0) throw tooExpansive('references', line);
  }

  /** Work that only makes a result more exact. It has its own bound, and gives nothing when it fails or goes past that. */
  ifAffordable<T>(work: () => T): T | undefined {
    if (this.isOptional) {
      const result = attempt(work);
      if (result instanceof PastLimit) throw result;
      return result instanceof Unreadable ? undefined : result;
    }
    const [kept, allowed] = [this.stepsLeft, Math.min(MAX_OPTIONAL_STEPS, this.optionalStepsLeft)];
    [this.stepsLeft, this.isOptional] = [allowed, true];
    // A fingerprint asks for such work long after the evaluation, when others have combined conditions too.
    if (!this.isTracing) this.visited = decisionsVisited();
    try {
      const result = attempt(work);
      return result instanceof Unreadable ? undefined : result;
    } finally {
      this.optionalStepsLeft -= allowed - this.stepsLeft;
      [this.stepsLeft, this.isOptional] = [kept, false];
    }
  }

  /** One of several values, where nothing tells which. */
  anyOf(values: Node[], node: SyntaxNode, context: Context = this.top): Node {
    const line = this.unknowns.lineOf(node);
    if (this.isTracing)
      return either(
        values.map((value) => ({ value, when: values.length === 1 || 'maybe' })),
        line,
      );
    return values.reduce((earlier, value, index) =>
      ifElse(
        this.unknowns.uncertainty(`option ${index}`, [node], context),
        () => value,
        () => earlier,
        line,
      ),
    );
  }

  operatorsAt(node: SyntaxNode, context: Context): Operators {
    return new Operators(this.unknowns, node, () => this.unknowns.at(node, context));
  }

  private descend(line: number): void {
    if (this.depth > (this.isTracing ? MAX_NESTING_WHEN_TRACING : MAX_NESTING)) throw tooDeep(line);
    this.depth++;
  }

  private compute(expression: Expression, context: Context, line: number): Node {
    const { node } = expression;
    const later = (inner: Expression) => (): Node => this.evaluate(inner, context);
    switch (expression.kind) {
      case 'value':
        return expression.value;
      case 'copy':
        return this.evaluate(expression.value, copiedAt(expression.value.node, context));
      case 'string': {
        const [only, another] = expression.parts;
        if (typeof only === 'string' && another === undefined) return this.unknowns.string(only, line, node);
        const parts = expression.parts.map((part) =>
          typeof part === 'string' ? text(part, line) : this.evaluate(part, usedAt(node, context)),
        );
        return this.unknowns.concatenate(parts, node, context);
      }
      case 'scalar':
        return { type: 'scalar', value: expression.value, line };
      case 'absent':
        return { type: 'absent', line };
      case 'list':
        return this.list(expression.items, context, line);
      case 'map':
        return { type: 'map', entries: this.entries(expression.properties, context), line };
      case 'comprehension':
        return this.comprehension(expression, context, line);
      case 'item':
        return this.itemOfLoop(expression, context);
      case 'name':
      case 'member':
        return this.members.read(expression, context);
      case 'conditional':
        return ifElse(
          this.flow.test(expression.test, context.frame),
          later(expression.whenTrue),
          later(expression.whenFalse),
          line,
        );
      case 'and': {
        const isTrue = this.flow.test(expression.left, context.frame);
        const otherwise = isTrue === false ? later(expression.left) : (): Node => ({ type: 'absent', line });
        return ifElse(isTrue, later(expression.right), otherwise, line);
      }
      case 'fallback':
        return this.fallback(expression, context, line);
      case 'plus':
        return this.plus(
          expression.operands.map((operand) => this.evaluate(operand, copiedAt(operand.node, context))),
          node,
          context,
        );
      case 'operation':
        return this.operation(expression, context);
      case 'call':
        return this.calls.resultOf(expression, context);
      case 'function':
        return this.unknowns.at(node, context, { fn: node, closure: this.isTracing ? undefined : context.frame });
      case 'parameter':
        return this.calls.argument(expression, context);
      case 'module':
        return this.names.module(expression, context);
      case 'namespace':
        return this.members.share(this.names.namespace(expression, context));
      case 'broken': {
        const error = node.getChild('⚠') ?? node;
        throw syntaxError(this.unknowns.lineOf(error), likelyCodeMistake(error, programOf(node).source));
      }
      default:
        return this.unknowns.at(node, context);
    }
  }

  private list(written: Expression[], context: Context, line: number): Node {
    let isUnordered: true | undefined;
    const items = written.flatMap((item) => {
      if (item.kind !== 'spread') return [this.evaluate(item, itemsIn(context))];
      const value = this.evaluate(item.value, { ...copiedAt(item.value.node, context), focus: [] });
      if (options(value).some(hasNoOrder)) isUnordered = true;
      return this.spread(value, item.node, context);
    });
    return { type: 'list', items, line, isUnordered };
  }

  /** The items of a plain list stay the same nodes, so that merging two lists can tell what they share. */
  private spread(value: Node, at: SyntaxNode, context: Context): Node[] {
    if (value.type !== 'list') return this.collections.items(value, at, context).flatMap(optional);
    this.spend(value.items.length, value.line);
    return value.items;
  }

  private entries(properties: Property[], context: Context): Entry[] {
    let entries: Entry[] = [];
    let written: Entry[] = [];
    for (const property of properties) {
      const inner = property.key ? inside([literalOf(property.key)], context) : copiedAt(property.value.node, context);
      if (!inner) continue;
      const value = this.evaluate(property.value, inner);
      const { node } = property.key ?? property.value;
      const [line, offset] = [this.unknowns.lineOf(node), this.unknowns.spanOf(node).from];
      const key = property.key && this.evaluate(property.key, usedAt(node, context));
      const name = key && keyOf(key);
      if (name !== undefined) written.push({ key: name, value, line, offset });
      else {
        const under = (each: Value): Node => {
          const own = keyOf(each);
          if (own === undefined) return unknownEntry(this.unknowns.at(node, context), value).value;
          return { type: 'map', entries: [{ key: own, value, line, offset }], line };
        };
        entries = overlay(withEntries(entries, written), key ? forCases(key, under) : value);
        written = [];
        this.spend(entries.length, line);
      }
    }
    return withEntries(entries, written);
  }

  private comprehension({ item, node }: Of<'comprehension'>, context: Context, line: number): Node {
    const compute = (): Node => {
      const items = this.flow
        .runsOf(stepsTo(item.node, node), context.frame)
        .map(({ frame, when }) => ({ value: this.evaluate(item, { ...itemsIn(context), frame }), when, frame }));
      return listOf(items, { line, isUnordered: items.some(({ frame }) => frame.iteration?.isUnordered) || undefined });
    };
    return this.ifAffordable(compute) ?? this.unknowns.at(node, context);
  }

  /** Outside a round of its loop, it may be any of the items. */
  private itemOfLoop({ loop, source, node }: Of<'item'>, context: Context): Node {
    const round = [...visibleFrames(context.frame)].find(
      ({ iteration }) => iteration && isSameNode(iteration.loop, loop),
    );
    if (round?.iteration) return round.iteration.item;
    return this.isTracing
      ? this.evaluate(member(source, unknown(node), node), context)
      : this.unknowns.at(node, context);
  }

  private fallback({ value, fallback, replaces, node }: Of<'fallback'>, context: Context, line: number): Node {
    const cases = casesOf(this.evaluate(value, context));
    const isKept = (each: Value): Case['when'] => {
      if (each.type === 'dynamic' && this.isTracing) return 'maybe';
      if (replaces === 'falsy') return this.operatorsAt(node, context).isTrue(each);
      if (each.type === 'dynamic')
        return !!this.unknowns.traitsOf(each).fn || not(this.unknowns.equality(each, { type: 'absent', line }));
      return replaces === 'null' ? !isEmpty(each) : each.type !== 'absent';
    };
    const kept = cases.map((each) => ({ ...each, isKept: isKept(each.value) }));
    const isReplaced = or(whenNone(cases), ...kept.map((each) => and(each.when, not(each.isKept))));
    const others = isReplaced === false ? [] : [{ value: this.evaluate(fallback, context), when: isReplaced }];
    return either([...kept.map((each) => ({ value: each.value, when: and(each.when, each.isKept) })), ...others], line);
  }

  private operation({ operator, operands, node }: Of<'operation'>, context: Context): Node {
    const isUnion = operator === '|';
    if (this.isTracing && !isUnion) return this.unknowns.at(node, context);
    const values = operands.map((operand) =>
      this.evaluate(operand, isUnion ? copiedAt(operand.node, context) : usedAt(node, context)),
    );
    const hasCollection = values.flatMap(options).some(({ type }) => type === 'list' || type === 'map');
    return isUnion && hasCollection
      ? this.plus(values, node, context)
      : this.operatorsAt(node, context).apply(operator, values);
  }

  private plus(operands: Node[], node: SyntaxNode, context: Context): Node {
    const line = this.unknowns.lineOf(node);
    const values = operands.flatMap(options);
    const lists = values.filter((value) => value.type === 'list');
    if (values.some(({ type }) => type === 'map')) {
      const asMap = (value: Value): Node =>
        value.type === 'list' && value.items.length > 0 ? this.unknowns.at(node, context) : value;
      const entries = operands.map((operand) => forCases(operand, asMap)).reduce<Entry[]>(overlay, []);
      this.spend(entries.length, line);
      return { type: 'map', entries, line };
    }
    if (lists.length > 0) {
      const items = operands.flatMap((operand) => this.spread(operand, node, context));
      const isUnordered = lists.some(hasNoOrder) || undefined;
      return { type: 'list', items, line, isUnordered, isSet: lists[0]?.isSet };
    }
    if (values.length === 0 || values.some((value) => numberOf(value) === undefined))
      return this.unknowns.concatenate(operands, node, context);
    const add = (a: Value, b: Value): Node => ({
      type: 'scalar',
      value: (numberOf(a) ?? 0) + (numberOf(b) ?? 0),
      line,
    });
    return operands.reduce((sum, operand) => forCases(sum, (a) => forCases(operand, (b) => add(a, b))));
  }
}
