// Reads a name, a key of an object or an item of a list.
import type { SyntaxNode } from '@lezer/common';
import {
  type Case,
  casesOf,
  entriesFor,
  isEmpty,
  type ListNode,
  type MapNode,
  type Node,
  options,
  type Value,
} from '../tree.ts';
import { overriding } from './aliases.ts';
import { either, forCases, ifElse, variantsOf } from './combine.ts';
import { around, type Context, type Moment, usedAt, visibleFrames } from './context.ts';
import type { Evaluator, Settings } from './evaluate.ts';
import { type Expression, isSelf, literalOf, MEMBER } from './expression.ts';
import { itemAt } from './library.ts';
import type { Modules } from './modules.ts';
import { keyOf } from './operators.ts';
import { encloses, functionAround, programOf } from './program.ts';
import type { Variable } from './variable.ts';

type Access = Extract<Expression, { kind: 'name' | 'member' }>;

export class Members {
  private readonly evaluator: Evaluator;
  private readonly modules: Modules;
  private readonly isOverridden: Settings['isOverridden'];
  /** The objects that a file's own variables hold. Code that was not read may have given them more keys. */
  private readonly shared = new WeakSet<Value>();

  constructor(evaluator: Evaluator, modules: Modules, isOverridden: Settings['isOverridden']) {
    this.evaluator = evaluator;
    this.modules = modules;
    this.isOverridden = isOverridden;
  }

  read(expression: Access, context: Context): Node {
    const { evaluator } = this;
    const { node } = expression;
    const program = programOf(node);
    const body = !evaluator.isTracing && isSelf(expression) ? program.classAround(node) : undefined;
    if (body) return evaluator.names.namespace({ kind: 'namespace', scope: body, prefix: MEMBER, node }, context);
    const reference = program.referenceTo(expression);
    if (reference?.path.length === 0) return this.variable(reference.variable, expression, context);
    if (expression.kind === 'name' || !expression.key) return evaluator.unknowns.at(node, context);

    const isLiteral = literalOf(expression.key) !== undefined;
    return forCases(evaluator.evaluate(expression.key, usedAt(node, context)), (key) => {
      const name = keyOf(key);
      // The items of a list are evaluated whole, whichever is asked for.
      const object = evaluator.evaluate(
        expression.object,
        around(key.type === 'text' ? name : undefined, node, context),
      );
      if (name !== undefined) return this.lookUp(object, name, node, context, isLiteral);
      return forCases(object, (value) => this.anyMember(value, key, node, context));
    });
  }

  /** A key that is written out, and that a shared object lacks, is unknown. Any other missing key is absent. */
  lookUp(object: Node, key: string, node: SyntaxNode, context: Context, isWrittenOut = true): Node {
    const { unknowns, isTracing } = this.evaluator;
    return forCases(object, (value) => {
      const unknown = (): Node => unknowns.from(value, key, node, context);
      if (isEmpty(value)) return value;
      // The member of an enumeration is read as the value that it stands for.
      if ((value.type === 'text' || value.type === 'scalar') && key === 'value') return value;
      if (value.type === 'text' && key === 'length')
        return { type: 'scalar', value: value.value.length, line: value.line };
      if (value.type === 'list') return this.itemOf(value, key, node, context) ?? unknown();
      if (value.type !== 'map') return unknown();
      const found = this.entryOf(value, key, node, context);
      const isShared = !isTracing && isWrittenOut && (this.shared.has(value) || this.evaluator.names.isClass(value));
      if (isShared) this.share(found);
      return isShared && found.type === 'absent' ? unknowns.at(node, context) : found;
    });
  }

  share(node: Node): Node {
    for (const value of options(node)) if (value.type === 'map') this.shared.add(value);
    return node;
  }

  private variable(variable: Variable, expression: Access, context: Context): Node {
    const { names, unknowns, isTracing } = this.evaluator;
    const { node } = expression;
    const isLive = expression.kind === 'name' && expression.isLive;
    const moment: Moment = isLive ? (context.readAt?.[0] ?? 'end') : { node, frame: context.frame };
    const isMember = variable.name.startsWith(MEMBER);
    const ofCaller =
      isMember && !isTracing && expression.kind === 'name'
        ? this.ofReceiver(variable.name.slice(MEMBER.length), node, context)
        : undefined;
    if (ofCaller) return ofCaller;
    const value = names.valueOf(variable, node, context, moment);
    if (!functionAround(variable.scope).parent && !programOf(node).language.functions.includes(variable.scope.name))
      this.share(value);
    if (!isMember || expression.kind !== 'name') return value;
    const type = programOf(variable.scope).nameOfClass(variable.scope);
    const isReplaced = type !== undefined && this.isOverridden?.(type, variable.name.slice(MEMBER.length));
    const others = isTracing
      ? []
      : overriding(variable, this.modules).map((other) => names.valueOf(other, node, context, moment));
    return this.evaluator.anyOf([value, ...others, ...(isReplaced ? [unknowns.at(node, context)] : [])], node, context);
  }

  /** `this.key` in a method, read from the object that the method was called on. That may be of a subclass. */
  private ofReceiver(key: string, node: SyntaxNode, context: Context): Node | undefined {
    const { binding, caller } =
      [...visibleFrames(context.frame)].find(
        ({ binding }) =>
          binding?.self &&
          programOf(binding.fn) === programOf(node) &&
          encloses(binding.fn, node) &&
          !/Arrow|Lambda/.test(binding.fn.name),
      ) ?? {};
    if (!binding?.self || !caller) return undefined;
    if (isSelf(binding.self)) return this.ofReceiver(key, binding.self.node, { ...context, frame: caller });
    const object = this.evaluator.evaluate(binding.self, { ...around(key, node, context), frame: caller });
    const hasKey = options(object).every((value) => entriesFor(value, key).some((entry) => entry.key === key));
    return hasKey ? this.lookUp(object, key, node, context) : undefined;
  }

  /** An unknown entry after the key, as from a spread of the environment, may replace its value. */
  private entryOf(map: MapNode, key: string, node: SyntaxNode, context: Context): Node {
    const { unknowns, isTracing } = this.evaluator;
    return entriesFor(map, key).reduce<Node>(
      (earlier, entry, index) => {
        if (entry.key === key) return entry.value;
        const unknown = forCases(entry.value, (value) => unknowns.from(value, key, node, context));
        const isSet = isTracing ? 'maybe' : unknowns.factAbout('is set', ...options(unknown));
        return index === 0
          ? unknown
          : ifElse(
              isSet,
              () => unknown,
              () => earlier,
              entry.line,
            );
      },
      { type: 'absent', line: map.line },
    );
  }

  private itemOf(list: ListNode, key: string, node: SyntaxNode, context: Context): Node | undefined {
    const isIndex = /^-?\d+$/.test(key);
    if (!isIndex && key !== 'length') return undefined;
    const { line } = list;
    const isCircular = programOf(node).language.imports === 'python';
    const results = variantsOf(list)?.map(
      ({ value: items, when }): Case<Node> => ({
        value: isIndex ? itemAt(items, Number(key), isCircular, line) : { type: 'scalar', value: items.length, line },
        when,
      }),
    );
    if (results) return either(results, line);
    return isIndex ? this.anyMember(list, this.evaluator.unknowns.at(node, context), node, context) : undefined;
  }

  /** Under an unknown key, each value counts, on the condition that the key is its own. */
  private anyMember(object: Value, key: Value, node: SyntaxNode, context: Context): Node {
    const { unknowns, collections, isTracing } = this.evaluator;
    const pairs = object.type === 'list' || object.type === 'map' ? collections.pairs(object, node, context) : [];
    if (pairs.length === 0) return isEmpty(object) ? object : unknowns.from(object, undefined, node, context);
    const cases = pairs.flatMap(({ value: [own, value] }, index) =>
      casesOf(own).map((name) => ({
        value,
        when: isTracing
          ? ('maybe' as const)
          : name.value.type === 'dynamic'
            ? unknowns.uncertainty(`item ${index}`, [node], context)
            : unknowns.equality(key, name.value),
      })),
    );
    return either(cases, object.line);
  }
}
