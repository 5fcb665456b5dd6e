// What the usage analysis concludes about one app's scopes.
import type { Evidence, Need } from './grant.ts';
import type { Place } from './place.ts';
import type { Span } from './problem.ts';
import { enumerate, quote } from './text.ts';

/** Whether the app needs one of the scopes that it holds. */
export interface ScopeUsage {
  name: string;
  need: Need;
  /**
   * For a used scope, the lines that need it. For an unknown one, those that may, each with the reason. For an unused
   * one, the lines that accept it and do without it.
   */
  evidence: Evidence[];
  /** For an unused scope, the scopes that it implies and that the app still needs. */
  weaker: string[];
  /** For a used `manage:` or `admin:` scope that others could replace, those that the app would have to add. */
  narrower?: string[];
  /** It has no use of its own, and shares the need of a scope that implies it. */
  isImplied?: true;
  /** Where the descriptor lists it. Absent for a scope that is only implied. */
  declaration?: Place & { span?: Span };
}

/** A call, trigger or module that the app's scopes do not allow. */
export interface MissingScopes extends Evidence {
  /** The scopes to add. */
  scopes: string[];
  /** The scopes that could be added in their place, when Atlassian lists another set. */
  alternative?: string[];
  /** Every set of scopes that allows it. */
  anyOf: string[][];
  /** It does less without the scopes, and does not fail. */
  isOptional?: true;
}

export interface UsageOfScopes {
  /** Every effective scope. */
  scopes: ScopeUsage[];
  missing: MissingScopes[];
}

/** The most places that a report lists for one scope. */
export const MAX_EVIDENCE = 20;

/** What fails for lack of a scope, as opposed to what only does less. */
export function refusedAmong(missing: MissingScopes[]): MissingScopes[] {
  return missing.filter(({ isOptional }) => !isOptional);
}

/** "`a`, `b` and `c`". */
export function nameScopes(scopes: string[]): string {
  return enumerate(scopes.map(quote));
}
