// The source files that an evaluation has read so far, which of them import which, and the order in which they run.
import { posix } from 'node:path';
import { stepsTo } from './control.ts';
import type { Module } from './expression.ts';
import { functionAround, type Program, programOf } from './program.ts';
import type { Sources } from './sources.ts';

export class Modules {
  /** The evaluation's own file comes first. */
  readonly programs: readonly Program[];
  private readonly sources: Sources;
  private order: Program[] | undefined;

  constructor(sources: Sources, programs: readonly Program[]) {
    this.sources = sources;
    this.programs = programs;
  }

  /** All the files, with one that may not be among them. */
  with(program: Program): readonly Program[] {
    return this.programs.includes(program) ? this.programs : [...this.programs, program];
  }

  /** The files among them that an import leads to. An import that is named like none of them is not even resolved. */
  importedBy({ specifier, node }: Module): Program[] {
    const words = specifier.split(/[^\w-]+/);
    const isNamed = ({ path }: Program): boolean => {
      const { name, dir } = posix.parse(path);
      const isIndex = name === 'index' || name === '__init__';
      return (
        words.includes(name.split('.')[0] ?? '') ||
        (isIndex && (words.includes(posix.basename(dir)) || !/\w/.test(specifier)))
      );
    };
    const importer = programOf(node);
    if (!this.programs.some((program) => program !== importer && isNamed(program))) return [];
    return this.sources.importedBy(importer, specifier).flatMap(({ program }) => program ?? []);
  }

  /** The place of a file in the order in which they run. It has none unless it is imported unconditionally. */
  rankOf(program: Program): number | undefined {
    this.order ??= this.runOrder();
    const rank = this.order.indexOf(program);
    return rank < 0 ? undefined : rank;
  }

  private runOrder(): Program[] {
    const order: Program[] = [];
    const started = new Set<Program>();
    const run = (program: Program): void => {
      if (started.has(program)) return;
      started.add(program);
      for (const module of this.programs.length > 1 ? program.imports : []) {
        const isCertain = !functionAround(module.node).parent && stepsTo(module.node, program.top).length === 0;
        const { otherwise } = module;
        const all =
          otherwise?.kind === 'member' && otherwise.object.kind === 'module' ? [otherwise.object, module] : [module];
        if (isCertain) for (const imported of all.flatMap((each) => this.importedBy(each))) run(imported);
      }
      order.push(program);
    };
    for (const own of this.programs.slice(0, 1)) run(own);
    return order;
  }
}
