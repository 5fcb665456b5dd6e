// Fetches what an evaluation turns out to import. The evaluator never waits: it notes what it lacks and runs again.
import type { Program } from '../../syntax/evaluate/program.ts';
import type { Imported, Sources } from '../../syntax/evaluate/sources.ts';
import { positionIn } from '../../syntax/lines.ts';
import { syntaxByName } from '../../syntax/read.ts';
import { movedBy } from '../../syntax/tree.ts';
import type { Files } from '../files.ts';
import type { ParseCache } from '../parse-cache.ts';
import type { ImportRequest } from './resolve.ts';

/** The longest chain of imports that is followed. What lies beyond is unknown. */
const MAX_ROUNDS = 12;

export type ImportedFile = Imported & { text: string };

type Wanted = [key: string, request: ImportRequest][];

/** The imports that one evaluation asked for in each round, by the versions of the files that it had by then. */
export type PastRounds = Map<string, Wanted>;

export class ImportLoader implements Sources {
  /** The files by their place, which their lines count by. */
  readonly paths: string[] = [];
  readonly loaded = new Map<string, ImportedFile>();
  /** Each import that was followed, with the files that it led to. */
  readonly answers = new Map<string, { request: ImportRequest; found: ImportedFile[] }>();
  private readonly files: Files;
  private readonly parseCache: ParseCache;
  private readonly limit: number;
  private readonly places = new Map<string, number>();
  private readonly loading = new Map<string, Promise<ImportedFile | undefined>>();
  private readonly wanted = new Map<string, ImportRequest>();

  /** `limit` is the most files that it loads. */
  constructor(files: Files, parseCache: ParseCache, limit: number) {
    this.files = files;
    this.parseCache = parseCache;
    this.limit = limit;
  }

  indexOf(path: string): number {
    if (!this.places.has(path)) this.places.set(path, this.paths.push(path) - 1);
    return this.places.get(path) ?? 0;
  }

  importedBy({ path, language }: Program, specifier: string): Imported[] {
    const key = `${path}\0${specifier}`;
    const answer = this.answers.get(key);
    if (!answer) this.wanted.set(key, { importer: path, style: language.imports, specifier });
    return answer?.found ?? [];
  }

  /** Takes in a file that is parsed already. */
  add(file: ImportedFile): void {
    this.indexOf(file.path);
    this.loaded.set(file.path, file);
    this.loading.set(file.path, Promise.resolve(file));
  }

  /**
   * Runs an evaluation until it lacks nothing that can be had. Each round's files are fetched together. With the same
   * files a round asks for the same imports, so one that is in `past` is run again only if it is the last.
   */
  async settle<T>(evaluate: () => T, past?: PastRounds): Promise<T> {
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const state = past ? this.describeAnswers() : '';
      const known = past?.get(state);
      this.wanted.clear();
      const last = known ? undefined : { result: evaluate() };
      const wanted = known ?? [...this.wanted];
      past?.set(state, wanted);
      if (!(await this.answerAll(wanted))) return last ? last.result : evaluate();
    }
    return evaluate();
  }

  load(path: string): Promise<ImportedFile | undefined> {
    const file = this.loading.get(path) ?? this.read(path, this.loading.size < this.limit);
    this.loading.set(path, file);
    return file;
  }

  private describeAnswers(): string {
    return JSON.stringify(
      Array.from(this.answers, ([key, { found }]) => [key, found.map(({ id, path }) => [id, path])]),
    );
  }

  /** Returns whether any of the imports leads to a file. */
  private async answerAll(wanted: Wanted): Promise<boolean> {
    if (wanted.length === 0) return false;
    const { resolveImport } = await import('./resolve.ts');
    const answers = await Promise.all(
      wanted.map(async ([key, request]) => this.answer(key, request, await resolveImport(request, this.files))),
    );
    return answers.includes(true);
  }

  /** Loads the files that an import leads to, and returns whether there is any. */
  private async answer(key: string, request: ImportRequest, paths: string[]): Promise<boolean> {
    const found = (await Promise.all(paths.map((path) => this.load(path)))).flatMap((file) => file ?? []);
    this.answers.set(key, { request, found });
    return found.length > 0;
  }

  private async read(path: string, isAffordable: boolean): Promise<ImportedFile | undefined> {
    const content = await this.files.text(path);
    if (!content) return undefined;
    const { id, text } = content;
    const syntax = syntaxByName(path);
    const parsed = text && syntax && isAffordable ? await this.parseCache.parse(path, id, text, syntax) : undefined;
    const file: ImportedFile = { path, id, text: text ?? '' };
    if (parsed && 'program' in parsed) file.program = parsed.program;
    if (parsed && 'document' in parsed) file.document = movedBy(parsed.document, positionIn(this.indexOf(path), 0));
    this.loaded.set(path, file);
    return file;
  }
}
