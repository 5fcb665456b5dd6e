// Splits a Forge app's files into those that run in its functions and those that run in the browser.
import { posix } from 'node:path';
import type { Codebase } from '../../codebase/codebase.ts';
import type { ResolvedImport } from '../../codebase/imports/graph.ts';
import type { SourceFile } from '../../codebase/source-file.ts';
import { type Confidence, lowestConfidence } from '../../model/confidence.ts';
import { groupBy } from '../../model/lists.ts';
import { BROWSER_KINDS, type EgressKind, ONE_SIDED } from '../../platforms/forge/egress.ts';
import { AppScripts } from '../calls/scripts.ts';
import type { AppFiles } from '../ownership/app-files.ts';
import { type EntryPoint, isFrontEnd } from '../ownership/entry-points.ts';
import type { App } from '../scopes/app.ts';

/** The files that a front end's build starts from, by convention, relative to its project. */
const BUILD_ROOT = /^((src|public)\/)?(index|main)\.\w+$/;

export interface Side {
  name: 'backend' | 'browser';
  /** The list that its requests need, and all the lists that it can need. */
  requestKind: EgressKind;
  kinds: readonly EgressKind[];
  entryPoints: EntryPoint[];
  /** Each file with how sure it is that the file runs on this side. */
  files: Map<SourceFile, Confidence>;
  /** The imports of those files that run code. */
  imports: ResolvedImport[];
  scripts: AppScripts;
}

export async function sidesOf({ needs, tree }: App, owned: AppFiles, codebase: Codebase): Promise<Side[]> {
  const handlers = needs.code?.(tree).handlers ?? [];
  const isHandler = ({ pointer }: EntryPoint): boolean => handlers.some(({ path }) => path === pointer.path);
  const functions = owned.entryPoints.filter(isHandler);
  const resources = owned.entryPoints.filter((entry) => !isHandler(entry));
  // A front end that no resource leads to may still be built into one.
  const otherFrontEnds = [...owned.files.keys()].filter((file) => !owned.unimported.has(file) && isFrontEnd(file));
  const reach = await codebase.graph.reach(otherFrontEnds);
  const imports = groupBy(
    [...new Set([...owned.imports, ...reach.imports])].filter(({ isTypeOnly }) => !isTypeOnly),
    ({ importer }) => importer,
  );
  const byPath = new Map([...owned.files.keys(), ...reach.files].map((file) => [file.path, file]));

  /** The files that some files lead to, short of those that import a package of the other side. */
  const reached = (starts: SourceFile[], otherSide: string[]): Set<SourceFile> => {
    const isHere = (file: SourceFile): boolean => !importsAny(file, otherSide, imports);
    const found = new Set(starts);
    for (const file of found)
      for (const path of (imports.get(file) ?? []).flatMap(({ paths }) => paths)) {
        const next = byPath.get(path);
        if (next && isHere(next)) found.add(next);
      }
    return found;
  };
  const filesOf = (entries: EntryPoint[]): SourceFile[] => entries.flatMap(({ files }) => files);
  const backend = reached(filesOf(functions), ONE_SIDED.browser);
  const frontEnds = [...filesOf(resources), ...otherFrontEnds].filter(
    (file) => !importsAny(file, ONE_SIDED.backend, imports),
  );
  const browser = reached(
    [...frontEnds, ...filesOf(resources.filter(({ kind }) => kind === 'named'))],
    ONE_SIDED.backend,
  );
  const loaded = reached(
    resources.flatMap((entry) => rootsOf(entry, codebase)).filter((file) => browser.has(file)),
    ONE_SIDED.backend,
  );
  const nearBridge = reached(otherFrontEnds, ONE_SIDED.backend);

  const side = (
    name: Side['name'],
    entryPoints: EntryPoint[],
    all: Set<SourceFile>,
    confidenceOf: (file: SourceFile) => Confidence,
  ): Side => ({
    name,
    requestKind: name === 'backend' ? 'backend' : 'client',
    kinds: name === 'backend' ? ['backend'] : BROWSER_KINDS,
    entryPoints,
    files: new Map(
      [...all].map((file) => [file, lowestConfidence(owned.files.get(file) ?? 'possible', confidenceOf(file))]),
    ),
    imports: [...all].flatMap((file) => imports.get(file) ?? []),
    scripts: new AppScripts(codebase, [...all], new Set(filesOf(entryPoints.filter(({ kind }) => kind === 'named')))),
  });
  // A file that both sides import may hold code for each, so its requests are certain for neither.
  const inBrowser = (file: SourceFile): Confidence => {
    if (loaded.has(file)) return backend.has(file) ? 'likely' : 'certain';
    // A project that has a front end may hold other code too, such as a server.
    return nearBridge.has(file) || loaded.size === 0 ? 'likely' : 'possible';
  };
  return [
    side('backend', functions, backend, (file) => (loaded.has(file) ? 'likely' : 'certain')),
    side('browser', resources, browser, inBrowser),
  ];
}

function importsAny(file: SourceFile, packages: string[], imports: Map<SourceFile, ResolvedImport[]>): boolean {
  return imports.get(file)?.some(({ specifier }) => packages.includes(specifier)) ?? false;
}

/** The files of a resource that the browser is sure to load: its first page and script, and what that page names. */
function rootsOf({ kind, files, pointer }: EntryPoint, codebase: Codebase): SourceFile[] {
  if (kind === 'named') return files;
  const folder = posix.normalize(`/${pointer.path}/`);
  const roots = files.filter(
    ({ path }) =>
      BUILD_ROOT.test(posix.relative(codebase.projectOf(path), path)) || `/${path}`.endsWith(`${folder}index.html`),
  );
  const pages = roots.filter((root) => root.kind === 'page');
  const isNamedInPage = (file: SourceFile): boolean =>
    pages.some((page) => page.text.includes(`${posix.relative(posix.dirname(page.path), file.path)}"`));
  return [...roots, ...files.filter(isNamedInPage)];
}
