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
import { type Written, withLikelyUrls } from '../addresses.ts';
import { sitesAt, switchedOn } from '../sites.ts';

/** Forge's schema takes remotes in both places. */
export const REMOTES = ['remotes', 'modules.remote'];

const VARIABLE = /\$\{(\w+)\}/g;

export class Addresses {
  private readonly defaults = new Map<string, string>();
  private readonly remotes = new Map<string, Value[]>();

  constructor(manifest: Node) {
    for (const variable of itemsAt(manifest, 'environment', 'variables')) {
      const [[key], [fallback]] = [textsAt(variable, 'key'), textsAt(variable, 'default')];
      if (key && fallback) this.defaults.set(key.value, fallback.value);
    }
    for (const { key, value } of REMOTES.flatMap((path) => sitesAt(manifest, path))) {
      this.remotes.set(key, [...(this.remotes.get(key) ?? []), value]);
    }
  }

  withDefaults(text: string): string {
    return text.replace(VARIABLE, (variable, name: string) => this.defaults.get(name) ?? variable);
  }

  remotesNamed(key: string): Value[] {
    return this.remotes.get(key) ?? this.remotes.get(this.withDefaults(key)) ?? [];
  }

  /** Wherever a remote may be: at its `baseUrl`, and at what an admin may enter if it is configurable. */
  ofRemote(remote: Node): Written[] {
    const urls = baseUrlsOf(remote).flatMap(({ url }) => this.spellings(url));
    // A remote that cannot be read is as unknown as a placeholder, and not known to be configurable.
    const line = entriesAt(remote).find(
      ({ key, value }) => key === 'configurable' && switchedOn(value) !== undefined,
    )?.line;
    if (line === undefined) return urls;
    const patterns = textsAt(remote, 'configurable', 'supportedPatterns').flatMap((url) => this.spellings(url));
    return [...urls, ...(patterns.length > 0 ? patterns : [{ text: '*', line }])];
  }

  /** The addresses of the remotes whose keys stand at a path. An undefined remote stands as its key. */
  referredToBy(node: Node, ...path: string[]): Written[] {
    return textsAt(node, ...path).flatMap(({ type, value, line }): Written[] => {
      const remotes = this.remotesNamed(value);
      if (remotes.length === 0) return [{ text: type === 'text' ? `\${${value}}` : value, line, isElsewhere: true }];
      return remotes.flatMap((remote) => this.ofRemote(remote)).map((url) => ({ ...url, line, otherLine: url.line }));
    });
  }

  /** What an egress entry names itself, as a string or as `{address}`. */
  writtenIn(entry: Value): Written[] {
    return addressTexts(entry)
      .filter(({ value }) => !isContentKeyword(value))
      .flatMap((text) => this.spellings(text));
  }

  /** An egress entry: a string, `{address}` or `{remote}`. */
  ofEntry(entry: Value): Written[] {
    if (isTextual(entry)) return this.writtenIn(entry);
    const found = [...this.writtenIn(entry), ...this.referredToBy(entry, 'remote')];
    if (addressTexts(entry).length > 0 || textsAt(entry, 'remote').length > 0) return found;
    throw new Unreadable(
      'An entry of `permissions.external` has neither `address` nor `remote`. Give it one.',
      entry.line,
    );
  }

  private spellings(url: Text | Dynamic): Written[] {
    const usual = this.withDefaults(url.value);
    const byDefault: Written[] = usual === url.value ? [] : [{ text: usual, line: url.line, inferred: true }];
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
