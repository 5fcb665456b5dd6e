import { type Call, calleeOf, type Expression, member, unknown } from './expression.ts';

const APPENDS = /^(push|unshift|append|add|insert|array_push|array_unshift)$/;
const EXTENDS = /^(extend|addAll|update|putAll|assign)$/;
const STORES = /^(put|set)$/;
const SCRAMBLES = /^(pop|shift|splice|fill|clear|discard|delete|setdefault|remove\w*|array_(pop|shift|splice))$/;

/** A call that changes a list or a map, written as the assignment that it amounts to. */
export function mutationBy(call: Call): { target: Expression; value: Expression } | undefined {
  const { name, receiver } = calleeOf(call);
  const { node } = call;
  const [target, ...args] = name.startsWith('array_') || name === 'assign' ? call.args : [receiver, ...call.args];
  if (!target) return undefined;
  const given = args.filter((argument) => argument !== undefined);
  const [key, value] = given;
  if (APPENDS.test(name) || (name === 'put' && !value)) {
    const items = name === 'insert' || name === 'add' ? given.slice(-1) : given;
    return { target, value: { kind: 'plus', operands: [target, { kind: 'list', items, node }], node } };
  }
  if (EXTENDS.test(name)) return { target, value: { kind: 'plus', operands: [target, ...given], node } };
  if (STORES.test(name) && key && value && given.length === 2) return { target: member(target, key, node), value };
  if (!SCRAMBLES.test(name)) return undefined;
  // `descriptor.pop("vendor")` leaves the other keys alone.
  const isKeyed = key?.kind === 'string' && name !== 'fill';
  return { target: isKeyed ? member(target, key, node) : target, value: unknown(node) };
}
