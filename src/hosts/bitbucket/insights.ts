// A report as Code Insights shows it: a summary on the pull request, and annotations on its lines. All of it is plain text.
import {
  type AppReport,
  allFindings,
  type Finding,
  fileOf,
  isFolded,
  isProblem,
  type Report,
} from '../../model/report.ts';
import type { Severity } from '../../model/severity.ts';
import { clip, count, quote } from '../../model/text.ts';
import { audited, consent, gate, remarks, sentence, someOf, tally } from '../../render/phrases.ts';
import { plain } from '../../render/plain.ts';

/** The most annotations, and the longest texts, that Bitbucket accepts. */
const LIMITS = { annotations: 1000, summary: 450, details: 2000 };
const MAX_LOST = 10;

interface InsightsAnnotation {
  annotation_type: 'VULNERABILITY' | 'BUG';
  path: string;
  line: number;
  summary: string;
  details?: string;
  severity: string;
  result?: 'FAILED' | 'IGNORED';
}

export interface Insights {
  report: {
    title: string;
    details: string;
    result: 'PASSED' | 'FAILED';
  };
  annotations: InsightsAnnotation[];
}

export function insightsOf(report: Report): Insights {
  const all = annotationsOf(report);
  const omitted = all.length - LIMITS.annotations;
  const details = [
    ...(report.verdict === 'fail' || report.failOn !== 'never' ? [gate(report)] : []),
    audited(report),
    ...(omitted > 0 ? [`${count(omitted, 'more finding')} did not fit; the step's log has them all.`] : []),
    ...remarks(report),
    ...report.apps.flatMap(aboutApp),
  ];
  return {
    report: {
      title: `Scope audit: ${tally(report)}`,
      details: clip(plain(details.join('\n')), LIMITS.details),
      result: report.verdict === 'pass' ? 'PASSED' : 'FAILED',
    },
    annotations: all.slice(0, LIMITS.annotations),
  };
}

/** The report for a run that made no audit. It replaces an earlier run's report, which may have passed. */
export function insightsOfFailure(reason: string): Insights {
  const details = clip(plain(reason), LIMITS.details);
  return {
    report: { title: 'Scope audit: the audit could not run', details, result: 'FAILED' },
    annotations: [],
  };
}

/** The facts about an app that belong to no line, and so cannot be annotations. */
function aboutApp(app: AppReport): string[] {
  const lost = app.lost.map(({ name }) => name);
  const facts = [...(lost.length > 0 ? [`Loses ${someOf(lost, MAX_LOST)}.`] : []), ...app.notes, ...consent(app)];
  return facts.length > 0 ? [`${quote(app.path)}: ${facts.join(' ')}`] : [];
}

/** Findings that fail the gate come first, so that the limit on annotations drops them last. */
function annotationsOf({ apps, policy }: Report): InsightsAnnotation[] {
  const mistakes = (policy?.errors ?? []).map(
    ({ line, message }): InsightsAnnotation => ({
      ...annotation(message, 'high'),
      annotation_type: 'BUG',
      path: policy?.path ?? '',
      line,
      result: 'FAILED',
    }),
  );
  const findings = allFindings({ apps })
    .filter(({ finding }) => !isFolded(finding))
    .sort((a, b) => Number(b.finding.blocking ?? false) - Number(a.finding.blocking ?? false))
    .map(
      ({ app, finding }): InsightsAnnotation => ({
        ...annotation(sentence(finding), finding.severity),
        annotation_type: isProblem(finding) ? 'BUG' : 'VULNERABILITY',
        path: fileOf(finding, app),
        line: finding.line,
        result: resultOf(finding),
      }),
    );
  return [...mistakes, ...findings];
}

function annotation(message: string, severity: Severity): Pick<InsightsAnnotation, 'summary' | 'details' | 'severity'> {
  const text = plain(message);
  return {
    summary: clip(text, LIMITS.summary),
    details: text.length > LIMITS.summary ? clip(text, LIMITS.details) : undefined,
    severity: severity.toUpperCase(),
  };
}

function resultOf({ blocking, accepted }: Finding): InsightsAnnotation['result'] {
  if (blocking) return 'FAILED';
  return accepted && 'IGNORED';
}
