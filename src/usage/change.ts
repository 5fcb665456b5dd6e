// What a change does to need: whether each scope that it gains is used, and what it leaves missing or unused.
import type { Descriptor, Pair } from '../descriptors/descriptor.ts';
import type { DescriptorReader } from '../descriptors/reader.ts';
import { messageOf } from '../model/errors.ts';
import type { AppReport, Gain } from '../model/report.ts';
import type { Sides } from '../sources/snapshot.ts';
import { Survey } from './app-usage.ts';
import { type App, appOf } from './scopes/app.ts';
import { type AppUsage, assessApp } from './scopes/assess-app.ts';
import { withScopeAdvice } from './scopes/change-advice.ts';

export interface Audited {
  pair: Pair;
  app: AppReport;
}

export interface Job {
  sides: Sides;
  reader: DescriptorReader;
  /** A changed file may make or alter a call, so any app's needs may have changed. */
  changesCalls: boolean;
  reportOn(pair: Pair): Promise<AppReport>;
}

type Case = Audited & { subject: App; needsSource: boolean };

/** Never fails: the audit of power must not depend on this. */
export async function withNeeds(audited: Audited[], job: Job): Promise<{ apps: AppReport[]; needFailure?: string }> {
  try {
    return { apps: await surveyed(audited, job) };
  } catch (failure) {
    const error = messageOf(failure);
    return {
      apps: audited.map(({ app }) => withUnknownNeeds(app, error)),
      needFailure: `Whether the code needs its scopes is not known. ${error}`,
    };
  }
}

function withUnknownNeeds(app: AppReport, error: string): AppReport {
  const evidence = [{ file: app.path, line: 1, reason: 'code that could not be analysed', error }];
  const gained = app.gained.map(
    (gain): Gain => (gain.kind === 'scope' ? { ...gain, need: 'unknown', evidence } : gain),
  );
  return { ...app, gained };
}

async function surveyed(touched: Audited[], { sides, reader, changesCalls, reportOn }: Job): Promise<AppReport[]> {
  const [head, base] = [new Survey(sides.head, reader), sides.base && new Survey(sides.base, reader)];
  const changed = new Set(touched.map(({ app }) => app.path));
  const others = changesCalls ? (await head.descriptors()).filter(({ path }) => !changed.has(path)) : [];
  const untouched = others.map(async (after: Descriptor) => ({
    pair: { before: after, after },
    app: await reportOn({ before: after, after }),
  }));
  const audited = [...touched, ...(await Promise.all(untouched))];
  const found = await Promise.all(
    audited.map(async ({ pair, app }): Promise<Case | []> => {
      const subject = pair.after && !app.fixture ? await appOf(pair.after, pair.before) : undefined;
      if (!subject) return [];
      const changesScopes = [...app.gained, ...app.lost].some(({ kind }) => kind === 'scope');
      const needsSource = changesCalls || changesScopes || (await isRewired(pair, subject, sides));
      return { pair, app, subject, needsSource };
    }),
  );
  const cases = found.flat();
  const now = await usagesOf(
    cases.map((each) => [each, each.subject]),
    head,
  );
  const doubtful = cases.filter((each) => each.pair.before && mayBeOld(now.get(each), each.app, each.needsSource));
  const earlier = await Promise.all(
    doubtful.map(async (each) => [each, each.pair.before && (await appOf(each.pair.before))] as const),
  );
  const before =
    base &&
    (await usagesOf(
      earlier.flatMap(([each, app]) => (app ? [[each, app]] : [])),
      base,
    ));

  const reports = new Map<AppReport, AppReport>();
  for (const [each, usage] of now) {
    const change = { usage, baseUsage: before?.get(each), isSourceRead: each.needsSource };
    reports.set(each.app, await withScopeAdvice(each.app, change, head));
  }
  return audited.map(({ app }) => reports.get(app) ?? app);
}

/**
 * Where neither scopes nor calls change, the descriptor alone says all that is new, unless it drops a use of its own or
 * names other code. Through GitHub, only the first is worth the requests for the source.
 */
async function isRewired({ before }: Pair, app: App, { head }: Sides): Promise<boolean> {
  const earlier = before && (await appOf(before));
  if (!earlier) return false;
  const [was, is] = [await wantedByDescriptor(earlier), await wantedByDescriptor(app)];
  const dropsUse = was.some((scope) => !is.includes(scope));
  return dropsUse || (!head.repository.isRemote && namedCode(earlier) !== namedCode(app));
}

async function wantedByDescriptor(app: App): Promise<string[]> {
  return (await assessApp(app, [])).scopes.filter(({ need }) => need !== 'unused').map(({ name }) => name);
}

function namedCode({ needs, tree }: App): string {
  const { handlers = [], resources = [] } = needs.code?.(tree) ?? {};
  return [...handlers, ...resources]
    .map(({ path }) => path)
    .sort()
    .join('\0');
}

async function usagesOf(cases: [Case, App][], survey: Survey): Promise<Map<Case, AppUsage>> {
  const deep = cases.filter(([each]) => each.needsSource);
  const usages = await survey.usageOf(deep.map(([, app]) => app));
  const fromSource = new Map(deep.map(([each], index) => [each, usages[index]]));
  return new Map(
    await Promise.all(
      cases.map(async ([each, app]) => [each, fromSource.get(each) ?? (await assessApp(app, []))] as const),
    ),
  );
}

/** Whether the base has to be looked at, to tell what is new from what was so already. */
function mayBeOld(usage: AppUsage | undefined, { gained }: AppReport, hasSource: boolean): boolean {
  const isOld = (name: string): boolean => !gained.some((gain) => gain.name === name);
  const hasUnused = hasSource && usage?.scopes.some(({ name, need }) => need === 'unused' && isOld(name));
  return Boolean(usage?.missing.length || hasUnused);
}
