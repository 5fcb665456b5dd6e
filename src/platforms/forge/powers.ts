// What a manifest grants besides its scopes.
import { descendants, isTextual, lookup, textsAt, type Value } from '../../syntax/tree.ts';
import type { WrittenValue } from '../address-coverage.ts';
import { BASE_URL, moduleRows } from '../connect/powers.ts';
import { lineIfEnabled, type PathMatch } from '../path-query.ts';
import type { PowerRow } from '../power-table.ts';
import { type ManifestAddresses, REMOTES } from './manifest-addresses.ts';
import { MODULE_POWERS } from './modules.ts';

type Row = PowerRow<ManifestAddresses>;
type Each = (match: PathMatch, addresses: ManifestAddresses) => WrittenValue[];

const entry: Each = ({ value }, addresses) => addresses.ofEntry(value);
const writtenEntry: Each = ({ value }, addresses) => addresses.writtenIn(value);
const remote: Each = ({ value }, addresses) => addresses.ofRemote(value);
const remoteByKey: Each = ({ value }, addresses) => addresses.ofRemotesNamedAt(value);
/** Where a token goes: to the remote that has the `auth` switch, or to the remote that the endpoint names. */
const receiver: Each = (match, addresses) => [
  ...remote(match, addresses),
  ...addresses.ofRemotesNamedAt(match.value, 'remote'),
];

const EXTERNAL = 'permissions.external';
/** The lists of addresses. Forge rejects `backend` and `client` outside `fetch`, and any other key inside it. */
export const EGRESS_LISTS = [`${EXTERNAL}.fetch.backend|client`, `${EXTERNAL}.!fetch|configurable|backend|client`];
const HASH = /^sha\d+-/;

const EGRESS: Row[] = [
  {
    at: [`${EXTERNAL}.fetch.backend`],
    each: entry,
    name: 'egress:backend:<address>',
    // Backend fetch ignores paths.
    id: 'egress:backend:<host>',
    severity: 'high',
    allows: 'Send data from its functions to <host>',
  },
  {
    at: [`${EXTERNAL}.fetch.client`],
    each: entry,
    name: 'egress:client:<address>',
    severity: 'high',
    allows: "Send data from users' browsers to <host>",
  },
  {
    at: [`${EXTERNAL}.scripts`],
    each: entry,
    name: 'egress:scripts:<address>',
    severity: 'high',
    allows: 'Run scripts from <host>',
  },
  {
    at: [`${EXTERNAL}.frames`],
    each: entry,
    name: 'egress:frames:<address>',
    severity: 'medium',
    allows: 'Embed pages from <host>',
  },
  {
    at: [`${EXTERNAL}.navigation`],
    each: entry,
    name: 'egress:navigation:<address>',
    severity: 'medium',
    allows: 'Send users to <host>',
  },
  {
    at: [`${EXTERNAL}.fonts|images|media|styles`],
    each: entry,
    name: 'egress:<type>:<address>',
    severity: 'medium',
    allows: 'Load <type> from <host>',
  },
  {
    at: [`${EXTERNAL}.!fetch|configurable|backend|client|scripts|frames|navigation|fonts|images|media|styles`],
    each: (match, addresses) => [
      ...writtenEntry(match, addresses),
      ...(isTextual(match.value) ? [] : addresses.ofRemotesNamedAt(match.value, 'remote')),
    ],
    name: 'egress:<type>:<address>',
    severity: 'medium',
    allows: 'Reach <host> through <type>, a kind of egress that this version of scope-audit does not know',
  },
  {
    at: [`${EXTERNAL}.configurable`],
    when: 'enabled',
    name: 'egress:configurable',
    severity: 'high',
    allows: 'Ask admins at run time to allow more hosts, which no pull request will show',
  },
];

const CONTENT: Row[] = [
  {
    at: ['permissions.content.!styles'],
    except: HASH,
    name: 'content:<type>:<value>',
    severity: 'high',
    allows: "Run code that the browser's content policy would block",
  },
  {
    at: ['permissions.content.!styles'],
    only: HASH,
    name: 'content:<type>:<value>',
    severity: 'medium',
    allows: 'Run one inline script, known by its hash',
  },
  { at: ['permissions.content.styles'], name: 'content:styles:<value>', severity: 'low', allows: 'Use inline styles' },
  {
    at: ['permissions.sandbox'],
    each: sandboxValues,
    name: 'content:sandbox:<value>',
    severity: 'low',
    allows: 'Loosen the sandbox around its frames with <value>',
  },
];

const TOKEN_SENDERS = { at: [...REMOTES, 'modules.endpoint'], each: receiver, orUnknown: true } satisfies Partial<Row>;

const SERVERS: Row[] = [
  {
    at: REMOTES,
    each: remote,
    orUnknown: true,
    name: 'remote:<origin>',
    severity: 'high',
    allows: 'Exchange data with <origin>, outside Forge',
  },
  {
    ...TOKEN_SENDERS,
    when: 'auth.appUserToken.enabled',
    name: 'remote-token:user:<origin>',
    firstAlwaysCounts: true,
    severity: 'critical',
    allows: "Give each user's API token to <origin>",
  },
  {
    ...TOKEN_SENDERS,
    when: 'auth.appSystemToken.enabled',
    name: 'remote-token:system:<origin>',
    firstAlwaysCounts: true,
    severity: 'high',
    allows: 'Give its own API token to <origin>',
  },
  { at: ['app.connect.remote'], each: remoteByKey, ...BASE_URL },
  ...moduleRows('connectModules', ['connectModules.jira:lifecycle', 'connectModules.confluence:lifecycle']),
];

const USER_DATA = {
  severity: 'medium',
  severityForAnyHost: 'medium',
  allows: "Send end users' data to <host>",
} as const;
const KNOWN_SERVER = ['remote:<origin>', 'egress:backend:<host>'];

const END_USER_DATA: Row[] = [
  {
    at: EGRESS_LISTS,
    unless: ['inScopeEUD', false],
    each: writtenEntry,
    name: 'user-data:<address>',
    id: 'user-data:<type>:<host>',
    coveredBy: ['user-data:<host>'],
    onlyIfBaseHad: ['egress:<type>:<address>'],
    ...USER_DATA,
  },
  {
    at: REMOTES,
    when: 'storage.inScopeEUD',
    each: remote,
    name: 'user-data:<origin>',
    id: 'user-data:<host>',
    coveredBy: ['user-data:backend:<host>'],
    onlyIfBaseHad: KNOWN_SERVER,
    ...USER_DATA,
  },
  {
    at: REMOTES,
    unless: ['storage.inScopeEUD', false],
    each: (match, addresses) => (storesUserDataByDefault(match.value) ? remote(match, addresses) : []),
    name: 'user-data:<origin>',
    // This has its own id, so that writing `inScopeEUD: true` is still reported where it was only the default.
    id: 'user-data:by-default:<host>',
    coveredBy: ['user-data:<host>', 'user-data:backend:<host>'],
    onlyIfBaseHad: KNOWN_SERVER,
    ...USER_DATA,
  },
];

const PROVIDER_TOKEN = {
  each: remoteByKey,
  name: 'provider-token:<key>:<origin>',
  provider: { name: '<key>' },
  severity: 'high',
  onlyIfBaseHad: ['provider:<key>'],
} satisfies Partial<Row>;
const SECRET_TO = 'provider-token:<key>:secret:<origin>';

const PROVIDERS: Row[] = [
  {
    at: ['providers.auth.key'],
    orUnknown: true,
    name: 'provider:<value>',
    provider: { name: '<value>' },
    severity: 'high',
    allows: 'Have users sign in to the outside service <value>, and call it as them',
  },
  {
    at: ['providers.auth.scopes'],
    orUnknown: true,
    name: 'provider:<key>:<value>',
    provider: { name: '<key>', scope: '<value>' },
    severity: 'high',
    allows: 'Use the scope <value> of the outside service <key>',
  },
  {
    ...PROVIDER_TOKEN,
    at: ['providers.auth.actions.!authorization|retrieveProfile.remote'],
    id: SECRET_TO,
    allows: 'Send its client secret for <key> to <origin>',
  },
  {
    ...PROVIDER_TOKEN,
    at: ['providers.auth.remotes', 'providers.auth.actions.authorization|retrieveProfile.remote'],
    coveredBy: [SECRET_TO],
    allows: "Send users' sign-ins and tokens for <key> to <origin>",
  },
];

export const FORGE_POWERS: Row[] = [
  {
    at: ['permissions.scopes.*'],
    when: 'allowImpersonation',
    name: 'impersonate:<type>',
    severity: 'critical',
    allows: 'Use <type> as any user, even one who is not using the app',
  },
  ...EGRESS,
  ...CONTENT,
  ...SERVERS,
  ...END_USER_DATA,
  ...PROVIDERS,
  ...MODULE_POWERS,
];

/** Without `inScopeEUD`, Forge assumes that a remote stores end users' data, unless its `operations` lack `storage`. */
export function storesUserDataByDefault(value: Value): boolean {
  const operations = textsAt(value, 'operations');
  const isUnsaid = lookup(value, 'storage', 'inScopeEUD').every(({ type }) => type === 'absent');
  return isUnsaid && (operations.length === 0 || operations.some((operation) => operation.value === 'storage'));
}

/** The values under `permissions.sandbox`, which may be a list of names or a map of switches. */
function sandboxValues({ value }: PathMatch): WrittenValue[] {
  return descendants(value).flatMap((part): WrittenValue[] => {
    if (isTextual(part)) return [{ text: part.value, line: part.line }];
    const switches = part.type === 'map' ? part.entries.filter((field) => field.value.type === 'scalar') : [];
    return switches.flatMap(({ key = '', value: on, line }) =>
      lineIfEnabled(on) === undefined ? [] : { text: key, line },
    );
  });
}
