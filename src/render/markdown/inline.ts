// The review comments: one for each line that grants serious power or has a fix to offer.
import { createHash } from 'node:crypto';
import { sourceOf } from '../../model/grant.ts';
import { groupBy, unique } from '../../model/lists.ts';
import { inlineMarker } from '../../model/markers.ts';
import type { Suggestion } from '../../model/problem.ts';
import {
  type AppReport,
  comesWithAllScopes,
  type Finding,
  fileOf,
  findingsOf,
  type Gain,
  isProblem,
  type Report,
} from '../../model/report.ts';
import { reaches, worstFirst } from '../../model/severity.ts';
import { count, printable } from '../../model/text.ts';
import { sentence, standing } from '../phrases.ts';
import { isGainRow, meaningOf, type Row, rowLabel, rowsOf } from '../rows.ts';
import { linkedRule } from '../rule-help.ts';
import { badge, blocks, bullets, fenced, folded } from './parts.ts';

const SETTLED = '✅ Settled: this file no longer makes this change.';
const MAX_ROWS = 10;
const MAX_KEYS = 100;
const MAX_SUGGESTION = 20_000;

export interface InlineComment {
  path: string;
  /** The change adds or edits the line. */
  isFresh: boolean;
  side: 'LEFT' | 'RIGHT';
  line: number;
  /** What the comment is about. A later run finds its comment by these, wherever the line has moved. */
  keys: string[];
  /** The text without the suggestion, which can only be offered on its own lines. */
  body: string;
  suggestion?: Suggestion;
}

/** `id` is that of the job. */
export function inlineComments(report: Report, id?: string): InlineComment[] {
  const placed = report.apps
    .flatMap((app) =>
      rowsOf(findingsOf(app).filter((finding) => deservesComment(finding, app))).map((row) => ({
        row,
        // A host or a provider gets one comment, on a line that the change touches if it has one.
        ...placeOf(row.find(({ isFresh }) => isFresh) ?? row[0], app),
      })),
    )
    .sort((a, b) => worstFirst(a.row[0], b.row[0]));
  return [...groupBy(placed, ({ path, side, line }) => `${side} ${line} ${path}`).values()].map(
    (group): InlineComment => {
      const [{ path, side, line, isFresh }] = group;
      const rows = group.map(({ row }) => row);
      const findings = rows.flat();
      const keys = unique(findings.map(keyOf)).slice(0, MAX_KEYS);
      const items = rows.slice(0, MAX_ROWS).map((row) => itemFor(row, report));
      const more =
        rows.length > MAX_ROWS && `${count(rows.length - MAX_ROWS, 'more finding')} on this line did not fit.`;
      const [suggestion] = findings.flatMap((each) =>
        isProblem(each) && each.suggestion && isShowable(each.suggestion) ? each.suggestion : [],
      );
      return {
        path,
        isFresh,
        side,
        line,
        keys,
        suggestion,
        body: blocks(inlineMarker(keys, id), items.length > 1 ? bullets(items) : items[0], more),
      };
    },
  );
}

function itemFor(row: Row, { rulesUrl }: Report): string {
  const [first] = row;
  const rule = isProblem(first) ? [linkedRule(first.rule, rulesUrl)] : [];
  const text = isGainRow(row) && row.length > 1 ? groupText(row) : sentence(first);
  return [badge(first.severity), ...rule, text].join(' · ');
}

function groupText(row: Row<Gain>): string {
  const status = standing(row[0]);
  return [`New power for ${rowLabel(row)}:`, ...meaningOf(row), ...(status ? [`This is ${status}.`] : [])].join('<br>');
}

export function withSuggestion({ body, suggestion }: InlineComment): string {
  return blocks(body, suggestion && fenced(suggestion.lines, 'suggestion'));
}

/** Rewrites a comment that has replies and whose finding is gone. It keeps its text, so that the replies still make sense. */
export function settled(body: string): string {
  const [marker = '', ...rest] = body.split('\n');
  const text = rest
    .join('\n')
    .replace(/\n`{3,}suggestion[\s\S]*/, '')
    .trim();
  return text.startsWith(SETTLED) ? body : blocks(marker.trim(), SETTLED, folded('What it was about', text));
}

function deservesComment(finding: Finding, { fixture }: AppReport): boolean {
  return (
    !comesWithAllScopes(finding) &&
    (reaches(finding.severity, 'high') || (!fixture && isProblem(finding) && finding.suggestion !== undefined))
  );
}

function placeOf(finding: Finding, app: AppReport): Pick<InlineComment, 'path' | 'side' | 'line' | 'isFresh'> {
  const { deletedScopesLine, changedLines } = app;
  // A missing scope is found at a call, and its suggestion has to stand in the descriptor.
  const suggestion = isProblem(finding) ? finding.suggestion : undefined;
  if (
    suggestion?.file &&
    (finding.file !== undefined || finding.line < suggestion.line || finding.line > suggestion.endLine)
  ) {
    const { file, endLine } = suggestion;
    return { path: file, side: 'RIGHT', line: endLine, isFresh: changedLines.includes(endLine) };
  }
  const own = { path: fileOf(finding, app), isFresh: finding.isFresh === true };
  const isDeletion =
    isProblem(finding) &&
    finding.rule === 'all-scopes' &&
    finding.file === undefined &&
    deletedScopesLine !== undefined;
  return isDeletion ? { ...own, side: 'LEFT', line: deletedScopesLine } : { ...own, side: 'RIGHT', line: finding.line };
}

function keyOf(finding: Finding): string {
  const subject = isProblem(finding) ? `${finding.rule} ${finding.subject}` : sourceOf(finding);
  return createHash('sha256').update(subject).digest('hex').slice(0, 12);
}

/** A suggestion must be the file's own text, so one that would need escaping is not made. */
function isShowable({ lines }: Suggestion): boolean {
  return (
    lines.join('').length <= MAX_SUGGESTION &&
    lines.map((line) => line.replaceAll('\t', ' ')).every((line) => printable(line) === line)
  );
}
