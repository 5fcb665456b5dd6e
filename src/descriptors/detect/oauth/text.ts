// Splits a string into the scopes that it lists, unless it is a sentence that only mentions some.

import { hasFormOfScope, isOAuthScope } from '../../../platforms/oauth/names.ts';
import { percentDecoded } from '../../../syntax/escapes.ts';

/** `${…}`, `{name}`, `%s` or `$NAME`: a part of a string that is filled in later. */
const HOLE = /[$#]?\{[^{}]{0,200}\}+|%[sv]\b|\$\w+/g;
/** A placeholder with a default, as Spring and shells write it: `${JIRA_SCOPES:-read:jira-work}`. */
const WITH_DEFAULT = /\$\{([\w.-]+):-?([^{}]*)\}/g;
/** The `scope` parameter of an address, and a setting that is one string: `JIRA_SCOPES=read:jira-work`. */
const PARAMETER = /(?:[?&;]scope|^[\w.-]*scopes?)=([^&#"'\n]*)/gi;
const SEPARATORS = /[\s,+]+/;
const OPENID_SCOPES = ['openid', 'profile'];

/** A word with a capital or with punctuation, and the words that join a sentence about scopes. */
const PROSE = /^[^a-z]|[^\w]$|^(and|or|scopes?|needs?|requires?|required|missing|add|use|with)$/;

export interface Listed {
  words: string[];
  /** The string itself says that these are scopes, as an address does. */
  isLabelled: boolean;
}

export function isScopeLike(word: string): boolean {
  return isOAuthScope(word) || hasFormOfScope(word) || OPENID_SCOPES.includes(word);
}

export function listedIn(string: string): Listed | undefined {
  const asSetting = (_: string, name: string, value: string, offset: number): string =>
    offset === 0 && /scopes?$/i.test(name) ? `${name}=${value}` : ` ${value} `;
  const text = string.replace(WITH_DEFAULT, asSetting).replace(HOLE, ' ');
  const parameters = Array.from(text.matchAll(PARAMETER), ([, value = '']) => value);
  const isLabelled = parameters.length > 0;
  const words = percentDecoded(isLabelled ? parameters.join(' ') : text)
    .split(SEPARATORS)
    .filter(Boolean);
  return words.length > 0 && (isLabelled || isList(words)) ? { words, isLabelled } : undefined;
}

/** A list may have words that are no scope, such as a typo. It is a sentence when they are the majority, or read like one. */
function isList(words: string[]): boolean {
  const others = words.filter((word) => !isScopeLike(word));
  return others.length * 2 <= words.length && !others.some((word) => PROSE.test(word));
}
