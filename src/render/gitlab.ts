// GitLab's Code Quality report, whose entries a merge request shows in a widget and beside their lines.
import { createHash } from 'node:crypto';
import { allFindings, fileOf, isFolded, isProblem, type Report } from '../model/report.ts';
import type { Severity } from '../model/severity.ts';
import { fingerprintOf } from './fingerprint.ts';
import { stringify } from './json.ts';
import { sentence } from './phrases.ts';
import { plain } from './plain.ts';

const SEVERITIES: Record<Severity, string> = { low: 'info', medium: 'minor', high: 'major', critical: 'critical' };

interface CodeQualityIssue {
  check: string;
  message: string;
  severity: Severity;
  path: string;
  line: number;
  /** The same from one run to the next. */
  identity: string;
}

export function renderGitlab({ apps, policy }: Report): string {
  const policyErrors = (policy?.errors ?? []).map(
    ({ line, message }): CodeQualityIssue => ({
      check: 'invalid-policy',
      message,
      severity: 'high',
      path: policy?.path ?? '',
      line,
      identity: message,
    }),
  );
  // The format cannot mark an entry as accepted, so accepted findings are left out.
  const findings = allFindings({ apps })
    .filter(({ finding }) => !finding.accepted && !isFolded(finding))
    .map(
      ({ app, finding }): CodeQualityIssue => ({
        check: isProblem(finding) ? finding.rule : `new-${finding.kind}`,
        message: sentence(finding),
        severity: finding.severity,
        path: fileOf(finding, app),
        line: finding.line,
        identity: fingerprintOf(finding, app),
      }),
    );

  // GitLab keeps only one entry for each fingerprint, so entries with the same identity are numbered.
  const occurrences = new Map<string, number>();
  const entries = [...policyErrors, ...findings].map(({ check, message, severity, path, line, identity }) => {
    const occurrence = (occurrences.get(identity) ?? 0) + 1;
    occurrences.set(identity, occurrence);
    return {
      description: plain(message),
      check_name: `scope-audit/${check}`,
      fingerprint: createHash('sha256').update(`${identity} ${occurrence}`).digest('hex'),
      severity: SEVERITIES[severity],
      location: { path: path.replace(/^\.\//, ''), lines: { begin: line } },
    };
  });
  return stringify(entries);
}
