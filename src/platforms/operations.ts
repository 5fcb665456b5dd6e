// The operations of each product's API, and the scopes that they need. A table is loaded when it is first asked for.
import type { Product } from './signs.ts';

/** Scopes that allow something together. A part of a set allows nothing. */
export type ScopeSet = string[];

/** One of the alternatives that Atlassian's document lists for an operation. */
export interface OAuthAlternative {
  /** `Current` is usually the classic scopes, and `Beta` the granular ones. */
  state: 'Current' | 'Beta';
  scopes: ScopeSet;
}

export interface Operation {
  /** `GET /rest/api/3/myself`. */
  call: string;
  /** The Connect scopes, all of which it needs. `null` when the document says that Connect apps cannot call it. */
  connect: string[] | null;
  /** The alternatives, `Current` first. Without any, Forge cannot call it. */
  oauth: OAuthAlternative[];
  /** It lists no `Current` scopes. Its `Beta` scopes may then be in use, and are never reported as missing. */
  isNeverMissing: boolean;
  /** It is no longer in Atlassian's document, though apps still call it. */
  isRetired: boolean;
}

/** A call, then its Connect, Current and Beta scopes, each as an index into the table's `scopes`. */
export type Row = [call: string, connect: number[] | null, current: number[] | null, beta: number[] | null];

export interface Table {
  date: string;
  scopes: string[];
  operations: Row[];
  retired: Row[];
}

export interface Api {
  /** The date of the newest document that it is made from. */
  date: string;
  operations: Operation[];
}

const TABLES: Record<Product, () => Promise<{ default: unknown }>> = {
  bitbucket: () => import('./bitbucket/operations.json', { with: { type: 'json' } }),
  jira: () => import('./jira/operations.json', { with: { type: 'json' } }),
  confluence: () => import('./confluence/operations.json', { with: { type: 'json' } }),
};

export const PRODUCTS = Object.keys(TABLES) as Product[];

const loaded: Partial<Record<Product, Promise<Api>>> = {};

/** Jira's includes Jira Software and Service Management, and Confluence's both of its versions. */
export function loadApi(product: Product): Promise<Api> {
  loaded[product] ??= TABLES[product]().then((module) => unpack(module.default as Table));
  return loaded[product];
}

export function unpack({ date, scopes, operations, retired }: Table): Api {
  const names = (indexes: number[]): string[] => indexes.map((index) => scopes[index] ?? '');
  const operation = ([call, connect, current, beta]: Row, isRetired: boolean): Operation => ({
    call,
    connect: connect && names(connect),
    oauth: [
      ...(current ? [{ state: 'Current' as const, scopes: names(current) }] : []),
      ...(beta ? [{ state: 'Beta' as const, scopes: names(beta) }] : []),
    ],
    isNeverMissing: !current?.length,
    isRetired,
  });
  return {
    date,
    operations: [...operations.map((row) => operation(row, false)), ...retired.map((row) => operation(row, true))],
  };
}

/** The product whose API a Forge scope is for, where that is one of the three. */
export function productOfScope(scope: string): Product | undefined {
  if (/jira|servicedesk|servicemanagement/.test(scope)) return 'jira';
  return PRODUCTS.find((product) => scope.includes(product));
}

/** Whether a Forge scope's verb changes data or settings. */
export function changesThings(scope: string): boolean {
  return /^(write|delete|manage):/.test(scope);
}
