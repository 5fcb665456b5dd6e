// A platform's scopes, and the implications between them.
import type { Grant } from '../model/grant.ts';
import { unique } from '../model/lists.ts';
import type { Severity } from '../model/severity.ts';

export interface ScopeInfo {
  severity: Severity;
  /** A verb phrase that completes "The app can now ...". */
  allows: string;
  /** Implications that Atlassian documents. */
  implies?: string[];
  /** Implications that are likely and not documented. */
  likely?: string[];
  /** Scopes that people wrongly expect it to imply. `explain` lists them. */
  not?: string[];
  /** For a deprecated scope, the scopes that replace it. */
  deprecatedFor?: string[];
}

export interface Declared {
  name: string;
  line: number;
}

/** Which implications to follow: the documented ones, or the likely ones as well. */
type Link = 'documented' | 'likely';

/** Scopes that imply no other. There may be hundreds, so each is described only when it is asked for. */
interface PlainScopes {
  names: ReadonlySet<string>;
  describe(name: string): Omit<ScopeInfo, 'implies' | 'likely'>;
}

export class Catalogue {
  readonly names: string[];
  private readonly table: Map<string, ScopeInfo>;
  private readonly plain: PlainScopes | undefined;
  private readonly withImplications: string[];
  private readonly reached = new Map<string, string[]>();
  private readonly reachedFrom = new Map<string, string[]>();

  constructor(table: Record<string, ScopeInfo>, plain?: PlainScopes) {
    this.table = new Map(Object.entries(table));
    this.plain = plain;
    this.names = unique([...this.table.keys(), ...(plain?.names ?? [])]);
    this.withImplications = [...this.table].flatMap(([name, { implies, likely }]) => (implies || likely ? name : []));
  }

  get(name: string): ScopeInfo | undefined {
    if (!this.table.has(name) && this.plain?.names.has(name)) this.table.set(name, this.plain.describe(name));
    return this.table.get(name);
  }

  /** Everything a scope implies, at any distance. `likely` follows likely implications as well. */
  implied(name: string, links: Link = 'documented'): string[] {
    const key = `${links} ${name}`;
    const found = this.reached.get(key) ?? [...this.addImplied(new Map([[name, []]]), links).keys()].slice(1);
    if (this.table.has(name)) this.reached.set(key, found);
    return found;
  }

  /** Every scope that implies this one, at any distance. */
  implying(name: string, links: Link = 'documented'): string[] {
    if (!this.get(name)) return [];
    const key = `${links} ${name}`;
    const found =
      this.reachedFrom.get(key) ?? this.withImplications.filter((other) => this.implied(other, links).includes(name));
    this.reachedFrom.set(key, found);
    return found;
  }

  /** The declared scopes and all that they imply, each with its shortest chain. A documented chain beats a likely one. */
  effective(declared: Declared[], describe = (name: string): ScopeInfo | undefined => this.get(name)): Grant[] {
    const lines = new Map(declared.toReversed().map(({ name, line }) => [name, line]));
    // Sorted, so that the chains do not depend on the order of the list.
    const certain = this.addImplied(new Map([...lines.keys()].sort().map((name) => [name, []])), 'documented');
    return [...this.addImplied(new Map(certain), 'likely')].flatMap(([name, via]): Grant | [] => {
      const info = describe(name);
      if (!info) return [];
      const inferred = certain.has(name) ? undefined : true;
      const line = lines.get(via[0] ?? name) ?? 1;
      const coveredBy = this.implying(name, inferred ? 'likely' : 'documented');
      return { kind: 'scope', name, severity: info.severity, description: info.allows, line, via, inferred, coveredBy };
    });
  }

  /** Adds every implied scope to `chains`, with the scopes that lead to it. Breadth first, so each chain is a shortest. */
  private addImplied(chains: Map<string, string[]>, links: Link): Map<string, string[]> {
    for (const [name, via] of chains) {
      const { implies = [], likely = [] } = this.table.get(name) ?? {};
      for (const next of links === 'likely' ? [...implies, ...likely] : implies) {
        if (!chains.has(next)) chains.set(next, [...via, name]);
      }
    }
    return chains;
  }
}
