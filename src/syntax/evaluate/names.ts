// What a name stands for: a variable, a parameter, a member of a class, or something in another file.
import type { SyntaxNode } from '@lezer/common';
import { enclosing } from '../languages/language.ts';
import { type Entry, entriesAt, lookup, type Node, options, type Value } from '../tree.ts';
import { either, stored } from './combine.ts';
import { around, type Context, framesOf, inside } from './context.ts';
import {
  argumentFor,
  type Call,
  calleeOf,
  type Expression,
  MEMBER,
  type Module,
  member,
  type Parameter,
  unknown,
} from './expression.ts';
import { certainWrites } from './flow.ts';
import { Memo } from './memo.ts';
import { callTaking, isSameNode, programOf } from './program.ts';
import type { Sources } from './sources.ts';
import type { Unknowns } from './unknowns.ts';
import type { Variable, Write } from './variable.ts';

/** Looking through this many characters takes about as long as one step of an evaluation. */
const CHARACTERS_A_STEP = 2000;

interface Machine {
  unknowns: Unknowns;
  evaluate(expression: Expression, context: Context): Node;
  spend(steps: number, line: number): void;
}

export class Names {
  private readonly machine: Machine;
  private readonly sources: Sources;
  private readonly isExact: boolean;
  private readonly memo = new Memo();
  private readonly classes = new WeakSet<Value>();
  private readonly certain = new Map<Variable, Set<Write>>();
  /** The superclasses and modules being searched, which may lead back to each other. */
  private readonly searching = new Set<Expression>();

  constructor(machine: Machine, sources: Sources, isExact: boolean) {
    this.machine = machine;
    this.sources = sources;
    this.isExact = isExact;
  }

  get isBusy(): boolean {
    return this.memo.isBusy;
  }

  valueOf(variable: Variable, use: SyntaxNode, context: Context): Node {
    const { unknowns } = this.machine;
    const { name, scope } = variable;
    const { functions } = programOf(scope).language;
    const isLocal = functions.includes(scope.name) || enclosing(scope, functions).parent !== null;
    const focus = context.focus.map((key) => `${key}\n`).join('');
    const key = { variable, focus, owner: isLocal ? context.frame : undefined };
    const value = this.memo.once(context.frame.values, key, (report) => this.written(variable, use, context, report));
    if (!value) return unknowns.at(use, context, { origin: { root: name, steps: [] } });
    // Show the name where it is used, not the import or the parameter behind it.
    const isOpaque = value.type === 'dynamic' && variable.writes.length === 1 && unknowns.traitsOf(value).isOutside;
    return isOpaque ? unknowns.at(use, context, unknowns.traitsOf(value)) : value;
  }

  argument(parameter: Parameter, context: Context): Node {
    const { fn, index, name, node } = parameter;
    const { binding, caller } = this.frameOf(fn, context) ?? {};
    if (!binding || !caller) {
      const list = index === 0 ? listIteratedBy(fn) : undefined;
      if (list && this.isExact) return this.machine.evaluate(member(list, unknown(node), node), context);
      const origin = { root: name, steps: [] };
      return this.machine.unknowns.at(node, context, { isOutside: true, origin, parametersOf: [fn] });
    }
    const passed = argumentFor(binding.call, index, name) ?? { kind: 'absent', node };
    return this.machine.evaluate(passed, { focus: context.focus, frame: caller });
  }

  module({ specifier, isDefault, otherwise, node }: Module, context: Context): Node {
    const { unknowns } = this.machine;
    const files = this.sources.importedBy(programOf(node), specifier);
    const outside = (): Node =>
      unknowns.at(node, context, { isOutside: true, origin: { root: specifier, isPackage: true, steps: [] } });
    if (files.length === 0) return otherwise ? this.machine.evaluate(otherwise, context) : outside();
    const values = files.map(({ program, document }) =>
      program ? this.machine.evaluate(program.surface(isDefault), context) : (document ?? outside()),
    );
    return either(values, unknowns.lineOf(node));
  }

  namespace({ scope, prefix, node }: Extract<Expression, { kind: 'namespace' }>, context: Context): Node {
    const [wanted] = context.focus;
    const names = programOf(scope).namesIn(scope);
    const own = wanted === undefined ? [...names.values()] : [names.get(prefix + wanted) ?? []].flat();
    const entries = own.flatMap((variable): Entry | [] => {
      const key = variable.name.slice(prefix.length);
      const inner = inside([key], context);
      if (!inner || !variable.name.startsWith(prefix) || key.includes('.')) return [];
      const value = this.valueOf(variable, variable.writes[0]?.statement ?? node, inner);
      return { key, value, line: value.line };
    });
    const inherited = wanted !== undefined && entries.length > 0 ? [] : this.inherited(scope, prefix, context);
    const keys = new Set(entries.map(({ key }) => key));
    const all = [...inherited.filter(({ key }) => !keys.has(key)), ...entries];
    const value: Value = { type: 'map', entries: all, line: this.machine.unknowns.lineOf(node) };
    if (prefix === MEMBER) this.classes.add(value);
    return value;
  }

  isClass(value: Value): boolean {
    return this.classes.has(value);
  }

  /** A class stands for its instances, but for what their constructor is given. */
  instanceOf(type: Value, call: Call, context: Context): Node {
    const [key] = context.focus;
    const isPlain = (value: Value): boolean => value.type !== 'dynamic' || !!this.machine.unknowns.traitsOf(value).fn;
    const isKnown = this.isExact || (key !== undefined && call.args.length === 0 && lookup(type, key).every(isPlain));
    return isKnown ? type : this.machine.unknowns.at(call.node, context);
  }

  private frameOf(fn: SyntaxNode, { frame }: Context): Context['frame'] | undefined {
    return [...framesOf(frame)].find(({ binding }) => binding && isSameNode(binding.fn, fn));
  }

  /** Every value that a variable is given counts, unless a later statement certainly replaces it unread. */
  private written(
    variable: Variable,
    use: SyntaxNode,
    context: Context,
    report: (stage: Node) => void,
  ): Node | undefined {
    const { unknowns } = this.machine;
    const certain = this.certainWritesTo(variable);
    const ignoresCallers = this.isExact || this.frameOf(variable.scope, context) !== undefined;
    let current = variable.scope.parent ? undefined : this.free(variable, context);
    for (const write of variable.writes) {
      const inner = inside(write.path, context);
      if (!inner || (ignoresCallers && write.indirect === 'caller')) continue;
      const value = this.machine.evaluate(write.value, inner);
      const start = current ?? (write.path.length > 0 ? unknowns.at(use, context) : undefined);
      if (start) this.machine.spend(options(start).length + entriesAt(start).length, value.line);
      const store = { value, certain: certain.has(write), doubt: () => unknowns.at(write.statement, context) };
      current = start ? stored(start, write.path, store) : value;
      report(current);
    }
    return current;
  }

  private certainWritesTo(variable: Variable): Set<Write> {
    const { writes, scope } = variable;
    const known = this.certain.get(variable);
    const reach = known ? 0 : Math.abs((writes.at(-1)?.statement.from ?? 0) - (writes[0]?.statement.from ?? 0));
    this.machine.spend(reach / CHARACTERS_A_STEP + writes.length / 10, this.machine.unknowns.lineOf(scope));
    const certain = known ?? certainWrites(variable, programOf(scope).source);
    this.certain.set(variable, certain);
    return certain;
  }

  /** A name that the file never sets may come from a superclass, or from `import *`. */
  private free({ name, scope, writes }: Variable, context: Context): Node | undefined {
    if (writes.some(({ path, inPlace }) => path.length === 0 && !inPlace)) return undefined;
    const prefix = name.startsWith(MEMBER) ? MEMBER : '';
    const key = name.slice(prefix.length);
    const found = this.inherited(scope, prefix, around(key, context)).filter((entry) => entry.key === key);
    return (
      found[0] &&
      either(
        found.map(({ value }) => value),
        found[0].line,
      )
    );
  }

  private inherited(scope: SyntaxNode, prefix: string, context: Context): Entry[] {
    const bases = programOf(scope).bases.filter((base) => base.prefix === prefix && !this.searching.has(base.base));
    return bases.flatMap(({ base }) => {
      this.searching.add(base);
      try {
        return entriesAt(this.machine.evaluate(base, context)).filter(({ key }) => key !== undefined);
      } finally {
        this.searching.delete(base);
      }
    });
  }
}

/** The `paths` of `paths.map((path) => …)`. */
function listIteratedBy(fn: SyntaxNode): Expression | undefined {
  const call = callTaking(fn);
  const { name = '', receiver } = call ? calleeOf(call) : {};
  return /^(map|flatMap|forEach)$/.test(name) ? receiver : undefined;
}
