// What requires a scope on a platform, other than a call of an API path. Each platform has one such table, and
// `src/usage` applies it.
import type { Confidence } from '../model/confidence.ts';
import type { Node } from '../syntax/tree.ts';
import type { ScopeSet } from './operations.ts';
import type { ScopeGroup } from './scope-groups.ts';

export interface Requirement {
  /** What requires the scopes, as a noun phrase: "the trigger for `avi:jira:created:issue`". */
  reason: string;
  confidence: Confidence;
  /** Any one of these sets allows it. The classic set comes first. */
  anyOf?: ScopeSet[];
  /** In place of `anyOf`, for what could use any scope of a whole group. */
  anyScopeOf?: ScopeGroup;
  /** Without the scopes it does less and does not fail, so they are missing only when a change takes them away. */
  isOptional?: true;
}

/** A requirement of the descriptor itself, with its line in the descriptor's tree. */
export type PlacedRequirement = Requirement & { line: number };

/** What shows a requirement in a source file. Every condition that is given must hold. */
export interface SourceSign extends Requirement {
  /** The script imports one of these npm packages. */
  packages?: string[];
  /** It takes this name from that package. */
  imported?: string;
  /** The script has one of these names in its code. */
  words?: string[];
  /** The script calls one of these: `name`, `object.name`, or `object.` for any member. */
  calls?: string[];
  /** For a sign that may be in any language: this fits the file's text, outside comments. */
  pattern?: RegExp;
  /** With `pattern`: this fits somewhere in the same file. */
  beside?: RegExp;
}

/** A path that a descriptor names, relative to the descriptor's folder. */
export interface Pointer {
  path: string;
  line: number;
}

export interface Needs {
  /** Which request functions carry the app's credentials. */
  client: 'forge' | 'connect';
  /** What the descriptor's own triggers, modules and settings require. */
  inDescriptor(tree: Node): Promise<PlacedRequirement[]>;
  inSource: readonly SourceSign[];
  /** What an operation requires beyond what its OpenAPI document says. */
  withOperation?(call: string): Requirement[];
  /** For a scope that the document asks for, a wider one that is probably accepted in its place. */
  standIns?: Record<string, string>;
  /** Scopes that no operation lists. `inDescriptor` and `inSource` know all their uses, so they can be called unused. */
  otherScopes: readonly string[];
  /** Where the descriptor says that its code starts: handlers' files without their extension, and front ends. */
  code?(tree: Node): { handlers: Pointer[]; resources: Pointer[] };
  /** Whether the platform hands the app's token to a server of the app's own. */
  sendsToken?(tree: Node): boolean;
}

/** The reason for a `modules` section, or a part of one, whose content is not known. */
export const UNKNOWN_MODULES = 'modules that a build or a server fills in';

/** Something that may use any of these scopes. It keeps them from being called unused. */
export function mayUse(reason: string, ...scopes: string[]): Requirement {
  return { reason, confidence: 'possible', anyOf: [scopes] };
}

/** Something that may use any scope of a group. */
export function mayUseAny(reason: string, group: ScopeGroup): Requirement {
  return { reason, confidence: 'possible', anyScopeOf: group };
}
