// The name by which other code knows a function, and the places where a name occurs, in a JavaScript syntax tree.
import type { SyntaxNode } from '@lezer/common';
import { calleeOf } from '../../syntax/evaluate/expression.ts';
import { callTaking, type Program, programOf } from '../../syntax/evaluate/program.ts';

const DEFINITIONS = ['VariableDefinition', 'PropertyDefinition', 'PrivatePropertyDefinition'];
const REFERENCES = ['VariableName', 'PropertyName', 'PrivatePropertyName', 'JSXIdentifier'];
export const FUNCTIONS = ['FunctionDeclaration', 'FunctionExpression', 'ArrowFunction', 'MethodDeclaration'];
/** Calls that give back a function with the same parameters. */
const WRAPPERS = ['useCallback', 'memoize', 'debounce', 'throttle'];
/** Where a name is only imported, exported or destructured, or says what type something has. */
const DECLARING = /^(Import|Export)(Group|Declaration)$|Type|^PatternProperty$/;

/** The name of a function, a class or an object. A default export without one is `default`. */
export function nameOf(node: SyntaxNode): string | undefined {
  const program = programOf(node);
  const own = DEFINITIONS.map((type) => node.getChild(type)).find(Boolean);
  if (own && node.name !== 'FunctionExpression') return program.text(own);
  const wrapper = callTaking(node);
  const value = wrapper && WRAPPERS.includes(calleeOf(wrapper).name) ? wrapper.node : node;
  const holder = value.parent;
  if (holder?.name === 'ExportDeclaration') return 'default';
  if (holder?.name === 'AssignmentExpression') {
    const target = program.text(holder.firstChild ?? holder);
    return target === 'module.exports' ? 'default' : target.split('.').at(-1);
  }
  for (let before = value.prevSibling; before && holder?.name !== 'ArgList'; before = before.prevSibling) {
    if (DEFINITIONS.includes(before.name)) return program.text(before);
  }
  return undefined;
}

/** The object literal or the class that a function is a member of. */
export function containerOf(fn: SyntaxNode): SyntaxNode | undefined {
  const member = fn.name === 'Property' || fn.name === 'MethodDeclaration' ? fn : fn.parent;
  const body = member?.parent;
  if (body?.name === 'ClassBody') return body.parent ?? undefined;
  return body?.name === 'ObjectExpression' ? body : undefined;
}

export function outermostFunction(node: SyntaxNode): SyntaxNode | undefined {
  let found: SyntaxNode | undefined;
  for (let at = node.parent; at; at = at.parent) {
    const isObjectMethod = at.name === 'Property' && at.getChild('ParamList') !== null;
    if (isObjectMethod || FUNCTIONS.includes(at.name)) found = at;
  }
  return found;
}

/** Each place where a file uses a name, as a variable or as a member. */
export function occurrencesOf(name: string, program: Program): SyntaxNode[] {
  const found: SyntaxNode[] = [];
  for (let at = program.source.indexOf(name); at >= 0 && name; at = program.source.indexOf(name, at + name.length)) {
    const node = program.top.resolveInner(at, 1);
    const isShorthand = node.name === 'PropertyDefinition' && node.parent?.to === node.to;
    if (node.from === at && node.to === at + name.length && (isShorthand || REFERENCES.includes(node.name)))
      found.push(node);
  }
  return found;
}

/** The whole expression that an occurrence ends: `client.send` for `send`. */
export function expressionAt(occurrence: SyntaxNode): SyntaxNode {
  const isMember = occurrence.name.endsWith('PropertyName') && occurrence.parent?.name === 'MemberExpression';
  return isMember ? (occurrence.parent ?? occurrence) : occurrence;
}

/** Whether an occurrence only passes a function on under the same name, so that its calls are still found by that name. */
export function keepsItsName(occurrence: SyntaxNode): boolean {
  const program = programOf(occurrence);
  const parent = expressionAt(occurrence).parent ?? occurrence;
  if (DECLARING.test(parent.name)) return true;
  // `{ send }`, `{ send: send }`, `exports.send = send` and `module.exports = send`
  if (parent.name === 'Property' || parent.name === 'AssignmentExpression') {
    const target = program.text(parent.firstChild ?? occurrence);
    return target.split('.').at(-1) === program.text(occurrence) || target === 'module.exports';
  }
  // The dependencies of a React hook: `useEffect(…, [send])`
  const hook = parent.name === 'ArrayExpression' ? callTaking(parent) : undefined;
  return hook !== undefined && /^use[A-Z]/.test(calleeOf(hook).name);
}
