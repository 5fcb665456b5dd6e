import type { Place } from './place.ts';
import type { Severity } from './severity.ts';

/** Character offsets into a file's decoded text. */
export interface Span {
  from: number;
  to: number;
}

/** Whole lines, from `line` to `endLine`, and what they should become. */
export interface Suggestion {
  /** The file of those lines, when the problem is in another. */
  file?: string;
  line: number;
  endLine: number;
  lines: string[];
}

/** A string, or an entry with fields, such as `{ address: 'example.com' }`. */
export type ListItem = string | Record<string, string>;

/** A change to the list at a path of a descriptor, such as `permissions.scopes`. The path is created if need be. */
export interface ListEdit {
  path: readonly string[];
  add: ListItem[];
  remove: string[];
}

/** An edit to make by hand. `lines` replace those from `line` to `endLine`, or follow `line` when `isInsertion`. */
export interface LinesToPaste extends Suggestion {
  file: string;
  isInsertion: boolean;
}

export interface Problem extends Place {
  /** The `id` of one of the rules in `rules/index.ts`. */
  rule: string;
  severity: Severity;
  message: string;
  /** What it is about. A problem with the same rule and subject at the base is not new. */
  subject: string;
  /** For unknown scopes, what they may draw on: the scope names that feed them, and what lies outside the app. */
  inputs?: { scopes: string[]; outside: string[] };
  /** A repair: rename the scope written at `span`, or remove it when there is no `rename`. */
  fix?: { span: Span; rename?: string };
  /** A repair of one of the descriptor's lists. It becomes `suggestion` and `paste`. */
  listEdit?: ListEdit;
  suggestion?: Suggestion;
  paste?: LinesToPaste;
}
