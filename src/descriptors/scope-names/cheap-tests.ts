// Tests of a file's text that are far cheaper than a scan. Each is false only when a scan would find nothing of its kind,
// and decides nothing but whether to scan.
import { spellingsOf } from './names.ts';

/** Fits at every label of a list: `scopes`, `scopeList`, and a builder's `scope("…")`. */
export const MAY_BE_PLURAL_LABEL = /scope(?:s\b|_?list\b|\(\s*["'`])/gi;

// Each pattern starts with a rare character and looks behind from there, which is several times as fast as trying every word.
const CAPITALS_OR_COMPOUND = /([A-Z][A-Z_]{3,40})|[:_](?<=\b([a-z-]{2,40}.))([\w:.-]{2,80})/g;
const QUOTED_OR_MEMBER = /["'`] ?([\w:.-]{4,80})(?=[\s,"'`])(?!["'`]:)|[.:]([A-Z]\w{3,40})/g;
const KEY = /[:>](?<=\b(\w{4,40})["'`]? ?(?::|=>))/g;
/** A letter that is written as an escape, as in `'\u0077iki'`. A scan decodes it. */
const ESCAPED_LETTER = /\\(?:(?:x|u00|u\{0*)[4-7][\da-fA-F]|1[0-7]{2})/;

/** Whether a scan may find a labelled value or a distinctive name. */
export function mayListScopes(text: string): boolean {
  return /scope/i.test(text) || capturesName(CAPITALS_OR_COMPOUND, text);
}

/** Whether a scan may find a name that is a member, or a string other than a key. */
export function mayQuoteScopes(text: string): boolean {
  return capturesName(QUOTED_OR_MEMBER, text) || ESCAPED_LETTER.test(text);
}

/** Whether a scan may find a one-word name as a key. */
export function mayHaveScopeKey(text: string): boolean {
  return capturesName(KEY, text);
}

/** Whether the groups of any match spell a scope's name together. */
function capturesName(pattern: RegExp, text: string): boolean {
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text))
    if (spellingsOf(match.slice(1).join('')).length > 0) return true;
  return false;
}
