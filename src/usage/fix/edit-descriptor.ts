// Edits the lists of a descriptor, and keeps an edit only if the file then reads as intended.
import type { Descriptor } from '../../descriptors/descriptor.ts';
import type { ListEdit, ListItem } from '../../model/problem.ts';
import { quote } from '../../model/text.ts';
import { blobOf } from '../../sources/change-set.ts';
import { editJsonList } from '../../syntax/edit/json.ts';
import { editItems, quoteAt, type WrittenItem, writeAsJson } from '../../syntax/edit/list.ts';
import { Unreadable } from '../../syntax/limits.ts';
import { splitPosition } from '../../syntax/lines.ts';
import { descendants, isEmpty, keysAt, lookup, type Node, options, type Value } from '../../syntax/tree.ts';

/** The new text of the descriptor's own file, or why there is none. */
export type EditResult = { text: string } | { obstacle: string };

export async function editDescriptor(descriptor: Descriptor, edits: ListEdit[]): Promise<EditResult> {
  if (descriptor.linkTarget) return { obstacle: `It is a symbolic link to ${quote(descriptor.linkTarget)}.` };
  let current = descriptor;
  for (const edit of edits.filter(({ add, remove }) => add.length + remove.length > 0)) {
    const edited = await withEdit(current, edit);
    if (!edited)
      return {
        obstacle: `${quote(edit.path.join('.'))} is not a plain list that is written in this file and used only there.`,
      };
    current = edited;
  }
  return { text: current.parts[0].text };
}

async function withEdit(descriptor: Descriptor, wanted: ListEdit): Promise<Descriptor | undefined> {
  const { tree, parts, key } = descriptor;
  if (tree instanceof Unreadable) return undefined;
  const edit = spelledAsWritten(wanted, namesAt(tree, wanted.path));
  for await (const text of editedTexts(parts[0].text, tree, edit)) {
    if (text === undefined) continue;
    const reread = await descriptor.withEdit({ ...parts[0], id: blobOf(Buffer.from(text)).id, text });
    const edited = reread.find((candidate) => candidate.key?.value === key?.value);
    if (edited && !(edited.tree instanceof Unreadable) && isAsIntended(tree, edited.tree, edit)) return edited;
  }
  return undefined;
}

/** Connect takes its scopes in any case. A list in lower case stays so. */
function spelledAsWritten({ path, add, remove }: ListEdit, written: string[]): ListEdit {
  const isLowerCase = written.length > 0 && written.every((name) => name === name.toLowerCase());
  const spell = (item: ListItem): ListItem =>
    isLowerCase && typeof item === 'string' && item === item.toUpperCase() ? item.toLowerCase() : item;
  const removed = remove.map((name) => name.toLowerCase());
  return { path, add: add.map(spell), remove: written.filter((name) => removed.includes(name.toLowerCase())) };
}

/** A file's name need not show its syntax, so each editor is tried. */
async function* editedTexts(source: string, tree: Node, edit: ListEdit): AsyncGenerator<string | undefined> {
  yield editJsonList(source, edit);
  yield (await import('../../syntax/edit/yaml.ts')).editYamlList(source, edit);
  yield editLiterals(source, tree, edit);
}

/** In code and in templates, a list can be edited if it is string literals that stand side by side in the file. */
function editLiterals(source: string, tree: Node, edit: ListEdit): string | undefined {
  const [list, ...others] = lookup(tree, ...edit.path);
  if (list?.type !== 'list' || list.items.length === 0 || others.length > 0) return undefined;
  const items: WrittenItem[] = [];
  for (const item of list.items) {
    if (item.type !== 'text' || !item.span || splitPosition(item.span.from).fileIndex > 0) return undefined;
    items.push({ ...item.span, name: item.value, quote: quoteAt(source, item.span.from) });
  }
  return editItems(source, { layout: 'flow', items, write: writeAsJson }, edit);
}

function isAsIntended(before: Node, after: Node, { path, add, remove }: ListEdit): boolean {
  const added = add.flatMap((item) => (typeof item === 'string' ? item : Object.keys(item)));
  const intended = [...namesAt(before, path).filter((name) => !remove.includes(name)), ...added];
  const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
  return (
    isSame(namesAt(after, path).sort(), intended.sort()) &&
    isSame(contentOf(outside(before, path)), contentOf(outside(after, path)))
  );
}

/** The strings of the list at a path, and the keys of its other items. For a map, its keys. */
function namesAt(tree: Node, path: readonly string[]): string[] {
  const items = lookup(tree, ...path).flatMap((value) =>
    value.type === 'list' ? value.items.flatMap(options) : value,
  );
  return items.flatMap((item) => (item.type === 'text' || item.type === 'dynamic' ? item.value : keysAt(item)));
}

/** The tree without what is at a path, and without the maps on the way that hold nothing else. */
function outside(node: Node, [key, ...rest]: readonly string[]): Node | undefined {
  if (key === undefined || options(node).every(isEmpty)) return undefined;
  if (node.type !== 'map') return node;
  const entries = node.entries.flatMap((entry) => {
    const value = entry.key === key ? outside(entry.value, rest) : entry.value;
    return value ? { ...entry, value } : [];
  });
  return entries.length > 0 ? { ...node, entries } : undefined;
}

/** Every key and value of a tree, without their places. */
function contentOf(tree: Node | undefined): unknown[] {
  const describe = (value: Value): unknown => {
    if (value.type === 'map') return value.entries.map(({ key }) => key);
    if (value.type === 'list') return value.items.length;
    return value.type === 'absent' ? null : value.value;
  };
  return tree ? descendants(tree).map(describe) : [];
}
