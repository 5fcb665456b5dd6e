// Follows a route through conditions, loops and calls, and tells how often and when its statement runs.
import type { SyntaxNode } from '@lezer/common';
import { and, type Condition, not, or } from '../conditions.ts';
import type { Loop } from '../languages/language.ts';
import { type Case, casesOf, type Node, options } from '../tree.ts';
import { isConstructor, type Route } from './callers.ts';
import { hasNoOrder } from './combine.ts';
import { type Context, type Frame, usedAt, within } from './context.ts';
import { exitsFrom, type Step, stepsTo } from './control.ts';
import type { Evaluator } from './evaluate.ts';
import { calleeOf, type Expression, evaluated } from './expression.ts';
import { globalIdOf, idOf, isSameNode, programOf } from './program.ts';

/** Taking this many steps of a route is about the work of evaluating one expression. */
const ROUTE_STEPS_PER_EVALUATION = 4;

/** One time that a statement may run. */
export interface Run {
  frame: Frame;
  when: Condition;
  /** Set when it may run any number of times: the outermost loop that makes it so, or `anytime`. */
  repeats?: { node: SyntaxNode; frame: Frame } | 'anytime';
}

/** Whether a call or a round of a loop starts too late to matter. */
type IsTooLate = (frame: Frame) => boolean;

export class Flow {
  private readonly evaluator: Evaluator;
  /** What is worked out within each frame, so that both branches of an `if` rest on the same condition. */
  private readonly kept = new WeakMap<Frame, Map<unknown, unknown>>();

  constructor(evaluator: Evaluator) {
    this.evaluator = evaluator;
  }

  runsOf(route: Route, frame: Frame, isTooLate: IsTooLate = () => false): Run[] {
    let runs: Run[] = [{ frame, when: true }];
    for (const step of route) {
      this.evaluator.spend(runs.length / ROUTE_STEPS_PER_EVALUATION, 1);
      runs = runs.flatMap((run) => this.after(step, run, isTooLate)).filter(({ when }) => when !== false);
    }
    return runs;
  }

  /** When an expression is true. */
  test(expression: Expression, frame: Frame): Condition {
    if (this.evaluator.isTracing) return 'maybe';
    return this.keep(frame, expression, () => {
      if (expression.kind === 'operation' && expression.operator === '!' && expression.operands[0])
        return not(this.test(expression.operands[0], frame));
      if (expression.kind === 'and') {
        const left = this.test(expression.left, frame);
        return left !== false && and(left, this.test(expression.right, frame));
      }
      if (expression.kind === 'fallback' && expression.replaces === 'falsy') {
        const left = this.test(expression.value, frame);
        return left === true || or(left, this.test(expression.fallback, frame));
      }
      const context = usedAt(expression.node, { frame });
      const { evaluator } = this;
      // The keys of an object have no say in whether it is true, except where an empty one is false.
      const focus = programOf(expression.node).language.falseValues ? [] : [''];
      const value = evaluator.ifAffordable(() => evaluator.evaluate(expression, { ...context, focus }));
      return evaluator
        .operatorsAt(expression.node, context)
        .isTrue(value ?? evaluator.unknowns.at(expression.node, context));
    });
  }

  private after(step: Step, run: Run, isTooLate: IsTooLate): Run[] {
    const { frame } = run;
    const { unknowns } = this.evaluator;
    const given = (condition: Condition, holds = true): Run => ({
      ...run,
      when: and(run.when, holds ? condition : not(condition)),
    });
    const runsAt = (node: SyntaxNode): Condition =>
      this.keep(frame, keyFor('runs', node), () => unknowns.factAbout('runs', unknowns.at(node, { focus: [], frame })));
    switch (step.kind) {
      case 'test':
        return [given(this.test(step.test, frame), step.holds)];
      case 'no-exit':
        return [given(this.reaches(step.exit, step.block, frame), false)];
      case 'try':
        return [given(runsAt(step.body), step.succeeds)];
      case 'repeat':
        return [{ ...given(runsAt(step.node)), repeats: run.repeats ?? { node: step.node, frame } }];
      case 'unseen-call': {
        const isCalled = this.keep(frame, step, () => unknowns.factAboutCall(step.fn, step.deciding));
        return [{ ...given(isCalled), repeats: 'anytime' }];
      }
      case 'construction':
        return [
          {
            ...run,
            frame: this.keep(frame, step, () => ({ unseenCallOf: step.fn, caller: frame, values: new Map() })),
          },
        ];
      case 'call':
        return this.calls(step, run, isTooLate);
      case 'each':
        return this.callbacks(step, run, isTooLate);
      default:
        return this.rounds(step, run, isTooLate);
    }
  }

  private reaches(exit: SyntaxNode, block: SyntaxNode, frame: Frame, skipped = 0): Condition {
    return this.keep(frame, keyFor(`exit ${idOf(block)}`, exit), () =>
      or(...this.runsOf(stepsTo(exit, block).slice(skipped), frame).map(({ when }) => when)),
    );
  }

  private calls(step: Extract<Step, { kind: 'call' }>, run: Run, isTooLate: IsTooLate): Run[] {
    const { call, fn } = step;
    const { evaluator } = this;
    const plain = this.keep(run.frame, step, () => within({ fn, call }, run.frame));
    if (!run.repeats && isTooLate(plain)) return [];
    if (isConstructor(fn)) return [{ ...run, frame: plain }];
    const callees = evaluator.evaluate(call.callee, { ...usedAt(call.callee.node, run), focus: [''] });
    return casesOf(callees).flatMap(({ value, when }): Run | [] => {
      const traits = evaluator.unknowns.traitsOf(value);
      if (!traits.fn || !isSameNode(traits.fn, fn)) return [];
      // The frame is kept for later runs, and only now is it known what the function sees.
      if (plain.binding) plain.binding.closure = traits.closure;
      return { ...run, frame: plain, when: and(run.when, when) };
    });
  }

  private callbacks(step: Extract<Step, { kind: 'each' }>, run: Run, isTooLate: IsTooLate): Run[] {
    const { call, fn } = step;
    const { receiver = call.callee } = calleeOf(call);
    if (!run.repeats && isTooLate(within({ fn, call }, run.frame, 0))) return [];
    const items = this.keep(run.frame, step, () => {
      const context = usedAt(receiver.node, run);
      return this.evaluator.collections.entriesOf(receiver, context).map(({ value: [key, item], when }, round) => {
        // Java's `forEach` on a map passes the key first.
        const isKeyFirst = programOf(fn).language.imports === 'java' && key.type === 'text';
        const args = (isKeyFirst ? [key, item] : [item, key]).map((value) => evaluated(value, receiver.node));
        return { item, when, frame: within({ fn, call: { ...call, args } }, run.frame, round) };
      });
    });
    return items
      .filter(({ frame }) => run.repeats || !isTooLate(frame))
      .map(({ item, when, frame }) => ({
        frame,
        when: and(run.when, when),
        repeats: run.repeats ?? (mayBeMany({ value: item, when }) ? { node: call.node, frame: run.frame } : undefined),
      }));
  }

  private rounds({ node, scope, source, counter }: Loop, run: Run, isTooLate: IsTooLate): Run[] {
    const frameFor = (item: Node, round: number, isUnordered?: boolean): Frame => ({
      iteration: { loop: node, scope, item, counter, isUnordered: isUnordered || run.frame.iteration?.isUnordered },
      round,
      caller: run.frame,
      values: new Map(),
    });
    if (!run.repeats && isTooLate(frameFor({ type: 'absent', line: 0 }, 0))) return [];
    const items = this.keep(run.frame, keyFor('rounds', node), () => {
      const context = usedAt(source.node, run);
      const value = this.evaluator.evaluate(source, context);
      const isUnordered = options(value).some(hasNoOrder);
      return this.evaluator.collections
        .items(value, source.node, context)
        .map((item, round) => ({ item, frame: frameFor(item.value, round, isUnordered) }));
    });
    const exits = isSameNode(node, scope) ? exitsFrom(node) : [];
    const runs: Run[] = [];
    let goesOn: Condition = true;
    for (const [round, { item, frame }] of items.entries()) {
      if (!run.repeats && isTooLate(frame)) break;
      const last = items[round - 1];
      // The first step from the loop to an exit is the loop itself.
      const isLeft = last
        ? and(last.item.when, or(...exits.map((exit) => this.reaches(exit, node, last.frame, 1))))
        : false;
      // Where the order of the rounds is not known, neither is which of them come before a `break`.
      const isOrderOpen = exits.length > 0 && frame.iteration?.isUnordered;
      goesOn = isOrderOpen
        ? this.evaluator.unknowns.uncertainty(`round ${round}`, [scope], run)
        : and(goesOn, not(isLeft));
      const repeats = run.repeats ?? (mayBeMany(item) ? { node: scope, frame: run.frame } : undefined);
      runs.push({ frame, when: and(run.when, goesOn, item.when), repeats });
    }
    this.evaluator.spend(runs.length, this.evaluator.unknowns.lineOf(node));
    return runs;
  }

  private keep<T>(frame: Context['frame'], key: unknown, compute: () => T): T {
    const kept = this.kept.get(frame) ?? new Map<unknown, unknown>();
    this.kept.set(frame, kept);
    if (!kept.has(key)) kept.set(key, this.evaluator.nested(compute));
    return kept.get(key) as T;
  }
}

function keyFor(what: string, node: SyntaxNode): string {
  return `${what} ${globalIdOf(node)}`;
}

/** An unknown item that may be missing stands for an unknown list, and so for any number of items. */
function mayBeMany({ value, when }: Case<Node>): boolean {
  return when !== true && options(value).some(({ type }) => type === 'dynamic');
}
