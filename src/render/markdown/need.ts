// Usage in Markdown: the cell that says what needs a scope, and the lines that add a missing one.
import { posix } from 'node:path';
import type { Evidence } from '../../model/grant.ts';
import { uniqueBy } from '../../model/lists.ts';
import type { LinesToPaste, Problem } from '../../model/problem.ts';
import { printable, quote } from '../../model/text.ts';
import { andMore, inItsPlace, type Needed, plainPlace, reasonAt, type ShowPlace, whatNeedsIt } from '../need.ts';
import { blocks, fenced } from './parts.ts';

/** More than this is a minified file, which nobody edits by pasting. */
const MAX_PASTE = 2000;

/** With a link the name of the file is enough, and keeps the table narrow. */
export function linkedPlace(link: ((file: string, line: number) => string) | undefined): ShowPlace {
  if (!link) return plainPlace;
  return ({ file, line }: Evidence) => `[${quote(`${posix.basename(file)}:${line}`)}](${link(file, line)})`;
}

export function needCell({ need, evidence = [], weaker }: Needed, show: ShowPlace): string {
  const [first] = evidence;
  if (need === 'unused' && first) return `**Not needed**<br>${reasonAt(first, show)}`;
  if (need === 'unused') return ['**No use found**', inItsPlace(weaker)].filter(Boolean).join('<br>');
  if (!first) return '';
  if (need === 'unknown') return `Cannot tell: ${reasonAt(first, show)}`;
  return `${first.operation ? '' : `${whatNeedsIt(first)}:<br>`}${show(first)}${andMore(evidence)}`;
}

/** The edits that resolve some problems, each once. */
export function linesToPaste(problems: Problem[]): string {
  const edits = uniqueBy(
    problems.flatMap(({ paste }) => paste ?? []),
    (paste) => JSON.stringify(paste),
  );
  const short = edits.filter(({ lines }) => lines.join('').length <= MAX_PASTE);
  const shown = (line: string): string => line.split('\t').map(printable).join('\t');
  return blocks(...short.flatMap((paste) => [instruction(paste), fenced(paste.lines.map(shown))]));
}

function instruction({ file, line, endLine, isInsertion }: LinesToPaste): string {
  const lines = endLine > line ? `lines ${line} to ${endLine}` : `line ${line}`;
  return `In ${quote(file)}, ${isInsertion ? `add after ${lines}` : `replace ${lines} with`}:`;
}
