// One app's section of the report.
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
import { count, quote } from '../../model/text.ts';
import { type ShowPlace, sharedDoubt } from '../need.ts';
import { operationCount, operationLines, operationSummary } from '../operations.ts';
import { chain, circumstances, consent, meaning, someOf, standing, succession, titleOf } from '../phrases.ts';
import { linkedRule } from '../rule-help.ts';
import { linesToPaste, linkedPlace, needCell } from './need.ts';
import { appName, badge, blocks, bullets, fenced, folded, type Linker, table } from './parts.ts';

export interface Detail {
  /** The most rows of any one list. */
  rows: number;
  /** Whether the long folded lists are included. */
  folds: boolean;
}

export function appSection(
  app: AppReport,
  { base, head, rulesUrl }: Pick<Report, 'base' | 'head' | 'rulesUrl'>,
  { rows, folds }: Detail,
  link?: Linker,
): string {
  const at = ({ line, file }: Place, commit: string | null = head, path = app.path): string => {
    const label = link && commit ? `[line&nbsp;${line}](${link(commit, file ?? path, line)})` : `line&nbsp;${line}`;
    return file ? `${label} of ${quote(file)}` : label;
  };
  const where = (found: JudgedProblem): string =>
    found.rule === 'all-scopes' && app.deletedScopesLine
      ? `deleted ${at({ line: app.deletedScopesLine }, base, app.previousPath)}`
      : at(found);
  const problem = (found: JudgedProblem): string =>
    `${[badge(found.severity), linkedRule(found.rule, rulesUrl), where(found), ...statusOf(found)].join(' · ')}<br>${found.message}`;
  const [listed, implicit] = [app.gained.filter((gain) => !isFolded(gain)), app.gained.filter(isFolded)];
  const problems = app.problems.filter((found) => !isSaidByGain(found, app));
  const place = linkedPlace(link && ((file, line) => link(head, file, line)));
  const hidden = Math.max(0, listed.length - rows) + Math.max(0, problems.length - rows);
  const lost =
    app.lost.length > 0
      ? `No longer granted: ${someOf(
          app.lost.map(({ name }) => name),
          rows,
        )}.`
      : undefined;

  return blocks(
    [
      ...(titleOf(app) === app.name ? [appName(app), quote(app.path)] : [`**${quote(app.path)}**`]),
      ...circumstances(app),
    ].join(' · '),
    bullets(problems.slice(0, rows).map(problem)),
    folds && linesToPaste(problems),
    listed.length > 0 && gainTable(listed.slice(0, rows), app, place, (gain) => chain(gain) ?? at(gain)),
    hidden > 0 && `${count(hidden, 'more finding')} of this app did not fit.`,
    implicit.length > 0 &&
      folded(
        `The ${count(implicit.length, 'scope')} that this adds`,
        folds
          ? gainTable(implicit, app, place)
          : someOf(
              implicit.map(({ name }) => name),
              Infinity,
            ),
      ),
    carriedOver(app, rows),
    [lost, ...app.notes.slice(0, rows)].filter(Boolean).join(' '),
    consent(app).join(' '),
    app.operations.length > 0 &&
      (folds
        ? folded(`Opens ${operationCount(app.operations)}`, operationList(app.operations))
        : `Opens ${operationCount(app.operations)}.`),
    folds &&
      app.before.length > 0 &&
      app.after.length > 0 &&
      [...app.gained, ...app.lost].some(({ kind }) => kind === 'scope') &&
      implicit.length === 0 &&
      folded('All effective scopes, before and after', beforeAndAfter(app, rows)),
  );
}

/** A longer list is of no use to a reader, and crowds out other apps. */
const MAX_OPERATIONS = 150;

function operationList(operations: string[]): string {
  if (operations.length <= MAX_OPERATIONS) return fenced(operationLines(operations));
  return blocks(
    fenced(operationSummary(operations)),
    'The JSON report lists every one, and so does `scope-audit explain` for a scope.',
  );
}

function statusOf(finding: Gain | JudgedProblem): string[] {
  const status = standing(finding);
  return status ? [`${finding.denied ? '⛔' : '✅'} ${status}`] : [];
}

function gainTable(gains: Gain[], { isListed }: AppReport, place: ShowPlace, source?: (gain: Gain) => string): string {
  const hasStatus = gains.some((gain) => standing(gain));
  const doubt = sharedDoubt(gains, place);
  const hasNeed = !doubt && gains.some(({ need }) => need);
  const rows = table(
    [
      '',
      isListed ? 'Power' : 'New power',
      'What it allows',
      ...(source ? ['Source'] : []),
      ...(hasNeed ? ['Needed by'] : []),
      ...(hasStatus ? ['Status'] : []),
    ],
    gains.map((gain) => [
      badge(gain.severity),
      quote(gain.name),
      meaning(gain),
      ...(source ? [source(gain)] : []),
      ...(hasNeed ? [needCell(gain, place)] : []),
      ...(hasStatus ? [statusOf(gain)[0] ?? (gain.blocking ? 'needs approval' : '')] : []),
    ]),
  );
  return blocks(rows, doubt);
}

function carriedOver({ succeeds, carried = [] }: AppReport, rows: number): string | undefined {
  if (!succeeds && carried.length === 0) return undefined;
  const list = carried
    .slice(0, rows)
    .map(({ name, from, derived }) => [quote(name), `${quote(from)}${derived ? ' (derived)' : ''}`]);
  const caveat =
    carried.some(({ derived }) => derived) &&
    "What is marked as derived is worked out from the description of Atlassian's API, and is not exact.";
  return blocks(
    succeeds &&
      `${succession(succeeds)}${succeeds.noCounterpart.length > 0 ? ` No Forge counterpart: ${someOf(succeeds.noCounterpart, Infinity)}.` : ''}`,
    carried.length > 0 &&
      folded(
        `${count(carried.length, 'grant')} carried over from Connect`,
        blocks(table(['Carried', 'From'], list), caveat),
      ),
  );
}

function beforeAndAfter({ before, after }: AppReport, rows: number): string {
  const held = (grants: Grant[], scope: string): string => {
    const grant = grants.find(({ name }) => name === scope);
    return grant ? (grant.inferred ? 'likely' : grant.via.length > 0 ? 'implied' : 'declared') : '–';
  };
  const all = uniqueBy([...after, ...before], ({ name }) => name);
  const list = all.slice(0, rows).map(({ name }) => [quote(name), held(before, name), held(after, name)]);
  return blocks(
    table(['Scope', 'Before', 'After'], list),
    all.length > rows && `${count(all.length - rows, 'more scope')} did not fit.`,
  );
}
