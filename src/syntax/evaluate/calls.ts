// Evaluates calls: of the code's own functions and classes, and of the library functions that are known.
import type { SyntaxNode } from '@lezer/common';
import { and } from '../conditions.ts';
import { type Node, options, type Value } from '../tree.ts';
import { builtin, namedTuple, templateOf } from './builtins.ts';
import { either, forCases, listOf } from './combine.ts';
import { type Context, framesOf, usedAt, within } from './context.ts';
import { stepsTo } from './control.ts';
import type { Evaluator } from './evaluate.ts';
import { type Call, calleeOf, type Expression, evaluated, type Parameter } from './expression.ts';
import { FunctionResults } from './function-results.ts';
import { forKnownCases, LIBRARY } from './library.ts';
import { type LibraryUse, libraryFunction, libraryMethod } from './library-names.ts';
import { isSameNode, programOf } from './program.ts';

/** How often a function may call itself. */
const MAX_RECURSION = 5;

export class Calls {
  private readonly evaluator: Evaluator;
  private readonly results: FunctionResults | undefined;

  constructor(evaluator: Evaluator) {
    this.evaluator = evaluator;
    this.results = evaluator.isTracing
      ? new FunctionResults(evaluator.unknowns, evaluator.evaluate.bind(evaluator))
      : undefined;
  }

  argument(parameter: Parameter, context: Context): Node {
    const value = this.evaluator.names.argument(parameter, context);
    return this.results?.noteArgument(parameter, context, value) ?? value;
  }

  /** `round` counts the calls of a callback. */
  resultOf(call: Call, context: Context, round?: number): Node {
    const { evaluator } = this;
    const { unknowns, names } = evaluator;
    const { callees, receiver } = this.calleesOf(call, context);
    const isFollowed = (callee: Value): boolean => names.isClass(callee) || !!unknowns.traitsOf(callee).fn;
    const known = options(callees).some(isFollowed) ? undefined : this.libraryResult(call, receiver, context);
    return (
      known ??
      forCases(callees, (callee) => {
        if (names.isClass(callee)) return names.instanceOf(callee, call, context);
        const { fn, origin } = unknowns.traitsOf(callee);
        const tuple = origin && namedTuple(origin, call);
        if (tuple) return evaluator.evaluate({ ...tuple, node: call.node }, context);
        return (
          (fn && this.returned(fn, callee, call, context, round)) ?? unknowns.from(callee, call, call.node, context)
        );
      })
    );
  }

  /** The object before the dot is evaluated once, or a chain of calls would take exponential time. */
  private calleesOf(call: Call, context: Context): { callees: Node; receiver?: Node } {
    const { evaluator } = this;
    const { callee } = call;
    const method = libraryMethod(call);
    const isField = programOf(callee.node).referenceTo(callee)?.path.length === 0;
    if (!method || isField) return { callees: evaluator.evaluate(callee, context) };
    const { name } = calleeOf(call);
    const receiver = evaluator.evaluate(method.subject, {
      ...usedAt(callee.node, context),
      focus: [name],
    });
    return { receiver, callees: evaluator.members.lookUp(receiver, name, callee.node, context) };
  }

  private returned(fn: SyntaxNode, callee: Value, call: Call, context: Context, round?: number): Node | undefined {
    const { evaluator } = this;
    const program = programOf(fn);
    const yields = evaluator.isTracing ? [] : program.yieldsOf(fn);
    const results = yields.length > 0 ? yields : program.resultsOf(fn);
    const depth = [...framesOf(context.frame)].filter(({ binding }) => binding && isSameNode(binding.fn, fn)).length;
    if (results.length === 0 || depth > (evaluator.isTracing ? 0 : MAX_RECURSION)) return undefined;
    const line = evaluator.unknowns.lineOf(call.node);
    if (this.results) {
      const inner = { ...context, frame: within({ fn, call }, context.frame) };
      return evaluator.anyOf(
        this.results.of(
          results.map(({ value }) => value),
          inner,
        ),
        call.node,
      );
    }
    const { closure } = evaluator.unknowns.traitsOf(callee);
    const frame = within({ fn, call, closure, self: calleeOf(call).receiver }, context.frame, round);
    const compute = (): Node => {
      const cases = results.flatMap(({ value, statement }) =>
        evaluator.flow
          .runsOf(stepsTo(statement, fn), frame)
          .map((run) => ({ value: evaluator.evaluate(value, { ...context, frame: run.frame }), when: run.when })),
      );
      if (yields.length === 0) return either(cases, line);
      const items = cases.flatMap(({ value, when }) =>
        evaluator.collections.items(value, fn, context).map((item) => ({ ...item, when: and(when, item.when) })),
      );
      return listOf(items, { line, isUnordered: true });
    };
    return depth > 0 ? evaluator.ifAffordable(compute) : compute();
  }

  private libraryResult(call: Call, receiver: Node | undefined, context: Context): Node | undefined {
    const { evaluator } = this;
    const hasMethods =
      receiver && options(receiver).some(({ type }) => type === 'list' || type === 'map' || type === 'text');
    const use = hasMethods ? libraryMethod(call) : libraryFunction(call);
    // Only part of a map was evaluated to look for the method.
    const isWhole = hasMethods && options(receiver).every(({ type }) => type !== 'map');
    const result = use && evaluator.ifAffordable(() => this.apply(use, isWhole ? receiver : undefined, call, context));
    if (result) return result;
    const template = templateOf(call);
    if (template) {
      const texts = evaluator.evaluate(template, usedAt(call.node, context));
      return forKnownCases(texts, (text) => this.builtinResult(call, text, context));
    }
    const isReusable = isWhole && !options(receiver).some(({ type }) => type === 'dynamic');
    return this.builtinResult(call, isReusable ? receiver : undefined, context);
  }

  /** `receiver` is the value of the object before the dot, if that is evaluated already. */
  private builtinResult(call: Call, receiver: Node | undefined, context: Context): Node | undefined {
    const { evaluator } = this;
    const { callee, node } = call;
    const textOf = (expression: Expression): string | undefined =>
      evaluator.unknowns.textOf(evaluator.evaluate(expression, usedAt(node, context)));
    const withReceiver =
      receiver && callee.kind === 'member' ? { ...callee, object: evaluated(receiver, callee.node) } : callee;
    const form = builtin({ ...call, callee: withReceiver }, textOf);
    return form && evaluator.evaluate({ node, ...form }, context);
  }

  private apply(
    { name, subject, args }: LibraryUse,
    known: Node | undefined,
    call: Call,
    outer: Context,
  ): Node | undefined {
    const { evaluator } = this;
    const { collections, unknowns } = evaluator;
    const { node } = call;
    const context = usedAt(call.callee.node, outer);
    const values = new Map<number, Node | undefined>();
    const argument = (index: number): Node | undefined => {
      const expression = args[index];
      if (!values.has(index)) values.set(index, expression && evaluator.evaluate(expression, context));
      return values.get(index);
    };
    const invoke = (index: number, given: Node[], round: number): Node => {
      const callee = args[index] ?? subject;
      // Only JavaScript passes the index, and a function such as `Boolean` takes no notice of it.
      const takesIndex =
        programOf(node).language.imports === 'node' &&
        !(callee.kind === 'name' && /^(Boolean|String)$/.test(callee.names[0] ?? ''));
      const passed = (takesIndex ? given : given.slice(0, -1)).map((value) => evaluated(value, subject.node));
      return this.resultOf({ kind: 'call', callee, args: passed, node }, usedAt(node, outer), round);
    };
    if (args.some(({ kind }) => kind === 'spread')) return undefined;
    const value = known ?? evaluator.evaluate(subject, context);
    return forKnownCases(value, (each) =>
      each.type === 'dynamic' && name !== 'isTrue' && name !== 'isEmpty'
        ? // One unknown case need not make the others unknown.
          value.type === 'choice'
          ? unknowns.at(node, outer)
          : undefined
        : LIBRARY[name]({
            subject: each,
            line: unknowns.lineOf(node),
            count: args.length,
            argument,
            invoke,
            items: (source = each) => collections.items(source, node, context),
            pairs: () => collections.pairs(each, node, context),
            join: (parts) => unknowns.concatenate(parts, node, context),
            operators: evaluator.operatorsAt(node, context),
          }),
    );
  }
}
