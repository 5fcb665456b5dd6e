// The files that one evaluation draws on, as the evaluator sees them.
import type { Node } from '../tree.ts';
import type { Program } from './program.ts';

/** An imported file: source code, data, or one that could not be read. */
export interface Imported {
  path: string;
  /** Names its content. */
  id: string;
  program?: Program;
  /** Its lines and offsets are already those of its place among the files. */
  document?: Node;
}

export interface Sources {
  /** The files that an import may mean. None for a package, and none until they have been fetched. */
  importedBy(program: Program, specifier: string): Imported[];
  /** The place of a file among those of the evaluation, by which its lines count. */
  indexOf(path: string): number;
}
