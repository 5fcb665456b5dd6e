// Works out which scopes the apps of a commit use. The source is read once for all of them, when it is first asked for.
import { Codebase, SourceCache, sourcePathsIn } from '../codebase/codebase.ts';
import type { SourceFile } from '../codebase/source-file.ts';
import type { Descriptor } from '../descriptors/descriptor.ts';
import type { DescriptorReader } from '../descriptors/reader.ts';
import { findApps } from '../descriptors/search.ts';
import { once } from '../model/lazy.ts';
import type { Listing } from '../sources/change-set.ts';
import type { Sides, Snapshot } from '../sources/snapshot.ts';
import { Budget, BudgetSpent } from '../syntax/budget.ts';
import { textOfLine } from '../syntax/lines.ts';
import { type AppHosts, hostsOfApp } from './hosts/app-hosts.ts';
import { mayAddHost } from './hosts/changed-code.ts';
import { OperationFinder } from './operations/finder.ts';
import { showsApiCall, showsEgress } from './prefilter.ts';
import type { App } from './scopes/app.ts';
import { type AppUsage, assessApp } from './scopes/assess-app.ts';
import { demandsInSource, type Surroundings } from './source-demands.ts';

/** The steps of a whole analysis: a few seconds' work, and more in proportion for a repository of more files. */
const BUDGET = { steps: 1_000_000, files: 2000 };

/** Where files cost requests, a repository with more source than this is read only for a change that leads to a call. */
const READ_ON_ANY_CHANGE = 750;
/** How far the imports of the changed files are followed to find that out. Each level costs a request. */
const MAX_IMPORT_LEVELS = 3;
const FORGE_MANIFEST = /(^|\/)manifest[^/]*\.ya?ml/;

/** What the usage of scopes is, with what the source itself has to say. */
export type SourceUsage = AppUsage & {
  /** What will fail whatever scopes the app has. */
  mistakes: string[];
  /** The budget ran out before all the source was analysed. */
  isCutShort: boolean;
};

export class UsageAnalysis {
  private readonly snapshot: Snapshot;
  private readonly reader: DescriptorReader;
  private readonly cache: () => Promise<SourceCache>;
  private readonly codebase = once(() => this.readCodebase());
  private readonly surroundings = once(() => this.readSurroundings());
  /** Every descriptor of the commit that is no fixture. */
  readonly descriptors = once(() => this.findDescriptors());

  /** With `other`, the two commits share one budget, and the files that they have in common. */
  constructor(snapshot: Snapshot, reader: DescriptorReader, other?: UsageAnalysis) {
    this.snapshot = snapshot;
    this.reader = reader;
    this.cache = other?.cache ?? once(async () => new SourceCache(budgetFor(await snapshot.list())));
  }

  /** Whether the changed files are worth reading all the source for. */
  async mayBeAffectedBy({ base, files }: Sides): Promise<boolean> {
    const { snapshot, reader } = this;
    const listing = await snapshot.list();
    if (!snapshot.repository.isRemote || sourcePathsIn(listing).length <= READ_ON_ANY_CHANGE) return true;
    const isSource = (path: string | undefined): path is string =>
      !!path && sourcePathsIn(new Map([[path, {}]])).length > 0;
    const before = files.map((file) => file.before).filter(isSource);
    const old = await Promise.all(before.map(async (path) => (await base?.read(path))?.bytes.toString() ?? ''));
    if (old.some(showsApiCall)) return true;

    const codebase = new Codebase(listing, reader.texts.of(snapshot), await this.cache());
    const changed = await codebase.loadAll(files.map((file) => file.after).filter(isSource));
    const hasManifest = codebase.paths.some((path) => FORGE_MANIFEST.test(path));
    if (hasManifest && changed.some(({ path, text }) => showsEgress(path, text))) return true;
    const isFound = (level: SourceFile[]): boolean => level.some(({ text }) => showsApiCall(text));
    return isFound(changed) || isFound((await codebase.graph.reach(changed, MAX_IMPORT_LEVELS)).files);
  }

  async usageOf(apps: App[]): Promise<SourceUsage[]> {
    const usages: SourceUsage[] = [];
    for (const app of apps) {
      const { demands, ...rest } = await demandsInSource(app, await this.surroundings());
      usages.push({ ...(await assessApp(app, demands)), ...rest });
    }
    return usages;
  }

  /** Whether the changed files are worth looking for missing hosts. When the budget is spent, that search says so. */
  async mayAddHost(sides: Sides): Promise<boolean> {
    return mayAddHost(sides, await this.codebase()).catch(
      (error: unknown) => error instanceof BudgetSpent || Promise.reject(error),
    );
  }

  /** Only Forge limits where an app can send data. `wanted` names the addresses to assess, which is all by default. */
  async hostsOf(app: App, wanted?: string[]): Promise<AppHosts> {
    if (app.platform !== 'forge') return { hosts: [], missingHosts: [], isCutShort: false };
    return hostsOfApp(app, await this.surroundings(), wanted);
  }

  /** The text of a line of any file. */
  async lineOf(path: string, line: number): Promise<string | undefined> {
    return textOfLine((await this.reader.texts.of(this.snapshot).text(path))?.text, line);
  }

  private async readCodebase(): Promise<Codebase> {
    return Codebase.read(this.snapshot, this.reader.texts.of(this.snapshot), await this.cache());
  }

  /** Where files cost requests, descriptors are looked for among those that are read anyway, and by their names. */
  private async findDescriptors(): Promise<Descriptor[]> {
    const atHand = this.snapshot.repository.isRemote ? (await this.codebase()).production : undefined;
    const isWanted = (path: string): boolean => !atHand || atHand.has(path) || /connect|manifest/.test(path);
    return (await findApps(this.snapshot, this.reader, isWanted)).apps.filter(({ isFixture }) => !isFixture);
  }

  private async readSurroundings(): Promise<Surroundings> {
    const [codebase, descriptors] = [await this.codebase(), await this.descriptors()];
    return { codebase, descriptors, finder: await OperationFinder.load(codebase.budget) };
  }
}

function budgetFor(listing: Listing): Budget {
  return new Budget(BUDGET.steps * Math.max(1, sourcePathsIn(listing).length / BUDGET.files));
}
