// What one scan of a source file finds, without building a syntax tree.

/** Character offsets. `to` is the first one past the end. */
export interface Range {
  from: number;
  to: number;
}

export interface SourceString {
  /** With its escapes decoded. A template keeps its `${…}` parts as they are written. */
  value: string;
  /** Where its content starts, after the opening quote. */
  offset: number;
  /** Where its content ends, at the closing quote. */
  end: number;
}

/** One name that crosses a module's border: `import { outer as inner }`, or `export { inner as outer }`. */
export interface ModuleName {
  /** The name in the other module: `default` for its default export, and `*` for the module as a whole. */
  outer: string;
  /** The name in this file. */
  inner: string;
}

export interface SourceImport {
  specifier: string;
  offset: number;
  names: ModuleName[];
  /** `import type …`, which runs no code. */
  isTypeOnly: boolean;
  /** `export … from`. Each `inner` name is then the one that this file exports. */
  isReExport: boolean;
}

export interface ModuleFacts {
  imports: readonly SourceImport[];
  /** It imports something whose name is worked out at run time, so `imports` is not all of them. */
  hasComputedImport: boolean;
}

/** Imports, exports, calls and words are known for JavaScript and TypeScript only, and are empty for other languages. */
export interface Scan extends ModuleFacts {
  comments: Range[];
  strings: SourceString[];
  exports: ModuleName[];
  /** The names that are called, each with its first offset. `client.get(path)` gives `get` and `client.get`. */
  calls: ReadonlyMap<string, number>;
  /** Every identifier, property name and keyword, with its first offset. */
  words: ReadonlyMap<string, number>;
}
