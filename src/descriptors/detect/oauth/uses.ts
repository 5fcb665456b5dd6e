// Tells what each statement does with the values in it: gives them as scopes, only checks or describes them, or neither.
import type { Statement, Token } from '../../../syntax/scan/statements.ts';
import { endsInScopes, namesMadeUpValues, namesNoRequest, namesScopes } from './vocabulary.ts';

export interface Use {
  /** The names that lead to the value, such as `providers.jira.scopes`. This tells one list of a file from another. */
  path: string;
  /** The name that makes the value a list of scopes, such as the `scope` of `scope: [...]`. */
  label?: Token;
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
const CONTROL_FLOW = /^(if|else|elif|elsif|unless|for|foreach|while|switch|match|case|when|try|catch) /;
const DECLARES_TYPE_OR_TESTS = /^(export |declare |pub )*((type|interface|typealias) \w|mod tests?\b)/;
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
  /** The path of what stands after its name. */
  path: string;
  isAssignment: boolean;
  /** It assigns one string with `=`. */
  isConstant: boolean;
  isMadeUp: boolean;
  /** The name of a setting for scopes, which this statement or an earlier one beside it gives. */
  setting?: Token;
  labelIndex: number;
}

export class Uses {
  private readonly readings = new Map<Statement, Reading>();
  private readonly isLabel: (name: string) => boolean;

  /** Each statement must come after its parent. */
  constructor(statements: Statement[]) {
    // Symfony's OAuth bundle gives the scopes no name: `$clients->getClient('bitbucket')->redirect([…])`.
    const getsClient = statements.some(({ tokens }) => tokens.some(({ text }) => text === 'getClient'));
    this.isLabel = (name) => namesScopes(name) || (getsClient && name === 'redirect');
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
    const isMadeUp = outer.isMadeUp || reading.isMadeUp || (callee !== undefined && namesMadeUpValues(callee));
    const storedIn = name && (isAssignment || ENUM_MEMBER.test(name)) ? name : outer.storedIn;
    const path = name ? reading.path : outer.path;
    if (token) return { path, storedIn, isMadeUp, label: token, distance: 0, isNoRequest: isChecked };

    // `List.of(…)` and `new Set(…)` only wrap a list, so only what is assigned to counts as a name between.
    const distance = outer.distance + (isAssignment && name ? 1 : 0);
    const isInReach = distance === 0 || (distance <= MAX_DISTANCE && endsInScopes(outer.label?.text ?? ''));
    const label = isInReach ? outer.label : undefined;
    const isNoRequest = outer.isNoRequest || isChecked || (name !== undefined && namesNoRequest(name));
    // The constants of a class or a namespace that is named for scopes make one list together.
    return { path: label && reading.isConstant ? outer.path : path, storedIn, isMadeUp, label, distance, isNoRequest };
  }

  private read({ tokens, parent, position, previous }: Statement): Reading {
    const start = tokens
      .slice(0, 4)
      .map(({ text }) => `${text} `)
      .join('');
    const isControlFlow = CONTROL_FLOW.test(start);
    const markIndex = tokens.findIndex(({ kind, text }) => kind === 'mark' && (ASSIGNS.test(text) || text === '('));
    const nameIndex = isControlFlow ? -1 : tokens.findLastIndex(({ kind }, at) => at < markIndex && kind !== 'mark');
    const name = tokens[nameIndex]?.text;
    const isAssignment = name !== undefined && tokens[markIndex]?.text !== '(';

    // A setting's name may stand beside its value: `('scope', '…')`, or `{ name: 'scope', default: '…' }`.
    const last = tokens.at(-1);
    const isNamePosition = isAssignment ? NAME_KEY.test(name) : previous === undefined && tokens.length <= 2;
    const isLiteral = last?.kind === 'string' || tokens.at(-2)?.text === ':';
    const ownSetting = last && isNamePosition && isLiteral && namesScopes(last.text) ? last : undefined;
    const setting = previous && this.readings.get(previous)?.setting;
    const inParent = parent ? this.at(parent, position, true) : AT_TOP;
    const isValueOfSetting = setting !== undefined && (!isAssignment || VALUE_KEY.test(name));
    const outer = isValueOfSetting ? labelledBy(setting, inParent) : inParent;
    return {
      outer,
      name: isValueOfSetting ? undefined : name,
      nameIndex,
      path: `${outer.path}.${name}`.slice(-MAX_PATH),
      isAssignment,
      isConstant: last?.kind === 'string' && tokens.at(-2)?.text === '=',
      isMadeUp: DECLARES_TYPE_OR_TESTS.test(start) || (name !== undefined && namesMadeUpValues(name)),
      setting: ownSetting ?? setting,
      labelIndex: DECLARES_ENUM.test(start) ? Infinity : labelIndexIn(tokens, isControlFlow, this.isLabel),
    };
  }
}

/** The use of a value that has a label of its own, whatever it stands in. */
export function labelledBy(label: Token, around: Use, name = label.text): Use {
  return { ...around, path: `${around.path}.${name}`, label, distance: 0, isNoRequest: false };
}

/** In a condition or a loop, only a name that is assigned to or called on is a label: `if (admin) scopes.push(…)`. */
function labelIndexIn(tokens: Token[], isControlFlow: boolean, isLabel: (name: string) => boolean): number {
  const index = tokens.findIndex(
    ({ kind, text }, at) =>
      kind !== 'mark' &&
      (isLabel(text) || (kind === 'string' && ENDS_IN_PARAMETER.test(text))) &&
      (!isControlFlow || /^(\.|\+?=|<<)$/.test(tokens[at + 1]?.text ?? '')),
  );
  return index < 0 ? Infinity : index;
}

/** The name before the bracket that the first `count` tokens end in. */
function calleeBefore(tokens: Token[], count: number): string | undefined {
  const [name, bracket] = [tokens[count - 2], tokens[count - 1]];
  return name?.kind === 'word' && /^[([]$/.test(bracket?.text ?? '') ? name.text : undefined;
}
