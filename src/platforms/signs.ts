// How a platform's descriptors are recognized. Each platform fills these in, and src/descriptors/detect applies them.
import type { Node } from '../syntax/tree.ts';

export type Product = 'bitbucket' | 'jira' | 'confluence';

/** Alternatives: a text fits when it matches every pattern of at least one row. */
export type Patterns = readonly (readonly RegExp[])[];

/** A kind of file. Several platforms may share one, as those of Connect do. */
export interface Format {
  /** "a Forge manifest". */
  noun: string;
  /** Where its fields are, for those that it has. */
  paths: { key?: string[]; name?: string[]; scopes?: string[] };
  /** Whether a key is a template's or a sample's, so that two descriptors which share it need not be one app. */
  isPlaceholderKey?(key: string): boolean;
  /** File names that only this format uses. Such a file is a descriptor whatever it holds. */
  ownName?: RegExp;
  /** File names that the format often has. Under one of these, less evidence is enough. */
  usualName?: RegExp;
  /** The prefilter: a file that does not fit these is not parsed, unless it has the format's `ownName`. */
  words: Patterns;
  /** A data file that is a descriptor has at least one of these keys at its top. */
  outerKeys: readonly string[];
  /** A file that cannot be parsed is reported as an unreadable descriptor when it fits these. */
  marks: Patterns;
  /** Weaker patterns that are enough for the same when the file has a `usualName`. */
  marksIfNamed?: Patterns;
  /** How to find it in source code. Without this it is only ever a data file. */
  inCode?: {
    /** Source code that does not fit these is not parsed. */
    words: Patterns;
    /** An object literal is evaluated only when it has one of these keys. */
    keys: readonly string[];
    /** It must also have every key of one of these rows, unless its file is known to hold a descriptor. */
    identity: readonly (readonly string[])[];
    /** Code in any language is taken to build a descriptor when it fits these within a short stretch. */
    outline: Patterns;
  };
  /** A map that is nested in another file's data, such as a configuration, is a descriptor if it has `key` and passes the test. */
  nested?: { key: string; test(object: Node): boolean };
  matches(object: Node, evidence: FormatEvidence): boolean;
}

export interface FormatEvidence {
  /** The file's name, or the user, already suggests the format. */
  isNamed: boolean;
  /** The object has the scopes or the signs of one of the format's platforms. */
  showsProduct: boolean;
}

/** What in a descriptor shows its product. */
export interface ProductSigns {
  product?: Product;
  /** The type of a module, or a key at the top. */
  key: RegExp;
  /** A string in a module: a location, an event or a URL. */
  text?: RegExp;
  /** A scope that only this product has. */
  scope?: RegExp;
}

/** What tells a platform from the others that share its format. */
export interface Signs {
  /** Whether a word is one of its scopes, as a descriptor would spell it. */
  isScope(word: string): boolean;
  products: readonly ProductSigns[];
  /** A descriptor without `scopes` holds all of them. To be safe, this platform wins when the signs conflict. */
  grantsAllByDefault?: true;
  /** Keys and scope names that suggest the platform, although other platforms' descriptors may have them too. */
  hint?: { key: RegExp; scope: RegExp };
}

/** Matches a key in JSON, YAML or source code, with its `:`, `=` or `=>`, and then `value`. */
export function keyPattern(name: string, value = ''): RegExp {
  return new RegExp(`\\b(?:${name})["']?\\s{0,20}(?::|=>?)${value}`);
}

/** Matches a whole word. A hyphen counts as a letter, so `modules` does not match in `helper-modules`. */
export function wordPattern(name: string): RegExp {
  return new RegExp(`(?<![\\w-])(?:${name})(?![\\w-])`);
}
