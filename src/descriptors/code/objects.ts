// Finds the objects of a source file that could be descriptors: written out, merged, or put together step by step.
import type { SyntaxNode } from '@lezer/common';
import { unique, uniqueBy } from '../../model/lists.ts';
import { isMerge } from '../../syntax/evaluate/builtins.ts';
import type { Evaluator } from '../../syntax/evaluate/evaluate.ts';
import { type Expression, literalOf } from '../../syntax/evaluate/expression.ts';
import type { Program } from '../../syntax/evaluate/program.ts';
import type { Variable, Write } from '../../syntax/evaluate/variable.ts';
import { attempt, MAX_DEPTH, tooDeep, Unreadable } from '../../syntax/limits.ts';
import { choice, type Entry, entriesAt, lookup, maps, type Node, options } from '../../syntax/tree.ts';
import { type Carries, carrier } from './candidates.ts';

interface Found {
  value: Node;
  /** The literal that it is written as. */
  node?: SyntaxNode;
}

/** `keys` are those that make an object worth working out. `program` is the evaluation's own file. */
export function objectsOf(
  literals: SyntaxNode[],
  keys: readonly string[],
  program: Program,
  evaluator: Evaluator,
): Node[] {
  const carries = carrier(keys, program);
  // A mistake in an object that has nothing to do with power does not make the file unreadable.
  const evaluated = (expression: Expression): Node[] => {
    const value = attempt(() => evaluator.evaluate(expression));
    if (!(value instanceof Unreadable)) return maps(value).length > 0 ? [value] : [];
    if (/baseUrl|scopes/.test(program.text(expression.node))) throw value;
    return [];
  };
  const isTelling = (literal: Expression): boolean =>
    literal.kind === 'map' &&
    literal.properties.some(({ key, value }) => (key ? keys.includes(literalOf(key) ?? '') : carries(value)));
  const composites = literals.filter(({ name }) => !/String|TextBlock/.test(name)).map((node) => program.lower(node));
  const written = composites
    .filter(isTelling)
    .flatMap((literal) => evaluated(literal).map((value) => ({ value, node: literal.node })));
  const merged = composites
    .filter((literal) => isMerge(literal) && carries(literal) && !isMerge(program.lower(literal.node.parent)))
    .flatMap(evaluated);
  const assembled = program.variables.flatMap((variable) => {
    const paths = uniqueBy(
      variable.writes.flatMap((write) => changedObject(write, keys, carries)),
      (path) => path.join('.'),
    );
    return assembledIn(variable, paths, evaluator).map((value) => ({ value, variable }));
  });

  // What a variable starts as is only a stage on the way to what it becomes.
  const stages = assembled.flatMap(({ value, variable }) =>
    variable.writes.map((write) => ({ value, node: write.value.node })),
  );
  evaluator.spend((written.length * stages.length) / 100, 1);
  const isStage = ({ node, value }: Required<Found>): boolean =>
    stages.some(
      (whole) => whole.node.from === node.from || (encloses(whole.node, node.from) && sharesEntry(whole.value, value)),
    );
  const found = [...written.filter((object) => !isStage(object)), ...merged.map((value) => ({ value })), ...assembled];
  return withoutParts(found).map(({ value }) => withinDepth(value));
}

/** The objects in a variable that later statements change, as `config.descriptor.scopes.push(x)` does. */
function assembledIn(variable: Variable, paths: string[][], evaluator: Evaluator): Node[] {
  const use = variable.writes[0]?.statement ?? variable.scope;
  return paths
    .map((focus) => {
      const value = evaluator.names.valueOf(variable, use, { ...evaluator.top, focus });
      return choice(lookup(value, ...focus), value.line);
    })
    .filter((object) => maps(object).length > 0);
}

function changedObject({ path, inPlace, value }: Write, keys: readonly string[], carries: Carries): string[][] {
  const at = path.findIndex((key) => keys.includes(key ?? ''));
  const isOverlay = inPlace && path.length === 0 && value.kind === 'plus' && value.operands[1]?.kind !== 'list';
  const owner = path.slice(0, Math.max(0, at)).filter((key) => key !== undefined);
  return owner.length === at || (isOverlay && carries(value)) ? [owner] : [];
}

export function encloses({ from, to }: SyntaxNode, offset: number): boolean {
  return from <= offset && offset < to;
}

function sharesEntry(a: Node, b: Node): boolean {
  return entriesAt(a).some(
    ({ offset }) => offset !== undefined && entriesAt(b).some((entry) => entry.offset === offset),
  );
}

/** Drops an object that is only a part of others, unless they replace its key or its scopes. */
function withoutParts(objects: Found[]): Found[] {
  const isOwn = ({ node }: Found, { offset = -1 }: Entry): boolean => node !== undefined && encloses(node, offset);
  const borrowed = new Set(
    objects.flatMap((object) =>
      entriesAt(object.value).flatMap((entry) => (isOwn(object, entry) ? [] : (entry.offset ?? []))),
    ),
  );
  const isBorrowed = (entry: Entry): boolean => borrowed.has(entry.offset ?? -1);
  return objects.filter((object) => {
    const own = entriesAt(object.value).filter((entry) => isOwn(object, entry));
    const identifying = own.some((entry) => entry.key === 'scopes') ? ['key', 'scopes'] : [];
    return !own.some(isBorrowed) || !own.filter((entry) => identifying.includes(entry.key ?? '')).every(isBorrowed);
  });
}

function withinDepth(root: Node): Node {
  let level = options(root);
  for (let depth = 0; level[0]; depth++) {
    if (depth > MAX_DEPTH) throw tooDeep(level[0].line);
    const inner = level.flatMap((value) =>
      value.type === 'list' ? value.items : entriesAt(value).map((entry) => entry.value),
    );
    level = unique(inner.flatMap(options));
  }
  return root;
}
