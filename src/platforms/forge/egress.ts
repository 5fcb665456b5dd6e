import type { Grant } from '../../model/grant.ts';
import { quote } from '../../model/text.ts';
import { entriesAt, itemsAt, lookup, type Node, PLACEHOLDER, textsAt } from '../../syntax/tree.ts';
import { parseAddress } from '../origin.ts';
import type { Addresses, Written } from './addresses.ts';

const PURPOSES = new Map([
  ['backend', 'Send data from its functions to'],
  ['client', "Send data from users' browsers to"],
  ['scripts', 'Run scripts from'],
  ['frames', 'Embed pages from'],
  ['navigation', 'Send users to'],
]);
const RISKY = ['backend', 'client', 'scripts'];
/** Labels of a host, and segments of a path, that a wider pattern is looked for at. */
const MAX_PARTS = 10;

export function egressGrants(manifest: Node, addresses: Addresses): Grant[] {
  const external = entriesAt(manifest, 'permissions', 'external');
  const lists = [
    ...entriesAt(manifest, 'permissions', 'external', 'fetch'),
    ...external.filter(({ key }) => key !== 'fetch'),
  ];
  return lists.flatMap(({ key, value }): Grant[] => {
    if (key === undefined) return [];
    if (key !== 'configurable') {
      return itemsAt(value).flatMap((entry) => addresses.ofEntry(entry).map((written) => egress(key, written)));
    }
    const description = 'Ask admins at run time to allow more hosts, which no pull request will show';
    const line = switchedOn(value, 'enabled');
    return line ? [{ kind: 'egress', name: 'egress:configurable', severity: 'high', description, line, via: [] }] : [];
  });
}

/** The line of a switch that is on, or that may be. */
export function switchedOn(node: Node, ...path: string[]): number | undefined {
  return lookup(node, ...path).find((value) => value.type !== 'absent' && !(value.type === 'scalar' && !value.value))
    ?.line;
}

function egress(type: string, { address, line, otherLine, inferred }: Written): Grant {
  const { scheme, host, path } = parseAddress(address);
  const name = (at: string, under = ''): string =>
    `egress:${type}:${scheme === 'https' ? '' : `${scheme}://`}${at}${under}`;
  // Backend fetch ignores paths. In the browser, a path that ends in a slash covers what is under it.
  const own = type === 'backend' || path === '/' ? '' : path;
  const paths = [own, '', ...prefixes(own)];
  const isAnywhere = host === '*';
  return {
    kind: 'egress',
    name: `egress:${type}:${address}`,
    // A bare `*` covers every scheme, which `https://*` does not.
    id: isAnywhere && address.includes('://') ? `egress:${type}:${scheme}://*${own}` : name(host, own),
    within: [
      ...[host, ...wildcardsOver(host)]
        .filter((at) => at !== '*')
        .flatMap((at) => paths.map((under) => name(at, under))),
      `egress:${type}:${scheme}://*`,
      `egress:${type}:*`,
    ].filter((wider) => address.trim() !== '*' || !wider.includes('://')),
    severity: isAnywhere ? 'critical' : RISKY.includes(type) ? 'high' : 'medium',
    description: `${PURPOSES.get(type) ?? `Load ${quote(type)} from`} ${isAnywhere ? 'any host' : quote(host)}`,
    line,
    otherLine,
    via: [],
    inferred,
  };
}

/** `*.example.com` covers subdomains at any depth, but not `example.com`. A variable could hold a whole other URL. */
function wildcardsOver(host: string): string[] {
  if (host.search(PLACEHOLDER) >= 0) return [];
  const labels = host.split('.').slice(1).slice(-MAX_PARTS);
  return labels.map((_, index) => ['*', ...labels.slice(index)].join('.'));
}

function prefixes(path: string): string[] {
  if (/(\.|%2e){2}/i.test(path)) return [];
  const segments = path.split('/').slice(1, -1).slice(0, MAX_PARTS);
  return segments.map((_, index) => `/${segments.slice(0, index + 1).join('/')}/`);
}

export function contentGrants(manifest: Node): Grant[] {
  return entriesAt(manifest, 'permissions', 'content').flatMap(({ key = '', value: list }) =>
    textsAt(list).map(({ value, line }): Grant => {
      const grant = { kind: 'content', name: `content:${key}:${value}`, line } as const;
      if (key === 'styles') return { ...grant, via: [], severity: 'low', description: 'Use inline styles' };
      if (/^sha\d+-/.test(value))
        return { ...grant, via: [], severity: 'medium', description: 'Run one inline script, known by its hash' };
      return {
        ...grant,
        via: [],
        severity: 'high',
        description: "Run code that the browser's content policy would block",
      };
    }),
  );
}
