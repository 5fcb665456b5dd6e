// Evaluates each variable once, and notices one that depends on itself.
import type { Node } from '../tree.ts';
import type { Variable } from './variable.ts';

export type Values = Map<Variable, Map<string, Node>>;

export interface Query {
  variable: Variable;
  focus: string;
  /** The call within which it is evaluated, for a function's own variables. */
  owner: object | undefined;
  /** Names the moments at which it is read. */
  moments(): string;
  /** Several statements write to it, so it has other values at other moments. */
  changes: boolean;
  /** It is read at a moment that is not known, so that any of its writes may come before. */
  isReadAnytime(): boolean;
}

export class Memo {
  private readonly unfinished: (Query & { value?: Node })[] = [];
  private readsOfUnfinished = 0;
  private readsOfChanging = 0;

  get isBusy(): boolean {
    return this.unfinished.length > 0;
  }

  /** A variable that depends on itself gets the last stage that `compute` reported, or else nothing. */
  once(values: Values, query: Query, compute: (report: (stage: Node) => void) => Node | undefined): Node | undefined {
    const { variable, focus, owner, changes } = query;
    const open = this.unfinished.findLast(
      (other) =>
        other.variable === variable &&
        other.owner === owner &&
        focus.startsWith(other.focus) &&
        (!changes || query.isReadAnytime() || other.moments() === query.moments()),
    );
    if (open) {
      if (open !== this.unfinished.at(-1)) this.readsOfUnfinished++;
      return open.value;
    }
    const known = values.get(variable) ?? new Map<string, Node>();
    values.set(variable, known);
    if (known.has(focus)) return known.get(focus);
    const before = { unfinished: this.readsOfUnfinished, changing: this.readsOfChanging };
    const timed = known.size > 0 ? known.get(`${focus}\0${query.moments()}`) : undefined;
    if (changes || timed) this.readsOfChanging++;
    if (timed) return timed;
    const entry: Memo['unfinished'][number] = { ...query };
    this.unfinished.push(entry);
    try {
      const value = compute((stage) => {
        entry.value = stage;
      });
      // A value that rests on a variable that changes holds for these moments only.
      const key = before.changing === this.readsOfChanging ? focus : `${focus}\0${query.moments()}`;
      if (value && before.unfinished === this.readsOfUnfinished) known.set(key, value);
      return value;
    } finally {
      this.unfinished.pop();
    }
  }
}
