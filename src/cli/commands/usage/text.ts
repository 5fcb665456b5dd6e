import type { Colors } from 'picocolors/types.js';
import type { Evidence, Need } from '../../../model/grant.ts';
import { groupBy } from '../../../model/lists.ts';
import { count, printable } from '../../../model/text.ts';
import { nameScopes, type ScopeUsage } from '../../../model/usage.ts';
import { platformOf } from '../../../platforms/index.ts';
import { inItsPlace } from '../../../render/need.ts';
import { titleOf } from '../../../render/phrases.ts';
import { declaredScopes, type ListedApp, notesOn, refusedCalls, smallestList, unknownRemark } from './listed-app.ts';

const MAX_PLACES = 3;
const INDENT = ' '.repeat(11);

/** An app's paragraphs: its scopes and hosts, and the smallest list if that differs. */
export function appParagraphs(listed: ListedApp, colors: Colors): string[][] {
  const { app, egress } = listed;
  const name = titleOf(app);
  const title = [...(name ? [colors.bold(printable(name))] : []), printable(app.path), platformOf(app.platform).title];
  const missing = [...groupBy(refusedCalls(listed), ({ scopes }) => scopes.join()).values()].flatMap((calls) => {
    const [{ scopes, alternative }] = calls;
    const isShared = calls.every((call) => call.alternative?.join() === alternative?.join());
    return [
      heading('missing', scopes, colors),
      ...calls.map((call) => placeLine(call, call.operation ?? call.reason, colors)),
      ...(alternative && isShared ? [`${INDENT}Or else add ${nameScopes(alternative)}.`] : []),
    ];
  });
  const list = smallestList(listed);
  const remark = list && unknownRemark(list);
  return [
    [
      title.join(' · '),
      ...notesOn(listed).map((message) => `  ${message}`),
      ...declaredScopes(listed).flatMap((scope) => needLines(scope, colors)),
      ...missing,
      ...egress.hosts.flatMap((host) => needLines({ ...host, weaker: [] }, colors)),
      ...[...groupBy(egress.missingHosts, (host) => host.name)].flatMap(([grant, places]) => [
        heading('missing', [grant], colors),
        ...places.map((place) => placeLine(place, place.reason, colors)),
      ]),
    ],
    list ? ['The smallest list:', ...list.lines, ...(remark ? [remark] : [])] : [],
  ];
}

function needLines({ name, need, evidence, weaker, narrower }: ScopeUsage, colors: Colors): string[] {
  const about = ({ operation, reason }: Evidence): string | undefined =>
    need === 'used' ? [operation, reason].filter(Boolean).join(', ') : reason;
  const hasNoUse = need === 'unused' && evidence.length === 0;
  return [
    heading(need, [name], colors),
    ...(hasNoUse ? [`${INDENT}${['No use found', inItsPlace(weaker)].filter(Boolean).join('; ')}.`] : []),
    ...evidence.slice(0, MAX_PLACES).map((place) => placeLine(place, about(place), colors)),
    ...(evidence.length > MAX_PLACES ? [`${INDENT}and ${count(evidence.length - MAX_PLACES, 'more place')}`] : []),
    ...(narrower ? [`${INDENT}${colors.yellow('Broader than needed')}: ${inItsPlace(narrower)}.`] : []),
  ];
}

function heading(verdict: Need | 'missing', scopes: string[], colors: Colors): string {
  const paint = { used: colors.green, unused: colors.yellow, unknown: colors.dim, missing: colors.red }[verdict];
  return `  ${paint(verdict.padEnd(7))}  ${colors.bold(printable(scopes.join(', ')))}`;
}

function placeLine({ file, line }: Evidence, text: string | undefined, colors: Colors): string {
  return `${INDENT}${colors.dim(`${printable(file)}:${line}`)}  ${text ?? ''}`;
}
