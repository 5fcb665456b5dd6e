// Everything in a codebase that calls an Atlassian API, or may: the requests of scripts, and paths in any other string.
import { posix } from 'node:path';
import { groupBy, unique, uniqueBy } from '../../model/lists.ts';
import { PRODUCTS } from '../../platforms/operations.ts';
import { programOf } from '../../syntax/evaluate/program.ts';
import { type Address, API_PATH, addressIn } from '../operations/addresses.ts';
import { type AllRoutes, Routes } from '../operations/routes.ts';
import type { Codebase, SourceText } from '../ownership/codebase.ts';
import type { ApiCall } from './api-call.ts';
import { ANY_CLIENT, OWN_CLIENT, requestsIn } from './clients.ts';
import { type Settlement, type Site, Tracer } from './trace.ts';
import { inStrings, unfollowed } from './untraced.ts';

/** Only the files that can matter are parsed: those with a path or a client, and what those import or are imported by. */
export async function callsIn(files: SourceText[], codebase: Codebase): Promise<ApiCall[]> {
  const telling = files.filter((file) =>
    [API_PATH, OWN_CLIENT].some((words) => words.test(file.text ?? '') && words.test(codebase.codeOf(file))),
  );
  if (telling.length === 0) return [];
  const routes = Object.fromEntries(
    await Promise.all(PRODUCTS.map(async (product) => [product, await Routes.of(product)])),
  ) as AllRoutes;
  const scripts = telling.filter(({ kind }) => kind === 'script');
  const tracer = new Tracer(codebase, (url, site) => settlementOf(url, site, routes));
  const traced: ApiCall[] = [];
  const followed = new Set<string>();
  for (const { path } of [...scripts, ...(await clientsOf(scripts, codebase))]) {
    const program = (await codebase.imports.load(path))?.program;
    for (const request of program ? requestsIn(program) : []) {
      for (const site of await tracer.sitesOf(request)) traced.push(...atSite(site, routes));
      if (request.client === 'forge')
        followed.add(`${path} ${request.product}`).add(`${path} ${request.call.callee.node.to}`);
    }
  }
  const consumed = groupBy(tracer.consumed, (node) => programOf(node).path);
  const loose = telling.flatMap((file) => [
    ...inStrings(file, consumed.get(file.path) ?? [], routes, codebase),
    ...unfollowed(file, followed, routes, codebase),
  ]);
  // A wrapper that is named like a client is found both as one and through its own request.
  const bestFirst = [...traced.filter(({ client }) => client !== 'other'), ...traced, ...loose];
  return uniqueBy(bestFirst, ({ file, line, node, operations, confidence }) =>
    [
      file,
      line,
      node ? programOf(node).path : file,
      confidence === 'possible',
      operations.length,
      operations[0]?.call,
    ].join(' '),
  );
}

/** The home-made clients that the scripts import, and the users of those that have an Atlassian API as their base. */
async function clientsOf(scripts: SourceText[], codebase: Codebase): Promise<SourceText[]> {
  const imported = (await Promise.all(scripts.map((file) => codebase.importsOf(file))))
    .flat()
    .flatMap(({ paths }) => paths);
  const clients = imported
    .flatMap((path) => codebase.own.get(path) ?? [])
    .filter(({ text }) => ANY_CLIENT.test(text ?? ''));
  const bases = scripts.filter(({ text }) => /\b(baseURL|prefixUrl)\b/.test(text ?? ''));
  const users = bases.flatMap(({ path }) => codebase.scriptsWith(`/${posix.parse(path).name}`));
  return unique([...clients, ...users]).filter((file) => file.kind === 'script' && !scripts.includes(file));
}

/** Connect's clients go to the host product, whichever that is. Any other client counts only with an Atlassian path. */
function addressesOf(url: string, { client, product }: Pick<Site, 'client' | 'product'>): Address[] {
  const own = addressIn(url, product);
  if (own || client !== 'connect' || /^https?:\/\/[\w.-]+\//.test(url)) return own ? [own] : [];
  return PRODUCTS.flatMap((candidate) => addressIn(url, candidate) ?? []);
}

function settlementOf(url: string, site: Omit<Site, 'url'>, routes: AllRoutes): Settlement {
  const addresses = addressesOf(url, site);
  if (addresses.length === 0) return !/\$\{/.test(url) || /^https?:\/\/[\w.-]+\//.test(url) ? 'settled' : 'open';
  const exact = addresses.filter((address) => routes[address.product].match(address, site.methods).isExact);
  if (exact.length === 0) return 'open';
  return exact.every(({ mayGoOn }) => mayGoOn) ? 'may go on' : 'settled';
}

/** Getting a token needs no scope, and is in no table. */
const NEEDS_NOTHING = /^\/?(site\/)?oauth2\//;

function atSite(site: Site, routes: AllRoutes): ApiCall[] {
  const { client, node, file, line, url, methods, isSure } = site;
  if (client === 'connect' && NEEDS_NOTHING.test(url)) return [];
  return addressesOf(url, site).map((address) => ({
    ...routes[address.product].match(address, methods),
    file,
    line,
    product: address.product,
    client,
    confidence: isSure ? 'certain' : 'likely',
    node,
  }));
}
