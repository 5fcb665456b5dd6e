// Reads JSON that is written in a string, such as a Java text block, with whatever is joined or formatted into it.
import type { SyntaxNode } from '@lezer/common';
import { parseJson } from '../../syntax/data/json.ts';
import { FORMATS, PRINTF_HOLE } from '../../syntax/evaluate/builtins.ts';
import type { Evaluator } from '../../syntax/evaluate/evaluate.ts';
import { calleeOf, type Expression } from '../../syntax/evaluate/expression.ts';
import type { Program } from '../../syntax/evaluate/program.ts';
import { attempt, Unreadable } from '../../syntax/limits.ts';
import { type LineAt, lineIndex } from '../../syntax/lines.ts';
import { readTemplated } from '../../syntax/templates/read.ts';
import { renderJson } from '../../syntax/templates/rendering.ts';
import { casesOf, fromCases, isTextual, type Node, transform } from '../../syntax/tree.ts';
import { valuesAt } from './in-place.ts';

export function startsJson(node: SyntaxNode, program: Program): boolean {
  if (!/String|TextBlock/.test(node.name) || !program.slice(node.from, node.from + 200).includes('{')) return false;
  const literal = program.lower(node);
  const [start] = literal.kind === 'string' ? literal.parts : [];
  return typeof start === 'string' && /^\s*\{\{?\s*("|$)/.test(start);
}

export function readEmbedded(
  start: SyntaxNode,
  program: Program,
  evaluator: Evaluator,
  mentions: (text: string) => boolean,
): Node | undefined {
  const whole = wholeString(start, program);
  if (!mentions(program.text(whole))) return undefined;
  const [first, last] = [program.lineAt(start.from), program.lineAt(whole.to)];
  const spellings = valuesAt(whole, evaluator, (context) => evaluator.evaluate(program.lower(whole), context)).flatMap(
    casesOf,
  );
  // Holes that are left may be filled by any formatting call elsewhere in the file.
  const isElsewhere = ({ from, to }: SyntaxNode): boolean => to < whole.from || from > whole.to;
  const fillers = program.calls.filter((call) => FORMATS.test(calleeOf(call).name) && isElsewhere(call.node));
  const { unknowns, top } = evaluator;
  const leftOver = unknowns.at(
    whole,
    top,
    {},
    fillers.map(({ node }) => node),
  );
  evaluator.spend(program.calls.length / 10, first);
  const trees = spellings.flatMap(({ value: spelling, when }) => {
    if (!isTextual(spelling)) return [];
    const value = spelling.value.replace(PRINTF_HOLE, (hole) => `\${${hole}}`);
    const within = lineIndex(value);
    const lineAt: LineAt = (offset) => Math.min(last, first + within(offset) - 1);
    const tree = attempt(() => readTemplated(value, lineAt, { parse: parseJson, render: renderJson }));
    if (tree instanceof Unreadable) {
      if (value.includes('"baseUrl"') && value.includes('"key"')) throw tree;
      return [];
    }
    // Each hole gets its identity back, and spans go, since they point into the string and not the file.
    const restored = transform(tree, (part) => {
      if (!isTextual(part)) return part;
      const holes = unknowns.holesIn(spelling).filter((hole) => part.value.includes(hole.value));
      return unknowns.string(part.value, part.line, undefined, holes.length > 0 ? holes : [leftOver]);
    });
    return { value: restored, when };
  });
  return trees.length > 0 ? fromCases(trees, first) : undefined;
}

/** The outermost concatenation or formatting call that begins with the string. */
function wholeString(start: SyntaxNode, program: Program): SyntaxNode {
  const isPrefix = (expression: Expression | string | undefined, node: SyntaxNode): boolean =>
    typeof expression === 'object' && expression.node.from === node.from;
  for (const outer of [start.parent, start.parent?.parent]) {
    if (!outer) break;
    const expression = program.lower(outer);
    if (expression.kind === 'plus' && isPrefix(expression.operands[0], start)) return wholeString(outer, program);
    if (expression.kind === 'string' && isPrefix(expression.parts[0], start)) return wholeString(outer, program);
    if (expression.kind !== 'call') continue;
    const { name, receiver } = calleeOf(expression);
    const isSubject = isPrefix(receiver, start) || (name !== 'replace' && isPrefix(expression.args[0], start));
    if (isSubject && (FORMATS.test(name) || name === 'stripIndent')) return wholeString(outer, program);
  }
  return start;
}
