// Applies an edit to a list that has items, in any syntax. json.ts and yaml.ts find the list, or create it.
import type { ListEdit, ListItem, Span } from '../../model/problem.ts';
import { type Layout, Sequence } from './sequence.ts';

export interface WrittenItem extends Span {
  /** The string that it is, or its key. Absent for any other item. */
  name?: string;
  /** The quotation mark around the name, or nothing. */
  quote: string;
}

export interface WrittenList {
  layout: Layout;
  items: WrittenItem[];
  /** Spells a new item, with `quote` around its strings. */
  write(item: ListItem, quote: string): string;
}

/** New items take the place of the first one that is removed, or else go last. They are quoted like their neighbour. */
export function editItems(source: string, { layout, items, write }: WrittenList, { add, remove }: ListEdit): string {
  const removed = items.flatMap(({ name }, index) => (name !== undefined && remove.includes(name) ? index : []));
  const anchor = removed[0] ?? items.length - 1;
  const sequence = new Sequence(source, layout, items);
  for (const [offset, item] of add.entries())
    sequence.insertAfter(anchor + offset, write(item, items[anchor]?.quote ?? ''));
  for (const index of removed.toReversed()) sequence.remove(index > anchor ? index + add.length : index);
  return sequence.text;
}

export function quoteAt(source: string, offset: number): string {
  return /["'`]/.exec(source.charAt(offset))?.[0] ?? '';
}

/** A string in the given quotes, or in JSON's if it would need escaping in those. YAML and code read JSON's too. */
export function quoted(value: string, quote: string): string {
  const isSafe =
    quote === '' ? /^[a-z][\w:./-]*\w$/i.test(value) && /[:.]/.test(value) : /^[\w:./*@?=&%+~-]+$/.test(value);
  return isSafe ? quote + value + quote : JSON.stringify(value);
}

/** An item as JSON spells it. */
export function writeAsJson(item: ListItem, quote: string): string {
  const mark = quote || '"';
  if (typeof item === 'string') return quoted(item, mark);
  return `{ ${Object.entries(item)
    .map(([key, value]) => `${quoted(key, mark)}: ${quoted(value, mark)}`)
    .join(', ')} }`;
}

/** Closes up the brackets that open at `offset`, if only white space is left between them. */
export function closedUp(source: string, offset: number): string {
  return source.slice(0, offset) + source.slice(offset).replace(/^([[{])\s+(?=[\]}])/, '$1');
}
