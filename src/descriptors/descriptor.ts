import { createHash } from 'node:crypto';
import type { PlatformId } from '../model/grant.ts';
import type { Product } from '../platforms/signs.ts';
import type { Unreadable } from '../syntax/limits.ts';
import type { Dynamic, Node, Text } from '../syntax/tree.ts';

/** Which platform a descriptor is for. One of a format that several share may not say, and then has no `platform`. */
export interface DetectedPlatform {
  platform?: PlatformId;
  product?: Product;
  /** What shows the platform: its modules or events, or only the names of its scopes. */
  shownBy?: 'modules' | 'scopes';
  /** It lists scopes, and something weaker than a sign points at this platform. */
  likelyPlatform?: PlatformId;
}

/** A file whose content is part of a descriptor. */
export interface Part {
  path: string;
  id: string;
  text: string;
}

/** What is found of one app in a file. */
export interface DetectedDescriptor extends DetectedPlatform {
  tree: Node | Unreadable;
  /** Only the names of its scopes were picked out of the text. These are the strings that could be its key. */
  unparsedCode?: { keys: string[] };
  /** It has the outline of one and names no scope, as a library's types do too. It counts only as an app's rewrite. */
  hasNoScopeNames?: true;
  /** Stands in for a descriptor that has vanished from a source file, unless it turns up in another. */
  isVanished?: true;
  /** Only an OAuth client has these. Its tree holds the scopes of all of them. */
  oauthLists?: OAuthList[];
}

/** One of the lists of scopes in the file of an OAuth client. */
export interface OAuthList {
  /** The names that lead to it, which tell it from the file's other lists. */
  name: string;
  scopes: Text[];
  /** It says what one feature needs, so the client may ask for the scopes somewhere else. */
  isRequirement: boolean;
}

export function isOAuthClient({ oauthLists }: DetectedDescriptor): boolean {
  return oauthLists !== undefined;
}

export type ParsedDescriptor = DetectedDescriptor & { tree: Node };

/** One version of one app's descriptor. A source file may hold several. */
export interface Descriptor extends DetectedDescriptor {
  path: string;
  /** Names this version: the file's blob id, or a hash of those of all its parts. */
  blob: string;
  /** The descriptor's own file, and then those that it imports from. The lines of the tree count on through them. */
  parts: [Part, ...Part[]];
  /** The file that holds the content, when `path` is a symbolic link. */
  linkTarget?: string;
  /** Its text outside ASCII may have been decoded wrongly. */
  isGarbled?: boolean;
  key?: Text | Dynamic;
  /** Every key that it may have, such as one for each environment. */
  literalKeys?: string[];
  name?: Text | Dynamic;
  /** A sample under a test folder, which no app is made from. */
  isFixture?: boolean;
  /** The descriptors of its file, if one of its parts had another text. */
  withEdit(part: Part): Promise<Descriptor[]>;
}

/** One app before and after. At least one side is there. */
export interface Pair {
  before?: Descriptor;
  after?: Descriptor;
  /** For a descriptor that is added or deleted, the descriptors with its key on the other side. */
  copies?: Descriptor[];
}

/** What the policy and the command line say about files. */
export interface Selection {
  isIgnored(path: string): boolean;
  /** Set for a file that is a descriptor whatever it looks like. */
  declaredPlatformOf(path: string): DetectedPlatform | undefined;
  /** For Connect descriptors that do not show their product. */
  defaultPlatform?: DetectedPlatform;
  /** The user named the files. */
  isExplicit?: boolean;
}

export const EVERY_FILE: Selection = { isIgnored: () => false, declaredPlatformOf: () => undefined };

/** As long as a blob id, and as blind to where the files are. */
export function blobOfParts([own, ...others]: [Part, ...Part[]]): string {
  if (others.length === 0) return own.id;
  const ids = [own.id, ...others.map(({ id }) => id).sort()];
  return createHash('sha1').update(ids.join(' ')).digest('hex');
}
