// The building blocks of Markdown. Text from a pull request must have gone through `quote` or `strong`.
import type { AppReport } from '../../model/report.ts';
import type { Severity } from '../../model/severity.ts';
import { quote } from '../../model/text.ts';
import { platformOf } from '../../platforms/index.ts';
import { titleOf } from '../phrases.ts';

/** The address of a line of a file at a commit. */
export type Linker = (commit: string, path: string, line: number) => string;

const DOTS: Record<Severity, string> = { critical: '🔴', high: '🟠', medium: '🟡', low: '⚪' };

export function badge(severity: Severity): string {
  return `${DOTS[severity]}&nbsp;${severity}`;
}

export function encodePath(path: string): string {
  const encode = (segment: string): string =>
    encodeURIComponent(Buffer.from(segment).toString()).replace(
      /[!'()*~]/g,
      (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`,
    );
  return path.split('/').map(encode).join('/');
}

export function linker(repositoryUrl: string): Linker {
  return (commit, path, line) => `${repositoryUrl}/blob/${commit}/${encodePath(path)}#L${line}`;
}

/** Plain words in bold. Anything that GitHub could turn into a link or markup is shown as code. */
export function strong(text: string): string {
  const isPlain =
    /^[\p{L}\p{N}]+(?:[ '-][\p{L}\p{N}]+){0,11}$/u.test(text) &&
    text.length <= 80 &&
    !/\b(gh|cve|ghsa)-|-\d|[0-9a-f]{7}/i.test(text);
  return `**${isPlain ? text : quote(text)}**`;
}

export function appName(app: AppReport): string {
  return strong(titleOf(app) ?? platformOf(app.platform).nameless ?? 'The app');
}

/** A pipe ends a cell even inside a code span, and parsers disagree about a backslash before one. */
export function table(header: string[], rows: string[][]): string {
  const row = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replace(/\\(?=\|)/g, '\\u005c').replaceAll('|', '\\|')).join(' | ')} |`;
  return [row(header), `|${header.map(() => '---').join('|')}|`, ...rows.map(row)].join('\n');
}

export function folded(summary: string, content: string): string {
  return `<details><summary>${summary}</summary>\n\n${content}\n\n</details>`;
}

/** A fence longer than any run of backticks inside it. */
export function fenced(lines: readonly string[], language = 'text'): string {
  const longest = lines.flatMap((line) => line.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return [fence + language, ...lines, fence].join('\n');
}

export function bullets(items: readonly string[]): string {
  return items.map((item) => `- ${item}`).join('\n');
}

export function blocks(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}
