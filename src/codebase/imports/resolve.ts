// The files that an import means, in each language. Where a name fits several, all count, as every branch does.
import { posix } from 'node:path';
import { unique } from '../../model/lists.ts';
import type { Language } from '../../syntax/languages/language.ts';
import { exists, type Files, foldersAbove, remembered } from '../files.ts';
import { resolveNode } from './resolve-node.ts';

type Resolve = (specifier: string, importer: string, files: Files) => Promise<string[]>;

const RESOLVERS: Record<Language['imports'], Resolve> = {
  node: resolveNode,
  python: resolvePython,
  php: resolvePhp,
  java: (specifier, importer, files) => underAnyRoot(`${specifier.replaceAll('.', '/')}.java`, importer, files),
};

/** An import as it is written, and where. */
export interface ImportRequest {
  importer: string;
  style: Language['imports'];
  specifier: string;
}

/** A name means the same in all files of a folder, so it is resolved once for them. */
export function resolveImport({ style, specifier, importer }: ImportRequest, files: Files): Promise<string[]> {
  const key = [style, posix.dirname(importer), specifier].join('\0');
  return remembered(files, key, async () => unique(await RESOLVERS[style](specifier, importer, files)));
}

async function resolvePython(specifier: string, importer: string, files: Files): Promise<string[]> {
  const name = specifier.replace(/^\.+/, '');
  const stem = name.replaceAll('.', '/');
  const spellings = [...(stem ? [`${stem}.py`] : []), posix.join(stem, '__init__.py')];
  const levels = specifier.length - name.length;
  if (levels > 0) {
    const folder = posix.join(importer, ...Array<string>(levels).fill('..'));
    return files.existing(spellings.map((spelling) => posix.join(folder, spelling)));
  }
  const found = spellings.map(async (spelling) => {
    const paths = await underAnyRoot(spelling, importer, files);
    // An absolute name starts outside any package: `json` is not the `json.py` of one.
    const isInner = await Promise.all(
      paths.map((path) => exists(`${path.slice(0, -spelling.length)}__init__.py`, files)),
    );
    return paths.filter((path, index) => !isInner[index] || path === spelling);
  });
  return (await Promise.all(found)).flat();
}

/** An autoloader maps the start of a namespace to some folder, so the file's own `namespace` line decides. */
async function resolvePhp(specifier: string, importer: string, files: Files): Promise<string[]> {
  if (specifier.startsWith('./')) return files.existing([posix.join(posix.dirname(importer), specifier)]);
  const parts = specifier.split('\\');
  const endings = parts.map((_, index) => `${parts.slice(index).join('/')}.php`);
  const paths = unique((await Promise.all(endings.map((ending) => underAnyRoot(ending, importer, files)))).flat());
  const texts = await Promise.all(paths.map((path) => files.text(path)));
  const namespaceOf = (index: number): string =>
    /\bnamespace\s+([\w\\]+)\s*[;{]/.exec(texts[index]?.text ?? '')?.[1] ?? '';
  return paths.filter((_, index) => namespaceOf(index) === parts.slice(0, -1).join('\\'));
}

/** The files at a path from some folder above the importer, or else from any folder. */
async function underAnyRoot(ending: string, importer: string, files: Files): Promise<string[]> {
  const above = await files.existing(foldersAbove(importer).map((folder) => posix.join(folder, ending)));
  if (above.length > 0) return above;
  return (await files.named(posix.basename(ending))).filter((path) => path.endsWith(`/${ending}`));
}
