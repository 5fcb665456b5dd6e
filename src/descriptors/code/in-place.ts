// Evaluates a part of a file as it runs: with the arguments of the calls that lead to it, and on their conditions.
import type { SyntaxNode } from '@lezer/common';
import { type Condition, fact, or } from '../../syntax/conditions.ts';
import { valuesNamed } from '../../syntax/evaluate/callers.ts';
import type { Context } from '../../syntax/evaluate/context.ts';
import type { Evaluator } from '../../syntax/evaluate/evaluate.ts';
import type { Run } from '../../syntax/evaluate/flow.ts';
import { isSameNode, programOf } from '../../syntax/evaluate/program.ts';
import { fromCases, type Node } from '../../syntax/tree.ts';

/** Code that runs more often is evaluated once, with its parameters unknown. */
const MAX_RUNS = 12;

/**
 * The value for each time that a node may run. There is none in a branch that is never taken. A function that nothing is
 * seen to call is evaluated all the same, since something must serve a descriptor.
 */
export function valuesAt(node: SyntaxNode, evaluator: Evaluator, evaluate: (context: Context) => Node): Node[] {
  return runsOf(node, evaluator).map(({ frame, when }) => onCondition(evaluate({ ...evaluator.top, frame }), when));
}

/** An object in a variable counts when that variable is used. Another file may use it too. */
export function whenUsed(object: Node, literal: SyntaxNode, evaluator: Evaluator): Node {
  const program = programOf(literal);
  const holder = program.variables.find(({ writes }) => writes[0] && isSameNode(writes[0].value.node, literal));
  if (!holder || holder.name.includes('.') || holder.name === 'exports') return object;
  const uses = valuesNamed(holder.name, program, true).flatMap(({ node }) => runsOf(node, evaluator));
  const isUsedElsewhere = fact(() => `another file uses ${holder.name}`);
  return onCondition(object, or(...uses.map(({ when }) => when), isUsedElsewhere));
}

function runsOf(node: SyntaxNode, evaluator: Evaluator): Run[] {
  const { callers, flow, top } = evaluator;
  const runs = evaluator.ifAffordable(() => {
    const routes = callers.routesTo(node, programOf(node).top);
    // That a handler is called is no condition on what it serves.
    const seen = routes.map((route) => route.filter(({ kind }) => kind !== 'unseen-call'));
    return routes.length > 0 ? seen.flatMap((route) => flow.runsOf(route, top.frame)) : undefined;
  });
  return runs && runs.length <= MAX_RUNS ? runs : [{ frame: top.frame, when: true }];
}

function onCondition(value: Node, when: Condition): Node {
  return fromCases([{ value, when }], value.line);
}
