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

const UNKNOWN = '…';
const URL_IN_CODE = /https?:\/\/[\w.:@-]+(?=["'`}/]|$)/gm;
const LOOPBACK = /^\w+:\/\/(localhost|127\.0\.0\.1)(:|$)/;

function baseUrls(descriptor: Node): Grant[] {
  const written = entriesAt(descriptor)
    .flatMap(({ key, value }) => (key === 'baseUrl' ? textsAt(value) : []))
    .filter(({ value }) => value.trim() !== '');
  const grants = written.flatMap((url) => {
    const own = baseUrl(url.value, url.line);
    // A URL that feeds an unknown value, such as a variable's default, is likely where the app runs.
    const feeding =
      url.type === 'dynamic' && own.id === `base-url:${UNKNOWN}` ? (url.identity.match(URL_IN_CODE) ?? []) : [];
    return [own, ...feeding.map((likely): Grant => ({ ...baseUrl(likely, url.line), inferred: true }))];
  });
  // Beside another value, the local machine is a fallback for development, which Atlassian cannot reach.
  const reachable = grants.filter(({ name }) => !LOOPBACK.test(name.slice('base-url:'.length)));
  return reachable.length > 0 ? reachable : grants;
}

function baseUrl(url: string, line: number): Grant {
  // `$BASE_URL` and `<NGROK_URL>` are placeholders too, and one is as unknown as another.
  const isUrl = /\.|:\/\//.test(url) && !/^\s*[<@%]|^\s*\$\w/.test(url.replace(PLACEHOLDER, ''));
  const origin = isUrl || url.search(PLACEHOLDER) >= 0 ? originOf(url) : url;
  const shape = origin.replace(PLACEHOLDER, UNKNOWN).replace(/^(\w+:\/\/)?…(:?…)*$/, UNKNOWN);
  return {
    kind: 'base-url',
    name: `base-url:${origin}`,
    id: `base-url:${origin === url && !isUrl ? UNKNOWN : shape}`,
    severity: 'high',
    description: 'Send its shared secrets, webhooks and users to a different server',
    line,
    via: [],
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
