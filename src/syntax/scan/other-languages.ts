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
const IN_TRIPLE_QUOTES = /"""[\s\S]*?"""|'{3}[\s\S]*?'{3}/;
/** A URL without quotes, or the `scope` parameter of one that is put together from pieces. */
const ADDRESS = /(?:https?:\/\/|[?&]scope=)[^\s"'`<>]+/;
/** Settings need no quotes around a name such as `read:jira-work`. The colon of `scopes:wanted` ends a key. */
const NAME = /(?![a-z]{0,40}scopes?:)[a-z]+(?::[a-z]\w*(?:[.-]\w+)*)+|[A-Za-z]\w*/;
const MARK = /::|[=!]==|[=-]>|<<|\|\|=?|[:+=!]=|[^\s\w]/;
const NAME_OR_MARK = new RegExp(`(${NAME.source})|${MARK.source}`, 'g');
const TOKEN = new RegExp(
  `(${IN_TRIPLE_QUOTES.source})|(${STRING.source})|(${ADDRESS.source})|${NAME_OR_MARK.source}`,
  'g',
);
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
  const tokens: Token[] = [];
  for (const { 0: text, 1: inTripleQuotes, 2: string, 3: address, 4: name, index: offset } of code.matchAll(TOKEN)) {
    // With one quote at each end, it is a string like any other.
    if (inTripleQuotes) tokens.push({ kind: 'string', text: text.slice(2, -2), offset: offset + 2 });
    else tokens.push({ kind: string ? 'string' : address ? 'address' : name ? 'name' : 'mark', text, offset });
    if (!address) continue;
    for (const { 0: part, 1: isName, index } of address.matchAll(NAME_OR_MARK))
      tokens.push({ kind: isName ? 'name' : 'mark', text: part, offset: offset + index });
  }
  return tokens;
}
