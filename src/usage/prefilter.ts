// Tells, from the changed files alone, whether a change could alter the calls that any app makes.
import { factsOf } from '../codebase/facts.ts';
import { isProductionPath, sourceKindOf } from '../codebase/file-kinds.ts';
import { unique } from '../model/lists.ts';
import { APP_CLIENT_NAMES, CLIENTS } from '../platforms/clients.ts';
import type { Blob } from '../sources/change-set.ts';
import { API_PATH } from './operations/api-paths.ts';

const APP_CLIENT = new RegExp(`\\b(${APP_CLIENT_NAMES.join('|')})[.(<)\\s}]|@forge/(api|kvs|storage)`);
const PLAIN_CLIENT_NAMES = CLIENTS.flatMap(({ credentials, names = [], packages = [] }) =>
  credentials === 'given' ? [...names, ...packages] : [],
);
const HOST_IN_URL = /(?<=["'`=](?:https:|wss:)?\/\/|\bhost(?:name)?: ?["'`])[\w-]+\.[\w.-]+/g;
/** A package of Atlassian's own, or one without a scope or a path, is no file of the repository. */
const OF_A_PACKAGE = /^(@(forge|atlaskit)\/|node:|[\w-]+$)/;

/** On a clone any script may. Where reading the source costs requests, it must show a sign or import another file. */
export function mayChangeCalls(path: string, blobs: (Blob | undefined)[], isRemote = false): boolean {
  const kind = isProductionPath(path) ? sourceKindOf(path) : undefined;
  if (kind === undefined || kind === 'settings') return false;
  if (!isRemote && kind === 'script') return true;
  const texts = blobs.map((blob) => blob?.bytes.toString() ?? '');
  if (mayReachNewHost(path, texts)) return true;
  return texts.some((text) => {
    return showsApiCall(text) || factsOf(path, text).imports.some(({ specifier }) => !OF_A_PACKAGE.test(specifier));
  });
}

/** Whether a text has the path of an Atlassian API, or a client with an app's credentials. */
export function showsApiCall(text: string): boolean {
  return API_PATH.test(text) || APP_CLIENT.test(text);
}

/** Whether a script or a page names a host in a URL, or has a plain HTTP client. */
export function showsEgress(path: string, text: string): boolean {
  return hostsIn(path, text).length > 0 || hasPlainClient(path, text);
}

/** Whether the versions of a file name different hosts, or one has both a host and a client to reach it with. */
function mayReachNewHost(path: string, versions: string[]): boolean {
  const hosts = versions.map((text) => hostsIn(path, text).join());
  const hasRequest = versions.some((text, index) => hosts[index] && hasPlainClient(path, text));
  return hasRequest || (hosts.some(Boolean) && (hosts.length === 1 || new Set(hosts).size > 1));
}

export function hostsIn(path: string, text: string): string[] {
  if (sourceKindOf(path) === 'other code' || text.search(HOST_IN_URL) < 0) return [];
  const facts = factsOf(path, text);
  return unique((facts.isScript ? facts.code : text).match(HOST_IN_URL) ?? []).sort();
}

export function hasPlainClient(path: string, text: string): boolean {
  const facts = factsOf(path, text);
  const isUsed = (name: string): boolean =>
    facts.calls.has(name) || facts.imports.some(({ specifier }) => specifier === name);
  return PLAIN_CLIENT_NAMES.some((name) => text.includes(name) && isUsed(name));
}
