// The report as the comment and the job summary show it, cut to a size without changing its verdict.

import { type AppReport, findingsOf, isSaidByGain, type Report } from '../../model/report.ts';
import { worst } from '../../model/severity.ts';
import { count, enumerate, quote } from '../../model/text.ts';
import { writeApproval } from '../../verdict/approval-line.ts';
import { namesToApprove } from '../../verdict/judge.ts';
import { withBackupsLast } from '../backups.ts';
import { audited, gate, remarks, tally } from '../phrases.ts';
import { appSection } from './app.ts';
import { headline } from './headline.ts';
import { blocks, bullets, fenced, type Linker } from './parts.ts';

export interface Layout {
  link?: Linker;
  /** In bytes, which are never fewer than the characters that GitHub counts. */
  limit?: number;
  /** Where to find what does not fit. */
  rest?: string;
  /** It replaces a report that had something to say. */
  isUpdate?: boolean;
}

const SEPARATOR = '\n\n---\n\n';
/** The bytes to allow for a row, so that one app leaves room for others. */
const USUAL_ROW = 600;
const MAX_REMARKS = 15;
const MAX_APPROVAL_BYTES = 6000;
/** Room for the sentences that say what was left out. */
const RESERVE = 1000;

export function renderMarkdown(whole: Report, { link, limit = Infinity, rest = '', isUpdate }: Layout = {}): string {
  const report = { ...whole, apps: withBackupsLast(whole.apps) };
  const top = blocks(`### Scope audit: ${tally(report)}`, headline(report, isUpdate));
  const said = remarks(report);
  const bottom = (approvals: string[]): string =>
    blocks(
      report.verdict === 'fail' && report.apps.length > 1 && '---',
      report.verdict === 'fail' && gateSection(report, approvals),
      bullets([
        ...said.slice(0, MAX_REMARKS),
        ...(said.length > MAX_REMARKS ? [`${count(said.length - MAX_REMARKS, 'more note')} did not fit.`] : []),
      ]),
      `<sub>${audited(report)}${helpHint(report)}</sub>`,
    );

  const { sections, isAbridged } = fit(report, limit - RESERVE - size(top + bottom([''])), link);
  const omitted = report.apps.slice(sections.length);
  const omission =
    omitted.length > 0
      ? `**Left out for size: ${count(omitted.length, 'more app')}** with ${count(omitted.flatMap(findingsOf).length, 'finding')}, the worst ${worst(omitted.flatMap(findingsOf))}. The verdict counts them all. ${rest}`
      : isAbridged && `Some detail is left out for size. The verdict counts everything. ${rest}`;
  return `${blocks(top, sections.map(({ text }) => text).join(SEPARATOR), omission, bottom(sections.flatMap(({ approval }) => approval ?? [])))}\n`;
}

/** Where problems cannot link to their rules, the reader is told the command that explains one. */
function helpHint({ apps, rulesUrl }: Report): string {
  const [first] = rulesUrl ? [] : apps.flatMap((app) => app.problems.filter((found) => !isSaidByGain(found, app)));
  return first ? ` For help on a rule: \`scope-audit explain ${first.rule}\`.` : '';
}

interface Section {
  text: string;
  approval?: string;
}

/** Every app that fits gets its findings, worst first. Only then is room spent on the folded lists. */
function fit(report: Report, budget: number, link?: Linker): { sections: Section[]; isAbridged: boolean } {
  let room = budget;
  const fitted: (Section & { app: AppReport; rows: number })[] = [];
  for (const app of report.apps) {
    const approval = approvalLine(app);
    const overhead = size(`${SEPARATOR}${approval ?? ''}\n`);
    const section = fullestWithin(room - overhead, [Math.ceil(budget / USUAL_ROW), 10, 1], (rows) =>
      appSection(app, report, { rows, folds: false }, link),
    );
    if (!section) break;
    room -= size(section.text) + overhead;
    fitted.push({ app, ...section, approval });
  }
  const sections = fitted.map(({ app, rows, text, approval }) => {
    const full = room < 0 ? text : appSection(app, report, { rows, folds: true }, link);
    room -= size(full) - size(text);
    return { text: room < 0 ? text : full, approval };
  });
  const isCut = fitted.some(({ app, rows }) =>
    [app.gained, app.problems, app.lost].some(({ length }) => length > rows),
  );
  return { sections, isAbridged: room < 0 || isCut };
}

/** The first of the renderings, one for each number of rows, that fits in `room` bytes. */
function fullestWithin(
  room: number,
  rowCounts: number[],
  render: (rows: number) => string,
): { rows: number; text: string } | undefined {
  for (const rows of rowCounts) {
    const text = render(rows);
    if (size(text) <= room) return { rows, text };
  }
  return undefined;
}

function size(text: string): number {
  return Buffer.byteLength(text);
}

/** The line that accepts every grant that blocks the app, also those that share a row. */
function approvalLine(app: AppReport): string | undefined {
  let room = MAX_APPROVAL_BYTES;
  // The report that follows an approval shows the line for whatever is still open.
  const names = namesToApprove(app).filter((name, index) => {
    room -= size(name) + 1;
    return room >= 0 || (index === 0 && size(name) < 4 * MAX_APPROVAL_BYTES);
  });
  return names.length > 0 ? writeApproval(app.path, names) : undefined;
}

/** How to make the gate pass where no approval can. */
function remedies({ apps, policy, lacksUsage }: Report): string {
  const blocking = apps.flatMap(findingsOf).filter((finding) => finding.blocking);
  const steps = [
    blocking.some(({ denied }) => denied) && 'Remove what the policy denies.',
    blocking.some(({ denied }) => !denied) &&
      'Undo or correct the lines that fail it. If they are intended, list them under `allow` in the policy on the base branch.',
    policy?.errors.length && 'Correct the policy as the notes below say.',
    lacksUsage && 'Run the audit again once the cause in the notes below is gone.',
  ];
  return steps.filter(Boolean).join(' ');
}

function gateSection(report: Report, approvals: string[]): string {
  const { approvers } = report;
  if (!approvers || approvals.length === 0) return `**${gate(report)}** ${remedies(report)}`;
  const named = approvers.slice(0, 20).map((name) => (name.includes('/') ? `a member of ${quote(name)}` : quote(name)));
  const who = approvers.length > 0 ? enumerate(named, 'or') : 'anyone';
  const lines = approvals.length > 1 ? 'these lines' : 'this line';
  return blocks(
    `**${gate(report)}** To accept the change, ${who} with write access, other than the author, can post ${lines} in a comment or a review:`,
    fenced(approvals),
  );
}
