// The API operations that scopes allow, counted and listed.
import { groupBy } from '../model/lists.ts';
import type { AppReport } from '../model/report.ts';
import { count } from '../model/text.ts';

const METHODS = ['DELETE', 'PUT', 'PATCH', 'POST', 'GET'];
const MAX_ROWS = 20;
/** What the paths of Jira's and Confluence's APIs start with. */
const API_ROOT = / (\/wiki)?\/(api\/v2|rest(\/(api|agile|software|servicedeskapi))?)\//;

/** "42 API operations, 9 of them destructive". */
export function operationCount(operations: readonly string[]): string {
  const { length } = operations.filter(isDestructive);
  if (length > 0 && length === operations.length) return count(length, 'destructive API operation');
  return `${count(operations.length, 'API operation')}${length > 0 ? `, ${length} of them destructive` : ''}`;
}

export function operationsGained({ operations, isListed }: AppReport): string {
  return `Can ${isListed ? '' : 'now '}call ${operationCount(operations)}`;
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

/** Lines of plain text for a list too long to read: what it deletes, then the largest resources with their counts. */
export function operationSummary(operations: readonly string[]): string[] {
  const resources = [...groupBy(operations, resourceOf)].sort(([, a], [, b]) => b.length - a.length);
  const [shown, rest] = [resources.slice(0, MAX_ROWS), resources.slice(MAX_ROWS)];
  const rows = [
    ...shown,
    ...(rest.length > 0 ? [[`${rest.length} others`, rest.flatMap(([, calls]) => calls)] as const] : []),
  ];
  const width = Math.max(...rows.map(([resource]) => resource.length));
  const lines = rows.map(([resource, calls]) => {
    const counts = METHODS.flatMap((method) => {
      const { length } = calls.filter((call) => call.startsWith(`${method} `));
      return length > 0 ? `${length} ${method}` : [];
    });
    return `${resource.padEnd(width)}  ${counts.join(', ')}`;
  });
  // The shorter the path, the more a call deletes.
  const depth = (call: string): number => call.replace(API_ROOT, '/').split('/').length;
  const destructive = operations.filter(isDestructive).toSorted((a, b) => depth(a) - depth(b));
  const more = destructive.length > MAX_ROWS ? [`and ${destructive.length - MAX_ROWS} more that delete`] : [];
  return destructive.length > 0 ? [...destructive.slice(0, MAX_ROWS), ...more, '', ...lines] : lines;
}

function isDestructive(call: string): boolean {
  return call.startsWith('DELETE ');
}

/** `deploy-keys` for `/repositories/{workspace}/{repo_slug}/deploy-keys/{key_id}`, and `issue` for `/rest/api/3/issue`. */
function resourceOf(call: string): string {
  const segments = call.replace(API_ROOT, '/').split('/').slice(1);
  const [owner = '', inner] = segments.filter((segment) => !/^[{\d]/.test(segment));
  const isBitbucketOwner = !API_ROOT.test(call) && /^(repositories|workspaces|users?|teams)$/.test(owner);
  return (isBitbucketOwner ? (inner ?? owner) : owner).replaceAll('_', '-');
}
