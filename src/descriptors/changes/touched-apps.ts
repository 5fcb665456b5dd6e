// The apps that a change touches, through their descriptors or through a file that one imports.

import { isInert } from '../../codebase/file-kinds.ts';
import { chunks } from '../../model/lists.ts';
import type { Blob, ChangedFile } from '../../sources/change-set.ts';
import type { Sides } from '../../sources/snapshot.ts';
import { decode, isBinary } from '../../syntax/decode.ts';
import { MAX_BYTES, Unreadable } from '../../syntax/limits.ts';
import type { Descriptor, Pair, Selection } from '../descriptor.ts';
import { asScopeListFile, type ScopeListFile, withListsInOtherFiles } from '../fallback/lists-in-other-files.ts';
import type { DescriptorReader } from '../reader.ts';
import { isPlainlyDeleted } from './deletion.ts';
import { findImporters } from './importers.ts';
import { pairUp, type Versions } from './pair.ts';
import { asPossibleImport, type PossibleImport } from './prefilter.ts';

/** Files whose content is held at one time. */
const FILES_AT_ONCE = 300;

export interface Touched {
  pairs: Pair[];
  /** What the search left out. */
  notes: string[];
  /** Some changed file passed the test that was given. */
  mayChangeApiCalls: boolean;
}

/** `pending` may still be on its way: the policy that it needs is read with the first files. */
export async function touchedApps(
  sides: Sides,
  pending: DescriptorReader | Promise<DescriptorReader>,
  tells: (path: string, blobs: (Blob | undefined)[]) => boolean = () => false,
): Promise<Touched> {
  let mayChangeApiCalls = false;
  const changed: Versions[] = [];
  const leads: PossibleImport[] = [];
  const lists: ScopeListFile[] = [];
  for (const files of chunks(joinedByPath(sides.files), FILES_AT_ONCE)) {
    const read = files.map(async (file) => {
      const [was, is, reader] = await Promise.all([
        file.before === undefined ? undefined : sides.base?.read(file.before, true),
        file.after === undefined ? undefined : sides.head.read(file.after, true),
        pending,
      ]);
      mayChangeApiCalls ||= tells(file.after ?? file.before ?? '', [was, is]);
      const versions = await readVersions(sides, file, reader);
      return { versions, ...cluesIn(file, [was, is], versions.after, reader.selection) };
    });
    for (const { versions, lead, list } of await Promise.all(read)) {
      if (versions.before.length + versions.after.length > 0) changed.push(versions);
      if (lead) leads.push(lead);
      if (list) lists.push(list);
    }
  }
  const reader = await pending;
  const { importers, notes } = await reader.inTurn(() =>
    findImporters(leads, sides, changed, (path) => readVersions(sides, { before: path, after: path }, reader), reader),
  );
  const apps = await reader.inTurn(() => withListsInOtherFiles([...changed, ...importers], lists, sides, reader));
  const pairs = pairUp(withoutImportedFixtures(apps));
  return {
    pairs: pairs.filter(({ before, after }) => before ?? !reader.selection.isIgnored(after?.path ?? '')),
    notes,
    mayChangeApiCalls,
  };
}

/** What a changed file has that could reach an app in another file. */
function cluesIn(
  file: ChangedFile,
  blobs: (Blob | undefined)[],
  apps: Descriptor[],
  selection: Selection,
): { lead?: PossibleImport; list?: ScopeListFile } {
  const path = file.after ?? file.before ?? '';
  if (selection.isExplicit || isInert(path)) return {};
  const [before = '', after = ''] = blobs.map((blob) =>
    blob && !isBinary(blob.bytes) ? decode(blob.bytes.subarray(0, MAX_BYTES)) : '',
  );
  const isHidden = blobs.some((blob) => blob?.partial && blob.bytes.length === 0);
  const id = apps.length === 0 && !selection.isIgnored(path) ? blobs[1]?.id : undefined;
  return {
    lead: asPossibleImport(file, { before, after, isHidden }, apps),
    list: id === undefined ? undefined : asScopeListFile({ path, id, text: after }, before),
  };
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

async function readVersions({ base, head }: Sides, file: ChangedFile, reader: DescriptorReader): Promise<Versions> {
  // What an ignored file held was never audited, so it must not count as already granted.
  const isAudited = file.before !== undefined && !reader.selection.isIgnored(file.before);
  const before = base && isAudited ? await reader.read(base, file.before ?? '') : [];
  const earlier = before.find(({ tree, platform }) => platform !== undefined || !(tree instanceof Unreadable));
  if (file.after === undefined) return { before, after: [] };
  const isNew = file.before === undefined;
  const after = await (isNew ? reader.readWithOutlines(head, file.after) : reader.read(head, file.after, earlier));
  const [first] = after;
  const isGone = first?.isVanished && before.every((was) => isPlainlyDeleted(was, first.parts[0].text));
  return { before, after: isGone ? [] : after };
}

/** A file in a test folder that a real descriptor imports is no fixture. */
function withoutImportedFixtures(files: Versions[]): Versions[] {
  const real = files.flatMap(({ after }) => after).filter(({ isFixture }) => !isFixture);
  const imported = new Set(real.flatMap(({ parts }) => parts.map(({ path }) => path)));
  const rated = (descriptor: Descriptor): Descriptor =>
    descriptor.isFixture && imported.has(descriptor.path) ? { ...descriptor, isFixture: false } : descriptor;
  return files.map(({ before, after }) => ({ before: before.map(rated), after: after.map(rated) }));
}
