// The writes that reach a variable by another way than its own name.
import type { SyntaxNode } from '@lezer/common';
import type { Language } from '../languages/language.ts';
import { MAX_EXPANSION, tooExpansive } from '../limits.ts';
import { argumentFor, type Call, type Expression, literal, member, unknown } from './expression.ts';
import type { Reference, Variable, Write } from './variable.ts';

const MAX_ALIAS_STEPS = 4;

interface Names {
  source: string;
  language: Language;
  calls: Call[];
  variables: Variable[];
  referenceTo(expression: Expression): Reference | undefined;
  parametersOf(fn: SyntaxNode): readonly Variable[];
}

interface Change {
  variable: Variable;
  write: Write;
}

/** A parameter is unknown, since any file may call the function. What this file passes counts as well. */
export function passedWrites(names: Names): Change[] {
  return names.calls.flatMap((call) => {
    const callee = names.referenceTo(call.callee);
    const [only, another] = callee?.path.length === 0 ? callee.variable.writes : [];
    if (only?.value.kind !== 'function' || another) return [];
    return names.parametersOf(only.value.node).flatMap((variable, index): Change | [] => {
      const value = argumentFor(call, index, variable.name);
      if (!value) return [];
      return { variable, write: { path: [], value, statement: value.node, inPlace: false, indirect: 'caller' } };
    });
  });
}

/** After `const list = app.scopes`, a change made to `list` is made to `app` too. */
export function aliasWrites(names: Names): Change[] {
  const known = new Map<Variable, (Reference & { value: Expression })[]>();
  const originalsOf = (variable: Variable): (Reference & { value: Expression })[] => {
    const originals =
      known.get(variable) ??
      variable.writes.flatMap(({ path, value, inPlace }) => {
        const shared = path.length === 0 && !inPlace && names.referenceTo(value);
        return shared && shared.variable !== variable ? { ...shared, value } : [];
      });
    known.set(variable, originals);
    return originals;
  };
  const isReference = ({ writes: [first] }: Variable): boolean =>
    names.source[(first?.statement.from ?? 0) - 1] === '&';
  let changes = names.variables
    .filter((variable) => !names.language.copiesArrays || isReference(variable))
    .flatMap((variable) =>
      variable.writes.filter((write) => write.inPlace || write.path.length > 0).map((write) => ({ variable, write })),
    );
  const steps: Change[][] = [];
  let count = 0;
  while (steps.length < MAX_ALIAS_STEPS) {
    changes = changes.flatMap(({ variable: alias, write }) =>
      originalsOf(alias).map(({ variable, path, value }): Change => {
        if (++count > MAX_EXPANSION) throw tooExpansive('references', 1);
        const moved = { path: [...path, ...write.path], value: throughOriginal(write, value) };
        return { variable, write: { ...write, ...moved, indirect: 'alias' } };
      }),
    );
    steps.push(changes);
  }
  return steps.flat();
}

/** What `alias.push(x)` stores, said of the original that the alias stands for. */
function throughOriginal({ value, path, inPlace }: Write, original: Expression): Expression {
  if (!inPlace || value.kind !== 'plus') return value;
  const { node } = original;
  const target = path.reduce((object, key) => member(object, key ? literal(key, node) : unknown(node), node), original);
  return { ...value, operands: value.operands.with(0, target) };
}
