// Finds the apps that a change touches: through their descriptors, through a file that one imports, or through a list of
// scopes that one may draw on.
import { isInert } from '../../codebase/file-kinds.ts';
import { chunks } from '../../model/lists.ts';
import type { Blob, ChangedFile } from '../../sources/change-set.ts';
import type { Sides } from '../../sources/snapshot.ts';
import { syntaxByName } from '../../syntax/read.ts';
import { type Descriptor, isOAuthClient, type Pair } from '../descriptor.ts';
import type { DescriptorReader } from '../reader.ts';
import type { IndirectChanges, ReadChange } from './indirect.ts';
import { pairUp } from './pair.ts';
import { readVersions, type Versions, withoutClients } from './versions.ts';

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
  let indirect: IndirectChanges | undefined;
  // In a history the reader has seen every file, so it knows whether any depends on another.
  const isDirectOnly = sides.head.repository.index !== undefined && !(await pendingReader).hasSeenDependentFile;
  for (const files of chunks(joinedByPath(sides.files), FILES_AT_ONCE)) {
    const batch = await Promise.all(files.map((file) => readChange(sides, file, pendingReader, !isDirectOnly)));
    for (const { path, blobs, versions } of batch) {
      mayChangeApiCalls ||= mayChangeCalls(path, blobs);
      if (versions.before.length + versions.after.length > 0) changed.push(versions);
    }
    const reader = await pendingReader;
    const others = isDirectOnly || reader.selection.isExplicit ? [] : batch.filter(mayFeedOtherFiles);
    if (others.length === 0) continue;
    indirect ??= new (await import('./indirect.ts')).IndirectChanges(sides, reader);
    indirect.consider(others);
  }
  const reader = await pendingReader;
  const { importers = [], notes = [] } = (await indirect?.findImporters(changed)) ?? {};
  const touched = [...changed, ...importers];
  const apps = (await indirect?.withLists(touched.map(withoutClients))) ?? touched.map(withoutClients);
  const pairs = [...pairUp(withoutImportedFixtures(apps)), ...(await clientPairs(touched, apps, sides, reader))];
  return {
    pairs: pairs.filter(({ before, after }) => before ?? !reader.selection.isIgnored(after?.path ?? '')),
    notes,
    mayChangeApiCalls,
  };
}

/** A data file that is a descriptor is audited itself, whatever imports it. */
function mayFeedOtherFiles({ path, versions }: ReadChange): boolean {
  const isData = syntaxByName(path) === 'json' || syntaxByName(path) === 'yaml';
  return !isInert(path) && !(isData && withoutClients(versions).after.some(({ isFixture }) => !isFixture));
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

async function readChange(
  sides: Sides,
  file: ChangedFile,
  pendingReader: DescriptorReader | Promise<DescriptorReader>,
  needsContent: boolean,
): Promise<ReadChange> {
  const [before, after, reader] = await Promise.all([
    file.before === undefined || !needsContent ? undefined : sides.base?.read(file.before, true),
    file.after === undefined || !needsContent ? undefined : sides.head.read(file.after, true),
    pendingReader,
  ]);
  const path = file.after ?? file.before ?? '';
  return {
    path,
    isEdit: file.before !== undefined,
    blobs: [before, after],
    versions: await readVersions(sides, file, reader),
  };
}

/** A file in a test folder that a real descriptor imports is no fixture. */
function withoutImportedFixtures(files: Versions[]): Versions[] {
  const real = files.flatMap(({ after }) => after).filter(({ isFixture }) => !isFixture);
  const imported = new Set(real.flatMap(({ parts }) => parts.map(({ path }) => path)));
  const corrected = (descriptor: Descriptor): Descriptor =>
    descriptor.isFixture && imported.has(descriptor.path) ? { ...descriptor, isFixture: false } : descriptor;
  return files.map(({ before, after }) => ({ before: before.map(corrected), after: after.map(corrected) }));
}
