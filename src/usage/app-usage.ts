// What the apps of one commit need. The source is read once for all of them, and only when it is asked for.
import type { Descriptor } from '../descriptors/descriptor.ts';
import type { DescriptorReader } from '../descriptors/reader.ts';
import { findApps } from '../descriptors/search.ts';
import type { Snapshot } from '../sources/snapshot.ts';
import { textOfLine } from '../syntax/lines.ts';
import { callsIn } from './calls/calls.ts';
import { holdingOf } from './ownership/app-files.ts';
import { Codebase, type SourceText } from './ownership/codebase.ts';
import type { App } from './scopes/app.ts';
import { type AppUsage, assessApp } from './scopes/assess-app.ts';
import { demandsInSource } from './source-demands.ts';

export class Survey {
  private readonly snapshot: Snapshot;
  private readonly reader: DescriptorReader;
  private contents: Promise<{ codebase: Codebase; descriptors: Descriptor[] }> | undefined;

  constructor(snapshot: Snapshot, reader: DescriptorReader) {
    this.snapshot = snapshot;
    this.reader = reader;
  }

  /** Every descriptor of the commit that is no fixture. */
  async descriptors(): Promise<Descriptor[]> {
    return (await this.read()).descriptors;
  }

  async usageOf(apps: App[]): Promise<AppUsage[]> {
    if (apps.length === 0) return [];
    const { codebase, descriptors } = await this.read();
    const holdings = await Promise.all(
      apps.map(({ descriptor, tree, needs }) => holdingOf(descriptor, tree, descriptors, needs, codebase)),
    );
    const parts = new Set(descriptors.filter(({ path }) => /\.(json5?|ya?ml)/.test(path)).map(({ path }) => path));
    const files = new Set<SourceText>(holdings.flatMap((holding) => [...holding.files.keys()]));
    const calls = await callsIn(
      [...files].filter(({ path }) => !parts.has(path)),
      codebase,
    );
    const usages: AppUsage[] = [];
    for (const [index, app] of apps.entries()) {
      const holding = holdings[index];
      usages.push(await assessApp(app, holding ? await demandsInSource(app, holding, calls, codebase) : []));
    }
    return usages;
  }

  /** The text of a line of any file that was read. */
  async lineOf(path: string, line: number): Promise<string | undefined> {
    return textOfLine((await this.reader.texts.of(this.snapshot).text(path))?.text, line);
  }

  private read(): NonNullable<Survey['contents']> {
    this.contents ??= (async () => {
      const codebase = await Codebase.read(this.snapshot, this.reader);
      const { apps } = await findApps(
        this.snapshot,
        this.reader,
        (path) => codebase.own.has(path) || !this.snapshot.repository.isRemote || /connect|manifest/.test(path),
      );
      return { codebase, descriptors: apps.filter(({ isFixture }) => !isFixture) };
    })();
    return this.contents;
  }
}
