import type { SyntaxNode } from '@lezer/common';
import { parser } from '@lezer/python';
import {
  type Expression,
  type Form,
  imported,
  literal,
  MEMBER,
  member,
  memberAt,
  named,
  type Property,
  unknown,
} from '../evaluate/expression.ts';
import {
  binary,
  children,
  elements,
  enclosing,
  isBroken,
  type Language,
  mapOf,
  quoted,
  type Reader,
  type Recorder,
  recordAssignment,
  split,
  unescapeString,
} from './language.ts';

const FUNCTIONS = ['FunctionDefinition', 'LambdaExpression'];
const SCOPES = [...FUNCTIONS, 'ClassDefinition'];

export const python: Language = {
  parser,
  imports: 'python',
  functions: FUNCTIONS,
  literals: ['DictionaryExpression', 'CallExpression', 'ArgList', 'BinaryExpression', 'String', 'FormatString'],
  lower,
  records: {
    AssignStatement: assign,
    UpdateStatement: recordAssignment,
    ImportStatement: recordImport,
    DeleteStatement(node, recorder) {
      for (const target of node.getChildren('MemberExpression'))
        recorder.assign(recorder.lower(target), { kind: 'absent', node }, node);
    },
    FunctionDefinition: (node, recorder) => bind(node.getChild('VariableName'), recorder.lower(node), node, recorder),
    ClassDefinition(node, recorder) {
      const scope = enclosing(node, SCOPES);
      const prefix = scope.name === 'ClassDefinition' ? MEMBER : '';
      recorder.className(prefix + recorder.text(node.getChild('VariableName') ?? node), scope, node);
      for (const [base] of elements(node.getChild('ArgList'))) recorder.inherit(MEMBER, recorder.lower(base));
    },
    ParamList(node, recorder) {
      for (const group of elements(node)) {
        const parameter = group.find((part) => part.name === 'VariableName');
        const fallback = group.at(-2)?.name === 'AssignOp' ? recorder.lower(group.at(-1)) : undefined;
        if (!parameter || /^(self|cls)$/.test(recorder.text(parameter))) continue;
        const [text, fn] = [recorder.text(parameter), node.parent ?? node];
        if (group[0]?.name.startsWith('*')) recorder.declare(text, fn, unknown(parameter));
        else recorder.parameter(text, parameter, fn, fallback);
      }
    },
    ForStatement(node, recorder) {
      for (const target of node.getChildren('VariableName', 'for', 'in'))
        bind(target, unknown(node.getChild('in')?.nextSibling ?? node), node, recorder);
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
    case 'None':
      return { kind: 'scalar', value: null };
    case 'Boolean':
      return { kind: 'scalar', value: reader.text(node) === 'True' };
    case 'VariableName':
      return name(node, reader);
    case 'ArrayExpression':
    case 'TupleExpression':
    case 'SetExpression':
      return isBroken(node)
        ? { kind: 'broken' }
        : { kind: 'list', items: elements(node).map((item) => element(item, reader)) };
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
      const key = third ? literal(reader.text(third), third) : subscript.length === 3 && reader.lower(subscript[1]);
      return key ? member(reader.lower(first), key, node) : undefined;
    }
    case 'CallExpression':
      return call(node, reader);
    case 'ArgList':
      // `Descriptor(key=..., scopes=...)` is as good as a map. `dict(...)` is one already.
      return node.parent?.firstChild && reader.text(node.parent.firstChild) !== 'dict'
        ? { kind: 'map', properties: argumentsOf(node, reader).properties }
        : undefined;
    case 'ConditionalExpression':
      return { kind: 'either', options: [reader.lower(first), reader.lower(parts.at(-1))] };
    case 'BinaryExpression': {
      const [left, operator, right] = [reader.lower(first), second ? reader.text(second) : '', reader.lower(third)];
      const args = [left, ...(right.kind === 'list' ? right.items : [right])];
      return operator === '%' ? { kind: 'call', callee: named('sprintf', node), args } : binary(operator, left, right);
    }
    case 'ParenthesizedExpression':
    case 'AwaitExpression':
      return reader.lower(second);
    default:
      return undefined;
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
  if (!list || list.getChild('for')) return undefined;
  const { args, properties } = argumentsOf(list, reader);
  if (node.firstChild && reader.text(node.firstChild) === 'dict') {
    return { kind: 'map', properties: [...args.map((value) => ({ value })), ...properties] };
  }
  if (properties.length > 0) args.push({ kind: 'map', properties, node: list });
  return { kind: 'call', callee: reader.lower(node.firstChild), args };
}

function argumentsOf(list: SyntaxNode, reader: Reader): { args: Expression[]; properties: Property[] } {
  const args: Expression[] = [];
  const properties: Property[] = [];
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
  const isTuple = right.some((part) => part.name === ',');
  const items = split(right).map((item) => element(item, recorder));
  const value: Expression = isTuple ? { kind: 'list', items, node } : recorder.lower(right[0]);
  for (const side of sides) {
    for (const [target] of split(side)) {
      const stored = side.length > 1 ? unknown(node) : value;
      if (target?.name === 'VariableName') bind(target, stored, node, recorder);
      else recorder.assign(recorder.lower(target), stored, node);
    }
  }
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
