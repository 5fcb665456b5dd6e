// The library calls that only rearrange their arguments, written as the expressions that they amount to.
import { type Call, calleeOf, type Expression, type Form, literal, literalOf, member, unknown } from './expression.ts';

const KEEPS_ARGUMENT =
  /^(freeze|from|structuredClone|Set|list|tuple|set|frozenset|sorted|copy|deepcopy|clone|cloneDeep|OrderedDict|dedent|array_(values|unique|filter)|copyOf|assumeTrustedRoute|encodeURI|URL|routeFromAbsolute|unmodifiable\w+)$/;
const KEEPS_RECEIVER = /^(slice|copy|flat|sort|toSorted|toString|trim|stripIndent)$/;
const JOINS = /^(concat|assign|array_merge|array_replace)$/;
export const FORMATS = /^(format|formatted|sprintf|replace)$/;
export const PRINTF_HOLE = /%(?:\d+\$|\(\w+\))?[sdb]/g;

/** Whether an expression makes a new map out of others, as `Object.assign({}, a, b)` does. */
export function isMerge(expression: Expression): boolean {
  if (expression.kind !== 'call') return expression.kind === 'plus';
  const { name } = calleeOf(expression);
  return name === 'assign' ? expression.args[0]?.kind === 'map' : name !== 'concat' && JOINS.test(name);
}

/** `textOf` gives the text of an expression, when it has exactly one. */
export function builtin(call: Call, textOf: (expression: Expression) => string | undefined): Form | undefined {
  const { name, receiver } = calleeOf(call);
  const { args, node } = call;
  const [first, second] = args;
  if (JOINS.test(name)) return { kind: 'plus', operands: name === 'concat' && receiver ? [receiver, ...args] : args };
  if (name === 'values' && first && !second) return { kind: 'list', items: [member(first, unknown(node), node)] };
  if (name === 'parse' && first?.kind === 'call' && calleeOf(first).name === 'stringify') return first.args[0];
  if (/^(Array|Linked)List$|HashSet$|^JSONArray$/.test(name)) return first ?? { kind: 'list', items: [] };
  if (/(Hash|Tree)Map$|^JSONObject$/.test(name)) return first ?? { kind: 'map', properties: [] };
  if (KEEPS_ARGUMENT.test(name) && first && !second) return first;
  if (/^(useCallback|memoize|debounce|throttle)$/.test(name)) return first;
  if (/^to(Upper|Lower)Case$/.test(name) && receiver) return recased(name, receiver, textOf);
  if (name === 'URL' && first && second) return { kind: 'string', parts: [second, '/', first] };
  if (KEEPS_RECEIVER.test(name) && !first) return receiver;
  if (name === 'filter' && first?.kind === 'name' && first.names[0] === 'Boolean') return receiver;

  if (name === 'join' && receiver?.kind === 'list' && first) {
    return { kind: 'string', parts: receiver.items.flatMap((item, index) => (index === 0 ? [item] : [first, item])) };
  }

  const isMethod = receiver !== undefined && !(receiver.kind === 'name' && receiver.names[0] === 'String');
  const [subject, ...rest] = isMethod ? [receiver, ...args] : args;
  const template = subject && (FORMATS.test(name) || name === 'split') ? textOf(subject) : undefined;
  const search = first && literalOf(first);
  if (template === undefined) return undefined;
  if (name === 'split') {
    const words = search ? template.split(search) : template.trim().split(/\s+/);
    return second || (first && !search) ? undefined : { kind: 'list', items: words.map((word) => literal(word, node)) };
  }
  if (name === 'replace') {
    return search && second ? fill(template.split(search), () => second) : undefined;
  }
  if (name === 'format' && isMethod) {
    // Python: `{name}` is a hole and `{{` a brace.
    const pieces = template.split(/\{\w*\}(?!\}(?!\}))/).map((piece) => piece.replace(/([{}])\1/g, '$1'));
    return fill(pieces, () => unknown(node));
  }
  const holes = Array.from(template.matchAll(PRINTF_HOLE), ([hole]) => hole);
  return fill(template.split(PRINTF_HOLE), (index) => {
    const position = /^%(\d+)\$/.exec(holes[index] ?? '')?.[1];
    return (
      (holes[index]?.startsWith('%(') ? undefined : rest[position ? Number(position) - 1 : index]) ?? unknown(node)
    );
  });
}

function recased(
  name: string,
  subject: Expression,
  textOf: (expression: Expression) => string | undefined,
): Form | undefined {
  const text = textOf(subject);
  if (text === undefined || text.includes('${')) return undefined;
  return literal(name === 'toUpperCase' ? text.toUpperCase() : text.toLowerCase(), subject.node);
}

function fill(pieces: string[], hole: (index: number) => Expression): Form {
  return {
    kind: 'string',
    parts: pieces.flatMap((piece, index) => (index === 0 ? [piece] : [hole(index - 1), piece])),
  };
}
