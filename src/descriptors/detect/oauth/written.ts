// Finds the lists of scopes that are written out in a file of any language.
import type { FileFacts } from '../../../codebase/facts.ts';
import { groupBy } from '../../../model/lists.ts';
import {
  hasFormOfScope,
  isAtlassianScope,
  isForgeOnly,
  isOAuthScope,
  isOlderBitbucketScope,
  withoutReadSuffix,
} from '../../../platforms/oauth/names.ts';
import { type LineAt, lineIndex } from '../../../syntax/lines.ts';
import { type Statement, statementsOf, type Token } from '../../../syntax/scan/statements.ts';
import type { Text } from '../../../syntax/tree.ts';
import { isScopeLike, type Listed, listedIn } from './text.ts';
import { labelledBy, type Use, Uses } from './uses.ts';

/** Words that stand together in one list. They may still turn out to be another service's scopes. */
export interface Candidate {
  path: string;
  label?: Token;
  words: Text[];
  /** The words that no table knows, and that are written in one string or array with a name of Atlassian's. */
  unpublished?: Text[];
}

/** A name, or a string with names in it, whose value is given as scopes. */
export interface Reference {
  token: Token;
  use: Use & { label: Token };
}

/** A literal that lists words, and what the file does with it. */
interface WrittenValue {
  token: Token;
  use: Use;
  listed: Listed;
  /** What the items of one array share. Any other value has its own token here. */
  literal: Statement | Token;
}

/** A file of more characters takes too long to parse and evaluate, so only what is written out in it counts. */
const MAX_EVALUATED = 100_000;
const COMPARES = /^([=!]==?|case|when|in|not)$/;
/** The names in the holes of an address's `scope` parameter. */
const NAME_IN_PARAMETER = /[?&]scope=[^&]*|^scope=[^&]*/;

export function writtenLists(
  facts: FileFacts,
  isSettings: boolean,
): { candidates: Candidate[]; references: Reference[] } {
  const statements = statementsOf(facts.readTokens(), facts.code, isSettings);
  const uses = new Uses(statements);
  const values: WrittenValue[] = [];
  const names: { token: Token; use: Use }[] = [];
  const items: { token: Token; use: Use }[] = [];
  const checkedNames = new Set<string>();
  for (const statement of statements) {
    for (const [index, token] of statement.tokens.entries()) {
      if (token.kind === 'mark' || isKeyOrOperand(statement.tokens, index)) continue;
      const isLiteral = token.kind === 'string' || isUnquotedItem(statement, index, isSettings);
      const listed = isLiteral ? listedIn(token.text) : undefined;
      const isAddress = token.kind === 'string' && NAME_IN_PARAMETER.test(token.text);
      if (!listed && token.kind === 'string' && !isAddress && !token.text.includes('{')) continue;

      const found = uses.at(statement, index);
      // An address labels its own `scope` parameter, whatever it is stored in.
      const use = listed?.isLabelled || isAddress ? labelledBy(token, found, 'scope') : found;
      if (use.isNoRequest && token.kind === 'word') checkedNames.add(token.text);
      if (use.isMadeUp) continue;
      if (listed) values.push({ token, use, listed, literal: arrayAround(statement) ?? token });
      else if (!use.label && isNameAlone(statement)) items.push({ token, use });
      if (!use.isNoRequest && (!listed || token.text.includes('{'))) names.push({ token, use });
    }
  }

  const labelOfVariable = labelsByVariable(names);
  const lineAt = lineIndex(facts.text);
  // One scope in a constant that the file looks for in a token, and never gives as a scope.
  const isOnlyChecked = ({ use: { storedIn = '' }, listed }: WrittenValue): boolean =>
    listed.words.length === 1 &&
    /scope$/i.test(storedIn) &&
    /^[A-Z]/.test(storedIn) &&
    checkedNames.has(storedIn) &&
    !labelOfVariable.has(storedIn);
  // A list with a name such as `supportedScopes` is a request after all when the file gives it as its scopes.
  const isRequest = ({ isNoRequest, storedIn = '', path }: Use): boolean =>
    !isNoRequest || (path.endsWith(`.${storedIn}`) && /scopes$/i.test(storedIn) && labelOfVariable.has(storedIn));
  const requested = [...values, ...constantsAmong(items, values)].filter(
    (value) => isRequest(value.use) && !isOnlyChecked(value),
  );
  const lists = [...groupBy(requested, ({ use }) => use.path)].flatMap(([path, group]) => splitByProduct(path, group));
  const candidates = lists.map(([path, group]) => ({
    path,
    label: group.map(({ use }) => use.label ?? labelOfVariable.get(use.storedIn ?? '')).find(Boolean),
    words: group.flatMap(({ token, listed }) => placed(listed.words, token, lineAt)),
    unpublished: unpublishedIn(group, lineAt),
  }));
  const references = names.filter((name): name is Reference => name.use.label !== undefined);
  return { candidates, references: facts.text.length > MAX_EVALUATED ? [] : references };
}

/** The statement that holds the array in which a value stands by itself. The dash of a YAML list has no tokens. */
function arrayAround({ tokens, parent }: Statement): Statement | undefined {
  if (tokens.length > 1) return undefined;
  return parent?.tokens.length === 0 ? parent.parent : parent;
}

/** An item or an argument that is only a name, such as `Scope.READ.value`. */
function isNameAlone({ tokens, parent }: Statement): boolean {
  return parent !== undefined && tokens.every(({ kind, text }) => kind === 'word' || text === '.' || text === '::');
}

/** The scope that each item stands for, if it names a constant or a member of an enumeration in the same file. */
function constantsAmong(items: { token: Token; use: Use }[], values: WrittenValue[]): WrittenValue[] {
  const byName = groupBy(values, ({ use }) => use.storedIn);
  return items.flatMap(({ token, use }) => {
    const [constant, another] = byName.get(token.text) ?? [];
    return constant?.listed.words.length === 1 && !another
      ? { token, use, listed: constant.listed, literal: token }
      : [];
  });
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
 * Confluence's, so an entry that has only the older names becomes a list of its own.
 */
function splitByProduct(path: string, values: WrittenValue[]): [string, WrittenValue[]][] {
  const wordsOf = (some: WrittenValue[]): string[] => some.flatMap(({ listed }) => listed.words);
  if (!wordsOf(values).some(isAtlassianScope)) return [[path, values]];
  const entries = [...groupBy(values, ({ use }) => use.label).values()];
  const apart = entries.filter((entry) => wordsOf(entry).map(withoutReadSuffix).every(isOlderBitbucketScope));
  const moved = new Set(apart.flat());
  return [
    [path, values.filter((value) => !moved.has(value))],
    ...apart.map((entry, index): [string, WrittenValue[]] => [`${path} (${index + 1})`, entry]),
  ];
}

/** The variables whose value ends up under a label, directly or through other variables: `scope: WANTED`. */
function labelsByVariable(names: { token: Token; use: Use }[]): Map<string, Token> {
  const variablesIn = ({ kind, text }: Token): string[] =>
    kind === 'word' ? [text] : ((NAME_IN_PARAMETER.exec(text)?.[0] ?? text).match(/\w+/g) ?? []);
  const byVariable = groupBy(names, ({ use }) => use.storedIn);
  const labels = new Map<string, Token>();
  for (const { token, use } of names) {
    if (use.label) for (const name of variablesIn(token)) labels.set(name, use.label);
  }
  // A map visits what is added to it while it is being iterated.
  for (const [variable, label] of labels) {
    const inputs = byVariable.get(variable)?.flatMap(({ token }) => variablesIn(token)) ?? [];
    for (const name of inputs) if (!labels.has(name)) labels.set(name, label);
  }
  return labels;
}

/** The key of a table, one side of a comparison, or a member of a union type. */
function isKeyOrOperand(tokens: Token[], index: number): boolean {
  const textAt = (step: number): string =>
    tokens[index + step]?.kind === 'string' ? '' : (tokens[index + step]?.text ?? '');
  const isInUnion = [-1, 1].some((side) => textAt(side) === '|' && tokens[index + 2 * side]?.kind === 'string');
  const isKey = index === 0 && /^(:|=>)$/.test(textAt(1));
  return isKey || isInUnion || COMPARES.test(textAt(-1)) || COMPARES.test(textAt(1));
}

/** A scope without quotes, as settings, Ruby's `%w[…]` and Go's raw strings have it. In a sentence it has other words beside it. */
function isUnquotedItem({ tokens, parent, position }: Statement, index: number, isSettings: boolean): boolean {
  const word = tokens[index]?.text ?? '';
  const isWordList = parent?.tokens[position - 3]?.text === '%';
  const mayBeItem =
    isSettings || isWordList
      ? isOAuthScope(word) || hasFormOfScope(word)
      : word.includes(':') && isAtlassianScope(word);
  if (!mayBeItem) return false;
  const isPlainWord = (token: Token | undefined): boolean =>
    token?.kind === 'word' && !isScopeLike(token.text) && !/scope/i.test(token.text);
  return !isPlainWord(tokens[index - 1]) && !isPlainWord(tokens[index + 1]);
}

/** The words of a string with their lines. From a word on that is written in another way, the line is the string's first. */
function placed(words: string[], { text, offset }: Token, lineAt: LineAt): Text[] {
  let index = 0;
  return words.map((value) => {
    if (index >= 0) index = text.indexOf(value, index);
    return { type: 'text', value, line: lineAt(offset + Math.max(0, index)) };
  });
}
