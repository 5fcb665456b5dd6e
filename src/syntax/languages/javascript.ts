import type { SyntaxNode } from '@lezer/common';
import { parser } from '@lezer/javascript';
import { withLazyField } from '../../model/lazy.ts';
import { unescapeString } from '../escapes.ts';
import {
  type Expression,
  type Form,
  libraryCall,
  literal,
  literalOf,
  MEMBER,
  member,
  named,
  type Property,
  unknown,
} from '../evaluate/expression.ts';
import { FUNCTIONS, loop, methodValue, RECORDS } from './javascript-names.ts';
import {
  binary,
  children,
  elements,
  isBroken,
  type Language,
  mapOf,
  numeral,
  quoted,
  type Reader,
  ternary,
  unary,
} from './language.ts';

/** TypeScript that the grammar lacks: the type of a caught error, and an arrow function's type guard or generics. */
const UNKNOWN_TYPES = [
  /(?= ?:)(?<=\bcatch ?\([\w$]{1,40}) ?: ?\w+(?=\))/g,
  /(?<=\)): [\w$]{1,40} is [^=;{\n]{1,120}(?==>)/g,
  /(?<=\basync )<[^()\n]{1,80}>(?=\()/g,
];
/** `import x = require('y')`, which is as good as a constant. */
const IMPORT_AS_ASSIGNMENT = /^import(?= [\w$]+ = )/gm;

/** JavaScript and TypeScript. `dialect` is `ts`, `jsx` or both. */
export function javascript(dialect: string): Language {
  return {
    parser: parser.configure({ dialect }),
    imports: 'node',
    prepare,
    functions: FUNCTIONS,
    literals: ['ObjectExpression', 'CallExpression', 'String', 'TemplateString'],
    loopOverMapGives: 'pairs',
    loop,
    lower,
    records: RECORDS,
  };
}

function prepare(source: string): string {
  const blanked = UNKNOWN_TYPES.reduce(
    (text, types) => text.replace(types, ({ length }) => ' '.repeat(length)),
    source,
  );
  return blanked.replace(IMPORT_AS_ASSIGNMENT, 'const ');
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
    case 'TaggedTemplateExpression':
      return reader.lower(parts.at(-1));
    case 'Number':
      return numeral(node, reader);
    case 'UnaryExpression':
      return unary(node, reader);
    case 'DynamicImport':
      return moduleNamed(reader.lower(third));
    case 'ClassExpression':
      return { kind: 'namespace', scope: node.getChild('ClassBody') ?? node, prefix: MEMBER };
    case 'super':
      return named('this', node);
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
      // Most objects of a file have nothing to do with its requests, and are never looked into.
      const written = (): Property[] => node.getChildren('Property').map((child) => property(child, reader));
      return withLazyField({ kind: 'map', node }, 'properties', () => mapOf(node, written()).properties);
    }
    case 'MemberExpression': {
      if (node.to - node.from < 20 && reader.text(node) === 'module.exports') return named('exports', node);
      const key = parts.at(-1)?.name === ']' ? reader.lower(parts.at(-2)) : third && literal(reader.text(third), third);
      return member(reader.lower(first), key ?? unknown(node), node);
    }
    case 'CallExpression':
    case 'NewExpression': {
      const callee = reader.lower(node.name === 'NewExpression' ? second : first);
      const args = items(node.getChild('ArgList'), reader);
      const pattern = callee.kind === 'member' && callee.object.node.name === 'RegExp' ? callee.object.node : undefined;
      if (pattern && args[0] && first && reader.text(first).endsWith('.test')) {
        const [, source = '', flags = ''] = /^\/(.*)\/(\w*)$/.exec(reader.text(pattern)) ?? [];
        return libraryCall('matches', [args[0], literal(source, pattern), literal(flags, pattern)], node);
      }
      const isRequire = callee.kind === 'name' && callee.names[0] === 'require';
      return (isRequire && moduleNamed(args[0])) || { kind: 'call', callee, args };
    }
    case 'ConditionalExpression':
      return ternary(node, reader);
    case 'BinaryExpression':
      if (second?.name === 'as' || second?.name === 'satisfies') return reader.lower(first);
      return second && binary(reader.text(second), reader.lower(first), reader.lower(third), node);
    case 'AssignmentExpression':
      // The `b = c` of `a = b = c`.
      return second?.name === 'Equals' && node.prevSibling?.name === 'Equals' ? reader.lower(third) : undefined;
    case 'ParenthesizedExpression':
      // `(groups[key] ??= [])` is its target, once that is set.
      return second?.name === 'AssignmentExpression'
        ? movedTo(node, reader.lower(second.firstChild))
        : reader.lower(second);
    case 'AwaitExpression':
      return reader.lower(second);
    case 'InstantiationExpression':
      return reader.lower(first);
    case 'PrefixCast':
      return reader.lower(parts.at(-1));
    case 'PostfixExpression':
      return second && reader.text(second) === '!' ? reader.lower(first) : undefined;
    default:
      return undefined;
  }
}

function movedTo(node: SyntaxNode, expression: Expression): Expression {
  return { ...expression, node };
}

function moduleNamed(name: Expression | undefined): Form | undefined {
  const specifier = name && literalOf(name);
  return specifier === undefined ? undefined : { kind: 'module', specifier };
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
  return { key, value: node.getChild('ParamList') ? methodValue(node, reader) : reader.lower(parts.at(-1)) };
}
