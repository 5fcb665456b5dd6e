// Tells where code reads a value from beyond what was seen of it: the environment, a setting, a package or a caller.
import type { SyntaxNode } from '@lezer/common';
import { type Call, calleeOf, type Expression, literalOf, MEMBER } from './expression.ts';
import { callTaking, type Program } from './program.ts';
import type { Sources } from './sources.ts';
import { isAssignment, type Write } from './variable.ts';

const ACCESS = /Member|Subscript|FieldAccess|Scoped/;
/** Nodes in which a name is given or a type is named, and nothing is read. */
const NAMING = /^(Method|Class|Function)(Name|MemberName|Declaration|Definition)$|Type/;
/** Calls whose first argument says what to read. */
const READS = /get|env|conf|read|load|fetch|open|setting|propert|param|option|query|input/i;

/** The keys that follow a node, as in `process.env.HOST`, and the call that ends the chain. */
export function chainAround(start: SyntaxNode, program: Program): { keys: (string | undefined)[]; call?: Call } {
  const keys: (string | undefined)[] = [];
  for (let node = start; node.parent && node.parent.from === node.from; node = node.parent) {
    const outer =
      ACCESS.test(node.parent.name) || /Call|Method/.test(node.parent.name) ? program.lower(node.parent) : undefined;
    if (outer?.kind === 'call') {
      // Java has no node for the method that is called.
      const isMethod = outer.callee.kind === 'member' && node.parent.name === 'MethodInvocation';
      return { keys: isMethod ? [...keys, calleeOf(outer).name] : keys, call: outer };
    }
    if (outer?.kind === 'member') keys.push(outer.key && literalOf(outer.key));
    else if (outer?.kind === 'name') keys.push(outer.names[0]?.replace(MEMBER, ''));
    else if (node.parent.name !== 'MethodName') break;
  }
  return { keys };
}

/** How to name the outside source that a token starts, if it starts one. */
export function outsideSource(token: SyntaxNode, program: Program, sources: Sources): string | undefined {
  const lowered = program.lower(token);
  if (lowered.kind === 'string') return settingNamedBy(token, program);
  const isKey = token.prevSibling && ACCESS.test(token.parent?.name ?? '') && token.prevSibling.name !== '[';
  const isLabel = NAMING.test(token.parent?.name ?? '') || token.nextSibling?.name === 'AssignOp';
  if (lowered.kind !== 'name' || isKey || isLabel) return undefined;
  const { keys, call } = chainAround(token, program);
  const isSelf = /^(\$?this|self|cls|static)$/.test(lowered.names[0] ?? '');
  const variable = isSelf ? program.resolve(MEMBER + keys[0], token) : program.referenceTo(lowered)?.variable;
  const first = variable?.writes.find(isAssignment)?.value;
  const root = first ? rootOf(first, program, sources) : program.text(token);
  if (root === undefined) return undefined;
  // A helper only works on what it is given, and a method on its object.
  const isHelper =
    call !== undefined &&
    call.args.length > 0 &&
    settingReadBy(call) === undefined &&
    (keys.length === 0 || (keys.length === 1 && !/^parameter/.test(root)));
  return isHelper ? undefined : [root, ...(call && keys.length > 1 ? keys.slice(0, -1) : keys)].join('.');
}

/** What a variable is an alias of, when that lies outside. A parameter goes by its place, so it may be renamed. */
function rootOf(value: Expression, program: Program, sources: Sources, seen = new Set<Write>()): string | undefined {
  const behind = (inner: Expression): string | undefined => rootOf(inner, program, sources, seen);
  if (value.kind === 'parameter') return takesItems(value.fn) ? undefined : `parameter ${value.index + 1}`;
  if (value.kind === 'fallback') return behind(value.value);
  if (value.kind === 'module') {
    if (sources.importedBy(program, value.specifier).length > 0) return undefined;
    return value.otherwise ? behind(value.otherwise) : value.specifier;
  }
  if (value.kind === 'member') {
    const outer = behind(value.object);
    return outer && `${outer}.${(value.key && literalOf(value.key)) ?? ''}`;
  }
  if (value.kind !== 'name') return undefined;
  // `const { env } = process` gives another name to what is outside, and so does `var settings = settings || {}`.
  const [first] = program.referenceTo(value)?.variable.writes ?? [];
  if (!first || seen.has(first) || first.value.kind === 'name' || first.value.kind === 'member') return value.names[0];
  seen.add(first);
  return behind(first.value);
}

/** The function of `list.map((item) => …)` is given only what the list holds. */
function takesItems(fn: SyntaxNode): boolean {
  const call = callTaking(fn);
  return call !== undefined && /^(map|flatMap|filter|forEach|sort|transform)$/.test(calleeOf(call).name);
}

/** `getenv("HOST")` reads another thing than `getenv("PORT")` does. */
function settingNamedBy(string: SyntaxNode, program: Program): string | undefined {
  const outer =
    string.parent?.parent && /^Arg/.test(string.parent.name) ? program.lower(string.parent.parent) : undefined;
  if (outer?.kind !== 'call' || outer.args[0]?.node.from !== string.from) return undefined;
  return settingReadBy(outer);
}

function settingReadBy(call: Call): string | undefined {
  return call.args[0] && READS.test(calleeOf(call).name) ? literalOf(call.args[0]) : undefined;
}
