/** A repository at one commit, as far as following an import needs it. */
export interface Files {
  /** Keeps the paths at which there is a file, in their order. */
  existing(paths: string[]): Promise<string[]>;
  /** The paths of the files with this name, in any folder. */
  named(name: string): Promise<string[]>;
  /** Nothing when no file is there. A file that cannot be had has an id and no text. */
  text(path: string): Promise<{ id: string; text?: string } | undefined>;
}

const answers = new WeakMap<Files, Map<string, unknown>>();

/** Works out something about a commit once. One key must always be used for one type of answer. */
export function remembered<T>(files: Files, key: string, compute: () => T): T {
  const known = answers.get(files) ?? new Map<string, unknown>();
  answers.set(files, known);
  if (!known.has(key)) known.set(key, compute());
  return known.get(key) as T;
}

export async function exists(path: string, files: Files): Promise<boolean> {
  return (await files.existing([path])).length > 0;
}

/** The folder of a file and each folder above it, nearest first. */
export function foldersAbove(path: string): string[] {
  const parts = path.split('/').slice(0, -1);
  return [...parts.map((_, index) => parts.slice(0, parts.length - index).join('/') || '/'), '.'];
}

export function isUnder(folder: string, path: string): boolean {
  return folder === '.' || path.startsWith(`${folder}/`);
}
