// The library functions that lists are built with, such as `filter`, `slice` and `Object.keys`, under the names that
// each language has for them. A function gives nothing when it cannot tell its result, which is then unknown.
import { and, type Condition, not, or } from '../conditions.ts';
import { parseJson } from '../data/json.ts';
import { attempt, Unreadable } from '../limits.ts';
import { type Case, type Entry, type ListNode, type Node, nodeAt, options, transform, type Value } from '../tree.ts';
import type { Pair } from './collections.ts';
import { either, forCases, hasNoOrder, ifElse, itemsOf, listOf, overlay, variantsOf, whenCase } from './combine.ts';
import { booleanOf, keyOf, numberOf, type Operators, primitiveOf } from './operators.ts';

/** The longest range that is written out. */
const MAX_RANGE = 200;

/** A call of a library function, with one of the values that its subject may have. */
export interface LibraryCall {
  /** The list, map or string that it works on. */
  subject: Value;
  line: number;
  /** The number of arguments beside the subject, keyword arguments included. */
  count: number;
  argument(index: number): Node | undefined;
  /** Calls the argument at `index`, which is a function. */
  invoke(index: number, args: Node[], round: number): Node;
  /** The items that a loop gets. */
  items(source?: Node): Case<Node>[];
  pairs(): Case<Pair>[];
  join(parts: Node[]): Node;
  operators: Operators;
}

type Implementation = (call: LibraryCall) => Node | undefined;

const absent = (line: number): Value => ({ type: 'absent', line });
const number = (value: number, line: number): Node => ({ type: 'scalar', value, line });
const list = (items: Node[], line: number): ListNode => ({ type: 'list', items, line });

/** A list of other items, whose order is as well known as the subject's. */
function listLike({ subject, line }: LibraryCall, items: Case<Node>[]): ListNode {
  return listOf(items, { line, isUnordered: hasNoOrder(subject) || undefined });
}

function mapOf(pairs: Case<Pair>[], line: number): Node | undefined {
  let entries: Entry[] = [];
  for (const { value: pair, when } of pairs) {
    const key = keyOf(pair[0]);
    if (key === undefined) return undefined;
    const one = (): Node => ({ type: 'map', entries: [{ key, value: pair[1], line: pair[0].line }], line });
    entries = overlay(
      entries,
      ifElse(when, one, () => absent(line), line),
    );
  }
  return { type: 'map', entries, line };
}

/** For a function that goes by the places of items. It is applied to each sequence that the list may be. */
function byPlace(apply: (items: Node[], call: LibraryCall) => Node | undefined): Implementation {
  return (call) => {
    const variants = call.subject.type === 'list' ? variantsOf(call.subject) : undefined;
    const results = variants?.map(({ value, when }) => ({ value: apply(value, call), when }));
    return results?.every((result): result is Case<Node> => !!result.value) ? either(results, call.line) : undefined;
  };
}

/** For a function whose first arguments are numbers. Each may be left out, and may be one of several. */
function withNumbers(
  call: LibraryCall,
  count: number,
  apply: (numbers: (number | undefined)[]) => Node | undefined,
): Node | undefined {
  const next = (numbers: (number | undefined)[]): Node | undefined => {
    if (numbers.length === count) return apply(numbers);
    return forKnownCases(call.argument(numbers.length) ?? absent(call.line), (value) => {
      const isLeftOut = value.type === 'absent' || primitiveOf(value) === null;
      return isLeftOut || numberOf(value) !== undefined ? next([...numbers, numberOf(value)]) : undefined;
    });
  };
  return next([]);
}

/** Nothing when the result for any one case is not known. */
export function forKnownCases(node: Node, apply: (value: Value) => Node | undefined): Node | undefined {
  const results = new Map(options(node).map((value) => [value, apply(value)]));
  return [...results.values()].includes(undefined) ? undefined : forCases(node, (value) => results.get(value) ?? value);
}

/** Each item with when it passes the callback. Without a callback, when it is true itself. */
function tested(call: LibraryCall): (Case<Pair> & { passes: Condition })[] {
  const hasCallback = call.count > 0 && primitiveOf(call.argument(0)) !== null;
  return call.pairs().map(({ value: [key, item], when }, round) => {
    const passes = call.operators.isTrue(hasCallback ? call.invoke(0, [item, key], round) : item);
    return { value: [key, item], when, passes };
  });
}

/** A map stays a map, as it does in PHP. */
function rebuilt(call: LibraryCall, pairs: Case<Pair>[]): Node | undefined {
  const items = pairs.map(({ value, when }) => ({ value: value[1], when }));
  return call.subject.type === 'map' ? mapOf(pairs, call.line) : listLike(call, items);
}

const filter: Implementation = (call) =>
  rebuilt(
    call,
    tested(call).map(({ value, when, passes }) => ({ value, when: and(when, passes) })),
  );

function mapped(call: LibraryCall): Case<Pair>[] {
  return call
    .pairs()
    .map(({ value: [key, item], when }, round) => ({ value: [key, call.invoke(0, [item, key], round)], when }));
}

function flattened(call: LibraryCall, items: Case<Node>[]): ListNode {
  const inner = items.flatMap((outer) =>
    call.items(outer.value).map(({ value, when }) => ({ value, when: and(outer.when, when) })),
  );
  return listLike(call, inner);
}

/** What the first item that passes gives, or else `otherwise`. */
function first(
  call: LibraryCall,
  items: (Case<Pair> & { passes: Condition })[],
  part: 0 | 1,
  otherwise: Node,
): Node | undefined {
  if (call.subject.type !== 'list' || hasNoOrder(call.subject)) return undefined;
  return items.reduceRight<Node>(
    (later, { value, when, passes }) =>
      ifElse(
        and(when, passes),
        () => value[part],
        () => later,
        call.line,
      ),
    otherwise,
  );
}

function onText(apply: (text: string, other: string) => string | string[] | boolean | undefined): Implementation {
  return (call) => {
    const { subject, line, count } = call;
    const other = count === 0 ? '' : primitiveOf(call.argument(0));
    const result =
      subject.type === 'text' && count <= 1 && typeof other === 'string' ? apply(subject.value, other) : undefined;
    const text = (value: string): Node =>
      value === primitiveOf(subject) ? subject : { type: 'text', value, line: subject.line };
    if (typeof result === 'boolean') return booleanOf(result, line);
    return Array.isArray(result) ? list(result.map(text), line) : result === undefined ? undefined : text(result);
  };
}

function ofPairs(pick: (pair: Pair) => Node): Implementation {
  return (call) => {
    if (call.subject.type !== 'map' && call.subject.type !== 'list') return undefined;
    // JavaScript puts a map's whole-number keys first, in their order, and other languages keep them as written.
    const keys = call.subject.type === 'map' ? call.subject.entries.map(({ key = '' }) => key) : [];
    const numbers = keys.filter((key) => /^\d+$/.test(key)).sort((a, b) => Number(a) - Number(b));
    if (numbers.some((key, index) => keys[index] !== key)) return undefined;
    const items = call.pairs().map(({ value, when }) => ({ value: pick(value), when }));
    return call.count === 0 ? listLike(call, items) : undefined;
  };
}

function selecting(which: 'common' | 'missing'): Implementation {
  return ({ subject, count, argument, operators }) => {
    const others = argument(0);
    return subject.type === 'list' && others && count === 1 ? operators.select(subject, others, which) : undefined;
  };
}

function withoutKey({ subject, argument, line }: LibraryCall): Node | undefined {
  const key = keyOf(argument(0) ?? absent(line));
  if (subject.type !== 'map' || key === undefined) return undefined;
  return { ...subject, entries: subject.entries.filter((entry) => entry.key !== key) };
}

/** The index of the last item is -1 where `isCircular` is set. */
export function itemAt(items: Node[], index: number, isCircular: boolean, line: number): Node {
  return (isCircular ? items.at(index) : items[index]) ?? absent(line);
}

/** The pattern comes from the code under audit, so only one that cannot take long is tried, and only on a short text. */
function testPattern(source: string, flags: string, text: string): boolean | undefined {
  const repetitions = source.match(/[*+?{]/g)?.length ?? 0;
  const groups = source.match(/\(/g)?.length ?? 0;
  const isCheap =
    text.length <= 100 && source.length <= 500 && repetitions <= 2 && groups <= 2 && !/\)[*+{]|\\\d/.test(source);
  try {
    return isCheap && /^i?$/.test(flags) ? new RegExp(source, flags).test(text) : undefined;
  } catch {
    return undefined;
  }
}

const count = byPlace((items, { line }) => number(items.length, line));

export const LIBRARY = {
  filter,
  reject: (call) =>
    rebuilt(
      call,
      tested(call).map(({ value, when, passes }) => ({ value, when: and(when, not(passes)) })),
    ),
  map: (call) => rebuilt(call, mapped(call)),
  flatMap: (call) =>
    flattened(
      call,
      mapped(call).map(({ value, when }) => ({ value: value[1], when })),
    ),
  flat: (call) => (call.count === 0 || numberOf(call.argument(0)) === 1 ? flattened(call, call.items()) : undefined),
  /** Python's `sum(lists, [])`. */
  sum: (call) => {
    const start = call.argument(0);
    return start?.type === 'list' ? flattened(call, [{ value: start, when: true }, ...call.items()]) : undefined;
  },
  reduce: (call) => {
    const start = call.argument(1);
    const step = (total: Node, { value: [key, item], when }: Case<Pair>, round: number): Node =>
      ifElse(
        when,
        () => call.invoke(0, [total, item, key], round),
        () => total,
        call.line,
      );
    const isCounted = call.items().every(({ value, when }) => when === true || value.type !== 'dynamic');
    return start && isCounted ? call.pairs().reduce(step, start) : undefined;
  },
  some: (call) => booleanOf(or(...tested(call).map(({ when, passes }) => and(when, passes))), call.line),
  every: (call) => booleanOf(and(...tested(call).map(({ when, passes }) => or(not(when), passes))), call.line),
  find: (call) => first(call, tested(call), 1, absent(call.line)),
  findIndex: (call) => first(call, tested(call), 0, number(-1, call.line)),
  /** Python's `next(items, default)`. */
  next: (call) =>
    first(
      call,
      call.pairs().map((pair) => ({ ...pair, passes: true })),
      1,
      call.argument(0) ?? absent(call.line),
    ),
  indexOf: (call) => {
    const wanted = call.count === 1 ? call.argument(0) : undefined;
    const items =
      wanted && call.pairs().map((pair) => ({ ...pair, passes: call.operators.equals(pair.value[1], wanted) }));
    return items && first(call, items, 0, number(-1, call.line));
  },
  includes: ({ subject, argument, operators, line }) => {
    // A number after the item says where the search starts.
    const wanted = numberOf(argument(1)) === undefined ? argument(0) : undefined;
    return wanted && booleanOf(operators.contains(subject, wanted), line);
  },
  equals: ({ subject, argument, operators, line }) => {
    const other = subject.type === 'text' ? argument(0) : undefined;
    return other && booleanOf(operators.equals(subject, other), line);
  },
  isTrue: ({ subject, operators, line }) => booleanOf(operators.isTrue(subject), line),
  isEmpty: ({ subject, operators, line }) => booleanOf(not(operators.hasContent(subject)), line),
  length: (call) => {
    if (call.count > 0) return undefined;
    if (call.subject.type === 'text') return number(call.subject.value.length, call.line);
    return count(call.subject.type === 'map' ? { ...call, subject: listOf(call.items(), call) } : call);
  },
  /** A key of a map with its default, or an item of a list. */
  get: (call) => {
    const { subject, line } = call;
    if (subject.type === 'list')
      return byPlace((items) => withNumbers(call, 1, ([index = 0]) => itemAt(items, index, true, line)))(call);
    const isPlain = subject.type === 'map' && subject.entries.every(({ key }) => key !== undefined);
    return forKnownCases(call.argument(0) ?? absent(line), (key) => {
      const name = isPlain ? keyOf(key) : undefined;
      const orDefault = (found: Value): Node => (found.type === 'absent' ? (call.argument(1) ?? found) : found);
      return name === undefined ? undefined : forCases(nodeAt(subject, name), orDefault);
    });
  },
  slice: (call) => {
    if (call.count === 0) return call.subject.type === 'list' ? call.subject : undefined;
    const part = (items: Node[]): Node | undefined =>
      withNumbers(call, 3, ([from, to, step = 1]) => {
        if (step === -1 && from === undefined && to === undefined) return list(items.toReversed(), call.line);
        return step > 0
          ? list(
              items.slice(from, to).filter((_, index) => index % step === 0),
              call.line,
            )
          : undefined;
      });
    return byPlace(part)(call);
  },
  /** PHP's slice, which takes a length in place of an end. */
  sliceOfLength: byPlace((items, call) =>
    withNumbers(call, 2, ([from, length]) => list(items.slice(from).slice(0, length), call.line)),
  ),
  toSpliced: byPlace((items, call) => {
    const added = Array.from({ length: call.count - 2 }, (_, index) => call.argument(index + 2) ?? absent(call.line));
    return withNumbers(call, 2, ([from = 0, length = Infinity]) =>
      list(items.toSpliced(from, length, ...added), call.line),
    );
  }),
  /** What `pop` gives, whereas `popped` is what it leaves. */
  last: byPlace((items, call) => withNumbers(call, 1, ([index = -1]) => itemAt(items, index, true, call.line))),
  first: byPlace((items, { line }) => itemAt(items, 0, false, line)),
  /** The subject is tested against a regular expression, which is given as its source and its flags. */
  matches: ({ subject, argument, line }) => {
    const [text, source, flags] = [subject, argument(0), argument(1)].map(primitiveOf);
    const result = typeof text === 'string' ? testPattern(String(source), String(flags), text) : undefined;
    return result === undefined ? undefined : booleanOf(result, line);
  },
  parseJson: ({ subject, count }) => {
    const parsed =
      subject.type === 'text' && count === 0 ? attempt(() => parseJson(subject.value, () => subject.line)) : undefined;
    // The places in the string are not those in the file.
    const placeless = (value: Value): Value => (value.type === 'text' ? { ...value, span: undefined } : value);
    return !parsed || parsed instanceof Unreadable ? undefined : transform(parsed, placeless);
  },
  without: withoutKey,
  popped: (call) =>
    withoutKey(call) ??
    byPlace((items) => withNumbers(call, 1, ([index = -1]) => list(items.toSpliced(index, 1), call.line)))(call),
  /** A list loses the first item that is equal, and a set every one. */
  removed: (call) => {
    const { subject, operators } = call;
    const unwanted = call.argument(0);
    if (subject.type !== 'list' || !unwanted) return withoutKey(call);
    if (numberOf(unwanted) !== undefined) return undefined;
    let isFound: Condition = false;
    const items = itemsOf(subject).map(({ value, when }) => {
      const isRemoved = and(when, operators.equals(value, unwanted), subject.isSet ? true : not(isFound));
      isFound = or(isFound, isRemoved);
      return { value, when: and(when, not(isRemoved)) };
    });
    return listOf(items, subject);
  },
  cleared: ({ subject }) =>
    subject.type === 'list'
      ? { ...subject, items: [] }
      : subject.type === 'map'
        ? { ...subject, entries: [] }
        : undefined,
  difference: selecting('missing'),
  intersection: selecting('common'),
  union: (call) => {
    const others = Array.from({ length: call.count }, (_, index) => call.items(call.argument(index)));
    return call.subject.type === 'list' ? listOf([...call.items(), ...others.flat()], call.subject) : undefined;
  },
  sorted: (call) => {
    const items = call.items();
    const isPlain =
      call.count === 0 &&
      items.every(({ value }) => value.type === 'text') &&
      !(call.subject.type === 'list' && call.subject.isSet);
    const textOf = ({ value }: Case<Node>): string => keyOf(value) ?? '';
    if (!isPlain) return listOf(items, { line: call.line, isUnordered: true });
    return listOf(
      items.toSorted((a, b) => Number(textOf(a) > textOf(b)) - Number(textOf(a) < textOf(b))),
      { line: call.line },
    );
  },
  reversed: (call) => listLike(call, call.items().toReversed()),
  toList: (call) => (call.count === 0 && call.subject.type !== 'text' ? listLike(call, call.items()) : undefined),
  /** Java's `List.of(array)`. Any other one argument is the only item. */
  asList: (call) => {
    return call.subject.type === 'list' ? listLike(call, call.items()) : list([call.subject], call.line);
  },
  toSet: (call) =>
    call.count === 0 && call.subject.type !== 'text'
      ? listOf(call.items(), { line: call.line, isSet: true })
      : undefined,
  keys: ofPairs(([key]) => key),
  values: ofPairs(([, value]) => value),
  entries: ofPairs((pair) => list(pair, pair[0].line)),
  fromEntries: (call) => {
    if (call.subject.type !== 'list') return call.subject.type === 'map' ? call.subject : undefined;
    const pairs = call.items().map(({ value, when }) => {
      const [key, item] = value.type === 'list' ? value.items : [];
      return { value: [key ?? value, item ?? value] as Pair, when };
    });
    return mapOf(pairs, call.line);
  },
  /** Python's `dict.fromkeys(keys, value)`. */
  fromKeys: (call) => {
    const item = call.argument(0) ?? { type: 'scalar', value: null, line: call.line };
    return mapOf(
      call.items().map(({ value, when }) => ({ value: [value, item], when })),
      call.line,
    );
  },
  /** PHP's `array_column(rows, key)`. */
  column: (call) => {
    const key = call.count === 1 ? keyOf(call.argument(0) ?? absent(call.line)) : undefined;
    return key === undefined
      ? undefined
      : listLike(
          call,
          call.items().map(({ value, when }) => ({ value: nodeAt(value, key), when })),
        );
  },
  zip: byPlace((items, call) => {
    const other = call.count === 1 ? call.argument(0) : undefined;
    const zipped = byPlace((others) =>
      list(
        others.slice(0, items.length).map((item, index) => list([items[index] ?? item, item], item.line)),
        call.line,
      ),
    );
    return other && forKnownCases(other, (subject) => zipped({ ...call, subject }));
  }),
  range: (call) =>
    withNumbers(call, 2, ([second, step]) => {
      const given = numberOf(call.subject);
      if (given === undefined || step !== undefined) return undefined;
      const [from, to] = second === undefined ? [0, given] : [given, second];
      const numbers = (): Node[] => Array.from({ length: to - from }, (_, index) => number(from + index, call.line));
      return to - from > MAX_RANGE ? undefined : list(numbers(), call.line);
    }),
  join: (call) => {
    const { subject, line } = call;
    const other = call.argument(0) ?? { type: 'text', value: ',', line };
    // Python's `join` is a method of the separator.
    const [separator, source] = subject.type === 'text' ? [subject, other] : [other, subject];
    const joined = byPlace((items) =>
      call.join(items.flatMap((item, index) => (index === 0 ? [item] : [separator, item]))),
    );
    return forKnownCases(source, (value) => joined({ ...call, subject: value }));
  },
  split: (call) =>
    onText((text, separator) => (call.count === 0 ? text.split(/\s+/).filter(Boolean) : text.split(separator)))(call),
  lines: onText((text) => text.replace(/\r?\n$/, '').split(/\r?\n/)),
  trim: onText((text, characters) => (characters ? undefined : text.trim())),
  lowerCase: onText((text) => text.toLowerCase()),
  upperCase: onText((text) => text.toUpperCase()),
  startsWith: onText((text, start) => text.startsWith(start)),
  endsWith: onText((text, end) => text.endsWith(end)),
  text: ({ subject, count }) => (subject.type === 'text' && count === 0 ? subject : undefined),
  isSet: ({ subject, line }) =>
    booleanOf(
      whenCase(subject, (value) => value.type !== 'absent' && primitiveOf(value) !== null),
      line,
    ),
} satisfies Record<string, Implementation>;

export type LibraryName = keyof typeof LIBRARY;
