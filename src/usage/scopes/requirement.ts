import type { Evidence } from '../../model/grant.ts';
import type { Certainty, Requirement } from '../../platforms/needs.ts';
import type { Operation } from '../../platforms/operations.ts';

/** A place in an app that needs scopes, or that may. It has an `operation` when it is a call of just one. */
export interface Use extends Evidence {
  certainty: Certainty;
  /** For each thing that it may be, the sets of scopes any one of which allows that, the usual one first. */
  needs: string[][][];
  reaches?: Requirement['reaches'];
  /** The file that decides whose it is, where that is not the one in which it is written. */
  owner?: string;
  /** For a call, the operations that `needs` is made from. */
  operations?: Operation[];
  /** Whether anything can run it. Finding out takes work, so it is asked only of what lacks a scope. */
  canRun?(): Promise<boolean>;
}

export function useOf({ reason, certainty, ways, reaches }: Requirement, file: string, line: number): Use {
  return { file, line, reason, certainty, needs: ways ? [ways] : [], reaches };
}

const ORDER: Certainty[] = ['certain', 'served', 'likely', 'possible'];

export function weakest(...certainties: Certainty[]): Certainty {
  return ORDER.findLast((certainty) => certainties.includes(certainty)) ?? 'possible';
}
