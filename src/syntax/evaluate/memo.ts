// Computes each variable once. One that refers to itself sees what it is so far.
import type { Node } from '../tree.ts';
import type { Variable } from './variable.ts';

interface Unfinished {
  variable: Variable;
  focus: string;
  /** The call within which it is being worked out, for a function's own variables. */
  owner: object | undefined;
  value?: Node;
}

export type Values = Map<Variable, Map<string, Node>>;

export class Memo {
  private readonly unfinished: Unfinished[] = [];
  private readsOfUnfinished = 0;

  get isBusy(): boolean {
    return this.unfinished.length > 0;
  }

  /** `compute` reports each stage of the value as it goes. */
  once(
    values: Values,
    key: Omit<Unfinished, 'value'>,
    compute: (report: (stage: Node) => void) => Node | undefined,
  ): Node | undefined {
    const { variable, focus, owner } = key;
    const open = this.unfinished.findLast(
      (other) => other.variable === variable && other.owner === owner && focus.startsWith(other.focus),
    );
    if (open) {
      if (open !== this.unfinished.at(-1)) this.readsOfUnfinished++;
      return open.value;
    }
    const known = values.get(variable) ?? new Map<string, Node>();
    values.set(variable, known);
    if (known.has(focus)) return known.get(focus);
    const reads = this.readsOfUnfinished;
    const entry: Unfinished = { ...key };
    this.unfinished.push(entry);
    try {
      const value = compute((stage) => {
        entry.value = stage;
      });
      if (value && reads === this.readsOfUnfinished) known.set(focus, value);
      return value;
    } finally {
      this.unfinished.pop();
    }
  }
}
