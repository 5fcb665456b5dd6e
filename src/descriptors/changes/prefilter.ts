// Tells from a changed file alone whether a descriptor could import what changed. Only then is the repository searched
// for one. Each question is put to the text first, which is cheap, and then to the file's facts.
import { type FileFacts, factsOf } from '../../codebase/facts.ts';
import { isInNodeModules } from '../../codebase/file-kinds.ts';
import { groupBy } from '../../model/lists.ts';
import { lineIndex } from '../../syntax/lines.ts';
import { languageOf } from '../../syntax/read.ts';
import type { ScopeName } from '../scope-names/names.ts';
import { mayNameScopes, scanScopeNames } from '../scope-names/scan.ts';

/** The origin at the start of a URL, or a host by itself. */
const ADDRESS =
  /https?:\/\/[\w.*-]{1,200}|[\w.*-]{1,200}\.(?:com|net|org|io|dev|app|cloud|ai|co|eu|de|uk|au)(?=["'`/]|$)/;
const QUOTED_ADDRESS = new RegExp(`["'\`](?:${ADDRESS.source})`);
const STARTS_WITH_ADDRESS = new RegExp(`^(?:${ADDRESS.source})`);
const IMPORT_WORD = /\b(?:import|from|use|require|include)(?:_once)?\b/;

/** The two versions of a changed file. One that is not there, or is binary, has an empty text. */
export interface TextChange {
  path: string;
  before: string;
  after: string;
  /** The file was there before. */
  isEdit: boolean;
  /** GitHub sent one of the versions without its text. */
  lacksText: boolean;
}

/** The family of languages whose files can import a file. */
export function importingLanguageOf(path: string): string | undefined {
  if (isInNodeModules(path)) return undefined;
  return /\.json5?$/i.test(path) ? 'node' : languageOf(path);
}

export function mayFeedDescriptor(change: TextChange): boolean {
  const { path, before, after, isEdit, lacksText } = change;
  if (lacksText || [before, after].some((text) => /scope/i.test(text))) return true;
  if ([after, before].some((text) => namesIn(path, text).some(isListed))) return true;
  if (!isEdit) return false;
  const [oldLines, newLines] = [before.split('\n'), after.split('\n')];
  const [added, removed] = [surplus(newLines, oldLines), surplus(oldLines, newLines)];
  return changesScopeKey(change, added) || addsAddress(change, added) || switchesImport(change, added, removed);
}

/** Whether the file names a scope that it did not name before. */
export function addsScopeName({ path, before, after }: TextChange): boolean {
  const listedIn = (text: string): string[] => namesIn(path, text).flatMap((name) => (isListed(name) ? name.name : []));
  const old = new Set(listedIn(before));
  return listedIn(after).some((name) => !old.has(name));
}

function namesIn(path: string, text: string): ScopeName[] {
  return mayNameScopes(text) ? scanScopeNames(factsOf(path, text)).names : [];
}

/** Keys such as `email` are everywhere, so they count only where their line changes. */
function isListed({ form, isKey, isDistinctive }: ScopeName): boolean {
  return isKey ? isDistinctive : form !== 'word';
}

/** A table with scopes for its keys, such as `{ webhook: true }`, may be turned into a list. */
function changesScopeKey({ path, after }: TextChange, addedLines: string[]): boolean {
  if (!mayNameScopes(addedLines.join('\n'))) return false;
  const [lines, lineAt, added] = [after.split('\n'), lineIndex(after), new Set(addedLines)];
  return namesIn(path, after).some(({ isKey, offset }) => isKey && added.has(lines[lineAt(offset) - 1] ?? ''));
}

/** A descriptor may import its `baseUrl`, or a host that it may reach. */
function addsAddress({ path, before, after }: TextChange, addedLines: string[]): boolean {
  const addressesIn = (text: string): string[] =>
    factsOf(path, text).strings.flatMap(({ value }) => STARTS_WITH_ADDRESS.exec(value)?.[0] ?? []);
  return (
    addedLines.some((line) => QUOTED_ADDRESS.test(line)) && surplus(addressesIn(after), addressesIn(before)).length > 0
  );
}

/** A name that came from one place now comes from another, which may hold another list. */
function switchesImport({ path, before, after }: TextChange, addedLines: string[], removedLines: string[]): boolean {
  const facts = factsOf(path, after);
  const importLines = (lines: string[]): string[] => lines.filter((line) => IMPORT_WORD.test(line));
  if (addedLines.length === 0 || removedLines.length === 0) return false;
  const [was, is] = facts.isScript
    ? [factsOf(path, before), facts].map(importsOf)
    : [removedLines, addedLines].map((lines) => importLines(lines).map((line) => line.trim().replace(/;$/, '')));
  const lastWord = (statement: string): string | undefined => statement.split(/[\s.\\]/).at(-1);
  const dropped = new Set(surplus(was ?? [], is ?? []).map(lastWord));
  return surplus(is ?? [], was ?? []).some((statement) => dropped.has(lastWord(statement)));
}

/** Each imported name as Python would write it, with the name that it has in the file last. */
function importsOf({ imports }: FileFacts): string[] {
  return imports
    .filter(({ isTypeOnly }) => !isTypeOnly)
    .flatMap(({ specifier, names }) =>
      names.map(({ outer, inner }) => `from ${specifier} import ${outer} as ${inner}`),
    );
}

/** The items of a list that occur more often there than in another. */
function surplus(list: string[], other: string[]): string[] {
  const counts = groupBy(other, (item) => item);
  return list.filter((item) => counts.get(item)?.pop() === undefined);
}
