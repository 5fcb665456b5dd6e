// A quick test of whether an expression could give an object with one of a few keys, so that the rest of a file is
// never evaluated.
import type { SyntaxNode } from '@lezer/common';
import { type Expression, importIn, literalOf } from '../../syntax/evaluate/expression.ts';
import type { Program } from '../../syntax/evaluate/program.ts';
import type { Variable } from '../../syntax/evaluate/variable.ts';
import { MAX_DEPTH } from '../../syntax/limits.ts';

export type MayHaveKeys = (expression: Expression) => boolean;

/** Every descriptor, and every piece of a manifest that lists scopes, has one of these. */
export const IDENTIFYING = ['key', 'baseUrl', 'app', 'permissions'];
/** An import is taken to bring such keys when its name suggests them. */
const SUGGESTIVE_IMPORT = /scope|permission|descriptor|connect|manifest/i;

/**
 * Whether an object could say which app it is. Far more objects have `scopes` than are descriptors, such as tokens and the
 * options of OAuth clients, and this spares evaluating them.
 */
export function mayHaveIdentity(program: Program): MayHaveKeys {
  const mayHaveKeys = keyTest(IDENTIFYING, program);
  const isImported = (expression: Expression): boolean => {
    const root = expression.kind === 'call' ? expression.callee : expression;
    return !!importIn(root) || !!program.referenceTo(root)?.variable.writes.some(({ value }) => importIn(value));
  };
  const test = (expression: Expression): boolean =>
    expression.kind === 'map'
      ? expression.properties.some(({ key, value }) =>
          key ? IDENTIFYING.includes(literalOf(key) ?? 'key') : test(value),
        )
      : isImported(expression) || mayHaveKeys(expression);
  return test;
}

export function keyTest(keys: readonly string[], program: Program): MayHaveKeys {
  const known = new Map<Variable | SyntaxNode, boolean>();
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
        return SUGGESTIVE_IMPORT.test(expression.specifier);
      default:
        return false;
    }
  };
  return mayHaveKeys;
}
