import type { SyntaxNode } from '@lezer/common';
import { parser } from '@lezer/javascript';
import { type Expression, type Form, literal, member, named, type Property, unknown } from './expression.ts';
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

const FUNCTIONS = ['FunctionDeclaration', 'FunctionExpression', 'ArrowFunction', 'MethodDeclaration', 'Property'];
const BLOCKS = ['Block', 'ForStatement', 'SwitchBody', 'CatchClause'];

/** JavaScript and TypeScript. `dialect` is `ts`, `jsx` or both. */
export function javascript(dialect: string): Language {
  return {
    parser: parser.configure({ dialect }),
    functions: FUNCTIONS,
    literals: ['ObjectExpression', 'CallExpression', 'String', 'TemplateString'],
    lower,
    record,
  };
}

function lower(node: SyntaxNode, reader: Reader): Form | undefined {
  const parts = children(node);
  const [first, second, third] = parts;
  switch (node.name) {
    case 'String':
      return quoted(node, reader);
    case 'TemplateString':
      return quoted(node, reader, {
        holes: node.getChildren('Interpolation').map((hole) => [hole, children(hole)[1]]),
      });
    case 'null':
      return { kind: 'scalar', value: null };
    case 'BooleanLiteral':
      return { kind: 'scalar', value: reader.text(node) === 'true' };
    case 'this':
    case 'VariableName':
      return reader.text(node) === 'undefined' ? { kind: 'absent' } : named(reader.text(node), node);
    case 'ArrayExpression':
      return isBroken(node) ? { kind: 'broken' } : { kind: 'list', items: items(node, reader) };
    case 'ObjectExpression': {
      const properties = node.getChildren('Property').map((child) => property(child, reader));
      return mapOf(node, properties);
    }
    case 'MemberExpression': {
      const key = parts.at(-1)?.name === ']' ? reader.lower(parts.at(-2)) : third && literal(reader.text(third), third);
      return member(reader.lower(first), key ?? unknown(node), node);
    }
    case 'CallExpression':
    case 'NewExpression': {
      const callee = reader.lower(node.name === 'NewExpression' ? second : first);
      return { kind: 'call', callee, args: items(node.getChild('ArgList'), reader) };
    }
    case 'ConditionalExpression':
      return { kind: 'either', options: [reader.lower(third), reader.lower(parts.at(-1))] };
    case 'BinaryExpression':
      if (second?.name === 'as' || second?.name === 'satisfies') return reader.lower(first);
      return second && binary(reader.text(second), reader.lower(first), reader.lower(third));
    case 'ParenthesizedExpression':
    case 'AwaitExpression':
      return reader.lower(second);
    case 'PrefixCast':
      return reader.lower(parts.at(-1));
    case 'PostfixExpression':
      return second && reader.text(second) === '!' ? reader.lower(first) : undefined;
    default:
      return undefined;
  }
}

function items(node: SyntaxNode | null, reader: Reader): Expression[] {
  return elements(node).map(([first, second]) =>
    first?.name === 'Spread' ? { kind: 'spread', value: reader.lower(second), node: first } : reader.lower(first),
  );
}

function property(node: SyntaxNode, reader: Reader): Property {
  const parts = children(node);
  const [first, second] = parts;
  if (!first || isBroken(node)) return { value: { kind: 'broken', node } };
  if (first.name === 'Spread') return { value: reader.lower(second) };
  const definition = node.getChild('PropertyDefinition');
  const name = definition && unescapeString(reader.text(definition));
  const key = name ? literal(name, first) : reader.lower(first.name === '[' ? second : first);
  if (name && parts.length === 1) return { key, value: named(name, first) };
  return { key, value: node.getChild('ParamList') ? unknown(node) : reader.lower(parts.at(-1)) };
}

function record(node: SyntaxNode, recorder: Recorder): void {
  const parent = node.parent ?? node;
  switch (node.name) {
    case 'VariableDefinition':
      define(node, parent, recorder);
      break;
    case 'PropertyDeclaration':
    case 'MethodDeclaration': {
      const name = node.getChild('PropertyDefinition') ?? node.getChild('PrivatePropertyDefinition');
      const value = node.name === 'MethodDeclaration' ? node : node.getChild('Equals')?.nextSibling;
      if (name) recorder.declare(`this.${recorder.text(name)}`, parent, value ? recorder.lower(value) : undefined);
      break;
    }
    case 'EnumDeclaration': {
      const name = node.getChild('TypeDefinition');
      const properties = elements(node.getChild('EnumBody')).flatMap(([key, , value]) =>
        key ? { key: literal(recorder.text(key), key), value: value ? recorder.lower(value) : unknown(key) } : [],
      );
      if (name) recorder.declare(recorder.text(name), enclosing(node, BLOCKS), { kind: 'map', properties, node });
      break;
    }
    case 'AssignmentExpression':
      recordAssignment(node, recorder);
      break;
    case 'UnaryExpression':
      if (node.firstChild?.name === 'delete')
        recorder.assign(recorder.lower(node.lastChild), { kind: 'absent', node }, node);
      break;
    case 'ExportDeclaration':
      if (node.getChild('default')) recorder.declare('default', parent, recorder.lower(children(node)[2]));
      break;
  }
}

function define(node: SyntaxNode, parent: SyntaxNode, recorder: Recorder): void {
  const name = recorder.text(node);
  const [, ...rest] = split(children(parent)).flatMap((group) => {
    const at = group.findIndex((part) => part.from === node.from);
    return at < 0 ? [] : group.slice(at);
  });
  const equals = rest.findIndex((part) => part.name === 'Equals');
  const value = equals < 0 ? undefined : recorder.lower(rest[equals + 1]);
  if (parent.name === 'ParamList') recorder.parameter(name, node, parent.parent ?? parent, value);
  else if (parent.name === 'VariableDeclaration') recorder.declare(name, scopeOf(parent), value);
  else if (parent.name === 'FunctionDeclaration')
    recorder.declare(name, enclosing(parent, BLOCKS), recorder.lower(parent));
  else if (parent.name === 'ClassDeclaration') recorder.className(name, parent.getChild('ClassBody') ?? parent);
  else {
    // An import, a loop variable or a part of a pattern.
    const origin = enclosing(node, ['VariableDeclaration', 'ImportDeclaration', 'ParamList', 'ForOfSpec', ...BLOCKS]);
    const scope = origin.name === 'ParamList' ? (origin.parent ?? origin) : scopeOf(origin);
    recorder.declare(name, BLOCKS.includes(origin.name) ? origin : scope, destructured(node, origin, recorder));
  }
}

function scopeOf(declaration: SyntaxNode): SyntaxNode {
  return enclosing(declaration, declaration.firstChild?.name === 'var' ? FUNCTIONS : BLOCKS);
}

/** `const { scopes } = settings` is followed. Of an import only the source counts, not what else it brings. */
function destructured(node: SyntaxNode, origin: SyntaxNode, reader: Reader): Expression {
  if (origin.name === 'ImportDeclaration') {
    const renamed = node.prevSibling?.name === 'as';
    return { kind: 'unknown', from: renamed ? [origin] : origin.getChildren('String'), node };
  }
  const pattern = node.parent?.parent;
  const isPlain = node.parent && children(node.parent).length === 1 && pattern?.name === 'ObjectPattern';
  if (isPlain && pattern.parent?.name === 'ParamList') return unknown(node);
  if (!isPlain || pattern.parent?.name !== 'VariableDeclaration' || pattern.nextSibling?.name !== 'Equals')
    return unknown(origin);
  const object = reader.lower(pattern.nextSibling.nextSibling);
  return object.kind === 'call' && reader.text(object.callee.node) === 'require'
    ? { kind: 'unknown', from: [object.node], node }
    : member(object, literal(reader.text(node), node), origin);
}
