// Finds the lists of scopes that are written out in a file of any language.
import type { FileFacts } from '../../../codebase/facts.ts';
import { groupBy } from '../../../model/lists.ts';
import {
  hasFormOfScope,
  isAtlassianScope,
  isCompanionScope,
  isForgeOnly,
  isOAuthScope,
  isOlderBitbucketScope,
  withoutReadSuffix,
} from '../../../platforms/oauth/names.ts';
import { type LineAt, lineIndex } from '../../../syntax/lines.ts';
import { statementsOf, type Token } from '../../../syntax/scan/statements.ts';
import type { Text } from '../../../syntax/tree.ts';
import { type Reference, type RequestedValues, requestedValues, type WrittenValue } from './values.ts';

/** Words that stand together in one list. They may still turn out to be another service's scopes. */
export interface Candidate {
  path: string;
  label?: Token;
  words: Text[];
  /** The words that no table knows, and that are written in one string or array with a name of Atlassian's. */
  unpublished?: Text[];
}

/** A file of more characters takes too long to parse and evaluate, so only what is written out in it counts. */
const MAX_EVALUATED = 100_000;

export function writtenLists(
  facts: FileFacts,
  isSettings: boolean,
): { candidates: Candidate[]; references: Reference[] } {
  const statements = statementsOf(facts.readTokens(), facts.code, isSettings);
  const { values, references, labelOfVariable, mixedArrays } = requestedValues(statements, isSettings);
  const lineAt = lineIndex(facts.text);
  const byPath = groupBy(values, ({ use }) => use.path);
  const lists = [...byPath].flatMap(([path, group]) => splitByProduct(path, group, mixedArrays));
  const candidates = lists.map(([path, group]) => ({
    path,
    label: group.map(({ use }) => use.label ?? labelOfVariable.get(use.storedIn ?? '')).find(Boolean),
    words: group.flatMap(({ token, listed }) => placed(listed.words, token, lineAt)),
    unpublished: unpublishedIn(group, lineAt),
  }));
  return { candidates, references: facts.text.length > MAX_EVALUATED ? [] : references };
}

function unpublishedIn(values: WrittenValue[], lineAt: LineAt): Text[] {
  return [...groupBy(values, ({ literal }) => literal).values()].flatMap((together) => {
    const words = together.flatMap(({ token, listed }) => placed(listed.words, token, lineAt));
    if (!words.some(({ value }) => isAtlassianScope(value))) return [];
    return words.filter(({ value }) => hasFormOfScope(value) && !isOAuthScope(value) && !isForgeOnly(value));
  });
}

/**
 * The entries of an array of providers all have one path. Bitbucket's older names do not count in a list with Jira's or
 * Confluence's, so an entry that has only the older names becomes a list of its own. Another service's entry is dropped.
 */
function splitByProduct(
  path: string,
  values: WrittenValue[],
  mixedArrays: RequestedValues['mixedArrays'],
): [string, WrittenValue[]][] {
  const wordsOf = (some: WrittenValue[]): string[] => some.flatMap(({ listed }) => listed.words);
  if (!wordsOf(values).some(isAtlassianScope)) return [[path, values]];
  const entries = [...groupBy(values, ({ use }) => use.label).values()];
  const apart = entries.filter((entry) => wordsOf(entry).map(withoutReadSuffix).every(isOlderBitbucketScope));
  // `scopes += ['offline_access']`
  const isAddition = (entry: WrittenValue[]): boolean =>
    wordsOf(entry).every(isCompanionScope) && !entry.some(({ literal }) => mixedArrays.has(literal));
  const own = entries.filter((entry) => wordsOf(entry).some(isAtlassianScope) || isAddition(entry));
  return [
    [path, own.flat()],
    ...apart.map((entry, index): [string, WrittenValue[]] => [`${path} (${index + 1})`, entry]),
  ];
}

/** The words of a string with their lines. From a word on that is written in another way, the line is the string's first. */
function placed(words: string[], { text, offset }: Token, lineAt: LineAt): Text[] {
  let index = 0;
  return words.map((value) => {
    if (index >= 0) index = text.indexOf(value, index);
    return { type: 'text', value, line: lineAt(offset + Math.max(0, index)) };
  });
}
