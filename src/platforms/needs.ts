// What needs a scope on a platform, other than a call to a path. Each platform fills these in, and `src/usage` applies them.

import type { Confidence } from '../model/confidence.ts';
import type { Node } from '../syntax/tree.ts';
import type { ScopeSet } from './operations.ts';
import type { Product } from './signs.ts';

export interface Requirement {
  /** What requires the scopes, as a noun phrase: "the trigger for `avi:jira:created:issue`". */
  reason: string;
  confidence: Confidence;
  /** Any one of these sets allows it. The classic set comes first. */
  anyOf?: ScopeSet[];
  /** In place of `anyOf`, for what could use any scope of one product, of any API, or any scope at all. */
  anyScopeOf?: Product | 'apis' | 'everything';
  /** Without the scopes it does less and does not fail, so they are missing only when a change takes them away. */
  isOptional?: true;
}

/** A requirement of the descriptor itself, with its line in the descriptor's tree. */
export type PlacedRequirement = Requirement & { line: number };

/** Text in source code that shows a need. */
export interface SourceSign extends Requirement {
  pattern: RegExp;
  /** It counts only in a file that also has this. */
  beside?: RegExp;
}

/** A path that a descriptor names, from its own folder. */
export interface Pointer {
  path: string;
  line: number;
}

export interface Needs {
  /** Which request functions carry the app's credentials. */
  client: 'forge' | 'connect';
  /** What the descriptor itself asks of its scopes. */
  inDescriptor(tree: Node): Promise<PlacedRequirement[]>;
  inSource: readonly SourceSign[];
  /** What an operation needs beyond what its document says. */
  withOperation?(call: string): Requirement[];
  /** For a scope that the document asks for, a wider one that may do in its place. */
  standIns?: Record<string, string>;
  /** The scopes that no operation names, and whose every use the two lists above know. */
  otherScopes: readonly string[];
  /** Where the descriptor says that its code starts: files without their extension, and front ends. */
  code?(tree: Node): { handlers: Pointer[]; resources: Pointer[] };
}

/** A requirement that any of the scopes may have a part in. */
export function mayUse(reason: string, ...scopes: string[]): Requirement {
  return { reason, confidence: 'possible', anyOf: [scopes] };
}

/** A Connect client that is an argument goes by another name where it is used. */
export const HANDED_CLIENT: SourceSign = {
  pattern: new RegExp(
    [
      /\w\([^()]{0,200}\bhttpClient\([^()]{0,200}\)\s*[,)]/.source,
      /\b(?!httpClient)(\w{1,40}) = [\w.]{0,40}httpClient\([\s\S]{0,1000}?\w\((?:[^()]{0,100}, ?)?\1[,)]/.source,
    ].join('|'),
  ),
  reason: 'a client that is handed to other code',
  confidence: 'possible',
  anyScopeOf: 'apis',
};

export const GIT_CLONE = /\bgit\W{1,6}(clone|fetch|pull)\b|x-token-auth|\.clone(_from)?\(/;
export const GIT_PUSH = /\bgit\W{1,6}push\b|\b(git|repo|origin|remote)\w*(\(\))?\.push\(/;
