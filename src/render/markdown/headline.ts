// The alert at the top of the comment: the one thing that a reviewer should know, and what to do about it.
import {
  type AppReport,
  allFindings,
  type Finding,
  type Gain,
  hasNews,
  isFolded,
  isProblem,
  type JudgedProblem,
  type Report,
} from '../../model/report.ts';
import type { Severity } from '../../model/severity.ts';
import { count, quote } from '../../model/text.ts';
import { ruleOf } from '../../rules/index.ts';
import { backupsAmong } from '../backups.ts';
import { lowerFirst, titleOf } from '../phrases.ts';
import { rowsOf } from '../rows.ts';
import { appName } from './parts.ts';

const ALERTS: Record<Severity, string> = { critical: 'CAUTION', high: 'WARNING', medium: 'NOTE', low: 'NOTE' };

/** What to do about a problem, where a few words can say it. */
const STEPS: Record<string, string> = {
  unreadable: 'correct the file',
  'all-scopes': 'list the scopes that the app needs',
  'missing-scope': 'add the missing scope',
};

/** Names the worst finding that nobody has accepted. `isUpdate` says that an earlier comment had findings. */
export function headline(report: Report, isUpdate = false): string | undefined {
  const real = report.apps.filter((app) => !app.fixture && hasNews(app));
  const serious = allFindings({ apps: real.length > 0 ? real : report.apps }).filter(
    // Unknown scopes that are rated low get a calmer headline of their own.
    ({ finding }) => !isProblem(finding) || finding.severity !== 'low' || finding.blocking,
  );
  const open = serious.filter(({ finding }) => !finding.accepted);
  const blocking = open.filter(({ finding }) => finding.blocking);
  const candidates = blocking.length > 0 ? blocking : open;
  const [worst] = candidates;
  if (!worst && serious.length > 0) return alert('low', 'All the new power has been accepted.');
  if (!worst) return withoutFindings(report, isUpdate);

  const backups = backupsAmong(report.apps);
  const { app, finding } = candidates.find((each) => !backups.has(each.app)) ?? worst;
  const others = new Set(open.map((each) => each.app)).size - 1;
  const news = alert(
    worst.finding.severity,
    subjectOf(app) + (isProblem(finding) ? problemNews(finding, app) : gainNews(finding, app)),
    extentOf(app, finding),
    others > 0 && `${count(others, 'other file')} below ${others === 1 ? 'needs' : 'need'} a look too.`,
  );
  return app.isListed ? news : `${news}\n>\n> ${nextStep(finding, report)}`;
}

function alert(severity: Severity, ...sentences: (string | false)[]): string {
  return `> [!${ALERTS[severity]}]\n> ${sentences.filter(Boolean).join(' ')}`;
}

/** The app's name, with its path if the descriptor gives it none. */
function subjectOf(app: AppReport): string {
  return titleOf(app) === app.name ? appName(app) : `${appName(app)} in ${quote(app.path)}`;
}

function gainNews({ name, description, inferred, need, party }: Gain, { isListed }: AppReport): string {
  const likely = inferred ? 'likely ' : '';
  const unused = need === 'unused' ? ' **No use of it was found.**' : '';
  // The description of a host or a provider names it, so the grant's name would only repeat that.
  const power = party
    ? `can ${likely}${isListed ? '' : 'now '}`
    : `${likely}${isListed ? 'holds' : 'gains'} ${quote(name)} and can `;
  return ` ${power}${lowerFirst(description)}.${unused}`;
}

function problemNews({ rule, subject, message }: JudgedProblem, { isListed }: AppReport): string {
  if (rule === 'all-scopes')
    return ` ${isListed ? 'holds' : 'gains'} **every Bitbucket scope**, because its descriptor lists none.`;
  if (rule === 'unknown-scope')
    return ` declares ${quote(subject)}${subject === subject.trim() ? '' : ' with a stray space'}, which is not a known scope.`;
  if (rule === 'missing-scope') return `: ${message}`;
  const { summary, openEnded } = ruleOf(rule);
  return `: ${lowerFirst(summary)}${openEnded ? ', so it may gain more than is shown here' : ''}.`;
}

function nextStep(finding: Finding, { verdict }: Report): string {
  if (verdict === 'fail') return 'This check fails. The end of the report says how to make it pass.';
  return `Before you merge, ${stepFor(finding)}. This report does not block the merge.`;
}

function stepFor(finding: Finding): string {
  if (isProblem(finding)) return STEPS[finding.rule] ?? 'do what the findings below advise';
  const confirm = 'confirm that the app needs each power below';
  return finding.need === 'unused' ? `remove what is unused, and ${confirm}` : confirm;
}

/** Says that the app is new, and how much there is beside the finding that the headline names. */
function extentOf({ status, isListed, succeeds, gained }: AppReport, named: Finding): string | false {
  const others = rowsOf(gained.filter((gain) => !isFolded(gain))).filter((row) => !row.some((gain) => gain === named));
  if (isListed || isProblem(named) || others.length === 0) return false;
  const isNew = status === 'added' && !succeeds;
  return `${isNew ? 'The file is new, and the' : 'The'} table lists ${count(others.length, 'more power')}.`;
}

function withoutFindings({ apps, isNothingCompared }: Report, isUpdate: boolean): string | undefined {
  const partlyUnknown = apps.find(({ problems }) => problems.some(({ rule }) => rule === 'dynamic-scopes'));
  if (partlyUnknown)
    return alert(
      'low',
      `${appName(partlyUnknown)}: the code that sets its scopes changed, and they cannot all be worked out.`,
      'Read that code before you merge.',
    );
  const real = apps.filter(({ fixture }) => !fixture);
  const majorVersion = real.find(({ consent }) => consent.length > 0);
  if (majorVersion) {
    const consequence =
      majorVersion.consentEffect === 'bulk-upgrade'
        ? 'sites likely do not get this version automatically'
        : 'each site must likely accept this version by hand';
    return alert('low', `${appName(majorVersion)} gains nothing, but ${consequence}.`);
  }
  if (isUpdate) return 'No new power remains in this pull request.';
  const moved = real.find(({ succeeds }) => succeeds);
  if (moved)
    return `${subjectOf(moved)} asks for nothing beyond what its Connect app held. There is nothing to approve.`;
  return apps.length === 0 && !isNothingCompared ? 'No Atlassian app gains or loses anything.' : undefined;
}
