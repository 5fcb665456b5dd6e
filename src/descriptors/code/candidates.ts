// A quick look at whether a value could have one of a few keys, so that the rest of a file is never worked out.
import type { SyntaxNode } from '@lezer/common';
import { type Expression, literalOf } from '../../syntax/evaluate/expression.ts';
import type { Program } from '../../syntax/evaluate/program.ts';
import type { Variable } from '../../syntax/evaluate/variable.ts';
import { MAX_DEPTH } from '../../syntax/limits.ts';

export type Carries = (expression: Expression) => boolean;

/** An import is taken to bring such keys when its name suggests them. */
const TELLING_IMPORT = /scope|permission|descriptor|connect|manifest/i;

export function carrier(keys: readonly string[], program: Program): Carries {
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
    once(variable, () => variable.writes.some(({ path, value }) => path.some(isKey) || carries(value)));

  const carries = (expression: Expression): boolean => {
    switch (expression.kind) {
      case 'map':
        return expression.properties.some(({ key, value }) => isKey(key && literalOf(key)) || carries(value));
      case 'name':
      case 'member': {
        const reference = program.referenceTo(expression);
        if (reference) return inVariable(reference.variable);
        return expression.kind === 'member' && carries(expression.object);
      }
      case 'either':
        return expression.options.some(carries);
      case 'fallback':
        return carries(expression.value) || carries(expression.fallback);
      case 'plus':
        return expression.operands.some(carries);
      case 'call':
        return carries(expression.callee) || expression.args.some(carries);
      case 'function':
        return once(expression.node, () => program.resultsOf(expression.node).some(carries));
      case 'module':
        return TELLING_IMPORT.test(expression.specifier);
      default:
        return false;
    }
  };
  return carries;
}
