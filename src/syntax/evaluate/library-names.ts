// Which function of library.ts a call means, and which of its parts is the subject.
import { type Call, calleeOf, type Expression } from './expression.ts';
import { LIBRARY, type LibraryName } from './library.ts';
import { programOf } from './program.ts';

type Names = Partial<Record<LibraryName, string>>;

/** Methods of lists, maps and strings. */
const METHODS: Names = {
  filter: 'filter',
  map: 'map',
  flatMap: 'flatMap',
  flat: 'flat',
  reduce: 'reduce',
  some: 'some anyMatch',
  every: 'every allMatch',
  find: 'find',
  findIndex: 'findIndex',
  indexOf: 'indexOf index',
  includes: 'includes has contains containsKey hasOwnProperty',
  equals: 'equals',
  isEmpty: 'isEmpty',
  length: 'size length',
  get: 'get at getOrDefault',
  first: 'shift',
  last: 'pop',
  slice: 'slice subList',
  toSpliced: 'toSpliced',
  difference: 'difference',
  intersection: 'intersection',
  union: 'union',
  sorted: 'sort toSorted sorted',
  reversed: 'reverse toReversed',
  toList: 'stream toList toArray',
  toSet: 'distinct',
  keys: 'keys keySet',
  values: 'values',
  entries: 'entries items',
  join: 'join',
  split: 'split',
  lines: 'splitlines',
  trim: 'trim strip',
  lowerCase: 'toLowerCase lower',
  upperCase: 'toUpperCase upper',
  startsWith: 'startsWith startswith',
  endsWith: 'endsWith endswith',
};

/** Functions whose first argument is the subject, whether they stand alone or in a class such as `Object`. */
const FUNCTIONS: Names = {
  filter: 'array_filter',
  flat: 'from_iterable',
  sum: 'sum',
  reduce: 'array_reduce',
  some: 'any',
  every: 'all',
  next: 'next',
  includes: 'hasOwn str_contains',
  isTrue: 'Boolean bool',
  isEmpty: 'empty',
  isSet: 'isset',
  length: 'len count',
  get: 'getattr',
  sliceOfLength: 'array_slice',
  difference: 'array_diff',
  intersection: 'array_intersect',
  union: 'chain',
  sorted: 'sorted',
  reversed: 'reversed array_reverse',
  toList: 'list tuple from stream ArrayList LinkedList',
  toSet: 'Set set frozenset array_unique uniq HashSet LinkedHashSet TreeSet',
  keys: 'keys array_keys',
  values: 'values array_values',
  entries: 'entries enumerate',
  fromEntries: 'fromEntries Map',
  fromKeys: 'fromkeys',
  column: 'array_column',
  zip: 'zip',
  range: 'range',
  trim: 'trim',
  lowerCase: 'strtolower',
  upperCase: 'strtoupper',
  startsWith: 'str_starts_with',
  endsWith: 'str_ends_with',
  text: 'String str',
  parseJson: 'parse loads',
};

/** Functions whose second argument is the subject. In JavaScript, functions of these names are a package's. */
const SUBJECT_SECOND: Names = {
  filter: 'filter',
  map: 'map array_map',
  reduce: 'reduce',
  includes: 'in_array array_key_exists',
  join: 'implode join',
  split: 'explode',
};

const [BY_METHOD, BY_FUNCTION, BY_SUBJECT_SECOND] = [METHODS, FUNCTIONS, SUBJECT_SECOND].map(
  (table) =>
    new Map(Object.entries(table).flatMap(([name, all]) => all.split(' ').map((each) => [each, name as LibraryName]))),
);

/** The classes and modules that hold the functions. A method of anything else that is unknown is not one of them. */
const HOLDERS = /^(Object|Array|Arrays|String|JSON|json|dict|chain|itertools(\.chain)?|functools|_)$/;

export interface LibraryUse {
  name: LibraryName;
  subject: Expression;
  args: Expression[];
}

export function libraryMethod(call: Call): LibraryUse | undefined {
  const { name: written, receiver } = calleeOf(call);
  const name = BY_METHOD?.get(written);
  return name && receiver && { name, subject: receiver, args: call.args };
}

export function libraryFunction(call: Call): LibraryUse | undefined {
  const { name: written, receiver } = calleeOf(call);
  const program = programOf(call.node);
  if (receiver && !HOLDERS.test(program.slice(receiver.node.from, Math.min(receiver.node.to, receiver.node.from + 20))))
    return undefined;
  const own = written.slice(1);
  const first = written.startsWith('#') && own in LIBRARY ? (own as LibraryName) : BY_FUNCTION?.get(written);
  const name = first ?? (program.language.imports === 'node' ? undefined : BY_SUBJECT_SECOND?.get(written));
  if (name === 'parseJson' && !receiver) return undefined;
  // PHP's `range` includes its end.
  if (written === 'range' && program.language.imports === 'php') return undefined;
  const at = first ? 0 : 1;
  const subject = call.args[at];
  return name && subject && subject.kind !== 'spread' ? { name, subject, args: call.args.toSpliced(at, 1) } : undefined;
}
