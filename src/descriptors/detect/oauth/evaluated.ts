// Works out what is given as scopes in a language that the evaluator reads. That finds lists which come from other files,
// and tells which branch of a constant condition is taken.
import type { SyntaxNode } from '@lezer/common';
import type { ImportLoader } from '../../../codebase/imports/loader.ts';
import { groupBy, uniqueBy } from '../../../model/lists.ts';
import { Evaluator } from '../../../syntax/evaluate/evaluate.ts';
import type { Program } from '../../../syntax/evaluate/program.ts';
import { attempt, Unreadable } from '../../../syntax/limits.ts';
import { isTextual, type Node, options, type Text, type Value } from '../../../syntax/tree.ts';
import { listedIn } from './text.ts';
import type { Reference } from './values.ts';
import type { Candidate } from './written.ts';

export function evaluatedLists(program: Program, references: Reference[], imports: ImportLoader): Promise<Candidate[]> {
  const byPath = groupBy(
    references.filter(({ use }) => use.distance === 0),
    ({ use }) => use.path,
  );
  return imports.settle(() => {
    const evaluator = new Evaluator(imports);
    const valuesOf = (nodes: SyntaxNode[]): Value[] =>
      uniqueBy(nodes, ({ from, to }) => `${from} ${to}`).flatMap((node) => {
        // The lists that are written out still count where the evaluator gives up.
        const value = attempt(() => evaluator.evaluate(program.lower(node)));
        return value instanceof Unreadable ? [] : itemsIn(value);
      });
    return [...byPath].map(([path, group]) => {
      const whole = valuesOf(group.flatMap((reference) => wholeValue(reference, program)));
      const isKnown = whole.length > 0 && whole.every(({ type }) => type !== 'dynamic');
      // A function that is not known, such as an encoder, is taken to pass on the lists that it is given.
      const parts = isKnown ? [] : valuesOf(group.flatMap((reference) => namesIn(reference, program)));
      return { path: `${path} (evaluated)`, label: group[0].use.label, words: [...whole, ...parts].flatMap(wordsOf) };
    });
  });
}

/** The largest expression that holds the reference and stands after its label. */
function wholeValue({ token, use }: Reference, program: Program): SyntaxNode[] {
  let node = program.top.resolveInner(token.offset, 1);
  const start = use.label === token ? token.offset - 1 : use.label.offset + 1;
  const isInValue = ({ from, name }: SyntaxNode): boolean => from >= start && !/Statement|Arg(ument)?List/.test(name);
  while (node.parent && isInValue(node.parent)) node = node.parent;
  return /Type/.test(node.name) ? [] : [node];
}

/** A name with the keys that follow it, such as `config.scopes` in `config.scopes.join(' ')`. Of a string, those in its holes. */
function namesIn({ token }: Reference, program: Program): SyntaxNode[] {
  const from = token.kind === 'string' ? Math.max(0, token.text.indexOf('scope=')) : 0;
  const [piece = ''] = token.text.slice(from).split('&');
  return [...piece.matchAll(/[\w$]+/g)].flatMap(({ index }) => {
    let node = program.top.resolveInner(token.offset + from + index, 1);
    if (program.lower(node).kind !== 'name') return [];
    const chain = [node];
    while (node.parent?.from === node.from && /^(member|call)$/.test(program.lower(node.parent).kind)) {
      node = node.parent;
      chain.push(node);
    }
    return chain;
  });
}

function itemsIn(node: Node): Value[] {
  return options(node).flatMap((value) => (value.type === 'list' ? value.items.flatMap(itemsIn) : value));
}

function wordsOf(value: Value): Text[] {
  const words = isTextual(value) ? (listedIn(value.value)?.words ?? []) : [];
  return words.map((word) => ({ type: 'text', value: word, line: value.line }));
}
