// The library calls that only pass on, join or format their arguments, written as the expressions that they amount to.
// These hold even when an argument is unknown. The functions of library.ts need to know their subject.
import {
  type Call,
  calleeOf,
  type Expression,
  type Form,
  libraryCall,
  literal,
  literalOf,
  member,
  splitArguments,
  unknown,
} from './expression.ts';
import type { Origin } from './unknowns.ts';

/** These give their one argument, or a copy of it. */
const GIVES_ARGUMENT =
  /^(freeze|from|Set|tuple|set|frozenset|sorted|OrderedDict|dedent|array_(values|unique)|assumeTrustedRoute|encodeURI|URL|routeFromAbsolute|unmodifiable\w+)$/;
const COPIES_ARGUMENT = /^(structuredClone|copy|deepcopy|clone|cloneDeep|copyOf)$/;
/** These give the object that they are called on. */
const GIVES_RECEIVER = /^(slice|flat|sort|toSorted|toString|trim|stripIndent)$/;
const JOINS = /^(concat|assign|array_merge|array_replace)$/;
export const FORMATS = /^(format|formatted|sprintf|replace)$/;
export const PRINTF_HOLE = /%(?:\d+\$|\(\w+\))?[sdb]/g;

/** Whether an expression makes a new map out of others, as `Object.assign({}, a, b)` does. */
export function isMerge(expression: Expression): boolean {
  if (expression.kind !== 'call')
    return expression.kind === 'plus' || (expression.kind === 'operation' && expression.operator === '|');
  const { name } = calleeOf(expression);
  if (name !== 'assign') return name !== 'concat' && JOINS.test(name);
  // A variable that is assigned to is changed in place. TypeScript compiles a spread to one call inside another.
  const target = expression.args[0]?.kind;
  return target === 'map' || target === 'call';
}

/** `textOf` gives the text of an expression, when it has exactly one. */
export function builtin(call: Call, textOf: (expression: Expression) => string | undefined): Form | undefined {
  return joined(call) ?? passedOn(call) ?? formatted(call, textOf);
}

/** `Row('a', on=True)` after `Row = namedtuple('Row', 'name on')`, as a map from each field to its argument. */
export function namedTuple({ root, steps }: Origin, call: Call): Form | undefined {
  const made = steps.at(-1);
  if (!root.startsWith('collections') || typeof made !== 'object' || calleeOf(made.call).name !== 'namedtuple')
    return undefined;
  const [, fields, more] = made.call.args;
  const names = fields?.kind === 'list' ? fields.items.map(literalOf) : fields && literalOf(fields)?.split(/[\s,]+/);
  const { positional, keywords } = splitArguments(call);
  if (!names || more || positional.some(({ kind }) => kind === 'spread')) return undefined;
  const properties = positional.map((value, index) => ({ key: literal(names[index] ?? '', value.node), value }));
  return { kind: 'map', properties: [...properties, ...keywords] };
}

function joined(call: Call): Form | undefined {
  const { name, receiver } = calleeOf(call);
  const { args, node } = call;
  const [first, second] = args;
  if (name === 'URL' && first && second) return { kind: 'string', parts: [second, '/', first] };
  if (!JOINS.test(name)) return undefined;
  const isStatic = name !== 'concat' || !receiver || (receiver.kind === 'name' && receiver.names[0] === 'Stream');
  // `[].concat(...lists)` joins all the lists.
  const operands = args.map((argument) =>
    argument.kind === 'spread' && name !== 'assign' ? libraryCall('flat', [argument.value], node) : argument,
  );
  return { kind: 'plus', operands: isStatic ? operands : [receiver, ...operands] };
}

function passedOn(call: Call): Form | undefined {
  const { name, receiver } = calleeOf(call);
  const { args, node } = call;
  const [first, second] = args;
  const copyOf = (value: Expression | undefined): Form | undefined => value && { kind: 'copy', value };
  if (name === 'values' && first && !second)
    return { kind: 'list', items: [{ kind: 'spread', value: member(first, unknown(node), node), node }] };
  if (name === 'parse' && first?.kind === 'call' && calleeOf(first).name === 'stringify') return copyOf(first.args[0]);
  if (/^((Array|Linked)List|JSONArray|list)$/.test(name)) return copyOf(first) ?? { kind: 'list', items: [] };
  if (/^((Linked)?HashSet|TreeSet|Set|set)$/.test(name) && !first)
    return libraryCall('toSet', [{ kind: 'list', items: [], node }], node);
  if (/(Hash|Tree)Map$|^JSONObject$/.test(name) || (name === 'Map' && !first))
    return copyOf(first) ?? { kind: 'map', properties: [] };
  // The rest of an object that is not known, as in `{ a, ...rest }`, has the same keys as far as anyone can tell.
  if (name === '#without' || (name === '#fromEntries' && first?.kind !== 'comprehension' && first?.kind !== 'call'))
    return first;
  if (name === '#asList') return { kind: 'list', items: args };
  if (COPIES_ARGUMENT.test(name) && !second) return copyOf(first ?? receiver);
  if (GIVES_ARGUMENT.test(name) && first && !second) return first;
  if (/^(useCallback|memoize|debounce|throttle)$/.test(name)) return first;
  if (GIVES_RECEIVER.test(name) && !first) return receiver;
  if (name === 'filter' && first?.kind === 'name' && first.names[0] === 'Boolean') return receiver;
  // Java's `stream.collect(Collectors.toList())`.
  if (name === 'collect' && first?.kind === 'call' && /^to(Unmodifiable)?List$/.test(calleeOf(first).name))
    return receiver;
  return undefined;
}

/** The string whose holes a method fills, as in `template.replace('{id}', id)`. */
export function templateOf(call: Call): Expression | undefined {
  const { name, receiver } = calleeOf(call);
  return FORMATS.test(name) && isInstance(receiver) ? receiver : undefined;
}

/** The `String` of `String.format(…)` is a class. */
function isInstance(receiver: Expression | undefined): receiver is Expression {
  return receiver !== undefined && !(receiver.kind === 'name' && receiver.names[0] === 'String');
}

function formatted(call: Call, textOf: (expression: Expression) => string | undefined): Form | undefined {
  const { name, receiver } = calleeOf(call);
  const { args, node } = call;
  const [first, second] = args;
  const isMethod = isInstance(receiver);
  const [subject, ...rest] = isMethod ? [receiver, ...args] : args;
  const template = subject && (FORMATS.test(name) || name === 'split') ? textOf(subject) : undefined;
  const search = first && literalOf(first);
  if (template === undefined) return undefined;
  if (name === 'split')
    return search && !second
      ? { kind: 'list', items: template.split(search).map((word) => literal(word, node)) }
      : undefined;
  if (name === 'replace') return search && second ? fill(template.split(search), () => second) : undefined;
  if (name === 'format' && isMethod) {
    // Python: `{}` and `{name}` are holes, and `{{` is a brace.
    const hole = /\{\w*\}(?!\}(?!\}))/g;
    const holes = template.match(hole) ?? [];
    const pieces = template.split(hole).map((piece) => piece.replace(/([{}])\1/g, '$1'));
    const isInOrder = holes.every((each) => each === '{}') && rest.every(({ kind }) => kind !== 'spread');
    return fill(pieces, (index) => (isInOrder ? rest[index] : undefined) ?? unknown(node));
  }
  const holes = template.match(PRINTF_HOLE) ?? [];
  return fill(template.split(PRINTF_HOLE), (index) => {
    const position = /^%(\d+)\$/.exec(holes[index] ?? '')?.[1];
    return (
      (holes[index]?.startsWith('%(') ? undefined : rest[position ? Number(position) - 1 : index]) ?? unknown(node)
    );
  });
}

function fill(pieces: string[], hole: (index: number) => Expression): Form {
  return {
    kind: 'string',
    parts: pieces.flatMap((piece, index) => (index === 0 ? [piece] : [hole(index - 1), piece])),
  };
}
