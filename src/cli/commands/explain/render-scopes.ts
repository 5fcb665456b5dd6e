import type { Colors } from 'picocolors/types.js';
import { groupBy } from '../../../model/lists.ts';
import { printable, quote } from '../../../model/text.ts';
import { platformOf } from '../../../platforms/index.ts';
import { badge, blocks, bullets, fenced, folded, table } from '../../../render/markdown/parts.ts';
import { operationCount, operationLines } from '../../../render/operations.ts';
import { paragraphs, severityColumn } from '../../../render/text.ts';
import type { Explanation, ScopeEntry } from './scopes.ts';

type Show = (name: string) => string;

export function explanationText(scope: Explanation, colors: Colors): string {
  const indented = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`)] : [];
  return paragraphs([
    [
      `${colors.bold(printable(scope.name))} · ${platformOf(scope.platform).title} · ${severityColumn(scope.severity, colors)}`.trimEnd(),
      `${scope.description}.`,
    ],
    facts(scope, printable).map(([label, value]) => `${`${label}:`.padEnd(21)}${value}`),
    indented(`Allows ${operationCount(scope.operations)}:`, operationLines(scope.operations)),
    indented('Allows together with other scopes:', jointLines(scope)),
  ]);
}

export function explanationMarkdown(scope: Explanation): string {
  return `${blocks(
    `### ${quote(scope.name)}`,
    `${platformOf(scope.platform).title} · ${badge(scope.severity)}`,
    `${scope.description}.`,
    bullets(facts(scope, quote).map(([label, value]) => `${label}: ${value}`)),
    scope.operations.length > 0 &&
      folded(`Allows ${operationCount(scope.operations)}`, fenced(operationLines(scope.operations))),
    scope.jointOperations.length > 0 && folded('Allows together with other scopes', fenced(jointLines(scope))),
  )}\n`;
}

export function catalogueText(scopes: ScopeEntry[], colors: Colors): string {
  return paragraphs(
    [...groupBy(scopes, ({ platform }) => platform)].map(([platform, rows]) => {
      const width = Math.max(...rows.map(({ name }) => name.length));
      const lines = rows.map(
        ({ name, severity, description }) =>
          `  ${name.padEnd(width)}  ${severityColumn(severity, colors)}  ${description}`,
      );
      return [colors.bold(platformOf(platform).title), ...lines];
    }),
  );
}

export function catalogueMarkdown(scopes: ScopeEntry[]): string {
  const sections = [...groupBy(scopes, ({ platform }) => platform)].map(([platform, rows]) =>
    blocks(
      `## ${platformOf(platform).title}`,
      diagram(rows),
      table(
        ['Scope', 'Severity', 'What it allows', 'Does not imply', 'Counterpart'],
        rows.map((scope) => [
          quote(scope.name),
          badge(scope.severity),
          scope.description,
          scope.doesNotImply.map(quote).join(', '),
          counterparts(scope, quote),
        ]),
      ),
    ),
  );
  return `${blocks(...sections)}\n`;
}

/** Solid arrows are documented implications, dotted ones likely. */
function diagram(scopes: ScopeEntry[]): string {
  const node = (name: string): string => `${name.replace(/\W/g, '_')}["${name}"]`;
  const byName = new Map(scopes.map((scope) => [scope.name, scope]));
  const below = (name: string): string[] => [
    ...(byName.get(name)?.implies ?? []),
    ...(byName.get(name)?.likelyImplies ?? []),
  ];
  const arrows = scopes.flatMap(({ name, implies }) =>
    below(name)
      .filter((to) => !below(name).some((between) => below(between).includes(to)))
      .map((to) => `  ${node(name)} ${implies.includes(to) ? '-->' : '-.->'} ${node(to)}`),
  );
  return arrows.length > 0 ? fenced(['flowchart LR', ...arrows], 'mermaid') : '';
}

function facts(scope: ScopeEntry, show: Show): [string, string][] {
  const list = (names: string[] = []): string => names.map(show).join(', ');
  const rows: [string, string][] = [
    ['Deprecated for', list(scope.deprecatedFor)],
    ['Implies', list(scope.implies) || 'nothing'],
    ['Likely implies', list(scope.likelyImplies)],
    ['Does not imply', list(scope.doesNotImply)],
    ['Implied by', list(scope.impliedBy) || 'nothing'],
    ['Likely implied by', list(scope.likelyImpliedBy)],
    [
      scope.platform.endsWith('connect') ? 'Forge counterpart' : 'Connect counterpart',
      counterparts(scope, show) || 'none',
    ],
  ];
  return rows.filter(([, value]) => value !== '');
}

function counterparts(scope: ScopeEntry, show: Show): string {
  return scope.counterparts
    .map(({ name, basis }) => `${show(name)}${basis === 'derived' ? ' (derived)' : ''}`)
    .join(', ');
}

function jointLines({ jointOperations }: Explanation): string[] {
  return jointOperations.map(({ operation, alsoNeeds }) => `${operation} (with ${alsoNeeds.join(', ')})`);
}
