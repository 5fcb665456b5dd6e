// Finds the calls of a function, and from them the ways in which a statement can be reached.
import type { SyntaxNode } from '@lezer/common';
import { unique } from '../../model/lists.ts';
import { statementAround } from '../languages/language.ts';
import { options } from '../tree.ts';
import { type Step, stepsTo } from './control.ts';
import type { Evaluator } from './evaluate.ts';
import { type Call, calleeOf, EXPORT, type Expression, importIn, literalOf } from './expression.ts';
import type { Modules } from './modules.ts';
import { callTaking, encloses, functionAround, isSameNode, type Program, programOf } from './program.ts';

/** Past these, a function counts as called from anywhere. */
const MAX_MENTIONS = 60;
const MAX_ROUTES = 60;
const MAX_CALL_DEPTH = 10;
/** Searching this many characters takes about as long as one step of an evaluation. */
const CHARACTERS_SEARCHED_PER_STEP = 500;

/** The methods that call their first argument once for each item. */
const CALLS_FOR_EACH = /^(forEach|map|flatMap|filter)$/;
const CONSTRUCTOR = /^(constructor|__init__|__construct)$/;

/** The steps that lead to a statement. */
export type Route = Step[];

/** One way into a function. `at` is the call, or the place where the function is handed over. */
interface Entrance {
  step: Step;
  at?: SyntaxNode;
}

/** The names by which a function is called. A constructor goes by the name of its class. */
export function namesOf(fn: SyntaxNode): string[] {
  const program = programOf(fn);
  const names = program.functions.namesOf(fn);
  const body = isConstructor(fn) ? program.classAround(fn) : undefined;
  return body ? [program.nameOfClass(body) ?? ''] : names;
}

export function isConstructor(fn: SyntaxNode): boolean {
  const name = fn.getChild('PropertyDefinition') ?? fn.getChild('Name') ?? fn.getChild('VariableName');
  return fn.name === 'ConstructorDeclaration' || (!!name && CONSTRUCTOR.test(programOf(fn).text(name)));
}

export class Callers {
  /** Set once a function that other files can call was taken to have no callers but those that were seen. */
  hasAssumedAllKnown = false;
  private readonly evaluator: Evaluator;
  private readonly modules: Modules;
  private readonly expectsUnseen: boolean;
  private readonly entrances = new Map<string, Entrance[]>();

  constructor(evaluator: Evaluator, modules: Modules, expectsUnseen: boolean) {
    this.evaluator = evaluator;
    this.modules = modules;
    this.expectsUnseen = expectsUnseen;
  }

  /** Every way from the start of `scope` to a node. There is none in a function that nothing calls. */
  routesTo(node: SyntaxNode, scope: SyntaxNode, open: SyntaxNode[] = []): Route[] {
    const fn = functionAround(node);
    const isSameFile = programOf(node) === programOf(scope);
    if (isSameFile && encloses(scope, node) && (!fn.parent || encloses(fn, scope))) return [stepsTo(node, scope)];
    // Another file's outermost code can reach only what is outermost in this one.
    if (!fn.parent) return scope.parent ? [] : [stepsTo(node, fn)];
    const inner = stepsTo(node, fn);
    if (open.length > MAX_CALL_DEPTH || open.some((other) => isSameNode(other, fn)))
      return this.routesFromAnywhere(node);
    this.evaluator.spend(1, this.evaluator.unknowns.lineOf(node));
    const routes = this.entrancesOf(fn).flatMap(({ step, at }) =>
      (at ? this.routesTo(at, scope, [...open, fn]) : [[]]).map((outer) => [...outer, step, ...inner]),
    );
    return routes.length > MAX_ROUTES ? this.routesFromAnywhere(node) : routes;
  }

  /** One route that stands for all the calls of the function around a node. */
  routesFromAnywhere(node: SyntaxNode): Route[] {
    const fn = functionAround(node);
    const deciding = this.entrancesOf(fn).flatMap(({ step, at }) =>
      step.kind === 'unseen-call' ? step.deciding : at ? statementAround(at) : [],
    );
    return [[{ kind: 'unseen-call', fn, deciding }, ...stepsTo(node, fn)]];
  }

  /** The calls that make an object of a class. */
  instantiationsOf(body: SyntaxNode): Call[] {
    const program = programOf(body);
    const name = program.nameOfClass(body) ?? '';
    return this.modules.with(program).flatMap((each) => each.callsNamed(name));
  }

  private entrancesOf(fn: SyntaxNode): Entrance[] {
    const key = `${programOf(fn).path} ${fn.from} ${fn.to}`;
    const known = this.entrances.get(key);
    if (known) return known;
    // Telling what a name means may take the value of a variable that this very function sets.
    this.entrances.set(key, [{ step: { kind: 'unseen-call', fn, deciding: [] } }]);
    const entrances = isConstructor(fn) ? this.constructions(fn) : this.search(fn);
    this.entrances.set(key, entrances);
    return entrances;
  }

  private constructions(fn: SyntaxNode): Entrance[] {
    const calls = this.instantiationsOf(programOf(fn).classAround(fn) ?? fn);
    this.hasAssumedAllKnown ||= calls.length > 0;
    if (calls.length === 0 || this.expectsUnseen) return [{ step: { kind: 'construction', fn } }];
    return calls.map((call) => ({ step: { kind: 'call', call, fn }, at: call.node }));
  }

  private search(fn: SyntaxNode): Entrance[] {
    const unseen = (deciding: SyntaxNode[]): Entrance[] => [{ step: { kind: 'unseen-call', fn, deciding } }];
    const program = programOf(fn);
    const names = namesOf(fn);
    // A getter is called wherever it is read, and a decorator may register a function anywhere.
    if (fn.getChild('get') || fn.getChild('set'))
      return unseen(names.flatMap((name) => statementsNaming(name, program)));
    if (names.length === 0) return [this.entranceAt(fn, fn)];
    const mentions = this.modules.with(program).flatMap((each) => this.mentionsIn(each, fn, names));
    if (mentions.length > MAX_MENTIONS)
      return unseen(mentions.map(({ call, expression }) => (call ?? expression).node));

    const seen = mentions.filter(({ expression }) => this.mayBe(expression, fn));
    const entrances = seen.map(({ expression, call }): Entrance => {
      return call ? { step: { kind: 'call', call, fn }, at: call.node } : this.entranceAt(expression.node, fn);
    });
    const isRegistered = isDecorated(fn);
    const isInTable = /^(Property|Pair|DictionaryExpression)$/.test(
      fn.name === 'Property' ? fn.name : (fn.parent?.name ?? ''),
    );
    const isReachable = isInTable || isVisibleOutside(fn, names);
    if (entrances.length > 0 && isReachable && !isRegistered && !this.expectsUnseen) this.hasAssumedAllKnown = true;
    else if (isReachable || isRegistered) entrances.push(...unseen(isInTable ? usesOf(fn) : []));
    // A method of the same name, on an object that is not known, may be this one.
    const doubtful = mentions.filter(
      (mention) => mention.call && !seen.includes(mention) && this.isUnknown(mention.expression),
    );
    const isMethod = isInTable || program.classAround(fn) !== undefined;
    return isMethod && doubtful.length > 0
      ? [...entrances, ...unseen(doubtful.flatMap(({ call }) => call?.node ?? []))]
      : entrances;
  }

  /** What becomes of a function at a place where it stands as a value. */
  private entranceAt(value: SyntaxNode, fn: SyntaxNode): Entrance {
    let node = value;
    while (node.parent?.name === 'ParenthesizedExpression') node = node.parent;
    const outer = programOf(node).lower(node.parent);
    if (outer.kind === 'call' && encloses(outer.callee.node, value))
      return { step: { kind: 'call', call: outer, fn }, at: outer.node };
    const call = callTaking(node);
    if (!call) return { step: { kind: 'unseen-call', fn, deciding: usesOf(node) } };
    const { name, receiver } = calleeOf(call);
    if (receiver && CALLS_FOR_EACH.test(name) && call.args[0] && encloses(node, call.args[0].node))
      return { step: { kind: 'each', call, fn }, at: call.node };
    // A package calls a handler whatever else the file says. What the file's own code does with it can change.
    const isForPackage = options(this.valueOf(call.callee)).every(
      (callee) => this.evaluator.unknowns.traitsOf(callee).origin,
    );
    return { step: { kind: 'unseen-call', fn, deciding: isForPackage ? [] : [call.node] }, at: call.node };
  }

  /** The expressions of a file that may mean a function, going by their names alone. */
  private mentionsIn(program: Program, fn: SyntaxNode, names: string[]): { expression: Expression; call?: Call }[] {
    const home = programOf(fn);
    const imported = program === home ? [] : [...program.namesIn(program.top).values()];
    const renamed = imported.flatMap(({ name, writes: [first] }) => {
      const module = first && importIn(first.value);
      const isOfHome = module && this.modules.importedBy(module).includes(home);
      return isOfHome && first && this.mayBe(first.value, fn) ? name : [];
    });
    const all = unique([...names, ...renamed]);
    const computed = program
      .callsNamed('')
      .filter(({ callee }) => callee.kind === 'member' && callee.key && !literalOf(callee.key));
    const calls = [...all.flatMap((name) => program.callsNamed(name)), ...computed];
    this.evaluator.spend((all.length * program.source.length) / CHARACTERS_SEARCHED_PER_STEP, 1);
    const values = all
      .flatMap((name) => valuesNamed(name, program))
      .filter(
        ({ node }) =>
          !calls.some(({ callee }) => callee.node.to === node.to || isSameNode(callee.node, node.parent ?? node)),
      );
    return [
      ...calls.map((call) => ({ expression: call.callee, call })),
      ...values.map((expression) => ({ expression })),
    ];
  }

  private mayBe(expression: Expression, fn: SyntaxNode): boolean {
    return options(this.valueOf(expression)).some((value) => {
      const other = this.evaluator.unknowns.traitsOf(value).fn;
      return other !== undefined && isSameNode(other, fn);
    });
  }

  /** Whether an expression is unknown for another reason than that it comes from a package or a global. */
  private isUnknown(expression: Expression): boolean {
    return options(this.valueOf(expression)).some((value) => {
      const { fn, origin, parametersOf } = this.evaluator.unknowns.traitsOf(value);
      return value.type === 'dynamic' && !fn && (!origin || parametersOf !== undefined);
    });
  }

  private valueOf(expression: Expression): ReturnType<Evaluator['evaluate']> {
    return this.evaluator.evaluate(expression, { ...this.evaluator.top, focus: [''] });
  }
}

/** The statement that a value stands in, and those that use the variables which that statement sets. */
function usesOf(value: SyntaxNode): SyntaxNode[] {
  const program = programOf(value);
  const statement = statementAround(value);
  const defined = [
    ...statement.getChildren('VariableDefinition'),
    statement.getChild('VariableName', null, 'AssignOp') ?? [],
  ].flat();
  return [statement, ...defined.flatMap((name) => statementsNaming(program.text(name), program))];
}

function statementsNaming(name: string, program: Program): SyntaxNode[] {
  return valuesNamed(name, program).map(({ node }) => statementAround(node));
}

/** The places where a name is read. */
export function valuesNamed(name: string, program: Program, withExports = false): Expression[] {
  const found: Expression[] = [];
  for (let at = program.source.indexOf(name); name && at >= 0; at = program.source.indexOf(name, at + name.length)) {
    const node = program.top.resolveInner(at, 1);
    const { parent } = node;
    if (!parent || program.text(node) !== name || isOnlyNamed(node, parent)) continue;
    if (!withExports && isExported(parent, program)) continue;
    const isShorthand = node.name === 'PropertyDefinition' && !node.nextSibling;
    const own: Expression = isShorthand ? { kind: 'name', names: [name], node } : program.lower(node);
    const expression = own.kind === 'name' && parent.name !== 'FieldAccess' ? own : program.lower(parent);
    if (expression.kind === 'name' || expression.kind === 'member') found.push(expression);
    if (found.length > MAX_MENTIONS) break;
  }
  return found;
}

/** Python's decorators stand around a function, TypeScript's inside it, and Java's annotations among its modifiers. */
function isDecorated(fn: SyntaxNode): boolean {
  const modifiers = fn.getChild('Modifiers');
  const mark = fn.getChild('Decorator') ?? modifiers?.getChild('Annotation') ?? modifiers?.getChild('MarkerAnnotation');
  return Boolean(mark) || fn.parent?.name === 'DecoratedStatement';
}

function isOnlyNamed(node: SyntaxNode, parent: SyntaxNode): boolean {
  const target = parent.name === 'MemberExpression' && parent.to === node.to ? parent : node;
  const isAssigned = /^(AssignOp|Equals)$/.test(target.nextSibling?.name ?? '');
  return isAssigned || /^(Import|FunctionDefinition|MethodDeclaration|MethodName)/.test(parent.name);
}

/** Whether a name stands in an export, as in `export { name }` or `module.exports = { name }`. */
function isExported(parent: SyntaxNode, program: Program): boolean {
  let outer = parent;
  while (outer.parent && /^(Property|ObjectExpression)$/.test(outer.name)) outer = outer.parent;
  return (
    outer.name.startsWith('Export') ||
    /^(module\.)?exports\b[\w.]*\s*=/.test(program.slice(outer.from, outer.from + 60))
  );
}

/** Whether a file that was not read could call a function. */
function isVisibleOutside(fn: SyntaxNode, names: string[]): boolean {
  const program = programOf(fn);
  if (program.classAround(fn)) return true;
  if (functionAround(fn).parent) return fn.parent?.name === 'AssignmentExpression';
  if (program.language.imports !== 'node') return !names.every((name) => name.startsWith('_'));
  const exported = [...program.namesIn(program.top).values()].filter(
    ({ name }) => name === 'exports' || name.startsWith(EXPORT),
  );
  const namesIt = ({ node }: Expression): boolean =>
    encloses(node, fn) ||
    program
      .text(node)
      .split(/[^\w$]+/)
      .some((word) => names.includes(word));
  return (
    fn.parent?.name === 'AssignmentExpression' ||
    exported.some(({ writes }) => writes.some(({ value }) => namesIt(value)))
  );
}
