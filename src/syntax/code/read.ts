// Finds the objects in a source file that could be descriptors.
import type { SyntaxNode } from '@lezer/common';
import { MAX_DEPTH, tooDeep, type Unreadable } from '../limits.ts';
import type { LineAt } from '../lines.ts';
import { choice, type Entry, entriesAt, maps, type Node, options } from '../tree.ts';
import { isMerge } from './builtins.ts';
import { readEmbedded, startsJson } from './embedded.ts';
import { Evaluator, syntaxError } from './evaluate.ts';
import { calleeOf, type Expression, literalOf } from './expression.ts';
import type { Language } from './language.ts';
import { Program } from './program.ts';

export interface SourceCode {
  objects: Node[];
  /** The file's own list of scopes, for a file that the policy names. */
  scopeList(): Node | undefined;
  asserts: boolean;
  /** Set when some of the file could not be parsed, so an object may have been missed. */
  error?: Unreadable;
}

interface Found {
  value: Node;
  /** The literal that it is written as. */
  node?: SyntaxNode;
}

const TELLING_KEYS = ['baseUrl', 'scopes', 'authentication', 'lifecycle', 'modules'];
const ASSERTION =
  /^(assert\w*|should\w*|expect|to[A-Z]\w*(Equal|Object|Snapshot)|toEqual|toBe|toHaveBeen\w+|(deep|strict|deepStrict)Equal|eql|isEqualTo)$/;

export function readCode(source: string, lineAt: LineAt, language: Language): SourceCode {
  const program = new Program(source, lineAt, language, language.parser.parse(source));
  const evaluator = new Evaluator(program);
  const assertions = program.calls.filter((call) => ASSERTION.test(calleeOf(call).name)).map((call) => call.node);
  const asserted = new Set(assertions.map((node) => `${node.from}:${node.to}`));
  const isAsserted = (node: SyntaxNode | null): boolean => {
    for (let at = node; at; at = at.parent) {
      if (at.name === 'AssertStatement' || asserted.has(`${at.from}:${at.to}`)) return true;
    }
    return false;
  };

  const literals = program.literals.map((node) => program.lower(node));
  const written = literals
    .filter((literal) => isTelling(literal) && !isAsserted(literal.node))
    .map((literal) => ({ node: literal.node, value: evaluator.evaluate(literal) }));
  const merged = literals
    .filter((literal) => isMerge(literal) && !isMerge(program.lower(literal.node.parent)) && !isAsserted(literal.node))
    .map((literal) => ({ value: evaluator.evaluate(literal) }));
  const assembled = program.variables
    .filter(({ writes }) =>
      writes.some(({ path, inPlace }) => TELLING_KEYS.includes(path[0] ?? '') || (inPlace && path.length === 0)),
    )
    .map((variable) => ({
      variable,
      value: evaluator.valueOf(variable, variable.writes[0]?.statement ?? variable.scope),
    }));
  // A variable's first value is only a stage on the way to its last.
  const stages = new Set(assembled.flatMap(({ variable }) => variable.writes.map(({ value }) => value.node.from)));
  const composed = [...merged, ...assembled].filter(({ value }) => maps(value).length > 0);
  const objects = withoutParts([...written.filter(({ node }) => !stages.has(node.from)), ...composed]);
  const embedded = literals
    .filter((literal) => startsJson(literal) && !isAsserted(literal.node))
    .flatMap((literal) => readEmbedded(literal.node, program, evaluator) ?? []);

  return {
    objects: [...objects.map(({ value }) => withinDepth(value)), ...embedded].sort((a, b) => a.line - b.line),
    scopeList: () => scopeList(program, evaluator),
    asserts: assertions.length > 0 || /^[ \t]*assert\s/m.test(source),
    error: program.firstError && syntaxError(lineAt(program.firstError.from)),
  };
}

function isTelling(literal: Expression): boolean {
  return (
    literal.kind === 'map' && literal.properties.some(({ key }) => !key || TELLING_KEYS.includes(literalOf(key) ?? ''))
  );
}

function withinDepth(root: Node): Node {
  let level = options(root);
  for (let depth = 0; level[0]; depth++) {
    if (depth > MAX_DEPTH) throw tooDeep(level[0].line);
    const inner = level.flatMap((value) =>
      value.type === 'list' ? value.items : entriesAt(value).map((entry) => entry.value),
    );
    level = [...new Set(inner.flatMap(options))];
  }
  return root;
}

/** Drops an object that is only a part of others, unless they replace its key or its scopes. */
function withoutParts(objects: Found[]): Found[] {
  const isOwn = ({ node }: Found, { offset = -1 }: Entry): boolean =>
    node !== undefined && node.from <= offset && offset < node.to;
  const borrowed = new Set(
    objects.flatMap((object) =>
      entriesAt(object.value).flatMap((entry) => (isOwn(object, entry) ? [] : (entry.offset ?? []))),
    ),
  );
  return objects.filter((object) => {
    const own = entriesAt(object.value).filter((entry) => isOwn(object, entry));
    const isBorrowed = (entry: Entry): boolean => borrowed.has(entry.offset ?? -1);
    const identifying = own.some((entry) => entry.key === 'scopes') ? ['key', 'scopes'] : [];
    return !own.some(isBorrowed) || !own.filter((entry) => identifying.includes(entry.key ?? '')).every(isBorrowed);
  });
}

function scopeList(program: Program, evaluator: Evaluator): Node | undefined {
  const named = (pattern: RegExp): Node[] =>
    program.variables
      .filter(
        ({ name, writes, scope }) =>
          pattern.test(name) && writes.length > 0 && (!scope.parent || name.startsWith('this.')),
      )
      .map((variable) => evaluator.valueOf(variable, variable.scope))
      .filter((value) => maps(value).length === 0);
  const lists = [/^(this\.|\$)?scopes$/i, /scopes$/i, /^default$/].map(named).find((found) => found.length > 0);
  return lists && choice(lists, lists[0]?.line ?? 1);
}
