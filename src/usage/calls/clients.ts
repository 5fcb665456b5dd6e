// The calls in JavaScript and TypeScript that make a request, and where each has its URL and its method.
import type { Product } from '../../platforms/signs.ts';
import { type Call, calleeOf, type Expression, literal, memberAt } from '../../syntax/evaluate/expression.ts';
import type { Program } from '../../syntax/evaluate/program.ts';

export interface Request {
  call: Call;
  /** Whose credentials it carries. Those of `other` are not known. */
  client: 'forge' | 'connect' | 'other';
  product?: Product;
  /** A URL, or an object that holds one. */
  target: Expression;
  /** The method, where the call's name or an argument of its own says it. */
  method?: Expression;
  /** What may hold `method`. Without one there, it is GET. */
  options?: Expression;
}

const FORGE = new Map<string, Product>([
  ['requestJira', 'jira'],
  ['requestConfluence', 'confluence'],
  ['requestBitbucket', 'bitbucket'],
]);
const VERBS = new Map([
  ...['get', 'post', 'put', 'patch', 'delete'].map((verb) => [verb, verb] as const),
  ['del', 'delete'],
  ['getJSON', 'get'],
]);
const SENDERS = /^(fetch|axios|request|ajax|got|ky|rp)$/;
const CONNECT_CLIENT = /httpClient|\bAP$|\bAP\??\.?$/;

export const FORGE_REQUEST = /\brequest(Jira|Confluence|Bitbucket)\b/g;
/** A file with one of these makes requests with the app's credentials. */
export const OWN_CLIENT = new RegExp(
  `${FORGE_REQUEST.source}|\\bauthorize\\(\\)|\\bhttpClient\\b|\\bAP\\??\\.(request|require)\\b`,
);
/** A file with one of these may be the client that another file's paths are given to. */
export const ANY_CLIENT = /\b(fetch|axios|request|ajax|got|ky|superagent|XMLHttpRequest)\b/;

export function productOfRequest(name: string): Product | undefined {
  return FORGE.get(name);
}

export function requestsIn(program: Program): Request[] {
  const isConnectFile = /atlassian-connect|\baddon\b/.test(program.source);
  const isPage = /\bAP\??\.require\b/.test(program.source);
  return program.calls.flatMap((call): Request | [] => {
    const [target, second] = call.args;
    const { receiver } = calleeOf(call);
    const name = originalName(call, program);
    const check =
      receiver?.kind === 'call' && calleeOf(receiver).name === 'authorize' ? permissionCheck(call, name) : undefined;
    if (check) return check;
    if (!target || target.kind === 'function') return [];
    const product = FORGE.get(name);
    if (product) return { call, client: 'forge', product, target, options: second };

    const isOwn = receiver ? namesConnectClient(receiver, program, isConnectFile) : isPage && name === 'request';
    const client = isOwn ? 'connect' : 'other';
    const verb = receiver && VERBS.get(name);
    if (verb) return { call, client, target, method: literal(verb, call.node) };
    if (SENDERS.test(name)) return { call, client, target, options: second?.kind === 'function' ? undefined : second };
    if (name === 'open' && second && /XMLHttpRequest/.test(program.source))
      return { call, client, target: second, method: target };
    // `client[method](url)`
    return isOwn && name === '' && call.callee.kind === 'member'
      ? { call, client, target, method: call.callee.key }
      : [];
  });
}

/** `authorize().onJira(…)` and its kin ask the product, through one operation each. */
function permissionCheck(call: Call, name: string): Request | undefined {
  const product = (['jira', 'confluence'] as const).find((each) => name.toLowerCase().startsWith(`on${each}`));
  const path = product === 'jira' ? '/rest/api/3/permissions/check' : '/wiki/rest/api/content/${id}/permission/check';
  return (
    product && { call, client: 'forge', product, target: literal(path, call.node), method: literal('POST', call.node) }
  );
}

/** What a call calls, under the name that it had before an import or a constant gave it another. */
function originalName(call: Call, program: Program): string {
  const [only, another] = call.callee.kind === 'name' ? (program.referenceTo(call.callee)?.variable.writes ?? []) : [];
  const isRenamed = only?.value.kind === 'member' && !another;
  const original = isRenamed ? calleeOf({ ...call, callee: only.value }).name : '';
  return FORGE.has(original) ? original : calleeOf(call).name;
}

/** Other frameworks have an `httpClient` too, so the name counts only where more points at Connect, or the path does. */
function namesConnectClient(receiver: Expression, program: Program, isConnectFile: boolean): boolean {
  const writes = receiver.kind === 'name' ? (program.referenceTo(receiver)?.variable.writes ?? []) : [];
  const texts = [receiver, ...writes.slice(0, 3).map(({ value }) => value)].map(({ node }) =>
    program.slice(node.from, Math.min(node.to, node.from + 200)),
  );
  if (texts.some((text) => /^(axios|got|ky|request)\.(create|extend|defaults)\b/.test(text))) return false;
  return texts.some((text) => CONNECT_CLIENT.test(text)) && (isConnectFile || !/@angular/.test(program.source));
}

/** The keys under which options hold a URL, and a method. */
export function urlsIn(options: Expression): Expression[] {
  return ['url', 'uri', 'path'].map((key) => memberAt(options, [key], options.node));
}

export function methodsIn(options: Expression, { client }: Request): Expression[] {
  return (client === 'forge' ? ['method'] : ['method', 'type']).map((key) => memberAt(options, [key], options.node));
}
