// Tells an approval line that is said from one that is only shown.
import type { Nodes } from 'mdast';
import { fromMarkdown } from 'mdast-util-from-markdown';
import type { Span } from '../model/problem.ts';
import type { Attempt } from './approval-line.ts';

type Region = Span & { fault: string };

const IN_HTML = 'it is inside HTML';
const FAULTS: Partial<Record<Nodes['type'], string>> = {
  blockquote: 'it is quoted',
  code: 'it is in a code block',
  inlineCode: 'it is formatted as code',
  html: IN_HTML,
  definition: 'it is hidden',
  image: 'it is hidden',
  link: 'it is part of a link',
};

/** Returns a function that says why a line of the comment is not said in its author's own voice. */
export function faultsIn(body: string): (attempt: Attempt) => string | undefined {
  const regions = shownRegions(body);
  return ({ offset, startsLine }) =>
    regions.find(({ from, to }) => from <= offset && offset < to)?.fault ??
    (startsLine ? undefined : 'it does not start its line');
}

function shownRegions(body: string): Region[] {
  const regions: Region[] = [];
  const open: Region[] = [];
  const pending: Nodes[] = [fromMarkdown(body)];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const [from = 0, to = 0] = [node.position?.start.offset, node.position?.end.offset];
    const fault = FAULTS[node.type];
    if (fault) regions.push({ from, to, fault });
    else if ('children' in node) pending.push(...node.children.toReversed());
    // Strikethrough is GitHub's extension, which this parser leaves as text.
    for (const { index, 0: struck } of node.type === 'paragraph'
      ? body.slice(from, to).matchAll(/(~~?)\S[^~]*\1/g)
      : []) {
      regions.push({ from: from + index, to: from + index + struck.length, fault: 'it is struck through' });
    }
    // HTML that encloses Markdown is two separate nodes.
    for (const [, closes] of node.type === 'html'
      ? node.value.matchAll(/<(\/?)(?:blockquote|q|pre|code|details|del|s)\b/gi)
      : []) {
      if (closes) regions.push(...open.splice(-1).map((region) => ({ ...region, to })));
      else open.push({ from, to: body.length, fault: IN_HTML });
    }
  }
  return [...regions, ...open];
}
