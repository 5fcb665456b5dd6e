// How a platform's files are told from all others. Each platform fills these in, and `apps/` applies them.
import type { Node } from '../syntax/tree.ts';

export type Product = 'bitbucket' | 'jira' | 'confluence';

/** A text fits when it has every pattern of any one row. */
export type Patterns = readonly (readonly RegExp[])[];

/** A kind of file. Several platforms may share one, as those of Connect do. */
export interface Format {
  /** "a Forge manifest". */
  noun: string;
  /** Where its fields are, for those that it has. */
  paths: { key?: string[]; name?: string[]; scopes?: string[] };
  /** Whether a key is a template's or a sample's, so that two descriptors which share it need not be one app. */
  isPlaceholderKey?(key: string): boolean;
  /** The names that nothing else has, so that even an empty file counts. */
  ownName?: RegExp;
  /** The names that it often has, under which less evidence is enough. */
  usualName?: RegExp;
  /** A file that does not fit these is not parsed, unless its name is the format's own. */
  words: Patterns;
  /** A file that cannot be parsed was meant to be one when it fits these. */
  marks: Patterns;
  /** The same under one of its usual names, where they are fewer. */
  marksIfNamed?: Patterns;
  /** How to find it in source code. Without this it is only ever a data file. */
  inCode?: {
    /** Source code that does not fit these is not parsed. */
    words: Patterns;
    /** An object with one of these keys is worth working out. */
    keys: readonly string[];
    /** Code in any language builds one when these stand close together. */
    outline: Patterns;
  };
  /** It may stand deep inside another file's data, in a map that passes this test. */
  nests?(object: Node): boolean;
  matches(object: Node, evidence: Evidence): boolean;
}

export interface Evidence {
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
  /** A descriptor without scopes holds all of them. So its signs beat any other's, and a hint of it is acted on. */
  grantsAllByDefault?: true;
  /** Weaker than a sign: other platforms' descriptors may have it too. */
  hint?: { key: RegExp; scope: RegExp };
}

/** The pattern of a key in JSON, YAML or source code, with what sets it. */
export function keyed(name: string, value = ''): RegExp {
  return new RegExp(`\\b(?:${name})["']?\\s{0,20}(?::|=>?)${value}`);
}

/** The pattern of a word that stands by itself, as a key would, and not in `helper-modules`. */
export function word(name: string): RegExp {
  return new RegExp(`(?<![\\w-])(?:${name})(?![\\w-])`);
}
