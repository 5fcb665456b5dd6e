// One app's section of the report: the worst findings first, then what the change means for sites, then notes and
// folded detail.
import type { Grant } from '../../model/grant.ts';
import { uniqueBy } from '../../model/lists.ts';
import type { Place } from '../../model/place.ts';
import {
  type AppReport,
  type Gain,
  isFolded,
  isSaidByGain,
  type JudgedProblem,
  type Report,
} from '../../model/report.ts';
import { rank, worst } from '../../model/severity.ts';
import { count, quote } from '../../model/text.ts';
import { doubtsAbout, type ShowPlace } from '../need.ts';
import { operationLines, operationSummary, operationsGained } from '../operations.ts';
import { circumstances, consent, someOf, succession, titleOf } from '../phrases.ts';
import { type Row, rowsOf } from '../rows.ts';
import { linkedRule } from '../rule-help.ts';
import { gainTable, statusOf } from './gains.ts';
import { linesToPaste, linkedPlace } from './need.ts';
import { appName, badge, blocks, bullets, fenced, folded, type Linker, table } from './parts.ts';

/** How much of an app is shown. A comment has a limited size. */
export interface Detail {
  /** The most rows of any one list. */
  rows: number;
  /** Whether the long folded lists are included. */
  folds: boolean;
}

type Context = Pick<Report, 'base' | 'head' | 'rulesUrl'>;

/** A longer list is of no use to a reader, and crowds out other apps. */
const MAX_OPERATIONS = 150;

export function appSection(app: AppReport, report: Context, detail: Detail, link?: Linker): string {
  const { rows: most, folds } = detail;
  const showEvidence = linkedPlace(link && ((file, line) => link(report.head, file, line)));
  const showLine = (place: Place): string => lineLink(place, app.path, report.head, link);
  const listed = app.gained.filter((gain) => !isFolded(gain));
  const [allRows, allProblems] = [rowsOf(listed), app.problems.filter((found) => !isSaidByGain(found, app))];
  const [rows, problems] = [allRows.slice(0, most), allProblems.slice(0, most)];
  const hidden = allRows.length - rows.length + allProblems.length - problems.length;
  const problemList = (some: JudgedProblem[]): string =>
    blocks(bullets(some.map((found) => problemItem(found, app, report, link))), folds && linesToPaste(some));
  const isAboveTable = ({ severity }: JudgedProblem): boolean => rank(severity) >= rank(worst(listed));

  return blocks(
    titleLine(app),
    problemList(problems.filter(isAboveTable)),
    rows.length > 0 && gainTable(rows, { isListed: app.isListed, showEvidence, showLine }),
    problemList(problems.filter((found) => !isAboveTable(found))),
    hidden > 0 && `${count(hidden, 'more finding')} of this app did not fit.`,
    consentSection(app, detail),
    app.succeeds && succession(app.succeeds),
    app.lost.length > 0 && `No longer granted: ${someOf(namesOf(app.lost), most)}.`,
    ...doubtsAbout(rows.flat(), showEvidence).slice(0, most),
    app.notes.slice(0, most).join(' '),
    scopesOfAllScopes(app, detail, showEvidence),
    operationsSection(app, detail),
    carriedSection(app, most),
    folds && groupedGrants(rows, most),
    folds && beforeAndAfter(app, most),
  );
}

function titleLine(app: AppReport): string {
  const name = titleOf(app) === app.name ? [appName(app), quote(app.path)] : [`**${quote(app.path)}**`];
  return [...name, ...circumstances(app)].join(' · ');
}

function namesOf(grants: Grant[]): string[] {
  return grants.map(({ name }) => name);
}

function lineLink({ line, file }: Place, path: string, commit: string | null, link?: Linker): string {
  const label = link && commit ? `[line&nbsp;${line}](${link(commit, file ?? path, line)})` : `line&nbsp;${line}`;
  return file ? `${label} of ${quote(file)}` : label;
}

function problemItem(found: JudgedProblem, app: AppReport, { base, head, rulesUrl }: Context, link?: Linker): string {
  const where =
    found.rule === 'all-scopes' && app.deletedScopesLine
      ? `deleted ${lineLink({ line: app.deletedScopesLine }, app.previousPath ?? app.path, base, link)}`
      : lineLink(found, app.path, head, link);
  const heading = [badge(found.severity), linkedRule(found.rule, rulesUrl), where, statusOf(found)];
  return `${heading.filter(Boolean).join(' · ')}<br>${found.message}`;
}

/** Beside a table of gains, several reasons mostly repeat it, so they are folded. */
function consentSection(app: AppReport, { folds }: Detail): string {
  const [first = '', ...reasons] = consent(app);
  const isFoldable = folds && app.gained.length > 0 && reasons.length > 1 && reasons.length === app.consent.length;
  return isFoldable
    ? blocks(first, folded('What makes it a major version', bullets(reasons)))
    : [first, ...reasons].join(' ');
}

/** The scopes that an app gains because its descriptor lists none. */
function scopesOfAllScopes(
  { gained, isListed }: AppReport,
  { folds }: Detail,
  showEvidence: ShowPlace,
): string | undefined {
  const scopes = gained.filter(isFolded);
  if (scopes.length === 0) return undefined;
  const content = folds
    ? blocks(gainTable(rowsOf(scopes), { isListed, showEvidence }), bullets(doubtsAbout(scopes, showEvidence)))
    : someOf(namesOf(scopes), Infinity);
  return folded(
    `The ${count(scopes.length, 'scope')} ${isListed ? 'that this gives' : 'that the app did not have before'}`,
    content,
  );
}

function operationsSection(app: AppReport, { folds }: Detail): string | undefined {
  const { operations } = app;
  if (operations.length === 0) return undefined;
  if (!folds) return `${operationsGained(app)}.`;
  const list =
    operations.length <= MAX_OPERATIONS
      ? fenced(operationLines(operations))
      : blocks(
          fenced(operationSummary(operations)),
          'The JSON report lists every one, and so does `scope-audit explain` for a scope.',
        );
  return folded(operationsGained(app), list);
}

function carriedSection({ carried = [] }: AppReport, most: number): string | undefined {
  if (carried.length === 0) return undefined;
  const list = carried
    .slice(0, most)
    .map(({ name, from, derived }) => [quote(name), `${quote(from)}${derived ? ' (derived)' : ''}`]);
  const caveat =
    carried.some(({ derived }) => derived) &&
    'Atlassian does not publish the pairs that are marked as derived. They are worked out from its API description, and are not exact.';
  return folded(
    `Not new: ${count(carried.length, 'grant')} that the app already held through Connect`,
    blocks(table(['Now', 'Before'], list), caveat),
  );
}

/** The row of a host or a provider does not name its grants, and a policy needs those names. */
function groupedGrants(rows: Row<Gain>[], most: number): string | undefined {
  const grouped = rows.filter(({ length }) => length > 1);
  if (grouped.length === 0) return undefined;
  return folded('Names to use in a policy or an approval', bullets(grouped.map((row) => someOf(namesOf(row), most))));
}

function beforeAndAfter({ before, after, gained, lost }: AppReport, most: number): string | undefined {
  const changesScopes = [...gained, ...lost].some(({ kind }) => kind === 'scope');
  if (before.length === 0 || after.length === 0 || !changesScopes || gained.some(isFolded)) return undefined;
  const howHeld = (grants: Grant[], scope: string): string => {
    const grant = grants.find(({ name }) => name === scope);
    if (!grant) return '–';
    if (grant.inferred) return 'likely implied';
    return grant.via.length > 0 ? 'implied' : 'declared';
  };
  const all = uniqueBy([...after, ...before], ({ name }) => name);
  const list = all.slice(0, most).map(({ name }) => [quote(name), howHeld(before, name), howHeld(after, name)]);
  return folded(
    'All effective scopes, before and after',
    blocks(
      table(['Scope', 'Before', 'After'], list),
      all.length > most && `${count(all.length - most, 'more scope')} did not fit.`,
    ),
  );
}
