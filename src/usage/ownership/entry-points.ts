// Finds the source of the handlers and the front ends that a descriptor names.
import { posix } from 'node:path';
import type { Codebase } from '../../codebase/codebase.ts';
import { exists, isUnder } from '../../codebase/files.ts';
import type { SourceFile } from '../../codebase/source-file.ts';
import { unique } from '../../model/lists.ts';
import { quote } from '../../model/text.ts';
import type { Pointer } from '../../platforms/needs.ts';

/** The folder that a build writes to, with whatever follows it. */
const OUTPUT_FOLDER = /(^|\/)(build|dist|out|public|www|\.next)(\/.*)?$/;
/** One such folder within the path of a handler. */
const OUTPUT_SEGMENT = /(?<=^|\/)(build|dist|out|lib|bundled?|\.\w+)\//;
const BUILD_SETTINGS = /(^|\/)(package\.json|angular\.json|project\.json|[^/]*\.config\.[cm]?[jt]s)$/;
const FRONT_END_PACKAGES = ['@forge/bridge', '@forge/react'];

/** What a handler or a resource leads to. */
export interface EntryPoint {
  pointer: Pointer;
  /** None when the repository lacks its source. */
  files: SourceFile[];
  /** `named` files are the very ones that the descriptor names. `built` ones are the source of what it names. */
  kind: 'named' | 'built' | 'no code';
  /** What is wrong with the descriptor's path. */
  mistake?: string;
}

export async function handlerEntry(pointer: Pointer, descriptor: string, codebase: Codebase): Promise<EntryPoint> {
  const filesAt = async (path: string): Promise<SourceFile[]> =>
    codebase.loadAll(await codebase.graph.resolve(`./${path}`, descriptor));
  const path = posix.normalize(pointer.path);
  const named = await filesAt(path);
  const source = OUTPUT_SEGMENT.test(path) ? await filesAt(path.replace(OUTPUT_SEGMENT, '')) : [];
  const isSource = named.some((file) => codebase.production.has(file.path));
  if (named.length > 0 && (isSource || source.length === 0)) return { pointer, files: named, kind: 'named' };
  if (source.length > 0) return { pointer, files: source, kind: 'named' };

  const meant = path.replace(/(?<=^|\/)src\/src\//, 'src/');
  const files = meant === path ? [] : await filesAt(meant);
  const mistake = `A handler is named from inside \`src/\`, so Forge will look for ${quote(path)}. Take \`src/\` off the handler.`;
  return { pointer, files, kind: 'named', mistake: files.length > 0 ? mistake : undefined };
}

/** `candidates` are the files that are no other app's. */
export async function resourceEntries(
  pointers: Pointer[],
  home: string,
  candidates: SourceFile[],
  codebase: Codebase,
): Promise<EntryPoint[]> {
  const entries = await Promise.all(pointers.map((pointer) => resourceAtItsPath(pointer, home, codebase)));
  const lacking = entries.filter(({ kind, files }) => kind === 'built' && files.length === 0);
  if (lacking.length === 0) return entries;

  // A build may be made from a front end anywhere in the repository.
  const frontEnds = unique(candidates.filter(isFrontEnd).map(({ path }) => codebase.projectOf(path)));
  const taken = new Set(entries.flatMap(({ files }) => files).map(({ path }) => codebase.projectOf(path)));
  const settings = candidates.filter(({ path }) => BUILD_SETTINGS.test(path));
  return entries.map((entry) => {
    if (!lacking.includes(entry)) return entry;
    const path = posix.normalize(entry.pointer.path).replace(/^(\.\.\/)+|\/$/g, '');
    const isBuiltHere = path.search(OUTPUT_FOLDER) === 0 || settings.some(({ text }) => text.includes(path));
    const isOnlyOneLeft = lacking.length === 1 && !entry.pointer.path.startsWith('..');
    const projects = frontEnds.filter((project) => isBuiltHere || (isOnlyOneLeft && !taken.has(project)));
    const files = candidates.filter(
      (file) => file.kind !== 'settings' && projects.includes(codebase.projectOf(file.path)),
    );
    return { ...entry, files };
  });
}

/** A resource is a file, a folder of files, or a build that has its source beside it. */
async function resourceAtItsPath(pointer: Pointer, home: string, codebase: Codebase): Promise<EntryPoint> {
  const path = posix.join(home, pointer.path).replace(/\/$/, '');
  if (await exists(path, codebase.files)) {
    const files = await codebase.loadAll([path]);
    return { pointer, files, kind: files.length > 0 ? 'named' : 'no code' };
  }
  const project = path.replace(OUTPUT_FOLDER, '') || '.';
  const files = codebase.filesUnder(project === home ? path : project).filter(({ kind }) => kind !== 'settings');
  const committed = files.length > 0 ? [] : codebase.paths.filter((other) => isUnder(path, other));
  const isStatic = committed.length > 0 && !committed.some((other) => /\.([cm]?js|html?)$/.test(other));
  return { pointer, files, kind: isStatic ? 'no code' : 'built' };
}

export function isFrontEnd(file: SourceFile): boolean {
  const isImported = (name: string): boolean => file.modules.imports.some(({ specifier }) => specifier === name);
  return FRONT_END_PACKAGES.some((name) => file.text.includes(name) && isImported(name));
}
