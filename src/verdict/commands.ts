// Finds the approval lines in a comment, and tells one that is said from one that is only shown.
import type { Nodes } from 'mdast';
import { fromMarkdown } from 'mdast-util-from-markdown';
import type { Span } from '../model/problem.ts';
import { COMMAND } from './approval-line.ts';

export interface Command {
  line: string;
  /** Why it is not said in the author's own voice. */
  fault?: string;
}

const QUOTED = 'it is quoted';
const FAULTS: Partial<Record<Nodes['type'], string>> = {
  blockquote: QUOTED,
  code: 'it is in a code block',
  inlineCode: 'it is formatted as code',
  html: 'it is inside HTML',
  definition: 'it is hidden',
  image: 'it is hidden',
  link: 'it is part of a link',
};
const ATTEMPT = new RegExp(`^([ \\t>\`*+-]*)(${COMMAND}(?![\\w-]).*)`, 'gm');

export function commandsIn(body: string): Command[] {
  const attempts = [...body.matchAll(ATTEMPT)];
  const regions = attempts.length > 0 ? shownRegions(body) : [];
  return attempts.map(({ index, 1: lead = '', 2: line = '' }) => {
    const at = index + lead.length;
    const region = regions.find(({ from, to }) => from <= at && at < to);
    return { line, fault: region?.fault ?? (lead.trim() === '' ? undefined : 'it does not start its line') };
  });
}

function shownRegions(body: string): (Span & { fault: string })[] {
  const regions: (Span & { fault: string })[] = [];
  const open: (Span & { fault: string })[] = [];
  const pending: Nodes[] = [fromMarkdown(body)];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const [from = 0, to = 0] = [node.position?.start.offset, node.position?.end.offset];
    const fault = FAULTS[node.type];
    if (fault) regions.push({ from, to, fault });
    else if ('children' in node) pending.push(...node.children.toReversed());
    // HTML that encloses Markdown is two separate nodes.
    for (const [, closes] of node.type === 'html'
      ? node.value.matchAll(/<(\/?)(?:blockquote|q|pre|code|details|del|s)\b/gi)
      : []) {
      if (closes) regions.push(...open.splice(-1).map((region) => ({ ...region, to })));
      else open.push({ from, to: body.length, fault: 'it is inside HTML' });
    }
  }
  return [...regions, ...open];
}
