// Puts the moments of a program's run in order.
import type { SyntaxNode } from '@lezer/common';
import type { Frame, Moment } from './context.ts';
import type { Modules } from './modules.ts';
import { functionAround, isSameNode, programOf } from './program.ts';

/** The file's turn, then the place and the round of each call and loop on the way, and last the place itself. */
export type Time = readonly number[];

export const END: Time = [Infinity];

export function compare(a: Time, b: Time): number {
  const at = a.findIndex((part, index) => part !== b[index]);
  return at < 0 ? a.length - b.length : Math.sign((a[at] ?? 0) - (b[at] ?? -Infinity));
}

/** Tells the time as one variable sees it, from the start of the call or the file that it belongs to. */
export class Clock {
  private readonly frame: Frame;
  private readonly scope: SyntaxNode;
  private readonly modules: Modules;
  private readonly isMember: boolean;

  /** `scope` is a function or a file, and `frame` the run of it. A class's members see their constructor run first. */
  constructor(scope: SyntaxNode, frame: Frame, modules: Modules, isMember: boolean) {
    this.scope = scope;
    this.frame = frame;
    this.modules = modules;
    this.isMember = isMember;
  }

  /** What happens in a function whose call is not known happens at the end, when all else has run. */
  timeOf(moment: Moment): Time {
    return moment === 'end' ? END : this.timeIn(moment.frame, moment.node, moment.node.to);
  }

  /** The time of an offset that belongs to a node. */
  timeIn(innermost: Frame, node: SyntaxNode | undefined, offset: number): Time {
    const time = [offset];
    let outermost = node;
    for (let frame = innermost; frame !== this.frame; frame = frame.caller) {
      outermost =
        frame.binding?.call.node ?? frame.iteration?.scope ?? (this.isMember ? frame.unseenCallOf : undefined);
      // A getter has no call of its own in the code.
      const isGetter = frame.binding && isSameNode(frame.binding.fn, frame.binding.call.node);
      if (!frame.caller || !outermost || isGetter) return END;
      time.unshift(outermost.to, frame.round ?? 0);
      if (frame.unseenCallOf) return [this.turnOf(outermost), ...time];
    }
    const fn = outermost && functionAround(outermost);
    const isOwn = fn && (this.scope.parent ? isSameNode(fn, this.scope) : !fn.parent);
    return isOwn && outermost ? [this.turnOf(outermost), ...time] : END;
  }

  /** A file has run before its variables are used by one whose turn is not known. */
  private turnOf(node: SyntaxNode): number {
    const program = programOf(node);
    return this.modules.rankOf(program) ?? (program === programOf(this.scope) ? -1 : Infinity);
  }
}
