import { expect, test } from 'vitest';
import { change, rules } from '../support/audit.ts';
import { manifest } from '../support/samples.ts';

const from = (before, after) => change('manifest.yml', manifest(before), manifest(after));
const rated = (app) => app.gained.map(({ severity, name }) => `${severity} ${name}`);

const NOTHING = 'modules: { function: [] }';
const modules = (type, ...entries) => `modules: { "${type}": [${entries.map((entry) => `{ ${entry} }`)}] }`;
const route = ({ key = 'tides', operation = 'GET', path = '/tides', scopes = 'a, b' } = {}) =>
  `key: ${key}, operation: ${operation}, path: ${path}, scopes: [${scopes}]`;
const routes = (...changes) => modules('apiRoute', ...changes.map(route));
const external = (lists) => `permissions: { external: { ${lists} } }`;
const agentWith = (verb) => `modules: { "rovo:agent": [{ key: a }], action: [{ key: act, actionVerb: ${verb} }] }`;
const connector = (value) => modules('graph:connector', `key: c, capabilities: { replicatesPermissions: ${value} }`);
const permission = (group) => modules('jira:globalPermission', `key: p, defaultGrants: [${group}]`);

const FEWER = ['medium api-route:tides:fewer-scopes'];

test.for([
  { what: 'a second route', after: routes({}, { key: 'people', path: '/people' }), gains: ['medium api-route:people'] },
  { what: 'another path', after: routes({ path: '/all' }), gains: ['medium api-route:tides'] },
  { what: 'another method', after: routes({ operation: 'DELETE' }), gains: ['medium api-route:tides'] },
  { what: 'a dropped scope', after: routes({ scopes: 'a' }), gains: FEWER },
  { what: 'a swapped scope', after: routes({ scopes: 'a, c' }), gains: FEWER },
  { what: 'a scope that becomes a variable', after: routes({ scopes: 'a, "${B}"' }), gains: FEWER },
  { what: 'a weaker twin', after: routes({ key: 'strict' }, { scopes: '' }), gains: FEWER },
  { what: 'an added scope', after: routes({ scopes: 'c, b, a' }), gains: [] },
  { what: 'another key', after: routes({ key: 'renamed' }), gains: [] },
])('an app with an API route: $what gains $gains', async ({ after, gains }) => {
  const app = await from(routes({}), after);
  expect([rated(app), app.lost]).toEqual([gains, []]);
});

test.for([
  { before: NOTHING, after: routes({}, { key: 'people', path: '/people' }), gains: ['medium module:apiRoute'] },
  { before: NOTHING, after: modules('rovo:agentConnector', 'key: a'), gains: ['medium module:rovo:agentConnector'] },
  ...['rovo:agent', 'rovo:agentConnector'].map((type) => ({
    before: modules(type, 'key: a'),
    after: modules(type, 'key: a', 'key: b'),
    gains: [`medium module:${type}:b`],
  })),
  {
    before: modules('rovo:mcp', 'key: m, tools: [read]'),
    after: modules('rovo:mcp', 'key: m, tools: [read, erase]'),
    gains: ['medium module:rovo:mcp:erase'],
  },
  { before: agentWith('GET'), after: agentWith('DELETE'), gains: ['low module:action:act'] },
  { before: modules('rovo:agent', 'key: a'), after: agentWith('GET'), gains: [] },
  { before: connector(true), after: connector(false), gains: ['medium access:everyone:c'] },
  { before: NOTHING, after: connector(true), gains: [] },
  { before: permission('jira-administrators'), after: permission('all'), gains: ['low access:everyone:p'] },
  { before: NOTHING, after: permission('none'), gains: [] },
])('from $before to $after gains $gains', async ({ before, after, gains }) => {
  expect(rated(await from(before, after))).toEqual(gains);
});

test.for([
  { after: 'fetch: { client: ["https:"] }', gains: ['critical egress:client:https:'] },
  { after: 'fetch: { client: [{ address: "WSS:" }] }', gains: ['critical egress:client:WSS:'] },
  { after: 'images: ["data:"], scripts: ["blob:"]', gains: ['high egress:scripts:blob:', 'low egress:images:data:'] },
  { after: 'images: ["http:"]', gains: ['critical egress:images:http:'] },
  { before: 'images: ["https:"]', after: 'images: [cdn.example.com, "https://*"]', gains: [] },
  {
    before: 'fetch: { images: [cdn.example.com] }',
    after: 'images: [cdn.example.com]',
    gains: ['medium egress:images:cdn.example.com'],
  },
  {
    before: 'backend: [api.example.com]',
    after: 'fetch: { backend: [api.example.com] }',
    gains: ['high egress:backend:api.example.com'],
  },
  {
    after: 'scripts: ["https://cdn.app.invalid:8443/x"]',
    gains: ['low egress:scripts:https://cdn.app.invalid:8443/x'],
  },
  { after: 'scripts: ["*.app.test"]', gains: ['low egress:scripts:*.app.test'] },
  { after: 'scripts: [app.test.example.com]', gains: ['high egress:scripts:app.test.example.com'] },
  { after: 'scripts: ["example.com/app.test"]', gains: ['high egress:scripts:example.com/app.test'] },
  { after: 'scripts: ["${HOST}.app.test"]', gains: ['high egress:scripts:${HOST}.app.test'] },
  { after: 'scripts: [unsafe-inline.example.com]', gains: ['high egress:scripts:unsafe-inline.example.com'] },
])('under external, $after gains $gains', async ({ before = '', after, gains }) => {
  expect(rated(await from(external(before), external(after)))).toEqual(gains);
});

test.for([
  { lists: 'fetch: { images: [a.example.com] }', rule: 'unrated-field', says: '`permissions.external.images`?' },
  { lists: 'client: [a.example.com]', rule: 'unrated-field', says: '`permissions.external.fetch.client`?' },
  { lists: 'styles: [unsafe-inline]', rule: 'misplaced-keyword', says: 'to `permissions.content.styles`,' },
  {
    lists: `scripts: [{ address: "'unsafe-eval'" }]`,
    rule: 'misplaced-keyword',
    says: '`permissions.content.scripts`',
  },
  { lists: `frames: ["'self'"]`, rule: 'misplaced-keyword', says: 'Remove it.' },
])('$lists grants nothing, and the message says where it belongs', async ({ lists, rule, says }) => {
  const app = await from(NOTHING, external(lists));
  expect([app.gained, app.consent]).toEqual([[], []]);
  expect(app.problems).toMatchObject([{ rule, message: expect.stringContaining(says) }]);
});

test("a provider's integration is a known field", async () => {
  const provider = (fields) => `providers: { auth: [{ key: idp${fields} }] }`;
  expect(rules(await from(provider(''), provider(', integration: { type: slack }')))).toEqual([]);
});
