// What a descriptor is to the rest of the code: a tree, the platform that it is for, and the files that it is made of.
import { createHash } from 'node:crypto';
import type { PlatformId } from '../model/grant.ts';
import type { Product } from '../platforms/signs.ts';
import type { Unreadable } from '../syntax/limits.ts';
import type { Dynamic, Node, Text } from '../syntax/tree.ts';

/** Which platform a descriptor is for. A Connect descriptor may not show that, and then has no `platform`. */
export interface DetectedPlatform {
  platform?: PlatformId;
  product?: Product;
  /** What shows the platform: its modules or events, or only the names of its scopes. */
  shownBy?: 'modules' | 'scopes';
  /** For one that lists scopes and shows no platform: the platform whose `hint` it fits. */
  likelyPlatform?: PlatformId;
}

/** A file whose content is part of a descriptor. */
export interface Part {
  path: string;
  id: string;
  text: string;
}

/** One app's descriptor, as detection finds it in a file. */
export interface DetectedDescriptor extends DetectedPlatform {
  tree: Node | Unreadable;
  /** Set when no parser read it, so that only the names of its scopes are known. `keys` are the strings that could be its key. */
  unparsedCode?: { keys: string[] };
  /** Unparsed code that names no scope, which may be only a library's types. It counts when it replaces a descriptor. */
  hasNoScopeNames?: true;
  /** The file had a descriptor, and none is found in it now. That is reported unless the descriptor moved to another file. */
  isVanished?: true;
  /** Its scopes were worked out from the calls that were seen. A file that was not read may call with others. */
  dependsOnCallers?: true;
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
  /** The descriptor's own file, and then those that it imports from. A line of the tree may be in any of them: see `placeOf`. */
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

/** One id for the content of several files. Like a blob id, it has 40 digits and does not change when a file moves. */
export function blobOfParts([own, ...others]: [Part, ...Part[]]): string {
  if (others.length === 0) return own.id;
  const ids = [own.id, ...others.map(({ id }) => id).sort()];
  return createHash('sha1').update(ids.join(' ')).digest('hex');
}
