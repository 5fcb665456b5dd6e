// The facts of a source file: its imports, exports, strings, called names and comments. Each version of a file is
// scanned once, when a fact of it is first asked for.
import { posix } from 'node:path';
import { modulesIn } from '../syntax/scan/modules.ts';
import { scanOtherLanguage, tokenizeOtherLanguage } from '../syntax/scan/other-languages.ts';
import { scanScript, scriptBlocksOf } from '../syntax/scan/script.ts';
import { type Token, type Tokens, tokenize } from '../syntax/scan/tokens.ts';
import type { ModuleFacts, ModuleName, Scan, SourceImport, SourceString } from '../syntax/scan/types.ts';

const SCRIPT = /\.[cm]?[jt]sx?$/i;
/** In these, `<Type>value` is a cast. */
const WITHOUT_JSX = /\.[cm]?ts$/i;
/** Markup with `<script>` blocks, whose imports a bundler follows. */
const COMPONENT = /\.(vue|svelte|astro|html?)$/i;
/** Fits at every import, and at more. It only tells how much of a file must be scanned for them. */
const MAY_BE_IMPORT = /\b(?:(?:import|require)\s*["'(./]|from\s*["'/])[^;\n]*/g;
/** The characters of source whose facts are kept for whoever asks again. */
const MAX_CACHED = 4_000_000;
/** A longer text remembers its searches, which each app and each side of a change would repeat. */
const LONG_TEXT = 20_000;
const NO_IMPORTS: ModuleFacts = { imports: [], hasComputedImport: false };

export class FileFacts {
  readonly text: string;
  private readonly path: string;
  private wholeScan: Scan | undefined;
  private moduleScan: ModuleFacts | undefined;
  private importsEnd: number | undefined;
  private codeText: string | undefined;
  private searches: Map<RegExp | string, boolean> | undefined;

  constructor(path: string, text: string) {
    this.path = path;
    this.text = text;
  }

  /** JavaScript or TypeScript. Only these, and the script blocks of components, have `imports`, `calls` and `words`. */
  get isScript(): boolean {
    return SCRIPT.test(this.path);
  }

  /** The text with its comments blanked. Every offset and line stays where it is. */
  get code(): string {
    if (this.codeText === undefined) {
      let code = '';
      for (const { from, to } of this.scan.comments)
        code += this.text.slice(code.length, from) + this.text.slice(from, to).replace(/[^\n]/g, ' ');
      this.codeText = code + this.text.slice(code.length);
    }
    return this.codeText;
  }

  get strings(): readonly SourceString[] {
    return this.scan.strings;
  }

  get exports(): readonly ModuleName[] {
    return this.scan.exports;
  }

  get calls(): Scan['calls'] {
    return this.scan.calls;
  }

  get words(): Scan['words'] {
    return this.scan.words;
  }

  get imports(): readonly SourceImport[] {
    return this.modules.imports;
  }

  get hasComputedImport(): boolean {
    return this.modules.hasComputedImport;
  }

  /** How much of the text has to be scanned for its imports. */
  get lengthWithImports(): number {
    this.importsEnd ??= this.isScript || COMPONENT.test(this.path) ? endOfImports(this.text) : 0;
    return this.importsEnd;
  }

  /** Whether the text has a pattern anywhere, even in a comment. This needs no scan. */
  mentions(pattern: RegExp | string): boolean {
    const isFound =
      this.searches?.get(pattern) ??
      (typeof pattern === 'string' ? this.text.includes(pattern) : this.text.search(pattern) >= 0);
    if (this.text.length > LONG_TEXT) this.searches = (this.searches ?? new Map()).set(pattern, isFound);
    return isFound;
  }

  /** The tokens of the code. They take too much memory to keep, so ask for them before any other fact, and once. */
  readTokens(): Token[] {
    if (!this.isScript) return tokenizeOtherLanguage(this.code);
    const split = this.tokenize(this.text);
    this.wholeScan ??= scanScript(split);
    return split.tokens;
  }

  private get scan(): Scan {
    this.wholeScan ??= this.isScript ? this.scanAsScript(this.text) : this.scanAsOtherLanguage();
    return this.wholeScan;
  }

  private scanAsOtherLanguage(): Scan {
    const scan = scanOtherLanguage(this.text);
    if (!COMPONENT.test(this.path)) return scan;
    const { words, calls } = this.scanAsScript(scriptBlocksOf(this.text));
    return { ...scan, words, calls };
  }

  /** Of most files only the imports are ever asked for, so the scan for them stops after the last possible one. */
  private get modules(): ModuleFacts {
    if (this.isScript && this.wholeScan) return this.wholeScan;
    if (this.lengthWithImports === 0) return NO_IMPORTS;
    if (!this.moduleScan) {
      const start = this.text.slice(0, this.lengthWithImports);
      const { tokens } = this.tokenize(this.isScript ? start : scriptBlocksOf(start));
      const { imports, hasComputedImport } = modulesIn(tokens);
      this.moduleScan = { imports, hasComputedImport };
    }
    return this.moduleScan;
  }

  private scanAsScript(source: string): Scan {
    return scanScript(this.tokenize(source));
  }

  private tokenize(source: string): Tokens {
    return tokenize(source, !WITHOUT_JSX.test(this.path));
  }
}

/** An offset after which no import stands. A call's argument may be on later lines, so one goes on to the file's end. */
function endOfImports(source: string): number {
  const last = [...source.matchAll(MAY_BE_IMPORT)].at(-1);
  if (!last) return 0;
  return /["']\)?\s*$/.test(last[0]) ? last.index + last[0].length : source.length;
}

const cache = new Map<string, FileFacts>();
let cachedLength = 0;

/** The facts of a file. The same text under the same name, in any folder, gives the same object and is not scanned again. */
export function factsOf(path: string, text: string): FileFacts {
  const key = `${text.length} ${posix.basename(path)}`;
  const known = cache.get(key);
  if (known?.text === text) return known;
  cachedLength += text.length;
  if (cachedLength > MAX_CACHED) {
    cache.clear();
    cachedLength = text.length;
  }
  const facts = new FileFacts(path, text);
  cache.set(key, facts);
  return facts;
}
