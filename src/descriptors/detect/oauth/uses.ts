// Tells what each statement does with the values in it: gives them as scopes, only checks or describes them, or neither.
import type { Statement, Token } from './statements.ts';
import { endsInScopes, namesMadeUpValues, namesNoRequest, namesScopes } from './vocabulary.ts';

/** The name that makes a value a list of scopes, such as the `scope` of `scope: [...]`. */
export interface Label {
  token: Token;
  statement: Statement;
}

export interface Use {
  /** The names that lead to the value, such as `providers.jira.scopes`. This tells one list of a file from another. */
  path: string;
  label?: Label;
  /** How many names stand between the value and its label. */
  distance: number;
  /** The variable or key that the value is stored in. */
  storedIn?: string;
  /** The value is compared, shown or offered as a choice. A label further in overrules this. */
  isNoRequest: boolean;
  /** It stands in a test, an example or a type. Nothing further in overrules this. */
  isMadeUp: boolean;
}

/** In `SCOPES = { jira: { read: [...] } }`, two names stand between the list and its label. */
const MAX_DISTANCE = 2;
const MAX_PATH = 200;
const ASSIGNS = /^(=|:|:=|=>|\+=|<<)$/;
const CONTROL_FLOW = /^(if|else|elif|elsif|unless|for|foreach|while|switch|match|case|when|try|catch)$/;
const DECLARES_TYPE = /^(export |declare |pub )*(type|interface|typealias) \w+/;
/** An enumeration lists what is possible. A member counts only where it is given as a scope. */
const DECLARES_ENUM = /\benum \w|^class \w+ \(/;
/** `READ("read:jira-work")` */
const ENUM_MEMBER = /^[A-Z_]+$/;
/** `'&scope=' + list` */
const ENDS_IN_PARAMETER = /(^|[?&])scope=$/;
/** The keys of a setting that is written as an object: `{ name: 'scope', default: '…' }`. */
const [NAME_KEY, VALUE_KEY] = [/^(name|key)$/i, /^(value|default(_?value)?)$/i];

const AT_TOP: Use = { path: '', distance: 0, isNoRequest: false, isMadeUp: false };

/** What is known of one statement by itself. Each index is that of a token. */
interface Reading {
  outer: Use;
  /** What it assigns to, or else what it calls or declares. */
  name?: string;
  nameIndex: number;
  isAssignment: boolean;
  /** It assigns one string with `=`. */
  isConstant: boolean;
  isMadeUp: boolean;
  /** The label that its name is, as in `('scope', …)`, for the statements that follow it. */
  labelForNext?: Label;
  labelIndex: number;
}

export class Uses {
  private readonly readings = new Map<Statement, Reading>();

  /** Each statement must come after its parent. */
  constructor(statements: Statement[]) {
    for (const statement of statements) this.readings.set(statement, this.read(statement));
  }

  /** The use of what stands at `index` among a statement's tokens. With `isInside`, of what is nested at that place. */
  at(statement: Statement, index: number, isInside = false): Use {
    const reading = this.readings.get(statement);
    if (!reading) return AT_TOP;
    const { outer, nameIndex, labelIndex, isAssignment } = reading;
    const name = nameIndex < index ? reading.name : undefined;
    const token = labelIndex < index ? statement.tokens[labelIndex] : undefined;
    const callee = isInside ? calleeBefore(statement.tokens, index) : undefined;
    const isChecked = callee !== undefined && namesNoRequest(callee);
    const own = {
      path: `${outer.path}${name ? `.${name}` : ''}`.slice(-MAX_PATH),
      storedIn: name && (isAssignment || ENUM_MEMBER.test(name)) ? name : outer.storedIn,
      isMadeUp: outer.isMadeUp || reading.isMadeUp || (callee !== undefined && namesMadeUpValues(callee)),
    };
    if (token) return { ...own, label: { token, statement }, distance: 0, isNoRequest: isChecked };

    // `List.of(…)` and `new Set(…)` only wrap a list, so only what is assigned to counts as a name between.
    const distance = outer.distance + (isAssignment && name ? 1 : 0);
    const isInReach = distance === 0 || (distance <= MAX_DISTANCE && endsInScopes(outer.label?.token.text ?? ''));
    const isNoRequest = outer.isNoRequest || isChecked || (name !== undefined && namesNoRequest(name));
    // The constants of a class or a namespace that is named for scopes make one list together.
    const path = isInReach && outer.label && reading.isConstant ? outer.path : own.path;
    return { ...own, path, label: isInReach ? outer.label : undefined, distance, isNoRequest };
  }

  private read(statement: Statement): Reading {
    const { tokens, parent, position, previous } = statement;
    const isControlFlow = CONTROL_FLOW.test(tokens[0]?.text ?? '');
    const assignsAt = tokens.findIndex(({ kind, text }) => kind === 'mark' && (ASSIGNS.test(text) || text === '('));
    const nameIndex = isControlFlow
      ? -1
      : tokens.slice(0, Math.max(0, assignsAt)).findLastIndex(({ kind }) => kind !== 'mark');
    const name = tokens[nameIndex]?.text;
    const isAssignment = name !== undefined && tokens[assignsAt]?.text !== '(';

    const last = tokens.at(-1);
    const isNameOfSetting = isAssignment ? NAME_KEY.test(name) : previous === undefined && tokens.length <= 2;
    const isQuoted = last?.kind === 'string' || tokens.at(-2)?.text === ':';
    const fromPrevious = previous && this.readings.get(previous)?.labelForNext;
    const inParent = parent ? this.at(parent, position, true) : AT_TOP;
    const isValueOfSetting = fromPrevious && (!isAssignment || VALUE_KEY.test(name));
    const start = tokens
      .slice(0, 4)
      .map(({ text }) => text)
      .join(' ');
    return {
      outer: isValueOfSetting
        ? {
            ...inParent,
            path: `${inParent.path}.${fromPrevious.token.text}`,
            label: fromPrevious,
            distance: isAssignment ? -1 : 0,
            isNoRequest: false,
          }
        : inParent,
      name,
      nameIndex,
      isAssignment,
      isConstant: last?.kind === 'string' && tokens.at(-2)?.text === '=',
      isMadeUp:
        DECLARES_TYPE.test(start) || /^mod tests?\b/.test(start) || (name !== undefined && namesMadeUpValues(name)),
      labelForNext:
        last && isNameOfSetting && isQuoted && namesScopes(last.text) ? { token: last, statement } : fromPrevious,
      labelIndex: DECLARES_ENUM.test(start) ? Infinity : labelIndexIn(tokens, isControlFlow),
    };
  }
}

/** In a condition or a loop, only a name that is assigned to or called on is a label: `if (admin) scopes.push(…)`. */
function labelIndexIn(tokens: Token[], isControlFlow: boolean): number {
  const index = tokens.findIndex(
    ({ kind, text }, at) =>
      kind !== 'mark' &&
      (namesScopes(text) || (kind === 'string' && ENDS_IN_PARAMETER.test(text))) &&
      (!isControlFlow || /^(\.|\+?=|<<)$/.test(tokens[at + 1]?.text ?? '')),
  );
  return index < 0 ? Infinity : index;
}

/** The name before the bracket that the first `count` tokens end in. */
function calleeBefore(tokens: Token[], count: number): string | undefined {
  const [name, bracket] = [tokens[count - 2], tokens[count - 1]];
  return name?.kind === 'word' && /^[([]$/.test(bracket?.text ?? '') ? name.text : undefined;
}
