// The value of a variable at a moment: the statements that write to it, applied in the order in which they run.
import type { SyntaxNode } from '@lezer/common';
import { unique } from '../../model/lists.ts';
import { and, type Condition, not, or } from '../conditions.ts';
import { syntaxError } from '../limits.ts';
import { type Dynamic, entriesAt, type Node, options, text } from '../tree.ts';
import { type AliasedWrites, writesThroughAliases } from './aliases.ts';
import type { Route } from './callers.ts';
import { either, forCases, ifElse, itemsOf, listOf } from './combine.ts';
import { type Context, type Frame, inside, type Moment, usedAt } from './context.ts';
import { type Step, stepsTo } from './control.ts';
import type { Evaluator } from './evaluate.ts';
import { calleeOf, evaluated, MEMBER } from './expression.ts';
import type { Run } from './flow.ts';
import type { Modules } from './modules.ts';
import { encloses, functionAround, isSameNode, type Program, programOf } from './program.ts';
import { stored } from './store.ts';
import { Clock, compare, END, type Time } from './time.ts';
import { isAssignment, type Variable, type Write } from './variable.ts';

/** One run of one write. */
interface Event extends Run {
  write: Write;
  time: Time;
  /** It comes after the read, so it counts only if it changes the value in place. */
  isAfterRead?: true;
}

/** A read of a variable. `context.frame` is the frame that the variable belongs to. */
export interface Read {
  variable: Variable;
  moment: Moment;
  context: Context;
  /** What the variable holds before any write. */
  initial(): Node | undefined;
  /** Stands for a value that cannot be told. */
  unknown(): Node;
}

/** An assignment that more calls lead to is taken for the filling of a cache, which need not be followed for each. */
const MAX_ROUTES_TO_ASSIGNMENT = 4;

const aliasesInFile = new WeakMap<Program, AliasedWrites>();

export class Variables {
  private readonly evaluator: Evaluator;
  private readonly modules: Modules;
  private readonly writes = new Map<Variable, Write[]>();
  private readonly routes = new Map<Write, Route[]>();
  private aliases: AliasedWrites | undefined;

  constructor(evaluator: Evaluator, modules: Modules) {
    this.evaluator = evaluator;
    this.modules = modules;
  }

  /** Every statement that may write to a variable, under any name and in any file that was read. */
  writesTo(variable: Variable): Write[] {
    const all = this.writes.get(variable) ?? [
      ...variable.writes.filter(({ isArgument }) => !isArgument),
      ...(this.aliasesOf(programOf(variable.scope)).byVariable.get(variable) ?? []),
    ];
    this.writes.set(variable, all);
    return all;
  }

  hasAliases(variable: Variable): boolean {
    return (this.aliases ?? this.aliasesOf(programOf(variable.scope))).byVariable.has(variable);
  }

  /** The statements that may write to a variable of a file, although `writesTo` does not list them. */
  unfollowedWrites(program: Program): Write[] {
    return this.aliasesOf(program).unfollowed;
  }

  /** Whether a variable is given one value, as a constant is, and nothing else happens to it. */
  isConstant(variable: Variable): boolean {
    const [only, another] = this.writesTo(variable);
    if (!only || another || !isAssignment(only)) return !only;
    if (this.evaluator.isTracing || only.value.kind === 'function' || only.isDeclaration) return true;
    const isPlain = (route: Route): boolean => route.every(({ kind }) => kind === 'no-exit');
    return this.routesOf(only, variable).length === 1 && this.routesOf(only, variable).every(isPlain);
  }

  /** The code that has a say in whether a write happens: the conditions, loops and calls that lead to it. */
  deciding(write: Write, variable: Variable): SyntaxNode[] {
    const routes = write.isDeclaration ? [] : this.evaluator.ifAffordable(() => this.routesOf(write, variable));
    return routes?.flat().flatMap(nodesOf) ?? [functionAround(write.statement)];
  }

  valueOf(read: Read, report: (stage: Node) => void): Node | undefined {
    const { variable, context } = read;
    const writes = this.writesTo(variable).filter(
      (write) => inside(write.path, context) && !(write.alias && context.applied?.includes(write.alias.original)),
    );
    const [only] = writes;
    const { skipped, lineAt } = programOf(variable.scope);
    const unread = skipped.find(({ text }) => !variable.scope.parent && text.split(/[^\w$]+/).includes(variable.name));
    if (unread && !this.evaluator.isTracing) throw syntaxError(lineAt(unread.from));
    if (this.isConstant(variable)) return only ? this.evaluator.evaluate(only.value, context) : read.initial();
    const { isTracing, isCoarse } = this.evaluator;
    const rewrites = isCoarse ? writes.filter(rewritesItems) : [];
    const followed = isCoarse ? writes.filter((write) => !rewritesItems(write)) : writes;
    const events = isTracing ? this.possibleEvents(writes, read) : this.eventsOf(followed, read);
    const own = writes.filter((write) => !isAssignment(write)).map((write) => write.alias?.original ?? write);
    const inner = { ...context, applied: unique([...(context.applied ?? []), ...own]) };
    let value = writes.some(isAssignment) ? undefined : read.initial();
    for (const event of events) {
      value = this.applied(event, value ?? (isAssignment(event.write) ? undefined : read.unknown()), inner);
      if (isTracing) report(value);
    }
    for (const write of rewrites) value = value && this.rewritten(value, write, context);
    const isNeverSet = !isTracing && !variable.name.startsWith(MEMBER) && writes.some(isAssignment);
    return value ?? (isNeverSet ? { type: 'absent', line: this.evaluator.unknowns.lineOf(variable.scope) } : undefined);
  }

  clockFor({ name, scope }: Variable, frame: Frame): Clock {
    const isFunction = programOf(scope).language.functions.includes(scope.name);
    return new Clock(isFunction ? scope : functionAround(scope), frame, this.modules, name.startsWith(MEMBER));
  }

  private aliasesOf(program: Program): AliasedWrites {
    const { programs } = this.modules;
    if (this.evaluator.isTracing || !programs.includes(program)) {
      const aliases = aliasesInFile.get(program) ?? writesThroughAliases([program]);
      aliasesInFile.set(program, aliases);
      return aliases;
    }
    this.aliases ??= writesThroughAliases(programs, this.modules);
    return this.aliases;
  }

  private routesOf(write: Write, variable: Variable): Route[] {
    const known = this.routes.get(write);
    if (known) return known;
    const { scope } = variable;
    const start = variable.name.startsWith(MEMBER) ? functionAround(scope) : scope;
    // A loop's own variables are new in each round, so that loop is not on the way to them.
    const isOwnLoop = (step: Step): boolean => step.kind === 'loop' && isSameNode(step.scope, scope);
    const passes = (route: Route): boolean =>
      route.some(({ kind }) => kind === 'unseen-call') ||
      (write.alias?.calls ?? []).every((call) => route.some((step) => step.kind === 'call' && step.call === call));
    const { callers } = this.evaluator;
    const all = callers.routesTo(write.statement, start);
    const isCache = isAssignment(write) && all.length > MAX_ROUTES_TO_ASSIGNMENT;
    const routes = (isCache ? callers.routesFromAnywhere(write.statement) : all)
      .filter(passes)
      .map((route) => route.filter((step) => !isOwnLoop(step)));
    this.routes.set(write, routes);
    return routes;
  }

  /** Without asking what decides: a write certainly happens only where it stands in line before the read. */
  private possibleEvents(writes: Write[], { variable, moment, context }: Read): Event[] {
    const fn = writes[0] && functionAround(writes[0].statement);
    const isCertain = ({ statement, alias }: Write): boolean =>
      !alias &&
      fn !== undefined &&
      isSameNode(functionAround(statement), fn) &&
      (moment === 'end' ||
        !encloses(fn, moment.node) ||
        statement.to <= moment.node.from ||
        !isSameNode(functionAround(moment.node), fn)) &&
      stepsTo(statement, encloses(fn, variable.scope) ? variable.scope : fn).every(({ kind }) => kind === 'no-exit');
    return writes.map((write) => ({ write, frame: context.frame, when: isCertain(write) || 'maybe', time: END }));
  }

  /** The runs of the writes that the read sees, in order. */
  private eventsOf(writes: Write[], read: Read): Event[] {
    const { variable, moment, context } = read;
    const clock = this.clockFor(variable, context.frame);
    // The variable is read first, then the list or object in it is looked into, and then what is inside that.
    const times = [moment, ...(context.readAt ?? ['end' as const])].map((each) => clock.timeOf(each));
    const depthOf = ({ path, mutation }: Write): number => path.length + (mutation ? 1 : 0);
    const deepest = Math.max(...writes.map(depthOf));
    const last =
      deepest >= times.length
        ? END
        : (times
            .slice(0, deepest + 1)
            .sort(compare)
            .at(-1) ?? END);

    const events = writes
      .flatMap((write) => this.runsOf(write, read, clock, last))
      .sort((a, b) => compare(a.time, b.time));
    const replaced: Event[] = [];
    const seen = events.flatMap((event): Event | [] => {
      const { write, time, repeats } = event;
      const depth = depthOf(write);
      const isLate = repeats !== 'anytime' && compare(time, times[Math.min(depth, times.length - 1)] ?? END) > 0;
      const replacesLater =
        write.mutation?.isOperator && compare(time, times[Math.min(depth - 1, times.length - 1)] ?? END) > 0;
      if (replacesLater && repeats !== 'anytime' && !isLate) return { ...event, isAfterRead: true };
      if (isLate && depth < times.length) {
        if (!write.mutation) replaced.push(event);
        return [];
      }
      // Once the value that was read has been replaced, later changes go to the new one.
      const isDetached = or(
        ...replaced.filter((other) => startsWith(write.path, other.write.path)).map(({ when }) => when),
      );
      const when = and(
        event.when,
        not(isDetached),
        isLate ? this.evaluator.unknowns.uncertainty('is seen', [write.statement, ...placeOf(moment)], event) : true,
      );
      return when === false ? [] : { ...event, when };
    });
    return seen;
  }

  private runsOf(write: Write, { variable, context, moment }: Read, clock: Clock, last: Time): Event[] {
    const { statement, alias } = write;
    const { flow, unknowns, callers } = this.evaluator;
    const program = programOf(statement);
    const isField = variable.name.startsWith(MEMBER) && !alias && encloses(functionAround(statement), variable.scope);
    const isHoisted = write.isDeclaration && write.value.kind === 'function';
    if (isField || isHoisted) return [{ write, frame: context.frame, when: true, time: [-Infinity, statement.to] }];
    const isTooLate = (frame: Frame): boolean => compare(clock.timeIn(frame, undefined, -Infinity), last) > 0;
    // The objects of a class are not told apart, so with several of them no write is certain to concern this one.
    const isShared = variable.name.startsWith(MEMBER) && callers.instantiationsOf(variable.scope).length > 1;
    const isDoubtful = (alias && !alias.isCertain && !write.keys.includes(undefined)) || isShared;
    return this.routesOf(write, variable).flatMap((route) => {
      this.evaluator.spend(1, 1);
      const [first] = route;
      const isInLine = route.every(({ kind }) => /^(test|no-exit|try)$/.test(kind));
      if (isInLine && compare(clock.timeIn(context.frame, statement, statement.to + 0.5), last) > 0) return [];
      const start = first?.kind === 'call' || first?.kind === 'each' ? programOf(first.call.node) : program;
      const mayNotRun =
        start !== programOf(variable.scope) && isInLineOrCall(route) && this.modules.rankOf(start) === undefined;
      return flow.runsOf(route, context.frame, isTooLate).map((run): Event => {
        const { repeats } = run;
        const when = and(
          run.when,
          isDoubtful || mayNotRun ? unknowns.uncertainty('is meant', [statement, ...placeOf(moment)], run) : true,
        );
        if (repeats === 'anytime' || mayNotRun) return { ...run, write, when, time: END, repeats: 'anytime' };
        // Every read inside a loop of unknown length may see every write in it.
        const time = repeats
          ? clock.timeIn(repeats.frame, repeats.node, repeats.node.from)
          : clock.timeIn(run.frame, statement, statement.to + 0.5);
        return { ...run, write, when, time };
      });
    });
  }

  private applied(
    { write, frame, when, repeats, isAfterRead }: Event,
    current: Node | undefined,
    outer: Context,
  ): Node {
    const { evaluator } = this;
    const { statement, mutation } = write;
    const context = { ...(inside(write.path, outer) ?? outer), frame };
    const unknown = (): ReturnType<typeof evaluator.unknowns.at> => evaluator.unknowns.at(statement, context);
    const update = (previous: Node): Node => {
      if (!mutation) return evaluator.evaluate(write.value, context);
      const isReplaced = options(previous).every(({ type }) => type !== 'list' && type !== 'map');
      // An operator gives a new string or number, which neither an earlier read nor another name sees.
      if (mutation.isOperator && isReplaced && (isAfterRead || (write.alias && write.alias.original.path.length === 0)))
        return previous;
      if (mutation.handedTo) return this.handedOver(previous, write, context);
      const isOwnMethod = entriesAt(previous).some(
        ({ key, value }) =>
          key === mutation.method && options(value).some((each) => evaluator.unknowns.traitsOf(each).fn),
      );
      if (isOwnMethod) return previous;
      const next = evaluator.evaluate(mutation.apply(evaluated(previous, statement)), context);
      // Adding an item twice adds nothing new, but counting or removing twice does.
      const isRepeatable =
        write.value.kind === 'plus' && options(next).every(({ type }) => type === 'list' || type === 'map');
      if (repeats && !isRepeatable && !mutation.isIdempotent) return unknown();
      return frame.iteration?.isUnordered
        ? forCases(next, (each) => (each.type === 'list' ? { ...each, isUnordered: true } : each))
        : next;
    };
    if (!current)
      return either([{ value: update({ type: 'absent', line: 0 }), when }], evaluator.unknowns.lineOf(statement));
    evaluator.spend(options(current).length + entriesAt(current).length, current.line);
    const keys = write.keys.map((key) => (key ? evaluator.evaluate(key, usedAt(key.node, context)) : 'any'));
    let places = 0;
    const mayBeMeant = (): Condition => evaluator.unknowns.uncertainty(`place ${places++}`, [statement], context);
    return stored(current, keys, { update, when, mayBeMeant, unknown });
  }

  /** The value after a loop over its items that is not followed. The field of each is unknown, or stays as it was. */
  private rewritten(value: Node, { path, statement }: Write, context: Context): Node {
    const { unknowns } = this.evaluator;
    const unknown = (): Dynamic => unknowns.at(statement, context);
    const mayBeMeant = (): Condition => 'maybe';
    const keys = path.map((key) => (key === undefined ? 'any' : text(key, value.line)));
    return stored(value, keys, { update: unknown, when: true, mayBeMeant, unknown });
  }

  /** Code that is not read may take items out of a list, and change the flags in an object. */
  private handedOver(previous: Node, { mutation, statement }: Write, context: Context): Node {
    const { evaluator } = this;
    const { unknowns } = evaluator;
    const callee =
      mutation?.handedTo && evaluator.evaluate(mutation.handedTo, { ...usedAt(statement, context), focus: [''] });
    if (!callee || options(callee).every((value) => unknowns.traitsOf(value).fn)) return previous;
    const unknown = unknowns.at(statement, context);
    const isKept = (part: Node): Condition => unknowns.factAbout('keeps', unknown, ...options(part));
    return forCases(previous, (value) => {
      if (value.type === 'list')
        return listOf(
          itemsOf(value).map((item) => ({ ...item, when: and(item.when, isKept(item.value)) })),
          value,
        );
      if (value.type !== 'map') return value;
      const entries = value.entries.map((entry) =>
        entry.key === context.focus[0] && entry.value.type === 'scalar'
          ? {
              ...entry,
              value: ifElse(
                isKept(entry.value),
                () => entry.value,
                () => unknown,
                entry.line,
              ),
            }
          : entry,
      );
      return entries.every((entry, index) => entry === value.entries[index]) ? value : { ...value, entries };
    });
  }
}

/** It sets a field of any item, as `pages.forEach((page) => { page.url = … })` does. */
function rewritesItems({ path, mutation }: Write): boolean {
  return !mutation && path.includes(undefined) && path.at(-1) !== undefined;
}

function placeOf(moment: Moment): SyntaxNode[] {
  return moment === 'end' ? [] : [moment.node];
}

function isInLineOrCall(route: Route): boolean {
  return route.every(({ kind }) => kind !== 'unseen-call' && kind !== 'construction');
}

function startsWith(path: Write['path'], start: Write['path']): boolean {
  return start.every((key, index) => key !== undefined && key === path[index]);
}

function nodesOf(step: Step): SyntaxNode[] {
  switch (step.kind) {
    case 'test':
      return [step.test.node];
    case 'no-exit':
      return stepsTo(step.exit, step.block)
        .filter(({ kind }) => kind !== 'no-exit')
        .flatMap(nodesOf)
        .concat(step.exit.firstChild ?? []);
    case 'loop':
      return [step.source.node, ...(step.counter ? [step.node] : [])];
    case 'repeat':
      return [step.node];
    case 'try':
      return [step.body];
    case 'call':
      // The callee is left out, or all of the function would count and not only the way to the statement.
      return [step.call.node.lastChild ?? step.call.node];
    case 'each':
      return [(calleeOf(step.call).receiver ?? step.call).node];
    case 'unseen-call':
      return step.deciding;
    default:
      return [];
  }
}
