// Finds the objects of a source file that could be descriptors: written out, merged, or put together step by step.
import type { SyntaxNode } from '@lezer/common';
import { attempt, MAX_DEPTH, tooDeep, Unreadable } from '../limits.ts';
import { choice, type Entry, entriesAt, lookup, maps, type Node, options } from '../tree.ts';
import { isMerge } from './builtins.ts';
import type { Evaluator } from './evaluate.ts';
import { type Expression, literalOf } from './expression.ts';
import type { Program, Variable, Write } from './program.ts';

interface Found {
  value: Node;
  /** The literal that it is written as. */
  node?: SyntaxNode;
}

const TELLING_KEYS = ['baseUrl', 'scopes', 'authentication', 'lifecycle', 'modules'];

export function objectsOf(literals: Expression[], program: Program, evaluator: Evaluator): Node[] {
  // A mistake in an object that has nothing to do with power does not make the file unreadable.
  const evaluated = (expression: Expression): Node[] => {
    const value = attempt(() => evaluator.evaluate(expression));
    if (!(value instanceof Unreadable)) return maps(value).length > 0 ? [value] : [];
    if (/baseUrl|scopes/.test(program.text(expression.node))) throw value;
    return [];
  };
  const written = literals
    .filter(isTelling)
    .flatMap((literal) => evaluated(literal).map((value) => ({ value, node: literal.node })));
  const merged = literals
    .filter((literal) => isMerge(literal) && !isMerge(program.lower(literal.node.parent)))
    .flatMap(evaluated);
  const assembled = program.variables.flatMap((variable) =>
    assembledIn(variable, evaluator).map((value) => ({ value, variable })),
  );

  // What a variable starts as is only a stage on the way to what it becomes.
  const isStage = ({ node, value }: Required<Found>): boolean =>
    assembled.some(
      (whole) =>
        whole.variable.writes.some((write) => write.value.node.from === node.from) ||
        (whole.variable.writes.some((write) => encloses(write.value.node, node.from)) &&
          sharesEntry(whole.value, value)),
    );
  const found = [...written.filter((object) => !isStage(object)), ...merged.map((value) => ({ value })), ...assembled];
  return withoutParts(found).map(({ value }) => withinDepth(value));
}

function isTelling(literal: Expression): boolean {
  return (
    literal.kind === 'map' && literal.properties.some(({ key }) => !key || TELLING_KEYS.includes(literalOf(key) ?? ''))
  );
}

/** The objects in a variable that later statements change, as `config.descriptor.scopes.push(x)` does. */
function assembledIn(variable: Variable, evaluator: Evaluator): Node[] {
  const paths = new Map(variable.writes.flatMap((write) => changedObject(write).map((path) => [path.join('.'), path])));
  if (paths.size === 0) return [];
  const value = evaluator.valueOf(variable, variable.writes[0]?.statement ?? variable.scope);
  return [...paths.values()]
    .map((path) => choice(lookup(value, ...path), value.line))
    .filter((object) => maps(object).length > 0);
}

function changedObject({ path, inPlace, value }: Write): string[][] {
  const at = path.findIndex((key) => TELLING_KEYS.includes(key ?? ''));
  const isOverlay = inPlace && path.length === 0 && value.kind === 'plus' && value.operands[1]?.kind !== 'list';
  const owner = path.slice(0, Math.max(0, at)).filter((key) => key !== undefined);
  return isOverlay || owner.length === at ? [owner] : [];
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
    level = [...new Set(inner.flatMap(options))];
  }
  return root;
}
