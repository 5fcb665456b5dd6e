// Looks up the operations of a path in its product's API, once for each path and within the budget.
import { PRODUCTS } from '../../platforms/operations.ts';
import type { Budget } from '../../syntax/budget.ts';
import type { ApiPath } from './api-paths.ts';
import { type OperationMatch, RouteTable, type RouteTables } from './routes.ts';

const STEPS_PER_MATCH = 60;

export class OperationFinder {
  private readonly routes: RouteTables;
  private readonly budget: Budget;
  private readonly known = new Map<string, OperationMatch>();

  private constructor(routes: RouteTables, budget: Budget) {
    this.routes = routes;
    this.budget = budget;
  }

  static async load(budget: Budget): Promise<OperationFinder> {
    const routes = await Promise.all(PRODUCTS.map(async (product) => [product, await RouteTable.of(product)]));
    return new OperationFinder(Object.fromEntries(routes) as RouteTables, budget);
  }

  /** Without `methods`, every method counts. */
  match(apiPath: Pick<ApiPath, 'product' | 'segments'>, methods: readonly string[] | undefined): OperationMatch {
    const key = [apiPath.product, methods, ...apiPath.segments].join('/');
    const known = this.known.get(key);
    this.budget.spend(known ? 1 + known.operations.length / 10 : STEPS_PER_MATCH * (1 + apiPath.segments.length / 10));
    const match = known ?? this.routes[apiPath.product].match(apiPath, methods);
    this.known.set(key, match);
    return match;
  }
}
