import { PLACEHOLDER } from '../syntax/tree.ts';

export interface Address {
  scheme: string;
  /** In lower case, with its port unless that is the default. Placeholders stay as they are written. */
  host: string;
  path: string;
}

/** Splits a URL, a bare host or a wildcard pattern. What has no scheme is taken to be HTTPS. */
export function parseAddress(written: string): Address {
  const holes: string[] = [];
  const masked = written.trim().replace(PLACEHOLDER, (hole) => `\ue000${holes.push(hole) - 1}\ue001`);
  const [, scheme = 'https', host = '', path = ''] =
    /^(?:([a-z][a-z0-9+.-]*):\/\/)?([^/\\?#]*)([^?#]*)/i.exec(masked) ?? [];
  const restore = (text: string): string => text.replace(/\ue000(\d+)\ue001/g, (mask, index) => holes[index] ?? mask);
  const defaultPort = /^(https|wss)$/i.test(scheme) ? /:443$/ : /:80$/;
  return {
    scheme: scheme.toLowerCase(),
    host: restore(host.toLowerCase().replace(defaultPort, '')),
    path: restore(path),
  };
}

/** `https://example.com` of `https://Example.com:443/app`, and `${URL}` of `${URL}/app`. */
export function originOf(written: string): string {
  const { scheme, host } = parseAddress(written);
  const mayHoldScheme = host.search(PLACEHOLDER) === 0 && !/^\s*[a-z]+:\/\//i.test(written);
  return mayHoldScheme ? host : `${scheme}://${host}`;
}
