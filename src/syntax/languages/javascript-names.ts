// What the statements of JavaScript and TypeScript do to names: declarations, patterns, imports and exports.
import type { SyntaxNode } from '@lezer/common';
import {
  EXPORT,
  type Expression,
  imported,
  libraryCall,
  literal,
  literalOf,
  MEMBER,
  member,
  named,
  orElse,
  scalar,
  unknown,
} from '../evaluate/expression.ts';
import {
  children,
  elements,
  enclosing,
  itemOf,
  type Language,
  type Loop,
  loopOver,
  partOfList,
  type Reader,
  type Recorder,
  recordAssignment,
  recordCounting,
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
      const name = target.name === 'VariableDefinition' ? recorder.text(target) : `#${index}`;
      recorder.parameter(
        name,
        target,
        fn,
        initializer(group, recorder),
        group[0]?.name === 'Spread' ? 'rest' : undefined,
      );
      if (target.name !== 'VariableDefinition') bind(target, named(name, target), fn, recorder);
      // `constructor(private client: Client)` also declares a field.
      if (!group.some((part) => part.name === 'Privacy' || part.name === 'readonly')) continue;
      recorder.declare(MEMBER + name, fn.parent ?? fn);
      recorder.assign(named(MEMBER + name, target), named(name, target), target);
    }
  },
  ForOfSpec: recordLoopVariable,
  ForInSpec: recordLoopVariable,
  CatchClause: (node, recorder) => bind(targetIn(children(node)), unknown(node), node, recorder),
  FunctionDeclaration(node, recorder) {
    bind(node.getChild('VariableDefinition'), recorder.lower(node), enclosing(node, BLOCKS), recorder);
  },
  ClassDeclaration(node, recorder) {
    const name = recorder.text(node.getChild('VariableDefinition') ?? node.firstChild ?? node);
    recorder.className(name, enclosing(node, BLOCKS), node.getChild('ClassBody') ?? node);
    const base = node.getChild('extends')?.nextSibling;
    if (base) recorder.inherit(MEMBER, recorder.lower(base), node.getChild('ClassBody') ?? node);
  },
  PropertyDeclaration: (node, recorder) => declareMember(node, initializer(children(node), recorder), recorder),
  MethodDeclaration: (node, recorder) => declareMember(node, methodValue(node, recorder), recorder),
  EnumDeclaration(node, recorder) {
    const name = node.getChild('TypeDefinition');
    let previous = scalar(-1, node);
    const properties = elements(node.getChild('EnumBody')).map(([key = node, , value]) => {
      const next = previous.kind === 'scalar' ? scalar(Number(previous.value) + 1, key) : unknown(key);
      previous = value ? recorder.lower(value) : next;
      return { key: literal(recorder.text(key), key), value: previous };
    });
    if (name) recorder.declare(recorder.text(name), enclosing(node, BLOCKS), { kind: 'map', properties, node });
  },
  AssignmentExpression(node, recorder) {
    const [pattern, , value] = children(node);
    if (pattern?.name.endsWith('Pattern')) bind(pattern, recorder.lower(value), { assignedBy: node }, recorder);
    else recordAssignment(node, recorder);
  },
  PostfixExpression: recordCounting,
  UnaryExpression(node, recorder) {
    recordCounting(node, recorder);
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

/** Declares a name in a scope, or each name of a pattern with the part of the value that it takes. An assignment declares none. */
function bind(
  target: SyntaxNode | null | undefined,
  value: Expression | undefined,
  scope: SyntaxNode | { assignedBy: SyntaxNode },
  recorder: Recorder,
): void {
  if (!target) return;
  if (target.name === 'VariableDefinition') {
    const name = recorder.text(target);
    if ('assignedBy' in scope) recorder.assign(named(name, target), value ?? unknown(target), scope.assignedBy);
    else recorder.declare(name, scope, value);
    return;
  }
  const whole = value ?? unknown(target);
  if (target.name === 'ArrayPattern') {
    // A hole, as in `[, second]`, takes an item too.
    const commas = target.getChildren(',');
    for (const group of elements(target)) {
      const [first = target] = group;
      const part = partOfList(
        whole,
        commas.filter(({ from }) => from < first.from).length,
        first.name === 'Spread',
        first,
      );
      bind(targetIn(group), orElse(part, initializer(group, recorder)), scope, recorder);
    }
    return;
  }
  let rest = whole;
  for (const group of target.getChildren('PatternProperty').map(children)) {
    const [first = target, second] = group;
    const isNamed = /^(PropertyName|VariableDefinition)$/.test(first.name);
    const key = isNamed ? literal(recorder.text(first), first) : recorder.lower(first.name === '[' ? second : first);
    const part = first.name === 'Spread' ? rest : member(whole, key, first);
    bind(targetIn(group), orElse(part, initializer(group, recorder)), scope, recorder);
    rest = libraryCall('without', [rest, key], target.parent ?? target);
  }
}

export function loop(statement: SyntaxNode, reader: Reader): Loop | undefined {
  const header = statement.getChild('ForOfSpec') ?? statement.getChild('ForInSpec');
  const source = header && reader.lower(children(header).at(-2));
  return source
    ? loopOver(header.name === 'ForInSpec' ? libraryCall('keys', [source], source.node) : source, statement)
    : undefined;
}

function recordLoopVariable(header: SyntaxNode, recorder: Recorder): void {
  const statement = header.parent ?? header;
  const over = loop(statement, recorder);
  const target = targetIn(children(header));
  const item = over ? itemOf(over, header) : unknown(header);
  if (target) bind(target, item, statement, recorder);
  else recorder.assign(recorder.lower(children(header)[1]), item, header);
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
  const bare = node.getChild('from') ? undefined : node.getChild('String');
  if (bare) recorder.load({ kind: 'module', specifier: literalOf(recorder.lower(bare)) ?? '', node });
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
      offer(recorder.text(local), specifier === undefined ? live(taken, local) : importOf(specifier, taken, local));
  } else for (const local of definedBy(first)) offer(recorder.text(local), live(recorder.text(local), local));
}

function live(name: string, node: SyntaxNode): Expression {
  return { kind: 'name', names: [name], isLive: true, node };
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
