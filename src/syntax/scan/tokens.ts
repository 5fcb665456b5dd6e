// Splits JavaScript and TypeScript into tokens, with or without JSX.

import jsTokens, { type JSXToken, type Token as RawToken } from 'js-tokens';
import { unescapeString } from '../escapes.ts';
import type { Range } from './types.ts';

export interface Token {
  /** A `template` is a whole template literal, and an `address` a URL without quotes. Each comes before the tokens inside it. */
  kind: 'name' | 'string' | 'template' | 'address' | 'mark' | 'other';
  /** As it is written, with any quotes. */
  text: string;
  offset: number;
}

export interface Tokens {
  tokens: Token[];
  comments: Range[];
}

/** How often one file is split again because a `<` turned out to start no JSX. After that it is read without JSX. */
const MAX_RETRIES = 20;

/** White space and the text between JSX tags have no kind, and are dropped. */
const KINDS = new Map<(RawToken | JSXToken)['type'], Token['kind'] | 'comment'>([
  ['IdentifierName', 'name'],
  ['PrivateIdentifier', 'name'],
  ['JSXIdentifier', 'name'],
  ['StringLiteral', 'string'],
  ['JSXString', 'string'],
  ['NoSubstitutionTemplate', 'template'],
  ['TemplateHead', 'template'],
  ['Punctuator', 'mark'],
  ['JSXPunctuator', 'mark'],
  ['TemplateMiddle', 'other'],
  ['TemplateTail', 'other'],
  ['NumericLiteral', 'other'],
  ['RegularExpressionLiteral', 'other'],
  ['MultiLineComment', 'comment'],
  ['SingleLineComment', 'comment'],
  ['HashbangComment', 'comment'],
]);

/**
 * A tokenizer cannot tell the type parameters in `<T>(item: T) => item` from a JSX tag, and would take the rest of the
 * file for that tag's text. So a `<` that leads to invalid JSX is blanked, and the file is split again.
 */
export function tokenize(source: string, mayHaveJsx: boolean): Tokens {
  let text = source;
  for (let retries = 0; ; retries++) {
    const { falseTag, ...result } = split(text, source, mayHaveJsx && retries < MAX_RETRIES);
    if (falseTag === undefined) return result;
    text = `${text.slice(0, falseTag)} ${text.slice(falseTag + 1)}`;
  }
}

/** `falseTag` is the offset of a `<` that was taken for the start of a JSX element and is none. */
function split(text: string, source: string, jsx: boolean): Tokens & { falseTag?: number } {
  const tokens: Token[] = [];
  const comments: Range[] = [];
  const openTemplates: Token[] = [];
  const openElements: number[] = [];
  let end = 0;
  for (const { type, value } of jsx ? jsTokens(text, { jsx }) : jsTokens(text)) {
    const offset = end;
    end += value.length;
    if (type === 'JSXInvalid' && openElements.length > 0) break;
    const kind = KINDS.get(type);
    if (kind === 'comment') comments.push({ from: offset, to: end });
    if (kind === 'comment' || !kind) continue;
    const token = { kind, text: value, offset };
    if (type === 'JSXPunctuator') trackElements(openElements, token, tokens.at(-1));
    else if (type === 'TemplateHead') openTemplates.push(token);
    else if (type === 'TemplateTail') {
      const head = openTemplates.pop();
      if (head) head.text = source.slice(head.offset, end);
    }
    tokens.push(token);
  }
  return { tokens, comments, falseTag: openElements.at(-1) };
}

/** Keeps the offsets of the JSX elements that are not closed yet. */
function trackElements(open: number[], { text, offset }: Token, previous: Token | undefined): void {
  // The `<` of `</a>` was taken for an opening, so its `/` ends that one and the element itself.
  const closed = text !== '/' ? 0 : previous?.text === '<' ? 2 : 1;
  if (text === '<') open.push(offset);
  else open.length = Math.max(0, open.length - closed);
}

/** The content of a string literal, between its quotes and with its escapes decoded. */
export function contentOf(literal: string): string {
  const isClosed = literal.length > 1 && literal.at(-1) === literal[0];
  return unescapeString(literal.slice(1, isClosed ? -1 : undefined));
}
