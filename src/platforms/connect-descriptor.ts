// What Connect descriptors have in common, whatever the product.
import { type Problem, problem } from '../model/problem.ts';
import { quote } from '../model/text.ts';
import { entriesAt, maps, type Node } from '../syntax/tree.ts';
import { baseUrlGrants } from './base-url.ts';
import type { Power } from './platform.ts';

/** Adds the app's origin and repeated keys to what its scopes amount to. */
export function withConnectBasics(descriptor: Node, { grants, problems }: Power): Power {
  return {
    grants: [...grants, ...baseUrlGrants(descriptor)],
    problems: [...problems, ...duplicateKeys(descriptor, ['scopes', 'baseUrl'])],
    scopesLine: entriesAt(descriptor).findLast((entry) => entry.key === 'scopes')?.line,
  };
}

/** Parsers disagree on which occurrence of a repeated key wins. */
export function duplicateKeys(node: Node, keys: readonly string[]): Problem[] {
  return maps(node).flatMap(({ entries }) =>
    keys.flatMap((key) => {
      const [, repeat] = entries.filter((entry) => entry.key === key);
      const message = `${quote(key)} is repeated, and parsers disagree on which one wins, so every one counts. Keep one.`;
      return repeat ? problem('duplicate-key', { message, line: repeat.line, subject: key }) : [];
    }),
  );
}
