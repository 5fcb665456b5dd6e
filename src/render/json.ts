// The JSON report is a public interface, so every field is spelled out here and none leaks in from the model.
import type { Evidence, Grant } from '../model/grant.ts';
import type { AppReport, Judgement, Report } from '../model/report.ts';
import { printable } from '../model/text.ts';
import { ruleOf } from '../rules/index.ts';

export function renderJson({
  base,
  head,
  verdict,
  severity,
  failOn,
  apps,
  policy,
  sharedPolicy,
  notes,
}: Report): string {
  return stringify({
    version: 1,
    base,
    head,
    verdict,
    severity,
    failOn,
    apps: apps.map(appJson),
    policy,
    sharedPolicy,
    notes: some(notes),
  });
}

/** JSON that is also safe to print to a terminal or a runner's log. */
export function stringify(value: unknown): string {
  return `${JSON.stringify(value, null, 2).split('\n').map(printable).join('\n')}\n`;
}

export function appJson(app: AppReport): object {
  const { path, previousPath, platform, key, name, status, blob, operations, succeeds } = app;
  return {
    path,
    previousPath,
    platform,
    key,
    name,
    status,
    fixture: app.fixture,
    supportEnds: app.supportEnds,
    blob: app.problems.some(({ rule }) => ruleOf(rule).openEnded) ? blob : undefined,
    gained: app.gained.map((gain) => ({ ...grantJson(gain), ...needJson(gain), ...judgementJson(gain) })),
    lost: app.lost.map((grant) => ({ ...grantJson(grant), note: undefined })),
    problems: app.problems.map(({ rule, severity, message, file, line, ...judged }) => ({
      rule,
      severity,
      message,
      file,
      line,
      ...judgementJson(judged),
    })),
    operations,
    carried: app.carried?.map((grant) => ({ ...grantJson(grant), from: grant.from, derived: grant.derived })),
    succeeds,
    consent: app.consent,
    consentEffect: app.consent.length > 0 ? app.consentEffect : undefined,
    notes: some(app.notes),
  };
}

function grantJson({ kind, name, severity, via, file, line, description, inferred, note }: Grant): object {
  return { kind, name, severity, via, file, line, description, inferred, note };
}

function needJson({ need, evidence }: Grant): object {
  return { need, evidence: evidence?.map(evidenceJson) };
}

function evidenceJson({ file, line, operation, reason, error }: Evidence): object {
  return { file, line, operation, reason: error ? `${reason}. ${error}` : reason };
}

function judgementJson({ accepted, denied, blocking, decidedBy }: Judgement): object {
  return { accepted: accepted && { by: accepted.by, reason: accepted.reason }, denied, blocking, decidedBy };
}

function some(notes: string[]): string[] | undefined {
  return notes.length > 0 ? notes : undefined;
}
