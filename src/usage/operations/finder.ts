// Looks up the operations of an address in its product's API, once for each address and within the budget.
import { PRODUCTS } from '../../platforms/operations.ts';
import type { Budget } from '../../syntax/budget.ts';
import type { Address } from './addresses.ts';
import { type AllRoutes, type Match, Routes } from './routes.ts';

const STEPS_A_MATCH = 60;

export class OperationFinder {
  private readonly routes: AllRoutes;
  private readonly budget: Budget;
  private readonly known = new Map<string, Match>();

  private constructor(routes: AllRoutes, budget: Budget) {
    this.routes = routes;
    this.budget = budget;
  }

  static async load(budget: Budget): Promise<OperationFinder> {
    const routes = await Promise.all(PRODUCTS.map(async (product) => [product, await Routes.of(product)]));
    return new OperationFinder(Object.fromEntries(routes) as AllRoutes, budget);
  }

  /** Without `methods`, every method counts. */
  match(address: Pick<Address, 'product' | 'segments'>, methods: readonly string[] | undefined): Match {
    const key = [address.product, methods, ...address.segments].join('/');
    const known = this.known.get(key);
    this.budget.spend(known ? 1 + known.operations.length / 10 : STEPS_A_MATCH * (1 + address.segments.length / 10));
    const match = known ?? this.routes[address.product].match(address, methods);
    this.known.set(key, match);
    return match;
  }
}
