// Tells whether a variable of the environment decides if code runs. A deploy without its host can leave such code off.
import type { SyntaxNode } from '@lezer/common';
import { programOf } from '../../syntax/evaluate/program.ts';

const ENVIRONMENT = /\b(process|import\.meta)\.env\b/;

export function isSwitchedByEnvironment(node: SyntaxNode): boolean {
  const testsEnvironment = (branch: SyntaxNode): boolean => {
    const condition = conditionOf(branch);
    return !!condition && condition.to <= node.from && ENVIRONMENT.test(programOf(node).text(condition));
  };
  for (let at = node.parent; at; at = at.parent) {
    const earlyReturns = at.getChildren('IfStatement').filter((guard) => guard.to <= node.from && returns(guard));
    if ([at, ...earlyReturns].some(testsEnvironment)) return true;
  }
  return false;
}

/** Of an `if`, a `? :`, or an operator such as `&&`. */
function conditionOf(branch: SyntaxNode): SyntaxNode | null {
  if (branch.name === 'IfStatement') return branch.getChild('ParenthesizedExpression');
  return branch.getChild('LogicOp') ? branch.firstChild : null;
}

function returns(guard: SyntaxNode): boolean {
  return (guard.getChild('Block') ?? guard).getChild('ReturnStatement') !== null;
}
