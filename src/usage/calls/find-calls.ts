// Finds everything in one app that calls an Atlassian API, or may. Requests are traced in scripts; where that is not
// possible, paths are picked out of strings.
import type { SyntaxNode } from '@lezer/common';
import type { SourceFile } from '../../codebase/source-file.ts';
import { lowestConfidence } from '../../model/confidence.ts';
import { groupBy, unique } from '../../model/lists.ts';
import { APP_CLIENT_NAMES, BASE_URL_OPTIONS, CLIENTS } from '../../platforms/clients.ts';
import { PRODUCTS } from '../../platforms/operations.ts';
import { BudgetSpent } from '../../syntax/budget.ts';
import { programOf } from '../../syntax/evaluate/program.ts';
import { API_PATH, type ApiPath, apiPathIn } from '../operations/api-paths.ts';
import type { OperationFinder } from '../operations/finder.ts';
import type { ApiCall } from './api-call.ts';
import { callsInStrings } from './calls-in-strings.ts';
import { References } from './references.ts';
import { type HttpRequest, isOwnPlainWrapper, requestsIn } from './requests.ts';
import type { AppScripts } from './scripts.ts';
import { type RequestSite, Tracer, type UrlKnowledge } from './trace.ts';
import { untracedRequests } from './untraced-requests.ts';

const HAS_HOST = /^https?:\/\/[\w.-]+\//;
/** Getting a token needs no scope, and is in no table. */
const TOKEN_PATH = /^\/?(site\/)?oauth2\//;
/** The start of a path for an OAuth client. Forge adds it by itself. */
const GATEWAY_PREFIX = /^\/?ex\/(jira|confluence)\//;
const APP_CLIENT = new RegExp(`\\b(?:${APP_CLIENT_NAMES.join('|')})\\b`, 'g');
const AP_REQUEST = /\bAP\??\.requ/;
const HTTP_PACKAGES = new Set(CLIENTS.flatMap(({ packages = [] }) => packages));
const HTTP_NAMES = CLIENTS.flatMap(({ names = [] }) => names).filter((name) => name.length > 2);

export async function* callsIn(scripts: AppScripts, finder: OperationFinder): AsyncGenerator<ApiCall> {
  const references = new References(scripts);
  const tracer = new Tracer(scripts, references);
  const tracedStrings: SyntaxNode[] = [];

  const seen = new Set<SourceFile>();
  for await (const file of filesWithRequests(scripts)) {
    if (seen.has(file)) continue;
    seen.add(file);
    const program = await scripts.programOf(file);
    const requests = program ? await requestsIn(program, scripts) : [];
    for (const request of requests) {
      // The request inside it is traced, and shows whose credentials it has.
      if (await isOwnPlainWrapper(request, scripts)) continue;
      for await (const site of tracer.sitesOf(request, (url, methods) => howKnown(url, methods, request, finder))) {
        // A path that only seems to reach a client without the app's credentials may still reach one with them.
        if (request.client !== 'given' || site.confidence === 'certain') tracedStrings.push(...site.strings);
        yield* callsAt(site, request, finder, references);
      }
    }
    yield* untracedRequests(file, program, requests, finder);
  }
  const tracedByFile = groupBy(tracedStrings, (node) => programOf(node).path);
  for (const file of [...seen].filter(hasApiPath))
    yield* callsInStrings(file, tracedByFile.get(file.path) ?? [], finder);
}

/** Only these files are parsed. The likeliest come first, in case the budget runs out. */
async function* filesWithRequests(scripts: AppScripts): AsyncGenerator<SourceFile> {
  const files = scripts.files.toSorted((a, b) => Number(b.isParsable) - Number(a.isParsable));
  const withPath: SourceFile[] = [];
  for (const file of files) {
    if (hasApiPath(file)) withPath.push(file);
    if (withPath.at(-1) === file || namesAppClient(file)) yield file;
  }
  yield* await clientFilesOf(withPath, scripts);
}

function hasApiPath(file: SourceFile): boolean {
  return file.search(API_PATH) !== undefined;
}

function namesAppClient(file: SourceFile): boolean {
  const isInCode = (name: string): boolean => {
    if (name === 'AP') return file.search(AP_REQUEST) !== undefined;
    return file.kind === 'script' ? file.hasWord(name) : file.kind === 'page';
  };
  return file.mentions(APP_CLIENT) && unique(file.text.match(APP_CLIENT) ?? []).some(isInCode);
}

/** The home-made clients that some scripts import, and the users of those that have an Atlassian API as their base. */
async function clientFilesOf(withPath: SourceFile[], scripts: AppScripts): Promise<SourceFile[]> {
  const { graph } = scripts.codebase;
  const parsable = withPath.filter(({ isParsable }) => isParsable);
  const imported = (await Promise.all(parsable.map((file) => graph.importsOf(file)))).flat();
  const clients = unique(imported.flatMap(({ paths }) => paths))
    .flatMap((path) => scripts.fileAt(path) ?? [])
    .filter(usesHttpClient);
  const bases = parsable.filter((file) => BASE_URL_OPTIONS.some((option) => file.hasWord(option)));
  const importers = bases.length > 0 ? (await scripts.imports()).byTarget : undefined;
  const users = bases.flatMap(({ path }) => importers?.get(path) ?? []).map(({ importer }) => importer);
  return [...clients, ...users];
}

function usesHttpClient(file: SourceFile): boolean {
  const isImported = file.modules.imports.some(
    ({ specifier }) => specifier !== '@forge/api' && HTTP_PACKAGES.has(specifier),
  );
  return file.isParsable && (isImported || [...HTTP_NAMES, 'ajax'].some((name) => file.hasWord(name)));
}

/** Connect's clients go to the host product, whichever that is. Any other client counts only with an Atlassian path. */
function apiPathsOf(url: string, { client, product }: HttpRequest): ApiPath[] {
  const own = apiPathIn(url, product);
  if (own || client !== 'connect' || HAS_HOST.test(url)) return own ? [own] : [];
  return TOKEN_PATH.test(url) ? [] : PRODUCTS.flatMap((candidate) => apiPathIn(url, candidate) ?? []);
}

function howKnown(
  url: string,
  methods: string[] | undefined,
  request: HttpRequest,
  finder: OperationFinder,
): UrlKnowledge {
  const apiPaths = apiPathsOf(url, request);
  if (apiPaths.length === 0) return !url.includes('${') || HAS_HOST.test(url) ? 'fully' : 'too little';
  const exact = apiPaths.filter((apiPath) => finder.match(apiPath, methods).isExact);
  if (exact.length === 0) return 'too little';
  return exact.every(({ mayContinue }) => mayContinue) ? 'partly' : 'fully';
}

function callsAt(site: RequestSite, request: HttpRequest, finder: OperationFinder, references: References): ApiCall[] {
  const { node, urls, methods, hasOwnLogin } = site;
  if (hasOwnLogin) return [];
  const canRun = (): Promise<boolean> =>
    references.canRun(node).catch((error: unknown) => (error instanceof BudgetSpent ? false : Promise.reject(error)));
  const calls = urls.flatMap(({ text, file, line }) =>
    apiPathsOf(text, request).map((apiPath) => ({
      ...finder.match(apiPath, methods),
      file,
      line,
      product: apiPath.product,
      mistake: request.client === 'forge' ? mistakeIn(text) : undefined,
    })),
  );
  // Of several operations, one may be all that is ever called.
  const operations = unique(calls.filter(({ isUnlisted }) => !isUnlisted).flatMap((call) => call.operations));
  const isOne =
    methods?.length === 1 && (urls.length === 1 || (operations.length === 1 && calls.length >= urls.length));
  return calls.map((call) => ({
    ...call,
    client: request.client,
    confidence: lowestConfidence(site.confidence, isOne && !call.mistake ? 'certain' : 'likely'),
    owner: programOf(node).path,
    canRun,
  }));
}

function mistakeIn(url: string): string | undefined {
  const product = GATEWAY_PREFIX.exec(url)?.[1];
  return (
    product &&
    `Its path starts with \`/ex/${product}/\`, which Forge is reported to refuse with any scope. Leave out that part and the cloud id.`
  );
}
