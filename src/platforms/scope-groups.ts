// Groups of scopes, for code that may use any scope of a kind.
import { productOfScope } from './operations.ts';
import type { Product } from './signs.ts';

/** `apis` is the scopes of every API, and `devops` those with which an app reports builds and the like to Jira. */
export type ScopeGroup = Product | 'assets' | 'devops' | 'apis' | 'everything';

export function isInGroup(scope: string, group: ScopeGroup): boolean {
  // Only the manifest can ask for a remote's tokens, so no code needs their scopes.
  if (group === 'everything') return !/^read:app-\w+-token$/.test(scope);
  if (group === 'assets') return /cmdb|insight-objects/.test(scope);
  if (group === 'devops') return /:(\S+-info|design|security):jira$/.test(scope) || OLDER_DEVOPS_SCOPES.test(scope);
  const product = productOfScope(scope);
  if (product) return group === 'apis' || group === product;
  // Connect's scopes do not name their product, and every one of them is for an API.
  return !/^(storage|report|read):/.test(scope);
}

const OLDER_DEVOPS_SCOPES = /:(build|deployment|feature-flag|remote-link|source-code):jira-software$/;
