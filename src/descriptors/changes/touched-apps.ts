// Finds the apps that a change touches: through their descriptors, through a file that one imports, or through a list of
// scopes that one may draw on.
import { isInert } from '../../codebase/file-kinds.ts';
import { chunks } from '../../model/lists.ts';
import type { Blob, ChangedFile } from '../../sources/change-set.ts';
import type { Sides } from '../../sources/snapshot.ts';
import { decode, isBinary } from '../../syntax/decode.ts';
import { MAX_BYTES, Unreadable } from '../../syntax/limits.ts';
import { type Descriptor, isOAuthClient, type Pair } from '../descriptor.ts';
import { asScopeListFile, type ScopeListFile, withListsInOtherFiles } from '../fallback/lists-in-other-files.ts';
import type { DescriptorReader } from '../reader.ts';
import { isPlainlyDeleted } from './deletion.ts';
import { type ChangeWithApps, ImporterSearch } from './importers.ts';
import { pairUp, type Versions } from './pair.ts';
import type { TextChange } from './prefilter.ts';

/** Files whose content is held at one time. */
const FILES_AT_ONCE = 300;

export interface TouchedApps {
  pairs: Pair[];
  /** What the search left out. */
  notes: string[];
  /** Some changed file passed `mayChangeCalls`. */
  mayChangeApiCalls: boolean;
}

/**
 * The reader may still be on its way, since the policy that it needs is read with the first files. `mayChangeCalls` is
 * shown both versions of each changed file while they are at hand.
 */
export async function touchedApps(
  sides: Sides,
  pendingReader: DescriptorReader | Promise<DescriptorReader>,
  mayChangeCalls: (path: string, blobs: (Blob | undefined)[]) => boolean = () => false,
): Promise<TouchedApps> {
  let mayChangeApiCalls = false;
  const changed: Versions[] = [];
  const search = new ImporterSearch(sides);
  const lists: ScopeListFile[] = [];
  for (const files of chunks(joinedByPath(sides.files), FILES_AT_ONCE)) {
    const batch = await Promise.all(files.map((file) => readChange(sides, file, pendingReader)));
    const { selection } = await pendingReader;
    const considered: ChangeWithApps[] = [];
    for (const { file, blobs, versions } of batch) {
      const path = file.after ?? file.before ?? '';
      mayChangeApiCalls ||= mayChangeCalls(path, blobs);
      if (versions.before.length + versions.after.length > 0) changed.push(versions);
      if (selection.isExplicit || isInert(path)) continue;
      const texts = textsOf(file, blobs);
      const apps = withoutClients(versions).after;
      considered.push({ change: texts, descriptors: apps });
      const id = apps.length === 0 && !selection.isIgnored(path) ? blobs[1]?.id : undefined;
      const list = id && asScopeListFile({ path, id, text: texts.after }, texts.before);
      if (list) lists.push(list);
    }
    search.consider(considered);
  }
  const reader = await pendingReader;
  const readUnchanged = (path: string): Promise<Versions> => readUnchangedFile(sides, path, reader);
  const { importers, notes } = await reader.inTurn(() => search.run(changed, readUnchanged, reader));
  const touched = [...changed, ...importers];
  const apps = await reader.inTurn(() => withListsInOtherFiles(touched.map(withoutClients), lists, sides, reader));
  const pairs = [...pairUp(withoutImportedFixtures(apps)), ...(await clientPairs(touched, apps, sides, reader))];
  return {
    pairs: pairs.filter(({ before, after }) => before ?? !reader.selection.isIgnored(after?.path ?? '')),
    notes,
    mayChangeApiCalls,
  };
}

function withoutClients({ before, after }: Versions): Versions {
  return { before: before.filter((app) => !isOAuthClient(app)), after: after.filter((app) => !isOAuthClient(app)) };
}

async function clientPairs(
  touched: Versions[],
  apps: Versions[],
  sides: Sides,
  reader: DescriptorReader,
): Promise<Pair[]> {
  if (!touched.some(({ before, after }) => [...before, ...after].some(isOAuthClient))) return [];
  const { pairOAuthClients } = await import('./oauth-clients.ts');
  return reader.inTurn(() =>
    pairOAuthClients(
      touched,
      apps.flatMap(({ after }) => after),
      sides,
      reader,
    ),
  );
}

/** A file that changes type may be listed as deleted and as added. */
function joinedByPath(files: ChangedFile[]): ChangedFile[] {
  const deleted = new Set(files.flatMap(({ before, after }) => (after === undefined ? (before ?? []) : [])));
  const joined = files.flatMap(({ before, after }): ChangedFile | [] => {
    if (after === undefined) return [];
    return { before: before ?? (deleted.delete(after) ? after : undefined), after };
  });
  return [...joined, ...[...deleted].map((before) => ({ before }))];
}

/** The content of a changed file before and after, and the descriptors in each. */
async function readChange(
  sides: Sides,
  file: ChangedFile,
  pendingReader: DescriptorReader | Promise<DescriptorReader>,
): Promise<{ file: ChangedFile; blobs: (Blob | undefined)[]; versions: Versions }> {
  const [before, after, reader] = await Promise.all([
    file.before === undefined ? undefined : sides.base?.read(file.before, true),
    file.after === undefined ? undefined : sides.head.read(file.after, true),
    pendingReader,
  ]);
  return { file, blobs: [before, after], versions: await readVersions(sides, file, reader) };
}

function textsOf(file: ChangedFile, blobs: (Blob | undefined)[]): TextChange {
  const [before = '', after = ''] = blobs.map((blob) =>
    blob && !isBinary(blob.bytes) ? decode(blob.bytes.subarray(0, MAX_BYTES)) : '',
  );
  return {
    path: file.after ?? file.before ?? '',
    before,
    after,
    isEdit: file.before !== undefined,
    lacksText: blobs.some((blob) => blob?.partial && blob.bytes.length === 0),
  };
}

/** A file that the change leaves alone is read a second time only when something that it imports has changed. */
async function readUnchangedFile(sides: Sides, path: string, reader: DescriptorReader): Promise<Versions> {
  const before = await readBefore(sides, path, reader);
  if (before[0] && (await reader.hasSameImportsAt(sides.head, before[0]))) return { before, after: before };
  return withAfter(before, sides, { before: path, after: path }, reader);
}

async function readVersions(sides: Sides, file: ChangedFile, reader: DescriptorReader): Promise<Versions> {
  return withAfter(await readBefore(sides, file.before, reader), sides, file, reader);
}

async function readBefore({ base }: Sides, path: string | undefined, reader: DescriptorReader): Promise<Descriptor[]> {
  // What an ignored file held was never audited, so it must not count as already granted.
  return base && path !== undefined && !reader.selection.isIgnored(path) ? reader.read(base, path) : [];
}

async function withAfter(
  before: Descriptor[],
  { head }: Sides,
  file: ChangedFile,
  reader: DescriptorReader,
): Promise<Versions> {
  if (file.after === undefined) return { before, after: [] };
  // A new file with only the outline of a descriptor may be the rewrite of one that the change deletes.
  if (file.before === undefined) return { before, after: await reader.readWithOutlines(head, file.after) };
  const apps = before.filter((app) => !isOAuthClient(app));
  const earlier = apps.find(({ tree, platform }) => platform !== undefined || !(tree instanceof Unreadable));
  const after = await reader.read(head, file.after, earlier);
  const [first] = after;
  const isDeleted = first?.isVanished && apps.every((was) => isPlainlyDeleted(was, first.parts[0].text));
  return { before, after: isDeleted ? after.filter(isOAuthClient) : after };
}

/** A file in a test folder that a real descriptor imports is no fixture. */
function withoutImportedFixtures(files: Versions[]): Versions[] {
  const real = files.flatMap(({ after }) => after).filter(({ isFixture }) => !isFixture);
  const imported = new Set(real.flatMap(({ parts }) => parts.map(({ path }) => path)));
  const corrected = (descriptor: Descriptor): Descriptor =>
    descriptor.isFixture && imported.has(descriptor.path) ? { ...descriptor, isFixture: false } : descriptor;
  return files.map(({ before, after }) => ({ before: before.map(corrected), after: after.map(corrected) }));
}
