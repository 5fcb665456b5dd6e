// Where an expression is worked out: for which part of its value, and within which calls.
import type { SyntaxNode } from '@lezer/common';
import type { Call } from './expression.ts';
import type { Values } from './memo.ts';

/** Past this many keys, the whole value is worked out. That keeps `node = node.next` from going on for ever. */
const MAX_FOCUS = 6;

/** A function, and the call that gives its parameters their values. */
export interface Binding {
  fn: SyntaxNode;
  call: Call;
}

export interface Frame {
  binding?: Binding;
  caller?: Frame;
  values: Values;
}

export interface Context {
  /** The keys that will be looked up in the value. Nothing else in it need be worked out, or imported. */
  focus: readonly string[];
  frame: Frame;
}

export function whole({ frame }: Context): Context {
  return { focus: [], frame };
}

/** For the object in which `key` will be looked up. */
export function around(key: string, { focus, frame }: Context): Context {
  return { focus: [key, ...focus].slice(0, MAX_FOCUS), frame };
}

/** For what stands at a path of the value, or nothing when no part of that will be looked at. */
export function inside(path: readonly (string | undefined)[], { focus, frame }: Context): Context | undefined {
  const isAside = path.some((key, index) => key !== undefined && index < focus.length && key !== focus[index]);
  return isAside ? undefined : { focus: path.includes(undefined) ? [] : focus.slice(path.length), frame };
}

export function within(binding: Binding, caller: Frame): Frame {
  return { binding, caller, values: new Map() };
}

/** A frame and those of its callers. */
export function* framesOf(innermost: Frame): Generator<Frame> {
  for (let frame: Frame | undefined = innermost; frame; frame = frame.caller) yield frame;
}
