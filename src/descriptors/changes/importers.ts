// Finds the descriptors that do not change themselves, and import a file that does.
import { posix } from 'node:path';
import { isAtlassianPath, isInTestFolder, isTestFile, isVendored } from '../../codebase/file-kinds.ts';
import { foldersAbove } from '../../codebase/files.ts';
import { chunks } from '../../model/lists.ts';
import { numeral, quote } from '../../model/text.ts';
import type { Sides } from '../../sources/snapshot.ts';
import { MAX_BYTES } from '../../syntax/limits.ts';
import { languageOf } from '../../syntax/read.ts';
import type { DescriptorReader } from '../reader.ts';
import type { Versions } from './pair.ts';
import type { PossibleImport } from './prefilter.ts';

/** Where each file costs part of a request, the search goes on in steps of this many, and only while it has found nothing. */
const STEP = 1000;
const MAX_SEARCHED = 10_000;

export async function findImporters(
  leads: PossibleImport[],
  { base, head, files }: Sides,
  changed: Versions[],
  versionsOf: (path: string) => Promise<Versions>,
  reader: DescriptorReader,
): Promise<{ importers: Versions[]; notes: string[] }> {
  if (leads.length === 0 || !base) return { importers: [], notes: [] };
  const languages = new Set(leads.map(({ language }) => language));
  const touched = new Set(files.map(({ after }) => after));
  const { isIgnored, declaredPlatformOf } = reader.selection;
  const isOwn = (path: string): boolean =>
    !isVendored(path) && !isTestFile(path) && !isInTestFolder(path) && !isIgnored(path);
  const candidates: string[] = [];
  for (const [path, { id, size = 0 }] of await head.list()) {
    if (reader.isKnownEmpty(path, id) || touched.has(path) || size > MAX_BYTES) continue;
    if (languages.has(languageOf(path) ?? '') && (isOwn(path) || declaredPlatformOf(path))) candidates.push(path);
  }

  const { isRemote } = head.repository;
  const importers: Versions[] = [];
  const isFed = ({ path }: PossibleImport): boolean =>
    [...changed, ...importers].some(({ after }) => after.some(({ parts }) => parts.some((part) => part.path === path)));
  let searched = 0;
  for (const paths of chunks(isRemote ? likeliestFirst(candidates, leads) : candidates, STEP)) {
    const isSettled = leads.every((lead) => !lead.addsScopeName || isFed(lead));
    if (isRemote && searched > 0 && (isSettled || searched >= MAX_SEARCHED)) break;
    importers.push(...(await Promise.all(paths.map(versionsOf))).filter(differ));
    searched += paths.length;
  }
  const note = `Only the likeliest ${numeral(searched)} of ${numeral(candidates.length)} source files were searched for a descriptor that imports ${quote(leads[0]?.path ?? '')}. \`scope-audit diff\` on a clone searches them all.`;
  return { importers, notes: searched < candidates.length ? [note] : [] };
}

function differ({ before, after }: Versions): boolean {
  return before[0]?.blob !== after[0]?.blob;
}

/** Telling names first, then the files that share the most folders with a lead. */
function likeliestFirst(paths: string[], leads: PossibleImport[]): string[] {
  const near = new Set(leads.flatMap(({ path }) => foldersAbove(path)));
  const score = (path: string): number =>
    (isAtlassianPath(posix.basename(path)) ? 100 : 0) +
    (isAtlassianPath(path) ? 1 : 0) +
    foldersAbove(path).filter((folder) => near.has(folder)).length;
  return paths
    .map((path) => ({ path, score: score(path) }))
    .sort((a, b) => b.score - a.score)
    .map(({ path }) => path);
}
