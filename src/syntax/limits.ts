import { numeral } from '../model/text.ts';

export const MAX_BYTES = 2 * 1024 * 1024;
export const MAX_DEPTH = 100;
/** Items of lists and maps. A parser needs about a kilobyte for each, whatever its size in the file. */
export const MAX_ITEMS = 150_000;
/** Values that YAML aliases, or references in source code, may expand to. */
export const MAX_EXPANSION = 100_000;
/** Words and marks of a source file. The time and the memory that it takes to read grow with them. */
export const MAX_TOKENS = 600_000;
/** The files that one descriptor may import from, at any distance. */
export const MAX_IMPORTS = 200;
/** Characters in all the renderings of one template together. */
export const MAX_RENDERED = 2 * MAX_BYTES;

/** A file cannot be read. The message gives the cause and the fix. */
export class Unreadable extends Error {
  readonly line: number;

  constructor(message: string, line = 1) {
    super(message);
    this.line = line;
  }
}

/** It is sound as far as it was read, and too much to read to its end. */
export class PastLimit extends Unreadable {}

/** `mistake` is the likely cause, where one can be told. */
export function syntaxError(line: number, mistake?: string): Unreadable {
  if (mistake) return new Unreadable(`The code has a syntax error. ${mistake}. Correct the syntax.`, line);
  return new Unreadable(
    'The code has a syntax error, or syntax that scope-audit cannot read. Correct or simplify it.',
    line,
  );
}

export function tooLarge(): Unreadable {
  return new PastLimit(`The file is larger than the limit of ${MAX_BYTES / 2 ** 20} MiB. Make it smaller.`);
}

export function tooDeep(line: number): Unreadable {
  return new PastLimit(`The file nests deeper than the limit of ${MAX_DEPTH} levels. Flatten it.`, line);
}

export function tooMany(line: number): Unreadable {
  return new PastLimit(`The file has more items than the limit of ${numeral(MAX_ITEMS)}. Make it smaller.`, line);
}

export function tooLong(): Unreadable {
  return new PastLimit(
    `The file has more tokens than the limit of ${numeral(MAX_TOKENS)}. Move the descriptor to a file of its own.`,
  );
}

export function tooExpansive(what: string, line: number): Unreadable {
  const limit = numeral(MAX_EXPANSION);
  return new PastLimit(`The file's ${what} expand past the limit of ${limit} values. Write the values out.`, line);
}

/** The result of a reader, or why it could not read. */
export function attempt<T>(read: () => T): T | Unreadable {
  try {
    return read();
  } catch (error) {
    if (error instanceof Unreadable) return error;
    throw error;
  }
}
