// Picks the names of scopes out of text in any language, however they are quoted.
import { unique, uniqueBy } from '../../model/lists.ts';
import type { Platform } from '../../platforms/platform.ts';
import { isScope } from '../formats.ts';

export interface Mention {
  name: string;
  offset: number;
}

const WORD = /[A-Za-z][\w-]*(?:(?:[.:]|::)[A-Za-z][\w-]*)*/g;
/** `writer.write(text)` */
const METHOD_CALL = /\.[a-z]\w*\([^)]$/;
const FLAT_LIST = /[[({]([^[\](){}]{2,1000})[\])}]/g;
/** Where a type or a schema goes on to list the values that are possible. */
const POSSIBLE_VALUES = /\b(enum|oneOf|Literal)\b|["'][\w:]+["']\s?\|/;
const LABEL = /scopes\b|\bscope_?list\b|\.(?:add_?|with_?)?scope(?=\(\s*["'])/gi;
/** What follows a label that is set, or that is a builder's method: `scopes: x`, `scopes config.list`, `scopes(config.list)`. */
const GIVEN = /^["']?\s*[:=]|^[ (][@$]?\w+(\.\w+)+[()]*$/;
/** Quoted names that are a scope's wherever they stand, and any name that is put into a list. */
const DISTINCT_NAME = /["'](?!DELETE["'])([A-Z_]{4,30}|[a-z-]+[:_][\w:.-]{2,80})["']/dg;
const ADDED_NAME = /(?:<<|\+=|\b(?:push|append|add)\()[\s[]{0,3}["':]([\w:.-]{3,80})/dgi;
/** Words that make a list and say nothing of what is in it. */
const PLUMBING =
  /^(\w*(list|array|set|seq|vec)(_?of)?|str(ing)?|scopes?|new|of|just|some|freeze|to_\w+|into|text|[wi])$/i;
const MAX_LIST = 4000;
const MAX_LISTS = 200;

export interface Mentions {
  /** The places where the word "scopes" is given a list, or without any list, all places of the word. */
  anchors: number[];
  /** Each place once. */
  mentions: Mention[];
  /** The other names in what is given as scopes, such as `os.Getenv`. */
  sources: string[];
}

export function scopeMentions(text: string, platforms: readonly Platform[]): Mentions {
  const labelled = labelledValues(text, platforms);
  // `scopes: WANTED`, with the list elsewhere in the file.
  const referring = labelled.filter(({ value }) => definitionOf(value, text));
  const defined = labelledValues(
    text,
    platforms,
    referring.map(({ value }) => definitionOf(value, text)).filter((found) => found !== undefined),
  );
  const listing = labelled.filter(({ names }) => names.length > 0);
  const given = [...labelled.filter((label) => !referring.includes(label)), ...defined].filter(
    ({ value, names }) => names.length > 0 || GIVEN.test(value),
  );
  const sources = unique(given.flatMap(({ value }) => value.match(WORD) ?? [])).filter(
    (word) => namesIn(word, 0, platforms).length === 0 && !word.split(/\.|::/).every((part) => PLUMBING.test(part)),
  );
  if (listing.length + referring.length === 0)
    return { anchors: labelled.map(({ index }) => index), mentions: [], sources };

  const quoted = [DISTINCT_NAME, ADDED_NAME].flatMap((pattern) =>
    [...text.matchAll(pattern)].flatMap(({ 1: name = '', indices }) =>
      isScope(name, platforms) ? namesIn(name, indices?.[1]?.[0] ?? 0, platforms) : [],
    ),
  );
  const all = [...listing.flatMap(({ names }) => names), ...scopeLists(text, platforms).flat(), ...quoted];
  return {
    anchors: [...listing, ...referring].map(({ index }) => index),
    mentions: uniqueBy(all, ({ offset }) => String(offset)),
    sources,
  };
}

/** What follows each label. By default the labels are the places of the word "scopes". */
export function labelledValues(
  text: string,
  platforms: readonly Platform[],
  labels = [...text.matchAll(LABEL)],
): { index: number; value: string; names: Mention[] }[] {
  return labels.slice(0, MAX_LISTS).map(({ 0: label, index }) => {
    const from = index + label.length;
    const [value = ''] = valueAfter(text.slice(from, from + MAX_LIST)).split(POSSIBLE_VALUES);
    return { index, value, names: namesIn(value, from, platforms) };
  });
}

/** The lists of nothing but scopes. Elsewhere `"email"` or `read` means nothing. */
export function scopeLists(text: string, platforms: readonly Platform[]): Mention[][] {
  return [...text.matchAll(FLAT_LIST)].flatMap(({ 0: list, 1: inside = '', index }) => {
    const isWords = /%[wi]$/.test(text.slice(index - 2, index));
    const [first = ''] = inside.match(WORD) ?? [];
    const mayBe = (isWords || /["':]|^\s*[A-Z]/.test(inside)) && namesIn(first, 0, platforms).length > 0;
    const names = mayBe ? namesIn(inside, index + 1, platforms) : [];
    const isKey = names.length === 1 && /[\w)\]]$/.test(text.charAt(index - 1)) && !isWords;
    return names.length > 0 && !isKey && names.length === list.match(WORD)?.length ? [names] : [];
  });
}

/** `from` is where the piece stands in its text. */
export function namesIn(piece: string, from: number, platforms: readonly Platform[]): Mention[] {
  return [...piece.matchAll(WORD)].flatMap(({ 0: word, index }) => {
    const name = spellingsOf(word).find((spelling) => isScope(spelling, platforms));
    if (!name || /^none$/i.test(name) || METHOD_CALL.test(piece.slice(index, index + word.length + 2))) return [];
    return { name: usualSpelling(name, platforms), offset: from + index };
  });
}

/** The value that follows a label: up to the end of its line, or of the brackets that open there. */
function valueAfter(text: string): string {
  let depth = 0;
  let hasValue = false;
  for (const { 0: mark, index } of text.matchAll(/[[\](){},;\n]|[\w]+/g)) {
    if ('[({'.includes(mark)) depth++;
    else if (')]}'.includes(mark)) depth--;
    else if (/\w/.test(mark)) hasValue = true;
    const endsLine =
      mark === '\n' && !/[,=+|?:<]\s*$/.test(text.slice(0, index)) && !/^\s*[-+|,[(]/.test(text.slice(index));
    const startsField = mark === ',' && /^,\s*["':]?\w+["']?\s*(:\s|=)/.test(text.slice(index, index + 80));
    if (depth < 0 || (depth === 0 && hasValue && (mark === ';' || endsLine || startsField)))
      return text.slice(0, index);
  }
  return text;
}

/** Where a value that is only a name is given a list. */
function definitionOf(value: string, text: string): RegExpExecArray | undefined {
  const name = /^["']?[\s:=>,(]*(?:[\w:]+[.:])?([A-Za-z_][\w-]{2,60})[\s,;)}\]]*$/.exec(value)?.[1];
  return (name && new RegExp(`(?<![\\w-])${name}\\b(?=[^\\n]{0,60}?[[({])`).exec(text)) || undefined;
}

/** Where a platform takes any case, `Read` and `READ` are one name. */
function usualSpelling(name: string, platforms: readonly Platform[]): string {
  return isScope(name.toUpperCase(), platforms) ? name.toUpperCase() : name;
}

/** `ProjectAdmin`, `Scope.PROJECT_ADMIN` and `project-admin` may all be one scope. */
function spellingsOf(word: string): string[] {
  const last = word.split(/\.|::/).at(-1) ?? '';
  const parts = last.split(/[_-]|(?<=[a-z])(?=[A-Z])/).filter((part) => !/^scopes?$/i.test(part));
  return [word, last, parts.join('_'), parts.join(':').toLowerCase()];
}
