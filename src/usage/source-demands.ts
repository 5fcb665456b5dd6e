// Gathers the lines of one app's source that require a scope, or may.
import type { Codebase } from '../codebase/codebase.ts';
import type { Descriptor } from '../descriptors/descriptor.ts';
import { lowestConfidence } from '../model/confidence.ts';
import { uniqueBy } from '../model/lists.ts';
import { quote } from '../model/text.ts';
import { PRODUCTS } from '../platforms/operations.ts';
import { type Holder, productsReached } from '../platforms/reach.ts';
import { BudgetSpent } from '../syntax/budget.ts';
import type { ApiCall } from './calls/api-call.ts';
import { callsIn } from './calls/find-calls.ts';
import { AppScripts } from './calls/scripts.ts';
import { signsIn } from './calls/source-signs.ts';
import { unseenCallsIn } from './calls/unseen-calls.ts';
import type { OperationFinder } from './operations/finder.ts';
import { type AppFiles, filesOfApp } from './ownership/app-files.ts';
import { CODE_PAST_BUDGET, couldNeedAnything, missingSource } from './ownership/missing-source.ts';
import type { App } from './scopes/app.ts';
import { demandsOfCall } from './scopes/call-demands.ts';
import { type Demand, demandInDescriptor, placeInDescriptor } from './scopes/demand.ts';

/** What all apps of one commit are analysed against. */
export interface Surroundings {
  codebase: Codebase;
  descriptors: Descriptor[];
  finder: OperationFinder;
}

export interface SourceDemands {
  demands: Demand[];
  /** What will fail whatever scopes the app has, each as a sentence with its place. */
  mistakes: string[];
  /** The budget ran out before all the source was analysed. */
  isCutShort: boolean;
}

/** Stands in for the app's scopes, since a call counts whether or not the app has any. */
const ANY_SCOPE = {
  kind: 'scope',
  name: '',
  severity: 'low',
  description: '',
  line: 0,
  via: [],
} satisfies Holder['grants'][number];

/** When the budget runs out, what was found so far stands, and every other scope is in doubt. */
export async function demandsInSource(
  app: App,
  { codebase, descriptors, finder }: Surroundings,
): Promise<SourceDemands> {
  const calls: ApiCall[] = [];
  const others: Demand[] = [];
  const doubts: Demand[] = [];
  let owned: AppFiles | undefined;
  let isCutShort = false;
  try {
    owned = await filesOfApp(app, descriptors, codebase);
    const scripts = scriptsOf(owned, descriptors, codebase);
    const products = app.needs.client === 'forge' ? PRODUCTS : productsReached({ ...app, grants: [ANY_SCOPE] });
    // On Forge, a plain HTTP client has the app's credentials only in a remote that is sent them.
    const canGiveCredentials = app.needs.client !== 'forge' || app.needs.sendsToken?.(app.tree);
    for (const file of scripts.files) others.push(...signsIn(file, app.needs));
    for await (const call of callsIn(scripts, finder)) {
      const isForeign = call.client === 'given' && !canGiveCredentials;
      if (products.includes(call.product) && !isForeign) calls.push(call);
    }
    for (const file of scripts.files) others.push(...(await unseenCallsIn(file, scripts)));
    doubts.push(...missingSource(app, owned, calls.length > 0, codebase));
  } catch (error) {
    if (!(error instanceof BudgetSpent)) throw error;
    isCutShort = true;
    const rest = couldNeedAnything(CODE_PAST_BUDGET);
    doubts.push(demandInDescriptor({ ...rest, line: app.tree.line }, app.descriptor));
  }
  const found = [...withoutRepeats(calls).flatMap((call) => demandsOfCall(call, app)), ...others];
  return {
    demands: [...(owned ? asFarAsOwned(found, owned) : []), ...doubts],
    mistakes: mistakesIn(calls, owned, app),
    isCutShort,
  };
}

/** A descriptor in JSON or YAML holds URLs of its own, and is left out. */
function scriptsOf({ files, entryPoints }: AppFiles, descriptors: Descriptor[], codebase: Codebase): AppScripts {
  const data = new Set(descriptors.map(({ path }) => path).filter((path) => /\.(json5?|ya?ml)/.test(path)));
  const entries = new Set(entryPoints.flatMap((entry) => (entry.kind === 'named' ? entry.files : [])));
  return new AppScripts(
    codebase,
    [...files.keys()].filter(({ path }) => !data.has(path)),
    entries,
  );
}

/** A wrapper that is named like a client is found both as one and through its own request, which says more. */
function withoutRepeats(calls: ApiCall[]): ApiCall[] {
  const bestFirst = [...calls.filter(({ client }) => client === 'forge' || client === 'connect'), ...calls];
  return uniqueBy(bestFirst, ({ file, line, owner = file, operations, confidence }) =>
    [file, line, owner, confidence === 'possible', operations.length, operations[0]?.call].join(' '),
  );
}

/** A line is no surer to be the app's than its file is. One in an unimported file can mark a scope used, but never unknown. */
function asFarAsOwned(demands: Demand[], { files, unimported }: AppFiles): Demand[] {
  const confidences = new Map([...files].map(([{ path }, confidence]) => [path, confidence]));
  const dead = new Set([...unimported].map(({ path }) => path));
  return demands.flatMap((demand) => {
    const path = demand.owner ?? demand.file;
    if (dead.has(path) && (demand.confidence === 'possible' || demand.candidates.length !== 1)) return [];
    return { ...demand, confidence: lowestConfidence(demand.confidence, confidences.get(path) ?? 'likely') };
  });
}

function mistakesIn(calls: ApiCall[], owned: AppFiles | undefined, { descriptor }: App): string[] {
  const handlers = (owned?.entryPoints ?? []).map(({ pointer, mistake }) => ({
    ...placeInDescriptor(pointer.line, descriptor),
    mistake,
  }));
  const sentences = [...handlers, ...calls].flatMap(({ file, line, mistake }) =>
    mistake ? `Line ${line} of ${quote(file)}: ${mistake}` : [],
  );
  return [...new Set(sentences)];
}
