// Works out which OAuth scopes open only an administrator's operations, for Forge's ratings.
import { unique } from '../src/model/lists.ts';
import type { Operation } from '../src/platforms/operations.ts';

/**
 * The scopes whose every operation needs a `manage:*-configuration` scope. For a scope that changes things, needing
 * Connect's ADMIN counts too. For a reading scope it does not, since Connect asks for ADMIN for many harmless reads.
 */
export function administrativeScopes(operations: Operation[]): string[] {
  const scopesOf = ({ oauth }: Operation): string[] => oauth.flatMap(({ scopes }) => scopes);
  const configures = (operation: Operation): boolean =>
    scopesOf(operation).some((scope) => /^manage:\w+-configuration$/.test(scope));
  const isAdministrative = (scope: string): boolean =>
    operations
      .filter((operation) => scopesOf(operation).includes(scope))
      .every(
        (operation) => configures(operation) || (!scope.startsWith('read:') && operation.connect?.includes('ADMIN')),
      );
  return unique(operations.flatMap(scopesOf)).filter(isAdministrative).sort();
}
