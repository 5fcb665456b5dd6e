// Which operations of an API a path and a method may be.
import { loadApi, type Operation } from '../../platforms/operations.ts';
import type { Product } from '../../platforms/signs.ts';
import { type ApiPath, PATH_HOLE, SEGMENT_HOLE } from './api-paths.ts';

export interface OperationMatch {
  /** The operations that it may be. When `isUnlisted` is set none fits, and these are the others of the same API. */
  operations: Operation[];
  /** Every unknown part of the path stands where the operation has a parameter. */
  isExact: boolean;
  isUnlisted?: true;
  /** For an unlisted call, its method and path: `GET /wiki/api/v2/palette`. */
  unlistedCall?: string;
}

export type RouteTables = Record<Product, RouteTable>;

interface Route {
  operation: Operation;
  method: string;
  segments: string[];
}

/** A segment that is written out counts for more than any number of others. Stretching a hole counts against. */
const SCORES = { literal: 100, partial: 50, parameter: 1, stretched: -2, guessed: -10_000 };

export class RouteTable {
  private readonly routes: Route[];

  private constructor(operations: Operation[]) {
    this.routes = operations.map((operation) => {
      const [method = '', path = ''] = operation.call.split(' ');
      return { operation, method, segments: path.split('/').filter(Boolean) };
    });
  }

  static async of(product: Product): Promise<RouteTable> {
    return new RouteTable((await loadApi(product)).operations);
  }

  /** Without `methods`, every method counts. */
  match({ segments }: Pick<ApiPath, 'segments'>, methods: readonly string[] | undefined): OperationMatch {
    const allowed = this.routes.filter(({ method }) => methods?.includes(method) ?? true);
    const scored = segments.includes(PATH_HOLE)
      ? []
      : allowed.map((route) => ({ route, score: score(segments, route.segments) }));
    const best = Math.max(0, ...scored.map((entry) => entry.score));
    if (best > 0) {
      const operations = scored.filter((entry) => entry.score === best).map(({ route }) => route.operation);
      return { operations, isExact: segments.every((segment) => !isPartial(segment)) || operations.length === 1 };
    }
    const widened = segments.map((segment) => (segment.replaceAll(SEGMENT_HOLE, '') === '' ? PATH_HOLE : segment));
    const literals = allowed.map((route) => Math.floor(score(widened, route.segments) / SCORES.literal));
    const most = Math.max(0, ...literals);
    const possible = allowed.filter((_, index) => literals[index] === most);
    if (possible.length > 0) return { operations: possible.map(({ operation }) => operation), isExact: false };
    return unlistedMatch(segments, methods, this.routes);
  }
}

/** The roots of the APIs that have scopes of their own. An unlisted call under one can need only that API's scopes. */
const API_ROOTS = ['/wiki/api/v2/', '/wiki/rest/api/', '/rest/api/3/', '/rest/servicedeskapi/', '/jsm/assets/'];

function unlistedMatch(
  segments: readonly string[],
  methods: readonly string[] | undefined,
  routes: Route[],
): OperationMatch {
  const path = `/${segments.join('/')}`.replaceAll(SEGMENT_HOLE, '{…}').replaceAll(PATH_HOLE, '…');
  const root = API_ROOTS.find((candidate) => path.startsWith(candidate)) ?? '/';
  const ofApi = routes.filter(({ operation }) => operation.call.includes(` ${root}`));
  const withMethod = ofApi.filter(({ method }) => methods?.includes(method) ?? true);
  return {
    // A method that the API does not list at all, such as HEAD, may need the scopes of any other.
    operations: (withMethod.length > 0 ? withMethod : ofApi).map(({ operation }) => operation),
    isExact: false,
    isUnlisted: true,
    unlistedCall: methods?.length === 1 ? `${methods[0]} ${path}` : path,
  };
}

function isPartial(segment: string): boolean {
  return segment.includes(SEGMENT_HOLE) && segment.replaceAll(SEGMENT_HOLE, '') !== '';
}

/** How well the segments of a path fit those of a route, or minus infinity. */
function score(path: readonly string[], route: readonly string[]): number {
  if (startsOtherwise(path, route)) return -Infinity;
  // `best[n]` is the best score of the path so far against the route's first `n` segments.
  let best = [0, ...route.map(() => -Infinity)];
  for (const segment of path) {
    const before = best;
    best = before.map(() => -Infinity);
    for (let taken = 0; taken <= route.length; taken++) {
      const [own, previous] = [route[taken - 1], best[taken - 1] ?? -Infinity];
      const here = before[taken] ?? -Infinity;
      if (segment === PATH_HOLE) best[taken] = Math.max(here, previous);
      if (segment === PATH_HOLE || own === undefined) continue;
      // One hole may fill several parameters, as `workspace/repository` does, and a file's path has many segments.
      const stretches = segment === SEGMENT_HOLE && isParameter(own) && isParameter(route[taken - 2] ?? '');
      best[taken] = Math.max(
        (before[taken - 1] ?? -Infinity) + fit(segment, own),
        stretches ? previous + SCORES.stretched : -Infinity,
        own === '{path}' ? here : -Infinity,
      );
    }
    if (best.every((value) => value === -Infinity)) break;
  }
  return best[route.length] ?? -Infinity;
}

/** Whether the two part ways while both are still written out. That rules out most routes at almost no cost. */
function startsOtherwise(path: readonly string[], route: readonly string[]): boolean {
  let index = 0;
  while (index < path.length && path[index] === route[index]) index++;
  const [segment, own] = [path[index], route[index]];
  if (segment === undefined || own === undefined || route.includes('{path}')) return false;
  return segment !== PATH_HOLE && !segment.includes(SEGMENT_HOLE) && !isParameter(own);
}

function isParameter(segment: string): boolean {
  return segment.startsWith('{');
}

function fit(segment: string, own: string): number {
  if (isParameter(own)) return SCORES.parameter;
  if (!segment.includes(SEGMENT_HOLE)) return segment === own ? SCORES.literal : -Infinity;
  if (!isPartial(segment)) return SCORES.guessed;
  const pieces = segment.split(SEGMENT_HOLE);
  return own.startsWith(pieces[0] ?? '') && own.endsWith(pieces.at(-1) ?? '') ? SCORES.partial : -Infinity;
}
