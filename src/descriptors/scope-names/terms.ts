// Turns the tokens of a file into terms, which look the same in every language: words, strings, brackets and other marks.

import type { FileFacts } from '../../codebase/facts.ts';
import { percentDecoded } from '../../syntax/escapes.ts';
import { tokenizeOtherLanguage } from '../../syntax/scan/other-languages.ts';
import { contentOf, type Token } from '../../syntax/scan/tokens.ts';

export interface Term {
  /**
   * A `word` is a name with what qualifies it, such as `Scope.READ`. A `string` holds only words. Any other string may
   * hold JSON or a URL, so it becomes an `open` quote, the terms inside it, and a `close` quote.
   */
  kind: 'word' | 'string' | 'open' | 'close' | 'mark';
  /** For a string, its content. */
  text: string;
  offset: number;
  /** The number of brackets around it. A bracket itself has the depth of what is outside it. */
  depth: number;
  startsLine: boolean;
}

export const QUOTE = '"';

const OPENING = new Set(['(', '[', '{']);
const CLOSING = new Set([')', ']', '}']);
const SCRIPT_JOINERS = new Set(['.', '?.']);
/** Outside JavaScript, a scope's name may stand without quotes, as `project-admin` does in YAML. */
const OTHER_JOINERS = new Set(['.', '::', '-']);
const LINE_END = /[\r\n]/g;
const NOT_ONLY_WORDS = /[^\w\s,:./-]|:(?![\w/])/;

export function termsOf(facts: FileFacts): Term[] {
  const terms: Term[] = [];
  const joiners = facts.isScript ? SCRIPT_JOINERS : OTHER_JOINERS;
  addTerms(terms, facts.readTokens(), { text: facts.text, offset: 0, depth: 0, joiners });
  return terms;
}

/** A whole file, or the content of one string. */
interface Passage {
  text: string;
  offset: number;
  depth: number;
  joiners: ReadonlySet<string>;
}

function addTerms(terms: Term[], tokens: Token[], passage: Passage): void {
  let { depth } = passage;
  let end = 0;
  let lineEnd = -1;
  for (const [index, token] of tokens.entries()) {
    // It is part of the word or the template before it.
    if (token.offset < end) continue;
    // The tokens inside it follow.
    if (token.kind === 'address') continue;
    const startsLine = token.offset > lineEnd;
    const text = token.kind === 'name' ? wordAt(tokens, index, passage.joiners) : token.text;
    end = token.offset + text.length;
    if (end > lineEnd) lineEnd = endOfLine(passage.text, end);
    const offset = passage.offset + token.offset;
    if (token.kind === 'name') terms.push({ kind: 'word', text, offset, depth, startsLine });
    else if (token.kind === 'string' || token.kind === 'template')
      addString(terms, { kind: 'string', text: contentOf(text), offset: offset + 1, depth, startsLine });
    else if (OPENING.has(text)) terms.push({ kind: 'open', text, offset, depth: depth++, startsLine });
    else if (CLOSING.has(text) && depth > passage.depth)
      terms.push({ kind: 'close', text, offset, depth: --depth, startsLine });
    else terms.push({ kind: 'mark', text, offset, depth, startsLine });
  }
}

function addString(terms: Term[], string: Term): void {
  if (!NOT_ONLY_WORDS.test(string.text)) {
    terms.push(string);
    return;
  }
  const { offset, depth } = string;
  const text = percentDecoded(string.text);
  terms.push({ ...string, kind: 'open', text: QUOTE });
  addTerms(terms, tokenizeOtherLanguage(text), { text, offset, depth: depth + 1, joiners: OTHER_JOINERS });
  terms.push({ kind: 'close', text: QUOTE, offset: offset + text.length, depth, startsLine: false });
}

/** The name at an index, with the names that are joined to it. */
function wordAt(tokens: Token[], start: number, joiners: ReadonlySet<string>): string {
  const { offset = 0, text = '' } = tokens[start] ?? {};
  let word = text;
  for (let index = start + 1; ; index += 2) {
    const joiner = tokens[index]?.text ?? '';
    const next = tokens[index + 1];
    if (!joiners.has(joiner) || next?.kind !== 'name' || next.offset !== offset + word.length + joiner.length) break;
    word += joiner + next.text;
  }
  return word;
}

function endOfLine(text: string, offset: number): number {
  LINE_END.lastIndex = offset;
  return LINE_END.exec(text)?.index ?? text.length;
}
