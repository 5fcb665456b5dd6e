// What a change does to usage: whether each scope and address that it gains is used, and what it leaves missing or unused.
import type { Pair } from '../descriptors/descriptor.ts';
import type { DescriptorReader } from '../descriptors/reader.ts';
import { messageOf } from '../model/errors.ts';
import type { Grant } from '../model/grant.ts';
import type { AppReport, Gain } from '../model/report.ts';
import type { Sides } from '../sources/snapshot.ts';
import { type SourceUsage, UsageAnalysis } from './app-usage.ts';
import { withHostAdvice } from './hosts/advice.ts';
import type { AppHosts } from './hosts/app-hosts.ts';
import { type App, appOf } from './scopes/app.ts';
import { assessApp } from './scopes/assess-app.ts';
import { withScopeAdvice } from './scopes/change-advice.ts';

const CUT_SHORT =
  'Some of the source was not analysed, because there is too much of it or it is too intricate. A call that will be refused may have been missed, and nothing is called unused.';

export interface Audited {
  pair: Pair;
  app: AppReport;
}

export interface UsageJob {
  sides: Sides;
  reader: DescriptorReader;
  /** A changed file may make or alter a call, so any app's usage may have changed. */
  changesCalls: boolean;
  reportOn(pair: Pair): Promise<AppReport>;
}

interface Outcome {
  apps: AppReport[];
  usageFailure?: string;
}

/** Never fails: the audit of power must not depend on this. */
export async function withUsage(audited: Audited[], job: UsageJob): Promise<Outcome> {
  try {
    return await analyseUsage(audited, job);
  } catch (failure) {
    const error = messageOf(failure);
    return {
      apps: audited.map(({ app }) => withUnknownUsage(app, error)),
      usageFailure: `Usage could not be checked, so it is not known whether the code needs its scopes. ${error}`,
    };
  }
}

function withUnknownUsage(app: AppReport, error: string): AppReport {
  const evidence = [{ file: app.path, line: 1, reason: 'code that could not be analysed', error }];
  const gained = app.gained.map(
    (gain): Gain => (gain.kind === 'scope' || isAddress(gain) ? { ...gain, need: 'unknown', evidence } : gain),
  );
  return { ...app, gained };
}

async function analyseUsage(touched: Audited[], job: UsageJob): Promise<Outcome> {
  const { sides, reader, reportOn } = job;
  const head = new UsageAnalysis(sides.head, reader);
  const base = sides.base && new UsageAnalysis(sides.base, reader, head);
  const changesCalls = job.changesCalls && (await head.mayBeAffectedBy(sides));
  const changed = new Set(touched.map(({ app }) => app.path));
  const untouched = changesCalls ? (await head.descriptors()).filter(({ path }) => !changed.has(path)) : [];
  const pairs = untouched.map((descriptor) => ({ before: descriptor, after: descriptor }));
  const audited = [
    ...touched,
    ...(await Promise.all(pairs.map(async (pair) => ({ pair, app: await reportOn(pair) })))),
  ];

  const apps: AppReport[] = [];
  const withEgress: { index: number; report: AppReport; app: App; earlier?: App; isAffected: boolean }[] = [];
  let isCutShort = false;
  for (const { pair, app: report } of audited) {
    const app = pair.after && !report.fixture ? await appOf(pair.after, pair.before) : undefined;
    if (!app) {
      apps.push(report);
      continue;
    }
    const earlier = pair.before && (await appOf(pair.before));
    const changesScopes = [...report.gained, ...report.lost].some(({ kind }) => kind === 'scope');
    const isSourceRead =
      changesCalls || changesScopes || (earlier !== undefined && (await isRewired(earlier, app, sides)));
    const usage = await usageOf(app, isSourceRead ? head : undefined);
    const isCompared = earlier && base && mayHaveBeenSo(usage, report, isSourceRead);
    const was = isCompared ? await usageOf(earlier, isSourceRead ? base : undefined) : undefined;
    // Against a base that is only partly known, an old finding would look new.
    const baseUsage = was?.isCutShort ? usage : was;
    const advised = await withScopeAdvice(report, { usage, baseUsage, isSourceRead }, head);
    const withScopes = { ...advised, notes: [...advised.notes, ...usage.mistakes] };
    const changesHosts = [...report.gained, ...report.lost].some(({ kind }) => kind === 'egress');
    const isAffected = changesHosts || (isSourceRead && (!earlier || namedCode(earlier) !== namedCode(app)));
    if (app.platform === 'forge' && (isAffected || changesCalls))
      withEgress.push({ index: apps.length, report: withScopes, app, earlier, isAffected });
    apps.push(withScopes);
    isCutShort ||= usage.isCutShort || was?.isCutShort === true;
  }
  // Hosts come last, so that they never take the budget from scopes.
  const addsHost = withEgress.some(({ isAffected }) => !isAffected) && (await head.mayAddHost(sides));
  for (const { index, report, app, earlier } of withEgress.filter(({ isAffected }) => isAffected || addsHost)) {
    const usage = await head.hostsOf(
      app,
      report.gained.filter(isAddress).map(({ name }) => name),
    );
    const was = earlier && usage.missingHosts.length > 0 ? await base?.hostsOf(earlier, []) : undefined;
    apps[index] = await withHostAdvice(report, withoutOldMissing(usage, was), app.descriptor, head);
    isCutShort ||= usage.isCutShort || was?.isCutShort === true;
  }
  return { apps, usageFailure: isCutShort ? CUT_SHORT : undefined };
}

function isAddress({ kind, name }: Grant): boolean {
  return kind === 'egress' && name !== 'egress:configurable';
}

/** Against a base that is only partly known, any missing host could be old. */
function withoutOldMissing(usage: AppHosts, was: AppHosts | undefined): AppHosts {
  const old = new Set((was?.isCutShort ? usage : was)?.missingHosts.map(({ name }) => name));
  return { ...usage, missingHosts: usage.missingHosts.filter(({ name }) => !old.has(name)) };
}

/** Without an analysis of the source, only what the descriptor itself requires. */
async function usageOf(app: App, analysis: UsageAnalysis | undefined): Promise<SourceUsage> {
  const [usage] = (await analysis?.usageOf([app])) ?? [];
  return usage ?? { ...(await assessApp(app, [])), mistakes: [], isCutShort: false };
}

/** Whether a descriptor drops a use of its own, or names other code. Through GitHub, only the first is worth the requests. */
async function isRewired(before: App, after: App, { head }: Sides): Promise<boolean> {
  const [was, is] = [await requiredByDescriptor(before), await requiredByDescriptor(after)];
  return (
    was.some((scope) => !is.includes(scope)) || (!head.repository.isRemote && namedCode(before) !== namedCode(after))
  );
}

async function requiredByDescriptor(app: App): Promise<string[]> {
  return (await assessApp(app, [])).scopes.filter(({ need }) => need !== 'unused').map(({ name }) => name);
}

function namedCode({ needs, tree }: App): string {
  const { handlers = [], resources = [] } = needs.code?.(tree) ?? {};
  return [...handlers, ...resources]
    .map(({ path }) => path)
    .sort()
    .join('\0');
}

/** Whether the base has to be looked at, to tell what is new from what was so already. */
function mayHaveBeenSo(usage: SourceUsage, { gained }: AppReport, isSourceRead: boolean): boolean {
  const isOld = (name: string): boolean => !gained.some((gain) => gain.name === name);
  const hasUnused = isSourceRead && usage.scopes.some(({ name, need }) => need === 'unused' && isOld(name));
  return usage.missing.length > 0 || hasUnused;
}
