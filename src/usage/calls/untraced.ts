// The calls that no request was followed to: paths in strings, and request functions that are only named.
import type { SyntaxNode } from '@lezer/common';
import { PRODUCTS } from '../../platforms/operations.ts';
import { lineIndex } from '../../syntax/lines.ts';
import { API_PATH, addressIn, NARROW, WIDE } from '../operations/addresses.ts';
import type { AllRoutes } from '../operations/routes.ts';
import type { Codebase, SourceText } from '../ownership/codebase.ts';
import type { ApiCall } from './api-call.ts';
import { FORGE_REQUEST, productOfRequest } from './clients.ts';
import { pathStrings } from './strings.ts';

/** A path that fits no more operations than this still shows what they all need. */
const FEW = 20;

export function inStrings(file: SourceText, consumed: SyntaxNode[], routes: AllRoutes, codebase: Codebase): ApiCall[] {
  const code = codebase.codeOf(file);
  const strings = pathStrings(code).filter(
    ({ source }) => !consumed.some(({ from, to }) => from <= source && source < to),
  );
  const lineAt = lineIndex(strings.length > 0 ? code : '');
  return strings.flatMap(({ url, method, offset, isStart, isMethodSure }): ApiCall[] => {
    const address = addressIn(url.endsWith('/') && !/\?/.test(url) ? `${url}\${id}` : url);
    if (!address) return [];
    const { product, segments } = address;
    const place = { file: file.path, line: lineAt(offset), product, client: 'string' as const };
    const [guessed, anyMethod] = [[method ?? 'GET'], undefined].map((methods) =>
      routes[product].match(address, methods),
    );
    const asWritten = routes[product].match(addressIn(url) ?? address, [method ?? 'GET']);
    const longer = routes[product].match(
      { segments: [...segments.slice(0, segments.at(-1) === NARROW ? -1 : undefined), WIDE] },
      undefined,
    );
    const likeliest =
      [guessed, asWritten, anyMethod].find((match) => match?.isExact && match.operations.length === 1) ??
      (guessed && !guessed.isUnlisted && guessed.operations.length <= FEW ? guessed : undefined);
    const ofThisPath = isMethodSure && guessed?.isExact ? guessed : anyMethod;
    const possible = isStart || !anyMethod?.isExact ? longer : ofThisPath;
    // An app's own routes may start as Confluence's do.
    const isAtlassian = !possible?.isUnlisted || product !== 'confluence' || url.includes('wiki/');
    return [
      ...(likeliest && file.kind !== 'settings' ? [{ ...likeliest, ...place, confidence: 'likely' as const }] : []),
      ...(possible && isAtlassian ? [{ ...possible, ...place, confidence: 'possible' as const }] : []),
    ];
  });
}

/** A request function that is named where no call of it was followed, such as in a page or as an argument. */
export function unfollowed(file: SourceText, followed: Set<string>, routes: AllRoutes, codebase: Codebase): ApiCall[] {
  const code = codebase.codeOf(file);
  const isScript = file.kind === 'script' && codebase.imports.loaded.get(file.path)?.program !== undefined;
  const forge = [...code.matchAll(FORGE_REQUEST)].map(({ 0: name, index }) => ({
    name,
    index,
    products: [productOfRequest(name) ?? 'jira'],
  }));
  const connect = [...(isScript ? [] : code.matchAll(/\bAP\.request\b/g))].map(({ 0: name, index }) => ({
    name,
    index,
    products: PRODUCTS,
  }));
  return [...forge, ...connect].flatMap(({ name, index, products }) => {
    const [before, after] = [code.slice(Math.max(0, index - 300), index), code.slice(index + name.length, index + 400)];
    const isBinding =
      /\b(import|const|let|var|export)\b[^;=()]*\{[^{}()]*$/.test(before) ||
      (/^\s*\??:/.test(after) && !/\?\s*[\w.()]*$/.test(before)) ||
      /["'`]$|\btypeof $/.test(before);
    const isAlias =
      /\b(const|let)\s+\w+\s*=[^;\n]*$/.test(before) &&
      /^\s*(;|\n)/.test(after) &&
      followed.has(`${file.path} ${products[0]}`);
    const isDefinition = /\b(function|async|const|let|private|public|static) $/.test(before);
    const isAccounted = isScript
      ? followed.has(`${file.path} ${index + name.length}`) || isAlias
      : API_PATH.test(after);
    if (isBinding || isDefinition || isAccounted) return [];
    const place = {
      file: file.path,
      line: lineIndex(code)(index),
      client: name.startsWith('AP') ? 'connect' : 'forge',
    } as const;
    return products.map(
      (product): ApiCall => ({
        ...routes[product].match({ segments: [WIDE] }, undefined),
        ...place,
        product,
        confidence: 'possible',
      }),
    );
  });
}
