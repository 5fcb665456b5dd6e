// Picks a file's syntax by its name and reads it. A parser is loaded only when a file needs it.
import type { Language } from './code/language.ts';
import type { SourceCode } from './code/read.ts';
import { parseJson } from './json.ts';
import { Unreadable } from './limits.ts';
import { type LineAt, lineIndex } from './lines.ts';
import { checkNesting } from './nesting.ts';
import { readTemplated } from './template/read.ts';
import { renderJson, renderYaml } from './template/rendering.ts';
import type { Node } from './tree.ts';

export type Syntax = 'json' | 'yaml' | 'code';
export type Parsed = { document: Node } | SourceCode;

const TEMPLATE_SUFFIX =
  /\.(erb|ejs|hbs|handlebars|mustache|j2|jinja2?|njk|twig|liquid|tmpl|tpl|gotmpl|ftl|template|in|dist)$/i;
const LANGUAGES: [RegExp, () => Promise<Language>][] = [
  // Plain JavaScript is read as TypeScript too, which covers most of Flow's annotations.
  [/\.([cm]?jsx?|tsx)$/i, async () => (await import('./code/javascript.ts')).javascript('ts jsx')],
  [/\.[cm]?ts$/i, async () => (await import('./code/javascript.ts')).javascript('ts')],
  [/\.py$/i, async () => (await import('./code/python.ts')).python],
  [/\.php$/i, async () => (await import('./code/php.ts')).php],
  [/\.java$/i, async () => (await import('./code/java.ts')).java],
];

/** What may come before a JSON document: white space, a comment or a template tag. */
const PREAMBLE =
  /\s+|\/\/.*|\/\*[\s\S]*?\*\/|\{\{[\s\S]*?\}\}|\{%[\s\S]*?%\}|\{#[\s\S]*?#\}|<%[\s\S]*?%>|<\?[\s\S]*?\?>|<{7}.*/y;

function syntaxByName(path: string): Syntax | undefined {
  const name = path.replace(TEMPLATE_SUFFIX, '');
  if (/\.json[5c]?$/i.test(name)) return 'json';
  if (/\.ya?ml$/i.test(name)) return 'yaml';
  return LANGUAGES.some(([extension]) => extension.test(path)) ? 'code' : undefined;
}

/** Whether the name alone says that the file is in a syntax that is read. */
export function hasReadableName(path: string): boolean {
  return syntaxByName(path) !== undefined || TEMPLATE_SUFFIX.test(path);
}

/** A file of any other name is JSON when it starts like JSON, and YAML when it has one of a manifest's keys. */
export function syntaxOf(path: string, source: string): Syntax | undefined {
  const named = syntaxByName(path);
  if (named && !/\.php$/i.test(path)) return named;
  const preamble = new RegExp(PREAMBLE);
  let start = 0;
  while (preamble.test(source)) start = preamble.lastIndex;
  if (/^\{\s*(["'/{<}]|\w+\s*:)|^\[\s*["'\]]/.test(source.slice(start, start + 1000))) return 'json';
  if (named || /\.(mdx?|markdown|rst|adoc|html?|patch|diff|snap)$/i.test(path)) return named;
  return /^["']?(permissions|remotes|modules|scopes)["']?\s*:/m.test(source) ? 'yaml' : undefined;
}

/** Reads a file or throws `Unreadable`. */
export async function parseFile(path: string, saved: string, syntax: Syntax): Promise<Parsed> {
  const lineAt = lineIndex(saved);
  const source = withLineFeeds(saved);
  checkText(source, lineAt);
  if (syntax === 'json') return { document: readTemplated(source, lineAt, { parse: parseJson, render: renderJson }) };
  const load = syntax === 'code' && LANGUAGES.find(([extension]) => extension.test(path))?.[1];
  if (!load) {
    const { parseYaml } = await import('./yaml.ts');
    return { document: readTemplated(source, lineAt, { parse: parseYaml, render: renderYaml }) };
  }
  checkNesting(source, lineAt);
  const [{ readCode }, language] = await Promise.all([import('./code/read.ts'), load()]);
  return readCode(source, lineAt, language);
}

function checkText(source: string, lineAt: LineAt): void {
  if (source.trim() === '') throw new Unreadable('The file is empty. Restore its content, or delete it.');
  const conflict = source.search(/^(<{7}|>{7})( |\r?$)/m);
  if (conflict >= 0) throw new Unreadable('It holds merge conflict markers. Resolve the conflict.', lineAt(conflict));
}

/** Some parsers end a comment only at a line feed, and would take the code after another line ending for part of it. */
function withLineFeeds(source: string): string {
  const ended = source.replace(/\r(?!\n)/g, '\n');
  return ended.replace(/(?<!:)\/\/[^\n]*/g, (comment) => comment.replace(/[\u2028\u2029]/g, '\n'));
}
