// Turns the API paths that no traced request took into calls: the likeliest one, and all that are possible.
import type { SyntaxNode } from '@lezer/common';
import type { SourceFile } from '../../codebase/source-file.ts';
import { apiPathIn, PATH_HOLE, SEGMENT_HOLE } from '../operations/api-paths.ts';
import type { OperationFinder } from '../operations/finder.ts';
import type { OperationMatch } from '../operations/routes.ts';
import type { ApiCall } from './api-call.ts';
import { type PathString, pathStrings } from './path-strings.ts';

/** A path that fits no more operations than this still shows what they all need. */
const FEW_OPERATIONS = 20;

/** `traced` are the string literals of the file that a request was seen to take. */
export function* callsInStrings(file: SourceFile, traced: SyntaxNode[], finder: OperationFinder): Generator<ApiCall> {
  const isTraced = (offset: number): boolean => traced.some(({ from, to }) => from <= offset && offset < to);
  for (const found of pathStrings(file.facts.code)) {
    const matches = isTraced(found.source) ? undefined : matchesOf(found, finder);
    if (!matches) continue;
    const { product, likeliest, possible } = matches;
    const place = { file: file.path, line: file.lineAt(found.offset), product, client: 'string' } as const;
    if (likeliest && file.kind !== 'settings' && !found.isOwnRoute)
      yield { ...likeliest, ...place, confidence: 'likely' };
    // An app's own routes may start as Confluence's do.
    const mayBeOwnRoute = possible.isUnlisted && product === 'confluence' && !found.url.includes('wiki/');
    if (!mayBeOwnRoute) yield { ...possible, ...place, confidence: 'possible' };
  }
}

function matchesOf(
  { url, method = 'GET', mayBeContinued, isMethodKnown }: PathString,
  finder: OperationFinder,
): (Pick<ApiCall, 'product'> & { likeliest?: OperationMatch; possible: OperationMatch }) | undefined {
  // An id is mostly joined to a path that ends in a slash.
  const apiPath = apiPathIn(url.endsWith('/') && !url.includes('?') ? `${url}\${id}` : url);
  if (!apiPath) return undefined;
  const { product, segments } = apiPath;
  const withMethod = finder.match(apiPath, [method]);
  const withAnyMethod = finder.match(apiPath, undefined);
  const asWritten = finder.match(apiPathIn(url) ?? apiPath, [method]);
  const isFew = !withMethod.isUnlisted && withMethod.operations.length <= FEW_OPERATIONS;
  const likeliest =
    [withMethod, asWritten, withAnyMethod].find(({ isExact, operations }) => isExact && operations.length === 1) ??
    (isFew ? withMethod : undefined);
  if (!mayBeContinued && withAnyMethod.isExact)
    return { product, likeliest, possible: isMethodKnown && withMethod.isExact ? withMethod : withAnyMethod };
  const start = segments.at(-1) === SEGMENT_HOLE ? segments.slice(0, -1) : segments;
  return { product, likeliest, possible: finder.match({ product, segments: [...start, PATH_HOLE] }, undefined) };
}
