// Finds the calls in a script that make a request, by the table of clients, and where each has its URL and its method.
import { CLIENTS, type Client, REQUEST_FUNCTIONS, REQUEST_MEMBERS } from '../../platforms/clients.ts';
import type { Product } from '../../platforms/signs.ts';
import { type Call, calleeOf, type Expression, literal } from '../../syntax/evaluate/expression.ts';
import { encloses, type Program, programOf } from '../../syntax/evaluate/program.ts';
import type { Origin, Traits } from '../../syntax/evaluate/unknowns.ts';
import { options } from '../../syntax/tree.ts';
import { API_PATH } from '../operations/api-paths.ts';
import type { ApiCall } from './api-call.ts';
import { ROUTE_DEFINITION } from './path-strings.ts';
import type { AppScripts } from './scripts.ts';

/** A name that suggests an HTTP client, for an object whose origin cannot be worked out. */
export const CLIENT_NAME = /client|api|http|ajax|jira|confluence|bitbucket|service|rest|request|fetch|axios|agent/i;

export interface HttpRequest {
  call: Call;
  client: Exclude<ApiCall['client'], 'string'>;
  product?: Product;
  /** A URL, or an object that holds one. */
  target: Expression;
  /** The method, where the call's name or an argument of its own says it. */
  method?: Expression;
  /** The objects that may hold the method and the headers. Without a method there, it is GET. */
  options: Expression[];
  /** Only its URL is wanted, so its method is not worked out. */
  isMethodIgnored?: true;
}

type Arguments = Omit<HttpRequest, 'call' | 'client'>;

export function requestsIn(program: Program, scripts: AppScripts): Promise<HttpRequest[]> {
  return requestsAmong(program.calls, program, scripts);
}

async function requestsAmong(calls: readonly Call[], program: Program, scripts: AppScripts): Promise<HttpRequest[]> {
  const requests: HttpRequest[] = [];
  scripts.codebase.budget.spend(calls.length / 2);
  for (const call of calls) {
    const request = forgeRequest(call, program) ?? (await otherRequest(call, program, scripts));
    if (request) requests.push(request);
  }
  return requests;
}

/** Forge's request functions are known by their names alone. */
function forgeRequest(call: Call, program: Program): HttpRequest | undefined {
  const { name, receiver } = calleeOf(call);
  const before = receiver?.kind === 'call' ? calleeOf(receiver).name : undefined;
  for (const { request, functions = [], product } of CLIENTS) {
    if (!request || request.after !== before || !functions.includes(name)) continue;
    const [target, method] = [literal(request.path, call.node), literal(request.method, call.node)];
    return { call, client: 'forge', product, target, method, options: [] };
  }
  const client = REQUEST_FUNCTIONS.get(name) ?? REQUEST_FUNCTIONS.get(originalNameOf(call.callee, program));
  const [target, init] = call.args;
  if (!client || !target || target.kind === 'function') return undefined;
  return { call, client: 'forge', product: client.product, target, options: init ? [init] : [] };
}

/** Whether a call that is named like Forge's is of the app's own function, which sends with a plain HTTP client. */
export async function isOwnPlainWrapper({ call, client }: HttpRequest, scripts: AppScripts): Promise<boolean> {
  const program = programOf(call.node);
  if (client !== 'forge' || call.callee.kind !== 'name' || importBehind(call.callee, program)?.startsWith('@forge/'))
    return false;
  const [callee, another] = (await traitsOfCallee(call, scripts)) ?? [];
  const fn = another ? undefined : callee?.fn;
  if (!fn) return false;
  const home = programOf(fn);
  const inside = home.calls.filter(({ node }) => encloses(fn, node));
  const clients = (await requestsAmong(inside, home, scripts)).map((request) => request.client);
  return clients.length > 0 && clients.every((each) => each === 'given');
}

/** The name that a function had before an import or a constant gave it another. */
export function originalNameOf(expression: Expression, program: Program): string {
  const value = onlyValueOf(expression, program);
  return value?.kind === 'member' ? calleeOf({ kind: 'call', callee: value, args: [], node: value.node }).name : '';
}

/** What a variable is given, when it is given one value only. */
export function onlyValueOf(expression: Expression, program: Program): Expression | undefined {
  const writes = expression.kind === 'name' ? (program.referenceTo(expression)?.variable.writes ?? []) : [];
  const [only, another] = writes.filter(({ path, isArgument }) => path.length === 0 && !isArgument);
  return another ? undefined : only?.value;
}

/** The package or the file that an expression starts from, as far as its own file shows. */
export function importBehind(expression: Expression | undefined, program: Program, depth = 0): string | undefined {
  if (!expression || depth > 8) return undefined;
  if (expression.kind === 'module') return expression.specifier;
  if (expression.kind === 'member') return importBehind(expression.object, program, depth + 1);
  return importBehind(
    expression.kind === 'call' ? expression.callee : onlyValueOf(expression, program),
    program,
    depth + 1,
  );
}

async function otherRequest(call: Call, program: Program, scripts: AppScripts): Promise<HttpRequest | undefined> {
  const found = argumentsOf(call, program);
  if (!found) return undefined;
  const clients = ((await traitsOfCallee(call, scripts)) ?? [{}]).map((callee) => clientOf(callee, call, program));
  const client = (['connect', 'unknown', 'given'] as const).find((each) => clients.includes(each));
  const isRequest = client !== 'unknown' || looksLikeRequest(call, found.target, program);
  return client && isRequest ? { call, client, ...found } : undefined;
}

/** What is known of each function that a call may be of. */
function traitsOfCallee({ callee }: Call, scripts: AppScripts): Promise<Traits[] | undefined> {
  return scripts.evaluate((evaluator) =>
    options(evaluator.evaluate(callee)).flatMap((value) =>
      value.type === 'absent' ? [] : evaluator.unknowns.traitsOf(value),
    ),
  );
}

/** Where a call would have its URL, method and options, if its name is one that clients use. */
function argumentsOf(call: Call, program: Program): Arguments | undefined {
  const [first, ...rest] = call.args;
  if (!first || first.kind === 'function') return undefined;
  const { name, receiver } = calleeOf(call);
  const others = rest.filter(({ kind }) => kind !== 'function');
  const method = REQUEST_MEMBERS.get(name);
  const isMember = receiver !== undefined || program.text(call.callee.node).startsWith('this.');
  if (method) return isMember ? { target: first, method: literal(method, call.node), options: others } : undefined;
  if (name === 'open' && receiver && others[0] && program.source.includes('XMLHttpRequest'))
    return { target: others[0], method: first, options: [] };
  // `client[method](url)`
  if (name === '' && call.callee.kind === 'member') return { target: first, method: call.callee.key, options: others };
  const isImportedClient = !receiver && isClientPackage(importBehind(call.callee, program));
  return REQUEST_MEMBERS.has(name) || isImportedClient ? { target: first, options: others.slice(0, 1) } : undefined;
}

/** Not @forge/api, which exports much else beside `fetch`. */
function isClientPackage(specifier = ''): boolean {
  return !specifier.startsWith('@forge/') && CLIENTS.some(({ packages }) => packages?.includes(specifier));
}

/** Nothing for what makes no request: a function of the repository, whose own request is found there, or another package. */
function clientOf({ fn, origin }: Traits, call: Call, program: Program): HttpRequest['client'] | undefined {
  if (fn) return undefined;
  if (!origin) return 'unknown';
  const row = CLIENTS.find((client) => isOriginOf(client, origin, call, program));
  if (row) return row.credentials;
  // `AP.require('request', (request) => …)`
  if (origin.root === 'request' && program.source.includes('AP.require')) return 'connect';
  return origin.isPackage && !CLIENT_NAME.test(origin.root) ? undefined : 'unknown';
}

function isOriginOf(
  { credentials, packages = [], names = [] }: Client,
  origin: Origin,
  call: Call,
  program: Program,
): boolean {
  const keys = origin.steps.filter((step) => typeof step === 'string');
  if (origin.isPackage && packages.includes(origin.root))
    return isClientPackage(origin.root) || keys.at(-1) === 'fetch';
  if (credentials === 'connect') {
    // Angular has an `httpClient` too.
    const isAngular = program.source.includes('@angular/') && !program.source.includes('atlassian-connect');
    const path = [origin.root.replace(/^this\./, ''), ...keys];
    return path.some((key, at) => names.includes(key) && (key === 'AP' ? at === path.length - 2 : !isAngular));
  }
  // A parameter that is named `fetch` may be anything, even `requestJira`.
  const isGlobal = !origin.isPackage && !program.resolve(origin.root, call.node)?.writes.length;
  const name = ['window', 'globalThis', 'navigator', 'AJS'].includes(origin.root) ? keys[0] : origin.root;
  return isGlobal && names.includes(name ?? '');
}

/** `store.get(key)` is no request, and following it through its callers would be work for nothing. */
function looksLikeRequest({ callee }: Call, target: Expression, program: Program): boolean {
  if (ROUTE_DEFINITION.test(`${program.text(callee.node).slice(-100)}(`)) return false;
  const written = program.text((onlyValueOf(target, program) ?? target).node);
  return CLIENT_NAME.test(program.text(callee.node).slice(-100)) || API_PATH.test(written.slice(0, 1000));
}
