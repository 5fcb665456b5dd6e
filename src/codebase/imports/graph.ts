// Which files each script imports, and everything that a set of files reaches through its imports.
import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { groupBy } from '../../model/lists.ts';
import type { Budget } from '../../syntax/budget.ts';
import type { SourceImport } from '../../syntax/scan/types.ts';
import { isProse, isVendored } from '../file-kinds.ts';
import { type Files, isUnder } from '../files.ts';
import type { SourceFile } from '../source-file.ts';
import { resolveImport } from './resolve.ts';
import { packageNameOf } from './resolve-node.ts';

const STEPS_PER_IMPORT = 10;
/** A picture, a style sheet or data, which a bundler lets a script import. `./client.gen` is none. */
const ASSET =
  /\.(png|jpe?g|gif|webp|avif|bmp|ico|svg|mp[34]|webm|wav|ogg|woff2?|[ot]tf|eot|s?css|less|sass|styl|json5?|ya?ml|xml|csv|txt|md|html?|pdf|wasm|sql)(\?\w+)?$/i;
/** A relative path, or one that starts with the usual mark of a bundler's alias. */
const PATH = /^(\.|[@~]\/|#|\$lib\/)/;

export interface ResolvedImport extends SourceImport {
  importer: SourceFile;
  /** The files that it means. */
  paths: string[];
  /** `missing` is a path of this repository at which there is no code. */
  target: 'files' | 'package' | 'asset' | 'missing';
}

export interface Reach {
  files: SourceFile[];
  imports: ResolvedImport[];
  /** No file is imported by a name that is computed or could not be resolved. */
  isComplete: boolean;
}

interface Source {
  paths: readonly string[];
  files: Files;
  budget: Budget;
  loadAll(paths: readonly string[]): Promise<SourceFile[]>;
  projectOf(path: string): string;
  projectDefinition(folder: string): string;
}

export class ImportGraph {
  private readonly source: Source;
  private readonly edges = new Map<SourceFile, Promise<ResolvedImport[]>>();
  private byModuleName: Map<string, string[]> | undefined;

  constructor(source: Source) {
    this.source = source;
  }

  importsOf(importer: SourceFile): Promise<ResolvedImport[]> {
    const resolved =
      this.edges.get(importer) ?? Promise.all(importer.modules.imports.map((each) => this.resolved(each, importer)));
    this.edges.set(importer, resolved);
    return resolved;
  }

  /** Everything that some files import, up to some distance. The files themselves are included. */
  async reach(starts: readonly SourceFile[], maxLevels = Infinity): Promise<Reach> {
    const reached = new Map(starts.map((file) => [file.path, file]));
    const levels: ResolvedImport[][] = [];
    for (let level = [...reached.values()]; level.length > 0 && levels.length < maxLevels; ) {
      this.source.budget.spend(level.length);
      const imports = (await Promise.all(level.map(async (file) => this.importsOf(file)))).flat();
      levels.push(imports);
      const next = new Set(imports.flatMap(({ paths }) => paths).filter((path) => !reached.has(path)));
      level = await this.source.loadAll([...next]);
      for (const file of level) reached.set(file.path, file);
    }
    const [files, imports] = [[...reached.values()], levels.flat()];
    const isComplete =
      !files.some((file) => file.modules.hasComputedImport) && !imports.some(({ target }) => target === 'missing');
    return { files, imports, isComplete };
  }

  /** The files that a specifier means in a file. */
  async resolve(specifier: string, importer: string): Promise<string[]> {
    this.source.budget.spend(STEPS_PER_IMPORT);
    const paths = await resolveImport({ style: 'node', specifier, importer }, this.source.files);
    return paths.length > 0 ? paths : this.guess(specifier, importer);
  }

  private async resolved(found: SourceImport, importer: SourceFile): Promise<ResolvedImport> {
    const { specifier } = found;
    const paths = await this.resolve(specifier, importer.path);
    const unresolved = !PATH.test(specifier) ? 'package' : ASSET.test(specifier) ? 'asset' : 'missing';
    return { ...found, importer, paths, target: paths.length > 0 ? 'files' : unresolved };
  }

  /**
   * A bundler's settings are not read, and they can add extensions and aliases. So a name that Node would not resolve
   * means the files of the same project whose paths end in it, in any case and with any extension.
   */
  private guess(specifier: string, importer: string): string[] {
    const project = this.source.projectOf(importer);
    if (isBuiltin(specifier) || this.isDependency(specifier, project)) return [];
    const isRelative = specifier.startsWith('.');
    const path = isRelative ? posix.join(posix.dirname(importer), specifier) : specifier.replace(/^[@~#$]\/?/, '');
    const wanted = moduleNameOf(path);
    this.byModuleName ??= groupBy(
      this.source.paths.filter((other) => !isVendored(other) && !isProse(other) && !ASSET.test(other)),
      (other) => posix.basename(moduleNameOf(other)),
    );
    const namesakes = this.byModuleName.get(posix.basename(wanted)) ?? [];
    this.source.budget.spend(namesakes.length / 10);
    if (isRelative) return namesakes.filter((other) => moduleNameOf(other) === wanted);
    // The alias itself, as `@app` in `@app/jira/client`, may stand for a folder of any name.
    const endings = [wanted, ...(/^[@~#$]\w/.test(specifier) ? [wanted.replace(/^[^/]*\//, '')] : [])];
    const isMeant = (other: string): boolean => endings.some((end) => `/${moduleNameOf(other)}`.endsWith(`/${end}`));
    return namesakes.filter((other) => other !== importer && isUnder(project, other) && isMeant(other));
  }

  private isDependency(specifier: string, project: string): boolean {
    if (PATH.test(specifier)) return false;
    const name = `"${packageNameOf(specifier)}"`;
    const isDeclared = [project, '.'].some((folder) => this.source.projectDefinition(folder).includes(name));
    return isDeclared || /^@(forge|atlaskit)\//.test(specifier);
  }
}

/** A path as an import would name it: without its extension or `/index`, and in lower case. */
function moduleNameOf(path: string): string {
  return path.toLowerCase().replace(/(\/index)?((\.d)?\.([cm]?[jt]sx?|vue|svelte))?\/?$/, '');
}
