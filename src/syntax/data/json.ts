// Reads JSON into a tree whose values know their lines.
import { parse, type ValueNode } from '@humanwhocodes/momoa';
import { messageOf } from '../../model/errors.ts';
import { quote } from '../../model/text.ts';
import { MAX_DEPTH, tooDeep, Unreadable } from '../limits.ts';
import type { LineAt } from '../lines.ts';
import { checkNesting, unclosedString } from '../nesting.ts';
import { type Entry, type Node, text, unknownEntry } from '../tree.ts';
import { likelyJsonMistake } from './json-mistakes.ts';

/** Reads JSON5, as atlassian-connect-express does, keeping repeated keys. */
export function parseJson(source: string, lineAt: LineAt): Node {
  checkNesting(source, lineAt);
  return convert(parseBody(source, lineAt), lineAt, 1);
}

function parseBody(source: string, lineAt: LineAt): ValueNode {
  try {
    // The parser never returns from a string that is cut off right after a backslash, so the text must not end there.
    return parse(`${source}\n`, { mode: 'json5' }).body;
  } catch (error) {
    const offset = error instanceof Error && 'offset' in error ? Number(error.offset) : 0;
    // The parser lets a string run past its line, and so notices a missing quote only further down.
    const unclosed = unclosedString(`${source}\n`.slice(0, offset));
    if (unclosed !== undefined)
      throw new Unreadable('The file is not valid JSON: a string is not closed. Add the quote.', lineAt(unclosed));
    const said = messageOf(error).replace(/\.? \(\d+:\d+\)$/, '');
    const mistake = likelyJsonMistake(source, offset, lineAt) ?? `The parser says ${quote(said)}`;
    const line = lineAt(Math.min(offset, source.trimEnd().length));
    throw new Unreadable(`The file is not valid JSON. ${mistake}. Correct the syntax.`, line);
  }
}

function convert(node: ValueNode, lineAt: LineAt, depth: number): Node {
  const { start, end } = node.loc;
  const line = lineAt(start.offset);
  if (depth > MAX_DEPTH + 1) throw tooDeep(line);
  switch (node.type) {
    case 'Object': {
      const entries = node.members.map(({ name, value }): Entry => {
        const key = text(name.type === 'String' ? name.value : name.name, lineAt(name.loc.start.offset));
        const converted = convert(value, lineAt, depth + 1);
        return key.type === 'text'
          ? { key: key.value, value: converted, line: key.line }
          : unknownEntry(key, converted);
      });
      return { type: 'map', entries, line };
    }
    case 'Array':
      return { type: 'list', items: node.elements.map(({ value }) => convert(value, lineAt, depth + 1)), line };
    case 'String':
      return text(node.value, line, { from: start.offset, to: end.offset });
    case 'Boolean':
    case 'Number':
      return { type: 'scalar', value: node.value, line };
    default:
      return { type: 'scalar', value: node.type === 'Null' ? null : Number.NaN, line };
  }
}
