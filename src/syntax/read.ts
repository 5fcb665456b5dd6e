// Picks a file's syntax by its name and reads it. A parser is loaded only when a file needs it.

import { parseJson } from './data/json.ts';
import type { Version } from './evaluate/parse.ts';
import type { Program } from './evaluate/program.ts';
import type { Language } from './languages/language.ts';
import { attempt, Unreadable } from './limits.ts';
import { type LineAt, lineIndex } from './lines.ts';
import { checkLength, checkNesting } from './nesting.ts';
import { findTags } from './templates/tags.ts';
import type { Node } from './tree.ts';

export type Syntax = 'json' | 'yaml' | 'code';
export type Parsed = { document: Node } | { program: Program };

const TEMPLATE_SUFFIX =
  /\.(erb|ejs|hbs|handlebars|mustache|j2|jinja2?|njk|twig|liquid|tmpl|tpl|gotmpl|ftl|template|in|dist)$/i;
/** Text for people, which may quote any syntax. */
export const DOCUMENT = /\.(md[xc]?|[qr]md|markdown|rst|adoc|html?|patch|diff)$/i;
/** Its extension is that of what it makes, and a view that makes JSON takes any. */
const TWIRL_VIEW = /\.scala\.\w+$/;

interface Grammar {
  extension: RegExp;
  /** The files of one family can import each other. */
  family: Language['imports'];
  load(): Promise<Language>;
}

const script = async (dialect: string): Promise<Language> =>
  (await import('./languages/javascript.ts')).javascript(dialect);

const GRAMMARS: Grammar[] = [
  // Plain JavaScript is read as TypeScript too, which covers most of Flow's annotations.
  { extension: /\.([cm]?jsx?|tsx)$/i, family: 'node', load: () => script('ts jsx') },
  { extension: /\.[cm]?ts$/i, family: 'node', load: () => script('ts') },
  { extension: /\.py$/i, family: 'python', load: async () => (await import('./languages/python.ts')).python },
  { extension: /\.php$/i, family: 'php', load: async () => (await import('./languages/php.ts')).php },
  { extension: /\.java$/i, family: 'java', load: async () => (await import('./languages/java.ts')).java },
];

function grammarOf(path: string): Grammar | undefined {
  return TWIRL_VIEW.test(path) ? undefined : GRAMMARS.find(({ extension }) => extension.test(path));
}

/** The family of a source file's language, if there is a reader for it. */
export function languageOf(path: string): Language['imports'] | undefined {
  return grammarOf(path)?.family;
}

/** What may come before a JSON document: white space, a comment or a template tag. */
const PREAMBLE =
  /\s+|\/\/.*|\/\*[\s\S]*?\*\/|\{\{[\s\S]*?\}\}|\{%[\s\S]*?%\}|\{#[\s\S]*?#\}|<%[\s\S]*?%>|<\?[\s\S]*?\?>|<{7}.*|@(\(|import ).*/y;

export function syntaxByName(path: string): Syntax | undefined {
  const name = path.replace(TEMPLATE_SUFFIX, '');
  if (/\.json[5c]?$/i.test(name)) return 'json';
  if (/\.ya?ml$/i.test(name)) return 'yaml';
  return grammarOf(path) ? 'code' : undefined;
}

/** Whether the name alone says that the file is in a syntax that is read. */
export function hasReadableName(path: string): boolean {
  return syntaxByName(path) !== undefined || TEMPLATE_SUFFIX.test(path) || TWIRL_VIEW.test(path);
}

/** A file of any other name is JSON when it starts like JSON, and YAML when it has one of a manifest's keys. */
export function syntaxOf(path: string, source: string): Syntax | undefined {
  const named = syntaxByName(path);
  if (named && !/\.php$/i.test(path)) return named;
  const preamble = new RegExp(PREAMBLE);
  let start = 0;
  while (preamble.test(source)) start = preamble.lastIndex;
  if (/^\{\s*(["'/{<}]|\w+\s*:)|^\[\s*["'\]]/.test(source.slice(start, start + 1000))) return 'json';
  if (named || DOCUMENT.test(path) || /\.snap$/i.test(path)) return named;
  return /^["']?(permissions|remotes|providers|modules|scopes)["']?\s*:/m.test(source) ? 'yaml' : undefined;
}

/** Reads a file or throws `Unreadable`. */
export async function parseFile(path: string, saved: string, syntax: Syntax, earlier?: Version): Promise<Parsed> {
  const lineAt = lineIndex(saved);
  const source = withLineFeeds(saved);
  checkText(source, lineAt);
  const load = syntax === 'code' && grammarOf(path)?.load;
  if (!load) return { document: await readData(source, lineAt, syntax === 'json') };
  checkNesting(source, lineAt);
  checkLength(source);
  const [{ Program }, language] = await Promise.all([import('./evaluate/program.ts'), load()]);
  return { program: new Program(path, source, lineAt, language, earlier) };
}

/** Reads JSON or YAML. A file that has a template's tags, or that does not parse, is read as a template. */
async function readData(source: string, lineAt: LineAt, isJson: boolean): Promise<Node> {
  const parse = isJson ? parseJson : (await import('./data/yaml.ts')).parseYaml;
  const plain = attempt(() => parse(source, lineAt));
  if (!(plain instanceof Unreadable) && findTags(source).length === 0) return plain;
  const [{ readTemplated }, { renderJson, renderYaml }] = await Promise.all([
    import('./templates/read.ts'),
    import('./templates/rendering.ts'),
  ]);
  return readTemplated(source, lineAt, { parse, render: isJson ? renderJson : renderYaml }, plain);
}

function checkText(source: string, lineAt: LineAt): void {
  if (source.trim() === '') throw new Unreadable('The file is empty. Restore its content, or delete it.');
  const conflict = source.search(/^(<{7}|>{7})( |\r?$)/m);
  if (conflict >= 0)
    throw new Unreadable('The file holds merge conflict markers. Resolve the conflict.', lineAt(conflict));
}

/** Some parsers end a comment only at a line feed, and would take the code after another line ending for part of it. */
function withLineFeeds(source: string): string {
  const ended = source.replace(/\r(?!\n)/g, '\n');
  return ended.replace(/(?<!:)\/\/[^\n]*/g, (comment) => comment.replace(/[\u2028\u2029]/g, '\n'));
}
