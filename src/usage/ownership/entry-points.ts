// The source of the handlers and the front ends that a descriptor names.
import { posix } from 'node:path';
import { isUnder } from '../../codebase/files.ts';
import { unique } from '../../model/lists.ts';
import { quote } from '../../model/text.ts';
import type { Pointer, Requirement } from '../../platforms/needs.ts';
import type { Codebase, SourceText } from './codebase.ts';

/** Where a front end's build goes, with whatever follows. */
const OUTPUT = /(^|\/)(build|dist|out|public|www|\.next)(\/.*)?$/;
const FRONT_END = /@forge\/(bridge|react)/;

/** Source that the descriptor names and the repository lacks. */
export type Gap = Requirement & { line: number };

interface Neighbourhood {
  home: string;
  /** The files that are no other app's. */
  near: SourceText[];
  /** The app has just one resource. */
  isOnly: boolean;
}

interface Named {
  files: SourceText[];
  /** The files are the very ones that the descriptor names. */
  isNamed: boolean;
  gap: Gap;
}

export function absentSource(name: string): Requirement {
  const reason = `${quote(name)}, whose source is not in this repository`;
  return { reason, confidence: 'possible', anyScopeOf: 'everything' };
}

function gapAt({ path, line }: Pointer): Named['gap'] {
  return { ...absentSource(posix.normalize(path)), line };
}

export async function handlerFiles(pointer: Pointer, descriptor: string, codebase: Codebase): Promise<Named> {
  const files = await codebase.loadAll(await codebase.resolve(`./${pointer.path}`, descriptor));
  return { files, isNamed: true, gap: gapAt(pointer) };
}

/** A resource is a file, a folder of files, or a build that is not committed and has its source beside it. */
export async function resourceFiles(
  pointer: Pointer,
  { home, near, isOnly }: Neighbourhood,
  codebase: Codebase,
): Promise<Named> {
  const path = posix.join(home, pointer.path).replace(/\/$/, '');
  const gap = gapAt(pointer);
  if (await codebase.files.has(path)) return { files: await codebase.loadAll([path]), isNamed: true, gap };
  const code = [...codebase.own.values()].filter(({ kind }) => kind !== 'settings');
  const folder = path.replace(OUTPUT, '') || '.';
  const beside = code.filter((file) => isUnder(folder === home ? path : folder, file.path));
  if (beside.length > 0) return { files: beside, isNamed: false, gap };
  const committed = codebase.paths.filter((other) => isUnder(path, other));
  const isStatic = committed.length > 0 && !committed.some((other) => /\.([cm]?js|html?)$/.test(other));
  // A folder of pictures has no source, and needs none.
  if (isStatic) return { files: [{ path, kind: 'other', text: '' }], isNamed: false, gap };
  // A build inside the app's own folder may be made from anywhere in the repository.
  const frontEnds =
    folder === home || (isOnly && isUnder(home, path) && !path.startsWith('..'))
      ? near.filter(({ text }) => FRONT_END.test(text ?? ''))
      : [];
  const projects = unique(frontEnds.map((file) => codebase.projectOf(file.path)));
  const files = near.filter((file) => file.kind !== 'settings' && projects.some((each) => isUnder(each, file.path)));
  return { files, isNamed: false, gap };
}
