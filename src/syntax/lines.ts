import { floorIndex } from '../model/lists.ts';

export type LineAt = (offset: number) => number;

/** Turns offsets into line numbers as git counts them: from 1, ending at each line feed. */
export function lineIndex(source: string): LineAt {
  const starts = [0];
  for (let at = source.indexOf('\n'); at >= 0; at = source.indexOf('\n', at + 1)) starts.push(at + 1);
  return (offset) => floorIndex(starts, offset) + 1;
}

export function textOfLine(source: string | undefined, line: number): string | undefined {
  return source?.split('\n', line)[line - 1];
}

/**
 * A tree may be put together from several files. Its lines and offsets then count on from one file to the next, each
 * file taking this many, so that nothing but the last step needs to know of files. The first is the tree's own.
 */
export const PER_FILE = 2 ** 22;

export function positionIn(fileIndex: number, position: number): number {
  return fileIndex * PER_FILE + position;
}

export function splitPosition(position: number): { fileIndex: number; position: number } {
  return { fileIndex: Math.floor(position / PER_FILE), position: position % PER_FILE };
}
