// What every platform provides: how its descriptors are recognized, and how they are read.
import type { Grant, PlatformId } from '../model/grant.ts';
import type { ConsentEffect } from '../model/report.ts';
import type { Dynamic, MapNode, Node, Value } from '../syntax/tree.ts';
import type { Catalogue, ScopeInfo } from './catalogue.ts';
import type { ConsentReason } from './consent.ts';
import type { Needs } from './needs.ts';
import type { ScopeList } from './scope-list.ts';
import type { Format, Product, Signs } from './signs.ts';

/** What a platform reads from one version of a descriptor: what the app may do, and facts for the rules to judge. */
export interface Power {
  grants: Grant[];
  /** The lists of scopes as they are written. */
  scopeLists: ScopeList[];
  /** The line of the `scopes` key, when there is one. */
  scopesLine?: number;
  /** The missing or null `scopes`, on a platform where that grants every scope. */
  defaultsToAll?: Value;
  /** Sections that could declare power, and whose content is not known. */
  unknownSections?: Dynamic[];
  unknownFields?: UnknownField[];
  /** Keywords of the browser's content policy that stand in a list of addresses. */
  keywordsAsAddresses?: { keyword: string; list: string; line: number }[];
  /** The keys that declare power, and the maps in which they do. */
  powerKeys?: { names: string[]; maps: MapNode[] };
  /** The webhooks that need a scope. */
  webhooks?: Webhook[];
  /** Licensing is switched on. */
  isPaid?: boolean;
  /** What rules out the "Runs on Atlassian" badge. Absent where the descriptor cannot tell. */
  badgeBlockers?: BadgeBlocker[];
}

export interface BadgeBlocker {
  /** A noun phrase, such as "the remote `api`". */
  what: string;
  /** It names no real host, so it is likely to be replaced or removed before a release. */
  isStandIn?: boolean;
  line: number;
}

/** A field that the platform's tables do not list. */
export interface UnknownField {
  /** The keys that lead to it, its own last. */
  path: string[];
  /** The `key` or `address` of the module, remote or entry that has the field. */
  owner: string;
  /** A known field of the same name, one level up or down. */
  likelyMeant?: string[];
  value: Node;
  line: number;
}

export interface Webhook {
  event: string;
  scope: string;
  line: number;
}

/** Two readable versions of one app. */
export interface Upgrade {
  before: Power & { tree: Node };
  after: Power & { tree: Node };
  gained: Grant[];
}

export interface Platform {
  id: PlatformId;
  title: string;
  format: Format;
  signs: Signs;
  /** The scopes from its closed lists. A name in a policy is checked against these. */
  scopeNames: string[];
  /** What to call an app that has no name, on a platform whose keys mean nothing to a reader. */
  nameless?: string;
  /** The sentence that comes before the reasons for consent, where they do not say themselves what follows. */
  consentLeads?: Partial<Record<ConsentEffect, string>>;
  /** Loads the reader on demand, so that an audit pays only for the platforms that it meets. */
  load(): Promise<Reader>;
  /** What needs its scopes, for a platform whose apps have source code. */
  needs?(): Promise<Needs>;
  /** The last day of Atlassian's support. */
  supportEnds?: string;
}

export interface Reader {
  /** What a reviewer should know about these gains as a whole. */
  notesOn?(gained: Grant[]): string[];
  catalogue: Catalogue;
  /** What a scope allows, or nothing when the platform can have no such scope. */
  describe(scope: string): ScopeInfo | undefined;
  /** Turns a descriptor into grants, or throws `Unreadable`. */
  read(descriptor: Node, product?: Product): Power;
  /** Why the sites that have the app likely do not get the new version automatically. */
  consent(upgrade: Upgrade): ConsentReason[];
}
