// Finds the values in a file's statements that may be asked for as scopes, and the names that are given as scopes.
import { groupBy } from '../../../model/lists.ts';
import { hasFormOfScope, isAtlassianScope, isOAuthScope } from '../../../platforms/oauth/names.ts';
import type { Statement, Token } from '../../../syntax/scan/statements.ts';
import { isScopeLike, type Listed, listedIn } from './text.ts';
import { labelledBy, type Use, Uses } from './uses.ts';

interface UsedToken {
  token: Token;
  use: Use;
}

/** A literal that lists words, or an item that names such a constant. */
export interface WrittenValue extends UsedToken {
  listed: Listed;
  /** What the items of one array share. Any other value has its own token here. */
  literal: Statement | Token;
}

/** A name, or a string with names in it, whose value is given as scopes. */
export interface Reference {
  token: Token;
  use: Use & { label: Token };
}

export interface RequestedValues {
  values: WrittenValue[];
  references: Reference[];
  /** The label under which each variable ends up. */
  labelOfVariable: Map<string, Token>;
  /** The arrays with a string that lists no scopes, such as `'User.Read'`. */
  mixedArrays: Set<Statement | Token>;
}

const COMPARES = /^([=!]==?|case|when|in|not)$/;
/** `READ_SCOPE` or `WriteScope`. A plain `Scope` is the client's own field. */
const CONSTANT_FOR_SCOPE = /^[A-Z]\w*(Scope|SCOPE)$/;
/** The names in the holes of an address's `scope` parameter. */
const NAME_IN_PARAMETER = /[?&]scope=[^&]*|^scope=[^&]*/;

export function requestedValues(statements: Statement[], isSettings: boolean): RequestedValues {
  const { values, names, items, checkedNames, mixedArrays } = classifyTokens(statements, isSettings);
  const labelOfVariable = labelsByVariable(names);
  // One scope in a constant that the file looks for in a token, and never gives as a scope.
  const isOnlyChecked = ({ use: { storedIn = '' }, listed }: WrittenValue): boolean =>
    listed.words.length === 1 &&
    CONSTANT_FOR_SCOPE.test(storedIn) &&
    checkedNames.has(storedIn) &&
    !labelOfVariable.has(storedIn);
  // A list with a name such as `supportedScopes` is a request after all when the file gives it as its scopes.
  const isRequest = ({ isNoRequest, storedIn = '', path }: Use): boolean =>
    !isNoRequest || (path.endsWith(`.${storedIn}`) && /scopes$/i.test(storedIn) && labelOfVariable.has(storedIn));
  return {
    values: [...values, ...constantsAmong(items, values)].filter(
      (value) => isRequest(value.use) && !isOnlyChecked(value),
    ),
    references: names.filter((name): name is Reference => name.use.label !== undefined),
    labelOfVariable,
    mixedArrays,
  };
}

interface ClassifiedTokens extends Pick<RequestedValues, 'values' | 'mixedArrays'> {
  /** The names that are passed on, and the strings that have some in their holes. */
  names: UsedToken[];
  /** The names that stand by themselves in a list without a label. */
  items: UsedToken[];
  /** The names that are compared or shown. */
  checkedNames: Set<string>;
}

function classifyTokens(statements: Statement[], isSettings: boolean): ClassifiedTokens {
  const uses = new Uses(statements);
  const classified: ClassifiedTokens = {
    values: [],
    names: [],
    items: [],
    checkedNames: new Set(),
    mixedArrays: new Set(),
  };
  for (const statement of statements) {
    for (const [index, token] of statement.tokens.entries()) {
      if (token.kind === 'mark' || isKeyOrOperand(statement.tokens, index)) continue;
      const isLiteral = token.kind === 'string' || isUnquotedItem(statement, index, isSettings);
      const listed = isLiteral ? listedIn(token.text) : undefined;
      const literal = arrayAround(statement) ?? token;
      const isAddress = token.kind === 'string' && NAME_IN_PARAMETER.test(token.text);
      if (!listed && token.kind === 'string' && !isAddress && !token.text.includes('{')) {
        if (literal !== token) classified.mixedArrays.add(literal);
        continue;
      }

      const found = uses.at(statement, index);
      // An address labels its own `scope` parameter, whatever it is stored in.
      const use = listed?.isLabelled || isAddress ? labelledBy(token, found, 'scope') : found;
      if (use.isNoRequest && token.kind === 'word') classified.checkedNames.add(token.text);
      if (use.isMadeUp) continue;
      if (listed) classified.values.push({ token, use, listed, literal });
      else if (!use.label && isNameAlone(statement)) classified.items.push({ token, use });
      if (!use.isNoRequest && (!listed || token.text.includes('{'))) classified.names.push({ token, use });
    }
  }
  return classified;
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
function constantsAmong(items: UsedToken[], values: WrittenValue[]): WrittenValue[] {
  const byName = groupBy(values, ({ use }) => use.storedIn);
  return items.flatMap(({ token, use }) => {
    const [constant, another] = byName.get(token.text) ?? [];
    return constant?.listed.words.length === 1 && !another
      ? { token, use, listed: constant.listed, literal: token }
      : [];
  });
}

/** The variables whose value ends up under a label, directly or through other variables: `scope: WANTED`. */
function labelsByVariable(names: UsedToken[]): Map<string, Token> {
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
  const mayBeItem = isSettings || isWordList ? isOAuthScope(word) || hasFormOfScope(word) : isAtlassianScope(word);
  if (!mayBeItem) return false;
  const isPlainWord = (token: Token | undefined): boolean =>
    token?.kind === 'word' && !isScopeLike(token.text) && !/scope/i.test(token.text);
  return !isPlainWord(tokens[index - 1]) && !isPlainWord(tokens[index + 1]);
}
