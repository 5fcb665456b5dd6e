// Finds the strings that are passed, together with a descriptor, to code that is not understood. Such code may add
// any of them to the descriptor's scopes.

import type { Evaluator } from '../../syntax/evaluate/evaluate.ts';
import { type Call, calleeOf, type Expression } from '../../syntax/evaluate/expression.ts';
import { libraryMethod } from '../../syntax/evaluate/library-names.ts';
import { changeMadeBy } from '../../syntax/evaluate/mutations.ts';
import type { Program } from '../../syntax/evaluate/program.ts';
import { attempt, Unreadable } from '../../syntax/limits.ts';
import {
  descendants,
  entriesAt,
  keysAt,
  type Node,
  options,
  type Text,
  textsAt,
  type Value,
} from '../../syntax/tree.ts';
import { hasOffset } from './objects.ts';

const ONLY_READS =
  /^(includes|indexOf|index|count|has|contains|in_array|array_search|some|every|find|filter|log|debug|info|warn|error|assert\w*|expect)$/;

/** The strings that may reach an object's scopes unseen, as in `merge(descriptor, { scopes: ['x'] })`. */
export function stringsGivenWith(object: Node, program: Program, evaluator: Evaluator): Text[] {
  const offsets = [
    ...entriesAt(object).flatMap(({ key, offset }) => (key === 'key' || key === 'scopes' ? (offset ?? []) : [])),
    ...textsAt(object, 'scopes').flatMap((scope) => (scope.type === 'text' ? (scope.span?.from ?? []) : [])),
  ];
  evaluator.spend((program.variables.length + program.calls.length) / 50, object.line);
  const holders = new Set(
    program.variables.filter(({ writes }) =>
      writes.some(
        ({ value }) =>
          value.kind !== 'function' && value.kind !== 'namespace' && offsets.some((at) => hasOffset(value.node, at)),
      ),
    ),
  );
  const isGiven = (expression: Expression | undefined): boolean => {
    if (expression?.kind === 'call') return isGiven(calleeOf(expression).receiver);
    if (expression?.kind === 'map')
      return expression.properties.some(({ key }) => key && offsets.includes(key.node.from));
    const reference = expression && program.referenceTo(expression);
    return (
      reference !== undefined &&
      holders.has(reference.variable) &&
      (reference.path.length === 0 || reference.path.includes('scopes'))
    );
  };
  const valuesOf = (expression: Expression | undefined, focus: string[] = []): Value[] => {
    const value =
      expression && evaluator.ifAffordable(() => evaluator.evaluate(expression, { ...evaluator.top, focus }));
    return value ? options(value) : [];
  };
  const isList = (expression: Expression | undefined): boolean =>
    !valuesOf(expression, ['scopes']).some((value) => keysAt(value).includes('scopes'));
  const isUnderstood = (call: Call): boolean =>
    valuesOf(call.callee, ['']).some((callee) => evaluator.unknowns.traitsOf(callee).fn) ||
    valuesOf(call).every(({ type }) => type !== 'dynamic') ||
    libraryMethod(call) !== undefined;
  const isOpaque = (call: Call): boolean => {
    const { name, receiver } = calleeOf(call);
    const mutation = changeMadeBy(call);
    if (ONLY_READS.test(name) || (mutation && isGiven(mutation.target) && program.referenceTo(mutation.target)))
      return false;
    const given = [receiver, ...call.args].filter(isGiven);
    return given.length > 0 && !(given.every(isList) && isUnderstood(call));
  };
  // Another object's `scopes` may be this very list.
  const elsewhere = program.variables
    .filter((variable) => !holders.has(variable))
    .flatMap(({ writes }) => writes.filter(({ path }) => path.includes('scopes') && writes[0]?.value.kind !== 'map'));
  const unfollowed = evaluator.variables.unfollowedWrites(program).filter(({ mutation }) => !mutation?.handedTo);
  const given = program.calls.filter(isOpaque).flatMap(({ args }) => args.filter((argument) => !isGiven(argument)));
  return [...given, ...[...elsewhere, ...unfollowed].map(({ value }) => value)]
    .map((argument) => attempt(() => evaluator.evaluate(argument)))
    .flatMap((value) => (value instanceof Unreadable ? [] : descendants(value)))
    .filter((value) => value.type === 'text');
}
