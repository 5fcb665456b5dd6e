// The scripts of one app as syntax trees, and the evaluation of expressions in them.
import type { Codebase } from '../../codebase/codebase.ts';
import type { ResolvedImport } from '../../codebase/imports/graph.ts';
import { limitYoungHeap } from '../../codebase/memory.ts';
import type { SourceFile } from '../../codebase/source-file.ts';
import { groupBy } from '../../model/lists.ts';
import { Evaluator } from '../../syntax/evaluate/evaluate.ts';
import { MEMBER } from '../../syntax/evaluate/expression.ts';
import type { Program } from '../../syntax/evaluate/program.ts';
import { attempt, Unreadable } from '../../syntax/limits.ts';
import { PLACEHOLDER } from '../../syntax/tree.ts';

const CHARACTERS_SEARCHED_PER_STEP = 10_000;
const STEPS_PER_EVALUATION = 10;

/** The imports of an app, by the file that they mean and by each name that they take. */
interface ImportIndex {
  byTarget: ReadonlyMap<string, ResolvedImport[]>;
  byName: ReadonlyMap<string, ResolvedImport[]>;
}

export class AppScripts {
  readonly codebase: Codebase;
  /** Every file of the app, in any language. */
  readonly files: readonly SourceFile[];
  /** The files that the descriptor names. What they export is called from outside. */
  readonly entries: ReadonlySet<SourceFile>;
  private readonly byPath: ReadonlyMap<string, SourceFile>;
  private readonly byText = new Map<string, SourceFile[]>();
  private importIndex: Promise<ImportIndex> | undefined;
  private readonly length: number;
  private readonly subclasses = new Map<string, Program[]>();

  constructor(codebase: Codebase, files: readonly SourceFile[], entries: ReadonlySet<SourceFile>) {
    this.codebase = codebase;
    this.files = files;
    this.entries = entries;
    this.byPath = new Map(files.map((file) => [file.path, file]));
    this.length = files.reduce((sum, { text }) => sum + text.length, 0);
  }

  fileAt(path: string): SourceFile | undefined {
    return this.byPath.get(path);
  }

  /** The files whose text has some characters anywhere, even in a comment or in a longer word. */
  filesWithText(text: string): SourceFile[] {
    let found = this.byText.get(text);
    if (!found) {
      this.codebase.budget.spend(this.length / CHARACTERS_SEARCHED_PER_STEP + this.files.length / 100);
      found = this.files.filter((file) => file.kind !== 'settings' && file.mentions(text));
      this.byText.set(text, found);
    }
    return found;
  }

  imports(): Promise<ImportIndex> {
    this.importIndex ??= Promise.all(this.files.map(async (file) => this.codebase.graph.importsOf(file))).then(
      (lists) => ({
        byTarget: indexBy(lists.flat(), ({ paths }) => paths),
        byName: indexBy(lists.flat(), ({ names }) => names.map(({ outer }) => outer)),
      }),
    );
    return this.importIndex;
  }

  /** Nothing for a file that is no script, is too large, or cannot be parsed. */
  async programOf(file: SourceFile): Promise<Program | undefined> {
    limitYoungHeap();
    return file.isParsable ? (await this.codebase.loader.load(file.path))?.program : undefined;
  }

  /** Runs an evaluation, with the files that it turns out to need. Nothing when it passes one of the evaluator's limits. */
  async evaluate<T>(run: (evaluator: Evaluator) => T): Promise<T | undefined> {
    const { loader, budget } = this.codebase;
    for (;;) {
      const unknownTypes = new Set<string>();
      const isOverridden = (type: string, member: string): boolean => {
        if (!this.subclasses.has(type)) unknownTypes.add(type);
        return this.subclasses.get(type)?.some((program) => overrides(program, type, member)) ?? false;
      };
      const result = await loader.settle(() => {
        budget.spend(STEPS_PER_EVALUATION);
        return attempt(() => run(new Evaluator(loader, { isTracing: true, isOverridden, budget, isStringComplete })));
      });
      let hasNewSubclass = false;
      for (const type of unknownTypes) hasNewSubclass = (await this.loadSubclasses(type)) || hasNewSubclass;
      if (!hasNewSubclass) return result instanceof Unreadable ? undefined : result;
    }
  }

  /** Returns whether the class has any. */
  private async loadSubclasses(type: string): Promise<boolean> {
    const programs = await Promise.all(this.filesWithText(`extends ${type}`).map((file) => this.programOf(file)));
    const found = programs.filter((program) => program !== undefined);
    this.subclasses.set(type, found);
    return found.length > 0;
  }
}

function indexBy(
  imports: ResolvedImport[],
  keysOf: (found: ResolvedImport) => string[],
): Map<string, ResolvedImport[]> {
  const pairs = imports.flatMap((found) => keysOf(found).map((key) => ({ key, found })));
  return new Map([...groupBy(pairs, ({ key }) => key)].map(([key, group]) => [key, group.map(({ found }) => found)]));
}

/** Whether a file has a class that extends `type` and gives a member a value of its own. */
function overrides(program: Program, type: string, member: string): boolean {
  const isSet = (scope: Program['top']): boolean => !!program.namesIn(scope).get(MEMBER + member)?.writes.length;
  return program.classBodies.some((body) => {
    const base = body.parent?.getChild('extends')?.nextSibling;
    // What a constructor assigns to an undeclared member is recorded for the whole file.
    return !!base && program.text(base) === type && (isSet(body) || isSet(program.top));
  });
}

/** A query does not change the operation, and one that is built in steps has too many spellings to work out. */
function isStringComplete(start: string): boolean {
  return start.includes('?') && /\/[^?]*\?/.test(start.replace(PLACEHOLDER, ''));
}
