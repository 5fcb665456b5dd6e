import { keySource, withoutRepeats } from '../analysis/imported-findings.ts';
import { successorNotes } from '../analysis/notes.ts';
import { reportOn } from '../analysis/report.ts';
import type { FindApps } from '../analysis/succession.ts';
import { withCopies } from '../descriptors/changes/copies.ts';
import { touchedApps } from '../descriptors/changes/touched-apps.ts';
import { isOAuthClient, type Pair } from '../descriptors/descriptor.ts';
import type { DescriptorReader } from '../descriptors/reader.ts';
import { findApps, type Search } from '../descriptors/search.ts';
import type { AppReport } from '../model/report.ts';
import type { ChangeSet } from '../sources/change-set.ts';
import { type Sides, sidesOf } from '../sources/snapshot.ts';

export interface Findings {
  /** A report for every app that a change touches, whether or not its power changes. */
  apps: AppReport[];
  notes: string[];
  usageFailure?: string;
}

/** Reports on each app that a change touches. With `usage`, also on whether its code needs its scopes and hosts. */
export async function auditApps(
  changes: ChangeSet,
  pending: DescriptorReader | Promise<DescriptorReader>,
  usage = false,
  sides = sidesOf(changes),
): Promise<Findings> {
  const prefilter = usage ? await import('../usage/prefilter.ts') : undefined;
  const [{ pairs, notes, mayChangeApiCalls }, reader] = await Promise.all([
    touchedApps(
      sides,
      pending,
      (path, blobs) => prefilter?.mayChangeCalls(path, blobs, changes.repository.isRemote) ?? false,
    ),
    pending,
  ]);
  const context = { selection: reader.selection, files: sides.files, findApps: appFinder(sides, reader) };
  const reports = await Promise.all(
    (await withCopies(pairs, sides, reader)).map(async (pair) => ({
      pair,
      app: await reportOn(pair, context),
      wrapped: await wrappedDescriptor(pair, sides, reader),
    })),
  );
  const all = reports.map(({ app }) => app);
  const audited = reports.map(({ pair, app, wrapped }) => ({
    pair,
    app: { ...withoutRepeats(app, all, wrapped), notes: [...app.notes, ...successorNotes(app, all)] },
  }));
  if (!usage || (audited.length === 0 && !mayChangeApiCalls)) return { apps: audited.map(({ app }) => app), notes };

  const { withUsage } = await import('../usage/change.ts');
  const outcome = await withUsage(audited, {
    sides,
    reader,
    changesCalls: mayChangeApiCalls,
    reportOn: (pair) => reportOn(pair, context),
  });
  return { ...outcome, notes };
}

/** Searches each side for its apps at most once, and leaves out fixtures. */
function appFinder({ base, head }: Sides, reader: DescriptorReader): FindApps | undefined {
  if (!base) return undefined;
  const searches = new Map<string, Promise<Search>>();
  return (side) => {
    const search =
      searches.get(side) ??
      findApps({ base, head }[side], reader).then(({ apps, ...rest }) => ({
        ...rest,
        apps: apps.filter(({ isFixture }) => !isFixture),
      }));
    searches.set(side, search);
    return search;
  };
}

/** The path of the descriptor that a new or deleted one only wraps, if that file is audited itself. */
async function wrappedDescriptor(
  pair: Pair,
  { base, head }: Sides,
  reader: DescriptorReader,
): Promise<string | undefined> {
  const path = keySource(pair);
  const snapshot = pair.after ? head : base;
  const { isExplicit, isIgnored } = reader.selection;
  if (path === undefined || !snapshot || isExplicit || isIgnored(path)) return undefined;
  return (await reader.read(snapshot, path)).some((app) => !app.isFixture && !isOAuthClient(app)) ? path : undefined;
}
