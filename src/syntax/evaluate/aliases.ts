// Finds the writes that reach a variable through another name: an alias, a parameter, a loop's item or an import.
import { groupBy } from '../../model/lists.ts';
import { namesOf } from './callers.ts';
import { argumentFor, type Call, calleeOf, type Expression, literalOf, MEMBER, type Parameter } from './expression.ts';
import type { Modules } from './modules.ts';
import { changeMadeBy } from './mutations.ts';
import { callTaking, type Program, programOf } from './program.ts';
import { type Alias, isAssignment, type Variable, type Write } from './variable.ts';

/** The expressions that are looked at to find what one statement may change. */
const MAX_VISITS = 100;

/** Calls that give back the object that they are given, one of its items, or a new list of the same items. */
const GIVES_SAME = /^(sort|reverse|freeze|seal|assign)$/;
const GIVES_ITEM = /^(find|findLast|at|pop|shift|next)$/;
const GIVES_SAME_ITEMS =
  /^(filter|slice|concat|values|copy|list|tuple|sorted|reversed|from|toSorted|toReversed|stream)$/;
/** Methods that pass each item to their callback. */
const PASSES_ITEMS = /^(forEach|map|flatMap|filter|find|some|every|reduce)$/;
/** Calls that are taken to leave their arguments as they are. */
const ONLY_READS =
  /^(log|print\w*|pprint|debug|info|warn\w*|error|trace|json|send|write|end|freeze|expect|(assert|validate|check|verify)\w*)$/i;

/** The part of an expression's value that a statement changes. */
interface Part extends Pick<Write, 'path' | 'keys'>, Omit<Alias, 'original'> {}

const ANY = { path: [undefined], keys: [undefined], isCertain: false };

export interface AliasedWrites {
  byVariable: Map<Variable, Write[]>;
  /** The statements whose target has too many names to follow. They may write to any variable. */
  unfollowed: Write[];
}

/** Without `modules`, only aliases within each file are followed. */
export function writesThroughAliases(programs: readonly Program[], modules?: Modules): AliasedWrites {
  const searches = programs.flatMap((program) => {
    const own = program.variables
      .filter(({ writes }) => !writes.every(isAssignment))
      .flatMap((variable) =>
        variable.writes.flatMap((write) =>
          isAssignment(write) ? [] : new Search(write, modules).fromVariable(variable),
        ),
      );
    const others = [...program.otherWrites, ...(modules ? handOvers(program) : [])];
    return [...own, ...others.map((write) => new Search(write, modules).fromTarget(write.target))];
  });
  const found = groupBy(
    searches.flatMap((search) => search.found),
    ({ variable }) => variable,
  );
  return {
    byVariable: new Map(Array.from(found, ([variable, all]) => [variable, all.map(({ write }) => write)])),
    unfollowed: searches.filter(({ visits }) => visits >= MAX_VISITS).map(({ original }) => original),
  };
}

/** A call whose result is not used is made for its effect, which may be to change an argument. */
function handOvers(program: Program): (Write & { target: Expression })[] {
  return program.calls.flatMap((call) => {
    if (call.node.parent?.name !== 'ExpressionStatement' || ONLY_READS.test(calleeOf(call).name) || changeMadeBy(call))
      return [];
    const mutation = { apply: (previous: Expression) => previous, handedTo: call.callee };
    return call.args
      .filter(({ kind }) => kind === 'name' || kind === 'member')
      .map((target) => ({ target, path: [], keys: [], value: target, statement: call.node, mutation }));
  });
}

const sources = new WeakMap<Variable, { assignments: Write[]; stores: Write[] }>();

/** The writes that give a variable its value, and those that put something into that value. */
function sourcesOf(variable: Variable): { assignments: Write[]; stores: Write[] } {
  const known = sources.get(variable) ?? {
    assignments: variable.writes.filter((write) => isAssignment(write) && !write.isArgument).slice(0, MAX_VISITS),
    stores: variable.writes.filter((write) => !isAssignment(write)).slice(0, MAX_VISITS),
  };
  sources.set(variable, known);
  return known;
}

/** Goes back from the target of one statement to every variable that may hold the same list or object. */
class Search {
  readonly original: Write;
  readonly found: { variable: Variable; write: Write }[] = [];
  visits = 0;
  private readonly modules: Modules | undefined;
  private readonly open = new Set<Variable>();

  constructor(original: Write, modules: Modules | undefined) {
    this.original = original;
    this.modules = modules;
  }

  fromVariable(variable: Variable): this {
    this.inValuesOf(variable, { ...this.original, calls: [], isCertain: true });
    return this;
  }

  fromTarget(target: Expression): this {
    this.inExpression(target, { path: [], keys: [], calls: [], isCertain: true });
    return this;
  }

  private inVariable(variable: Variable, part: Part): void {
    if (this.open.has(variable)) return;
    const { path, keys, calls, isCertain } = part;
    const { original } = this;
    this.found.push({ variable, write: { ...original, path, keys, alias: { original, calls, isCertain } } });
    this.inValuesOf(variable, part);
  }

  private inValuesOf(variable: Variable, part: Part): void {
    const program = programOf(variable.scope);
    const isShared = ({ value }: Write): boolean =>
      !program.language.copiesArrays || /&\s*$/.test(program.slice(Math.max(0, value.node.from - 3), value.node.from));
    const { assignments, stores } = sourcesOf(variable);
    if (!this.isInside(part, 0)) return;
    this.open.add(variable);
    for (const { value } of assignments.filter(isShared))
      this.inExpression(value, { ...part, isCertain: part.isCertain && assignments.length === 1 });
    // What was stored in the variable, or added to it, is changed with it.
    for (const { path, value, mutation } of this.isInside(part, 1) ? stores.filter(isShared) : []) {
      if (this.isInside(part, path.length + (mutation ? 1 : 0)) && overlaps(path, part.path))
        this.inExpression(value, { ...below(part, path.length), isCertain: false });
    }
    for (const other of this.modules ? overriding(variable, this.modules) : [])
      this.inVariable(other, { ...part, isCertain: false });
    this.open.delete(variable);
  }

  /** Whether the list or object that is changed lies at least this deep in the value. */
  private isInside({ path }: Part, depth: number): boolean {
    return path.length - (this.original.mutation ? 0 : 1) >= depth;
  }

  private inExpression(expression: Expression, part: Part): void {
    if (++this.visits > MAX_VISITS) return;
    const maybe = (...options: Expression[]): void => {
      for (const option of options) this.inExpression(option, { ...part, isCertain: false });
    };
    switch (expression.kind) {
      case 'name':
      case 'member': {
        const reference = programOf(expression.node).referenceTo(expression);
        if (reference) this.inVariable(reference.variable, above(reference, part));
        else if (expression.kind === 'member')
          this.inExpression(
            expression.object,
            above({ path: [expression.key && literalOf(expression.key)], keys: [expression.key] }, part),
          );
        break;
      }
      case 'conditional':
        maybe(expression.whenTrue, expression.whenFalse);
        break;
      case 'and':
        maybe(expression.right);
        break;
      case 'fallback':
        // A parameter's default is used only by the calls that pass nothing.
        this.inExpression(expression.value, { ...part, isCertain: part.isCertain && expression.replaces === 'absent' });
        maybe(expression.fallback);
        break;
      case 'item':
        this.inExpression(expression.source, above(ANY, part));
        break;
      case 'parameter':
        this.inArguments(expression, part);
        break;
      case 'call':
        this.inResult(expression, part);
        break;
      case 'module': {
        const programs = this.modules?.importedBy(expression) ?? [];
        for (const program of programs) this.inExpression(program.surface(expression.isDefault), part);
        if (programs.length === 0 && expression.otherwise) this.inExpression(expression.otherwise, part);
        break;
      }
      case 'namespace': {
        const program = programOf(expression.scope);
        const variable = program.namesIn(expression.scope).get(expression.prefix + part.path[0]);
        const bases = program.bases.filter(({ prefix }) => !variable && prefix === expression.prefix);
        if (variable) this.inVariable(variable, below(part, 1));
        for (const { base } of bases) this.inExpression(base, part);
        break;
      }
      default:
        if (this.isInside(part, 1)) this.inContent(expression, part);
    }
  }

  /** A new list or object is nobody else's, but what it holds may be. */
  private inContent(expression: Expression, part: Part): void {
    const inner = { ...below(part, 1), isCertain: false };
    if (expression.kind === 'spread') this.inExpression(expression.value, above(ANY, inner));
    else if (expression.kind === 'comprehension') this.inExpression(expression.item, inner);
    else if (expression.kind === 'plus')
      for (const operand of expression.operands)
        this.inExpression(operand, part.path[0] === undefined ? above(ANY, inner) : { ...part, isCertain: false });
    else if (expression.kind === 'list')
      for (const item of expression.items) this.inExpression(item, item.kind === 'spread' ? part : inner);
    else if (expression.kind === 'map') {
      for (const { key, value } of expression.properties) {
        const name = key && literalOf(key);
        if (!key) this.inExpression(value, { ...part, isCertain: false });
        else if (overlaps([name], part.path))
          this.inExpression(value, {
            ...inner,
            isCertain: part.isCertain && name !== undefined && name === part.path[0],
          });
      }
    }
  }

  private inArguments(parameter: Parameter, part: Part): void {
    const taking = callTaking(parameter.fn);
    const list = taking && calleeOf(taking).receiver;
    const method = taking ? calleeOf(taking).name : '';
    if (list && method === 'then') this.inExpression(list, { ...part, isCertain: false });
    else if (method === 'reduce' && parameter.index === 0 && taking?.args[1])
      this.inExpression(taking.args[1], { ...part, isCertain: false });
    else if (list && PASSES_ITEMS.test(method)) this.inExpression(list, above(ANY, part));
    const program = programOf(parameter.fn);
    const calls = (this.modules?.with(program) ?? [program]).flatMap((each) =>
      namesOf(parameter.fn).flatMap((name) => each.callsNamed(name).slice(0, MAX_VISITS)),
    );
    for (const call of calls) {
      const argument = argumentFor(call, parameter);
      if (argument) this.inExpression(argument, { ...part, calls: [...part.calls, call] });
    }
  }

  private inResult(call: Call, part: Part): void {
    const { name, receiver } = calleeOf(call);
    const sources = [receiver ?? [], call.args.slice(0, 1)].flat();
    const each = (inner: Part): void => {
      for (const source of sources) this.inExpression(source, inner);
    };
    if (GIVES_SAME.test(name)) each(part);
    const key = /^(get|setdefault)$/.test(name) ? call.args[0] : undefined;
    if (receiver && key) this.inExpression(receiver, above({ path: [literalOf(key)], keys: [key] }, part));
    else if (GIVES_ITEM.test(name)) each(above(ANY, part));
    if (GIVES_SAME_ITEMS.test(name) && this.isInside(part, 1)) each(above(ANY, below(part, 1)));
    // `Object.entries(table)` and `table.items()` give pairs of a key and an item.
    if (/^#?(entries|items|enumerate)$/.test(name) && this.isInside(part, 2)) each(above(ANY, below(part, 2)));
    const programs = this.modules?.with(programOf(call.node)) ?? [];
    for (const fn of programs.flatMap(({ functions }) => functions.named(name).slice(0, MAX_VISITS))) {
      const results = programOf(fn).resultsOf(fn);
      for (const { value } of results) this.inExpression(value, { ...part, isCertain: false });
    }
  }
}

/** The members of the same name in subclasses, which the methods of a member's own class also use. */
export function overriding({ name, scope }: Variable, modules: Modules): Variable[] {
  if (!name.startsWith(MEMBER) || !scope.parent) return [];
  const bases = modules.with(programOf(scope)).flatMap((program) => program.bases);
  const classes = new Set([scope]);
  for (const body of classes) {
    const type = programOf(body).nameOfClass(body);
    for (const { base, owner } of type === undefined ? [] : bases) {
      const written = base.kind === 'name' ? base.names.at(-1) : programOf(owner).text(base.node);
      if (owner.parent && written?.split(/[^\w$]/).at(-1) === type) classes.add(owner);
    }
  }
  return [...classes].slice(1).flatMap((body) => programOf(body).namesIn(body).get(name) ?? []);
}

function above(outer: Pick<Part, 'path' | 'keys'> & { isCertain?: boolean }, part: Part): Part {
  const isCertain = part.isCertain && outer.isCertain !== false;
  return { calls: part.calls, isCertain, path: [...outer.path, ...part.path], keys: [...outer.keys, ...part.keys] };
}

function below(part: Part, levels: number): Part {
  return { ...part, path: part.path.slice(levels), keys: part.keys.slice(levels) };
}

function overlaps(start: Part['path'], path: Part['path']): boolean {
  return start.every((key, index) => key === undefined || (path[index] ?? key) === key);
}
