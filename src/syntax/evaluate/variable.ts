import type { SyntaxNode } from '@lezer/common';
import type { Call, Expression } from './expression.ts';

export interface Variable {
  name: string;
  scope: SyntaxNode;
  writes: Write[];
}

/** A variable, or a part of one such as `app.modules[kind]`. */
export interface Reference {
  variable: Variable;
  /** The keys that lead from the variable to the part. One that is no literal string is undefined. */
  path: (string | undefined)[];
  /** The same keys as they are written. One that is undefined may be any key. */
  keys: (Expression | undefined)[];
}

/** A change to a list or an object itself, as by `push`, as opposed to putting another in its place. */
export interface Mutation {
  /** The expression for what the target becomes. */
  apply(previous: Expression): Expression;
  /** The method that is called. An object that has its own method of that name is not changed by this mutation. */
  method?: string;
  /** Doing it twice is the same as doing it once. */
  isIdempotent?: true;
  /** It is an operator such as `+=`, which changes a list in place, and replaces a string or a number. */
  isOperator?: true;
  /** The function that is given the target, and may change it in any way. */
  handedTo?: Expression;
}

/** A statement that stores something in a variable. */
export interface Write extends Omit<Reference, 'variable'> {
  value: Expression;
  statement: SyntaxNode;
  mutation?: Mutation;
  /** It is part of the variable's declaration, so it has happened wherever the variable is used. */
  isDeclaration?: boolean;
  /** It is an argument that a call in the same file passes to this parameter. */
  isArgument?: true;
  /** Set when the statement reaches the variable through another name. */
  alias?: Alias;
}

export interface Alias {
  /** The write as it stands in the code. */
  original: Write;
  /** The calls that pass the variable on to the statement. Other calls of those functions do not write to it. */
  calls: Call[];
  /** The other name stands for nothing else. */
  isCertain: boolean;
}

/** Whether a write gives the variable a new value, and does not change the one that it has. */
export function isAssignment({ path, mutation }: Write): boolean {
  return path.length === 0 && !mutation;
}
