// Finds where a function is called, in any file, and whether it can be called at all.

import { posix } from 'node:path';
import type { SyntaxNode } from '@lezer/common';
import { unique } from '../../model/lists.ts';
import type { Call } from '../../syntax/evaluate/expression.ts';
import { type Program, programOf } from '../../syntax/evaluate/program.ts';
import { enclosing } from '../../syntax/languages/language.ts';
import type { Codebase } from '../ownership/codebase.ts';

const NAME_NODES = ['VariableDefinition', 'PropertyDefinition', 'PrivatePropertyDefinition'];
const REFERENCE = /^(VariableName|PropertyName|PrivatePropertyName|JSXIdentifier)$/;
/** Where naming a function only passes it on under the same name, or says what type it has. */
const PASSING_ON = /^(Import|Export)(Group|Declaration)$|Type|^PatternProperty$/;
const HOOKS_DEPENDENCIES = /^use[A-Z]/;
const MAX_LIVENESS_STEPS = 200;

export interface Mentions {
  calls: Call[];
  /** Where it is handed to other code, which may call it with anything. */
  others: SyntaxNode[];
}

/** The name by which other code knows a function. A default export has its file's. */
export function nameOf(fn: SyntaxNode): string | undefined {
  const program = programOf(fn);
  const own = NAME_NODES.map((type) => fn.getChild(type)).find(Boolean);
  if (own && fn.name !== 'FunctionExpression') return program.text(own);
  // `const send = useCallback(() => …)`
  const wrapper = fn.parent?.name === 'ArgList' ? fn.parent.parent : undefined;
  const isWrapped =
    wrapper && /^(React\.)?useCallback|^(memoize|debounce|throttle)/.test(program.slice(wrapper.from, fn.from));
  const value = isWrapped ? wrapper : fn;
  const holder = value.parent;
  if (holder?.name === 'ExportDeclaration') return 'default';
  if (holder?.name === 'AssignmentExpression') {
    const target = program.text(holder.firstChild ?? holder);
    return target === 'module.exports' ? 'default' : target.split('.').at(-1);
  }
  for (let before = value.prevSibling; before && holder?.name !== 'ArgList'; before = before.prevSibling) {
    if (NAME_NODES.includes(before.name)) return program.text(before);
  }
  return undefined;
}

export async function mentionsOf(fn: SyntaxNode, name: string, codebase: Codebase): Promise<Mentions> {
  const home = programOf(fn);
  const { dir, name: file } = posix.parse(home.path);
  const stem = file === 'index' ? posix.basename(dir) : file;
  const isDefault =
    name === 'default' ||
    new RegExp(`(export default|module\\.exports =) (async )?(function )?${literally(name)}\\b`).test(home.source);
  const isShared = isDefault || /\bexport\b|\bexports\b/.test(home.source) || !/\b(import|require)\b/.test(home.source);
  const files = isShared
    ? [...codebase.scriptsWith(name === 'default' ? stem : name), ...(isDefault ? codebase.scriptsWith(stem) : [])]
    : [];
  const loaded = await Promise.all(unique(files).map(({ path }) => codebase.imports.load(path)));
  const programs = new Set([
    home,
    ...loaded.flatMap((other) => (other?.path === home.path ? [] : (other?.program ?? []))),
  ]);
  const nodes = [...programs].flatMap((program) =>
    [name, ...aliasesIn(program, name, isDefault ? stem : undefined)].flatMap((word) => referencesTo(word, program)),
  );
  const mentions: Mentions = { calls: [], others: [] };
  for (const node of nodes) {
    const callee = node.name.includes('Property') ? (node.parent ?? node) : node;
    const outer = callee.parent?.name === 'InstantiationExpression' ? callee.parent : callee;
    const call = outer.parent?.firstChild?.from === outer.from ? programOf(node).lower(outer.parent) : undefined;
    if (call?.kind === 'call') mentions.calls.push(call);
    else if (!isPassedOn(callee)) mentions.others.push(node);
  }
  return mentions;
}

/** Whether anything can run the code at a node. What an entry exports is run from outside. */
export async function canRun(
  start: SyntaxNode,
  isEntry: (path: string) => boolean,
  codebase: Codebase,
): Promise<boolean> {
  const seen = new Set<string>();
  const pending = [start];
  for (const node of pending) {
    const fn = outermostFunction(node);
    const name = fn && nameOf(fn);
    const { path } = programOf(node);
    const isExported = fn && enclosing(fn, ['ExportDeclaration', 'AssignmentExpression']).parent !== null;
    if (!fn || !name || name === 'default' || (isEntry(path) && isExported) || seen.size > MAX_LIVENESS_STEPS)
      return true;
    if (seen.size === seen.add(`${path} ${name}`).size) continue;
    const { calls, others } = await mentionsOf(fn, name, codebase);
    const isOffered = new RegExp(`\\bexport default (async )?(function )?${literally(name)}\\b`).test(
      programOf(fn).source,
    );
    const entries = codebase.scriptsWith(name).filter((file) => isEntry(file.path));
    const offering = new RegExp(
      `(export|exports\\s*=)\\s*\\{[^}]*\\b${literally(name)}\\b|exports\\.\\w+ = ${literally(name)}\\b`,
    );
    if (isOffered || entries.some(({ text = '' }) => offering.test(text) || /export \*/.test(text))) return true;
    pending.push(...calls.map((call) => call.node), ...others);
  }
  return false;
}

export function outermostFunction(node: SyntaxNode): SyntaxNode | undefined {
  let found: SyntaxNode | undefined;
  for (let at = node.parent; at; at = at.parent) if (/^(Function|Method)|^ArrowFunction$/.test(at.name)) found = at;
  return found;
}

function literally(word: string): string {
  return word.replace(/\W/g, '\\$&');
}

function referencesTo(word: string, program: Program): SyntaxNode[] {
  const offsets = [...program.source.matchAll(new RegExp(`(?<![\\w$])${literally(word)}(?![\\w$])`, 'g'))];
  return offsets
    .map(({ index }) => program.top.resolveInner(index, 1))
    .filter((node) => REFERENCE.test(node.name) || (node.name === 'PropertyDefinition' && node.parent?.to === node.to));
}

/** The names under which a file imports something. `stem` is the name of the file whose default export it is. */
function aliasesIn(program: Program, name: string, stem: string | undefined): string[] {
  return [...program.namesIn(program.top).values()].flatMap(({ name: local, writes: [first] }) => {
    const value = first?.value;
    const isRenamed = value?.kind === 'member' && value.key?.kind === 'string' && value.key.parts[0] === name;
    const isDefault = stem !== undefined && value?.kind === 'module' && value.specifier.includes(stem);
    return local !== name && (isRenamed || isDefault) ? local.replace(/^export\./, '') : [];
  });
}

function isPassedOn(node: SyntaxNode): boolean {
  const parent = node.parent ?? node;
  const program = programOf(node);
  if (PASSING_ON.test(parent.name)) return true;
  // `{ send }` and `{ send: send }` keep the name, and so does `exports.send = send`.
  if (parent.name === 'Property' || parent.name === 'AssignmentExpression')
    return (
      program.text(parent.firstChild ?? node).endsWith(program.text(node)) ||
      program.text(parent).startsWith('module.exports')
    );
  const list = parent.name === 'ArrayExpression' ? parent.parent?.parent : undefined;
  return list?.name === 'CallExpression' && HOOKS_DEPENDENCIES.test(program.slice(list.from, list.from + 4));
}
