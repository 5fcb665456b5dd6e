// Reads the descriptors of a file at any commit. A result is reused for as long as the file and its imports stay the same.
// What counts as a descriptor is decided in `detect/`.
import { isInert, isInTestFolder } from '../codebase/file-kinds.ts';
import type { Files } from '../codebase/files.ts';
import { ImportLoader } from '../codebase/imports/loader.ts';
import { ParseCache } from '../codebase/parse-cache.ts';
import type { Snapshot } from '../sources/snapshot.ts';
import { decode, encodingOf, isBinary, isOfUnknownCodePage } from '../syntax/decode.ts';
import { MAX_BYTES, MAX_IMPORTS, Unreadable } from '../syntax/limits.ts';
import { type Dynamic, type Text, textsAt } from '../syntax/tree.ts';
import { blobOfParts, type Descriptor, type DetectedDescriptor, type Part, type Selection } from './descriptor.ts';
import type { Expectation } from './detect/forced.ts';
import { lookAlike } from './detect/look-alikes.ts';
import { descriptorsAndClientIn } from './detect/oauth/index.ts';
import { formatOf, mayDrawOnOtherFiles } from './formats.ts';
import { type LoadedFile, loadFile } from './load/file.ts';
import { ImportedFiles } from './load/imported-files.ts';

/** Past this, a lock file or a picture is not searched. GitHub sends no more of one either. */
const MAX_INERT_BYTES = 500_000;

/** Stands for the text of a file that has none to search. */
const NO_TEXT = '\0';

interface FileReading {
  descriptors: Descriptor[];
  /** Each import that was followed, with the files that it led to. */
  answers: ImportLoader['answers'];
}

export class DescriptorReader {
  readonly selection: Selection;
  readonly parseCache = new ParseCache();
  readonly texts = new ImportedFiles();
  /** Whether any file that was read so far imports another, is a link, or has scopes that may come from another file. */
  hasSeenDependentFile = false;
  /** The last reading of each version of a file. */
  private readonly readings = new Map<string, Promise<FileReading | undefined>>();
  /** The reading that each descriptor came from. */
  private readonly origins = new WeakMap<Descriptor, FileReading>();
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

  /** Whether all that a descriptor was read from, other than its own file, is the same at another commit. */
  async hasSameImportsAt(snapshot: Snapshot, descriptor: Descriptor): Promise<boolean> {
    const reading = this.origins.get(descriptor);
    return !!reading && !descriptor.linkTarget && importsAreUnchanged(reading, this.texts.of(snapshot));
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

  /** Like `read`, and with the code that has a descriptor's outline but names no scope. */
  async readWithOutlines(snapshot: Snapshot, path: string, earlier?: Descriptor): Promise<Descriptor[]> {
    const isWanted = earlier !== undefined || this.selection.declaredPlatformOf(path) !== undefined;
    const indexed = snapshot.repository.index?.find(snapshot.commit, path);
    if (indexed && !earlier && this.isKnownEmpty(path, indexed.id)) return [];
    const blob = await snapshot.read(path, true);
    if (!blob || (!earlier && this.isKnownEmpty(path, blob.id))) return [];
    const file = await loadFile(snapshot.repository, snapshot.commit, path, blob, isWanted);
    const files = this.texts.of(snapshot);
    const key = [file.blob, path, file.linkTarget, earlier?.blob].join(' ');
    // Commits that are read side by side wait for each other here, since each can mostly reuse the reading before it.
    const result = (this.readings.get(key) ?? Promise.resolve(undefined)).then(async (last) =>
      last && (await importsAreUnchanged(last, files)) ? last : this.detect(file, files, earlier),
    );
    this.readings.set(
      key,
      result.catch(() => undefined),
    );
    const { descriptors, answers } = await result;
    this.hasSeenDependentFile ||= answers.size > 0 || !!file.linkTarget || descriptors.some(mayDrawOnOtherFiles);
    if (descriptors.length + answers.size === 0 && !file.linkTarget) {
      this.empty.set(path, (this.empty.get(path) ?? new Set()).add(blob.id));
      this.readings.delete(key);
    }
    return descriptors;
  }

  private async detect(file: LoadedFile, files: Files, earlier: Descriptor | undefined): Promise<FileReading> {
    const { selection, parseCache } = this;
    const { path, bytes, linkTarget } = file;
    const declaredPlatform = selection.declaredPlatformOf(path);
    const isSkipped = isInert(path) && file.size > MAX_INERT_BYTES && !earlier && !declaredPlatform && !linkTarget;
    const source = isSkipped || isBinary(bytes) ? NO_TEXT : decode(bytes.subarray(0, MAX_BYTES), encodingOf(bytes));
    const isExpected = earlier || declaredPlatform || (selection.isExplicit && !lookAlike(source));
    const expected: Expectation | undefined = isExpected ? { earlier, declaredPlatform } : undefined;
    const imports = new ImportLoader(files, parseCache, MAX_IMPORTS);
    const found = await descriptorsAndClientIn({ file, source, expected, parseCache, imports });
    if (found.length === 0) return { descriptors: [], answers: imports.answers };

    const own: Part = { path, id: file.blob, text: source };
    const parts = importedParts(imports);
    const descriptors = found.map((each): Descriptor => {
      const withPlatform = {
        ...each,
        ...(declaredPlatform ?? (each.platform ? undefined : selection.defaultPlatform)),
      };
      return {
        ...withPlatform,
        ...keyAndNameOf(withPlatform),
        path,
        blob: blobOfParts([own, ...parts]),
        parts: [own, ...parts],
        linkTarget,
        isGarbled: isOfUnknownCodePage(bytes),
        isFixture: isInTestFolder(path) && !declaredPlatform && !selection.isExplicit,
        withEdit: (part) => this.withEdit(part, file, files, descriptors[0]),
      };
    });
    const reading = { descriptors, answers: imports.answers };
    for (const descriptor of descriptors) this.origins.set(descriptor, reading);
    return reading;
  }

  private async withEdit(
    part: Part,
    file: LoadedFile,
    files: Files,
    earlier: Descriptor | undefined,
  ): Promise<Descriptor[]> {
    const edited = part.path === file.path ? { ...file, blob: part.id, bytes: Buffer.from(part.text) } : file;
    const text: Files['text'] = async (path) => (path === part.path ? part : files.text(path));
    return (await this.detect(edited, { ...files, text }, earlier)).descriptors;
  }
}

/** The files that a tree has lines from come first, in the order that those lines count by. */
function importedParts({ paths, loaded }: ImportLoader): Part[] {
  const withLines = paths.slice(1).flatMap((path) => loaded.get(path) ?? []);
  const others = [...loaded.values()].filter(({ path }) => !paths.includes(path));
  return [...withLines, ...others].map(({ path, id, text }) => ({ path, id, text }));
}

/** Whether every import that a reading followed leads to the same content among the files of another commit. */
async function importsAreUnchanged({ answers }: FileReading, files: Files): Promise<boolean> {
  if (answers.size === 0) return true;
  const { resolveImport } = await import('../codebase/imports/resolve.ts');
  for (const { request, found } of answers.values()) {
    const paths = await resolveImport(request, files);
    const now = await Promise.all(paths.map(async (path) => `${(await files.text(path))?.id} ${path}`));
    if (now.join() !== found.map(({ id, path }) => `${id} ${path}`).join()) return false;
  }
  return true;
}

function keyAndNameOf(found: DetectedDescriptor): Pick<Descriptor, 'key' | 'name' | 'literalKeys'> {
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
