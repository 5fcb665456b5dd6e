import type { Confidence } from '../../model/confidence.ts';
import type { Credentials } from '../../platforms/clients.ts';
import type { Product } from '../../platforms/signs.ts';
import type { OperationMatch } from '../operations/routes.ts';

/** A line that calls an Atlassian API, or may, with the operations that it can be. */
export interface ApiCall extends OperationMatch {
  file: string;
  line: number;
  product: Product;
  /** Whose credentials it carries: `unknown` for a client that is in no table, `string` for a path with no request. */
  client: Credentials | 'unknown' | 'string';
  /** `certain` when no step to it is a guess. */
  confidence: Confidence;
  /** The file of the outermost call that leads to it, when that is not `file`. */
  owner?: string;
  /** Whether any entry point leads to it. */
  canRun?(): Promise<boolean>;
  /** Why it will be refused whatever scopes the app has. */
  mistake?: string;
}
