import type { SyntaxNode } from '@lezer/common';
import { parser } from '@lezer/java';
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
  orElse,
  unknown,
} from '../evaluate/expression.ts';
import {
  binary,
  children,
  elements,
  enclosing,
  isBroken,
  isClassName,
  itemOf,
  type Language,
  type Loop,
  loopOver,
  matching,
  numeral,
  quoted,
  type Reader,
  type Recorder,
  recordAssignment,
  recordCounting,
  ternary,
  unary,
} from './language.ts';

const FUNCTIONS = ['MethodDeclaration', 'ConstructorDeclaration', 'LambdaExpression'];
const CLASS_BODIES = ['ClassBody', 'RecordBody', 'InterfaceBody', 'EnumBody'];
const SCOPES = ['Block', 'ConstructorBody', 'ForStatement', 'EnhancedForStatement', ...CLASS_BODIES];
const QUALIFIED_CLASS = /^(?!this\.)([a-z]\w*\.){2,}[A-Z]\w*$/;

export const java: Language = {
  parser,
  imports: 'java',
  functions: FUNCTIONS,
  literals: ['TextBlock', 'StringLiteral', 'MethodInvocation'],
  loopOverMapGives: 'values',
  loop,
  lower,
  undeclared,
  records: {
    AssignmentExpression: recordAssignment,
    UpdateExpression: recordCounting,
    ImportDeclaration: recordImport,
    Definition: define,
  },
};

function lower(node: SyntaxNode, reader: Reader): Form | undefined {
  const parts = children(node);
  const [first, second, third] = parts;
  switch (node.name) {
    case 'StringLiteral':
    case 'TextBlock':
      return quoted(node, reader);
    case 'IntegerLiteral':
      return numeral(node, reader);
    case 'UnaryExpression':
      return unary(node, reader);
    case 'ArrayAccess':
      return member(reader.lower(first), reader.lower(third), node);
    case 'SwitchExpression': {
      const arms = (node.getChild('SwitchBlock')?.getChildren('SwitchRule') ?? []).map((rule) => ({
        values: children(rule.firstChild)
          .filter(({ name }) => !/^(case|default|,)$/.test(name))
          .map((value) => reader.lower(value)),
        result: reader.lower(rule.getChild('ExpressionStatement')?.firstChild ?? rule),
      }));
      return matching(reader.lower(second), arms, node);
    }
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
    case 'FieldAccess': {
      const written = node.to - node.from < 300 ? reader.text(node) : '';
      if (QUALIFIED_CLASS.test(written)) return qualified(written.split('.'), node);
      return third && member(reader.lower(first), literal(reader.text(third), third), node);
    }
    case 'MethodInvocation':
      return invocation(node, reader);
    case 'ObjectCreationExpression': {
      const type = /\w+(?=\s*(<|$))/.exec(second ? reader.text(second) : '')?.[0] ?? '';
      return { kind: 'call', callee: named(type, node), args: items(node.getChild('ArgumentList'), reader) };
    }
    case 'TernaryExpression':
      return ternary(node, reader);
    case 'BinaryExpression':
      return second && binary(reader.text(second), reader.lower(first), reader.lower(third), node);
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
  if (/Set\.of$/.test(called)) return libraryCall('toSet', [{ kind: 'list', items: args, node }], node);
  // Given one array, these make a list of its items.
  if (/((List|Stream)\.of|asList)$/.test(called) && args[0] && !args[1] && args[0].kind !== 'string')
    return libraryCall('asList', args, node);
  if (/((List|Stream)\.of|asList|singletonList|emptyList)$/.test(called)) return { kind: 'list', items: args };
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

function define(node: SyntaxNode, recorder: Recorder): void {
  const parent = node.parent ?? node;
  const name = recorder.text(node);
  const scope = enclosing(parent, SCOPES);
  const declared = CLASS_BODIES.includes(scope.name) ? MEMBER + name : name;
  const body = children(parent).find((part) => CLASS_BODIES.includes(part.name));
  if (body) {
    recorder.className(declared, scope, body);
    const bases = recorder.slice(node.to, body.from).match(/(?<=\b(?:extends|implements)\s|,\s)[A-Z]\w*/g) ?? [];
    for (const base of bases) recorder.inherit(MEMBER, named(base, node), body);
  } else if (/^(FormalParameter|InferredParameters|LambdaExpression)$/.test(parent.name))
    recorder.parameter(name, node, enclosing(node, FUNCTIONS));
  else if (parent.parent?.name === 'SpreadParameter')
    recorder.parameter(name, node, enclosing(node, FUNCTIONS), undefined, 'rest');
  else recorder.declare(declared, scope, initialValue(parent, recorder));
}

function initialValue(declaration: SyntaxNode, reader: Reader): Expression | undefined {
  const over = declaration.name === 'ForSpec' && declaration.parent ? loop(declaration.parent, reader) : undefined;
  if (over) return itemOf(over, declaration);
  if (declaration.name !== 'VariableDeclarator') return reader.lower(declaration);
  const value = declaration.getChild('AssignOp') ? reader.lower(declaration.lastChild) : undefined;
  // A framework may set a field that has an annotation, as `@Value` does from the settings.
  const field = declaration.parent?.name === 'FieldDeclaration' ? declaration.parent : undefined;
  const modifiers = children(field?.getChild('Modifiers'))
    .map(({ name }) => name)
    .join();
  const isInjected = field && /Annotation/.test(modifiers) && !/final/.test(modifiers);
  return isInjected ? orElse(unknown(field), value) : value;
}

function loop(statement: SyntaxNode, reader: Reader): Loop | undefined {
  const source = statement.name === 'EnhancedForStatement' ? children(statement.getChild('ForSpec')).at(-2) : undefined;
  return source && loopOver(reader.lower(source), statement);
}

/** What a whole name means: its first word with a capital is the class, which has a file, and the rest is in that. */
function qualified(parts: string[], node: SyntaxNode): Expression | undefined {
  const at = parts.findIndex((part) => /^[A-Z]/.test(part));
  const specifier = parts.slice(0, at + 1).join('.');
  return at < 0 ? undefined : imported(specifier, parts.slice(at), node);
}

function nameIn(declaration: SyntaxNode, reader: Reader): string[] {
  return reader
    .text(declaration)
    .replace(/^(package|import(\s+static)?)|[\s;]/g, '')
    .split('.');
}

function recordImport(node: SyntaxNode, recorder: Recorder): void {
  const parts = nameIn(node, recorder);
  const isWildcard = parts.at(-1) === '*';
  const value = qualified(isWildcard ? parts.slice(0, -1) : parts, node);
  if (value && isWildcard) recorder.inherit(MEMBER, value);
  else if (value) recorder.declare(parts.at(-1) ?? '', recorder.top, value);
}

/** A class that is not imported by name is of the file's own package, or of one that is imported whole. */
function undeclared(name: string, node: SyntaxNode, recorder: Recorder): Expression | undefined {
  if (!isClassName(name, node)) return undefined;
  const { top } = recorder;
  const packages = recorder.remember(top, () => {
    const own = top.getChild('PackageDeclaration');
    const whole = top.getChildren('ImportDeclaration').map((declaration) => nameIn(declaration, recorder));
    return [own ? nameIn(own, recorder) : [], ...whole.flatMap((parts) => (parts.pop() === '*' ? [parts] : []))];
  });
  const file = packages.reduceRight<Expression | undefined>(
    (otherwise, parts) => ({ kind: 'module', specifier: [...parts, name].join('.'), otherwise, node }),
    undefined,
  );
  return file && memberAt(file, [name], node);
}
