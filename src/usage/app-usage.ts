// What the apps of one commit need. The source is read once for all of them, and only when it is asked for.
import { scopesIn } from '../analysis/diff.ts';
import { placeOf } from '../analysis/places.ts';
import { isReadable, readPair } from '../analysis/reading.ts';
import type { Descriptor } from '../descriptors/descriptor.ts';
import type { DescriptorReader } from '../descriptors/reader.ts';
import { findApps } from '../descriptors/search.ts';
import { AuditError } from '../model/errors.ts';
import { EVERYTHING, type Grant, type PlatformId } from '../model/grant.ts';
import { numeral, quote } from '../model/text.ts';
import { platformOf } from '../platforms/index.ts';
import { loadApi } from '../platforms/operations.ts';
import { productsReached, waysToCall } from '../platforms/reach.ts';
import type { Snapshot } from '../sources/snapshot.ts';
import { Unreadable } from '../syntax/limits.ts';
import { textOfLine } from '../syntax/lines.ts';
import { callsIn } from './calls/calls.ts';
import { holdingOf } from './ownership/app-files.ts';
import { Codebase, type SourceText } from './ownership/codebase.ts';
import {
  certainAmong,
  type Held,
  type Missing,
  missingOf,
  needsOf,
  type ScopeNeed,
  suggestedFor,
} from './scopes/assess.ts';
import type { Use } from './scopes/requirement.ts';
import { type Subject, usesInDescriptor, usesInSource } from './scopes/requirements.ts';

/** More than all of Atlassian's scopes together. The work grows with the square of their number. */
const MAX_SCOPES = 1000;

export interface Usage {
  descriptor: Descriptor;
  platform: PlatformId;
  /** The effective scopes, and the need of each. */
  grants: readonly Grant[];
  scopes: ScopeNeed[];
  uses: Use[];
  missing: Missing[];
  /** The names that the descriptor lists, in its order. Without a list, every scope that it holds. */
  declared: string[];
  suggested: string[];
}

/** An app whose needs can be asked for. */
export type App = Subject & { hasUnknownScopes: boolean };

/** Nothing for one that cannot be read, or whose platform has no code of its own. */
export async function appOf(descriptor: Descriptor, earlier?: Descriptor): Promise<App | undefined> {
  const { platform, product, after } = await readPair({ before: earlier, after: descriptor });
  const needs = await platformOf(platform).needs?.();
  const { tree } = descriptor;
  if (!needs || !isReadable(after) || tree instanceof Unreadable) return undefined;
  const hasUnknownScopes = after.problems.some(({ rule }) => rule === 'dynamic-scopes' || rule === 'unknown-platform');
  return { descriptor, tree, needs, platform, product, grants: scopesIn(after.grants), hasUnknownScopes };
}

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

  async usageOf(apps: App[]): Promise<Usage[]> {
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
    const usages: Usage[] = [];
    for (const [index, app] of apps.entries()) {
      const holding = holdings[index];
      usages.push(await assessed(app, holding ? await usesInSource(app, holding, calls, codebase) : []));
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

/** The usage of an app, given what its source needs. */
export async function assessed(app: App, inSource: Use[]): Promise<Usage> {
  const { descriptor, platform, grants } = app;
  if (grants.length > MAX_SCOPES)
    throw new AuditError(
      `${quote(descriptor.path)} lists more than ${numeral(MAX_SCOPES)} scopes. Remove those that do not exist.`,
    );
  const uses = [...inSource, ...(await usesInDescriptor(app))];
  const { catalogue } = await platformOf(platform).load();
  const held: Held = {
    grants,
    implied: (scope) => catalogue.implied(scope, 'likely'),
    known: await knownScopes(app),
    placeOf(grant) {
      const { file = descriptor.path, line } = placeOf(descriptor, grant.line);
      return { file, line };
    },
  };
  const scopes = needsOf(uses, held);
  const missing = app.hasUnknownScopes ? [] : await missingOf(uses, grants);
  const declared = grants
    .filter(({ via }) => via.length === 0 || via[0] === EVERYTHING)
    .sort((a, b) => a.line - b.line)
    .map(({ name }) => name);
  const suggested = suggestedFor(declared, scopes, certainAmong(missing), (scope) => catalogue.implied(scope));
  return { descriptor, platform, grants, scopes, uses, missing, declared, suggested };
}

async function knownScopes(app: App): Promise<Set<string>> {
  const lists = productsReached(app).map(async (product) =>
    (await loadApi(product)).operations.flatMap((operation) => waysToCall(operation, product, app.platform).flat()),
  );
  return new Set([...(await Promise.all(lists)).flat(), ...app.needs.otherScopes]);
}
