// One app as `usage` shows it, and what its formats share.
import type { Need } from '../../../model/grant.ts';
import type { UsageOfHosts } from '../../../model/hosts.ts';
import { unique } from '../../../model/lists.ts';
import type { AppReport } from '../../../model/report.ts';
import { count, enumerate, printable, unicodeEscape } from '../../../model/text.ts';
import { type MissingScopes, nameScopes, refusedAmong, type ScopeUsage } from '../../../model/usage.ts';
import { platformOf } from '../../../platforms/index.ts';
import type { SourceUsage } from '../../../usage/app-usage.ts';

export interface ListedApp {
  app: AppReport;
  /** Absent when the descriptor cannot be read. */
  usage?: SourceUsage;
  egress: UsageOfHosts;
  /** Why the app's scopes are not all known. While they are not, no list is offered and nothing is fixed. */
  obstacles: string[];
}

/** The obstacles, and what in the source will fail whatever scopes the app has. */
export function notesOn({ usage, obstacles }: ListedApp): string[] {
  return [...obstacles, ...(usage?.mistakes ?? [])];
}

export function declaredScopes({ usage }: ListedApp): ScopeUsage[] {
  return usage?.declared.flatMap((name) => usage.scopes.find((scope) => scope.name === name) ?? []) ?? [];
}

export function refusedCalls({ usage }: ListedApp): MissingScopes[] {
  return refusedAmong(usage?.missing ?? []);
}

/** "3 scopes: 2 used and 1 unused. 1 scope is missing." */
export function summaryOf(apps: ListedApp[]): string {
  const scopes = apps.flatMap(declaredScopes);
  const hosts = apps.flatMap(({ egress }) => egress.hosts);
  const missingHosts = apps.flatMap(({ egress }) => unique(egress.missingHosts.map(({ name }) => name))).length;
  const broad = scopes.filter(({ narrower }) => narrower).length;
  const missing = apps.flatMap((app) => unique(refusedCalls(app).flatMap((call) => call.scopes))).length;
  const unread = apps.filter(({ obstacles }) => obstacles.length > 0).length;
  const are = (amount: number, noun: string): string => `${count(amount, noun)} ${amount === 1 ? 'is' : 'are'}`;
  return [
    `${count(scopes.length, 'scope')}${apps.length > 1 ? ` in ${apps.length} apps` : ''}${tallyOf(scopes)}.`,
    broad > 0 && `${are(broad, 'scope')} broader than needed.`,
    missing > 0 && `${are(missing, 'scope')} missing.`,
    hosts.length > 0 && `${count(hosts.length, 'host')}${tallyOf(hosts)}.`,
    missingHosts > 0 && `${are(missingHosts, 'host')} missing.`,
    unread > 0 && `The scopes of ${count(unread, 'app')} could not all be read.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function tallyOf(items: { need: Need }[]): string {
  const tally = ['used', 'unused', 'unknown'].flatMap((verdict) => {
    const { length } = items.filter(({ need }) => need === verdict);
    return length > 0 ? `${length} ${verdict}` : [];
  });
  return tally.length > 0 ? `: ${enumerate(tally)}` : '';
}

export interface SmallestList {
  language: 'json' | 'yaml';
  lines: string[];
  /** The scopes that stay because their use is unknown, where the syntax has no comments to mark them. */
  unknown: string[];
}

/** The smallest list in the descriptor's syntax, or nothing when the descriptor has it already. */
export function smallestList({ usage, obstacles }: ListedApp): SmallestList | undefined {
  if (!usage || obstacles.length > 0 || usage.suggested.join() === usage.declared.join()) return undefined;
  const { platform, suggested, scopes, impersonating } = usage;
  const unknown = suggested.filter((name) => scopes.some((scope) => scope.name === name && scope.need === 'unknown'));
  const path = platformOf(platform).format.paths.scopes ?? [];
  if (path.length === 1)
    return {
      language: 'json',
      lines: [`"${path[0]}": [${suggested.map(jsonString).join(', ')}]`],
      unknown,
    };
  const keys = path.map((key, depth) => `${'  '.repeat(depth)}${key}:`);
  const items = suggested.map((name) => {
    const item = /^\w[\w:.-]*\w$/.test(name) ? name : jsonString(name);
    // Impersonation can be declared only when the scopes are a map.
    const options = impersonating.has(name) ? '{ allowImpersonation: true }' : '{}';
    const entry = impersonating.size > 0 ? `${item}: ${options}` : `- ${item}`;
    return `${'  '.repeat(path.length)}${entry}${unknown.includes(name) ? ' # unknown' : ''}`;
  });
  return {
    language: 'yaml',
    unknown: [],
    lines: items.length > 0 ? [...keys, ...items] : keys.with(-1, `${keys.at(-1)} []`),
  };
}

/** YAML reads JSON's strings too. */
function jsonString(name: string): string {
  return printable(JSON.stringify(name)).replaceAll('`', unicodeEscape);
}

export function unknownRemark({ unknown }: SmallestList): string | undefined {
  return unknown.length > 0 ? `Kept, because their usage is unknown: ${nameScopes(unknown)}.` : undefined;
}
