// Gathers what needs a scope in one app: from its descriptor, its calls, and the other signs in its source.
import { placeOf } from '../../analysis/places.ts';
import type { Descriptor } from '../../descriptors/descriptor.ts';
import type { Certainty, Needs, Requirement } from '../../platforms/needs.ts';
import { PRODUCTS } from '../../platforms/operations.ts';
import { type Holder, productsReached, waysToCall } from '../../platforms/reach.ts';
import { programOf } from '../../syntax/evaluate/program.ts';
import type { Node } from '../../syntax/tree.ts';
import type { ApiCall } from '../calls/api-call.ts';
import { canRun } from '../calls/callers.ts';
import { signsIn } from '../calls/signs.ts';
import type { Holding, Standing } from '../ownership/app-files.ts';
import type { Codebase } from '../ownership/codebase.ts';
import { absentUse, unseenCode } from '../ownership/missing-source.ts';
import { type Use, useOf, weakest } from './requirement.ts';

export interface Subject extends Holder {
  descriptor: Descriptor;
  tree: Node;
  needs: Needs;
}

const BY_STANDING: Record<Standing, Certainty> = {
  entry: 'certain',
  reached: 'certain',
  'in doubt': 'likely',
  unreached: 'likely',
  foreign: 'possible',
};

export async function usesInDescriptor({ descriptor, tree, needs }: Subject): Promise<Use[]> {
  return (await needs.inDescriptor(tree)).map((requirement) => inDescriptor(requirement, descriptor));
}

export function inDescriptor(requirement: Requirement & { line: number }, descriptor: Descriptor): Use {
  const { file = descriptor.path, line } = placeOf(descriptor, requirement.line);
  return useOf(requirement, file, line);
}

export async function usesInSource(
  app: Subject,
  { files, gaps, absent }: Holding,
  calls: ApiCall[],
  codebase: Codebase,
): Promise<Use[]> {
  const standings = new Map([...files].map(([{ path }, standing]) => [path, standing]));
  const isEntry = (path: string): boolean => standings.get(path) === 'entry';
  const products = app.needs.client === 'forge' ? PRODUCTS : productsReached({ ...app, grants: [ANY_SCOPE] });
  const called = calls.filter((call) => standings.has(ownerOf(call)) && products.includes(call.product));
  const signs = await Promise.all([...files.keys()].map((file) => signsIn(file, app.needs, codebase)));
  const all = [
    ...called.flatMap((call) => usesAt(call, app, () => !call.node || canRun(call.node, isEntry, codebase))),
    ...signs.flat(),
  ];
  // What nothing imports may show a use, and leaves no doubt.
  const standing = (use: Use): Standing => standings.get(use.owner ?? use.file) ?? 'in doubt';
  const uses = all
    .filter((use) => standing(use) !== 'unreached' || (use.certainty !== 'possible' && use.needs.length === 1))
    .map((use) => ({ ...use, certainty: weakest(use.certainty, BY_STANDING[standing(use)]) }));

  const unseen = unseenCode(app.tree, app.needs, [...files.keys()], called.length > 0, codebase);
  return [
    ...uses,
    ...unseen.inSource,
    ...absent.map(absentUse),
    ...[...gaps, ...unseen.inDescriptor].map((gap) => inDescriptor(gap, app.descriptor)),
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

function usesAt(call: ApiCall, { needs, platform }: Subject, isLive: () => boolean | Promise<boolean>): Use[] {
  const { file, line, product, client, operations, isExact, isUnlisted, standing } = call;
  if (client === 'forge' && needs.client !== 'forge') return [];
  const [row] = isExact && operations.length === 1 ? operations : [];
  // On Forge, only its own request functions have the app's credentials.
  const isOwn = client === needs.client;
  const certainty = weakest(
    standing === 'possible' || isUnlisted || (!isOwn && needs.client === 'forge' && client !== 'string')
      ? 'possible'
      : 'certain',
    standing === 'sure' && isOwn && row && !(needs.client === 'forge' && row.isNeverMissing) ? 'certain' : 'likely',
  );
  const isListed = row && certainty !== 'possible';
  const use: Use = {
    file,
    line,
    operation: isListed ? row.call : undefined,
    reason: isListed ? undefined : reasonFor(call, isUnlisted),
    certainty,
    needs: operations.map((operation) => withStandIns(waysToCall(operation, product, platform), needs)),
    operations,
    owner: ownerOf(call),
    canRun: async () => isLive(),
  };
  const more = (isExact ? operations : []).flatMap(({ call: name }) => needs.withOperation?.(name) ?? []);
  return [
    use,
    ...more.map((requirement) =>
      useOf({ ...requirement, certainty: weakest(requirement.certainty, row ? certainty : 'possible') }, file, line),
    ),
  ];
}

function withStandIns(ways: string[][], { standIns = {} }: Needs): string[][] {
  const others = ways
    .filter((way) => way.some((scope) => standIns[scope]))
    .map((way) => way.map((scope) => standIns[scope] ?? scope));
  return [...ways, ...others];
}

function reasonFor({ client, isExact, operations }: ApiCall, isUnlisted: boolean | undefined): string {
  if (client === 'string') return 'a path in a string';
  if (isUnlisted) return 'a call that is in no table';
  if (!isExact) return 'a call whose path is not known';
  return operations.length > 1 ? 'a call that may be one of several' : 'a call that may have other credentials';
}
