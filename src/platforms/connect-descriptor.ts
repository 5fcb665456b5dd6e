// What Connect descriptors have in common, whatever the product.
import type { Grant } from '../model/grant.ts';
import { type Problem, problem } from '../model/problem.ts';
import { quote } from '../model/text.ts';
import { entriesAt, maps, type Node, PLACEHOLDER, textsAt } from '../syntax/tree.ts';
import { originOf } from './origin.ts';
import type { Power } from './platform.ts';

/** Adds the app's origin and repeated keys to what its scopes amount to. */
export function withConnectBasics(descriptor: Node, { grants, problems }: Power): Power {
  return {
    grants: [...grants, ...baseUrls(descriptor)],
    problems: [...problems, ...duplicateKeys(descriptor, ['scopes', 'baseUrl'])],
    scopesLine: entriesAt(descriptor).findLast((entry) => entry.key === 'scopes')?.line,
  };
}

function baseUrls(descriptor: Node): Grant[] {
  return textsAt(descriptor, 'baseUrl').map(({ value, line }) => {
    const origin = originOf(value);
    // One placeholder is as unknown as another, so trading them changes nothing that can be seen.
    const shape = origin.replace(PLACEHOLDER, '…').replace(/^(\w+:\/\/)?…(:?…)*$/, '…');
    return {
      kind: 'base-url',
      name: `base-url:${origin}`,
      id: `base-url:${shape}`,
      severity: 'high',
      description: 'Send its shared secrets, webhooks and users to a different server',
      line,
      via: [],
    };
  });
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
