import { createHash } from 'node:crypto';
import { idOf } from '../model/grant.ts';
import { type AppReport, type Finding, isProblem } from '../model/report.ts';

/**
 * Identifies a finding from one run to the next, as 64 hexadecimal digits. It leaves out the line, so it stays the same
 * when lines move. Code hosts store it, so it must not change between releases.
 */
export function fingerprintOf(finding: Finding, app: AppReport): string {
  const subject = isProblem(finding) ? [finding.rule, finding.subject] : [finding.kind, idOf(finding)];
  return createHash('sha256')
    .update(JSON.stringify([app.path, app.key, ...subject]))
    .digest('hex');
}
