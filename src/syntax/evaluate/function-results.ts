// Works out what a function returns once, and again only for other arguments. Without this, functions that each call
// the next a few times take exponential time.
import { enclosing } from '../languages/language.ts';
import { type Node, options, type Value } from '../tree.ts';
import { type Context, type Frame, framesOf } from './context.ts';
import type { Expression, Parameter } from './expression.ts';
import { globalIdOf, isSameNode, programOf } from './program.ts';
import type { Unknowns } from './unknowns.ts';

/** How many results of one function are kept, each for other arguments. */
const MAX_RESULTS = 8;

/** An argument that a function read, and what it found. Arguments are evaluated only when they are read. */
interface ArgumentRead {
  parameter: Parameter;
  focus: Context['focus'];
  description: string;
}

export class FunctionResults {
  private readonly unknowns: Unknowns;
  private readonly evaluate: (expression: Expression, context: Context) => Node;
  private readonly known = new Map<string, { reads: ArgumentRead[]; results: Node[] }[]>();
  private readonly reads = new WeakMap<Frame, ArgumentRead[]>();
  private readonly identities = new Map<Value, number>();

  constructor(unknowns: Unknowns, evaluate: FunctionResults['evaluate']) {
    this.unknowns = unknowns;
    this.evaluate = evaluate;
  }

  /** The values of a function's `return` expressions. `context` has the new frame of the call. */
  of(returned: Expression[], context: Context): Node[] {
    const compute = (): Node[] => returned.map((expression) => this.evaluate(expression, context));
    const fn = context.frame.binding?.fn;
    // An inner function may also read the variables of the call around it.
    if (!fn || enclosing(fn, programOf(fn).language.functions).parent) return compute();

    const key = [globalIdOf(fn), ...context.focus].join('\n');
    const earlier = this.known.get(key) ?? [];
    const readsTheSame = ({ parameter, focus, description }: ArgumentRead): boolean =>
      this.describe(this.evaluate(parameter, { focus, frame: context.frame })) === description;
    const same = earlier.find(({ reads }) => reads.every(readsTheSame));
    if (same) return same.results;

    const reads: ArgumentRead[] = [];
    this.reads.set(context.frame, reads);
    const results = compute();
    this.known.set(key, [{ reads, results }, ...earlier].slice(0, MAX_RESULTS));
    return results;
  }

  /** Records that the call in progress read one of its arguments. */
  noteArgument(parameter: Parameter, { focus, frame }: Context, value: Node): Node {
    const own = [...framesOf(frame)].find(({ binding }) => binding && isSameNode(binding.fn, parameter.fn));
    if (own) this.reads.get(own)?.push({ parameter, focus, description: this.describe(value) });
    return value;
  }

  /** Equal for two arguments that no function can tell apart. A list, an object or a function equals only itself. */
  private describe(node: Node): string {
    const descriptions = options(node).map((value) => {
      if (value.type === 'absent') return '';
      if (value.type === 'list' || value.type === 'map' || this.unknowns.traitsOf(value).fn)
        return this.identityOf(value);
      const roots = this.unknowns.holesIn(value).map((hole) => this.unknowns.traitsOf(hole).origin?.root);
      return [value.type, value.value, ...roots];
    });
    return JSON.stringify(descriptions);
  }

  private identityOf(value: Value): number {
    if (!this.identities.has(value)) this.identities.set(value, this.identities.size);
    return this.identities.get(value) ?? 0;
  }
}
