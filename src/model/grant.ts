import type { Place } from './place.ts';
import type { Severity } from './severity.ts';

/** The `id` of one of the platforms in `platforms/index.ts`. */
export type PlatformId = string;

export const GRANT_KINDS = [
  'scope',
  'base-url',
  'impersonate',
  'egress',
  'content',
  'remote',
  'provider',
  'webtrigger',
  'api-route',
  'module',
  'access',
  'user-data',
  'callback',
  'consumer',
] as const;
export type GrantKind = (typeof GRANT_KINDS)[number];

/** The `via` of a scope that is held because the descriptor names no scopes at all. */
export const EVERYTHING = '*';

/** One named piece of power, such as a scope or a host. The stages after the platforms work only with grants. */
export interface Grant extends Place {
  kind: GrantKind;
  name: string;
  severity: Severity;
  /** What it allows, as a verb phrase that completes "The app can now ...". */
  description: string;
  /** A second line that helps to make the grant, such as the URL that a token is sent to. */
  otherLine?: number;
  /** The chain from the declared scope down to this one; empty when declared. */
  via: string[];
  /** Likely held and not certainly: through an undocumented implication, or through a variable's default. */
  inferred?: true;
  note?: string;
  party?: Party;
  /** The canonical name, by which grants are compared, where the same power can be written in several ways. */
  id?: string;
  /** The canonical names of the wider grants that include this one. */
  coveredBy?: string[];
  /** What limits the grant, such as the scopes that callers need. Dropping one of them widens it. */
  restrictions?: string[];
  /** The grant widens or repeats another, and is a gain only if the base held one of these canonical names. */
  onlyIfBaseHad?: string[];
  /** The severity that it has instead when the base held no grant whose name starts with `prefix`. */
  asFirst?: { prefix: string; severity: Severity };
  /** It is never reported, because the app's other grants include it or every app has it. */
  isRedundant?: true;
  /** Whether the app's code needs a scope, and the lines that show it. */
  need?: Need;
  evidence?: Evidence[];
  /** For an unused scope, the weaker ones that would do in its place. */
  weaker?: string[];
}

/** The host or the OAuth provider that a grant is about. A report for people gives each of them one row. */
export interface Party {
  kind: 'host' | 'provider';
  name: string;
  /** The grant's description with "this host" in place of the name, for a row that has already named it. */
  description?: string;
  /** The provider's scope, for a grant of one. */
  scope?: string;
}

export type Need = 'used' | 'unused' | 'unknown';

/** A call, trigger or module that uses a scope, or a line that keeps that from being known. */
export interface Evidence {
  file: string;
  line: number;
  operation?: string;
  reason?: string;
  /** The error behind `reason`. It is too long to stand beside each scope, so a report shows it once, as a note. */
  error?: string;
}

export function idOf(grant: Grant): string {
  return grant.id ?? grant.name;
}

/** Every canonical name that covers the grant, its own first. */
export function coveringNames(grant: Grant): string[] {
  return [idOf(grant), ...(grant.coveredBy ?? [])];
}

/** The name that is written in the descriptor: the grant's own, or that of the scope which implies it. */
export function sourceOf(grant: Grant): string {
  return grant.via[0] ?? grant.name;
}
