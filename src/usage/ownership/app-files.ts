// Decides which files are an app's. A package or another app that it cannot reach is no evidence for it.
import { posix } from 'node:path';
import type { Codebase } from '../../codebase/codebase.ts';
import { isUnder } from '../../codebase/files.ts';
import type { ResolvedImport } from '../../codebase/imports/graph.ts';
import type { SourceFile } from '../../codebase/source-file.ts';
import type { Descriptor } from '../../descriptors/descriptor.ts';
import { formatOf } from '../../descriptors/formats.ts';
import type { Confidence } from '../../model/confidence.ts';
import { unique } from '../../model/lists.ts';
import { API_PATH } from '../operations/api-paths.ts';
import type { App } from '../scopes/app.ts';
import { type EntryPoint, handlerEntry, isFrontEnd, resourceEntries } from './entry-points.ts';

/** Data that a framework loads by convention, so that no code names it. */
const CONFIGURATION = /config|settings|application|env|\.(properties|xml|conf|ini|toml)$/i;

export interface AppFiles {
  /** Each file with how sure it is that the file is the app's. */
  files: Map<SourceFile, Confidence>;
  /** The scripts among those that nothing imports, though all the app's imports are known. */
  unimported: Set<SourceFile>;
  entryPoints: EntryPoint[];
  /** All imports of the code that the app reaches. */
  imports: ResolvedImport[];
}

/** `all` are the descriptors of the repository. */
export function filesOfApp(app: App, all: Descriptor[], codebase: Codebase): Promise<AppFiles> {
  codebase.budget.spend((codebase.production.size + all.length) / 20);
  const others = all.filter(
    (other) => other.path !== app.descriptor.path && formatOf(other) === formatOf(app.descriptor),
  );
  return app.needs.code ? filesFromEntryPoints(app, others, codebase) : filesOfProject(app, others, codebase);
}

/** A Forge manifest names its code. The app is that code and whatever it imports. */
async function filesFromEntryPoints(
  { descriptor, tree, needs }: App,
  others: Descriptor[],
  codebase: Codebase,
): Promise<AppFiles> {
  const home = posix.dirname(descriptor.path);
  const otherHomes = others
    .map(({ path }) => posix.dirname(path))
    .filter((folder) => hasCode(posix.join(folder, 'src'), codebase));
  const candidates = withoutFilesOf(otherHomes, home, codebase);
  const { handlers = [], resources = [] } = needs.code?.(tree) ?? {};
  const entryPoints = [
    ...(await Promise.all(handlers.map((pointer) => handlerEntry(pointer, descriptor.path, codebase)))),
    ...(await resourceEntries(resources, home, candidates, codebase)),
  ];
  const reach = await codebase.graph.reach(entryPoints.flatMap(({ files }) => files));
  const files = withConfidence(reach.files, 'certain', codebase);
  const isComplete = reach.isComplete && entryPoints.every(({ files, kind }) => files.length > 0 || kind === 'no code');
  const hasBuild = entryPoints.some(({ kind }) => kind === 'built');
  const project = codebase.projectOf(descriptor.path);
  const hasServer = needs.sendsToken?.(tree);
  const unimported = new Set<SourceFile>();
  for (const file of candidates.filter((candidate) => !files.has(candidate))) {
    const isAtHome = isUnder(home, file.path) && codebase.projectOf(file.path) === project;
    // A remote that is sent the app's token may be any project of the repository, in any language.
    if (hasServer && file.kind !== 'settings') {
      files.set(file, 'likely');
      continue;
    }
    // Forge runs only scripts. Which ones a build takes in is not read, so any front end may be part of one.
    if (file.kind !== 'script' && (isComplete || !isAtHome)) continue;
    if (hasBuild && !isAtHome && isFrontEnd(file)) files.set(file, isUnder(home, file.path) ? 'likely' : 'possible');
    else if (!isComplete) files.set(file, isAtHome ? 'likely' : 'possible');
    else if (isAtHome) unimported.add(file);
  }
  for (const file of unimported) files.set(file, 'likely');
  return { files, unimported, entryPoints, imports: reach.imports };
}

/** A Connect descriptor names no code. The app is the project that holds it, and whatever that imports. */
async function filesOfProject({ descriptor }: App, others: Descriptor[], codebase: Codebase): Promise<AppFiles> {
  const home = codebase.projectOf(descriptor.path);
  const rivals = others.filter(({ key }) => key?.value !== descriptor.key?.value).map(({ path }) => path);
  const housemates = rivals.filter((path) => codebase.projectOf(path) === home).map(posix.dirname);
  // Where the apps of one project each have a folder with code, each has its own folder.
  const folder = posix.dirname(descriptor.path);
  const ownFolders = hasCode(folder, codebase) ? housemates.filter((other) => !isUnder(other, `${folder}/`)) : [];
  const otherHomes = unique([...rivals.map((path) => codebase.projectOf(path)), ...ownFolders]).filter((other) =>
    hasCode(other, codebase),
  );
  const candidates = withoutFilesOf(otherHomes, home, codebase);
  const reach = await codebase.graph.reach(
    candidates.filter(({ path, kind }) => kind !== 'settings' && isUnder(home, path)),
  );
  const isShared = housemates.some((other) => !ownFolders.includes(other) || !hasCode(other, codebase));
  const files = withConfidence(reach.files, isShared ? 'likely' : 'certain', codebase);

  const dependencies = projectsUsedBy(home, unique(candidates.map(({ path }) => codebase.projectOf(path))), codebase);
  const belongs = (file: SourceFile): boolean => {
    const isDependency = dependencies.has(codebase.projectOf(file.path));
    return isUnder(home, file.path) || isDependency || reach.files.length === 0 || file.mentions('AP.request');
  };
  const isLoaded = ({ path }: SourceFile): boolean =>
    CONFIGURATION.test(path) || reach.files.some(({ text }) => text.includes(posix.basename(path)));
  for (const file of candidates.filter((candidate) => !files.has(candidate))) {
    // Any service can use a Connect app's credentials, so other projects leave a doubt.
    if (file.kind !== 'settings') files.set(file, belongs(file) ? 'likely' : 'possible');
    else if (file.search(API_PATH) !== undefined && isLoaded(file)) files.set(file, 'possible');
  }
  return { files, unimported: new Set(), entryPoints: [], imports: reach.imports };
}

/** The projects whose folders a project names in its definition, as Maven modules and workspaces do, at any distance. */
function projectsUsedBy(home: string, projects: string[], codebase: Codebase): Set<string> {
  const used = new Set([home]);
  for (const project of used) {
    const definition = codebase.projectDefinition(project);
    codebase.budget.spend(projects.length);
    for (const other of projects) if (other !== '.' && definition.includes(posix.basename(other))) used.add(other);
  }
  return used;
}

/** A test, a vendored file or a build that is imported shows no use, and leaves a doubt. */
function withConfidence(reached: SourceFile[], confidence: Confidence, codebase: Codebase): AppFiles['files'] {
  return new Map(reached.map((file) => [file, codebase.production.has(file.path) ? confidence : 'possible']));
}

function hasCode(folder: string, codebase: Codebase): boolean {
  return codebase.filesUnder(folder).some(({ kind }) => kind !== 'settings');
}

/** All production source, but for what is nearer to another app's folder than to `home`. */
function withoutFilesOf(otherHomes: string[], home: string, codebase: Codebase): SourceFile[] {
  const homes = new Set([...otherHomes, home]);
  const all = [...codebase.production.values()];
  if (homes.size === 1) return all;
  return all.filter(({ folders }) => (folders.find((folder) => homes.has(folder)) ?? home) === home);
}
