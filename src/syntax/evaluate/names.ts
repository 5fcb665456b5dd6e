// What a name stands for: a variable, a parameter, a member of a class, or something in another file.
import type { SyntaxNode } from '@lezer/common';
import { children } from '../languages/language.ts';
import { type Entry, entriesAt, lookup, type MapNode, type Node, options, type Value } from '../tree.ts';
import { isConstructor } from './callers.ts';
import { either, forCases, ifElse, overlay, withEntries } from './combine.ts';
import { around, type Context, type Frame, inside, type Moment, visibleFrames } from './context.ts';
import type { Evaluator } from './evaluate.ts';
import {
  argumentFor,
  type Call,
  calleeOf,
  type Expression,
  literal,
  MEMBER,
  type Module,
  member,
  type Parameter,
  splitArguments,
  unknown,
} from './expression.ts';
import { Memo } from './memo.ts';
import { callTaking, encloses, functionAround, idOf, isSameNode, programOf } from './program.ts';
import type { Sources } from './sources.ts';
import { END } from './time.ts';
import type { Variable } from './variable.ts';

export class Names {
  private readonly evaluator: Evaluator;
  private readonly sources: Sources;
  private readonly memo = new Memo();
  /** The body of each value that is a class. */
  private readonly classes = new WeakMap<Value, SyntaxNode>();
  private readonly ids = new Map<unknown, number>();
  /** The superclasses and modules being searched, which may lead back to each other. */
  private readonly searching = new Set<Expression>();

  constructor(evaluator: Evaluator, sources: Sources) {
    this.evaluator = evaluator;
    this.sources = sources;
  }

  get isBusy(): boolean {
    return this.memo.isBusy;
  }

  /** What a variable holds at a moment. `use` is the place to show when that is unknown. */
  valueOf(variable: Variable, use: SyntaxNode, context: Context, moment: Moment = 'end'): Node {
    const { unknowns, variables, isTracing } = this.evaluator;
    const { name, scope } = variable;
    const frames = [...visibleFrames(context.frame)];
    const counted = frames.find(({ iteration }) => iteration?.counter === variable)?.iteration;
    if (counted) return counted.item;

    const frame = isTracing ? context.frame : (frames.find((each) => isRunOf(each, scope)) ?? this.evaluator.top.frame);
    const isLocal = programOf(scope).language.functions.includes(scope.name) || functionAround(scope).parent !== null;
    let moments: string | undefined;
    const query = {
      variable,
      focus: context.focus.map((key) => `${key}\n`).join(''),
      owner: isLocal || !isTracing ? frame : undefined,
      moments: () => {
        moments ??= this.describe([moment, ...(context.readAt ?? [])], context.applied);
        return moments;
      },
      isReadAnytime: () => variables.clockFor(variable, frame).timeOf(moment) === END,
      changes: !isTracing && !variables.isConstant(variable),
    };
    const isUndeclared = !variable.writes.some(({ path, mutation }) => path.length === 0 && !mutation);
    const unknownValue = (): Node =>
      unknowns.at(use, context, { origin: { root: name, steps: [] }, symbol: isUndeclared ? name : undefined });
    const initial = (): Node | undefined => this.inheritedValue(variable, context);
    const read = { variable, moment, context: { ...context, frame }, initial, unknown: unknownValue };
    const value = this.memo.once(frame.values, query, (report) => variables.valueOf(read, report));
    if (!value) return unknownValue();
    const replacements = isTracing || scope.parent ? [] : this.fromLaterStarImports(variable, value, context);
    if (replacements.length > 0)
      return this.evaluator.anyOf([value, ...replacements], variable.writes[0]?.statement ?? use);
    // Show the name where it is used, not the import or the parameter behind it.
    const isOpaque = value.type === 'dynamic' && variable.writes.length === 1 && unknowns.traitsOf(value).isOutside;
    return isOpaque ? unknowns.at(use, context, unknowns.traitsOf(value)) : value;
  }

  argument(parameter: Parameter, context: Context): Node {
    const { fn, index, name, node } = parameter;
    const { binding, caller } =
      [...visibleFrames(context.frame)].find((frame) => frame.binding && isSameNode(frame.binding.fn, fn)) ?? {};
    if (binding && caller) {
      const passed = argumentFor(binding.call, parameter) ?? { kind: 'absent', node };
      return this.evaluator.evaluate(passed, { ...context, frame: caller });
    }
    const list = index === 0 && this.evaluator.isTracing ? listIteratedBy(fn) : undefined;
    if (list) return this.evaluator.evaluate(member(list, unknown(node), node), context);
    const origin = { root: name, steps: [] };
    return this.evaluator.unknowns.at(node, context, { isOutside: true, origin, parametersOf: [fn] });
  }

  module({ specifier, isDefault, otherwise, node }: Module, context: Context): Node {
    const { unknowns } = this.evaluator;
    const files = this.sources.importedBy(programOf(node), specifier);
    const origin = { root: specifier, isPackage: true as const, steps: [] };
    const outside = (symbol?: string): Node => unknowns.at(node, context, { isOutside: true, origin, symbol });
    if (files.length === 0) return otherwise ? this.evaluator.evaluate(otherwise, context) : outside(specifier);
    const values = files.map(({ program, document }) =>
      program ? this.evaluator.evaluate(program.surface(isDefault), context) : (document ?? outside()),
    );
    return this.evaluator.anyOf(values, node);
  }

  namespace({ scope, prefix, node }: Extract<Expression, { kind: 'namespace' }>, context: Context): Node {
    const [wanted] = context.focus;
    const names = programOf(scope).namesIn(scope);
    const own = wanted === undefined ? [...names.values()] : [names.get(prefix + wanted) ?? []].flat();
    const entries = own.flatMap((variable): Entry | [] => {
      const key = variable.name.slice(prefix.length);
      const inner = inside([key], context);
      if (!inner || !variable.name.startsWith(prefix) || key.includes('.')) return [];
      const value = this.valueOf(variable, variable.writes[0]?.statement ?? node, inner, context.readAt?.[0]);
      return { key, value, line: value.line };
    });
    const inherited = wanted !== undefined && entries.length > 0 ? [] : this.inherited(scope, prefix, context);
    const keys = new Set(entries.map(({ key }) => key));
    const all = [...inherited.filter(({ key }) => !keys.has(key)), ...entries];
    const value: Value = { type: 'map', entries: all, line: this.evaluator.unknowns.lineOf(node) };
    if (prefix === MEMBER) this.classes.set(value, scope);
    return value;
  }

  isClass(value: Value): value is MapNode {
    return this.classes.has(value);
  }

  /** The object that a call of a class makes. The class stands for it, with the fields that its constructor sets. */
  instanceOf(type: MapNode, call: Call, context: Context): Node {
    const { unknowns, isTracing } = this.evaluator;
    const body = this.classes.get(type);
    if (isTracing || !body) return type;
    const program = programOf(body);
    const hasConstructor = [...children(body), ...children(body.getChild('Body'))].some(isConstructor);
    const isRecord = !hasConstructor && call.args.length > 0;
    const [key] = context.focus;
    const isPlain = (value: Value): boolean => value.type !== 'dynamic' || !!unknowns.traitsOf(value).fn;
    const hasBase = program.bases.some(({ owner }) => isSameNode(owner, body));
    if (isRecord && program.language.imports === 'python') return this.record(type, body, call, context);
    if (isRecord || (key !== undefined && !lookup(type, key).every(isPlain))) return unknowns.at(call.node, context);
    if (!hasBase || !this.hasUnknownBase(body, context)) return type;
    // A class of a package may fill the fields from elsewhere, as one for settings does from the environment.
    const entries = type.entries.map((entry) => {
      if (entry.value.type !== 'scalar') return entry;
      const filled = unknowns.from(unknowns.at(call.node, context), entry.key, call.node, context);
      return {
        ...entry,
        value: ifElse(
          unknowns.factAbout('sets', filled),
          () => filled,
          () => entry.value,
          entry.line,
        ),
      };
    });
    return { ...type, entries };
  }

  /** A data class takes its fields as arguments, in the order in which it declares them. */
  private record(type: MapNode, body: SyntaxNode, call: Call, context: Context): Node {
    const { positional, keywords } = splitArguments(call);
    const fields = [...programOf(body).namesIn(body).keys()].map((name) =>
      literal(name.slice(MEMBER.length), call.node),
    );
    const properties = [
      ...positional.map((value, index) => ({
        key: value.kind === 'spread' ? unknown(value.node) : fields[index],
        value,
      })),
      ...keywords,
    ];
    const given = this.evaluator.evaluate({ kind: 'map', properties, node: call.node }, context);
    return forCases(given, (value) => ({ ...type, entries: withEntries(type.entries, overlay([], value)) }));
  }

  private hasUnknownBase(body: SyntaxNode, context: Context): boolean {
    return programOf(body)
      .bases.filter(({ owner }) => isSameNode(owner, body))
      .some(({ base }) =>
        options(this.evaluator.evaluate(base, { ...context, focus: [''] })).some(({ type }) => type === 'dynamic'),
      );
  }

  /** `from local_settings import *` replaces what was set before it. A file that is not there may replace any flag. */
  private fromLaterStarImports({ name, scope, writes }: Variable, value: Node, context: Context): Node[] {
    const isLater = ({ node }: Expression): boolean => writes.some(({ statement }) => statement.to <= node.from);
    const stars = programOf(scope).bases.filter(
      ({ prefix, base }) => prefix === '' && isLater(base) && !this.searching.has(base),
    );
    return stars.flatMap(({ base }) => {
      const module = this.searched(base, around(name, scope, context));
      if (module.type === 'dynamic')
        return value.type === 'scalar' ? this.evaluator.unknowns.from(module, name, base.node, context) : [];
      return entriesAt(module).flatMap((entry) => (entry.key === name ? entry.value : []));
    });
  }

  /** A name that its scope never sets may come from a superclass, or from `import *`. */
  private inheritedValue({ name, scope }: Variable, context: Context): Node | undefined {
    const prefix = name.startsWith(MEMBER) ? MEMBER : '';
    const key = name.slice(prefix.length);
    const entries = scope.parent && !prefix ? [] : this.inherited(scope, prefix, around(key, scope, context));
    const found = entries.filter((entry) => entry.key === key).map(({ value }) => ({ value, when: true }));
    return found[0] && either(found, found[0].value.line);
  }

  /** What a class inherits. For the file as a whole, that is what any of its classes does. */
  private inherited(scope: SyntaxNode, prefix: string, context: Context): Entry[] {
    const bases = programOf(scope).bases.filter(
      (each) =>
        each.prefix === prefix && !this.searching.has(each.base) && (!scope.parent || isSameNode(each.owner, scope)),
    );
    return bases.flatMap(({ base }) => entriesAt(this.searched(base, context)).filter(({ key }) => key !== undefined));
  }

  private searched(base: Expression, context: Context): Node {
    this.searching.add(base);
    try {
      return this.evaluator.evaluate(base, { ...context, readAt: undefined });
    } finally {
      this.searching.delete(base);
    }
  }

  private describe(moments: Moment[], applied: Context['applied'] = []): string {
    const idFor = (thing: unknown): number => this.ids.get(thing) ?? this.ids.set(thing, this.ids.size).size - 1;
    const names = moments.map((moment) =>
      moment === 'end' ? moment : [idOf(moment.node), idFor(programOf(moment.node)), idFor(moment.frame)],
    );
    return [...names, ...applied.map(idFor)].join(' ');
  }
}

/** Whether the variables of a scope are those of a call, or of a round of a loop. */
function isRunOf({ binding, iteration, unseenCallOf }: Frame, scope: SyntaxNode): boolean {
  const node = binding?.fn ?? iteration?.scope ?? unseenCallOf;
  return node !== undefined && encloses(node, scope) && !!scope.parent && programOf(node) === programOf(scope);
}

/** The `paths` of `paths.map((path) => …)`. */
function listIteratedBy(fn: SyntaxNode): Expression | undefined {
  const call = callTaking(fn);
  const { name = '', receiver } = call ? calleeOf(call) : {};
  return /^(map|flatMap|forEach)$/.test(name) ? receiver : undefined;
}
