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

export interface Written {
  address: string;
  line: number;
  otherLine?: number;
  /** Only the default of a variable, which the deploy's environment may override. */
  inferred?: true;
}

const VARIABLE = /\$\{(\w+)\}/g;

export class Addresses {
  private readonly defaults = new Map<string, string>();
  private readonly remotes = new Map<string, Written[]>();

  constructor(manifest: Node) {
    for (const variable of itemsAt(manifest, 'environment', 'variables')) {
      const [[key], [fallback]] = [textsAt(variable, 'key'), textsAt(variable, 'default')];
      if (key && fallback) this.defaults.set(key.value, fallback.value);
    }
    for (const remote of itemsAt(manifest, 'remotes')) {
      for (const { value } of textsAt(remote, 'key')) {
        this.remotes.set(value, [...(this.remotes.get(value) ?? []), ...this.ofRemote(remote)]);
      }
    }
  }

  withDefaults(text: string): string {
    return text.replace(VARIABLE, (variable, name: string) => this.defaults.get(name) ?? variable);
  }

  /** A remote's `baseUrl`, which is a string or a map of regions. */
  ofRemote(remote: Node): Written[] {
    const regional = entriesAt(remote, 'baseUrl').flatMap((entry) => textsAt(entry.value));
    return [...textsAt(remote, 'baseUrl'), ...regional].flatMap((url) => this.spellings(url));
  }

  /** The URLs of the remote that an entry names under `remote`. An undefined remote stands as its key. */
  referredToBy(entry: Node): Written[] {
    return textsAt(entry, 'remote').flatMap(({ value, line }) =>
      (this.remotes.get(value) ?? [{ address: `\${${value}}`, line }]).map((url) => ({
        ...url,
        line,
        otherLine: url.line,
      })),
    );
  }

  /** An egress entry: a string, `{address}` or `{remote}`. */
  ofEntry(entry: Value): Written[] {
    if (isTextual(entry)) return this.spellings(entry);
    const found = [...textsAt(entry, 'address').flatMap((text) => this.spellings(text)), ...this.referredToBy(entry)];
    if (found.length > 0 || textsAt(entry, 'remote').length > 0) return found;
    throw new Unreadable(
      'An entry of `permissions.external` has neither `address` nor `remote`. Give it one.',
      entry.line,
    );
  }

  private spellings({ value, line }: Text | Dynamic): Written[] {
    const usual = this.withDefaults(value);
    return usual === value
      ? [{ address: value, line }]
      : [
          { address: value, line },
          { address: usual, line, inferred: true },
        ];
  }
}
