// Writes results to standard output, and errors and notes to standard error.
import type { Report } from '../model/report.ts';
import { renderGitlab } from '../render/gitlab.ts';
import { renderJson } from '../render/json.ts';
import { renderJunit } from '../render/junit.ts';
import type { Linker } from '../render/markdown/parts.ts';
import { renderMarkdown } from '../render/markdown/report.ts';
import { plain } from '../render/plain.ts';
import { renderSarif } from '../render/sarif.ts';
import { renderText } from '../render/text.ts';
import type { Invocation, OutputFormat, Terminal } from './command.ts';

/** Returns the exit code. */
export function printReport(report: Report, invocation: Invocation, link?: Linker): number {
  const { format, colors, stdout } = invocation;
  const render = {
    text: () => renderText(report, colors),
    markdown: () => renderMarkdown(report, { link }),
    json: () => renderJson(report),
    sarif: () => renderSarif(report),
    gitlab: () => renderGitlab(report),
    junit: () => renderJunit(report, new Date()),
  };
  stdout.write(render[format]());
  // These two formats have no place for a note that belongs to no line.
  if (format === 'gitlab' || format === 'sarif') for (const note of report.notes) printNote(invocation, note);
  return report.verdict === 'pass' ? 0 : 1;
}

/** In a terminal an answer is either prose, or text with code in it, which is printed as it stands. */
type Answer = { markdown: string; json: string } & Partial<Record<OutputFormat, string>> &
  ({ text: string } | { verbatim: string });

/** For the commands that answer a question and make no report. */
export function printAnswer({ format, stdout }: Invocation, answer: Answer): number {
  if (format === 'text') stdout.write('verbatim' in answer ? answer.verbatim : plain(answer.text));
  else stdout.write(answer[format] ?? answer.json);
  return 0;
}

/** Prints an error or a note on standard error, so that it does not mix with the result. */
export function printNote({ stderr }: Terminal, message: string): void {
  stderr.write(`scope-audit: ${plain(message)}\n`);
}
