import type { SyntaxNode } from '@lezer/common';
import { parser } from '@lezer/python';
import { unescapeString } from '../escapes.ts';
import {
  type Expression,
  type Form,
  imported,
  libraryCall,
  literal,
  MEMBER,
  member,
  memberAt,
  named,
  type Property,
  scalar,
  unknown,
} from '../evaluate/expression.ts';
import {
  binary,
  children,
  clausesOf,
  elements,
  enclosing,
  isBroken,
  itemOf,
  type Language,
  type Loop,
  loopOver,
  mapOf,
  numeral,
  partOfList,
  quoted,
  type Reader,
  type Recorder,
  recordAssignment,
  split,
  unary,
} from './language.ts';

const FUNCTIONS = ['FunctionDefinition', 'LambdaExpression'];
const SCOPES = [...FUNCTIONS, 'ClassDefinition'];
const COMPREHENSIONS = [
  'ArgList',
  ...['', 'Array', 'Set', 'Dictionary'].map((kind) => `${kind}ComprehensionExpression`),
];

export const python: Language = {
  parser,
  imports: 'python',
  functions: FUNCTIONS,
  literals: ['DictionaryExpression', 'CallExpression', 'ArgList', 'BinaryExpression', 'String', 'FormatString'],
  falseValues: ['empty'],
  loopOverMapGives: 'keys',
  loop,
  lower,
  records: {
    ...Object.fromEntries(COMPREHENSIONS.map((type) => [type, recordComprehension])),
    NamedExpression: (node, recorder) => bind(node.firstChild, recorder.lower(node.lastChild), node, recorder),
    WithStatement(node, recorder) {
      for (const name of node.getChildren('as'))
        bind(name.nextSibling, unknown(name.prevSibling ?? node), name, recorder);
    },
    AssignStatement: assign,
    UpdateStatement: recordAssignment,
    ImportStatement: recordImport,
    DeleteStatement(node, recorder) {
      for (const part of node.getChildren('MemberExpression')) {
        const target = recorder.lower(part);
        const apply = (previous: Expression): Expression =>
          target.kind === 'member' && target.key ? libraryCall('popped', [previous, target.key], node) : unknown(node);
        if (target.kind === 'name') recorder.assign(target, { kind: 'absent', node }, node);
        else recorder.assign(recorder.lower(part.firstChild), unknown(node), node, { apply });
      }
    },
    FunctionDefinition(node, recorder) {
      const fn = recorder.lower(node);
      const decorators =
        node.parent?.getChildren('Decorator').map((decorator) => recorder.text(decorator).trim()) ?? [];
      // A property is what its function returns.
      const isProperty = decorators.some((decorator) => /^@[\w.]*property$/.test(decorator));
      bind(
        node.getChild('VariableName'),
        isProperty ? { kind: 'call', callee: fn, args: [], node } : fn,
        node,
        recorder,
      );
    },
    ClassDefinition(node, recorder) {
      const scope = enclosing(node, SCOPES);
      const prefix = scope.name === 'ClassDefinition' ? MEMBER : '';
      recorder.className(prefix + recorder.text(node.getChild('VariableName') ?? node), scope, node);
      for (const [base] of elements(node.getChild('ArgList'))) recorder.inherit(MEMBER, recorder.lower(base), node);
    },
    ParamList(node, recorder) {
      const groups = node.firstChild?.name === '(' ? elements(node) : split(children(node));
      for (const group of groups) {
        const parameter = group.find((part) => part.name === 'VariableName');
        const fallback = group.at(-2)?.name === 'AssignOp' ? recorder.lower(group.at(-1)) : undefined;
        if (!parameter || /^(self|cls)$/.test(recorder.text(parameter))) continue;
        const [text, fn] = [recorder.text(parameter), node.parent ?? node];
        // A parameter after `*rest` can be given only by its name.
        const isByName = groups.slice(0, groups.indexOf(group)).some(([first]) => first?.name === '*');
        if (group[0]?.name === '**') recorder.parameter(text, parameter, fn, undefined, 'keywords');
        else
          recorder.parameter(
            text,
            parameter,
            fn,
            fallback,
            group[0]?.name === '*' ? 'rest' : isByName ? 'name' : undefined,
          );
      }
    },
    ForStatement(node, recorder) {
      const parts = children(node);
      const targets = parts.slice(
        parts.findIndex(({ name }) => name === 'for') + 1,
        parts.findIndex(({ name }) => name === 'in'),
      );
      const [first = node] = targets;
      unpack(targets, itemOf(loop(node, recorder), first), (target, value) => store(target, value, first, recorder));
    },
  },
};

function lower(node: SyntaxNode, reader: Reader): Form | undefined {
  const parts = children(node);
  const [first, second, third] = parts;
  switch (node.name) {
    case 'String':
    case 'FormatString':
      return string(node, reader);
    case 'ContinuedString':
      return { kind: 'string', parts: parts.map((part) => reader.lower(part)) };
    case 'Number':
      return numeral(node, reader);
    case 'UnaryExpression':
      return unary(node, reader);
    case 'NamedExpression':
      return reader.lower(third);
    case 'LiteralPattern':
      return parts.length === 1 ? reader.lower(first) : undefined;
    case 'ComprehensionExpression':
    case 'ArrayComprehensionExpression':
      return { kind: 'comprehension', item: reader.lower(second) };
    case 'SetComprehensionExpression':
      return libraryCall('toSet', [{ kind: 'comprehension', item: reader.lower(second), node }], node);
    case 'DictionaryComprehensionExpression': {
      const item: Expression = {
        kind: 'list',
        items: [reader.lower(second), reader.lower(parts[3])],
        node: second ?? node,
      };
      return libraryCall('fromEntries', [{ kind: 'comprehension', item, node }], node);
    }
    case 'None':
      return { kind: 'scalar', value: null };
    case 'Boolean':
      return { kind: 'scalar', value: reader.text(node) === 'True' };
    case 'VariableName':
      return name(node, reader);
    case 'ArrayExpression':
    case 'TupleExpression':
    case 'SetExpression': {
      if (isBroken(node)) return { kind: 'broken' };
      const list: Expression = { kind: 'list', items: elements(node).map((item) => element(item, reader)), node };
      return node.name === 'SetExpression' ? libraryCall('toSet', [list], node) : list;
    }
    case 'DictionaryExpression': {
      const properties = elements(node).map(([key, colon, value]): Property => {
        return key?.name === '**'
          ? { value: reader.lower(colon) }
          : { key: reader.lower(key), value: reader.lower(value) };
      });
      return mapOf(node, properties);
    }
    case 'MemberExpression': {
      const subscript = second?.name === 'Subscript' ? children(second) : [];
      if (subscript[1]?.name === 'Slice')
        return libraryCall('slice', [reader.lower(first), ...boundsOf(subscript[1], reader)], node);
      const key = third ? literal(reader.text(third), third) : subscript.length === 3 && reader.lower(subscript[1]);
      return key ? member(reader.lower(first), key, node) : undefined;
    }
    case 'CallExpression':
      return call(node, reader);
    case 'ArgList':
      // `Settings(key=..., name=...)` is as good as a map. `dict(...)` is one already.
      return node.parent?.firstChild && reader.text(node.parent.firstChild) !== 'dict'
        ? { kind: 'map', properties: argumentsOf(node, reader).properties }
        : undefined;
    case 'ConditionalExpression':
      return {
        kind: 'conditional',
        test: reader.lower(third),
        whenTrue: reader.lower(first),
        whenFalse: reader.lower(parts.at(-1)),
      };
    case 'BinaryExpression':
      return binaryOperation(node, reader);
    case 'ParenthesizedExpression':
    case 'AwaitExpression':
      return reader.lower(second);
    default:
      return undefined;
  }
}

function binaryOperation(node: SyntaxNode, reader: Reader): Form | undefined {
  const parts = children(node);
  const [left, right] = [reader.lower(parts[0]), reader.lower(parts.at(-1))];
  const operator = parts
    .slice(1, -1)
    .map((part) => reader.text(part))
    .join(' ');
  if (operator === '%' && right.kind !== 'scalar')
    return {
      kind: 'call',
      callee: named('sprintf', node),
      args: [left, ...(right.kind === 'list' ? right.items : [right])],
    };
  // `a < b < c` compares `b` twice.
  const isChain = parts[1]?.name === 'CompareOp' && parts[0]?.getChild('CompareOp');
  const last = binary(
    operator === '==' || operator === '!=' ? `${operator}=` : operator,
    isChain ? reader.lower(parts[0]?.lastChild) : left,
    right,
    node,
  );
  return isChain && last ? { kind: 'and', left, right: { ...last, node } } : last;
}

/** The start, the end and the step of `[start:end:step]`. */
function boundsOf(slice: SyntaxNode, reader: Reader): Expression[] {
  const bounds: Expression[] = [{ kind: 'absent', node: slice }];
  for (const part of children(slice)) {
    if (part.name === ':') bounds.push({ kind: 'absent', node: part });
    else bounds[bounds.length - 1] = reader.lower(part);
  }
  return bounds.every(({ kind }) => kind === 'absent') ? [] : bounds;
}

/** One expression, or the tuple that commas make of several. */
function tupleOrValue(parts: SyntaxNode[], node: SyntaxNode, reader: Reader): Expression {
  const isTuple = parts.some(({ name }) => name === ',');
  return isTuple
    ? { kind: 'list', items: split(parts).map((item) => element(item, reader)), node }
    : reader.lower(parts[0]);
}

function loop(statement: SyntaxNode, reader: Reader): Loop {
  const parts = children(statement);
  const source = parts.slice(
    parts.findIndex(({ name }) => name === 'in') + 1,
    parts.findIndex(({ name }) => name === 'Body'),
  );
  return loopOver(tupleOrValue(source, statement, reader), statement);
}

function recordComprehension(node: SyntaxNode, recorder: Recorder): void {
  for (const { keyword, targets, value: source } of node.getChild('for') ? clausesOf(node, recorder) : []) {
    const item = itemOf({ node: keyword, source }, keyword);
    unpack(targets, item, (target, value) => recorder.declare(recorder.text(target), node, value));
  }
}

/** Gives each name of `a, (b, c), *rest` its part of a value. */
function unpack(targets: SyntaxNode[], value: Expression, give: (target: SyntaxNode, part: Expression) => void): void {
  const groups = split(targets);
  const starred = groups.findIndex(([first]) => first?.name === '*');
  const isTuple = targets.length > 1;
  for (const [index, group] of groups.entries()) {
    const target = group.at(-1) ?? value.node;
    const after = groups.length - 1 - index;
    const part =
      index === starred
        ? libraryCall('slice', [value, scalar(index, target), scalar(after > 0 ? -after : null, target)], target)
        : partOfList(value, starred >= 0 && index > starred ? -1 - after : index, false, target);
    const inner = /^(Tuple|Array)Expression$/.test(target.name) ? children(target).slice(1, -1) : undefined;
    if (inner) unpack(inner, isTuple ? part : value, give);
    else give(target, isTuple ? part : value);
  }
}

function string(node: SyntaxNode, reader: Reader): Form {
  const isRaw = /^\w?r/i.test(reader.slice(node.from, node.from + 2).replace(/["'].*/s, ''));
  const cook = (raw: string): string => {
    const text = isRaw ? raw : unescapeString(raw);
    return node.name === 'FormatString' ? text.replace(/([{}])\1/g, '$1') : text;
  };
  return quoted(node, reader, {
    cook,
    holes: node.getChildren('FormatReplacement').map((hole) => [hole, children(hole)[1]]),
  });
}

/** A class's own names are visible directly in its body, but not inside its methods. */
function name(node: SyntaxNode, reader: Reader): Expression {
  const text = reader.text(node);
  const inClass = enclosing(node, SCOPES).name === 'ClassDefinition';
  return { kind: 'name', names: inClass ? [`this.${text}`, text] : [text], node };
}

function element([first, second]: SyntaxNode[], reader: Reader): Expression {
  return first?.name === '*' ? { kind: 'spread', value: reader.lower(second), node: first } : reader.lower(first);
}

/** Keyword arguments become one map after the others. `dict(...)` is a map itself. */
function call(node: SyntaxNode, reader: Reader): Form | undefined {
  const list = node.getChild('ArgList');
  if (!list) return undefined;
  const { args, properties } = argumentsOf(list, reader);
  if (node.firstChild && reader.text(node.firstChild) === 'dict') {
    return {
      kind: 'map',
      properties: [...args.map((value) => ({ value: libraryCall('fromEntries', [value], value.node) })), ...properties],
    };
  }
  if (properties.length > 0) args.push({ kind: 'map', properties, node: list });
  return { kind: 'call', callee: reader.lower(node.firstChild), args };
}

function argumentsOf(list: SyntaxNode, reader: Reader): { args: Expression[]; properties: Property[] } {
  const args: Expression[] = [];
  const properties: Property[] = [];
  if (list.getChild('for'))
    return { args: [{ kind: 'comprehension', item: reader.lower(children(list)[1]), node: list }], properties };
  for (const group of elements(list)) {
    const [first, second, third] = group;
    if (first?.name === '**') properties.push({ value: reader.lower(second) });
    else if (first && second?.name === 'AssignOp') {
      properties.push({ key: literal(reader.text(first), first), value: reader.lower(third) });
    } else args.push(element(group, reader));
  }
  return { args, properties };
}

function recordImport(node: SyntaxNode, recorder: Recorder): void {
  const parts = children(node).filter(({ name }) => name !== '(' && name !== ')');
  const keyword = parts.findIndex(({ name }) => name === 'import');
  const spelled = (some: SyntaxNode[]): string => some.map((part) => recorder.text(part)).join('');
  const from = parts[0]?.name === 'from' ? spelled(parts.slice(1, keyword)) : undefined;
  for (const group of split(parts.slice(keyword + 1))) {
    const alias = group.at(-2)?.name === 'as' ? group.at(-1) : undefined;
    const taken = spelled(alias ? group.slice(0, -2) : group);
    const local = alias ?? group[0] ?? node;
    if (from === undefined) {
      // `import a.b` gives the name `a`, with `b` in it.
      const [first = '', ...inner] = alias ? [recorder.text(alias)] : taken.split('.');
      recorder.declare(first, enclosing(node, SCOPES));
      recorder.assign(memberAt(named(first, local), inner, local), imported(taken, [], local), node);
    } else if (taken === '*') recorder.inherit('', imported(from, [], node));
    else {
      // The name is a module of the package, or else something in it.
      const specifier = from.endsWith('.') ? from + taken : `${from}.${taken}`;
      bind(
        local,
        { kind: 'module', specifier, otherwise: imported(from, [taken], local), node: local },
        node,
        recorder,
      );
    }
  }
}

function assign(node: SyntaxNode, recorder: Recorder): void {
  const sides = split(
    children(node).filter((part) => part.name !== 'TypeDef'),
    'AssignOp',
  );
  const right = sides.pop() ?? [];
  // `name: type` declares a field of a data class.
  if (sides.length === 0 && enclosing(node, SCOPES).name === 'ClassDefinition')
    recorder.declare(MEMBER + recorder.text(right[0] ?? node), enclosing(node, SCOPES));
  const value = tupleOrValue(right, node, recorder);
  for (const side of sides) unpack(side, value, (target, part) => store(target, part, node, recorder));
}

function store(target: SyntaxNode, value: Expression, statement: SyntaxNode, recorder: Recorder): void {
  const slice = target.getChild('Subscript')?.getChild('Slice');
  const apply = (): Expression => (slice && recorder.text(slice) === ':' ? value : unknown(statement));
  if (target.name === 'VariableName') bind(target, value, statement, recorder);
  else if (slice) recorder.assign(recorder.lower(target.firstChild), apply(), statement, { apply });
  else recorder.assign(recorder.lower(target), value, statement);
}

/** Assigning to a name makes it local to its function or class, unless `global` or `nonlocal` names it. */
function bind(target: SyntaxNode | null, value: Expression, statement: SyntaxNode, recorder: Recorder): void {
  if (!target) return;
  const text = recorder.text(target);
  const scope = enclosing(statement, SCOPES);
  const outer = recorder.remember(scope, () => scope.getChild('Body')?.getChildren('ScopeStatement') ?? []);
  const isOuter = outer.some((list) => list.getChildren('VariableName').some((other) => recorder.text(other) === text));
  const variable = scope.name === 'ClassDefinition' ? `this.${text}` : text;
  if (!isOuter) recorder.declare(variable, scope);
  recorder.assign(named(variable, target), value, statement);
}
