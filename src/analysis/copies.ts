// A descriptor that is added or deleted while the same app has others, such as one for each environment or a build's.
import type { Descriptor, Pair } from '../descriptors/descriptor.ts';
import type { Grant } from '../model/grant.ts';
import { unique } from '../model/lists.ts';
import { enumerateSome, quote } from '../model/text.ts';
import { isRealServer } from '../platforms/connect/powers.ts';
import type { Dynamic } from '../syntax/tree.ts';
import { coverage, lost } from './diff.ts';
import { type CheckedPower, isReadable, powerOrEmpty, type Reading, readPair } from './reading.ts';

const MAX_NAMED = 3;

/** Like `readPair`, except that the base of a new copy is what all of the app's earlier descriptors held. */
export async function readWithCopies(pair: Pair): Promise<Reading> {
  const { after, copies = [] } = pair;
  const readings = after ? await Promise.all(copies.map((before) => readPair({ before, after }))) : [];
  const [first] = readings;
  const originals = readings.map(({ before }) => before);
  if (!first || !originals.every(isReadable)) return readPair(pair);
  return { ...first, before: commonPower(originals) };
}

/** Of what a deleted descriptor held, the grants that none of the app's other descriptors keeps. */
export async function notKeptByCopies(grants: Grant[], copies: Descriptor[] = []): Promise<Grant[]> {
  if (copies.length === 0) return grants;
  const readings = await Promise.all(copies.map((after) => readPair({ after })));
  return lost(
    grants,
    readings.flatMap(({ after }) => powerOrEmpty(after).grants),
  );
}

export function copyNotes({ after, copies = [] }: Pair, { before }: Reading): string[] {
  if (copies.length === 0 || !isReadable(before)) return [];
  const paths = enumerateSome(unique(copies.map(({ path }) => quote(path))), MAX_NAMED);
  if (!after) return [`The app is still described in ${paths}, and what it keeps there is not listed as lost.`];
  const held = copies.length > 1 ? 'what all of those files held' : 'what that file held';
  return [`This file describes the same app as ${paths}, so only what goes beyond ${held} is listed.`];
}

function commonPower(powers: CheckedPower[]): CheckedPower {
  const all = powers.flatMap(({ grants }) => grants);
  const holders = powers.map(({ grants }) => ({
    certainly: coverage(grants.filter(({ inferred }) => !inferred)),
    probably: coverage(grants),
    hasRealServer: grants.some(isRealServer),
  }));
  const grants = all.flatMap((grant): Grant[] => {
    // A copy that runs on the local machine, or whose server is a placeholder, says nothing about where the app runs.
    const deciding = grant.kind === 'base-url' ? holders.filter(({ hasRealServer }) => hasRealServer) : holders;
    if (deciding.every(({ certainly }) => certainly(grant))) return [grant];
    return deciding.every(({ probably }) => probably(grant)) ? [{ ...grant, inferred: true }] : [];
  });
  const problems = (powers[0]?.problems ?? []).filter(({ rule, subject }) =>
    powers.every((power) => power.problems.some((other) => other.rule === rule && other.subject === subject)),
  );
  const isCommon = ({ identity }: Dynamic): boolean => problems.some(({ subject }) => subject === identity);
  const { scopeLists = [], unknownSections } = powers[0] ?? {};
  return {
    grants,
    problems,
    scopeLists: scopeLists.map((list) => ({ ...list, unknownItems: list.unknownItems.filter(isCommon) })),
    unknownSections: unknownSections?.filter(isCommon),
  };
}
