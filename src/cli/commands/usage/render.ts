import type { Colors } from 'picocolors/types.js';
import type { Evidence, Need } from '../../../model/grant.ts';
import { groupBy, uniqueBy } from '../../../model/lists.ts';
import type { AppReport } from '../../../model/report.ts';
import { count, enumerate, printable, quote } from '../../../model/text.ts';
import { platformOf } from '../../../platforms/index.ts';
import { stringify } from '../../../render/json.ts';
import { needCell } from '../../../render/markdown/need.ts';
import { appName, blocks, bullets, fenced, table } from '../../../render/markdown/parts.ts';
import { inItsPlace, plainPlace, subjectOf } from '../../../render/need.ts';
import { titleOf } from '../../../render/phrases.ts';
import { paragraphs } from '../../../render/text.ts';
import { certainAmong, type Missing, type ScopeNeed } from '../../../usage/scopes/assess.ts';
import type { AppUsage } from '../../../usage/scopes/assess-app.ts';

/** An app that cannot be read has no `usage`. */
export interface ListedApp {
  app: AppReport;
  usage?: AppUsage;
}

const MAX_PLACES = 3;

function declaredIn(usage: AppUsage | undefined): ScopeNeed[] {
  return usage?.declared.flatMap((name) => usage.scopes.find((scope) => scope.name === name) ?? []) ?? [];
}

function missingIn(usage: AppUsage | undefined): Missing[] {
  return certainAmong(usage?.missing ?? []);
}

/** Why the scopes of an app are not all known. While they are not, no list is offered to paste. */
function obstacles({ problems }: AppReport): string[] {
  return problems
    .filter(({ rule }) => rule !== 'missing-scope' && rule !== 'unused-scope')
    .map(({ message }) => message);
}

/** The list as the descriptor has it. A name that would need escaping is in JSON's quotes, which YAML takes too. */
function scopeList({ platform, suggested }: AppUsage): { language: string; lines: string[] } {
  const safe = (name: string): string => printable(JSON.stringify(name)).replaceAll('`', '\\u0060');
  const path = platformOf(platform).format.paths.scopes ?? [];
  if (path.length === 1) return { language: 'json', lines: [`"${path[0]}": [${suggested.map(safe).join(', ')}]`] };
  const keys = path.map((key, depth) => `${'  '.repeat(depth)}${key}:`);
  const items = suggested.map(
    (name) => `${'  '.repeat(path.length)}- ${/^\w[\w:.-]*\w$/.test(name) ? name : safe(name)}`,
  );
  return { language: 'yaml', lines: items.length > 0 ? [...keys, ...items] : keys.with(-1, `${keys.at(-1)} []`) };
}

export function usageJson(apps: ListedApp[]): string {
  const place = ({ file, line, operation, reason }: Evidence): Evidence => ({ file, line, operation, reason });
  return stringify({
    version: 1,
    apps: apps.map(({ app, usage }) => ({
      path: app.path,
      platform: app.platform,
      key: app.key,
      scopes: declaredIn(usage).map(({ name, need, evidence }) => ({ name, need, evidence: evidence.map(place) })),
      calls: uniqueBy(usage?.demands.filter(({ operation }) => operation).map(place) ?? [], (call) =>
        JSON.stringify(call),
      ),
      missing: missingIn(usage).map((missing) => ({ ...place(missing), scopes: missing.scopes })),
      suggested: usage?.suggested ?? [],
      notes: obstacles(app).length > 0 ? obstacles(app) : undefined,
    })),
  });
}

export function usageMarkdown(apps: ListedApp[]): string {
  const sections = apps.map(({ app, usage }) => {
    const rows = declaredIn(usage).map((scope) => [quote(scope.name), needCell(scope, plainPlace)]);
    const lacks = missingIn(usage).map(
      (missing) =>
        `**Missing** ${enumerate(missing.scopes.map(quote))}: ${subjectOf(missing)} at ${plainPlace(missing)}`,
    );
    const list = usage && obstacles(app).length === 0 && scopeList(usage);
    return blocks(
      `### ${appName(app)} · ${quote(app.path)} · ${platformOf(app.platform).title}`,
      ...obstacles(app),
      rows.length > 0 && table(['Scope', 'Needed by'], rows),
      bullets(lacks),
      list && blocks('The smallest list:', fenced(list.lines, list.language)),
    );
  });
  return `${blocks(...sections)}\n`;
}

export function usageText(apps: ListedApp[], failing: number, colors: Colors): string {
  const paints: Record<Need | 'missing', (text: string) => string> = {
    used: colors.green,
    unused: colors.yellow,
    unknown: colors.dim,
    missing: colors.red,
  };
  const heading = (state: keyof typeof paints, names: string[]): string =>
    `  ${paints[state](state.padEnd(7))}  ${colors.bold(printable(names.join(', ')))}`;
  const detail = (text: string): string => ' '.repeat(11) + text;
  const place = (evidence: Evidence): string =>
    detail(
      `${colors.dim(`${printable(evidence.file)}:${evidence.line}`)}  ${[evidence.operation, evidence.reason].filter(Boolean).join(', ')}`,
    );
  const scopeLines = ({ name, need, evidence, weaker }: ScopeNeed): string[] => [
    heading(need, [name]),
    ...(need === 'unused' ? [detail(`${['No use found', inItsPlace(weaker)].filter(Boolean).join('; ')}.`)] : []),
    ...evidence.slice(0, MAX_PLACES).map(place),
    ...(evidence.length > MAX_PLACES ? [detail(`and ${count(evidence.length - MAX_PLACES, 'more place')}`)] : []),
  ];
  const groups = apps.flatMap(({ app, usage }) => {
    const name = titleOf(app);
    const title = [
      ...(name ? [colors.bold(printable(name))] : []),
      printable(app.path),
      platformOf(app.platform).title,
    ];
    return [
      [
        title.join(' · '),
        ...obstacles(app).map((message) => `  ${message}`),
        ...declaredIn(usage).flatMap(scopeLines),
        ...[...groupBy(missingIn(usage), ({ scopes }) => scopes.join()).values()].flatMap((calls) => [
          heading('missing', calls[0].scopes),
          ...calls.map(place),
        ]),
      ],
      usage && obstacles(app).length === 0 ? ['The smallest list:', ...scopeList(usage).lines] : [],
    ];
  });
  return paragraphs([failing > 0 ? [colors.red(`The gate fails on ${count(failing, 'finding')}.`)] : [], ...groups]);
}
