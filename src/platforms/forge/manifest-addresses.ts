// The addresses that a manifest names, directly or through its remotes and variables.
import { Unreadable } from '../../syntax/limits.ts';
import {
  type Dynamic,
  entriesAt,
  isTextual,
  itemsAt,
  type Node,
  type Text,
  textsAt,
  type Value,
} from '../../syntax/tree.ts';
import { type WrittenValue, withLikelyUrls } from '../address-coverage.ts';
import { lineIfEnabled, matchPath } from '../path-query.ts';

/** The two places where Forge's schema accepts remotes. */
export const REMOTES = ['remotes', 'modules.remote'];

const VARIABLE = /\$\{(\w+)\}/g;

export class ManifestAddresses {
  private readonly defaults = new Map<string, string>();
  private readonly remotes = new Map<string, Value[]>();

  constructor(manifest: Node) {
    for (const variable of itemsAt(manifest, 'environment', 'variables')) {
      const [[key], [fallback]] = [textsAt(variable, 'key'), textsAt(variable, 'default')];
      if (key && fallback) this.defaults.set(key.value, fallback.value);
    }
    for (const { key, value } of REMOTES.flatMap((path) => matchPath(manifest, path))) {
      this.remotes.set(key, [...(this.remotes.get(key) ?? []), value]);
    }
  }

  /** The text with each `${VARIABLE}` replaced by its default, where the manifest gives one. */
  withDefaults(text: string): string {
    return text.replace(VARIABLE, (variable, name: string) => this.defaults.get(name) ?? variable);
  }

  remotesNamed(key: string): Value[] {
    return this.remotes.get(key) ?? this.remotes.get(this.withDefaults(key)) ?? [];
  }

  /** Every address of a remote: its `baseUrl`, and if it is configurable, the patterns that an admin may enter. */
  ofRemote(remote: Node): WrittenValue[] {
    const urls = baseUrlsOf(remote).flatMap(({ url }) => this.withLikelyValues(url));
    // Only a written `configurable` key counts. A remote that cannot be read is treated like a placeholder.
    const line = entriesAt(remote).find(
      ({ key, value }) => key === 'configurable' && lineIfEnabled(value) !== undefined,
    )?.line;
    if (line === undefined) return urls;
    const patterns = textsAt(remote, 'configurable', 'supportedPatterns').flatMap((url) => this.withLikelyValues(url));
    return [...urls, ...(patterns.length > 0 ? patterns : [{ text: '*', line }])];
  }

  /** The addresses of the remotes whose keys stand at a path. An undefined remote gives a placeholder. */
  ofRemotesNamedAt(node: Node, ...path: string[]): WrittenValue[] {
    return textsAt(node, ...path).flatMap(({ type, value, line }): WrittenValue[] => {
      const remotes = this.remotesNamed(value);
      if (remotes.length === 0)
        return [{ text: type === 'text' ? `\${${value}}` : value, line, isUndefinedRemote: true }];
      return remotes.flatMap((remote) => this.ofRemote(remote)).map((url) => ({ ...url, line, otherLine: url.line }));
    });
  }

  /** The addresses that are written in an egress entry itself, and not through a remote. */
  writtenIn(entry: Value): WrittenValue[] {
    return addressTexts(entry)
      .filter(({ value }) => !isContentKeyword(value))
      .flatMap((text) => this.withLikelyValues(text));
  }

  /** All the addresses of an egress entry, which is a string, `{address}` or `{remote}`. */
  ofEntry(entry: Value): WrittenValue[] {
    if (isTextual(entry)) return this.writtenIn(entry);
    const found = [...this.writtenIn(entry), ...this.ofRemotesNamedAt(entry, 'remote')];
    if (addressTexts(entry).length > 0 || textsAt(entry, 'remote').length > 0) return found;
    throw new Unreadable(
      'An entry of `permissions.external` has neither `address` nor `remote`. Give it one.',
      entry.line,
    );
  }

  /** The URL as it is written, and as an inferred second value what its variables' defaults make of it. */
  private withLikelyValues(url: Text | Dynamic): WrittenValue[] {
    const usual = this.withDefaults(url.value);
    const byDefault: WrittenValue[] = usual === url.value ? [] : [{ text: usual, line: url.line, inferred: true }];
    return [...withLikelyUrls(url), ...byDefault];
  }
}

/** What an egress entry has in the place of an address, as a string or as `{address}`. */
export function addressTexts(entry: Value): (Text | Dynamic)[] {
  return isTextual(entry) ? [entry] : textsAt(entry, 'address');
}

/** A keyword or a hash of the browser's content security policy. */
export function isContentKeyword(text: string): boolean {
  return /^'?((wasm-)?unsafe-[a-z]+|strict-dynamic|self|none|sha\d+-[\w+/-]+=*)'?$/i.test(text.trim());
}

/** A remote's `baseUrl` is a string or a map of regions. */
export function baseUrlsOf(remote: Node): { region: string; url: Text | Dynamic }[] {
  return [
    ...textsAt(remote, 'baseUrl').map((url) => ({ region: 'default', url })),
    ...entriesAt(remote, 'baseUrl').flatMap(({ key = '', value }) =>
      [...textsAt(value), ...entriesAt(value).flatMap((inner) => textsAt(inner.value))].map((url) => ({
        region: key,
        url,
      })),
    ),
  ];
}
