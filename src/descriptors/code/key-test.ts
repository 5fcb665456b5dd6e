// A quick test of whether an expression could give an object with one of a few keys, so that the rest of a file is
// never evaluated.
import type { SyntaxNode } from '@lezer/common';
import { type Expression, importIn, literalOf } from '../../syntax/evaluate/expression.ts';
import type { Program } from '../../syntax/evaluate/program.ts';
import type { Variable } from '../../syntax/evaluate/variable.ts';
import { MAX_DEPTH } from '../../syntax/limits.ts';

export type MayHaveKeys = (expression: Expression) => boolean;

/** An import is taken to bring a descriptor's keys when its name suggests them. */
const NAMES_DESCRIPTOR = /descriptor|connect(?!ion)|manifest/i;
/** An import with such a name may bring `scopes` or `permissions`, but no other key, such as `key` or `baseUrl`. */
const NAMES_SCOPES = /scope|permission/i;

/**
 * Whether an object could say which app it is, by having every key of one row. Far more objects have `scopes` or a
 * `baseUrl` than are descriptors, such as tokens and the options of clients, and this spares evaluating them.
 */
export function mayHaveIdentity(rows: readonly (readonly string[])[], program: Program): MayHaveKeys {
  const tests = new Map(rows.flat().map((key) => [key, ownKeyTest(key, program)]));
  return (expression) => rows.some((row) => row.every((key) => tests.get(key)?.(expression)));
}

/** Like `keyTest`, but the keys of a literal's values do not count, and any import may bring the keys. */
function ownKeyTest(wanted: string, program: Program): MayHaveKeys {
  const mayHaveKeys = keyTest([wanted], program);
  const isImported = (expression: Expression): boolean => {
    const root = expression.kind === 'call' ? expression.callee : expression;
    return !!importIn(root) || !!program.referenceTo(root)?.variable.writes.some(({ value }) => importIn(value));
  };
  const isKey = (name: string | undefined): boolean => name === undefined || name === wanted;
  const test = (expression: Expression): boolean => {
    if (expression.kind === 'conditional') return test(expression.whenTrue) || test(expression.whenFalse);
    if (expression.kind !== 'map') return isImported(expression) || mayHaveKeys(expression);
    return expression.properties.some(({ key, value }) => (key ? isKey(literalOf(key)) : test(value)));
  };
  return test;
}

export function keyTest(keys: readonly string[], program: Program): MayHaveKeys {
  const known = new Map<Variable | SyntaxNode, boolean>();
  const wantsScopes = keys.some((key) => NAMES_SCOPES.test(key));
  let depth = 0;
  const once = (key: Variable | SyntaxNode, look: () => boolean): boolean => {
    if (depth > MAX_DEPTH) return true;
    if (!known.has(key)) {
      known.set(key, false);
      depth++;
      known.set(key, look());
      depth--;
    }
    return known.get(key) === true;
  };
  const isKey = (key: string | undefined): boolean => key !== undefined && keys.includes(key);
  const inVariable = (variable: Variable): boolean =>
    once(variable, () => variable.writes.some(({ path, value }) => path.some(isKey) || mayHaveKeys(value)));

  const mayHaveKeys = (expression: Expression): boolean => {
    switch (expression.kind) {
      case 'map':
        return expression.properties.some(({ key, value }) => isKey(key && literalOf(key)) || mayHaveKeys(value));
      case 'name':
      case 'member': {
        const reference = program.referenceTo(expression);
        if (reference) return inVariable(reference.variable);
        return expression.kind === 'member' && mayHaveKeys(expression.object);
      }
      case 'conditional':
        return mayHaveKeys(expression.whenTrue) || mayHaveKeys(expression.whenFalse);
      case 'and':
        return mayHaveKeys(expression.right);
      case 'fallback':
        return mayHaveKeys(expression.value) || mayHaveKeys(expression.fallback);
      case 'plus':
      case 'operation':
        return expression.operands.some(mayHaveKeys);
      case 'call':
        return mayHaveKeys(expression.callee) || expression.args.some(mayHaveKeys);
      case 'function':
        return once(expression.node, () => program.resultsOf(expression.node).some(({ value }) => mayHaveKeys(value)));
      case 'module':
        return NAMES_DESCRIPTOR.test(expression.specifier) || (wantsScopes && NAMES_SCOPES.test(expression.specifier));
      default:
        return false;
    }
  };
  return mayHaveKeys;
}
