// The justification of an app's scopes and hosts that Atlassian Marketplace asks for: each with the operations and lines that need it.
import type { Evidence } from '../../../model/grant.ts';
import { groupBy } from '../../../model/lists.ts';
import { count, quote, upperFirst } from '../../../model/text.ts';
import { nameScopes, type ScopeUsage } from '../../../model/usage.ts';
import { platformOf } from '../../../platforms/index.ts';
import { needCell } from '../../../render/markdown/need.ts';
import { appName, blocks, bullets, fenced, table } from '../../../render/markdown/parts.ts';
import { inItsPlace, plainPlace, whatNeedsIt } from '../../../render/need.ts';
import {
  declaredScopes,
  type ListedApp,
  notesOn,
  refusedCalls,
  smallestList,
  summaryOf,
  unknownRemark,
} from './listed-app.ts';

const MAX_LINES_PER_OPERATION = 5;

export function usageMarkdown(apps: ListedApp[]): string {
  return `${blocks(...apps.map(appSection), summaryOf(apps))}\n`;
}

function appSection(listed: ListedApp): string {
  const { app, usage, egress } = listed;
  const rows = declaredScopes(listed).map((scope) => [
    quote(scope.name),
    justification(scope),
    usage?.grants.find(({ name }) => name === scope.name)?.description ?? '',
  ]);
  const missing = [...groupBy(refusedCalls(listed), ({ scopes }) => nameScopes(scopes))].map(
    ([scopes, calls]) => `**Missing** ${scopes}: ${byOperation(calls).join('; ')}`,
  );
  const hostRows = egress.hosts.map((host) => [quote(host.name), justification({ ...host, weaker: [] })]);
  const missingHosts = [...groupBy(egress.missingHosts, ({ name }) => name)].map(
    ([name, places]) => `**Missing** ${quote(name)}: ${byOperation(places).join('; ')}`,
  );
  const list = smallestList(listed);
  return blocks(
    `### ${appName(app)} · ${quote(app.path)} · ${platformOf(app.platform).title}`,
    ...notesOn(listed),
    rows.length > 0 && table(['Scope', 'Needed by', 'What it allows'], rows),
    hostRows.length > 0 && table(['Host', 'Needed by'], hostRows),
    bullets([...missing, ...missingHosts]),
    list && blocks('The smallest list:', fenced(list.lines, list.language), unknownRemark(list)),
  );
}

function justification(scope: ScopeUsage): string {
  if (scope.need !== 'used') return needCell(scope, plainPlace);
  const narrower = inItsPlace(scope.narrower);
  return [...byOperation(scope.evidence), ...(narrower ? [`**Broader than needed:** ${narrower}`] : [])].join('<br>');
}

/** Every operation, trigger or module once, with its lines. */
function byOperation(evidence: Evidence[]): string[] {
  return [...groupBy(evidence, whatNeedsIt)].map(([subject, places]) => {
    const hidden = places.length - MAX_LINES_PER_OPERATION;
    const lines = places.slice(0, MAX_LINES_PER_OPERATION).map(plainPlace).join(', ');
    return `${upperFirst(subject)} at ${lines}${hidden > 0 ? ` and ${count(hidden, 'more line')}` : ''}`;
  });
}
