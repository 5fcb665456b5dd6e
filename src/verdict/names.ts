// Matches the names and patterns in a policy or an approval against findings.
import { coveringNames, GRANT_KINDS } from '../model/grant.ts';
import { type AppReport, comesWithAllScopes, type Finding, isProblem, labelOf } from '../model/report.ts';
import { PLATFORMS } from '../platforms/index.ts';
import { parseAddress } from '../platforms/origin.ts';
import { RULES, ruleOf } from '../rules/index.ts';

/** The scopes and rules that are known by name. Other grants have names that hold an app's own addresses or keys. */
export const FIXED_NAMES = [...PLATFORMS.flatMap(({ scopeNames }) => scopeNames), ...RULES.map(({ id }) => id)];
/** The prefixes of those other grants. In a policy, a prefix by itself matches every grant of its kind. */
export const PREFIXES = [...GRANT_KINDS.filter((kind) => kind !== 'scope'), 'remote-token', 'provider-token'];

/** Names that are a type and then an address. */
const EGRESS = /^egress:([^:]+):(.+)$/s;
const REMOTE = /^(remote|remote-token:[^:]+):(.+)$/s;

/** In an allowance `*` stays inside a host, or `*.example.com` would allow `evil.test/.example.com`. */
const WITHIN_HOST = '[^/\\\\?#{}<>]*';

/** The name by which a policy or a reviewer accepts a finding. */
export function approvalName(finding: Finding, app: AppReport): string {
  return isProblem(finding) && ruleOf(finding.rule).openEnded ? `${finding.rule}@${app.blob}` : labelOf(finding);
}

/** The names that accept a finding: its own, and those of anything that implies or covers it. */
export function acceptingNames(finding: Finding, app: AppReport): string[] {
  if (isProblem(finding)) return [approvalName(finding, app)];
  return [finding.name, ...coveringNames(finding), ...(comesWithAllScopes(finding) ? ['all-scopes'] : [])];
}

/** Normalizes a name for comparison. Jira's scopes are written in either case, and addresses with or without `https://`. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(':https://', ':');
}

export function isFixedName(name: string): boolean {
  return FIXED_NAMES.some((fixed) => plainName(fixed) === plainName(name));
}

export function isAllowedBy(pattern: string, finding: Finding, app: AppReport): boolean {
  const isAllowable = isProblem(finding) && ruleOf(finding.rule).allowable;
  const names = [...acceptingNames(finding, app), ...(isAllowable ? [finding.rule] : [])];
  // The names that cover an address hold wildcards themselves, so a pattern is matched only against the address's own name.
  const spelled = isProblem(finding) || finding.kind === 'scope' ? names : [finding.name];
  return (
    names.some((name) => plainName(name) === plainName(pattern)) ||
    spelled.some((name) => matches(pattern, name, WITHIN_HOST))
  );
}

export function isRatedBy(pattern: string, finding: Finding): boolean {
  return (
    matches(pattern, labelOf(finding)) ||
    compareHosts(pattern, finding, EGRESS, (listed, gained) => matches(listed, gained))
  );
}

/**
 * Denying is wider than rating. A gained `*.example.com` is denied if `api.example.com` is, and an OAuth consumer's scope
 * is denied if that scope is.
 */
export function isDeniedBy(pattern: string, finding: Finding): boolean {
  const reaches = (listed: string, gained: string): boolean => matches(withFewStars(gained), listed);
  return (
    isRatedBy(pattern, finding) ||
    (!isProblem(finding) && finding.kind === 'consumer' && matches(pattern, finding.name.slice('consumer:'.length))) ||
    compareHosts(pattern, finding, EGRESS, reaches) ||
    (labelOf(finding).includes('*') && compareHosts(pattern, finding, REMOTE, reaches))
  );
}

/** Shortens a host with many wildcards, which would take very long to match. The result matches more hosts, never fewer. */
function withFewStars(host: string): string {
  const pieces = host.split('*');
  return pieces.length > 5 ? `${pieces.slice(0, 4).join('*')}*` : host;
}

/** Compares the hosts of a pattern and of a grant. Scheme, port and path are ignored, as they lead to the same server. */
function compareHosts(
  pattern: string,
  finding: Finding,
  form: RegExp,
  isSameHost: (listed: string, gained: string) => boolean,
): boolean {
  const [listed, gained] = [pattern, labelOf(finding)].map((name) => {
    const [, type, address] = form.exec(name) ?? [];
    return type && address
      ? { type, host: parseAddress(address).host.replace(/^.*@|\.?(:(\d+|\*))?$/g, '') }
      : undefined;
  });
  return (
    listed !== undefined &&
    gained !== undefined &&
    (listed.type === gained.type || matches(listed.type, gained.type)) &&
    isSameHost(listed.host, gained.host)
  );
}

/** Matches a pattern in which `*` stands for the regular expression `inner`, or for any text at the pattern's end. */
function matches(pattern: string, name: string, inner = '.*'): boolean {
  const pieces = plainName(PREFIXES.includes(pattern) ? `${pattern}:*` : pattern).split('*');
  const source = pieces
    .map((piece) => piece.replace(/\W/g, '\\$&'))
    .reduce((text, piece, index) => text + (index === pieces.length - 1 && piece === '' ? '.*' : inner) + piece);
  return new RegExp(`^${source}$`, 's').test(plainName(name));
}
