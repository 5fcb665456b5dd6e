import type { SyntaxNode } from '@lezer/common';
import { parser } from '@lezer/php';
import {
  type Expression,
  type Form,
  imported,
  libraryCall,
  literal,
  literalOf,
  MEMBER,
  member,
  named,
  type Property,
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
  mapOf,
  matching,
  numeral,
  partOfList,
  quoted,
  type Reader,
  type Recorder,
  recordAssignment,
  recordCounting,
  split,
  ternary,
  unary,
} from './language.ts';

const FUNCTIONS = ['FunctionDefinition', 'FunctionExpression', 'ArrowFunction', 'MethodDeclaration'];
const VARIABLE_IN_HEREDOC = /\{\$[^}\n]{1,200}\}|\$\w+(?:->\w+)*/g;
/** `require __DIR__ . '/list.php'`, or the same without the folder. */
const FILE_BESIDE = /^\w+[\s(]*(?:__DIR__\s*\.\s*)?['"]\/?([\w./-]+)['"][\s)]*$/;

export const php: Language = {
  parser,
  imports: 'php',
  functions: FUNCTIONS,
  literals: ['ArrayExpression', 'CallExpression', 'BinaryExpression', 'String', 'HeredocString'],
  copiesArrays: true,
  falseValues: ['empty', '0'],
  loopOverMapGives: 'values',
  loop,
  lower,
  undeclared,
  records: {
    AssignmentExpression(node, recorder) {
      const [target = node, , value] = children(node);
      if (target.name === 'VariableName' || isPattern(target)) store(target, recorder.lower(value), node, recorder);
      else recordAssignment(node, recorder);
    },
    UpdateExpression(node, recorder) {
      if (children(node).length === 3) recordAssignment(node, recorder);
      else recordCounting(node, recorder);
    },
    VariableDeclarator(node, recorder) {
      const [name, , value] = children(node);
      if (name) declareMember(recorder.text(name), node, value && recorder.lower(value), recorder);
    },
    FunctionDefinition: declareFunction,
    MethodDeclaration: declareFunction,
    ClassDeclaration: recordClass,
    InterfaceDeclaration: recordClass,
    NamespaceUseDeclaration: recordUse,
    Parameter: recordParameter,
    PropertyParameter: recordParameter,
    VariadicParameter: recordParameter,
    RequireExpression: recordInclude,
    IncludeExpression: recordInclude,
    ForeachStatement(node, recorder) {
      const over = loop(node, recorder);
      const target = children(node.getChild('ForSpec')).at(-2);
      if (!over || !target) return;
      const item = itemOf(over, target);
      const parts = target.name === 'Pair' ? [target.firstChild, target.lastChild] : [];
      for (const [index, part] of parts.entries())
        store(part ?? target, partOfList(item, index, false, target), target, recorder);
      if (parts.length === 0) store(target, item, target, recorder);
    },
    UnsetStatement(node, recorder) {
      for (const target of node.getChildren('SubscriptExpression'))
        recorder.assign(recorder.lower(target), { kind: 'absent', node }, node);
    },
    CallExpression(node, recorder) {
      if (recorder.slice(node.from, node.from + 7) !== 'define(') return;
      const [name, value] = elements(node.getChild('ArgList')).map(([argument]) => recorder.lower(argument));
      recorder.declare((name && literalOf(name)) ?? '', recorder.top, value);
    },
  },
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
    case 'Integer':
      return numeral(node, reader);
    case 'UnaryExpression':
      return unary(node, reader);
    case 'MatchExpression': {
      const arms = (node.getChild('MatchBlock')?.getChildren('MatchArm') ?? []).map((arm) => ({
        values: split(children(arm).slice(0, -2)).flatMap(([value]) =>
          value?.name === 'default' ? [] : reader.lower(value),
        ),
        result: reader.lower(arm.lastChild),
      }));
      return matching(reader.lower(second), arms, node);
    }
    case 'null':
      return { kind: 'scalar', value: null };
    case 'Boolean':
      return { kind: 'scalar', value: reader.text(node).toLowerCase() === 'true' };
    case 'RequireExpression':
    case 'IncludeExpression': {
      const path = FILE_BESIDE.exec(reader.text(node))?.[1];
      return path ? { kind: 'module', specifier: `./${path}` } : undefined;
    }
    case 'Name':
    case 'QualifiedName':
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
    case 'CallExpression':
    case 'NewExpression':
      return {
        kind: 'call',
        callee: reader.lower(first?.name === 'new' ? second : first),
        args: argumentsIn(node.getChild('ArgList'), reader),
      };
    case 'ConditionalExpression':
      return parts.length === 4
        ? binary('||', reader.lower(first), reader.lower(parts.at(-1)), node)
        : ternary(node, reader);
    case 'BinaryExpression': {
      const [left, operator, right] = [reader.lower(first), second ? reader.text(second) : '', reader.lower(third)];
      // In a union of arrays the left side wins.
      return operator === '+' ? binary(operator, right, left, node) : binary(operator, left, right, node);
    }
    case 'ParenthesizedExpression':
      return reader.lower(second);
    case 'CastExpression':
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

function recordParameter(node: SyntaxNode, recorder: Recorder): void {
  const name = node.getChild('VariableName');
  const fallback = node.getChild('AssignOp') ? recorder.lower(node.lastChild) : undefined;
  if (!name) return;
  const [text, fn] = [recorder.text(name), node.parent?.parent ?? node];
  recorder.parameter(text, name, fn, fallback, node.name === 'VariadicParameter' ? 'rest' : undefined);
  // `__construct(private array $list)` also declares a field.
  if (node.name === 'PropertyParameter') recorder.assign(named(MEMBER + text.slice(1), name), named(text, name), name);
}

/** Named arguments become one map after the others. */
function argumentsIn(list: SyntaxNode | null, reader: Reader): Expression[] {
  const all = elements(list).flatMap(([argument]) => argument ?? []);
  const properties = all
    .filter(({ name }) => name === 'NamedArgument')
    .map((argument) => ({
      key: literal(reader.text(argument.firstChild ?? argument), argument),
      value: reader.lower(argument.lastChild),
    }));
  const positional = all.filter(({ name }) => name !== 'NamedArgument').map((argument) => reader.lower(argument));
  return list && properties.length > 0 ? [...positional, { kind: 'map', properties, node: list }] : positional;
}

/** `foreach ($map as $key => $value)` is a loop over pairs. */
function loop(statement: SyntaxNode, reader: Reader): Loop | undefined {
  const header = statement.name === 'ForeachStatement' ? statement.getChild('ForSpec') : undefined;
  const source = header && reader.lower(children(header)[1]);
  return source
    ? loopOver(header.getChild('Pair') ? libraryCall('entries', [source], source.node) : source, statement)
    : undefined;
}

function isPattern({ name }: SyntaxNode): boolean {
  return name === 'ArrayExpression' || name === 'ListExpression';
}

/** Stores a value in a variable, or its parts in those of a pattern such as `[$a, 'key' => $b]`. */
function store(target: SyntaxNode, value: Expression, statement: SyntaxNode, recorder: Recorder): void {
  if (target.name === 'VariableName') declareLocal(target, recorder);
  if (!isPattern(target)) recorder.assign(recorder.lower(target), value, statement);
  const list = target.getChild('ValueList') ?? target;
  for (const [part = target] of isPattern(target) ? elements(list) : []) {
    const index = list.getChildren(',').filter(({ from }) => from < part.from).length;
    const taken =
      part.name === 'Pair'
        ? member(value, recorder.lower(part.firstChild), part)
        : partOfList(value, index, false, part);
    store(part.name === 'Pair' ? (part.lastChild ?? part) : part, taken, statement, recorder);
  }
}

function recordInclude(node: SyntaxNode, recorder: Recorder): void {
  const included = recorder.lower(node);
  if (included.kind === 'module') recorder.load(included);
}

function recordClass(node: SyntaxNode, recorder: Recorder): void {
  const body = node.getChild('DeclarationList') ?? node;
  recorder.className(recorder.text(node.getChild('Name') ?? node), recorder.top, body);
  const clauses = children(node).filter(({ name }) => name.endsWith('Clause'));
  for (const base of clauses.flatMap(children).filter(({ name }) => name.endsWith('Name')))
    recorder.inherit(MEMBER, recorder.lower(base), body);
}

/** `use A\\B;`, `use A\\B as C;` and `use A\\{B, C};`. The grammar stumbles over the last, so the text is read. */
function recordUse(node: SyntaxNode, recorder: Recorder): void {
  const written = recorder.text(node).replace(/^use\s+|[;}\s]+$/g, '');
  const [prefix, list = ''] = written.includes('{') ? written.split('{') : ['', written];
  for (const entry of list.split(',')) {
    const [name = '', alias] = entry.trim().split(/\s+as\s+/);
    recorder.declare(alias ?? lastPart(name), recorder.top, classNamed(`${prefix}${name}`, node));
  }
}

function lastPart(name: string): string {
  return name.slice(name.lastIndexOf('\\') + 1);
}

function classNamed(name: string, node: SyntaxNode): Expression {
  return imported(name.replace(/^\\/, ''), [lastPart(name)], node);
}

/** A class that is not imported is of the file's own namespace, or under one that is imported. */
function undeclared(name: string, node: SyntaxNode, recorder: Recorder): Expression | undefined {
  if (name.startsWith('\\')) return classNamed(name, node);
  if (!isClassName(name, node)) return undefined;
  const { top } = recorder;
  const [first = '', ...rest] = name.split('\\');
  const { own, used } = recorder.remember(top, () => ({
    own: /^namespace\s+([\w\\]+)/.exec(recorder.text(top.getChild('NamespaceDefinition') ?? node))?.[1],
    used: top.getChildren('NamespaceUseDeclaration').map((use) => recorder.text(use).replace(/^use\s+|;$/g, '')),
  }));
  const outer = used.find((use) => lastPart(use) === first) ?? (own ? `${own}\\${first}` : first);
  return classNamed([outer, ...rest].join('\\'), node);
}

/** A variable belongs to its function unless `global` or `use` brings it in. */
function declareLocal(variable: SyntaxNode, recorder: Recorder): void {
  const name = recorder.text(variable);
  const scope = enclosing(variable, FUNCTIONS);
  const lists = scope.parent ? recorder.remember(scope, () => outerNames(scope)) : [];
  const isOuter = lists.some((list) => list.getChildren('VariableName').some((other) => recorder.text(other) === name));
  if (!isOuter) recorder.declare(name, scope);
}

function outerNames(fn: SyntaxNode): SyntaxNode[] {
  return [...(fn.getChild('Block')?.getChildren('GlobalDeclaration') ?? []), ...fn.getChildren('UseList')];
}

function declareFunction(node: SyntaxNode, recorder: Recorder): void {
  declareMember(recorder.text(node.getChild('Name') ?? node), node, recorder.lower(node), recorder);
}

function declareMember(name: string, declaration: SyntaxNode, value: Expression | undefined, recorder: Recorder): void {
  const scope = enclosing(declaration, ['DeclarationList', ...FUNCTIONS]);
  recorder.declare(scope.name === 'DeclarationList' ? `this.${name.replace('$', '')}` : name, scope, value);
}
