// Where an expression is evaluated: within which calls and loops, and for which part of its value.
import type { SyntaxNode } from '@lezer/common';
import type { Node } from '../tree.ts';
import type { Call, Expression } from './expression.ts';
import type { Values } from './memo.ts';
import type { Variable, Write } from './variable.ts';

/** Past this many keys, the whole value is evaluated. That keeps `node = node.next` from going on for ever. */
const MAX_FOCUS = 6;

/** A function, and the call that gives its parameters their values. */
export interface Binding {
  fn: SyntaxNode;
  call: Call;
  /** The frame in which the function was made, whose variables it sees. */
  closure?: Frame;
  /** The object that the function is called on, as the caller writes it. */
  self?: Expression;
}

/** One round of a loop. */
export interface Iteration {
  loop: SyntaxNode;
  /** The statement or comprehension whose variables are new in each round. */
  scope: SyntaxNode;
  item: Node;
  /** The order of the rounds is not known, in this loop or in one around it. */
  isUnordered?: boolean;
  /** The `i` of `for (let i = 0; i < n; i++)`, which holds the item. */
  counter?: Variable;
}

/** A call in progress, a round of a loop, or the outermost code. */
export interface Frame {
  binding?: Binding;
  iteration?: Iteration;
  /** A constructor that runs, although no call of it is known. */
  unseenCallOf?: SyntaxNode;
  /** Counts the rounds of a loop, and the calls of a callback. */
  round?: number;
  caller?: Frame;
  values: Values;
}

/** A point in the run of a program: right after a node is evaluated, or when everything has run. */
export type Moment = { node: SyntaxNode; frame: Frame } | 'end';

export interface Context {
  /** The keys that will be looked up in the value. Nothing else in it need be evaluated, or imported. */
  focus: readonly string[];
  frame: Frame;
  /**
   * When the value is looked into, then when what is inside it is, and so on. A list or an object can still change
   * until then. Without this, it is looked into at the end.
   */
  readAt?: readonly Moment[];
  /** The changes that an alias of the value makes itself, and that must not be made twice. */
  applied?: readonly Write[];
}

/** For a value that is used up where it stands, as an operand or a condition is. */
export function usedAt(node: SyntaxNode, { frame }: Pick<Context, 'frame'>): Context {
  return { focus: [], frame, readAt: [{ node, frame }] };
}

/** For a list or an object whose content is copied where it stands, as by a spread. */
export function copiedAt(node: SyntaxNode, context: Context): Context {
  return { ...context, readAt: [{ node, frame: context.frame }, ...(deeper(context.readAt, 1) ?? ['end'])] };
}

/** For the object in which `node` looks up a key. An unknown key may be any. */
export function around(key: string | undefined, node: SyntaxNode, context: Context): Context {
  const focus = key === undefined ? [] : [key, ...context.focus].slice(0, MAX_FOCUS);
  const readAt: Moment[] = [{ node, frame: context.frame }, ...(context.readAt ?? ['end'])];
  return { ...context, focus, readAt: readAt.slice(0, MAX_FOCUS) };
}

/** For what stands at a path of the value, or nothing when no part of that will be looked at. */
export function inside(path: readonly (string | undefined)[], context: Context): Context | undefined {
  const { focus, readAt } = context;
  if (path.some((key, index) => key !== undefined && index < focus.length && key !== focus[index])) return undefined;
  return {
    ...context,
    focus: path.includes(undefined) ? [] : focus.slice(path.length),
    readAt: deeper(readAt, path.length),
  };
}

/** For the items of a list. */
export function itemsIn(context: Context): Context {
  return { ...context, focus: [], readAt: deeper(context.readAt, 1) };
}

function deeper(readAt: Context['readAt'], levels: number): Context['readAt'] {
  return readAt?.slice(Math.min(levels, readAt.length - 1));
}

export function within(binding: Binding, caller: Frame, round?: number): Frame {
  return { binding, caller, round, values: new Map() };
}

/** A frame and those of its callers. */
export function* framesOf(innermost: Frame): Generator<Frame> {
  for (let frame: Frame | undefined = innermost; frame; frame = frame.caller) yield frame;
}

/** A frame and those whose variables it sees. */
export function* visibleFrames(innermost: Frame): Generator<Frame> {
  for (let frame: Frame | undefined = innermost; frame; frame = frame.binding?.closure ?? frame.caller) yield frame;
}
