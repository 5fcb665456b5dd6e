// The canonical forms of an address, by which grants are compared, and the wider addresses that cover it.
import { type Dynamic, descendants, literalsOf, type Node, PLACEHOLDER, type Text } from '../syntax/tree.ts';
import { hasPlaceholder, isUnknownHost, originOf, parseAddress } from './origin.ts';

/** A value as it is written in a descriptor. */
export interface WrittenValue {
  text: string;
  line: number;
  /** A second line that the value depends on, such as the `baseUrl` of the remote that this line names. */
  otherLine?: number;
  /** Only the default of a variable, which the deploy's environment may override. */
  inferred?: true;
  /** The text stands for a remote that this manifest does not define, so another file must name a real host. */
  isUndefinedRemote?: true;
}

/** Wider patterns are made for at most this many labels of a host, and this many segments of a path. */
const MAX_PARTS = 10;
const URL_IN_CODE = /https?:\/\/[\w.:@-]+(?=["'`}/]|$)/gm;

/** The ways to compare addresses. Each returns the address's canonical form, followed by every pattern that covers it. */
export const ADDRESS_FORMS = {
  /** In the browser, a path that ends in a slash covers what is under it. */
  address: (text: string): string[] => patternsCovering(text, parseAddress(text).path.replace(/^\/$/, '')),
  /** A backend fetch ignores the path. */
  host: (text: string): string[] => patternsCovering(text, ''),
  origin: originsCovering,
  /** An app's own server. All placeholders compare as equal, so renaming one is not a move to another server. */
  server: (text: string): string[] => [isUnknownHost(text) ? '…' : originOf(text).replace(PLACEHOLDER, '…')],
};

/**
 * A URL as it is written. If its host is unknown, also the literal URLs in the code and the data behind it, such as a
 * default. A string of that data is left out when it stands in `descriptor`, where it is rated by its own place.
 */
export function withLikelyUrls(url: Text | Dynamic, descriptor?: Node): WrittenValue[] {
  const { value, line } = url;
  if (url.type !== 'dynamic' || !isUnknownHost(value)) return [{ text: value, line }];
  const literals = literalsOf(url).filter((literal) => literal.value.search(URL_IN_CODE) >= 0);
  const placed = new Set<object>(descriptor && literals.length > 0 ? descendants(descriptor) : []);
  const feeding = literals.flatMap((literal) => (placed.has(literal) ? [] : (literal.value.match(URL_IN_CODE) ?? [])));
  return [{ text: value, line }, ...feeding.map((text): WrittenValue => ({ text, line, inferred: true }))];
}

function patternsCovering(text: string, path: string): string[] {
  // A bare `*` covers every scheme, which `https://*` does not.
  if (text.trim() === '*') return ['*'];
  const { scheme, host } = parseAddress(text);
  const start = scheme === 'https' && host !== '*' ? '' : `${scheme}://`;
  const paths = [path, '', ...prefixes(path)];
  const patterns = [host, ...wildcardsCovering(host)].flatMap((at) => paths.map((under) => start + at + under));
  return [...patterns, `${scheme}://*`, '*'];
}

function originsCovering(text: string): string[] {
  if (text.trim() === '*') return ['*'];
  const { scheme, host } = parseAddress(text);
  return [originOf(text), ...[...wildcardsCovering(host), '*'].map((at) => `${scheme}://${at}`), '*'];
}

/**
 * `*.example.com` covers subdomains at any depth, but not `example.com`.
 * No wildcard covers a host with a variable in it, since the variable could hold a whole other URL.
 */
function wildcardsCovering(host: string): string[] {
  if (hasPlaceholder(host)) return [];
  const labels = host.split('.').slice(1).slice(-MAX_PARTS);
  return labels.map((_, index) => ['*', ...labels.slice(index)].join('.'));
}

/** The folders above a path. One with `..` could lead out of any of them, so it has none. */
function prefixes(path: string): string[] {
  if (/(\.|%2e){2}/i.test(path)) return [];
  const segments = path.split('/').slice(1, -1).slice(0, MAX_PARTS);
  return segments.map((_, index) => `/${segments.slice(0, index + 1).join('/')}/`);
}
