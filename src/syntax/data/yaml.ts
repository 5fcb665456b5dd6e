// Reads YAML into a tree whose values know their lines, with limits on depth and on what aliases expand to.
import {
  Composer,
  type Document,
  isAlias,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  Lexer,
  type Pair,
  Parser,
} from 'yaml';
import { uniqueBy } from '../../model/lists.ts';
import { quote } from '../../model/text.ts';
import { MAX_DEPTH, MAX_EXPANSION, MAX_ITEMS, tooDeep, tooExpansive, tooMany, Unreadable } from '../limits.ts';
import type { LineAt } from '../lines.ts';
import { dynamic, type Entry, type Node, options, text, unknownEntry } from '../tree.ts';
import { likelyYamlMistake } from './yaml-mistakes.ts';

/** Reads YAML as Forge does, with the `yaml` package's defaults. An aliased value keeps the line it is written on. */
export function parseYaml(source: string, lineAt: LineAt): Node {
  // The library's own check for repeated keys takes quadratic time, so `Converter` makes it.
  const composer = new Composer({ uniqueKeys: false });
  const [document, second] = composer.compose(tokens(source.replace(/\r(?!\n)/g, '\n'), lineAt), true, source.length);
  if (second) throw new Unreadable('The file holds several YAML documents. Keep one.', lineAt(second.range[0]));
  if (!document) return { type: 'absent', line: 1 };
  const [error] = document.errors;
  if (error) {
    const mistake = likelyYamlMistake(error, source) ?? `The parser says ${quote(error.message)}`;
    throw new Unreadable(`The file is not valid YAML. ${mistake}. Correct the syntax.`, lineAt(error.pos[0]));
  }
  return new Converter(document, source, lineAt).convert(document.contents, 1, 1);
}

/** The parser's tokens, cut short as soon as they are too many or nest too deeply. */
function* tokens(source: string, lineAt: LineAt): ReturnType<Parser['parse']> {
  const separator = /,|^[ \t]*[^\s#]/gm;
  for (let items = 0; separator.test(source); items++)
    if (items > MAX_ITEMS) throw tooMany(lineAt(separator.lastIndex));
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(source)) {
    yield* parser.next(lexeme);
    // The stack also holds the document and the scalar being read.
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(lineAt(parser.offset));
  }
  yield* parser.end();
}

interface Anchor {
  /** Absent while the anchored value is still being read. */
  node?: Node;
  size: number;
  height: number;
}

class Converter {
  private readonly anchors = new Map<string, Anchor>();
  private readonly mergesByDefault: boolean;
  private readonly source: string;
  private readonly lineAt: LineAt;
  private size = 0;
  private expanded = 0;
  private deepest = 0;

  constructor(document: Document, source: string, lineAt: LineAt) {
    this.mergesByDefault = document.schema.tags.some((tag) => tag.tag.endsWith(':merge') && tag.default);
    this.source = source;
    this.lineAt = lineAt;
  }

  convert(node: unknown, depth: number, nearLine: number): Node {
    const line = isNode(node) && node.range ? this.lineAt(node.range[0]) : nearLine;
    if (isAlias(node)) return this.expand(node.source, depth, line);
    const anchor: Anchor = { size: 0, height: 0 };
    if (isNode(node) && node.anchor) this.anchors.set(node.anchor, anchor);
    const { size, deepest } = this;
    this.size++;
    this.deepest = isMap(node) || isSeq(node) ? depth : depth - 1;
    if (this.deepest > MAX_DEPTH) throw tooDeep(line);
    anchor.node = this.value(node, depth, line);
    anchor.size = this.size - size;
    anchor.height = this.deepest - depth;
    this.deepest = Math.max(this.deepest, deepest);
    return anchor.node;
  }

  private expand(name: string, depth: number, line: number): Node {
    const anchor = this.anchors.get(name);
    if (!anchor?.node) {
      const cause = anchor ? 'refers to itself' : 'has no anchor before it';
      throw new Unreadable(
        `The alias ${quote(`*${name}`)} ${cause}. Write the value out, or quote it if it is text.`,
        line,
      );
    }
    this.size += anchor.size;
    this.expanded += anchor.size;
    this.deepest = Math.max(this.deepest, depth + anchor.height);
    if (this.expanded > MAX_EXPANSION) throw tooExpansive('aliases', line);
    if (this.deepest > MAX_DEPTH) throw tooDeep(line);
    return anchor.node;
  }

  private value(node: unknown, depth: number, line: number): Node {
    // A tag of a build's own, such as `!include`, stands for what the build puts there.
    if (isScalar(node) && node.tag?.match(/^!\w/)) return dynamic(`${node.tag} ${node.value}`, line);
    if (isSeq(node))
      return { type: 'list', items: node.items.map((item) => this.convert(item, depth + 1, line)), line };
    if (isPair(node)) return this.map([node], depth, line);
    if (isMap(node)) {
      // An unquoted `{{ value }}` is a template's placeholder, though YAML reads it as a map.
      const written = node.flow && node.range ? this.source.slice(node.range[0], node.range[1]) : '';
      return written.startsWith('{{') ? dynamic(written, line) : this.map(node.items, depth, line);
    }
    const value = isScalar(node) ? node.value : null;
    if (value === null || typeof value === 'boolean' || typeof value === 'number')
      return { type: 'scalar', value, line };
    return text(
      String(value),
      line,
      isScalar(node) && node.range ? { from: node.range[0], to: node.range[1] } : undefined,
    );
  }

  private map(pairs: Pair[], depth: number, line: number): Node {
    const own = new Map<string, Entry>();
    const unknown: Entry[] = [];
    const merged: Entry[] = [];
    for (const pair of pairs) {
      const key = this.convert(pair.key, depth + 1, line);
      const value = this.convert(pair.value, depth + 1, key.line);
      if (this.isMerge(pair.key)) for (const entry of mergedEntries(value)) merged.push(entry);
      else if (key.type === 'dynamic') unknown.push(unknownEntry(key, value));
      else if (key.type === 'text' || key.type === 'scalar') {
        const name = String(key.value);
        if (own.has(name)) throw new Unreadable(`The key ${quote(name)} is repeated. Keep one.`, key.line);
        own.set(name, { key: name, value, line: key.line });
      }
    }
    const entries = uniqueBy([...own.values(), ...merged], (entry) => entry.key ?? `\n${entry.line}`);
    return { type: 'map', entries: [...entries, ...unknown], line };
  }

  /** `!!merge <<` always merges. A plain `<<` does only under `%YAML 1.1`. */
  private isMerge(key: unknown): boolean {
    if (!isScalar(key)) return false;
    return typeof key.value === 'symbol' || (this.mergesByDefault && key.type === 'PLAIN' && key.value === '<<');
  }
}

function mergedEntries(value: Node): Entry[] {
  return (value.type === 'list' ? value.items : [value]).flatMap(options).flatMap((source) => {
    if (source.type !== 'map')
      throw new Unreadable('A merge key names something that is not a map. Merge maps only.', source.line);
    return source.entries;
  });
}
