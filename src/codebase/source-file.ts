// One version of a source file, for an analysis that has a budget. Its facts are charged when they are first asked for.
import type { Budget } from '../syntax/budget.ts';
import { type LineAt, lineIndex } from '../syntax/lines.ts';
import type { ModuleFacts } from '../syntax/scan/types.ts';
import { type FileFacts, factsOf } from './facts.ts';
import { isHashedBundle, type SourceKind } from './file-kinds.ts';
import { foldersAbove } from './files.ts';

const CHARACTERS_SCANNED_PER_STEP = 25;
/** A larger script is a bundle or a library. It is scanned, and not parsed. */
const MAX_PARSED = 400_000;
/** So is one of some size whose lines are this long on average. */
const MINIFIED = { length: 20_000, lineLength: 1000 };
/** A bundle holds what it imports, and a large file that is written by hand has its imports at the top. */
const SEARCHED_FOR_IMPORTS = 10_000;

export class SourceFile {
  readonly path: string;
  readonly kind: SourceKind;
  /** Empty when the file is too large to read. */
  readonly text: string;
  readonly isTooLarge: boolean;
  /** A script whose calls can be followed in a syntax tree. */
  readonly isParsable: boolean;
  /** Its folder and each folder above it, nearest first. */
  readonly folders: readonly string[];
  private readonly budget: Budget;
  private readonly lazyFacts: FileFacts;
  private readonly importFacts: FileFacts;
  private charged = 0;
  private lines: LineAt | undefined;

  /** A file without `facts` is too large to read. */
  constructor(path: string, kind: SourceKind, facts: FileFacts | undefined, budget: Budget) {
    this.path = path;
    this.kind = kind;
    this.lazyFacts = facts ?? factsOf(path, '');
    this.text = this.lazyFacts.text;
    this.isTooLarge = !facts;
    this.folders = foldersAbove(path);
    this.budget = budget;
    const isBundle =
      kind === 'script' && (this.text.length > MAX_PARSED || isMinified(this.text) || isHashedBundle(path));
    this.isParsable = kind === 'script' && !this.isTooLarge && !isBundle;
    this.importFacts = isBundle ? factsOf(path, this.text.slice(0, SEARCHED_FOR_IMPORTS)) : this.lazyFacts;
  }

  get facts(): FileFacts {
    this.chargeUpTo(this.text.length);
    return this.lazyFacts;
  }

  /** Its imports alone, which cost less than all its facts. */
  get modules(): ModuleFacts {
    this.chargeUpTo(this.importFacts.lengthWithImports);
    return this.importFacts;
  }

  /** Whether the text has a pattern anywhere, even in a comment. */
  mentions(pattern: RegExp | string): boolean {
    return this.lazyFacts.mentions(pattern);
  }

  /** Whether a script has a name in its code. A file whose text lacks the name is not scanned for this. */
  hasWord(name: string): boolean {
    return this.mentions(name) && this.facts.words.has(name);
  }

  /** Where a pattern first fits outside comments. A file whose text lacks the pattern is not scanned for this. */
  search(pattern: RegExp): number | undefined {
    const offset = this.mentions(pattern) ? this.facts.code.search(pattern) : -1;
    return offset < 0 ? undefined : offset;
  }

  lineAt(offset: number): number {
    this.lines ??= lineIndex(this.text);
    return this.lines(offset);
  }

  private chargeUpTo(length: number): void {
    if (length <= this.charged) return;
    this.budget.spend((length - this.charged) / CHARACTERS_SCANNED_PER_STEP);
    this.charged = length;
  }
}

function isMinified(text: string): boolean {
  return text.length > MINIFIED.length && text.split('\n').length * MINIFIED.lineLength < text.length;
}
