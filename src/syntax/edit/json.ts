// Edits the list at a path of a JSON or JSON5 file.
import { type MemberNode, parse, type ValueNode } from '@humanwhocodes/momoa';
import type { ListEdit, Span } from '../../model/problem.ts';
import { closedUp, editItems, quoteAt, writeAsJson } from './list.ts';
import { Sequence, spliced } from './sequence.ts';

/** Nothing comes back when the file is no JSON, or has something else than a list at the path. */
export function editJsonList(source: string, edit: ListEdit): string | undefined {
  try {
    return editAt(parse(source, { mode: 'json5' }).body, edit.path, source, edit);
  } catch {
    return undefined;
  }
}

function editAt(node: ValueNode, path: readonly string[], source: string, edit: ListEdit): string | undefined {
  const [key, ...rest] = path;
  const created = (keys: readonly string[]): string =>
    keys.reduceRight(
      (value, name) => `{ ${JSON.stringify(name)}: ${value} }`,
      `[${edit.add.map((item) => writeAsJson(item, '"')).join(', ')}]`,
    );
  const span = spanOf(node);
  if (node.type === 'Null') return spliced(source, span, created(path));
  const inside = { from: span.from + 1, to: span.from + 1 };
  if (key === undefined) {
    if (node.type !== 'Array') return undefined;
    if (node.elements.length === 0) return spliced(closedUp(source, span.from), inside, created([]).slice(1, -1));
    const items = node.elements.map(({ value }) => ({
      ...spanOf(value),
      name: value.type === 'String' ? value.value : undefined,
      quote: quoteAt(source, value.loc.start.offset),
    }));
    return closedUp(editItems(source, { layout: 'flow', items, write: writeAsJson }, edit), span.from);
  }
  if (node.type !== 'Object') return undefined;
  const member = node.members.findLast(({ name }) => (name.type === 'String' ? name.value : name.name) === key);
  if (member) return editAt(member.value, rest, source, edit);
  const entry = `${JSON.stringify(key)}: ${created(rest)}`;
  if (node.members.length === 0) return spliced(closedUp(source, span.from), inside, ` ${entry} `);
  const members = new Sequence(source, 'flow', node.members.map(spanOf));
  members.insertAfter(node.members.length - 1, entry);
  return members.text;
}

function spanOf({ loc }: ValueNode | MemberNode): Span {
  return { from: loc.start.offset, to: loc.end.offset };
}
