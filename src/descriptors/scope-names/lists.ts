// Finds the lists that hold nothing but scope names. Outside such a list, a word like `email` or `read` means nothing.
import { type ScopeName, wordsOf } from './names.ts';
import { QUOTE, type Term } from './terms.ts';

export function listsIn(terms: Term[], namesAt: Map<number, ScopeName[]>): ScopeName[][] {
  const lists: ScopeName[][] = [];
  let lastOpen: number | undefined;
  for (const [index, { kind, text }] of terms.entries()) {
    if (kind === 'close' && lastOpen !== undefined) lists.push(listBetween(lastOpen, index, terms, namesAt));
    if (kind === 'open' || kind === 'close') lastOpen = kind === 'open' && text !== QUOTE ? index : undefined;
    if (namesAt.has(index) && isListedAlone(terms, index)) lists.push(namesAt.get(index) ?? []);
  }
  return lists.filter((list) => list.length > 0);
}

/** The names between two brackets, or none when anything else stands there. */
function listBetween(open: number, close: number, terms: Term[], namesAt: Map<number, ScopeName[]>): ScopeName[] {
  const names: ScopeName[] = [];
  const items = terms.slice(open + 1, close);
  for (const [at, item] of items.entries()) {
    const found = namesAt.get(open + 1 + at) ?? [];
    if (found.length < wordsOf(item).length) return [];
    for (const name of found) names.push(name);
  }
  // Ruby's `%w[read write]`
  if (terms[open - 2]?.text === '%') return names;
  // `(read, write)` are parameters. Strings, symbols and constants are not.
  const hasLiterals = items.some(({ kind, text }) => kind === 'string' || /:|^[A-Z]/.test(text));
  return hasLiterals && !(names.length === 1 && isSubscriptOrCall(terms, open)) ? names : [];
}

/** `params["email"]` and `get("email")`, but not Go's `[]string{"email"}`. */
export function isSubscriptOrCall(terms: Term[], open: number): boolean {
  const [before, bracket] = [terms[open - 1], terms[open]];
  if (bracket?.text === '{' || (before?.kind !== 'word' && before?.kind !== 'close')) return false;
  return before.offset + before.text.length === bracket?.offset;
}

/** A name with a colon that has a line to itself, as in a YAML list or a text file. */
function isListedAlone(terms: Term[], index: number): boolean {
  const first = terms[index - 1]?.text === '-' ? terms[index - 1] : terms[index];
  return Boolean(terms[index]?.text.includes(':') && first?.startsLine && (terms[index + 1]?.startsLine ?? true));
}
