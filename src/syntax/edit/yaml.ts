// Edits the list at a path of a YAML file. The `yaml` package only finds the places: writing a document out with it
// would change the layout of the rest.
import {
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  type Pair,
  parseDocument,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import type { ListEdit, ListItem, Span } from '../../model/problem.ts';
import { closedUp, editItems, quoteAt, quoted, type WrittenItem, writeAsJson } from './list.ts';
import { endOfLine, lineEndOf, Sequence, spliced, startOfLine } from './sequence.ts';

/** Nothing comes back when the file is no YAML, or has something else than a list or a map at the path. */
export function editYamlList(source: string, edit: ListEdit): string | undefined {
  const { contents, errors } = parseDocument(source.replace(/\r(?!\n)/g, '\n'), { uniqueKeys: false });
  return errors.length === 0 && isMap(contents) ? new YamlEditor(source, edit).editIn(contents, edit.path) : undefined;
}

class YamlEditor {
  private readonly source: string;
  private readonly edit: ListEdit;

  constructor(source: string, edit: ListEdit) {
    this.source = source;
    this.edit = edit;
  }

  editIn(map: YAMLMap, [key = '', ...rest]: readonly string[]): string | undefined {
    const pair = map.items.find((each) => isScalar(each.key) && each.key.value === key);
    if (!pair) return this.addEntry(map, key, rest);
    const { value } = pair;
    const isEmpty = isCollection(value)
      ? value.items.length === 0
      : !value || (isScalar(value) && value.value === null);
    if (isEmpty) return this.fill(pair, rest, map.flow === true);
    if (rest.length > 0) return isMap(value) ? this.editIn(value, rest) : undefined;
    return isSeq(value) || isMap(value) ? this.editCollection(value, pair) : undefined;
  }

  /** A map stands for the list of its keys, as Forge's `scopes` may. */
  private editCollection(collection: YAMLSeq | YAMLMap, pair: Pair): string {
    const layout = collection.flow ? 'flow' : 'block';
    const hasDashes = isSeq(collection) && !collection.flow;
    const items = collection.items.map((item) => this.writtenItem(item, hasDashes));
    const write = (item: ListItem, quote: string): string => {
      const written = writeItem(item, quote);
      if (isMap(collection)) return `${written}: {}`;
      return hasDashes ? `- ${written}` : written;
    };
    const edited = editItems(this.source, { layout, items, write }, this.edit);
    if (collection.flow) return closedUp(edited, spanOf(collection).from);
    const { add, remove } = this.edit;
    if (add.length > 0 || items.some(({ name }) => name === undefined || !remove.includes(name))) return edited;
    const afterColon = this.source.indexOf(':', spanOf(pair.key).to) + 1;
    return spliced(edited, { from: afterColon, to: afterColon }, isMap(collection) ? ' {}' : ' []');
  }

  private writtenItem(item: unknown, hasDash: boolean): WrittenItem {
    const { from, to } = spanOf(item);
    const entry = isMap(item) && item.items.length === 1 ? item.items[0] : item;
    const named = isPair(entry) ? entry.key : entry;
    const name = isScalar(named) ? String(named.value) : undefined;
    return {
      from: hasDash ? this.source.lastIndexOf('-', from - 1) : from,
      to,
      name,
      quote: quoteAt(this.source, from),
    };
  }

  /** Gives a value to a key that has none, or an empty one. */
  private fill(pair: Pair, keys: readonly string[], isInFlow: boolean): string {
    const afterColon = this.source.indexOf(':', spanOf(pair.key).to) + 1;
    const old = { from: afterColon, to: Math.max(afterColon, spanOf(pair).to) };
    if (isInFlow) return spliced(this.source, old, ` ${this.flowValue(keys)}`);
    const comments = this.source.slice(old.from, old.to).match(/\s+#[^\r\n]*/g) ?? [];
    const emptied = spliced(this.source, old, comments.join(''));
    const end = endOfLine(emptied, afterColon);
    return spliced(emptied, { from: end, to: end }, this.blockValue(keys, this.columnOf(pair)));
  }

  private addEntry(map: YAMLMap, key: string, keys: readonly string[]): string {
    const value = map.flow ? ` ${this.flowValue(keys)}` : this.blockValue(keys, this.columnOf(map.items[0]));
    const entries = new Sequence(this.source, map.flow ? 'flow' : 'block', map.items.map(spanOf));
    entries.insertAfter(map.items.length - 1, `${key}:${value}`);
    return entries.text;
  }

  private flowValue(keys: readonly string[]): string {
    const list = `[${this.edit.add.map((item) => writeAsJson(item, '"')).join(', ')}]`;
    return keys.reduceRight((value, key) => `{ ${JSON.stringify(key)}: ${value} }`, list);
  }

  /** The lines under a key that stands at `column`, each after a line end, indented as the file is. */
  private blockValue(keys: readonly string[], column: number): string {
    const step = /^[^\s#].*:[ \t]*[\r\n]+( +)[^\s#]/m.exec(this.source)?.[1]?.length ?? 2;
    const line = (depth: number, text: string): string =>
      lineEndOf(this.source) + ' '.repeat(column + step * (depth + 1)) + text;
    const items = this.edit.add.map((item) => line(keys.length, `- ${writeItem(item, '')}`));
    return [...keys.map((key, depth) => line(depth, `${key}:`)), ...items].join('');
  }

  private columnOf(pair: Pair | undefined): number {
    const { from } = spanOf(pair);
    return from - startOfLine(this.source, from);
  }
}

function writeItem(item: ListItem, quote: string): string {
  if (typeof item === 'string') return quoted(item, quote);
  return `{ ${Object.entries(item)
    .map(([key, value]) => `${key}: ${quoted(value, quote)}`)
    .join(', ')} }`;
}

/** The text of a node, without the comments and blank lines that the parser counts as the end of a block. */
function spanOf(node: unknown): Span {
  if (isPair(node)) {
    const [key, value] = [spanOf(node.key), spanOf(node.value)];
    return { from: key.from, to: value.to > value.from ? value.to : key.to };
  }
  const [from, to] = (isNode(node) && node.range) || [0, 0];
  return { from, to: isCollection(node) && !node.flow ? spanOf(node.items.at(-1)).to : to };
}
