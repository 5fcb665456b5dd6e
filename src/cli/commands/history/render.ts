// Writes a history as text, Markdown or JSON.
import type { Colors } from 'picocolors/types.js';
import { uniqueBy } from '../../../model/lists.ts';
import { findingsOf, labelOf } from '../../../model/report.ts';
import { enumerateSome, printable, quote } from '../../../model/text.ts';
import { appJson, stringify } from '../../../render/json.ts';
import { badge, blocks, table } from '../../../render/markdown/parts.ts';
import { revision, someOf } from '../../../render/phrases.ts';
import { paragraphs, severityColumn } from '../../../render/text.ts';
import type { History, UnreadFile } from './entries.ts';

const NO_CHANGES = "No commit changes an app's power.";
const MAX_UNREAD_NAMED = 10;

function unreadNotes(all: UnreadFile[]): string[] {
  const unread = uniqueBy(all, ({ path }) => path);
  if (unread.length === 0) return [];
  const files = unread.map(({ commit, path }) => `${quote(path)} in ${revision(commit)}`);
  return [
    `This clone lacks files that could have been descriptors, so their changes are not listed: ${enumerateSome(files, MAX_UNREAD_NAMED)}. Clone it in full to see them.`,
  ];
}

export function historyText({ entries, unread }: History, colors: Colors): string {
  const commits = entries.map(({ id, date, author, subject, apps }) => [
    `${colors.yellow(revision(id))} ${date.slice(0, 10)} ${colors.bold(printable(author))}  ${printable(subject)}`,
    ...apps.flatMap((app) => [
      `  ${printable(app.path)}${app.status === 'modified' ? '' : ` (${app.status})`}`,
      ...app.problems.map(
        ({ severity, rule, message }) => `    ! ${severityColumn(severity, colors)}  ${rule}  ${colors.dim(message)}`,
      ),
      ...app.gained.map(({ severity, name }) => `    + ${severityColumn(severity, colors)}  ${printable(name)}`),
      ...(app.carried ?? []).map(({ name }) => `    = carried   ${printable(name)}`),
      ...app.lost.map(({ name }) => `    ${colors.green('- lost    ')}  ${printable(name)}`),
    ]),
  ]);
  return paragraphs([...(commits.length > 0 ? commits : [[NO_CHANGES]]), unreadNotes(unread)]);
}

export function historyMarkdown({ entries, unread }: History): string {
  const rows = entries.flatMap(({ id, date, author, apps }) =>
    apps.map((app) => [
      date.slice(0, 10),
      revision(id),
      quote(author),
      quote(app.path),
      [
        ...findingsOf(app).map((finding) => `${badge(finding.severity)} ${quote(labelOf(finding))}`),
        ...(app.carried ?? []).map(({ name }) => `carried ${quote(name)}`),
      ].join('<br>'),
      someOf(
        app.lost.map(({ name }) => name),
        Infinity,
      ),
    ]),
  );
  const list = rows.length > 0 ? table(['Date', 'Commit', 'Author', 'Descriptor', 'Gained', 'Lost'], rows) : NO_CHANGES;
  return `${blocks(list, ...unreadNotes(unread))}\n`;
}

export function historyJson({ entries, unread }: History): string {
  const commits = entries.map(({ id, date, author, email, subject, apps }) => ({
    commit: id,
    date,
    author,
    email,
    subject,
    apps: apps.map(appJson),
  }));
  return stringify({ version: 1, commits, unread: unread.length > 0 ? unread : undefined });
}
