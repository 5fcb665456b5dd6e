// The one table of what makes requests: HTTP clients whose calls are followed, and SDKs whose calls cannot be seen.
// To add a client or an SDK, add a row.
import { unique } from '../model/lists.ts';
import type { Requirement } from './needs.ts';
import type { Product } from './signs.ts';

/** Whose credentials a request carries: a Forge app's, a Connect app's, or whichever the code gives it. */
export type Credentials = 'forge' | 'connect' | 'given';

export interface Client {
  credentials: Credentials;
  /** The one product that it calls. */
  product?: Product;
  /** Functions that are this client wherever they come from. */
  functions?: string[];
  /** The npm packages that export it. */
  packages?: string[];
  /** The names by which code reaches it without an import: a global, a parameter or a member. */
  names?: string[];
  /** For functions that make one fixed request, when they are called on the result of the function `after`. */
  request?: { after: string; method: string; path: string };
  /** The name by which to search for it, when its functions have common names. */
  knownBy?: string;
}

/** The `properties` API of older versions of @forge/api, as in `properties.onJiraIssue(key).get(name)`. */
const PROPERTY_CLIENTS = Object.entries({ onJiraIssue: 'issue', onJiraProject: 'project' }).flatMap(([after, owner]) =>
  Object.entries({ get: 'GET', set: 'PUT', delete: 'DELETE' }).map(
    ([name, method]): Client => ({
      credentials: 'forge',
      product: 'jira',
      functions: [name],
      knownBy: after,
      request: { after, method, path: `/rest/api/3/${owner}/\${key}/properties/\${name}` },
    }),
  ),
);

/** The first row that fits counts. */
export const CLIENTS: readonly Client[] = [
  { credentials: 'forge', product: 'jira', functions: ['requestJira'] },
  { credentials: 'forge', product: 'confluence', functions: ['requestConfluence'] },
  { credentials: 'forge', product: 'bitbucket', functions: ['requestBitbucket'] },
  {
    credentials: 'forge',
    product: 'jira',
    functions: ['onJira', 'onJiraIssue', 'onJiraProject'],
    request: { after: 'authorize', method: 'POST', path: '/rest/api/3/permissions/check' },
  },
  {
    credentials: 'forge',
    product: 'confluence',
    functions: ['onConfluenceContent'],
    request: { after: 'authorize', method: 'POST', path: '/wiki/rest/api/content/${id}/permission/check' },
  },
  ...PROPERTY_CLIENTS,
  { credentials: 'given', packages: ['axios'], names: ['axios'] },
  {
    credentials: 'given',
    packages: ['@forge/api', 'node-fetch', 'cross-fetch', 'isomorphic-fetch', 'isomorphic-unfetch', 'undici', 'ofetch'],
    names: ['fetch'],
  },
  { credentials: 'given', packages: ['got', 'ky', 'superagent', 'needle', 'http', 'https', 'node:http', 'node:https'] },
  { credentials: 'given', packages: ['request', 'request-promise', 'request-promise-native'] },
  { credentials: 'given', packages: ['jquery'], names: ['$', 'jQuery', 'XMLHttpRequest'] },
  { credentials: 'given', packages: ['ws'], names: ['WebSocket', 'EventSource', 'sendBeacon'] },
  { credentials: 'connect', names: ['AP', 'httpClient'] },
];

/** The members of a client that make a request, each with its HTTP method. Without one, the options hold it. */
export const REQUEST_MEMBERS: ReadonlyMap<string, string | undefined> = new Map([
  ['get', 'GET'],
  ['getJSON', 'GET'],
  ['post', 'POST'],
  ['put', 'PUT'],
  ['patch', 'PATCH'],
  ['delete', 'DELETE'],
  ['del', 'DELETE'],
  ['fetch', undefined],
  ['request', undefined],
  ['ajax', undefined],
  ['axios', undefined],
  ['sendBeacon', 'POST'],
  ['WebSocket', undefined],
  ['EventSource', undefined],
]);

/** The options under which a client such as `axios.create({ baseURL })` keeps the start of its URLs. */
export const BASE_URL_OPTIONS = ['baseURL', 'baseUrl', 'prefixUrl'];

export interface Sdk {
  /** Fits the name of an npm package. */
  packages?: RegExp;
  /** Fits the line by which a language without a reader imports it. */
  imports?: RegExp;
  /** The scopes that its calls may need. Absent for a package that makes no call of its own. */
  anyScopeOf?: Requirement['anyScopeOf'];
}

/** Forge's packages that need no scope, or whose needs are in forge/source-signs.ts. Any other counts as an SDK. */
const KNOWN_FORGE_PACKAGES = [
  ...['api', 'bridge', 'resolver', 'response', 'react', 'hooks', 'ui', 'ui-jira', 'ui-confluence'],
  ...['jira-bridge', 'confluence-bridge', 'dashboards-bridge', 'kvs', 'storage', 'cache', 'object-store', 'os', 'sql'],
  ...['events', 'realtime', 'llm', 'metrics', 'egress', 'feature-flags', 'feature-flags-node', 'manifest'],
];

/** The first row that fits counts. */
export const SDKS: readonly Sdk[] = [
  { packages: new RegExp(`^@forge/(${KNOWN_FORGE_PACKAGES.join('|')})$`) },
  { packages: /^(@atlaskit|@types)\/|^(node|electron)-forge$|^@electron-forge\// },
  { packages: /^(@atlassian\/)?atlassian-(connect|jwt|oauth)|^@atlassian\/aui/ },
  { packages: /markdown|jira2md|adf/ },
  { packages: /\bforge\b/i, anyScopeOf: 'everything' },
  {
    packages: /jira/i,
    imports:
      /(?<=^ *(?:from|import) )jira\b|com\.atlassian\.jira\.rest\.client|(?<=\/)go-jira|\bJIRA::Client\b|\bJiraRestApi\b|\bAtlassian\.Jira\b/m,
    anyScopeOf: 'jira',
  },
  { packages: /confluence/i, anyScopeOf: 'confluence' },
  {
    packages: /bitbucket/i,
    imports: /(?<=^ *(?:from|import) )(py)?bitbucket\b|(?<=\/)go-bitbucket|\bBitBucket\.new\b/m,
    anyScopeOf: 'bitbucket',
  },
  { packages: /atlassian/i, imports: /(?<=^ *(?:from|import) )atlassian\b|(?<=\/)go-atlassian/m, anyScopeOf: 'apis' },
];

/** The clients that are one function with the app's credentials, such as `requestJira`, by that function's name. */
export const REQUEST_FUNCTIONS: ReadonlyMap<string, Client> = new Map(
  CLIENTS.flatMap((client) => (client.request ? [] : (client.functions ?? []).map((name) => [name, client]))),
);

/** The names that show a script to make requests with the app's credentials. */
export const APP_CLIENT_NAMES: readonly string[] = unique(
  CLIENTS.filter(({ credentials }) => credentials !== 'given').flatMap(
    ({ knownBy, functions = [], names = [] }) => knownBy ?? [...functions, ...names],
  ),
);
