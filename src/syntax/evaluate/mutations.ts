// The calls that change a list, a set or a map, such as `push` and `remove`.
import { type Call, calleeOf, type Expression, libraryCall, member, orElse, scalar, unknown } from './expression.ts';
import type { Mutation } from './variable.ts';

type Apply = (previous: Expression, args: Expression[], call: Call) => Expression;

const list = (items: Expression[], { node }: Call): Expression => ({ kind: 'list', items, node });
const plus = (operands: Expression[], { node }: Call): Expression => ({ kind: 'plus', operands, node });

const append: Apply = (previous, args, call) => plus([previous, list(args, call)], call);
const prepend: Apply = (previous, args, call) => plus([list(args, call), previous], call);
const extend: Apply = (previous, args, call) => plus([previous, ...args], call);
const insert: Apply = (previous, [index, ...items], { node }) =>
  libraryCall('toSpliced', [previous, index ?? unknown(node), scalar(0, node), ...items], node);
/** What one of the functions in library.ts makes of the previous value. */
const by =
  (name: string): Apply =>
  (previous, args, { node }) =>
    libraryCall(name, [previous, ...args], node);
const unpredictable: Apply = (_previous, _args, { node }) => unknown(node);

const MUTATIONS: [RegExp, Apply][] = [
  [/^(push|append|array_push)$/, append],
  [/^add$/, (previous, args, call) => (args.length === 2 ? insert : append)(previous, args, call)],
  [/^(unshift|array_unshift)$/, prepend],
  [/^insert$/, insert],
  [/^(extend|addAll|update|putAll|assign)$/, extend],
  [/^(pop|array_pop)$/, by('popped')],
  [/^(shift|array_shift)$/, (previous, _, call) => by('popped')(previous, [scalar(0, call.node)], call)],
  [/^splice$/, by('toSpliced')],
  [/^(remove|discard|delete)$/, by('removed')],
  [/^(removeAll|difference_update)$/, by('difference')],
  [/^(retainAll|intersection_update)$/, by('intersection')],
  [/^removeIf$/, by('reject')],
  [/^clear$/, by('cleared')],
  [/^sort$/, by('sorted')],
  [/^reverse$/, by('reversed')],
  [/^(fill|copyWithin|popitem|array_splice|array_walk|remove\w+|replaceAll)$/, unpredictable],
];

/** A call that changes something, as the assignment that it amounts to. */
export function changeMadeBy(call: Call): { target: Expression; value: Expression; mutation?: Mutation } | undefined {
  const { name, receiver } = calleeOf(call);
  const { node } = call;
  const isStatic = receiver?.kind === 'name' && receiver.names[0] === 'Collections';
  const takesTarget = isStatic || name.startsWith('array_') || name === 'assign';
  const [target, args] = takesTarget ? [call.args[0], call.args.slice(1)] : [receiver, call.args];
  const [key, value] = args;
  // With two arguments, `replaceAll` is the string method.
  if (!target || (name === 'replaceAll' && value)) return undefined;
  if (/^(put|set|setdefault|putIfAbsent)$/.test(name) && key && value && args.length === 2) {
    const slot = member(target, key, node);
    if (name.length === 3) return { target: slot, value };
    const apply = (previous: Expression): Expression => orElse(previous, value);
    return { target: slot, value, mutation: { apply, isIdempotent: true } };
  }
  const isAppend = name === 'put' ? !value : isStatic && name === 'addAll';
  const change = isAppend ? append : MUTATIONS.find(([names]) => names.test(name))?.[1];
  if (!change) return undefined;
  const apply = (previous: Expression): Expression => change(previous, args, call);
  return { target, value: apply(target), mutation: { apply, method: takesTarget ? undefined : name } };
}
