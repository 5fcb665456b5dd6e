// Gathers the lines of one app's source that require a scope, or may: its calls, and the other signs in its files.
import { type Confidence, lowestConfidence } from '../model/confidence.ts';
import { PRODUCTS } from '../platforms/operations.ts';
import { type Holder, productsReached } from '../platforms/reach.ts';
import { programOf } from '../syntax/evaluate/program.ts';
import type { ApiCall } from './calls/api-call.ts';
import { canRun } from './calls/callers.ts';
import { signsIn } from './calls/signs.ts';
import type { Holding, Standing } from './ownership/app-files.ts';
import type { Codebase } from './ownership/codebase.ts';
import { absentUse, unseenCode } from './ownership/missing-source.ts';
import type { App } from './scopes/app.ts';
import { demandsOfCall } from './scopes/call-demands.ts';
import { type Demand, demandInDescriptor } from './scopes/demand.ts';

const BY_STANDING: Record<Standing, Confidence> = {
  entry: 'certain',
  reached: 'certain',
  'in doubt': 'likely',
  unreached: 'likely',
  foreign: 'possible',
};

export async function demandsInSource(
  app: App,
  { files, gaps, absent }: Holding,
  calls: ApiCall[],
  codebase: Codebase,
): Promise<Demand[]> {
  const standings = new Map([...files].map(([{ path }, standing]) => [path, standing]));
  const isEntry = (path: string): boolean => standings.get(path) === 'entry';
  const products = app.needs.client === 'forge' ? PRODUCTS : productsReached({ ...app, grants: [ANY_SCOPE] });
  const called = calls.filter((call) => standings.has(ownerOf(call)) && products.includes(call.product));
  const signs = await Promise.all([...files.keys()].map((file) => signsIn(file, app.needs, codebase)));
  const all = [
    ...called.flatMap((call) =>
      demandsOfCall(call, app, {
        owner: ownerOf(call),
        canRun: async () => !call.node || canRun(call.node, isEntry, codebase),
      }),
    ),
    ...signs.flat(),
  ];
  // A call in an unimported file can mark a scope used, but never unknown.
  const standing = (demand: Demand): Standing => standings.get(demand.owner ?? demand.file) ?? 'in doubt';
  const demands = all
    .filter(
      (demand) =>
        standing(demand) !== 'unreached' || (demand.confidence !== 'possible' && demand.candidates.length === 1),
    )
    .map((demand) => ({ ...demand, confidence: lowestConfidence(demand.confidence, BY_STANDING[standing(demand)]) }));

  const unseen = unseenCode(app.tree, app.needs, [...files.keys()], called.length > 0, codebase);
  return [
    ...demands,
    ...unseen.inSource,
    ...absent.map(absentUse),
    ...[...gaps, ...unseen.inDescriptor].map((gap) => demandInDescriptor(gap, app.descriptor)),
  ];
}

const ANY_SCOPE = {
  kind: 'scope',
  name: '',
  severity: 'low',
  description: '',
  line: 0,
  via: [],
} satisfies Holder['grants'][number];

/** A wrapper may serve several apps. Each of its calls is of the app that makes it. */
function ownerOf({ node, file }: ApiCall): string {
  return node ? programOf(node).path : file;
}
