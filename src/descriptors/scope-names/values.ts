// Finds what a file gives to a name such as `scopes` or `JIRA_SCOPES`. That name is the value's label.
import { isSubscriptOrCall } from './lists.ts';
import { APPENDING_METHOD, lastSegmentOf, type ScopeName, segmentsOf, wordsOf } from './names.ts';
import type { Term } from './terms.ts';

export interface ScopeValue {
  /** As it is written, such as `self.scopes`. */
  label: string;
  offset: number;
  /** The label stands for a list: `scopes`, `scopeList`, or a builder's `.scope("READ")`. Otherwise it is `scope`. */
  isPlural: boolean;
  /** The label is set or added to. It is not in `if 'ADMIN' in scopes:`. */
  isAssigned: boolean;
  /** The label names a function, and the value may be its parameters and its body. */
  isFunction: boolean;
  /** It is only a name, as in `scopes: WANTED`, and the fields below are of the list that the file gives to that name. */
  isIndirect: boolean;
  names: ScopeName[];
  /** The words in its strings that are no scope's name. */
  otherStrings: string[];
  /** The names that it reads or calls, such as `os.Getenv`. Those that only make a list are left out. */
  references: string[];
}

const LABEL = /scope(s|_?list)?(?![a-z\d_])/i;
const ASSIGNING = new Set([':', '=', ':=', '+=', '||=', '=>', '->', '<<', '(']);
/** The marks that carry a value over to the next line: at the end of a line, and at the start of the next. */
const CONTINUES_AFTER = /[,=+|?:<]$/;
const CONTINUES_BEFORE = /^[-+|,[(]/;
/** Where a schema or a type goes on to list the values that are possible. */
const POSSIBLE_VALUES = /\b(enum|oneOf|Literal)$/;
/** Words that make a list and say nothing of what is in it. */
const LIST_SYNTAX =
  /^(\w*(list|array|set|seq|vec)(_?of)?|str(ing)?|scopes?|new|of|just|some|freeze|to_\w+|into|text|[wi])$/i;
/** A label inside this many values gets no value of its own, so that a scan takes linear time. Its names are in theirs. */
const MAX_NESTING = 8;
/** For the same reason, only this many names are followed to their lists. A later one stays among the `references`. */
const MAX_FOLLOWED = 20;
/** How many terms may stand between a name and the bracket of its list, as a type does. */
const MAX_DECLARATION = 8;

export function valuesIn(terms: Term[], namesAt: Map<number, ScopeName[]>): ScopeValue[] {
  const values: ScopeValue[] = [];
  const findList = listFinder(terms, namesAt);
  let enclosingEnds: number[] = [];
  for (const [index, term] of terms.entries()) {
    if (!isLabel(term)) continue;
    enclosingEnds = enclosingEnds.filter((end) => end > index);
    if (enclosingEnds.length === MAX_NESTING) continue;
    // In `settings["scopes"] = …` the value comes after the bracket.
    const start = terms[index + 1]?.text === ']' && isSubscript(terms, index) ? index + 2 : index + 1;
    const end = endOfValue(terms, start);
    enclosingEnds.push(end);
    const own = contentOf(terms, start, end, namesAt);
    const name = own.names.length === 0 ? onlyWordIn(terms.slice(start, end)) : undefined;
    const list = name && findList(name);
    values.push({
      label: term.text,
      offset: term.offset,
      isPlural: isPlural(terms, index),
      isAssigned: isAssigned(terms, index, start, end),
      isFunction: terms[start]?.text === '(' && !term.text.includes('.') && terms[index - 1]?.text !== '.',
      isIndirect: list !== undefined,
      ...(list ?? own),
    });
  }
  return values;
}

/** A list such as `['openid', 'email']` or `'users.read'`: it has other strings, and no name that is surely a scope's. */
export function isForAnotherProduct({ names, otherStrings }: ScopeValue): boolean {
  return otherStrings.length > 0 && !names.some(({ isDistinctive }) => isDistinctive);
}

function isLabel({ kind, text }: Term): boolean {
  return (kind === 'word' || kind === 'string') && LABEL.test(text) && !/[\s,]/.test(text);
}

function isSubscript(terms: Term[], index: number): boolean {
  return isSubscriptOrCall(terms, terms[index - 1]?.text === ':' ? index - 2 : index - 1);
}

function isPlural(terms: Term[], index: number): boolean {
  const label = terms[index]?.text ?? '';
  const call = `${terms[index - 1]?.text}${label}${terms[index + 1]?.text}`;
  const isBuilder = /\.(add_?|with_?)?scope\($/i.test(call) && terms[index + 2]?.kind === 'string';
  return isBuilder || /scope(s|_?list)\b/i.test(label);
}

function isAssigned(terms: Term[], index: number, start: number, end: number): boolean {
  const [label, first] = [terms[index], terms[start]];
  // A builder's method without brackets: `json.scopes @config.scopes`
  if (first?.text === '@' || first?.kind === 'word')
    return !first.startsLine && onlyWordIn(terms.slice(start, end))?.text.includes('.') === true;
  if (first?.text === '.') return APPENDING_METHOD.test(terms[start + 1]?.text ?? '');
  // PHP's `$scopes[] = …`
  if (first?.text === '[') return terms[start + 1]?.text === ']' && terms[start + 2]?.text === '=';
  const opensBlock = terms[index - 1]?.kind === 'word' && !label?.startsLine && terms[start + 1]?.startsLine;
  if (first?.text === ':') return !opensBlock;
  // `scopes.includes(…)` only reads them.
  const method = lastSegmentOf(label?.text ?? '');
  if (first?.text === '(') return LABEL.test(method) || APPENDING_METHOD.test(method);
  return ASSIGNING.has(first?.text ?? '');
}

/** A value goes on to the end of its statement or field, or to the bracket that closes around it. */
function endOfValue(terms: Term[], start: number): number {
  const depth = terms[start - 1]?.depth ?? 0;
  let hasContent = false;
  for (let index = start; ; index++) {
    const term = terms[index];
    if (!term || term.depth < depth || startsPossibleValues(terms, index)) return index;
    if (hasContent && term.depth === depth && term.kind !== 'close' && startsNext(terms, index)) return index;
    hasContent ||= term.kind === 'word' || term.kind === 'string' || term.text === ']';
  }
}

/** `enum: [...]`, and the union `'READ' | 'WRITE'`. */
function startsPossibleValues(terms: Term[], index: number): boolean {
  const { kind, text = '' } = terms[index] ?? {};
  return POSSIBLE_VALUES.test(text) || (kind === 'string' && terms[index + 1]?.text === '|');
}

/** Whether the next statement, field or parameter of a URL starts at a term. */
function startsNext(terms: Term[], index: number): boolean {
  const text = (at: number): string => terms[index + at]?.text ?? '';
  if (terms[index]?.startsLine && !CONTINUES_AFTER.test(text(-1)) && !CONTINUES_BEFORE.test(text(0))) return true;
  if (text(0) !== ',' && text(0) !== '&') return text(0) === ';';
  return [':', '=', '=>'].includes(text(text(1) === ':' ? 3 : 2));
}

type Content = Pick<ScopeValue, 'names' | 'otherStrings' | 'references'>;

function contentOf(terms: Term[], start: number, end: number, namesAt: Map<number, ScopeName[]>): Content {
  const content: Content = { names: [], otherStrings: [], references: [] };
  for (const [at, term] of terms.slice(start, end).entries()) {
    const names = new Map(namesAt.get(start + at)?.map((name) => [name.offset, name]));
    for (const { text, offset } of wordsOf(term)) {
      const name = names.get(offset);
      if (name) content.names.push(name);
      else if (term.kind === 'string') content.otherStrings.push(text);
      else if (!segmentsOf(text).every((segment) => LIST_SYNTAX.test(segment))) content.references.push(text);
    }
  }
  return content;
}

function onlyWordIn(terms: Term[]): Term | undefined {
  const [only, another] = terms.filter(({ kind }) => kind === 'word' || kind === 'string');
  return only?.kind === 'word' && !another ? only : undefined;
}

/** Gives the content of the list that the file declares under a word's name, as in `WANTED = %w[read]`. */
function listFinder(terms: Term[], namesAt: Map<number, ScopeName[]>): (word: Term) => Content | undefined {
  let declarations: Map<string, number> | undefined;
  let followed = 0;
  return ({ text }) => {
    declarations ??= listDeclarations(terms);
    const index = declarations.get(lastSegmentOf(text));
    if (index === undefined || ++followed > MAX_FOLLOWED) return undefined;
    return contentOf(terms, index + 1, endOfValue(terms, index + 1), namesAt);
  };
}

/** For each name, its first place before a bracket in the same statement. */
function listDeclarations(terms: Term[]): Map<string, number> {
  const declarations = new Map<string, number>();
  for (const [index, { kind, text }] of terms.entries()) {
    if (kind !== 'word' || declarations.has(lastSegmentOf(text))) continue;
    const next = terms
      .slice(index + 1, index + 1 + MAX_DECLARATION)
      .find((term) => term.kind === 'open' || term.kind === 'close' || term.startsLine || /^[,;]$/.test(term.text));
    if (next?.kind === 'open') declarations.set(lastSegmentOf(text), index);
  }
  return declarations;
}
