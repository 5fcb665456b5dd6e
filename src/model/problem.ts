import type { Place } from './place.ts';
import type { Severity } from './severity.ts';

/** Character offsets into a file's decoded text. */
export interface Span {
  from: number;
  to: number;
}

/** Whole lines, from `line` to `endLine`, and what they should become. */
export interface Suggestion {
  line: number;
  endLine: number;
  lines: string[];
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
  suggestion?: Suggestion;
}
