import { unique } from '../../model/lists.ts';
import type { Span } from '../../model/problem.ts';
import { and, type Condition } from '../conditions.ts';
import { attempt, PastLimit, Unreadable } from '../limits.ts';
import type { LineAt } from '../lines.ts';
import { choice, dynamic, type Entry, fromCases, isEmpty, isTextual, type Node, options, transform } from '../tree.ts';
import { type Piece, renderings } from './branches.ts';
import { withLooseTags } from './loose-tags.ts';
import { HOLE, type Rendering } from './rendering.ts';
import { findTags, type Tag } from './tags.ts';

export interface DataSyntax {
  parse(source: string, lineAt: LineAt): Node;
  render(source: string, pieces: Piece[]): Rendering;
}

/**
 * Reads a data file that may be a template. The result is a choice among the things it can print. `plain` is how the
 * file reads with its tags left in.
 */
export function readTemplated(
  source: string,
  lineAt: LineAt,
  syntax: DataSyntax,
  plain = attempt(() => syntax.parse(source, lineAt)),
): Node {
  const tags = findTags(source);
  if (plain instanceof Unreadable) {
    const render = (some: Tag[]): Node | Unreadable =>
      attempt(() => choice([...readRenderings(source, some, lineAt, syntax)].map(orThrow), 1));
    const strict = tags.length > 0 ? render(tags) : plain;
    if (!(strict instanceof Unreadable) || strict instanceof PastLimit) return orThrow(strict);
    const more = withLooseTags(source, tags);
    const loose = more.length > tags.length ? render(more) : strict;
    return orThrow(loose instanceof Unreadable && loose.line <= strict.line ? strict : loose);
  }
  if (tags.every((tag) => tag.role === 'output')) return plain;
  // The tags all stand inside strings or comments, so they may be mere text: the plain reading counts too.
  const rendered = attempt(() => [...readRenderings(source, tags, lineAt, syntax)]);
  const readable =
    rendered instanceof Unreadable ? [] : rendered.flatMap((tree) => (tree instanceof Unreadable ? [] : tree));
  return choice([plain, ...readable], 1);
}

function* readRenderings(
  source: string,
  tags: Tag[],
  lineAt: LineAt,
  syntax: DataSyntax,
): Generator<Node | Unreadable> {
  const seen = new Set<string>();
  const restore = restorer(tags);
  for (const pieces of renderings(source, tags, lineAt)) {
    const rendering = syntax.render(source, pieces);
    // Two branches may print the same, and then both of their conditions count.
    const key = pieces.map(({ from, to }) => (from < to ? from : '')).join();
    if (rendering.text.trim() === '' || seen.has(key)) continue;
    seen.add(key);
    const tree = attempt(() => syntax.parse(rendering.text, (offset) => lineAt(rendering.originOf(offset))));
    if (tree instanceof Unreadable) yield tree;
    else if (!options(tree).every(isEmpty)) yield withConditions(restore(tree, rendering), pieces);
  }
}

/** Gives each string in a list the conditions of the pieces that print it. */
function withConditions(tree: Node, pieces: Piece[]): Node {
  const conditional = pieces.flatMap((piece) => ('when' in piece && piece.when !== true ? piece : []));
  const conditionOf = ({ from, to }: Span): Condition =>
    and(...conditional.filter((piece) => piece.from < to && from < piece.to).map(({ when }) => when));
  const withCondition = (item: Node): Node => {
    const when = item.type === 'text' && item.span ? conditionOf(item.span) : true;
    // Renderings take branches that cannot occur together, and what they print still counts.
    return when === false ? item : fromCases([{ value: item, when }], item.line);
  };
  if (conditional.length === 0) return tree;
  return transform(tree, (value) =>
    value.type === 'list' ? { ...value, items: value.items.map(withCondition) } : value,
  );
}

/** Puts the tags back where holes stand, and points spans at the template. */
function restorer(tags: Tag[]): (tree: Node, rendering: Rendering) => Node {
  const byOffset = new Map(tags.map((tag) => [String(tag.from), tag]));
  // What a hole prints depends on the loops and assignments that feed it, so they are part of its identity.
  const feeders = tags.filter(
    ({ role, body }) => role === 'statement' || role === 'block' || (role === 'if' && !/^#?(if|unless)/.test(body)),
  );
  const context = unique(feeders.map((tag) => tag.body)).join('\n');
  const fill = (text: string, part: 'source' | 'body'): string =>
    text.replace(HOLE, (hole, offset: string) => byOffset.get(offset)?.[part] ?? hole);
  const hasHole = (text: string): boolean => text.search(HOLE) >= 0;
  const filled = (value: string, identity: string, line: number): Node =>
    dynamic(fill(value, 'source'), line, `${fill(identity, 'body')}\n${context}`.replaceAll(' ', ''));
  const restoreKey = (entry: Entry): Entry =>
    entry.key && hasHole(entry.key) ? { value: filled(entry.key, entry.key, entry.line), line: entry.line } : entry;

  return (tree, rendering) =>
    transform(tree, (value) => {
      if (value.type === 'map') return { ...value, entries: value.entries.map(restoreKey) };
      if (isTextual(value) && hasHole(value.value)) {
        return filled(value.value, value.type === 'text' ? value.value : value.identity, value.line);
      }
      if (value.type !== 'text' || !value.span) return value;
      return {
        ...value,
        span: { from: rendering.originOf(value.span.from), to: rendering.originOf(value.span.to - 1) + 1 },
      };
    });
}

function orThrow(tree: Node | Unreadable): Node {
  if (tree instanceof Unreadable) throw tree;
  return tree;
}
