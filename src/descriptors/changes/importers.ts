// Finds the descriptors that do not change themselves, and import a file that does.
import { posix } from 'node:path';
import { isAtlassianPath, isInTestFolder, isTestFile, isVendored } from '../../codebase/file-kinds.ts';
import { foldersAbove } from '../../codebase/files.ts';
import { chunks } from '../../model/lists.ts';
import { numeral, quote } from '../../model/text.ts';
import type { Sides } from '../../sources/snapshot.ts';
import { MAX_BYTES } from '../../syntax/limits.ts';
import { languageOf } from '../../syntax/read.ts';
import { candidatesAt } from '../candidates.ts';
import type { DescriptorReader } from '../reader.ts';
import {
  addsScopeName,
  costOfPrefilter,
  importingLanguageOf,
  mayFeedDescriptor,
  type TextChange,
} from './prefilter.ts';
import { readUnchangedFile, type Versions } from './versions.ts';

/** Where files cost requests, the search goes in steps of this many, and only while a new scope name is unaccounted for. */
const FILES_AT_ONCE = 1000;
const MAX_SEARCHED = 10_000;

export interface Importers {
  importers: Versions[];
  /** What the search left out. */
  notes: string[];
}

export class ImporterSearch {
  private readonly sides: Sides;
  private readonly reader: DescriptorReader;
  /** The languages whose files are searched. */
  private readonly languages = new Set<string>();
  /** The changed files that passed the prefilter. They steer a search in which files cost requests. */
  private readonly possibleImports: { path: string; addsScopeName: boolean }[] = [];

  constructor(sides: Sides, reader: DescriptorReader) {
    this.reader = reader;
    this.sides = sides;
  }

  /** Takes note of changed files. In a clone the first that passes the prefilter spares the others, so the cheapest go first. */
  consider(changes: TextChange[]): void {
    const { isRemote } = this.sides.head.repository;
    const withCosts = changes.map((change) => ({ change, cost: isRemote ? 0 : costOfPrefilter(change) }));
    for (const { change } of withCosts.sort((a, b) => a.cost - b.cost)) this.considerOne(change);
  }

  private considerOne(change: TextChange): void {
    const { path } = change;
    const { isRemote = false, index } = this.sides.head.repository;
    const language = importingLanguageOf(path);
    // A search of a clone reads every file of a language, so one reason to start it is enough.
    if (!language || (!isRemote && this.languages.has(language))) return;
    // With the index of a history, a search looks only at what changed since the last one.
    if (!mayFeedDescriptor(change, index !== undefined)) return;
    this.languages.add(language);
    if (isRemote) this.possibleImports.push({ path, addsScopeName: addsScopeName(change) });
  }

  /** `changed` holds the descriptors of the changed files. */
  async run(changed: Versions[]): Promise<Importers> {
    if (this.languages.size === 0 || !this.sides.base) return { importers: [], notes: [] };
    const { isRemote } = this.sides.head.repository;
    const candidates = await this.candidates();
    const importers: Versions[] = [];
    let searched = 0;
    for (const paths of chunks(isRemote ? this.likeliestFirst(candidates) : candidates, FILES_AT_ONCE)) {
      if (isRemote && searched > 0 && (searched >= MAX_SEARCHED || this.isExplainedBy([...changed, ...importers])))
        break;
      const found = await Promise.all(paths.map((path) => readUnchangedFile(this.sides, path, this.reader)));
      importers.push(...found.filter(({ before, after }) => before[0]?.blob !== after[0]?.blob));
      searched += paths.length;
    }
    if (searched === candidates.length) return { importers, notes: [] };
    const note = `Only the likeliest ${numeral(searched)} of ${numeral(candidates.length)} source files were searched for a descriptor that imports ${quote(this.possibleImports[0]?.path ?? '')}. \`scope-audit diff\` on a clone searches them all.`;
    return { importers, notes: [note] };
  }

  /** The unchanged files that could hold a descriptor which imports a changed one. */
  private async candidates(): Promise<string[]> {
    const { isIgnored, declaredPlatformOf } = this.reader.selection;
    const isAppCode = (path: string): boolean =>
      !isVendored(path) && !isTestFile(path) && !isInTestFolder(path) && !isIgnored(path);
    const changed = new Set(this.sides.files.map(({ after }) => after));
    const candidates: string[] = [];
    for (const language of this.languages) {
      const isCandidate = (path: string): boolean =>
        languageOf(path) === language && (isAppCode(path) || declaredPlatformOf(path) !== undefined);
      for (const [path, { size = 0 }] of await candidatesAt(this.sides.head, this.reader, language, isCandidate))
        if (!changed.has(path) && size <= MAX_BYTES) candidates.push(path);
    }
    return candidates;
  }

  /** Whether every file with a new scope name is a part of one of these apps. */
  private isExplainedBy(apps: Versions[]): boolean {
    const parts = new Set(apps.flatMap(({ after }) => after.flatMap(({ parts }) => parts.map(({ path }) => path))));
    return this.possibleImports.every(({ path, addsScopeName }) => !addsScopeName || parts.has(path));
  }

  /** Names that suggest an Atlassian app first, then the files that share the most folders with a changed one. */
  private likeliestFirst(paths: string[]): string[] {
    const near = new Set(this.possibleImports.flatMap(({ path }) => foldersAbove(path)));
    const score = (path: string): number =>
      (isAtlassianPath(posix.basename(path)) ? 100 : 0) +
      (isAtlassianPath(path) ? 1 : 0) +
      foldersAbove(path).filter((folder) => near.has(folder)).length;
    return paths
      .map((path) => ({ path, score: score(path) }))
      .sort((a, b) => b.score - a.score)
      .map(({ path }) => path);
  }
}
