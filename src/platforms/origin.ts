// Splits the addresses in a descriptor, which may hold wildcards and placeholders that `URL` would reject.
import { PLACEHOLDER } from '../syntax/tree.ts';

export interface Address {
  scheme: string;
  /** In lower case, with its port unless that is the default. Placeholders stay as they are written. */
  host: string;
  path: string;
}

/** Placeholders that are not template tags: `$BASE_URL`, `<NGROK_URL>`, `@url@`, `%URL%` and `__URL__`. */
const BARE_PLACEHOLDER = /\$[A-Za-z_]\w*|<[^<>]{1,80}>|@[\w.-]{1,80}@|%[A-Z_]{3,80}%|__\w{1,80}__/g;
const LOOPBACK = /^(localhost|.+\.localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1\])$/;
const RESERVED = /^[\w.*-]+\.(invalid|test)\.?$/;
/** In the browser's content policy, a scheme by itself stands for every host. */
const BARE_SCHEME = /^(https?|wss?):$/i;
/** Matches a host that still shows a domain after its placeholders are taken out. */
const DOMAIN = /\w\.\w|\.[a-z]{2,}$/;
/** While an address is split, each placeholder is replaced by its index between two private-use characters. */
const MASK = /\ue000(\d+)\ue001/g;
const PARTS = /^(?:([^/\\?#:.]*):\/\/|\/\/)?([^/\\?#]*)([^?#]*)/;

/** Splits a URL, a bare host or a wildcard pattern. What has no scheme is taken to be HTTPS. */
export function parseAddress(written: string): Address {
  const holes: string[] = [];
  const masked = written
    .trim()
    .replace(BARE_SCHEME, '$1://*')
    .replace(PLACEHOLDER, (hole) => `\ue000${holes.push(hole) - 1}\ue001`);
  const [, scheme = 'https', host = '', path = ''] = PARTS.exec(masked) ?? [];
  const restore = (text: string): string => text.replace(MASK, (mask, index) => holes[index] ?? mask);
  const defaultPort = /^(https|wss)$/i.test(scheme) ? /:443$/ : /:80$/;
  return {
    scheme: restore(scheme.toLowerCase()),
    host: restore(host.toLowerCase().replace(defaultPort, '')),
    path: restore(path),
  };
}

/** `https://example.com` of `https://Example.com:443/app`, and `${URL}` of `${URL}/app`. */
export function originOf(written: string): string {
  const { scheme, host } = parseAddress(written);
  const mayHoldScheme = host.search(PLACEHOLDER) === 0 && !withoutPlaceholders(written).includes('://');
  return mayHoldScheme ? host : `${scheme}://${host}`;
}

/** The text with `…` for each placeholder, so that two which differ only in those are equal. */
export function withoutPlaceholders(text: string): string {
  return text.replace(PLACEHOLDER, '…').replace(BARE_PLACEHOLDER, '…');
}

export function hasPlaceholder(text: string): boolean {
  return withoutPlaceholders(text) !== text;
}

/** The host without a user or a port. */
function hostnameOf(written: string): string {
  const { host } = parseAddress(withoutPlaceholders(written));
  return host.slice(host.lastIndexOf('@') + 1).replace(/:[\d…]*$/, '');
}

export function isLoopback(written: string): boolean {
  return LOOPBACK.test(hostnameOf(written));
}

/** The host is under `.invalid` or `.test`, which nobody can register. */
export function isReserved(written: string): boolean {
  return RESERVED.test(hostnameOf(written));
}

/** Whether the host is still to be filled in. That is so for `api.${DOMAIN}`, and not for `${env}.example.com`. */
export function isUnknownHost(written: string): boolean {
  if (/^\s*(\w+:\/\/)?[A-Z][A-Z_]+\s*(\/|$)/.test(written)) return true;
  const hostname = hostnameOf(written);
  return hostname.includes('…') && !hostname.includes('*') && !DOMAIN.test(hostname);
}
