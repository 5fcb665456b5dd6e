// Whether a name in a policy or an approval means a finding.
import { coveringNames } from '../model/grant.ts';
import { type AppReport, approvalName, comesWithAllScopes, type Finding, isProblem, labelOf } from '../model/report.ts';

/** The names that accept a finding: its own, and those of anything that implies or covers it. */
export function acceptingNames(finding: Finding, app: AppReport): string[] {
  if (isProblem(finding)) return [approvalName(finding, app)];
  return [finding.name, ...coveringNames(finding), ...(comesWithAllScopes(finding) ? ['all-scopes'] : [])];
}

/** Jira's scopes are written in either case, and an address with or without `https://`. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(':https://', ':');
}

export function isAllowedBy(pattern: string, finding: Finding, app: AppReport): boolean {
  const isNamed = acceptingNames(finding, app).some((name) => plainName(name) === plainName(pattern));
  // Inside a pattern `*` stops at a slash, or `*.example.com` would allow `evil.test/.example.com`.
  return isNamed || matches(pattern, approvalName(finding, app), '[^/\\\\?#]*');
}

export function isDeniedBy(pattern: string, finding: Finding): boolean {
  if (isRatedBy(pattern, finding)) return true;
  // Egress to `*.example.com` reaches a denied `api.example.com`.
  const [, prefix, domain] = /^(egress:\w+:)\*([^/]*)/.exec(plainName(labelOf(finding))) ?? [];
  const [host = ''] = plainName(pattern).split('/');
  return prefix !== undefined && host.startsWith(prefix) && host.endsWith(domain ?? '');
}

export function isRatedBy(pattern: string, finding: Finding): boolean {
  const names = isProblem(finding) ? [finding.rule] : [finding.name, ...coveringNames(finding).slice(0, 1)];
  const isHost =
    !isProblem(finding) &&
    finding.kind === 'egress' &&
    finding.within?.some((name) => plainName(name) === plainName(pattern));
  return isHost || names.some((name) => matches(pattern, name, '.*'));
}

function matches(pattern: string, name: string, inner: string): boolean {
  const pieces = plainName(pattern)
    .split('*')
    .map((piece) => piece.replace(/[^\w]/g, '\\$&'));
  const source = pieces.reduce(
    (text, piece, index) => text + (index === pieces.length - 1 && piece === '' ? '.*' : inner) + piece,
  );
  return new RegExp(`^${source}$`, 's').test(plainName(name));
}
