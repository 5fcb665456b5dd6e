// Finds where a function with the app's credentials is named, and no call of it could be traced: it is handed to other
// code, or it stands in a page or a bundle. It may then be called with any path.
import type { SyntaxNode } from '@lezer/common';
import type { SourceFile } from '../../codebase/source-file.ts';
import { REQUEST_FUNCTIONS } from '../../platforms/clients.ts';
import { PRODUCTS } from '../../platforms/operations.ts';
import type { Product } from '../../platforms/signs.ts';
import { named } from '../../syntax/evaluate/expression.ts';
import type { Program } from '../../syntax/evaluate/program.ts';
import { API_PATH, PATH_HOLE } from '../operations/api-paths.ts';
import type { OperationFinder } from '../operations/finder.ts';
import type { ApiCall } from './api-call.ts';
import { expressionAt, keepsItsName, occurrencesOf } from './function-names.ts';
import { type HttpRequest, onlyValueOf, originalNameOf } from './requests.ts';

/** How far after a call in unparsed code its path may stand. */
const MAX_ARGUMENTS = 400;
const IN_UNPARSED_CODE = new RegExp(
  `\\b(${[...REQUEST_FUNCTIONS.keys(), 'AP\\.request'].join('|')})\\b(?!["'\`])`,
  'g',
);

interface Untraced {
  offset: number;
  /** Absent for Connect's client, which calls whichever product is its host. */
  product?: Product;
}

export function untracedRequests(
  file: SourceFile,
  program: Program | undefined,
  requests: HttpRequest[],
  finder: OperationFinder,
): ApiCall[] {
  return (program ? inScript(file, program, requests) : inUnparsedCode(file)).flatMap(({ offset, product }) =>
    (product ? [product] : PRODUCTS).map(
      (each): ApiCall => ({
        ...finder.match({ product: each, segments: [PATH_HOLE] }, undefined),
        file: file.path,
        line: file.lineAt(offset),
        product: each,
        client: product ? 'forge' : 'connect',
        confidence: 'possible',
      }),
    ),
  );
}

function inScript({ facts }: SourceFile, program: Program, requests: HttpRequest[]): Untraced[] {
  const traced = new Set(requests.map(({ call }) => call.callee.node.to));
  return [...REQUEST_FUNCTIONS].flatMap(([name, { product }]) => {
    if (!facts.words.has(name)) return [];
    // The calls of `const ask = api.asApp().requestJira` are traced like those of the function itself.
    const aliases = program.variables
      .filter(({ writes }) => writes.some(({ value }) => value.kind === 'member'))
      .map((variable) => ({ name: variable.name, use: named(variable.name, variable.scope) }))
      .filter((alias) => alias.name !== name && originalNameOf(alias.use, program) === name);
    const aliased = new Set(aliases.map(({ use }) => onlyValueOf(use, program)?.node.to));
    const isAccountedFor = (node: SyntaxNode): boolean =>
      traced.has(node.to) || aliased.has(expressionAt(node).to) || keepsItsName(node);
    const names = [name, ...aliases.map((alias) => alias.name)];
    const untraced = names.flatMap((each) => occurrencesOf(each, program)).filter((node) => !isAccountedFor(node));
    // Other files call it by the new name, which is not looked for there.
    const isRenamed = (inner: string, outer: string): boolean => names.includes(inner) && outer !== name;
    const isExported =
      facts.exports.some(({ inner, outer }) => isRenamed(inner, outer)) ||
      facts.imports.some((each) => each.isReExport && each.names.some(({ inner, outer }) => isRenamed(outer, inner)));
    const offsets = [...untraced.map(({ from }) => from), ...(isExported ? [facts.words.get(name) ?? 0] : [])];
    return offsets.map((offset) => ({ offset, product }));
  });
}

/** A call whose path follows it is found among the strings. An import is no call. */
function inUnparsedCode({ kind, facts }: SourceFile): Untraced[] {
  if (kind !== 'script' && kind !== 'page') return [];
  return [...facts.code.matchAll(IN_UNPARSED_CODE)].flatMap(({ 0: name, index }) => {
    const after = facts.code.slice(index, index + MAX_ARGUMENTS);
    const isImport = /^[\w\s,]*\}\s*(from|=)/.test(after);
    return isImport || API_PATH.test(after) ? [] : { offset: index, product: REQUEST_FUNCTIONS.get(name)?.product };
  });
}
