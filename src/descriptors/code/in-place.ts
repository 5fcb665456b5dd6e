// Evaluates a part of a file as it runs: with the arguments of the calls that lead to it, and on their conditions.
import type { SyntaxNode } from '@lezer/common';
import type { Context } from '../../syntax/evaluate/context.ts';
import type { Evaluator } from '../../syntax/evaluate/evaluate.ts';
import { programOf } from '../../syntax/evaluate/program.ts';
import { type Case, fromCases, type Node } from '../../syntax/tree.ts';

/** Code that runs more often is evaluated once, with its parameters unknown. */
const MAX_RUNS = 12;

/**
 * The value for each time that a node may run. There is none in a branch that is never taken. A function that nothing is
 * seen to call is evaluated all the same, since something must serve a descriptor.
 */
export function valuesAt(node: SyntaxNode, evaluator: Evaluator, evaluate: (context: Context) => Node): Node[] {
  const { callers, flow, top } = evaluator;
  const runs = evaluator.ifAffordable(() => {
    const routes = callers.routesTo(node, programOf(node).top);
    // That a handler is called is no condition on what it serves.
    const seen = routes.map((route) => route.filter(({ kind }) => kind !== 'unseen-call'));
    return routes.length > 0 ? seen.flatMap((route) => flow.runsOf(route, top.frame)) : undefined;
  });
  if (!runs || runs.length > MAX_RUNS) return [evaluate(top)];
  return runs.map(({ frame, when }) => {
    const run: Case<Node> = { value: evaluate({ ...top, frame }), when };
    return fromCases([run], run.value.line);
  });
}
