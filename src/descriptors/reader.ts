// Reads the descriptors of files at any commit, and remembers what it found for as long as their parts stay the same.

import { isInert, isInTestFolder } from '../codebase/file-kinds.ts';
import type { Files } from '../codebase/files.ts';
import { Imports, resolve } from '../codebase/imports/loader.ts';
import { Library } from '../codebase/parse-cache.ts';
import type { Snapshot } from '../sources/snapshot.ts';
import { decode, encodingOf, isBinary, isOfUnknownCodePage } from '../syntax/decode.ts';
import { MAX_BYTES, MAX_IMPORTS, Unreadable } from '../syntax/limits.ts';
import { type Dynamic, type Text, textsAt } from '../syntax/tree.ts';
import { blobOfParts, type Descriptor, type DetectedDescriptor, type Part, type Selection } from './descriptor.ts';
import type { Expectation } from './detect/forced.ts';
import { lookAlike } from './detect/look-alikes.ts';
import { descriptorsAndClientIn } from './detect/oauth/index.ts';
import { formatOf } from './formats.ts';
import { type File, loadFile } from './load/file.ts';
import { ImportedFiles } from './load/imported-files.ts';

/** Past this, a lock file or a picture is not searched. GitHub sends no more of one either. */
const LARGE_INERT = 500_000;

interface Result {
  descriptors: Descriptor[];
  answers: Imports['answers'];
}

export class DescriptorReader {
  readonly selection: Selection;
  readonly library = new Library();
  readonly texts = new ImportedFiles();
  /** The last reading of each version of a file. */
  private readonly results = new Map<string, Promise<Result | undefined>>();
  /** The files that hold no descriptor whatever surrounds them, as the ids at each path. */
  private readonly empty = new Map<string, Set<string | undefined>>();
  private lastSearch: Promise<unknown> = Promise.resolve();

  constructor(selection: Selection) {
    this.selection = selection;
  }

  /** Whether a listed file is known to hold no descriptor, so that it need not be read. */
  isKnownEmpty(path: string, id: string | undefined): boolean {
    return this.empty.get(path)?.has(id) ?? false;
  }

  /** Searches of a whole commit take turns, so that each skips the files that those before it found empty. */
  inTurn<T>(search: () => Promise<T>): Promise<T> {
    const result = this.lastSearch.then(search, search);
    this.lastSearch = result;
    return result;
  }

  /** `earlier` is the descriptor that the file was before: then it stays one, whatever it looks like now. */
  async read(snapshot: Snapshot, path: string, earlier?: Descriptor): Promise<Descriptor[]> {
    return (await this.readWithOutlines(snapshot, path, earlier)).filter(({ hasNoScopeNames }) => !hasNoScopeNames);
  }

  async readWithOutlines(snapshot: Snapshot, path: string, earlier?: Descriptor): Promise<Descriptor[]> {
    const isCertain = earlier !== undefined || this.selection.declaredPlatformOf(path) !== undefined;
    const blob = await snapshot.read(path, true);
    if (!blob || (!earlier && this.isKnownEmpty(path, blob.id))) return [];
    const file = await loadFile(snapshot.repository, snapshot.commit, path, blob, isCertain);
    const files = this.texts.of(snapshot);
    const key = [file.blob, path, file.linkTarget, earlier?.blob].join(' ');
    // Commits that are read at once wait in line here, since each can mostly use what the one before it found.
    const result = (this.results.get(key) ?? Promise.resolve(undefined)).then(async (last) =>
      last && (await stillHolds(last, files)) ? last : this.inspect(file, files, earlier),
    );
    this.results.set(
      key,
      result.catch(() => undefined),
    );
    const { descriptors, answers } = await result;
    if (descriptors.length + answers.size === 0 && !file.linkTarget) {
      this.empty.set(path, (this.empty.get(path) ?? new Set()).add(blob.id));
      this.results.delete(key);
    }
    return descriptors;
  }

  private async inspect(file: File, files: Files, earlier: Descriptor | undefined): Promise<Result> {
    const { selection, library } = this;
    const { path, bytes, linkTarget } = file;
    const declaredPlatform = selection.declaredPlatformOf(path);
    const isSkipped = isInert(path) && file.size > LARGE_INERT && !earlier && !declaredPlatform && !linkTarget;
    const source = isSkipped || isBinary(bytes) ? '\0' : decode(bytes.subarray(0, MAX_BYTES), encodingOf(bytes));
    const isClaimed = earlier || declaredPlatform || (selection.isExplicit && !lookAlike(source));
    const expected: Expectation | undefined = isClaimed ? { earlier, declaredPlatform } : undefined;
    const imports = new Imports(files, library, MAX_IMPORTS);
    const found = await descriptorsAndClientIn({ file, source, expected, library, imports });

    const own: Part = { path, id: file.blob, text: source };
    const imported = imports.paths.slice(1).flatMap((other) => imports.loaded.get(other) ?? []);
    const unused = [...imports.loaded.values()].filter((other) => !imports.paths.includes(other.path));
    const parts = [...imported, ...unused].map(({ path, id, text }) => ({ path, id, text }));
    const descriptors = found.map((each): Descriptor => {
      const placed = { ...each, ...(declaredPlatform ?? (each.platform ? undefined : selection.defaultPlatform)) };
      return {
        ...placed,
        ...identify(placed),
        path,
        blob: blobOfParts([own, ...parts]),
        parts: [own, ...parts],
        linkTarget,
        isGarbled: isOfUnknownCodePage(bytes),
        isFixture: isInTestFolder(path) && !declaredPlatform && !selection.isExplicit,
        withEdit: (part) => this.withEdit(part, file, files, descriptors[0]),
      };
    });
    return { descriptors, answers: imports.answers };
  }

  private async withEdit(part: Part, file: File, files: Files, earlier: Descriptor | undefined): Promise<Descriptor[]> {
    const edited = part.path === file.path ? { ...file, blob: part.id, bytes: Buffer.from(part.text) } : file;
    const text: Files['text'] = async (path) => (path === part.path ? part : files.text(path));
    return (await this.inspect(edited, { ...files, text }, earlier)).descriptors;
  }
}

/** Whether every import that a reading followed leads to the same content among other files. */
async function stillHolds({ answers }: Result, files: Files): Promise<boolean> {
  for (const { request, found } of answers.values()) {
    const paths = await resolve(request, files);
    const now = await Promise.all(paths.map(async (path) => `${(await files.text(path))?.id} ${path}`));
    if (now.join() !== found.map(({ id, path }) => `${id} ${path}`).join()) return false;
  }
  return true;
}

function identify(found: DetectedDescriptor): Pick<Descriptor, 'key' | 'name' | 'literalKeys'> {
  const { tree, unparsedCode } = found;
  if (tree instanceof Unreadable || unparsedCode) return { literalKeys: unparsedCode?.keys };
  const paths = formatOf(found)?.paths ?? {};
  const at = (path: string[] | undefined): (Text | Dynamic)[] => (path ? textsAt(tree, ...path) : []);
  const keys = at(paths.key);
  return {
    key: keys[0],
    name: at(paths.name)[0],
    literalKeys: keys.filter(({ type }) => type === 'text').map(({ value }) => value),
  };
}
