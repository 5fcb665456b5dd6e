// Reads the descriptors in the two versions of a file.
import type { ChangedFile } from '../../sources/change-set.ts';
import type { Sides } from '../../sources/snapshot.ts';
import { Unreadable } from '../../syntax/limits.ts';
import { type Descriptor, isOAuthClient } from '../descriptor.ts';
import type { DescriptorReader } from '../reader.ts';

/** The descriptors in the two versions of one file. */
export interface Versions {
  before: Descriptor[];
  after: Descriptor[];
}

export function withoutClients({ before, after }: Versions): Versions {
  return { before: before.filter((app) => !isOAuthClient(app)), after: after.filter((app) => !isOAuthClient(app)) };
}

/** A file that the change leaves alone is read a second time only when something that it imports has changed. */
export async function readUnchangedFile(sides: Sides, path: string, reader: DescriptorReader): Promise<Versions> {
  const before = await readBefore(sides, path, reader);
  if (before[0] && (await reader.hasSameImportsAt(sides.head, before[0]))) return { before, after: before };
  // A history has mostly made this reading already, for an earlier commit.
  const after = await reader.read(sides.head, path);
  const isSame = (is: Descriptor, index: number): boolean => isReadAlike(before[index], is);
  if (after.length === before.length && after.every(isSame)) return { before, after };
  return withAfter(before, sides, { before: path, after: path }, reader);
}

/** Whether a parser read both as the same app. */
function isReadAlike(was: Descriptor | undefined, is: Descriptor): boolean {
  const isParsed = !is.unparsedCode && !(is.tree instanceof Unreadable);
  return isParsed && was?.platform === is.platform && was?.key?.value === is.key?.value;
}

export async function readVersions(sides: Sides, file: ChangedFile, reader: DescriptorReader): Promise<Versions> {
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
  if (!first?.isVanished) return { before, after };
  const { isPlainlyDeleted } = await import('./deletion.ts');
  const isDeleted = apps.every((was) => isPlainlyDeleted(was, first.parts[0].text));
  return { before, after: isDeleted ? after.filter(isOAuthClient) : after };
}
