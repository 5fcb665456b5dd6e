import { describe, expect, test } from 'vitest';
import { change, names, read, rules } from '../support/audit.ts';
import { connectApp, DESCRIPTOR, manifest } from '../support/samples.ts';

const from = (before, after) => change('manifest.yml', manifest(before), manifest(after));
const rated = (app) => app.gained.map(({ severity, name }) => `${severity} ${name}`);

const NOTHING = 'modules: { function: [] }';
const remote = (fields, more = '') => `remotes: [{ key: api, ${fields} }]\n${more}`;
const backend = (entry) => `permissions: { external: { fetch: { backend: [${entry}] } } }`;
const module = (type, fields = 'name: M') => `modules: { "${type}": [{ key: m, ${fields} }] }`;
const patterns = (list) => `configurable: { supportedPatterns: [${list}] }`;
const TOKEN = 'auth: { appUserToken: { enabled: true } }';
const A = 'baseUrl: "https://a.example.net"';
const STATIC = 'response: { type: static }';
const SIGNED = 'request: { authentication: hmacSharedSecret }';
const provider = (remotes, exchange) => `remotes: [{ key: a, ${A} }, { key: b, baseUrl: "https://b.example.net" }]
providers: { auth: [{ key: idp, remotes: [${remotes}], actions: { exchange: { remote: ${exchange} } } }] }`;
const variable = (name, fallback) =>
  remote(
    `baseUrl: "\${${name}}"`,
    fallback && `environment: { variables: [{ key: ${name}, default: "${fallback}" }] }`,
  );

describe('Forge', () => {
  test.for([
    [
      'a remote open to any host',
      remote(`${A}, ${TOKEN}`),
      remote(`configurable: {}, ${TOKEN}`),
      ['critical remote-token:user:*', 'critical remote:*'],
    ],
    ['a pattern', remote(A), remote(patterns('"*.b.example.net"')), ['high remote:https://*.b.example.net']],
    ['a narrower pattern', remote(patterns('"*.b.example.net"')), remote(patterns('"eu.b.example.net"')), []],
    ['a configurable remote that is pinned', remote(`configurable: {}, ${TOKEN}`), remote(`${A}, ${TOKEN}`), []],
    [
      'egress through a configurable remote',
      remote(A, backend('{ remote: api }')),
      remote(`${A}, ${patterns('"*"')}`, backend('{ remote: api }')),
      ['critical egress:backend:*', 'critical remote:*'],
    ],
    [
      'a remote under modules',
      NOTHING,
      module('remote', `${A}, ${TOKEN}`),
      ['critical remote-token:user:https://a.example.net', 'high remote:https://a.example.net'],
    ],
    [
      'a remote in an override',
      NOTHING,
      `${NOTHING}\noverrides: [{ value: { ${remote(A)} } }]`,
      ['high remote:https://a.example.net'],
    ],
    [
      'a backend address that moves into remotes',
      backend('a.example.net'),
      remote(A, backend('{ remote: api }')),
      ['low remote:https://a.example.net'],
    ],
    [
      'a first token to a placeholder',
      '',
      remote(`baseUrl: "\${URL}", ${TOKEN}`),
      ['critical remote-token:user:${URL}', 'low remote:${URL}'],
    ],
    [
      'the same with a token',
      backend('a.example.net'),
      remote(`${A}, ${TOKEN}`),
      ['critical remote-token:user:https://a.example.net', 'low remote:https://a.example.net'],
    ],
    ['a remote that a wildcard reached', backend('"*"'), remote(A), ['high remote:https://a.example.net']],
    [
      'a pipelines provider',
      NOTHING,
      module('bitbucket:dynamicPipelinesProvider'),
      ['critical module:bitbucket:dynamicPipelinesProvider'],
    ],
    ['a language model', NOTHING, module('llm'), ['medium module:llm']],
    ['a database', NOTHING, module('sql'), ['low module:sql']],
    ['containers', NOTHING, `${NOTHING}\nservices: [{ key: s }]`, ['medium module:services']],
    ['an empty list of agents', NOTHING, 'modules: { "rovo:agent": [] }', []],
    ['a panel', NOTHING, module('jira:issuePanel'), []],
    [
      'people without a licence',
      module('macro'),
      module('macro', 'unlicensedAccess: [anonymous, customer]'),
      ['high access:anonymous:m', 'medium access:customer:m'],
    ],
    [
      'more listeners',
      module('event', 'allowedRecipients: [a]'),
      module('event', 'allowedRecipients: [a, b, c]'),
      ['medium access:apps:m'],
    ],
    ['fewer listeners', module('event', 'allowedRecipients: ["*"]'), module('event', 'allowedRecipients: [a]'), []],
    ['a new trigger', NOTHING, module('webtrigger'), ['high webtrigger:m']],
    [
      'a trigger that opens up',
      module('webtrigger', `${STATIC}, ${SIGNED}`),
      module('webtrigger'),
      ['high webtrigger:m:dynamic', 'high webtrigger:m:unauthenticated'],
    ],
    [
      'a trigger that spells out its defaults',
      module('webtrigger'),
      module('webtrigger', 'response: { type: dynamic }'),
      [],
    ],
    ['a trigger that closes', module('webtrigger'), module('webtrigger', `${STATIC}, ${SIGNED}`), []],
    [
      'a token that goes further',
      provider('a', 'a'),
      provider('a, b', 'a'),
      ['high provider-token:idp:https://b.example.net'],
    ],
    [
      'a secret that goes where tokens went',
      provider('a, b', 'a'),
      provider('a, b', 'b'),
      ['high provider-token:idp:https://b.example.net'],
    ],
    ['a new provider', provider('a', 'a').split('\n')[0], provider('a', 'b'), ['high provider:idp']],
    [
      'user data by default',
      backend('{ address: a.example.net, inScopeEUD: false }'),
      backend('a.example.net'),
      ['medium user-data:a.example.net'],
    ],
    [
      'user data to a host that images come from',
      'permissions: { external: { images: [a.example.net], fetch: { backend: [{ address: a.example.net, inScopeEUD: false }] } } }',
      'permissions: { external: { images: [a.example.net], fetch: { backend: [{ address: a.example.net, inScopeEUD: true }] } } }',
      ['medium user-data:a.example.net'],
    ],
    ['user data spelled out', backend('a.example.net'), backend('{ address: a.example.net, inScopeEUD: true }'), []],
    [
      'user data to a new address',
      NOTHING,
      backend('{ address: a.example.net, inScopeEUD: true }'),
      ['high egress:backend:a.example.net'],
    ],
    [
      'user data on a remote',
      remote(`${A}, storage: { inScopeEUD: false }`),
      remote(`${A}, storage: { inScopeEUD: true }`),
      ['medium user-data:https://a.example.net'],
    ],
    [
      'a sandbox',
      NOTHING,
      'permissions: { scopes: [storage:app], sandbox: [allow-popups] }',
      ['low content:sandbox:allow-popups', 'low storage:app'],
    ],
    ['a renamed variable', variable('A'), variable('B'), ['low remote:${B}']],
    [
      'a variable whose default is a new host',
      remote(A),
      variable('B', 'https://b.example.net'),
      ['high remote:https://b.example.net', 'low remote:${B}'],
    ],
    [
      'a renamed variable in a host',
      backend('"${A}.a.example.net"'),
      backend('"${B}.a.example.net"'),
      ['low egress:backend:${B}.a.example.net'],
    ],
    ['a remote that is defined elsewhere', NOTHING, backend('{ remote: api }'), ['high egress:backend:${api}']],
  ])('%s', async ([, before, after, gains]) => {
    expect(rated(await from(before, after))).toEqual(gains);
  });

  test('what is widened is not lost, nor is what is only a detail of another grant', async () => {
    expect((await from(remote(`${A}, ${TOKEN}`), remote(`configurable: {}, ${TOKEN}`))).lost).toEqual([]);
    expect(names((await from(module('webtrigger'), NOTHING)).lost)).toEqual(['webtrigger:m']);
  });

  test.for([
    ['http://localhost:3000', 'low'],
    ['http://127.0.0.1', 'low'],
    ['http://[::1]:80', 'low'],
    ['${HOST}/api', 'low'],
    ['https://api.${DOMAIN}', 'low'],
    ['https://<your-host>', 'low'],
    ['$BASE_URL', 'low'],
    ['https://YOUR_HOST/x', 'low'],
    ['https://${ENV}.example.com', 'high'],
    ['${SCHEME}://example.com', 'high'],
    ['https://example.com:${PORT}', 'high'],
    ['https://EXAMPLE.COM', 'high'],
    ['https://localhost.example.com', 'high'],
    ['https://localhost:80@example.com', 'high'],
  ])('egress to %s is %s', async ([address, severity]) => {
    expect((await from(NOTHING, backend(`"${address}"`))).gained).toMatchObject([{ severity }]);
  });

  test.for([
    ['teleport: true', 'teleport'],
    ['modules: { "jira:teleporter": [{ key: m }] }', 'jira:teleporter'],
    ['permissions: { devices: { camera: true } }', 'permissions.devices'],
    ['permissions: { external: { sockets: { open: true } } }', 'permissions.external.sockets'],
    ['permissions: { scopes: { "read:jira-work": { forever: true } } }', 'permissions.scopes.read:jira-work.forever'],
    [remote(`${A}, auth: { adminToken: { enabled: true } }`), 'remotes.auth.adminToken'],
    ['providers: { vault: [] }', 'providers.vault'],
    [
      'providers: { auth: [{ pkce: true, actions: { exchange: { path: /t, copy: b } } }] }',
      'providers.auth.actions.exchange.copy',
    ],
    [
      module('endpoint', 'route: { path: /a }, auth: { adminToken: { enabled: true } }'),
      'modules.endpoint.auth.adminToken',
    ],
  ])('%s is unrated', async ([body, field]) => {
    const message = expect.stringContaining(`\`${field}\``);
    const { problems } = await from(NOTHING, body);
    expect(problems.filter(({ rule }) => rule === 'unrated-field')).toMatchObject([{ message }]);
  });

  test.for([
    ['jira:lifecycle', 'shared secret'],
    ['bitbucket:lifecycle', 'tokens'],
  ])('a URL of %s on another host is one callback, which gets the %s', async ([type, what]) => {
    const app = await from(
      NOTHING,
      `${NOTHING}\nconnectModules: { "${type}": [{ installed: "https://b.example.net/i" }] }`,
    );
    expect(app.gained).toMatchObject([
      { name: 'callback:https://b.example.net', severity: 'high', description: expect.stringContaining(what) },
    ]);
  });

  test('an unrated field is reported again when its content changes, and only then', async () => {
    const before = 'teleport: { to: [mars, moon], fast: true }';
    expect(rules(await from(before, '\nteleport: { fast: true, to: [moon, mars] }'))).toEqual([]);
    expect(rules(await from(before, 'teleport: { to: [mars, sun], fast: true }'))).toEqual(['unrated-field']);
  });

  test('a module of an unknown type is reported when it comes, and not when it goes', async () => {
    const [one, two] = ['{ key: a }', '{ key: a }, { key: b }'].map((list) => `modules: { teleporter: [${list}] }`);
    expect([rules(await from(one, two)), rules(await from(two, one))]).toEqual([['unrated-field'], []]);
  });
});

describe('Connect', () => {
  const OTHER = 'https://other.example.net';
  const modules = (type, fields) => ({ modules: { [type]: [{ key: 'm', ...fields }] } });
  const gains = async (before, after) =>
    rated(await change(DESCRIPTOR, connectApp(['repository'], before), connectApp(['repository'], after)));

  test.for([
    [{ lifecycle: { installed: `${OTHER}/i` } }, [`high callback:${OTHER}`]],
    [{ lifecycle: { installed: '//other.example.net/i' } }, [`high callback:${OTHER}`]],
    [{ lifecycle: { installed: 'https://deploy.example.com/i', enabled: '{{base}}/e' } }, []],
    [{ lifecycle: { installed: '${BASE_URL}/i', enabled: '${url}', disabled: '{{page}}.php' } }, []],
    [modules('repoPages', { url: "{% url 'page' %}{repository.uuid}" }), []],
    [{ lifecycle: { installed: '${HOOK_URL}/i' } }, ['low callback:${HOOK_URL}']],
    [
      { lifecycle: { installed: '{{localBaseUrl}}.other.example.net/i' } },
      ['high callback:{{localBaseUrl}}.other.example.net'],
    ],
    [modules('webhooks', { event: 'repo:push', url: `${OTHER}/w` }), [`high callback:${OTHER}`]],
    [{ modules: { proxy: { '/image/{x}': { destination: `${OTHER}/p` } } } }, [`high callback:${OTHER}`]],
    [
      modules('repoPages', { url: `${OTHER}/p`, icon: { url: 'https://cdn.example.net/i' } }),
      [`medium egress:frames:${OTHER}`],
    ],
    [modules('repoPages', { url: '/p?next=https://other.example.net' }), []],
    [modules('webItems', { url: `${OTHER}/p` }), []],
    [{ modules: { icon: { url: `${OTHER}/i.png` } } }, []],
    [modules('webItems', { url: `${OTHER}/p`, target: { type: 'dialog' } }), [`medium egress:frames:${OTHER}`]],
    [{ regionBaseUrls: { EU: OTHER } }, [`high base-url:${OTHER}`]],
    [{ baseUrl: 'http://localhost:3000' }, ['low base-url:http://localhost:3000']],
    [
      { modules: { oauthConsumer: { scopes: ['repository', 'pullrequest:write'] } } },
      ['high consumer:pullrequest:write', 'high consumer:repository:write', 'medium consumer:pullrequest'],
    ],
  ])('%j gains %j', async ([fields, expected]) => {
    expect(await gains({}, fields)).toEqual(expected);
  });

  test("the lifecycle gives a webhook's host the shared secret, and a webhook gives the lifecycle's host no more", async () => {
    const [lifecycle, webhook] = [
      { lifecycle: { installed: `${OTHER}/i` } },
      modules('webhooks', { url: `${OTHER}/w` }),
    ];
    expect(await gains(webhook, { ...webhook, ...lifecycle })).toEqual([`high callback:${OTHER}`]);
    expect(await gains(lifecycle, { ...webhook, ...lifecycle })).toEqual([]);
  });

  test('a callback that stays behind when the app moves is no gain', async () => {
    const lifecycle = { installed: 'https://deploy.example.com/i' };
    expect(await gains({ lifecycle }, { lifecycle, baseUrl: OTHER })).toEqual([`high base-url:${OTHER}`]);
  });

  test('a scope that the app gives up and its consumer keeps is no gain', async () => {
    const fields = { modules: { oauthConsumer: { scopes: ['webhook'] } } };
    const app = await change(DESCRIPTOR, connectApp(['webhook'], fields), connectApp(['wiki'], fields));
    expect(names(app.gained)).toEqual(['wiki']);
  });

  test('a new app is not asked where it runs', async () => {
    expect((await read(DESCRIPTOR, connectApp(['wiki'], { regionBaseUrls: { EU: OTHER } }))).gained).toHaveLength(1);
  });
});
