import type { SyntaxNode } from '@lezer/common';
import type { Confidence } from '../../model/confidence.ts';
import type { Product } from '../../platforms/signs.ts';
import type { Match } from '../operations/routes.ts';
import type { Request } from './clients.ts';

export interface ApiCall extends Match {
  file: string;
  line: number;
  product: Product;
  /** Whose credentials it carries. A `string` is a path that no request was seen to take. */
  client: Request['client'] | 'string';
  /** `certain` when no step to it is a guess. */
  confidence: Confidence;
  node?: SyntaxNode;
}
