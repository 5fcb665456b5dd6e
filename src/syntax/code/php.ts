import type { SyntaxNode } from '@lezer/common';
import { parser } from '@lezer/php';
import { type Expression, type Form, literal, literalOf, member, named, type Property, unknown } from './expression.ts';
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
} from './language.ts';

const FUNCTIONS = ['FunctionDefinition', 'FunctionExpression', 'ArrowFunction', 'MethodDeclaration'];
const VARIABLE_IN_HEREDOC = /\{\$[^}\n]{1,200}\}|\$\w+(?:->\w+)*/g;

export const php: Language = {
  parser,
  functions: FUNCTIONS,
  literals: ['ArrayExpression', 'CallExpression', 'BinaryExpression', 'String', 'HeredocString'],
  copiesArrays: true,
  lower,
  record,
};

function lower(node: SyntaxNode, reader: Reader): Form | undefined {
  const parts = children(node);
  const [first, second, third] = parts;
  switch (node.name) {
    case 'String':
      if (reader.text(node).startsWith("'"))
        return quoted(node, reader, { cook: (raw) => raw.replace(/\\(['\\])/g, '$1') });
      return quoted(node, reader, {
        holes: parts
          .filter((part) => part.name !== 'EscapeSequence')
          .map((part) => [part, part.name === 'Interpolation' ? children(part)[1] : part]),
      });
    case 'HeredocString':
      return heredoc(node, reader);
    case 'null':
      return { kind: 'scalar', value: null };
    case 'Boolean':
      return { kind: 'scalar', value: reader.text(node).toLowerCase() === 'true' };
    case 'Name':
    case 'VariableName':
      return named(reader.text(node), node);
    case 'ArrayExpression':
      return array(node.getChild('ValueList') ?? node, reader);
    case 'VariadicUnpacking':
    case 'SpreadArgument':
      return { kind: 'spread', value: reader.lower(parts.at(-1)) };
    case 'SubscriptExpression':
      return member(reader.lower(first), third?.name === ']' ? undefined : reader.lower(third), node);
    case 'MemberExpression':
    case 'ScopedExpression':
      return third && member(reader.lower(first), literal(reader.text(third).replace('$', ''), third), node);
    case 'CallExpression': {
      const args = elements(node.getChild('ArgList')).map(([argument]) => reader.lower(argument));
      return { kind: 'call', callee: reader.lower(first), args };
    }
    case 'ConditionalExpression':
      return {
        kind: 'either',
        options: [reader.lower(parts.length === 4 ? first : third), reader.lower(parts.at(-1))],
      };
    case 'BinaryExpression': {
      const [left, operator, right] = [reader.lower(first), second ? reader.text(second) : '', reader.lower(third)];
      // In a union of arrays the left side wins.
      return operator === '+' ? binary(operator, right, left) : binary(operator, left, right);
    }
    case 'ParenthesizedExpression':
      return reader.lower(second);
    case 'CastExpression':
    case 'NamedArgument':
      return reader.lower(parts.at(-1));
    default:
      return undefined;
  }
}

function array(node: SyntaxNode, reader: Reader): Form {
  const entries = elements(node).flatMap(([entry]) => entry ?? []);
  if (!entries.some((entry) => entry.name === 'Pair')) {
    return isBroken(node) ? { kind: 'broken' } : { kind: 'list', items: entries.map((entry) => reader.lower(entry)) };
  }
  const properties = entries.flatMap((entry): Property | [] => {
    const [key, , value] = children(entry);
    if (entry.name === 'VariadicUnpacking') return { value: reader.lower(entry.lastChild) };
    return entry.name === 'Pair' ? { key: reader.lower(key), value: reader.lower(value) } : [];
  });
  return mapOf(node, properties, [node, ...entries].some(isBroken));
}

/** The grammar leaves a heredoc whole, so its variables are found here. */
function heredoc(node: SyntaxNode, reader: Reader): Form {
  const written = reader.text(node);
  const body = written.slice(written.indexOf('\n'), written.lastIndexOf('\n'));
  if (/^<<<\s*'/.test(written)) return { kind: 'string', parts: [body] };
  const holes = Array.from(body.matchAll(VARIABLE_IN_HEREDOC), ([hole]) => hole.replace(/[{}]/g, ''));
  const parts = body.split(VARIABLE_IN_HEREDOC).flatMap((text, index) => {
    const [variable, ...path] = holes[index]?.split('->') ?? [];
    if (!variable) return [text];
    return [text, path.reduce((object, key) => member(object, literal(key, node), node), named(variable, node))];
  });
  return { kind: 'string', parts };
}

function record(node: SyntaxNode, recorder: Recorder): void {
  const [first, second, third] = children(node);
  const parent = node.parent ?? node;
  switch (node.name) {
    case 'AssignmentExpression':
      if (first?.name === 'VariableName') declareLocal(first, recorder);
      recordAssignment(node, recorder);
      break;
    case 'UpdateExpression':
      if (third) recordAssignment(node, recorder);
      break;
    case 'VariableDeclarator':
      if (first) declareMember(recorder.text(first), parent, third && recorder.lower(third), recorder);
      break;
    case 'FunctionDefinition':
    case 'MethodDeclaration':
      declareMember(recorder.text(node.getChild('Name') ?? node), node, recorder.lower(node), recorder);
      break;
    case 'ClassDeclaration':
      recorder.className(recorder.text(node.getChild('Name') ?? node), node.getChild('DeclarationList') ?? node);
      break;
    case 'Parameter':
    case 'PropertyParameter': {
      const name = node.getChild('VariableName');
      const fallback = node.getChild('AssignOp') ? recorder.lower(node.lastChild) : undefined;
      if (name) recorder.parameter(recorder.text(name), name, parent.parent ?? parent, fallback);
      break;
    }
    case 'ForeachStatement':
      for (const last of children(second).slice(-2, -1)) {
        for (const name of last.name === 'Pair' ? last.getChildren('VariableName') : [last]) {
          declareLocal(name, recorder);
          recorder.assign(recorder.lower(name), unknown(second ?? node), node);
        }
      }
      break;
    case 'UnsetStatement':
      for (const target of node.getChildren('SubscriptExpression')) {
        recorder.assign(recorder.lower(target), { kind: 'absent', node }, node);
      }
      break;
    case 'CallExpression':
      if (first && recorder.text(first) === 'define') {
        const [name, value] = elements(second).map(([argument]) => recorder.lower(argument));
        recorder.declare((name && literalOf(name)) ?? '', enclosing(node, []), value);
      }
      break;
  }
}

/** A variable belongs to its function unless `global` or `use` brings it in. */
function declareLocal(variable: SyntaxNode, recorder: Recorder): void {
  const name = recorder.text(variable);
  const scope = enclosing(variable, FUNCTIONS);
  const lists = [...(scope.getChild('Block')?.getChildren('GlobalDeclaration') ?? []), ...scope.getChildren('UseList')];
  const isOuter = lists.some((list) => list.getChildren('VariableName').some((other) => recorder.text(other) === name));
  if (!isOuter) recorder.declare(name, scope);
}

function declareMember(name: string, declaration: SyntaxNode, value: Expression | undefined, recorder: Recorder): void {
  const scope = enclosing(declaration, ['DeclarationList', ...FUNCTIONS]);
  recorder.declare(scope.name === 'DeclarationList' ? `this.${name.replace('$', '')}` : name, scope, value);
}
