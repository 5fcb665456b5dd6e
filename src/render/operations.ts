import { groupBy } from '../model/lists.ts';
import { count } from '../model/text.ts';

const METHODS = ['DELETE', 'PUT', 'PATCH', 'POST', 'GET'];

/** "42 API operations, 9 of them destructive". */
export function operationCount(operations: readonly string[]): string {
  const { length } = operations.filter((call) => call.startsWith('DELETE '));
  if (length > 0 && length === operations.length) return count(length, 'destructive API operation');
  return `${count(operations.length, 'API operation')}${length > 0 ? `, ${length} of them destructive` : ''}`;
}

/** Lines of plain text: each resource, then its calls. Destructive calls, and resources that have any, come first. */
export function operationLines(operations: readonly string[]): string[] {
  const harm = (call: string): number => METHODS.indexOf(call.slice(0, call.indexOf(' ')));
  const sorted = operations.toSorted((a, b) => harm(a) - harm(b));
  return [...groupBy(sorted, resourceOf)].flatMap(([resource, calls]) => [
    resource,
    ...calls.map((call) => `  ${call}`),
  ]);
}

/** `deploy-keys` for `/repositories/{workspace}/{repo_slug}/deploy-keys/{key_id}`. */
function resourceOf(call: string): string {
  const [owner = '', inner] = call
    .split('/')
    .slice(1)
    .filter((segment) => !segment.startsWith('{'));
  const resource = /^(repositories|workspaces|users?|teams)$/.test(owner) ? (inner ?? owner) : owner;
  return resource.replaceAll('_', '-');
}
