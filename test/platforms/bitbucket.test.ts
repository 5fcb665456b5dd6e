import { expect, test } from 'vitest';
import { bitbucketScopes } from '../../src/platforms/bitbucket/scopes.ts';
import { change, names, read, rules } from '../support/audit.ts';
import { connectApp, DESCRIPTOR } from '../support/samples.ts';

const from = (before, after, fields = {}) => change(DESCRIPTOR, connectApp(before, fields), connectApp(after, fields));
const hooks = (...events) => ({
  modules: { repoPages: [], webhooks: events.map((event) => ({ event, url: '/hook' })) },
});

test('the 27 scopes have their ratings', () => {
  const rated = (severity) =>
    bitbucketScopes.names
      .filter((name) => bitbucketScopes.get(name).severity === severity)
      .sort()
      .join(' ');
  expect(['critical', 'high', 'medium', 'low'].map(rated)).toEqual([
    'account:write pipeline:variable project:admin repository:admin repository:delete runner:write team:write',
    'pipeline:write project:write pullrequest:write repository:write webhook',
    'account issue:write pipeline project pullrequest repository snippet:write team test:write wiki',
    'email issue runner snippet test',
  ]);
});

test('an implied scope shows its chain and the line of the scope that brings it', async () => {
  expect((await from([], ['wiki', 'pullrequest:write'])).gained).toMatchObject([
    { name: 'pullrequest:write', via: [], line: 10 },
    { name: 'repository:write', via: ['pullrequest:write'], line: 10 },
    { name: 'wiki', via: [], line: 9 },
    { name: 'pullrequest', via: ['pullrequest:write'], line: 10 },
    { name: 'repository', via: ['pullrequest:write', 'pullrequest'], line: 10 },
  ]);
});

test.for(['repository:admin', 'project:admin'])('%s implies nothing', async (scope) => {
  const app = await from(['repository:write'], [scope]);
  expect([names(app.gained), names(app.lost)]).toEqual([[scope], ['repository', 'repository:write']]);
});

test('a likely implication adds a line', async () => {
  expect((await from([], ['account:write'])).gained).toMatchObject([
    { name: 'account:write', inferred: undefined },
    { name: 'account', inferred: true, severity: 'medium' },
    { name: 'email', inferred: true, via: ['account:write', 'account'] },
  ]);
});

test('a likely implication hides no line', async () => {
  const app = await from(['pipeline:variable'], ['pipeline:write']);
  expect(app.gained).toMatchObject([
    { name: 'pipeline:write', severity: 'low', note: expect.stringContaining('probably had') },
  ]);
  expect(names(app.lost)).toEqual(['pipeline:variable']);
});

test.for([undefined, null])('scopes that are %s are all scopes', async (scopes) => {
  const app = await from(['repository'], scopes);
  expect(app.gained.map(({ via }) => via)).toEqual(Array(26).fill(['*']));
  expect([rules(app), app.lost]).toEqual([['all-scopes'], []]);
});

test('listing scopes where there were none only loses', async () => {
  const app = await from(undefined, ['repository:admin'], hooks());
  expect([app.gained, app.problems, app.lost.length]).toEqual([[], [], 26]);
});

test('an empty list is no scopes', async () => {
  expect(await from(['repository'], [])).toMatchObject({ gained: [], problems: [], lost: [{ name: 'repository' }] });
});

test.for([
  ['webhook ', /mean `webhook`\?$/],
  ['Repository', /mean `repository`\?$/],
  ['pullrequest:read', /mean `pullrequest`\?$/],
  ['repositry:admin', /mean `repository:admin`\?$/],
  ['constructor', /not shown here\.$/],
  ['read', /scope of Jira and Confluence Connect.*fails\.$/],
  ['read:repository:bitbucket', /scope of Forge.*fails\.$/],
])('%j is an unknown scope and no gain', async ([scope, hint]) => {
  const problems = [{ rule: 'unknown-scope', line: 10, message: expect.stringMatching(hint) }];
  expect(await from(['issue'], ['issue', scope])).toMatchObject({ gained: [], problems });
});

test('deprecated and redundant scopes are reported only when they are introduced', async () => {
  const scopes = ['project:write', 'issue:write', 'issue'];
  expect(rules(await from(['issue'], scopes))).toEqual(['deprecated-scope', 'redundant-scope']);
  expect(rules(await from(scopes, [...scopes, 'wiki']))).toEqual([]);
});

test('a scope that is only likely implied is not redundant', async () => {
  expect(rules(await from([], ['account:write', 'account']))).toEqual([]);
});

test('of a repeated key, every occurrence counts at the head and the last at the base', async () => {
  const repeated = connectApp(['repository:admin'], { again: ['issue'] }).replace('again', 'scopes');
  const introduced = await change(DESCRIPTOR, connectApp(['issue']), repeated);
  expect(introduced).toMatchObject({
    gained: [{ name: 'repository:admin' }],
    problems: [{ rule: 'duplicate-key', line: 11 }],
  });
  expect(names((await change(DESCRIPTOR, repeated, connectApp(['repository:admin']))).gained)).toEqual([
    'repository:admin',
  ]);
});

test.for([
  ['https://a.example.com', 'https://b.example.com/app', ['base-url:https://b.example.com']],
  ['https://a.example.com', 'http://a.example.com', ['base-url:http://a.example.com']],
  [
    'https://a.example.com',
    'https://a.example.com@evil.example.net',
    ['base-url:https://a.example.com@evil.example.net'],
  ],
  ['https://a.example.com', 'https://A.example.com:443/other', []],
  ['https://a.example.com', '{{localBaseUrl}}', ['base-url:{{localBaseUrl}}']],
  ['{{localBaseUrl}}', '${addon.base-url}/app', []],
  ['<NGROK_URL>', '$BASE_URL', []],
  ['https://a.example.com', 'http://localhost:3000', ['base-url:http://localhost:3000']],
  ['${url:https://a.example.com}', '${url:https://b.example.com}', ['base-url:https://b.example.com']],
  ['https://{{env}}.example.com', 'https://{{env}}.evil.example.net', ['base-url:https://{{env}}.evil.example.net']],
])('baseUrl from %s to %s gains %j', async ([before, after, gained]) => {
  const app = await change(
    DESCRIPTOR,
    connectApp(['issue'], { baseUrl: before }),
    connectApp(['issue'], { baseUrl: after }),
  );
  expect([names(app.gained), app.lost]).toEqual([gained, []]);
});

test('a new app gains no base-url, and the scopes of a proxy grant nothing', async () => {
  const app = await read(
    DESCRIPTOR,
    connectApp(['issue'], { modules: { proxy: { '/x': { scopes: ['repository:admin'] } } } }),
  );
  expect(names(app.gained)).toEqual(['issue']);
});

test('a webhook needs its scope, also when the change takes the scope away', async () => {
  const fields = hooks('pullrequest:created', 'repo:push');
  expect(rules(await from(['pullrequest'], ['pullrequest:write'], fields))).toEqual([]);
  expect((await from(['pullrequest'], ['repository'], fields)).problems).toMatchObject([
    { rule: 'webhook-needs-scope', message: expect.stringContaining('`pullrequest:created` needs `pullrequest`') },
  ]);
});

test('a * webhook is mentioned when new scopes widen it', async () => {
  expect((await from(['repository'], ['pullrequest', 'wiki'], hooks('*'))).gained).toMatchObject([
    { name: 'pullrequest', note: 'The `*` webhook now also delivers `pullrequest:*` events.' },
    { name: 'wiki', note: undefined },
  ]);
});
