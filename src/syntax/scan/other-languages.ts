// Scans a language that has no tokenizer here, by the marks for strings and comments that most languages share.
import { contentOf, type Token } from './tokens.ts';
import type { Range, Scan, SourceString } from './types.ts';

const STRING = /"(?:[^"\\\n]|\\.){0,2000}"|'(?:[^'\\\n]|\\.){0,2000}'/;
const COMMENTS = [
  // Not the `/*` of a path such as `src/**`, or of a regular expression such as `/\/*$/`.
  /(?<![\w*/\\])\/\*[\s\S]{0,20000}?\*\//,
  /\{-[\s|^][\s\S]{0,20000}?-\}|<!--[\s\S]{0,20000}?-->/,
  // A mark starts a comment only before a space or at the start of a line: `#{`, `--flag` and `://` start none.
  /(?<!\S)(?:\/\/|#+|--|;;+)(?: .*|$)|^[ \t]*(?:\/\/|#\w).*/,
];
const STRING_OR_COMMENT = new RegExp(`(${STRING.source})|${COMMENTS.map(({ source }) => source).join('|')}`, 'gm');
const NAME = /[A-Za-z]\w*/;
const MARK = /::|[=-]>|<<|\|\|=?|[:+=!]=|[^\s\w]/;
const TOKEN = new RegExp(`(${STRING.source})|(${NAME.source})|${MARK.source}`, 'g');
const NO_NAMES: ReadonlyMap<string, number> = new Map();

export function scanOtherLanguage(source: string): Scan {
  const comments: Range[] = [];
  const strings: SourceString[] = [];
  for (const { 0: found, 1: string, index } of source.matchAll(STRING_OR_COMMENT)) {
    const to = index + found.length;
    if (string === undefined) comments.push({ from: index, to });
    else strings.push({ value: contentOf(string), offset: index + 1, end: to - 1 });
  }
  return { comments, strings, imports: [], exports: [], hasComputedImport: false, calls: NO_NAMES, words: NO_NAMES };
}

/** The strings, names and marks of a text whose comments are blanked. Numbers are left out. */
export function tokenizeOtherLanguage(code: string): Token[] {
  return Array.from(code.matchAll(TOKEN), ({ 0: text, 1: string, 2: name, index }) => ({
    kind: string ? 'string' : name ? 'name' : 'mark',
    text,
    offset: index,
  }));
}
