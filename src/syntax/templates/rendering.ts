// Joins a template's pieces into text that an ordinary parser accepts, remembering where each came from.
import { floorIndex } from '../../model/lists.ts';
import type { Piece } from './branches.ts';
import type { Tag } from './tags.ts';

/** Stands in a rendering for the output tag at an offset. It reads as a placeholder and holds no quote. */
export const HOLE = /(?:\$\{)?\ue000(\d+)\ue001\}?/g;

export class Rendering {
  text = '';
  private readonly starts: number[] = [];
  private readonly origins: number[] = [];

  append(text: string, origin: number): void {
    if (text === '') return;
    this.starts.push(this.text.length);
    this.origins.push(origin);
    this.text += text;
  }

  /** The offset in the template that an offset of the rendering came from. */
  originOf(offset: number): number {
    const index = floorIndex(this.starts, offset);
    const start = this.origins[index] ?? 0;
    return Math.min(start + offset - (this.starts[index] ?? 0), Math.max(start, this.origins[index + 1] ?? Infinity));
  }
}

function isTag(piece: Piece): piece is Tag {
  return 'role' in piece;
}

export function renderYaml(source: string, pieces: Piece[]): Rendering {
  const rendering = new Rendering();
  for (const piece of pieces) {
    // Braces would end a plain scalar inside `[...]`.
    rendering.append(isTag(piece) ? `\ue000${piece.from}\ue001` : source.slice(piece.from, piece.to), piece.from);
  }
  return rendering;
}

/**
 * A tag between values becomes a string, or a whole entry inside an object. The commas around a
 * tag depend on conditions that are not evaluated, so there they are dropped and put back as needed.
 */
export function renderJson(source: string, pieces: Piece[]): Rendering {
  const rendering = new Rendering();
  const brackets: string[] = [];
  let closer = ''; // ends the string or comment that is open
  let last = ''; // the last character outside strings, comments and white space
  let nearTag = false;
  const separator = (): string => (nearTag && !['', '[', '{', ',', ':'].includes(last) ? ',' : '');

  const appendHole = (tag: Tag): void => {
    const hole = `\${\ue000${tag.from}\ue001}`;
    if (closer || brackets.length === 0) {
      rendering.append(closer ? hole : '', tag.from);
      return;
    }
    const isEntry = brackets.at(-1) === '{' && last !== ':' && !/^\s*:/.test(source.slice(tag.to, tag.to + 80));
    rendering.append(`${separator()}"${hole}"${isEntry ? ':null' : ''}`, tag.from);
    last = '"';
  };

  const appendText = (from: number, to: number): void => {
    let flushed = from;
    const flush = (end: number, insert = ''): void => {
      rendering.append(source.slice(flushed, end), flushed);
      rendering.append(insert, end);
      flushed = end;
    };
    for (let at = from; at < to; at++) {
      const char = source.charAt(at);
      if (closer) {
        if (char === '\\' && /["']/.test(closer)) at++;
        else if (source.startsWith(closer, at)) {
          at += closer.length - 1;
          closer = '';
        }
      } else if (source.startsWith('//', at) || source.startsWith('/*', at)) {
        closer = source[++at] === '/' ? '\n' : '*/';
      } else if (char === ',' && nearTag) {
        flush(at);
        flushed++;
      } else if (/\S/.test(char)) {
        if (!']}:'.includes(char) && separator()) flush(at, ',');
        if (char === '"' || char === "'") closer = char;
        else if (char === '[' || char === '{') brackets.push(char);
        else if (char === ']' || char === '}') brackets.pop();
        last = char;
        nearTag = false;
      }
    }
    flush(to);
  };

  for (const piece of pieces) {
    nearTag ||= !closer;
    if (isTag(piece)) appendHole(piece);
    else appendText(piece.from, piece.to);
  }
  return rendering;
}
