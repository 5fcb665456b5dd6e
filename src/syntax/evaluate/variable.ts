import type { SyntaxNode } from '@lezer/common';
import type { Expression } from './expression.ts';

export interface Write {
  /** The keys that lead from the variable to what is stored. An unknown key is undefined. */
  path: (string | undefined)[];
  value: Expression;
  statement: SyntaxNode;
  inPlace: boolean;
  /** Made through another name, or by a caller, so it may not happen. */
  indirect?: 'alias' | 'caller';
}

export interface Variable {
  name: string;
  scope: SyntaxNode;
  writes: Write[];
}

export interface Reference {
  variable: Variable;
  path: Write['path'];
}
