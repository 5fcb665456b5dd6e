// Adds items to a list or a map in a file's text and removes them, and leaves every other character as it is.
import type { Span } from '../../model/problem.ts';

/** `flow` is between brackets with commas, as in JSON and in code. `block` is YAML's, with a line for each item. */
export type Layout = 'flow' | 'block';

export function lineEndOf(source: string): string {
  return /\r\n|\r|\n/.exec(source)?.[0] ?? '\n';
}

export function startOfLine(source: string, offset: number): number {
  let start = offset;
  while (start > 0 && !'\r\n'.includes(source.charAt(start - 1))) start--;
  return start;
}

export function endOfLine(source: string, offset: number): number {
  return offset + source.slice(offset).search(/[\r\n]|$/);
}

export function spliced(source: string, { from, to }: Span, text: string): string {
  return source.slice(0, from) + text + source.slice(to);
}

const COMMA_AFTER_COMMENTS = /^(?:\s|\/\*(?:[^*]|\*(?!\/))*\*\/|(?:\/\/|#)[^\r\n]*(?![^\r\n]))*,/;
const BLANK_OR_COMMENT = /^\s*($|\/\/|#|\/\*(?:[^*]|\*(?!\/))*\*\/\s*$)/;

/** The items of one list or map. It keeps their places up to date as the text changes. */
export class Sequence {
  text: string;
  private readonly layout: Layout;
  private readonly items: Span[];

  /** In a block, an item's span starts at its dash or its key. */
  constructor(text: string, layout: Layout, items: Span[]) {
    this.text = text;
    this.layout = layout;
    // The span of a YAML block scalar includes its last line end.
    this.items = items.map(({ from, to }) => ({ from, to: from + text.slice(from, to).trimEnd().length }));
  }

  /** Adds an item after the one at `index`, laid out like that one. */
  insertAfter(index: number, written: string): void {
    const item = this.itemAt(index);
    const indent = this.text.slice(startOfLine(this.text, item.from), item.from);
    const newLine = lineEndOf(this.text) + indent;
    const insert = (at: number, before: string, after = ''): void => {
      this.splice({ from: at, to: at }, before + written + after);
      this.items.splice(index + 1, 0, { from: at + before.length, to: at + before.length + written.length });
    };
    if (this.layout === 'block') insert(endOfLine(this.text, item.to), newLine.replace(/[^\s]/g, ' '));
    else if (indent.trim() !== '') insert(item.to, this.isCompact() ? ',' : ', ');
    else {
      const hasComma = this.text.charAt(item.to) === ',';
      const end = item.to + Number(hasComma);
      const lineEnd = endOfLine(this.text, end);
      const endsLine = BLANK_OR_COMMENT.test(this.text.slice(end, lineEnd));
      insert(endsLine ? lineEnd : end, newLine, hasComma ? ',' : '');
      if (!hasComma) this.splice({ from: item.to, to: item.to }, ',');
    }
  }

  /** Removes an item with its comma. A comment beside it stays. */
  remove(index: number): void {
    const item = this.itemAt(index);
    const previous = this.items[index - 1];
    const comma =
      this.layout === 'flow' ? (this.commaAfter(item) ?? (previous && this.commaAfter(previous))) : undefined;
    this.items.splice(index, 1);
    const [first, second] = comma && comma.from < item.from ? [comma, item] : [item, comma];
    if (!second) this.erase(item);
    else if (/^[ \t]*$/.test(this.text.slice(first.to, second.from))) this.erase({ from: first.from, to: second.to });
    else {
      this.erase(second);
      this.erase(first);
    }
  }

  private itemAt(index: number): Span {
    const item = this.items[index];
    if (!item) throw new RangeError(`The list has no item ${index}.`);
    return { ...item };
  }

  private commaAfter({ to }: Span): Span | undefined {
    const length = COMMA_AFTER_COMMENTS.exec(this.text.slice(to))?.[0].length;
    return length ? { from: to + length - 1, to: to + length } : undefined;
  }

  /** Whether the list is written without a space after its commas. */
  private isCompact(): boolean {
    const [first, second] = this.items;
    return first && second ? this.text.slice(first.to, second.from) === ',' : !/[:,=]\s|=>/.test(this.text);
  }

  /** Removes a span with the spaces that set it apart, and its line if nothing else is on it. */
  private erase({ from, to }: Span): void {
    const [start, end] = [startOfLine(this.text, from), endOfLine(this.text, to)];
    const [before, after] = [this.text.slice(start, from), this.text.slice(to, end)];
    const spacesBefore = before.length - before.trimEnd().length;
    const spacesAfter = after.length - after.trimStart().length;
    if (before.trim() === '' && after.trim() === '') {
      // The line end before it goes, so that a file without a final one gets none.
      const lineEnd = /(\r\n|\r|\n)?$/.exec(this.text.slice(Math.max(0, start - 2), start))?.[0] ?? '';
      this.splice({ from: start - lineEnd.length, to: end }, '');
    } else if (after.trim() === '') this.splice({ from: from - spacesBefore, to: end }, '');
    else if (before.trim() === '' || /[\s[{(]$/.test(before)) this.splice({ from, to: to + spacesAfter }, '');
    else this.splice({ from, to }, '');
  }

  private splice(span: Span, text: string): void {
    this.text = spliced(this.text, span, text);
    const shift = text.length - (span.to - span.from);
    for (const item of this.items.filter(({ from }) => from >= span.to)) {
      item.from += shift;
      item.to += shift;
    }
  }
}
