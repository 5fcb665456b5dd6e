// Which files are an app's. A file belongs to the apps that can reach it, or in doubt to all.
import { posix } from 'node:path';
import { isUnder } from '../../codebase/files.ts';
import type { Descriptor } from '../../descriptors/descriptor.ts';
import { formatOf } from '../../descriptors/formats.ts';
import { unique } from '../../model/lists.ts';
import type { Needs } from '../../platforms/needs.ts';
import type { Node } from '../../syntax/tree.ts';
import type { Codebase, Import, SourceText } from './codebase.ts';
import { type Gap, handlerFiles, resourceFiles } from './entry-points.ts';
import { isAbsentCode } from './missing-source.ts';

export type Standing =
  /** The descriptor names it, so what it exports is called. */
  | 'entry'
  | 'reached'
  /** It may be another app's, or nobody's. */
  | 'in doubt'
  /** All that the app imports is known, and this is not among it. */
  | 'unreached'
  /** It is imported, and is a test's, a vendor's or a build's. */
  | 'foreign';

export interface Holding {
  files: Map<SourceText, Standing>;
  gaps: Gap[];
  /** The imports of code that the repository lacks. */
  absent: Import[];
}

const COMPUTED_IMPORT = /\b(require|import)\s*(\(\s*[^'"\s)]|\.context|\.meta\.glob)/;
const ASSET = /\.(?![cm]?[jt]sx?$)\w{2,5}$/;

/** An app that says where its code is has it beside its descriptor. Any other has the project that holds that. */
function homeOf({ path }: Descriptor, needs: Needs, codebase: Codebase): string {
  return needs.code ? posix.dirname(path) : codebase.projectOf(path);
}

/** The files that do not lie nearer to the home of another app. */
function filesNear(home: string, otherHomes: string[], needs: Needs, codebase: Codebase): SourceText[] {
  const sources = [...codebase.own.values()];
  const hasCode = (folder: string): boolean =>
    sources.some(({ path, kind }) => kind !== 'settings' && isUnder(folder, path));
  const rivals = otherHomes.filter(
    (folder) => folder !== home && hasCode(needs.code ? posix.join(folder, 'src') : folder),
  );
  const depthOf = (folder: string, path: string): number =>
    isUnder(folder, path) ? folder.length + Number(folder !== '.') : 0;
  return sources.filter(({ path }) => rivals.every((folder) => depthOf(folder, path) <= depthOf(home, path)));
}

export async function holdingOf(
  app: Descriptor,
  tree: Node,
  all: Descriptor[],
  needs: Needs,
  codebase: Codebase,
): Promise<Holding> {
  const home = homeOf(app, needs, codebase);
  const isAnother = (other: Descriptor): boolean =>
    other.path !== app.path &&
    formatOf(other) === formatOf(app) &&
    (!!needs.code || other.key?.value !== app.key?.value);
  const homes = unique(all.filter(isAnother).map((other) => homeOf(other, needs, codebase)));
  const near = filesNear(home, homes, needs, codebase);
  const isAtHome = ({ path }: SourceText): boolean => isUnder(home, path);

  const { handlers, resources } = needs.code?.(tree) ?? { handlers: [], resources: [] };
  const named = await Promise.all([
    ...handlers.map((pointer) => handlerFiles(pointer, app.path, codebase)),
    ...resources.map((pointer) => resourceFiles(pointer, { home, near, isOnly: resources.length === 1 }, codebase)),
  ]);
  const entries = named.flatMap(({ files }) => files);
  const gaps = named.filter(({ files }) => files.length === 0).map(({ gap }) => gap);
  // Without entries there is nothing to tell the code that runs from the rest.
  const starts = needs.code ? entries : near.filter(isAtHome);
  const { reached, isComplete, unresolved } = await reach(starts, codebase);
  const absent = unresolved.filter((each) => isAbsentCode(each, entries.includes(each.file), codebase));

  const files = new Map<SourceText, Standing>();
  const isKnownWhole = isComplete && gaps.length === 0 && entries.length > 0;
  for (const file of near)
    files.set(file, isKnownWhole && isAtHome(file) && file.kind === 'script' ? 'unreached' : 'in doubt');
  const isShared = !needs.code && homes.includes(home);
  for (const file of reached) files.set(file, isShared ? 'in doubt' : 'reached');
  for (const { files: some, isNamed } of named) for (const file of isNamed ? some : []) files.set(file, 'entry');
  for (const file of reached) if (!codebase.own.has(file.path)) files.set(file, 'foreign');
  return { files, gaps, absent };
}

/** Everything that some files import, at any distance. */
async function reach(
  starts: SourceText[],
  codebase: Codebase,
): Promise<{ reached: SourceText[]; isComplete: boolean; unresolved: Import[] }> {
  const isLocal = (specifier: string): boolean =>
    /^([.~#]|@\/)/.test(specifier) ||
    (!/^@(forge|atlaskit)\//.test(specifier) &&
      codebase.folderNames.has(specifier.replace(/^@/, '').split('/')[0] ?? ''));
  const reached = new Map(starts.map((file) => [file.path, file]));
  const unresolved: Import[] = [];
  let isComplete = true;
  for (let level = [...reached.values()]; level.length > 0; ) {
    const imports = (await Promise.all(level.map((file) => codebase.importsOf(file)))).flat();
    for (const each of imports) if (each.paths.length === 0 && !ASSET.test(each.specifier)) unresolved.push(each);
    isComplete &&= !level.some((file) => file.kind === 'script' && COMPUTED_IMPORT.test(codebase.codeOf(file)));
    const next = new Set(imports.flatMap(({ paths }) => paths).filter((path) => !reached.has(path)));
    level = await codebase.loadAll([...next]);
    for (const file of level) reached.set(file.path, file);
  }
  isComplete &&= !unresolved.some(({ specifier }) => isLocal(specifier));
  return { reached: [...reached.values()], isComplete, unresolved };
}
