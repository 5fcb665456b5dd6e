// Tells from a changed file alone whether a descriptor could import what changed. Only then is the repository searched
// for one. Each question is put to the text first, which is cheap, and then to the file's facts.
import { type FileFacts, factsOf } from '../../codebase/facts.ts';
import { isInNodeModules } from '../../codebase/file-kinds.ts';
import { groupBy, unique } from '../../model/lists.ts';
import { lineIndex } from '../../syntax/lines.ts';
import { languageOf } from '../../syntax/read.ts';
import { mayHaveScopeKey, mayListScopes, mayQuoteScopes } from '../scope-names/cheap-tests.ts';
import { scanScopeNames } from '../scope-names/scan.ts';

/** The origin at the start of a URL, or a host by itself. */
const ADDRESS =
  /https?:\/\/[\w.*-]{1,200}|[\w.*-]{1,200}\.(?:com|net|org|io|dev|app|cloud|ai|co|eu|de|uk|au)(?=["'`/]|$)/;
const QUOTED_ADDRESS = new RegExp(`["'\`](?:${ADDRESS.source})`);
const STARTS_WITH_ADDRESS = new RegExp(`^(?:${ADDRESS.source})`);
/** A line of an import. One that spans several lines may have `FULL as LIST` on a line of its own. */
const MAY_BE_IMPORT = [/\b(?:import|from|use|require|include)(?:_once)?\b/, / as (?<=^[ \t]*\w+ as )\w+,?\r?$/m];

/** `true` or `false`, as the value of a name or a key. */
const FLAG = /(?<=[=:>] ?)(true|false)\b/i;
/** The whole text of a symbolic link. It says nothing of the content that an importer gets. */
const LINK_TARGET = /^[^\n;={}()[\]'"]{1,300}\.\w+$/;

/** The two versions of a changed file. One that is not there, or is binary, has an empty text. */
export interface TextChange {
  path: string;
  before: string;
  after: string;
  /** The file was there before. */
  isEdit: boolean;
  /** GitHub sent one of the versions without its text, or with only the start of it. */
  lacksText: boolean;
}

/** The family of languages whose files can import a file. */
export function importingLanguageOf(path: string): string | undefined {
  if (isInNodeModules(path)) return undefined;
  return /\.json5?$/i.test(path) ? 'node' : languageOf(path);
}

/** With `isSearchCheap` a search costs less than a scan of the file, so a text that may have a scope's name is enough. */
export function mayFeedDescriptor(change: TextChange, isSearchCheap = false): boolean {
  const { path, before, after, isEdit } = change;
  if (passesWithoutScan(change)) return true;
  const hasNames = (text: string): boolean => (isSearchCheap ? mayHaveNames(text) : listedNames(path, text).length > 0);
  if ([after, before].some(hasNames)) return true;
  if (!isEdit) return false;
  const edit = editOf(change);
  return changesScopeKey(change, edit) || addsAddress(change, edit) || switchesImport(change, edit) || flipsFlag(edit);
}

/** The characters that `mayFeedDescriptor` may have to scan. */
export function costOfPrefilter(change: TextChange): number {
  return passesWithoutScan(change) ? 0 : change.before.length + change.after.length;
}

function passesWithoutScan({ before, after, lacksText }: TextChange): boolean {
  return lacksText || LINK_TARGET.test(after) || [before, after].some((text) => /scope/i.test(text));
}

/** Whether the file names a scope that it did not name before. */
export function addsScopeName({ path, before, after }: TextChange): boolean {
  return surplus(unique(listedNames(path, after)), listedNames(path, before)).length > 0;
}

function mayHaveNames(text: string): boolean {
  return mayQuoteScopes(text) || mayListScopes(text);
}

/** The names in strings and enumerations. A key such as `email` is too common to count, unless its line changes. */
function listedNames(path: string, text: string): string[] {
  if (!mayHaveNames(text)) return [];
  return scanScopeNames(factsOf(path, text))
    .names.filter(({ form, isKey, isDistinctive }) => (isKey ? isDistinctive : form !== 'word'))
    .map(({ name }) => name);
}

/** A table with scopes for its keys, such as `{ webhook: true }`, may be turned into a list. */
function changesScopeKey(change: TextChange, edit: Edit): boolean {
  const { path, after } = change;
  const added = new Set(changedLines(edit, mayHaveScopeKey).added);
  if (added.size === 0) return false;
  const [lines, lineAt] = [after.split('\n'), lineIndex(after)];
  const { names } = scanScopeNames(factsOf(path, after));
  return names.some(({ isKey, offset }) => isKey && added.has(lines[lineAt(offset) - 1] ?? ''));
}

/** A descriptor may import its `baseUrl`, or a host that it may reach. */
function addsAddress(change: TextChange, edit: Edit): boolean {
  if (changedLines(edit, (text) => QUOTED_ADDRESS.test(text)).added.length === 0) return false;
  const addressesIn = (text: string): string[] =>
    factsOf(change.path, text).strings.flatMap(({ value }) => STARTS_WITH_ADDRESS.exec(value)?.[0] ?? []);
  return surplus(addressesIn(change.after), addressesIn(change.before)).length > 0;
}

/** A flag may decide whether a descriptor in another file lists a scope. */
function flipsFlag(edit: Edit): boolean {
  if (!/true|false/i.test(edit.after)) return false;
  const after = flagsIn(edit.after);
  // The order counts, since two sections of a file may swap the values of flags with one name.
  return [...flagsIn(edit.before)].some(([name, was]) => {
    const is = after.get(name) ?? was;
    return was.join() !== is.join() && new Set([...was, ...is]).size > 1;
  });
}

/** The values of the flags in order, by the text that leads up to each on its line. */
function flagsIn(text: string): Map<string, string[]> {
  const flags = new Map<string, string[]>();
  const pieces = text.split(FLAG);
  for (let index = 1; index < pieces.length; index += 2) {
    const [leading = '', value = ''] = pieces.slice(index - 1, index + 1);
    const name = leading.slice(leading.lastIndexOf('\n') + 1);
    const values = flags.get(name) ?? [];
    values.push(value);
    flags.set(name, values);
  }
  return flags;
}

/** A name that came from one place now comes from another, which may hold another list. */
function switchesImport(change: TextChange, edit: Edit): boolean {
  const { path, before, after } = change;
  const lines = changedLines(edit, (text) => MAY_BE_IMPORT.some((pattern) => pattern.test(text)));
  if (lines.added.length === 0 || lines.removed.length === 0) return false;
  const facts = factsOf(path, after);
  // The imports of other languages are not among the facts, but each has a line to itself.
  const [was, is] = facts.isScript
    ? [importsOf(factsOf(path, before)), importsOf(facts)]
    : [lines.removed, lines.added];
  const localName = (statement: string): string | undefined =>
    statement
      .trim()
      .split(/[\s.\\]/)
      .at(-1);
  const dropped = new Set(surplus(was, is).map(localName));
  return surplus(is, was).some((statement) => dropped.has(localName(statement)));
}

/** Each imported name as Python would write it, with the name that it has in the file last. */
function importsOf({ imports }: FileFacts): string[] {
  return imports
    .filter(({ isTypeOnly }) => !isTypeOnly)
    .flatMap(({ specifier, names }) =>
      names.map(({ outer, inner }) => `from ${specifier} import ${outer} as ${inner}`),
    );
}

/** Of the lines that pass a test, those that a change adds and removes. Without an added one, none counts as removed. */
function changedLines(edit: Edit, passes: (text: string) => boolean): { added: string[]; removed: string[] } {
  if (!passes(edit.after)) return { added: [], removed: [] };
  const [was = [], is = []] = [edit.before, edit.after].map((text) => text.split('\n').filter(passes));
  return { added: surplus(is, was), removed: surplus(was, is) };
}

/** The lines of each version, without those that both start or end with. */
interface Edit {
  before: string;
  after: string;
}

function editOf({ before, after }: TextChange): Edit {
  const shorter = Math.min(before.length, after.length);
  let [start, tail] = [0, 0];
  while (start < shorter && before.charCodeAt(start) === after.charCodeAt(start)) start++;
  const isSameFromEnd = (count: number): boolean =>
    before.charCodeAt(before.length - count) === after.charCodeAt(after.length - count);
  while (start + tail < shorter && isSameFromEnd(tail + 1)) tail++;
  const wholeLines = (text: string): string => {
    const end = text.indexOf('\n', text.length - tail);
    return text.slice(start > 0 ? text.lastIndexOf('\n', start - 1) + 1 : 0, end < 0 ? text.length : end);
  };
  return { before: wholeLines(before), after: wholeLines(after) };
}

/** The items of a list that occur more often there than in another. */
function surplus(list: string[], other: string[]): string[] {
  const counts = groupBy(other, (item) => item);
  return list.filter((item) => counts.get(item)?.pop() === undefined);
}
