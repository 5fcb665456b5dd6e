// Code that is not understood may do anything to an object that it gets hold of.

import type { Evaluator } from '../../syntax/evaluate/evaluate.ts';
import { type Call, calleeOf, type Expression } from '../../syntax/evaluate/expression.ts';
import { mutationBy } from '../../syntax/evaluate/mutations.ts';
import type { Program } from '../../syntax/evaluate/program.ts';
import { attempt, Unreadable } from '../../syntax/limits.ts';
import { descendants, entriesAt, type Node, type Text, textsAt } from '../../syntax/tree.ts';
import { encloses } from './objects.ts';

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
          value.kind !== 'function' && value.kind !== 'namespace' && offsets.some((at) => encloses(value.node, at)),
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
  const isOpaque = (call: Call): boolean => {
    const { name, receiver } = calleeOf(call);
    const mutation = mutationBy(call);
    if (ONLY_READS.test(name) || (mutation && isGiven(mutation.target) && program.referenceTo(mutation.target)))
      return false;
    return [receiver, ...call.args].some(isGiven);
  };
  // Another object's `scopes`, or a field of the same name in a subclass, may be this very list.
  const fields = new Set([...holders].map(({ name }) => name).filter((name) => name.startsWith('this.')));
  const elsewhere = program.variables
    .filter((variable) => !holders.has(variable))
    .flatMap(({ name, writes }) =>
      writes.filter(({ path }) => fields.has(name) || (path.includes('scopes') && writes[0]?.value.kind !== 'map')),
    );
  const given = program.calls.filter(isOpaque).flatMap(({ args }) => args.filter((argument) => !isGiven(argument)));
  return [...given, ...elsewhere.map(({ value }) => value)]
    .map((argument) => attempt(() => evaluator.evaluate(argument)))
    .flatMap((value) => (value instanceof Unreadable ? [] : descendants(value)))
    .filter((value) => value.type === 'text');
}
