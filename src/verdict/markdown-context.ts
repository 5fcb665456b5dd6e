// Tells whether a comment's author means an approval line, or only shows it, as in a quotation or a code block.
import type { Nodes } from 'mdast';
import { fromMarkdown } from 'mdast-util-from-markdown';
import type { Span } from '../model/problem.ts';
import type { CommandLine } from './approval-line.ts';

type ExcludedRegion = Span & { reason: string };

const IN_HTML = 'it is inside HTML';
const REASONS: Partial<Record<Nodes['type'], string>> = {
  blockquote: 'it is quoted',
  code: 'it is in a code block',
  inlineCode: 'it is formatted as code',
  html: IN_HTML,
  definition: 'it is hidden',
  image: 'it is hidden',
  link: 'it is part of a link',
};

/** Returns a function that says why a line of this comment does not count, or undefined if it is plain text. */
export function contextChecker(body: string): (line: CommandLine) => string | undefined {
  const regions = excludedRegions(body);
  return ({ offset, startsLine }) =>
    regions.find(({ from, to }) => from <= offset && offset < to)?.reason ??
    (startsLine ? undefined : 'it does not start its line');
}

function excludedRegions(body: string): ExcludedRegion[] {
  const regions: ExcludedRegion[] = [];
  const open: ExcludedRegion[] = [];
  const pending: Nodes[] = [fromMarkdown(body)];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const [from = 0, to = 0] = [node.position?.start.offset, node.position?.end.offset];
    const reason = REASONS[node.type];
    if (reason) regions.push({ from, to, reason });
    else if ('children' in node) pending.push(...node.children.toReversed());
    // Strikethrough is GitHub's extension, which this parser leaves as text.
    for (const { index, 0: struck } of node.type === 'paragraph'
      ? body.slice(from, to).matchAll(/(~~?)\S[^~]*\1/g)
      : []) {
      regions.push({ from: from + index, to: from + index + struck.length, reason: 'it is struck through' });
    }
    // When HTML tags enclose Markdown, the opening and the closing tag are separate nodes.
    for (const [, closes] of node.type === 'html'
      ? node.value.matchAll(/<(\/?)(?:blockquote|q|pre|code|details|del|s)\b/gi)
      : []) {
      if (closes) regions.push(...open.splice(-1).map((region) => ({ ...region, to })));
      else open.push({ from, to: body.length, reason: IN_HTML });
    }
  }
  return [...regions, ...open];
}
