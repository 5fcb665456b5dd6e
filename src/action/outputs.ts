// Writes the log, the job summary, the step's outputs and the report files. None of these needs a token.
import { randomUUID } from 'node:crypto';
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import * as core from '@actions/core';
import colors from 'picocolors';
import { AuditError, messageOf } from '../model/errors.ts';
import { unique } from '../model/lists.ts';
import type { Report } from '../model/report.ts';
import { count, printable, quote } from '../model/text.ts';
import { renderJson } from '../render/json.ts';
import type { Linker } from '../render/markdown/parts.ts';
import { renderMarkdown } from '../render/markdown/report.ts';
import { renderText } from '../render/text.ts';
import type { ActionInputs } from './inputs.ts';

/** A summary over 1 MiB is dropped whole. */
const MAX_SUMMARY = 1_000_000;
/** All outputs of a job share 1 MB, counted in UTF-16. */
const MAX_GAINED = 400_000;

export async function deliverOutputs(report: Report, link: Linker, { sarifFile, job }: ActionInputs): Promise<void> {
  core.info(renderText(report, colors.createColors(false)).trimEnd());
  if (report.usageFailure) core.warning(report.usageFailure);
  const reportFile = join(process.env.RUNNER_TEMP || tmpdir(), `scope-audit-${randomUUID()}`, 'report.json');
  writeFile(reportFile, renderJson(report));
  if (sarifFile) {
    const { renderSarif, unseenAlerts } = await import('../render/sarif.ts');
    writeFile(sarifFile, renderSarif(report, job.id));
    for (const warning of unseenAlerts(report)) core.warning(warning);
  }
  const outputs = {
    verdict: report.verdict,
    severity: report.severity,
    gained: gainedNames(report),
    'report-file': reportFile,
  };
  for (const [name, value] of Object.entries(outputs)) writing("the step's outputs", () => core.setOutput(name, value));
  const summaryFile = process.env.GITHUB_STEP_SUMMARY;
  if (summaryFile) {
    const rest = 'The file in the `report-file` output has everything.';
    const summary = renderMarkdown(report, { link, limit: MAX_SUMMARY, rest });
    writing('the job summary', () => appendFileSync(summaryFile, summary));
  }
}

/** A JSON array in which control and direction characters are escaped, so that a script can print it. */
function gainedNames({ apps }: Report): string {
  const names = unique(apps.flatMap(({ gained }) => gained.map(({ name }) => printable(JSON.stringify(name)))));
  let room = MAX_GAINED;
  const kept = names.filter((name) => {
    room -= name.length + 1;
    return room >= 0;
  });
  if (kept.length < names.length)
    core.warning(
      `The \`gained\` output lacks ${count(names.length - kept.length, 'name')} that did not fit. The file in the \`report-file\` output has them all.`,
    );
  return `[${kept.join(',')}]`;
}

function writeFile(path: string, content: string): void {
  writing(quote(path), () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  });
}

/** Turns a failure to write into a message, where it would otherwise be shown as a bug. */
function writing(what: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw new AuditError(
      `Cannot write ${what}: ${quote(messageOf(error))}. Check that the runner's disk has space, and that the job may write there.`,
    );
  }
}
