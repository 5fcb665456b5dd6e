// Finds the objects of a source file that could be descriptors: written out, merged, or put together step by step.
import type { SyntaxNode } from '@lezer/common';
import { unique, uniqueBy } from '../../model/lists.ts';
import { isMerge } from '../../syntax/evaluate/builtins.ts';
import type { Context } from '../../syntax/evaluate/context.ts';
import type { Evaluator } from '../../syntax/evaluate/evaluate.ts';
import { type Expression, literalOf } from '../../syntax/evaluate/expression.ts';
import type { Program } from '../../syntax/evaluate/program.ts';
import { isAssignment, type Variable, type Write } from '../../syntax/evaluate/variable.ts';
import { attempt, MAX_DEPTH, tooDeep, Unreadable } from '../../syntax/limits.ts';
import {
  dynamic,
  type Entry,
  entriesAt,
  keysAt,
  mapCases,
  maps,
  type Node,
  nodeAt,
  options,
} from '../../syntax/tree.ts';
import { valuesAt, whenUsed } from './in-place.ts';
import { keyTest, type MayHaveKeys, mayHaveIdentity } from './key-test.ts';

interface Candidate {
  value: Node;
  /** The literal that it is written as. */
  node?: SyntaxNode;
}

/** The keys that make an object worth evaluating. There is no `identity` in a file that is known to hold a descriptor. */
export interface WantedKeys {
  keys: readonly string[];
  identity?: readonly (readonly string[])[];
}

export function objectsOf(
  literals: SyntaxNode[],
  { keys, identity }: WantedKeys,
  program: Program,
  evaluator: Evaluator,
): Node[] {
  const mayHaveKeys = keyTest(keys, program);
  const mayBeApp = identity ? mayHaveIdentity(identity, program) : () => true;
  // A mistake in an object that has nothing to do with power does not make the file unreadable.
  const evaluated = (expression: Expression): Node[] => {
    const values = attempt(() => {
      // Following the calls that lead to an object is worth it only when it has more than one of a descriptor's keys.
      const alone = evaluator.evaluate(expression);
      if (keysAt(alone).filter((key) => key === 'key' || keys.includes(key)).length < 2) return [alone];
      return valuesAt(expression.node, evaluator, (context) =>
        context.frame === evaluator.top.frame ? alone : evaluator.evaluate(expression, context),
      );
    });
    if (!(values instanceof Unreadable)) return values.filter((value) => maps(value).length > 0);
    if (mayListScopes(expression, program)) throw values;
    return [];
  };
  const hasKeys = (literal: Expression): boolean =>
    literal.kind === 'map' &&
    literal.properties.some(({ key, value }) => (key ? keys.includes(literalOf(key) ?? '') : mayHaveKeys(value)));
  const composites = literals.filter(({ name }) => !/String|TextBlock/.test(name)).map((node) => program.lower(node));
  const written = composites
    .filter((literal) => hasKeys(literal) && mayBeApp(literal))
    .flatMap((literal) => evaluated(literal).map((value) => ({ value, node: literal.node })));
  const merged = composites
    .filter((literal) => isMerge(literal) && mayHaveKeys(literal) && !isMerge(expressionAround(literal.node, program)))
    .flatMap(evaluated);
  const hasObjects = written.length + merged.length > 0;
  const assembled = program.variables.flatMap((variable) => {
    // A function that is given the object may change it too.
    const isHolder =
      hasObjects &&
      evaluator.variables.hasAliases(variable) &&
      variable.writes.some(({ value, isArgument }) => !isArgument && mayHaveKeys(value));
    const writes = isHolder ? evaluator.variables.writesTo(variable) : variable.writes;
    const isIdentifying = ({ path, value }: Write): boolean =>
      path.length > 0 ? path.includes('key') || path.includes('baseUrl') : mayBeApp(value) || mayHaveKeys(value);
    if (writes.every(isAssignment) || !writes.some(isIdentifying)) return [];
    const paths = uniqueBy(
      writes.flatMap((write) => changedObject(write, keys, mayHaveKeys)),
      (path) => path.join('.'),
    );
    // Evaluating such a function fetches its file, and the next evaluation then sees what it writes.
    for (const callee of writes.flatMap(({ mutation }) => mutation?.handedTo ?? []))
      evaluator.ifAffordable(() => evaluator.evaluate(callee, { ...evaluator.top, focus: [''] }));
    return assembledIn(variable, paths, keys, evaluator).map((value) => ({ value, variable }));
  });

  // What a variable starts as is only a stage on the way to what it becomes.
  const stages = assembled.flatMap(({ value, variable }) =>
    variable.writes.map((write) => ({ value, node: write.value.node })),
  );
  evaluator.spend((written.length * stages.length) / 100, 1);
  const isStage = ({ node, value }: Required<Candidate>): boolean =>
    stages.some(
      (whole) => whole.node.from === node.from || (hasOffset(whole.node, node.from) && sharesEntry(whole.value, value)),
    );
  const found = [...written.filter((object) => !isStage(object)), ...merged.map((value) => ({ value })), ...assembled];
  const objects = withoutParts(found);
  // Of several descriptors, the code may serve only one.
  const hasSeveral =
    objects.filter(({ value }) => ['key', 'scopes'].every((key) => keysAt(value).includes(key))).length > 1;
  return objects.map(({ value, node }) => withinDepth(hasSeveral && node ? whenUsed(value, node, evaluator) : value));
}

/** The expression that a node is a part of. For an argument, that is the call. */
export function expressionAround({ parent }: SyntaxNode, program: Program): Expression {
  return program.lower(/^Arg/.test(parent?.name ?? '') ? parent?.parent : parent);
}

function mayListScopes({ node }: Expression, program: Program): boolean {
  return /baseUrl|scopes/.test(program.text(node));
}

/** The objects in a variable that later statements change, as `config.descriptor.scopes.push(x)` does. */
function assembledIn(variable: Variable, paths: string[][], keys: readonly string[], evaluator: Evaluator): Node[] {
  const use = variable.writes[0]?.statement ?? variable.scope;
  const objectAt = (path: string[], context: Context, focus = path): Node =>
    nodeAt(evaluator.names.valueOf(variable, use, { ...context, focus }), ...path);
  // One key at a time is far cheaper to work out than a whole object, and most objects turn out to have none of them.
  const hasKey = (path: string[]): boolean =>
    keys.some((key) => keysAt(objectAt(path, evaluator.top, [...path, key])).includes(key));
  return paths
    .filter(hasKey)
    .flatMap((path) =>
      valuesAt(variable.scope.firstChild ?? use, evaluator, (context) => withUnsetAsUnknown(objectAt(path, context))),
    )
    .filter((object) => maps(object).length > 0);
}

/** Scopes that only some paths through the code set are unknown on the others, and not missing. */
function withUnsetAsUnknown(object: Node): Node {
  const unknown = (line: number): Node => ({
    ...dynamic('${…}', line),
    reason: 'are set only on some paths through the code',
    inputs: () => ({ words: [], outside: [], code: 'unset' }),
  });
  const filled = (entry: Entry): Entry =>
    entry.key === 'scopes' && entry.offset === undefined && entry.value.type === 'choice'
      ? { ...entry, value: mapCases(entry.value, (value) => (value.type === 'absent' ? unknown(entry.line) : value)) }
      : entry;
  return mapCases(object, (value) => (value.type === 'map' ? { ...value, entries: value.entries.map(filled) } : value));
}

/** The path of the object whose keys a write changes, if it changes one of `keys`. */
function changedObject(
  { path, mutation, value }: Write,
  keys: readonly string[],
  mayHaveKeys: MayHaveKeys,
): string[][] {
  const at = path.findIndex((key) => keys.includes(key ?? ''));
  if (mutation?.handedTo) return [];
  const isOverlay =
    mutation && path.length === 0 && 'operands' in value && value.operands.every(({ kind }) => kind !== 'list');
  const owner = path.slice(0, Math.max(0, at)).filter((key) => key !== undefined);
  return owner.length === at || (isOverlay && mayHaveKeys(value)) ? [owner] : [];
}

export function hasOffset({ from, to }: SyntaxNode, offset: number): boolean {
  return from <= offset && offset < to;
}

function sharesEntry(a: Node, b: Node): boolean {
  return entriesAt(a).some(
    ({ offset }) => offset !== undefined && entriesAt(b).some((entry) => entry.offset === offset),
  );
}

/** Drops an object that is only a part of others, unless they replace its key or its scopes. */
function withoutParts(objects: Candidate[]): Candidate[] {
  const isOwn = ({ node }: Candidate, { offset = -1 }: Entry): boolean => node !== undefined && hasOffset(node, offset);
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
