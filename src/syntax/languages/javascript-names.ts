// What the statements of JavaScript and TypeScript do to names: declarations, patterns, imports and exports.
import type { SyntaxNode } from '@lezer/common';
import {
  EXPORT,
  type Expression,
  imported,
  literal,
  literalOf,
  MEMBER,
  member,
  named,
  orElse,
  unknown,
} from '../evaluate/expression.ts';
import {
  children,
  elements,
  enclosing,
  type Language,
  type Reader,
  type Recorder,
  recordAssignment,
  split,
} from './language.ts';

export const FUNCTIONS = [
  'FunctionDeclaration',
  'FunctionExpression',
  'ArrowFunction',
  'MethodDeclaration',
  'Property',
];
const BLOCKS = ['Block', 'ForStatement', 'SwitchBody', 'CatchClause'];
const TARGETS = ['VariableDefinition', 'ObjectPattern', 'ArrayPattern'];

export const RECORDS: Language['records'] = {
  VariableDeclaration(node, recorder) {
    const scope = enclosing(node, node.firstChild?.name === 'var' ? FUNCTIONS : BLOCKS);
    for (const group of split(children(node))) bind(targetIn(group), initializer(group, recorder), scope, recorder);
  },
  ParamList(node, recorder) {
    const fn = node.parent ?? node;
    const parts = children(node).filter(({ name }) => name !== '(' && name !== ')');
    for (const [index, group] of split(parts).entries()) {
      const target = targetIn(group);
      if (!target) continue;
      if (group[0]?.name === 'Spread') {
        bind(target, unknown(target), fn, recorder);
        continue;
      }
      const name = target.name === 'VariableDefinition' ? recorder.text(target) : `#${index}`;
      recorder.parameter(name, target, fn, initializer(group, recorder));
      if (target.name !== 'VariableDefinition') bind(target, named(name, target), fn, recorder);
      // `constructor(private client: Client)` also declares a field.
      if (group.some((part) => part.name === 'Privacy' || part.name === 'readonly'))
        recorder.declare(MEMBER + name, fn.parent ?? fn, named(name, target));
    }
  },
  ForOfSpec(node, recorder) {
    const source = children(node).at(-2);
    const item = member(recorder.lower(source), unknown(node), node);
    bind(targetIn(children(node)), item, node.parent ?? node, recorder);
  },
  ForInSpec: (node, recorder) => bind(targetIn(children(node)), unknown(node), node.parent ?? node, recorder),
  CatchClause: (node, recorder) => bind(targetIn(children(node)), unknown(node), node, recorder),
  FunctionDeclaration(node, recorder) {
    bind(node.getChild('VariableDefinition'), recorder.lower(node), enclosing(node, BLOCKS), recorder);
  },
  ClassDeclaration(node, recorder) {
    const name = recorder.text(node.getChild('VariableDefinition') ?? node.firstChild ?? node);
    recorder.className(name, enclosing(node, BLOCKS), node.getChild('ClassBody') ?? node);
    const base = node.getChild('extends')?.nextSibling;
    if (base) recorder.inherit(MEMBER, recorder.lower(base));
  },
  PropertyDeclaration: (node, recorder) => declareMember(node, initializer(children(node), recorder), recorder),
  MethodDeclaration: (node, recorder) => declareMember(node, methodValue(node, recorder), recorder),
  EnumDeclaration(node, recorder) {
    const name = node.getChild('TypeDefinition');
    const properties = elements(node.getChild('EnumBody')).flatMap(([key, , value]) =>
      key ? { key: literal(recorder.text(key), key), value: value ? recorder.lower(value) : unknown(key) } : [],
    );
    if (name) recorder.declare(recorder.text(name), enclosing(node, BLOCKS), { kind: 'map', properties, node });
  },
  AssignmentExpression: recordAssignment,
  UnaryExpression(node, recorder) {
    if (node.firstChild?.name === 'delete')
      recorder.assign(recorder.lower(node.lastChild), { kind: 'absent', node }, node);
  },
  ImportDeclaration: recordImport,
  ExportDeclaration: recordExport,
};

/** A method is a function, and a getter is what it returns. */
export function methodValue(node: SyntaxNode, reader: Reader): Expression {
  const fn = reader.lower(node);
  return node.getChild('get') ? { kind: 'call', callee: fn, args: [], node } : fn;
}

function declareMember(node: SyntaxNode, value: Expression | undefined, recorder: Recorder): void {
  const name = node.getChild('PropertyDefinition') ?? node.getChild('PrivatePropertyDefinition');
  if (name) recorder.declare(MEMBER + recorder.text(name), node.parent ?? node, value);
}

function targetIn(parts: SyntaxNode[]): SyntaxNode | undefined {
  return parts.find(({ name }) => TARGETS.includes(name));
}

function initializer(parts: SyntaxNode[], reader: Reader): Expression | undefined {
  const equals = parts.findIndex(({ name }) => name === 'Equals');
  return equals < 0 ? undefined : reader.lower(parts[equals + 1]);
}

/** Declares a name, or each name of a pattern with the part of the value that it takes. */
function bind(
  target: SyntaxNode | null | undefined,
  value: Expression | undefined,
  scope: SyntaxNode,
  recorder: Recorder,
): void {
  if (!target) return;
  if (target.name === 'VariableDefinition') {
    recorder.declare(recorder.text(target), scope, value);
    return;
  }
  const whole = value ?? unknown(target);
  const groups =
    target.name === 'ObjectPattern' ? target.getChildren('PatternProperty').map(children) : elements(target);
  for (const group of groups) {
    const [first = target] = group;
    const isKeyed = target.name === 'ObjectPattern' && /^(PropertyName|VariableDefinition)$/.test(first.name);
    const isRest = target.name === 'ObjectPattern' && first.name === 'Spread';
    const part = isKeyed ? member(whole, literal(recorder.text(first), first), first) : undefined;
    const taken = part ?? (isRest ? whole : unknown(target.parent ?? target));
    bind(targetIn(group), orElse(taken, initializer(group, recorder)), scope, recorder);
  }
}

function specifierOf(declaration: SyntaxNode, reader: Reader): string | undefined {
  const source = declaration.getChild('from')?.nextSibling;
  return source ? literalOf(reader.lower(source)) : undefined;
}

/** The entries of `{ a, b as c }`: the name that each takes, and the node that names it anew. */
function renamings(group: SyntaxNode | null, reader: Reader): { taken: string; local: SyntaxNode }[] {
  return elements(group).flatMap((parts) => {
    const local = parts.at(-1);
    const taken = parts.at(-2)?.name === 'as' ? parts.at(-3) : local;
    return local && taken ? { taken: reader.text(taken), local } : [];
  });
}

function importOf(specifier: string, name: string, node: SyntaxNode): Expression {
  return name === 'default' ? { kind: 'module', specifier, isDefault: true, node } : imported(specifier, [name], node);
}

function recordImport(node: SyntaxNode, recorder: Recorder): void {
  const specifier = specifierOf(node, recorder) ?? '';
  for (const local of node.getChildren('VariableDefinition')) {
    const isWhole = local.prevSibling?.name === 'as';
    bind(
      local,
      isWhole ? imported(specifier, [], local) : importOf(specifier, 'default', local),
      recorder.top,
      recorder,
    );
  }
  for (const { taken, local } of renamings(node.getChild('ImportGroup'), recorder))
    recorder.declare(recorder.text(local), recorder.top, importOf(specifier, taken, local));
}

function recordExport(node: SyntaxNode, recorder: Recorder): void {
  const [, first, second, third] = children(node);
  const specifier = specifierOf(node, recorder);
  const offer = (name: string, value: Expression): unknown => recorder.declare(EXPORT + name, recorder.top, value);
  if (!first) return;
  if (first.name === 'Equals') recorder.assign(named('exports', first), recorder.lower(second), node);
  else if (first.name === 'default') offer('default', defaultExport(second ?? first, recorder));
  else if (first.name === 'Star' && second?.name === 'as' && third)
    offer(recorder.text(third), imported(specifier ?? '', [], node));
  else if (first.name === 'Star') recorder.inherit(EXPORT, imported(specifier ?? '', [], node));
  else if (first.name === 'ExportGroup') {
    for (const { taken, local } of renamings(first, recorder))
      offer(recorder.text(local), specifier === undefined ? named(taken, local) : importOf(specifier, taken, local));
  } else for (const local of definedBy(first)) offer(recorder.text(local), named(recorder.text(local), local));
}

function defaultExport(node: SyntaxNode, reader: Reader): Expression {
  const body = node.name === 'ClassDeclaration' && node.getChild('ClassBody');
  return body ? { kind: 'namespace', scope: body, prefix: MEMBER, node } : reader.lower(node);
}

function definedBy(declaration: SyntaxNode): SyntaxNode[] {
  return children(declaration).flatMap((part) => {
    if (/^(Variable|Type)Definition$/.test(part.name)) return part;
    return part.name.includes('Pattern') ? definedBy(part) : [];
  });
}
