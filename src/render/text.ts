// The report for a terminal or a log.
import type { Colors } from 'picocolors/types.js';
import { unique } from '../model/lists.ts';
import {
  type AppReport,
  type Finding,
  fileOf,
  findingsOf,
  type Gain,
  isFolded,
  isProblem,
  isSaidByGain,
  labelOf,
  type Report,
} from '../model/report.ts';
import type { Severity } from '../model/severity.ts';
import { clip, printable, quote } from '../model/text.ts';
import { withBackupsLast } from './backups.ts';
import { excerptLines } from './excerpt.ts';
import { doubtsAbout, needSentence, type ShowPlace } from './need.ts';
import { operationsGained } from './operations.ts';
import {
  audited,
  chain,
  circumstances,
  consent,
  gate,
  lowerFirst,
  remarks,
  someOf,
  standing,
  succession,
  tally,
  titleOf,
} from './phrases.ts';
import { plain } from './plain.ts';
import { isGainRow, meaningOf, type Row, rowLabel, rowsOf } from './rows.ts';

const MAX_NAME_PARTS = 8;
/** Puts a line under the name of its finding. */
const INDENT = ' '.repeat(14);

const barePlace: ShowPlace = ({ file, line }) => `${printable(file)}:${line}`;

export function renderText(report: Report, colors: Colors): string {
  const verdict =
    report.verdict === 'fail'
      ? [colors.red(gate(report))]
      : report.failOn === 'never'
        ? []
        : [colors.green(gate(report))];
  const summary = [`${colors.bold(`Scope audit: ${tally(report)}.`)} ${colors.dim(audited(report))}`, ...verdict];
  return plain(
    paragraphs([...withBackupsLast(report.apps).map((app) => appLines(app, colors)), remarks(report), summary]),
  );
}

export function paragraphs(groups: string[][]): string {
  return `${groups
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

export function severityColumn(severity: Severity, colors: Colors): string {
  const paint = { critical: colors.red, high: colors.yellow, medium: colors.cyan, low: colors.dim }[severity];
  return paint(severity.padEnd(8));
}

function appLines(app: AppReport, colors: Colors): string[] {
  const name = titleOf(app);
  const title = [
    ...(name ? [colors.bold(printable(clip(name, 80)))] : []),
    printable(app.path),
    ...circumstances(app),
  ].join(' · ');
  const implicit = app.gained.filter(isFolded).map((gain) => gain.name);
  const details = [
    ...(implicit.length > 0 ? [`That adds ${someOf(implicit, Infinity)}.`] : []),
    ...(app.operations.length > 0 ? [`${operationsGained(app)}.`] : []),
    ...consent(app),
    ...(app.succeeds ? [succession(app.succeeds)] : []),
    ...(app.carried ?? []).map(
      ({ name, from, derived }) =>
        `Not new: ${quote(name)}, which it held as ${quote(from)}${derived ? ' (a derived match)' : ''}.`,
    ),
    ...doubtsAbout(
      app.gained.filter((gain) => !isFolded(gain)),
      barePlace,
    ),
    ...app.notes,
  ];
  const rows = rowsOf(findingsOf(app).filter((finding) => !isFolded(finding) && !isSaidByGain(finding, app)));
  return [
    title,
    ...rows.flatMap((row) => rowLines(row, app, colors)),
    ...app.lost.map(({ name }) => `  ${colors.green('- lost    ')}  ${printable(name)}`),
    ...details.map((line) => `  ${line}`),
  ];
}

function rowLines(row: Row, app: AppReport, colors: Colors): string[] {
  const [first] = row;
  const place = barePlace({ file: fileOf(first, app), line: first.line });
  const how = isProblem(first) ? undefined : chain(first);
  const status = standing(first);
  const heading = [
    `${isProblem(first) ? '!' : '+'} ${severityColumn(first.severity, colors)}`,
    colors.bold(isGainRow(row) ? rowLabel(row, printable) : labelOf(first)),
    colors.dim(how ? `${place}, ${how}` : place),
    ...(status ? [`(${status})`] : []),
  ];
  const texts = isGainRow(row) ? gainLines(row) : row.flatMap((found) => (isProblem(found) ? found.message : []));
  const impliedBy = isProblem(first) ? undefined : first.via[0];
  const isShownElsewhere = impliedBy !== undefined && app.gained.some(({ name }) => name === impliedBy);
  return [
    `  ${heading.join('  ')}`,
    ...texts.map((text) => INDENT + text),
    ...(isShownElsewhere ? [] : excerptLines(first, spellingsOf(first), colors)),
  ];
}

function gainLines(row: Row<Gain>): string[] {
  const isGroup = row.length > 1;
  const usage = row.flatMap((gain) => {
    const text = needSentence(gain, barePlace);
    if (!text) return [];
    return isGroup && gain.need === 'unused' ? `${quote(gain.name)}: ${lowerFirst(text)}` : text;
  });
  const names = row.map(({ name }) => name);
  return [...meaningOf(row), ...unique(usage), ...(isGroup ? [`Grants: ${someOf(names, Infinity)}`] : [])];
}

/** How a finding may be written in its line: `egress:backend:example.com` is there as `example.com`. */
function spellingsOf(finding: Finding): string[] {
  const name = isProblem(finding) ? finding.subject : (finding.via[0] ?? finding.name);
  const parts = name.split(':', MAX_NAME_PARTS);
  return [name, name.toLowerCase(), ...parts.slice(1).map((_, index) => parts.slice(index + 1).join(':'))];
}
