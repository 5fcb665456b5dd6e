// Finds the requests that one side of an app makes with a plain HTTP client, and the hosts that they go to.
import type { SourceFile } from '../../codebase/source-file.ts';
import { lowestConfidence } from '../../model/confidence.ts';
import { unique } from '../../model/lists.ts';
import { quote } from '../../model/text.ts';
import { BASE_URL_OPTIONS, CLIENTS } from '../../platforms/clients.ts';
import { EGRESS_KINDS } from '../../platforms/forge/egress.ts';
import { type Call, calleeOf, memberAt } from '../../syntax/evaluate/expression.ts';
import { encloses, type Program, programOf } from '../../syntax/evaluate/program.ts';
import type { SourceImport } from '../../syntax/scan/types.ts';
import { isTextual, options } from '../../syntax/tree.ts';
import { keepsItsName, occurrencesOf } from '../calls/function-names.ts';
import { References } from '../calls/references.ts';
import { type HttpRequest, requestsIn } from '../calls/requests.ts';
import { type RequestSite, Tracer, type UrlKnowledge } from '../calls/trace.ts';
import { isSwitchedByEnvironment } from './environment.ts';
import { doubtAt, type HostUse, isPattern, targetOf, useOfUrl } from './host-use.ts';
import type { Side } from './sides.ts';

const PLAIN_CLIENTS = CLIENTS.filter(({ credentials }) => credentials === 'given');
/** Of @forge/api only `fetch` is a plain client, and that is found by its name. */
export const CLIENT_PACKAGES: ReadonlySet<string> = new Set(
  PLAIN_CLIENTS.flatMap(({ packages = [] }) => packages).filter((name) => !name.startsWith('@forge/')),
);
/** jQuery does much else beside requests, so it is known by the members that make one. */
const JQUERY = { names: ['$', 'jQuery', 'jquery'], calls: ['ajax', 'getJSON', '$.get', '$.post'] };
export const CLIENT_WORDS: readonly string[] = PLAIN_CLIENTS.flatMap(({ names = [] }) => names).filter(
  (name) => !JQUERY.names.includes(name),
);
/** The members by which a client makes another, with settings of its own. */
const FACTORIES = ['create', 'extend', 'defaults'];
/** A wrapper that hides the host from this many callers is followed no further. It has left every address in doubt. */
const MAX_UNKNOWN_SITES = 5;
/** The members of a client that neither make a request nor change where one goes. */
const HARMLESS_MEMBER = /^\??\.(isAxiosError|isCancel|CancelToken|Agent|interceptors\.response|[A-Z_]+)\b/;

export async function* requestsOf(side: Side): AsyncGenerator<HostUse> {
  const { scripts } = side;
  const references = new References(scripts);
  const tracer = new Tracer(scripts, references);
  const withClient = scripts.files.filter(
    (file) => clientNamesIn(file).length > 0 || clientImportsIn(file).length > 0 || callsJquery(file),
  );
  for (const file of unique([...withClient, ...(await usersOfInstances(withClient, side))])) {
    const program = side.files.get(file) === 'possible' ? undefined : await scripts.programOf(file);
    if (!program) {
      const offset = CLIENT_WORDS.map((word) => file.facts.words.get(word)).find((at) => at !== undefined) ?? 0;
      yield doubtAt(file, offset, 'a request in a file that could not be analysed', [side.requestKind]);
      continue;
    }
    const requests = await requestsIn(program, scripts);
    for (const request of requests.filter(({ client }) => client === 'given' || client === 'unknown')) {
      let unknownSites = 0;
      for await (const site of tracer.sitesOf({ ...request, isMethodIgnored: true }, howKnown)) {
        const uses = usesAt(site, request, side, references);
        yield* uses;
        if (uses.some(({ target }) => !target) && ++unknownSites >= MAX_UNKNOWN_SITES) break;
      }
    }
    yield* await untracedClients(file, program, requests, side);
  }
}

function clientImportsIn({ modules }: SourceFile): SourceImport[] {
  return modules.imports.filter(
    ({ specifier, isTypeOnly }) => CLIENT_PACKAGES.has(specifier) && !JQUERY.names.includes(specifier) && !isTypeOnly,
  );
}

/** The names by which a file can reach a plain HTTP client. */
function clientNamesIn(file: SourceFile): string[] {
  const imported = clientImportsIn(file).flatMap(({ names }) => names.map(({ inner }) => inner));
  return unique([...imported, ...CLIENT_WORDS.filter((word) => file.hasWord(word))]);
}

function callsJquery(file: SourceFile): boolean {
  return JQUERY.calls.some((call) => file.text.includes(call) && file.facts.calls.has(call));
}

/** The files that import one which makes a client of its own, as `axios.create()` does. */
async function usersOfInstances(withClient: SourceFile[], { scripts }: Side): Promise<SourceFile[]> {
  const makers = withClient.filter((file) => FACTORIES.some((name) => file.facts.calls.has(name)));
  const importers = makers.length > 0 ? (await scripts.imports()).byTarget : undefined;
  return makers.flatMap(({ path }) => importers?.get(path) ?? []).map(({ importer }) => importer);
}

function howKnown(url: string): UrlKnowledge {
  const target = targetOf(url);
  if (target === 'unknown') return 'too little';
  return target !== 'relative' && isPattern(target.host) ? 'partly' : 'fully';
}

function usesAt(site: RequestSite, request: HttpRequest, side: Side, references: References): HostUse[] {
  const caller = side.scripts.fileAt(programOf(site.node).path);
  const hosts = unique(
    site.urls.map(({ text }) => targetOf(text)).map((each) => (typeof each === 'string' ? each : each.host)),
  );
  const confidence = lowestConfidence(
    site.confidence,
    (caller && side.files.get(caller)) ?? 'possible',
    // Of several hosts, one may be all that is ever reached.
    request.client === 'given' && hosts.length === 1 ? 'certain' : 'likely',
    [site.node, request.call.node].some(isSwitchedByEnvironment) ? 'likely' : 'certain',
  );
  const use = { kinds: [side.requestKind], reason: EGRESS_KINDS[side.requestKind].use, confidence };
  return site.urls.flatMap(({ text, file, line }) => {
    // A function has no address of its own, so a bare path there is joined to a host that was not found.
    const lacksBase = side.name === 'backend' && targetOf(text) === 'relative' && !isProviderRequest(request);
    return useOfUrl(lacksBase ? `\${base}${text}` : text, {
      ...use,
      file,
      line,
      canRun: () => references.canRun(site.node),
    });
  });
}

/** `withProvider(…).fetch(path)` goes to one of the provider's remotes, which the manifest names. */
function isProviderRequest({ call }: HttpRequest): boolean {
  return calleeOf(call).name === 'fetch' && programOf(call.node).source.includes('withProvider');
}

/** Where a client is named and no request was traced: it is configured, or handed to other code. */
async function untracedClients(
  file: SourceFile,
  program: Program,
  requests: HttpRequest[],
  side: Side,
): Promise<HostUse[]> {
  const uses: HostUse[] = [];
  for (const node of clientNamesIn(file).flatMap((name) => occurrencesOf(name, program))) {
    const name = program.text(node);
    const isTraced = requests.some(
      ({ call }) => encloses(call.callee.node, node) || (name === 'XMLHttpRequest' && calleeOf(call).name === 'open'),
    );
    const isTypeTest = node.prevSibling?.name === 'typeof' || node.prevSibling?.name === 'instanceof';
    const isHarmless = isTypeTest || HARMLESS_MEMBER.test(program.slice(node.to, node.to + 30));
    if (isTraced || isHarmless || (keepsItsName(node) && !isExported(name, file))) continue;
    const use = doubtAt(file, node.from, `a use of ${quote(name)} that could not be followed`, [side.requestKind]);
    const factory = program.calls.find(
      (call) => encloses(call.callee.node, node) && FACTORIES.includes(calleeOf(call).name),
    );
    const bases = factory ? await baseUrlsOf(factory, side) : [];
    const hasBase = bases.length > 0 && (side.name === 'browser' || !bases.some((url) => targetOf(url) === 'relative'));
    uses.push(...(hasBase ? bases.flatMap((url) => useOfUrl(url, { ...use, reason: 'a client' })) : [use]));
  }
  return uses;
}

/** Other files call it by a name that is not looked for there. */
function isExported(name: string, { facts }: SourceFile): boolean {
  return facts.exports.some(({ inner }) => inner === name);
}

async function baseUrlsOf({ args: [settings] }: Call, { scripts }: Side): Promise<string[]> {
  if (!settings) return [];
  const values = await scripts.evaluate((evaluator) =>
    BASE_URL_OPTIONS.flatMap((key) => options(evaluator.evaluate(memberAt(settings, [key], settings.node)))),
  );
  return (values ?? []).filter(isTextual).map(({ value }) => value);
}
