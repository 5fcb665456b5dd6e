// The table of what an app gains.
import { unique } from '../../model/lists.ts';
import type { Place } from '../../model/place.ts';
import type { Finding, Gain } from '../../model/report.ts';
import { quote } from '../../model/text.ts';
import type { ShowPlace } from '../need.ts';
import { chain, standing } from '../phrases.ts';
import { meaningOf, type Row, rowLabel } from '../rows.ts';
import { needCell } from './need.ts';
import { badge, table } from './parts.ts';

/** The most lines that the row of a host or a provider links to. */
const MAX_SOURCES = 4;

export interface TableOptions {
  /** The table lists an app as it stands, and not a change. */
  isListed?: boolean;
  showEvidence: ShowPlace;
  /** Shows a line of the descriptor. Without it the table has no column for that. */
  showLine?: (place: Place) => string;
}

export function gainTable(rows: Row<Gain>[], { isListed, showEvidence, showLine }: TableOptions): string {
  const gains = rows.flat();
  const columns: { title: string; cell: ((row: Row<Gain>) => string) | false | undefined }[] = [
    { title: '', cell: ([worst]) => badge(worst.severity) },
    { title: isListed ? 'Power' : 'New power', cell: (row) => rowLabel(row) },
    { title: 'What it allows', cell: (row) => meaningOf(row).join('<br>') },
    { title: 'Comes from', cell: showLine && ((row) => sourceCell(row, showLine)) },
    {
      title: 'Needed by',
      cell: gains.some(({ need }) => need === 'used' || need === 'unused') && ((row) => usageCell(row, showEvidence)),
    },
    { title: 'Status', cell: gains.some(standing) && statusCell },
  ];
  const shown = columns.flatMap(({ title, cell }) => (cell ? { title, cell } : []));
  return table(
    shown.map(({ title }) => title),
    rows.map((row) => shown.map(({ cell }) => cell(row))),
  );
}

/** Whether the policy or an approver decided on a finding. */
export function statusOf(finding: Finding): string | undefined {
  const status = standing(finding);
  return status && `${finding.denied ? '⛔' : '✅'} ${status}`;
}

function statusCell(row: Row<Gain>): string {
  return statusOf(row[0]) ?? (row.some(({ blocking }) => blocking) ? 'needs approval' : '');
}

function sourceCell(row: Row<Gain>, showLine: (place: Place) => string): string {
  const [first] = row;
  if (first.via.length > 0) return chain(first) ?? '';
  // A provider's scopes stand under the provider, so its own line is enough.
  const own = row.filter(({ party }) => party?.scope === undefined);
  const places = (own.length > 0 ? own : [first]).toSorted((a, b) => a.line - b.line);
  const lines = unique(places.map(showLine)).slice(0, MAX_SOURCES).join('<br>');
  return row.every(({ inferred }) => inferred) ? `${lines}<br>(with ${chain(first)})` : lines;
}

/** Where the grants of one row differ in whether they are needed, each is named. */
function usageCell(row: Row<Gain>, show: ShowPlace): string {
  const checked = row.filter(({ need }) => need);
  // The reason stands once, under the table.
  const cell = (gain: Gain): string => (gain.need === 'unknown' ? 'Cannot tell' : needCell(gain, show));
  const [first] = checked;
  if (!first) return '';
  if (checked.every(({ need }) => need === first.need)) return cell(first);
  return checked.map((gain) => `${quote(gain.name)}: ${cell(gain)}`).join('<br>');
}
