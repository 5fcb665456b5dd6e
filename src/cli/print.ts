import type { Report } from '../model/report.ts';
import { renderJson } from '../render/json.ts';
import type { Linker } from '../render/markdown/parts.ts';
import { renderMarkdown } from '../render/markdown/report.ts';
import { plain } from '../render/plain.ts';
import { renderSarif } from '../render/sarif.ts';
import { renderText } from '../render/text.ts';
import type { Invocation, Terminal } from './command.ts';

export function printReport(report: Report, { format, colors, stdout }: Invocation, link?: Linker): number {
  const render = {
    text: () => renderText(report, colors),
    markdown: () => renderMarkdown(report, { link }),
    json: () => renderJson(report),
    sarif: () => renderSarif(report),
  };
  stdout.write(render[format]());
  return report.verdict === 'pass' ? 0 : 1;
}

/** In a terminal an answer is either prose, or text with code in it, which is printed as it stands. */
type Answer = { markdown: string; json: string; sarif?: string } & ({ text: string } | { verbatim: string });

/** For the commands that answer a question and make no report. */
export function printAnswer({ format, stdout }: Invocation, answer: Answer): number {
  if (format === 'text') stdout.write('verbatim' in answer ? answer.verbatim : plain(answer.text));
  else stdout.write(answer[format] ?? answer.json);
  return 0;
}

/** An error or a remark, which must not mix with the result. */
export function printNote({ stderr }: Terminal, message: string): void {
  stderr.write(`scope-audit: ${plain(message)}\n`);
}
