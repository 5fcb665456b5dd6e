// The conditions and loops that stand between a statement and the block around it. The grammars of all the languages
// name these alike, so one reader serves them.
import type { SyntaxNode } from '@lezer/common';
import { children, clausesOf, type Loop } from '../languages/language.ts';
import { type Call, type Expression, libraryCall, operation, scalar, unknown } from './expression.ts';
import { encloses, functionAround, isSameNode, type Program, programOf } from './program.ts';

/** One thing that must happen for a statement to be reached. */
export type Step =
  | { kind: 'test'; test: Expression; holds: boolean }
  /** An earlier `return`, `break` or `continue` in `block` is not reached. */
  | { kind: 'no-exit'; exit: SyntaxNode; block: SyntaxNode }
  /** A `try` block runs to its end, or does not. */
  | { kind: 'try'; body: SyntaxNode; succeeds: boolean }
  | ({ kind: 'loop' } & Loop)
  /** A loop whose rounds cannot be counted, such as `while`. */
  | { kind: 'repeat'; node: SyntaxNode }
  | { kind: 'call'; call: Call; fn: SyntaxNode }
  /** `call` is `list.forEach(fn)` or the like. */
  | { kind: 'each'; call: Call; fn: SyntaxNode }
  /** The function is called from code that is not followed, at any time. `deciding` is the code that has a say in it. */
  | { kind: 'unseen-call'; fn: SyntaxNode; deciding: SyntaxNode[] }
  /** A constructor runs once, before its object is used. */
  | { kind: 'construction'; fn: SyntaxNode };

type Rule = (parent: SyntaxNode, child: SyntaxNode, program: Program) => Step[];

const LOOP = /^(For|EnhancedFor|Foreach|While|Do)Statement$/;
/** Nodes whose children run one after the other. */
const SEQUENCE = /(Block|Body|CaseStatement|DefaultStatement|StatementGroup|Script|Template)$/;

const RULES: Record<string, Rule> = {
  IfStatement: branchOfIf,
  ConditionalExpression: operand,
  TernaryExpression: operand,
  BinaryExpression: operand,
  ForStatement: roundOfLoop,
  EnhancedForStatement: roundOfLoop,
  ForeachStatement: roundOfLoop,
  WhileStatement: (node) => [{ kind: 'repeat', node }],
  DoStatement: (node) => [{ kind: 'repeat', node }],
  TryStatement: partOfTry,
  SwitchBody: caseOfSwitch,
  SwitchBlock: caseOfSwitch,
  MatchBody: caseOfSwitch,
  MatchBlock: caseOfSwitch,
  Block: (parent, ...rest) => (parent.parent?.name === 'SwitchStatement' ? caseOfSwitch(parent, ...rest) : []),
  ArgList: partOfComprehension,
  ComprehensionExpression: partOfComprehension,
  ArrayComprehensionExpression: partOfComprehension,
  SetComprehensionExpression: partOfComprehension,
  DictionaryComprehensionExpression: partOfComprehension,
};

/** The steps from `outer` to a node inside it, outermost first. No function may stand between the two. */
export function stepsTo(node: SyntaxNode, outer: SyntaxNode): Step[] {
  const program = programOf(node);
  const exits = program.exitsOf(functionAround(node));
  const steps: Step[] = [];
  for (let child = node; child.parent && !isSameNode(child, outer); child = child.parent) {
    const block = child.parent;
    const isEarlier = (exit: SyntaxNode): boolean =>
      block.from <= exit.from && exit.to <= child.from && encloses(targetOf(exit), block);
    const earlier = SEQUENCE.test(block.name) ? exits.filter(isEarlier) : [];
    const own = RULES[block.name]?.(block, child, program) ?? [];
    steps.unshift(...own, ...earlier.map((exit): Step => ({ kind: 'no-exit', exit, block })));
  }
  return steps;
}

/** The `break` and `return` statements that end a loop before its last round. */
export function exitsFrom(loop: SyntaxNode): SyntaxNode[] {
  const isLeaving = (exit: SyntaxNode): boolean => {
    const target = targetOf(exit);
    return encloses(target, loop) && !(exit.name === 'ContinueStatement' && isSameNode(target, loop));
  };
  const exits = programOf(loop).exitsOf(functionAround(loop));
  return exits.filter((exit) => encloses(loop, exit) && isLeaving(exit));
}

/** The function, loop or `switch` that an exit leaves. */
function targetOf(exit: SyntaxNode): SyntaxNode {
  const program = programOf(exit);
  const label = exit.getChild('Label');
  // PHP's `break 2` leaves two loops.
  let levels = Number(/\d+/.exec(program.text(exit))?.[0] ?? 1);
  const isTarget = (node: SyntaxNode): boolean => {
    if (label)
      return node.prevSibling?.name === ':' && program.text(node.parent?.firstChild ?? node) === program.text(label);
    const isLeft = LOOP.test(node.name) || (exit.name === 'BreakStatement' && node.name === 'SwitchStatement');
    return isLeft && --levels === 0;
  };
  for (let node = exit.parent; node && exit.name !== 'ReturnStatement'; node = node.parent)
    if (isTarget(node)) return node;
  return functionAround(exit);
}

function branchOfIf(statement: SyntaxNode, child: SyntaxNode, program: Program): Step[] {
  const parts = children(statement).filter(({ from }) => from < child.from);
  const tests = parts.filter((_, index) => /^(if|elif|elseif)$/.test(parts[index - 1]?.name ?? ''));
  return tests.map((test) => ({ kind: 'test', test: program.lower(test), holds: test === parts.at(-1) }));
}

/** A branch of `a ? b : c`, or the right side of `&&`, `||` or `??`. */
function operand(parent: SyntaxNode, child: SyntaxNode, program: Program): Step[] {
  const outer = program.lower(parent);
  if (!isSameNode(outer.node, parent)) return [];
  const when = (part: Expression, test: Expression, holds: boolean): Step[] =>
    encloses(child, part.node) ? [{ kind: 'test', test, holds }] : [];
  if (outer.kind === 'and') return when(outer.right, outer.left, true);
  if (outer.kind === 'conditional')
    return [...when(outer.whenTrue, outer.test, true), ...when(outer.whenFalse, outer.test, false)];
  if (outer.kind !== 'fallback') return [];
  if (outer.replaces === 'falsy') return when(outer.fallback, outer.value, false);
  const empties: Expression[] = [scalar(null, parent), { kind: 'absent', node: parent }];
  const tests = empties.map((empty) => operation('===', [outer.value, empty], parent));
  return when(outer.fallback, anyOf(tests, parent), true);
}

function roundOfLoop(statement: SyntaxNode, child: SyntaxNode, program: Program): Step[] {
  const loop = program.language.loop(statement, program) ?? countingLoop(statement, program);
  if (!loop || child.prevSibling?.name === 'else') return [{ kind: 'repeat', node: statement }];
  const isBeforeRounds = child.prevSibling?.name === 'in' || (loop.counter && child.name === 'ForSpec');
  return isBeforeRounds ? [] : [{ kind: 'loop', ...loop }];
}

/** `for (let i = start; i < end; i++)`, as a loop over a range. */
function countingLoop(node: SyntaxNode, program: Program): Loop | undefined {
  const header = node.getChild('ForSpec');
  const test = header?.getChild('BinaryExpression');
  const comparison = test && program.lower(test);
  if (!header || comparison?.kind !== 'operation' || !comparison.operator.startsWith('<')) return undefined;
  const [counter, limit] = comparison.operands;
  const variable = counter?.kind === 'name' ? program.referenceTo(counter)?.variable : undefined;
  const [start, step, another] = variable?.writes.filter(({ statement }) => encloses(node, statement)) ?? [];
  const isCounted =
    step && !another && encloses(header, step.statement) && /\+\+|\+= ?1$/.test(program.text(step.statement));
  if (!start || !limit || !isCounted) return undefined;
  const end: Expression =
    comparison.operator === '<' ? limit : { kind: 'plus', operands: [limit, scalar(1, header)], node: header };
  return { node, scope: node, source: libraryCall('range', [start.value, end], header), counter: variable };
}

function partOfTry(statement: SyntaxNode, child: SyntaxNode): Step[] {
  const [, body = statement] = children(statement).filter(({ name }) => name !== 'ResourceSpecification');
  const keyword = child.prevSibling?.name;
  const isCaught = /\b(CatchClause|catch|except)\b/.test(
    children(statement)
      .map(({ name }) => name)
      .join(),
  );
  if (!isCaught || child.name === 'FinallyClause' || keyword === 'finally') return [];
  return [{ kind: 'try', body, succeeds: isSameNode(child, body) || keyword === 'else' }];
}

/** A case runs when its label matches, or when an earlier one does and falls through to it. */
function caseOfSwitch(body: SyntaxNode, child: SyntaxNode, program: Program): Step[] {
  const labels = program.remember(body, () => labelsOf(body, program));
  const reached = labels.filter(({ node }) => node.from <= child.from).map(({ test }) => test);
  const fallsThrough = !/Match|SwitchRule/.test(child.name);
  if (fallsThrough) return [{ kind: 'test', test: anyOf(reached, body), holds: true }];
  return reached.map((test, index) => ({ kind: 'test', test, holds: index === reached.length - 1 }));
}

/** The labels of a `switch` or a `match`, each with the test for it. */
function labelsOf(body: SyntaxNode, program: Program): { node: SyntaxNode; test: Expression }[] {
  const subject = program.lower(body.prevSibling);
  const labels = children(body)
    .filter(({ name }) => /Label$|^(Case|Default)Statement$|^Match(Clause|Arm)$|^SwitchRule$/.test(name))
    .map((node) => {
      const values = valuesOf(node.getChild('SwitchLabel') ?? node, program);
      const tests = values?.map((value) => operation('===', [subject, value], value.node));
      return { node, test: tests && anyOf(tests, node) };
    });
  const isDefault = operation(
    '!',
    [
      anyOf(
        labels.flatMap(({ test }) => test ?? []),
        body,
      ),
    ],
    body,
  );
  return labels.map(({ node, test }) => ({ node, test: test ?? isDefault }));
}

/** What a label is compared with. Nothing for the default. */
function valuesOf(label: SyntaxNode, program: Program): Expression[] | undefined {
  const all = children(label);
  const end = all.findIndex(({ name }) => /^(:|=>|Body)$/.test(name));
  const parts = all.slice(0, end < 0 ? undefined : end).filter(({ name }) => name !== 'case' && name !== ',');
  if (parts.some(({ name }) => name === 'Guard')) return [unknown(label)];
  if (/^(default|CapturePattern)$/.test(parts[0]?.name ?? '')) return undefined;
  const patterns = parts.flatMap((part) => (part.name === 'OrPattern' ? children(part) : part));
  return patterns.filter(({ name }) => name !== 'LogicOp').map((part) => program.lower(part));
}

/** It is split in halves, so that a `switch` of any length nests only a little. */
function anyOf(tests: Expression[], node: SyntaxNode): Expression {
  if (tests.length <= 1) return tests[0] ?? scalar(false, node);
  const half = Math.floor(tests.length / 2);
  return {
    kind: 'fallback',
    value: anyOf(tests.slice(0, half), node),
    fallback: anyOf(tests.slice(half), node),
    replaces: 'falsy',
    node,
  };
}

/** The item of a comprehension comes after all its clauses, and a clause after those before it. */
function partOfComprehension(parent: SyntaxNode, child: SyntaxNode, program: Program): Step[] {
  const clauses = clausesOf(parent, program);
  const isItem = child.from < (clauses[0]?.keyword.from ?? 0);
  return clauses
    .filter(({ value }) => isItem || value.node.to <= child.from)
    .map(({ keyword, value }) =>
      keyword.name === 'for'
        ? { kind: 'loop', node: keyword, scope: parent, source: value }
        : { kind: 'test', test: value, holds: true },
    );
}
