import type { SyntaxNode } from '@lezer/common';
import { parser } from '@lezer/java';
import { type Expression, type Form, literal, member, named, unknown } from './expression.ts';
import {
  binary,
  children,
  elements,
  enclosing,
  isBroken,
  type Language,
  quoted,
  type Reader,
  type Recorder,
  recordAssignment,
} from './language.ts';

const FUNCTIONS = ['MethodDeclaration', 'ConstructorDeclaration', 'LambdaExpression'];
const CLASS_BODIES = ['ClassBody', 'RecordBody', 'InterfaceBody', 'EnumBody'];
const SCOPES = ['Block', 'ConstructorBody', 'ForStatement', 'EnhancedForStatement', ...CLASS_BODIES];

export const java: Language = {
  parser,
  functions: FUNCTIONS,
  literals: ['TextBlock', 'StringLiteral', 'MethodInvocation'],
  lower,
  record,
};

function lower(node: SyntaxNode, reader: Reader): Form | undefined {
  const parts = children(node);
  const [first, second, third] = parts;
  switch (node.name) {
    case 'StringLiteral':
    case 'TextBlock':
      return quoted(node, reader);
    case 'null':
      return { kind: 'scalar', value: null };
    case 'BooleanLiteral':
      return { kind: 'scalar', value: reader.text(node) === 'true' };
    case 'this':
      return named('this', node);
    case 'Identifier':
    case 'MethodName':
      return { kind: 'name', names: [reader.text(node), `this.${reader.text(node)}`] };
    case 'ArrayInitializer':
      return isBroken(node) ? { kind: 'broken' } : { kind: 'list', items: items(node, reader) };
    case 'FieldAccess':
      return third && member(reader.lower(first), literal(reader.text(third), third), node);
    case 'MethodInvocation':
      return invocation(node, reader);
    case 'ObjectCreationExpression': {
      const type = /\w+(?=\s*(<|$))/.exec(second ? reader.text(second) : '')?.[0] ?? '';
      return { kind: 'call', callee: named(type, node), args: items(node.getChild('ArgumentList'), reader) };
    }
    case 'TernaryExpression':
      return { kind: 'either', options: [reader.lower(third), reader.lower(parts.at(-1))] };
    case 'BinaryExpression':
      return second && binary(reader.text(second), reader.lower(first), reader.lower(third));
    case 'ParenthesizedExpression':
      return reader.lower(second);
    case 'CastExpression':
    case 'ArrayCreationExpression':
      return reader.lower(parts.at(-1));
    default:
      return undefined;
  }
}

function items(node: SyntaxNode | null, reader: Reader): Expression[] {
  return elements(node).map(([item]) => reader.lower(item));
}

/** Java has no map or list literals. The factory methods stand in for them. */
function invocation(node: SyntaxNode, reader: Reader): Form | undefined {
  const method = node.getChild('MethodName');
  if (!method) return undefined;
  const args = items(node.getChild('ArgumentList'), reader);
  const called = reader.slice(Math.max(node.from, method.from - 20), method.to);
  if (/((List|Set)\.of|asList|singletonList)$/.test(called)) return { kind: 'list', items: args };
  if (/Map\.ofEntries$/.test(called)) return { kind: 'map', properties: args.map((value) => ({ value })) };
  if (/(Map\.of|\bentry|singletonMap)$/.test(called)) {
    const properties = args.flatMap((key, index) =>
      index % 2 ? [] : { key, value: args[index + 1] ?? unknown(node) },
    );
    return { kind: 'map', properties };
  }
  const name = literal(reader.text(method), method);
  const callee = method.from === node.from ? reader.lower(method) : member(reader.lower(node.firstChild), name, node);
  return { kind: 'call', callee, args };
}

function record(node: SyntaxNode, recorder: Recorder): void {
  const parent = node.parent ?? node;
  if (node.name === 'AssignmentExpression') recordAssignment(node, recorder);
  if (node.name === 'ImportDeclaration') {
    recorder.declare(/(\w*)\s*;?$/.exec(recorder.text(node).slice(-200))?.[1] ?? '', parent, unknown(node));
  }
  if (node.name !== 'Definition') return;
  const name = recorder.text(node);
  const body = children(parent).find((part) => CLASS_BODIES.includes(part.name));
  if (body) recorder.className(name, body);
  else if (parent.name === 'FormalParameter') recorder.parameter(name, node, enclosing(node, FUNCTIONS));
  else {
    const scope = enclosing(node, SCOPES);
    const isVariable = parent.name === 'VariableDeclarator';
    const value = isVariable ? parent.getChild('AssignOp') && parent.lastChild : parent;
    recorder.declare(
      CLASS_BODIES.includes(scope.name) ? `this.${name}` : name,
      scope,
      value ? recorder.lower(value) : undefined,
    );
  }
}
