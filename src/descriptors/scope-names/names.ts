// Finds the names of scopes among the terms of a file, however they are spelled and quoted.
import { unique } from '../../model/lists.ts';
import type { Platform } from '../../platforms/platform.ts';
import { isScope } from '../formats.ts';
import type { Term } from './terms.ts';

export interface ScopeName {
  /** As the platform spells it. */
  name: string;
  offset: number;
  /** In a `string` of nothing but scope names, as a `member` such as `Scope.Read`, or as any other `word`. */
  form: 'string' | 'member' | 'word';
  /** It can hardly mean anything else, as `ADMIN` and `repository:admin` cannot, and `email` and `DELETE` can. */
  isDistinctive: boolean;
  isKey: boolean;
  /** It is added to a list, as in `list << 'admin'`. */
  isAppended: boolean;
}

/** A method that adds to a list, at the end of a word. */
export const APPENDING_METHOD = /(?:^|\.)(?:push|append|add|concat|extend)$/i;

const WORD_IN_STRING = /[^\s,]+/g;
const METHOD = /\.[a-z]\w*$/;
/** `method` and `type` as names, and as what qualifies one in `HttpMethod.DELETE`. */
const HTTP_METHOD = /(?:method|type)(?:(?:\.|::)delete)?$/i;

/** The scope names in each term, by the term's index. */
export function namesByTerm(terms: Term[], platforms: readonly Platform[]): Map<number, ScopeName[]> {
  const byTerm = new Map<number, ScopeName[]>();
  for (const [index, term] of terms.entries()) {
    const mayHaveNames = term.kind === 'word' ? spellingsOf(term.text).length > 0 : term.kind === 'string';
    const names = mayHaveNames ? namesIn(term, terms, index, platforms) : [];
    if (names.length > 0) byTerm.set(index, names);
  }
  return byTerm;
}

function namesIn(term: Term, terms: Term[], index: number, platforms: readonly Platform[]): ScopeName[] {
  const words = wordsOf(term);
  const spelled = words.flatMap(({ text, offset }) => {
    const name = scopeSpelledAs(text, platforms);
    // Other services have scopes such as `'contacts.read'`.
    const isOtherServicesScope = term.kind === 'string' && text.includes('.') && !isMember(text) && name !== text;
    return name && !isOtherServicesScope ? { name, text, offset } : [];
  });
  if (!spelled[0] || (words.length === 1 && isMethod(spelled[0].name, terms, index))) return [];
  const isOnlyNames = term.kind === 'string' && words.every(({ text }) => isScope(text, platforms));
  const form = isOnlyNames ? 'string' : term.kind === 'word' && isMember(term.text) ? 'member' : 'word';
  const place = { isKey: isKey(terms, index), isAppended: isAppended(terms, index) };
  return spelled.map(({ name, text, offset }) => ({
    name,
    offset,
    form,
    isDistinctive: isDistinctive(text, platforms),
    ...place,
  }));
}

/** A word is one, and a string may hold several, split by spaces or commas. */
export function wordsOf(term: Term): { text: string; offset: number }[] {
  if (term.kind !== 'string') return term.kind === 'word' ? [term] : [];
  return Array.from(term.text.matchAll(WORD_IN_STRING), ({ 0: text, index }) => ({
    text,
    offset: term.offset + index,
  }));
}

/** The scope that a word stands for. `ProjectAdmin`, `Scope.PROJECT_ADMIN` and `project-admin` are all the same one. */
function scopeSpelledAs(word: string, platforms: readonly Platform[]): string | undefined {
  const name = spellingsOf(word).find((spelling) => isScope(spelling, platforms));
  // Where a platform takes any case, `Read` and `READ` are one name.
  return name && isScope(name.toUpperCase(), platforms) ? name.toUpperCase() : name;
}

/** Code repeats its words, and working out their spellings is most of a scan's time. */
const knownSpellings = new Map<string, string[]>();
const MAX_KNOWN_WORDS = 50_000;

/** The ways to read a word that make it a scope on any platform. `NONE` grants nothing, and is Python's `None` too. */
export function spellingsOf(slice: string): string[] {
  const known = knownSpellings.get(slice);
  if (known) return known;
  // A slice of a file's text would keep the whole text in memory.
  const word = Buffer.from(slice).toString();
  const last = lastSegmentOf(word);
  const parts = last.split(/[_-]|(?<=[a-z])(?=[A-Z])/).filter((part) => !/^scopes?$/i.test(part));
  const spellings = unique([word, last, parts.join('_'), parts.join(':').toLowerCase()]).filter(
    (spelling) => isScope(spelling) && !/^none$/i.test(spelling),
  );
  if (knownSpellings.size === MAX_KNOWN_WORDS) knownSpellings.clear();
  knownSpellings.set(word, spellings);
  return spellings;
}

export function segmentsOf(word: string): string[] {
  return word.split(/\??\.|::/);
}

export function lastSegmentOf(word: string): string {
  return segmentsOf(word).at(-1) ?? word;
}

/** A member of an enumeration or a class: its name and that of its owner both start with a capital. */
function isMember(word: string): boolean {
  const segments = segmentsOf(word).slice(-2);
  return segments.length === 2 && segments.every((segment) => /^[A-Z]/.test(segment));
}

function isDistinctive(word: string, platforms: readonly Platform[]): boolean {
  if (isMember(word)) return /scope/i.test(word);
  return /^[A-Z]+$|[_:]/.test(word) && word !== 'DELETE' && isScope(word, platforms);
}

/** `writer.write(text)` calls a method, and `method: 'DELETE'` names that of a request. */
function isMethod(name: string, terms: Term[], index: number): boolean {
  const text = (at: number): string => terms[index + at]?.text ?? '';
  if (METHOD.test(text(0)) && text(1) === '(' && text(2) !== ')') return true;
  return name === 'DELETE' && HTTP_METHOD.test([':', '=', '=>'].includes(text(-1)) ? text(-2) : text(0));
}

function isKey(terms: Term[], index: number): boolean {
  const next = terms[index + 1];
  return (next?.text === ':' || next?.text === '=>') && !next.startsLine && terms[index - 1]?.text !== '?';
}

/** After `<<`, `+=` or `push(`, and perhaps a bracket or the colon of a symbol. A plain word there is a variable. */
function isAppended(terms: Term[], index: number): boolean {
  const text = (at: number): string => terms[at]?.text ?? '';
  const isVariable = terms[index]?.kind === 'word' && text(index - 1) !== ':' && !isMember(text(index));
  const before = [':', '['].includes(text(index - 1)) ? index - 2 : index - 1;
  const adds = ['<<', '+='].includes(text(before)) || (text(before) === '(' && APPENDING_METHOD.test(text(before - 1)));
  return adds && !isVariable;
}
