// What the search for descriptors asks of a source file.

import type { SyntaxNode } from '@lezer/common';
import { factsOf } from '../../codebase/facts.ts';
import { hasTestCases } from '../../codebase/file-kinds.ts';
import { once } from '../../model/lazy.ts';
import { likelyCodeMistake } from '../../syntax/code-mistakes.ts';
import type { Evaluator } from '../../syntax/evaluate/evaluate.ts';
import { calleeOf, literalOf } from '../../syntax/evaluate/expression.ts';
import { idOf, type Program } from '../../syntax/evaluate/program.ts';
import { statementAround } from '../../syntax/languages/language.ts';
import { syntaxError, type Unreadable } from '../../syntax/limits.ts';
import { choice, entriesAt, maps, type Node, type Text } from '../../syntax/tree.ts';
import { readEmbedded, startsJson } from './embedded-json.ts';
import { expressionAround, objectsOf, type WantedKeys } from './objects.ts';
import { stringsGivenWith } from './passed-strings.ts';

export interface SourceCode {
  /** What could be descriptors. Nothing inside an assertion is. */
  objects(): Node[];
  /** Every plain string outside an assertion. `isItem` says that it stands in a list, or is put into one. */
  strings(): (Text & { isItem: boolean })[];
  /** The strings that the parser lost to a syntax error. */
  unparsedStrings(): Text[];
  stringsGivenWith(object: Node): Text[];
  /** The file's own list of scopes, for a file that the policy names. */
  scopeList(): Node | undefined;
  hasTests: boolean;
  /** Set when a statement that names one of the keys could not be parsed, so an object may have been missed. */
  error?: Unreadable;
}

const ASSERTION =
  /^(assert(_\w+|\w*(Equals?|Same|That|Json\w*|Contains\w*|Subset|In))?|expect|to[A-Z]\w*(Equal|Object|Snapshot)|toEqual|toBe|toHaveBeen\w+|(deep|strict|deepStrict)Equal|eql|isEqualTo)$/;

export function readCode(program: Program, evaluator: Evaluator, wanted: WantedKeys): SourceCode {
  const { source, lineAt } = program;
  const assertions = program.calls.filter((call) => ASSERTION.test(calleeOf(call).name));
  const asserted = new Set(assertions.map(({ node }) => idOf(node)));
  const isAsserted = (node: SyntaxNode | null): boolean => {
    for (let at = node; at; at = at.parent) if (at.name === 'AssertStatement' || asserted.has(idOf(at))) return true;
    return false;
  };
  const literals =
    source.includes('assert') || asserted.size > 0
      ? program.literals.filter((node) => !isAsserted(node))
      : program.literals;
  const mentions = (text: string): boolean => wanted.keys.some((key) => text.includes(key));
  const embedded = (): Node[] =>
    literals
      .filter((node) => startsJson(node, program))
      .flatMap((node) => readEmbedded(node, program, evaluator, mentions) ?? []);
  const broken =
    program.skipped.find(({ text }) => mentions(text)) ??
    program.errors.find((error) => mentions(program.text(statementAround(error))));

  return {
    objects: once(() =>
      [...objectsOf(literals, wanted, program, evaluator), ...embedded()].sort((a, b) => a.line - b.line),
    ),
    strings: () =>
      literals.flatMap((node): (Text & { isItem: boolean }) | [] => {
        const [value, { from, to }] = [literalOf(program.lower(node)), node];
        return value === undefined
          ? []
          : { type: 'text', value, line: lineAt(from), span: { from, to }, isItem: isItem(node, program) };
      }),
    unparsedStrings: () => unparsedStrings(program),
    stringsGivenWith: (object) => stringsGivenWith(object, program, evaluator),
    scopeList: () => scopeList(program, evaluator),
    hasTests: assertions.length > 0 || hasTestCases(source),
    error: broken && syntaxError(lineAt(broken.from), 'type' in broken ? likelyCodeMistake(broken, source) : undefined),
  };
}

/** Whether an object's scopes are a list of plain strings that stands in the object itself. */
export function hasLiteralScopes(object: Node, program: Program): boolean {
  const isLiteralAt = (offset: number): boolean => {
    for (let node: SyntaxNode | null = program.top.resolveInner(offset, 1); node; node = node.parent) {
      const outer = program.lower(node);
      const property = outer.kind === 'map' ? outer.properties.find(({ key }) => key?.node.from === offset) : undefined;
      if (property)
        return property.value.kind === 'list' && property.value.items.every((item) => literalOf(item) !== undefined);
    }
    return false;
  };
  const entries = entriesAt(object).filter(({ key }) => key === 'scopes');
  return (
    entries.length > 0 &&
    entries.every(({ offset }) => offset !== undefined && offset < program.source.length && isLiteralAt(offset))
  );
}

function unparsedStrings({ path, written, errors, skipped, literals, lineAt }: Program): Text[] {
  if (errors.length + skipped.length === 0) return [];
  const ends = new Set(literals.map(({ to }) => to));
  const { strings, isScript } = factsOf(path, written);
  const [firstError = 0] = [...errors, ...skipped].map(({ from }) => from).sort((a, b) => a - b);
  return strings
    .filter(({ offset, end }) => isScript && offset > firstError && !ends.has(end + 1))
    .map(({ value, offset }) => ({ type: 'text', value, line: lineAt(offset) }));
}

function isItem(node: SyntaxNode, program: Program): boolean {
  if (/Array|Tuple|Set|ValueList/.test(node.parent?.name ?? '')) return true;
  const holder = expressionAround(node, program);
  return (
    holder.kind === 'call' && /^(push|unshift|append|add|insert|concat|of|asList)$|scope/i.test(calleeOf(holder).name)
  );
}

function scopeList(program: Program, evaluator: Evaluator): Node | undefined {
  const named = (pattern: RegExp): Node[] =>
    program.variables
      .filter(
        ({ name, writes, scope }) =>
          pattern.test(name) && writes.length > 0 && (!scope.parent || name.startsWith('this.')),
      )
      .map((variable) => evaluator.names.valueOf(variable, variable.scope, evaluator.top))
      .filter((value) => maps(value).length === 0);
  const lists = [/^(this\.|\$)?scopes$/i, /(?<!^export\..*)scopes$/i, /^export\.default$|^exports$/]
    .map(named)
    .find((found) => found.length > 0);
  const values = lists ?? prefixedProperties(program, evaluator);
  return values[0] && choice(values, values[0].line);
}

/** The values of properties such as `bitbucketScopes`, in a file that has no property called just `scopes`. */
function prefixedProperties(program: Program, evaluator: Evaluator): Node[] {
  const properties = program.literals
    .map((node) => program.lower(node))
    .flatMap((literal) => (literal.kind === 'map' ? literal.properties : []))
    .map(({ key, value }) => ({ name: (key && literalOf(key)) ?? '', value }));
  if (properties.some(({ name }) => name === 'scopes')) return [];
  return properties.filter(({ name }) => /scopes$/i.test(name)).map(({ value }) => evaluator.evaluate(value));
}
