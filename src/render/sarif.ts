import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Log, Notification, ReportingDescriptor, Result } from 'sarif';
import manifest from '../../package.json' with { type: 'json' };
import { uniqueBy } from '../model/lists.ts';
import {
  type AppReport,
  allFindings,
  comesWithAllScopes,
  type Finding,
  fileOf,
  isProblem,
  type Report,
} from '../model/report.ts';
import type { Severity } from '../model/severity.ts';
import { count, quote } from '../model/text.ts';
import { ruleOf } from '../rules/index.ts';
import { fingerprintOf } from './fingerprint.ts';
import { stringify } from './json.ts';
import { encodePath } from './markdown/parts.ts';
import { sentence } from './phrases.ts';
import { helpMarkdown, ruleUrl, withoutLinks } from './rule-help.ts';

/** GitHub refuses a run with more. */
const MAX_RESULTS = 25_000;
const UNSEEN =
  'No added or edited line can carry this, so code scanning shows no alert on the pull request. Gate on the step or on its commit status.';
const RATINGS: Record<Severity, { level: Result.level; score: string }> = {
  critical: { level: 'error', score: '9.5' },
  high: { level: 'error', score: '8.0' },
  medium: { level: 'warning', score: '5.0' },
  low: { level: 'note', score: '2.0' },
};

/** `id` is that of the job, and keeps its alerts apart from those of other jobs. */
export function renderSarif(report: Report, id?: string): string {
  const all = allFindings(report);
  // Code scanning ignores `suppressions`, so an accepted finding would fail its check all the same.
  const open = all.filter(({ finding }) => !finding.accepted);
  const kept = open.slice(0, MAX_RESULTS);
  const notify = (level: Notification.level, text: string): Notification => ({
    level,
    message: { text: escaped(text) },
  });
  const notifications = [
    ...(open.length > kept.length
      ? [notify('warning', `${count(open.length - kept.length, 'finding')} did not fit.`)]
      : []),
    ...(all.length > open.length
      ? [notify('note', `Left out: ${count(all.length - open.length, 'accepted finding')}.`)]
      : []),
    ...[...unseenAlerts(report), ...(report.usageFailure ? [report.usageFailure] : [])].map((text) =>
      notify('warning', text),
    ),
  ];
  const log: Log = {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: {
          driver: {
            name: manifest.name,
            semanticVersion: manifest.version,
            rules: uniqueBy(
              kept.map(({ finding }) => finding),
              ruleId,
            ).map((finding) => rule(finding, report)),
          },
        },
        automationDetails: id === undefined ? undefined : { id: `${manifest.name}/${id}/` },
        invocations: [
          {
            executionSuccessful: true,
            toolExecutionNotifications: notifications.length > 0 ? notifications : undefined,
          },
        ],
        results: kept.map(({ app, finding }) => result(finding, app)),
      },
    ],
  };
  return stringify(log);
}

/** A warning for each app whose deleted `scopes` key has no changed line to stand on. */
export function unseenAlerts({ apps }: Report): string[] {
  return apps
    .filter((app) => app.problems.some((found) => !found.accepted && lineOf(found, app) === undefined))
    .map(({ path }) => `${quote(path)} loses its \`scopes\` key. ${UNSEEN}`);
}

/**
 * A pull request shows only the alerts on lines that it adds or edits. A deleted `scopes` key has no line, so what it
 * brings stands on the nearest that changed. Nothing when none did.
 */
function lineOf(finding: Finding, { changedLines, deletedScopesLine }: AppReport): number | undefined {
  const isOfDeletion = isProblem(finding) ? finding.rule === 'all-scopes' : comesWithAllScopes(finding);
  if (!isOfDeletion || finding.isFresh) return finding.line;
  const distance = (line: number): number => Math.abs(line - (deletedScopesLine ?? finding.line));
  return finding.file === undefined ? changedLines.toSorted((a, b) => distance(a) - distance(b))[0] : undefined;
}

/** GitHub takes the severity from the rule, so there is a rule for each severity that a finding may have. */
function ruleId(finding: Finding): string {
  if (!isProblem(finding)) return `new-${finding.kind}/${finding.severity}`;
  return finding.severity === ruleOf(finding.rule).severity ? finding.rule : `${finding.rule}/${finding.severity}`;
}

/** In a SARIF message, square brackets make a link. */
function escaped(text: string): string {
  return text.replace(/[\\[\]]/g, '\\$&');
}

function rule(finding: Finding, { rulesUrl }: Report): ReportingDescriptor {
  const violated = isProblem(finding) ? ruleOf(finding.rule) : undefined;
  const summary = isProblem(finding)
    ? ruleOf(finding.rule).summary
    : `The app gains a ${finding.severity} ${finding.kind} grant`;
  const help = violated
    ? withoutLinks(`${violated.help.why} ${violated.help.fix}`)
    : 'Check that the app needs this power. Remove it, allow it in the policy, or have a reviewer approve it.';
  const { level, score } = RATINGS[finding.severity];
  return {
    id: ruleId(finding),
    shortDescription: { text: summary },
    fullDescription: { text: `${summary}. ${help}` },
    help: { text: help, markdown: violated && withoutLinks(helpMarkdown(violated)) },
    helpUri: violated && ruleUrl(violated.id, rulesUrl),
    defaultConfiguration: { level },
    properties: { tags: ['security'], 'security-severity': score },
  };
}

function result(finding: Finding, app: AppReport): Result {
  const file = fileOf(finding, app);
  const line = lineOf(finding, app);
  return {
    ruleId: ruleId(finding),
    level: RATINGS[finding.severity].level,
    message: { text: escaped(line === undefined ? `${sentence(finding)} ${UNSEEN}` : sentence(finding)) },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: isAbsolute(file) ? pathToFileURL(file).href : encodePath(file) },
          region: { startLine: line ?? finding.line },
        },
      },
    ],
    partialFingerprints: { primaryLocationLineHash: `${fingerprintOf(finding, app).slice(0, 16)}:1` },
  };
}
