import { expect, test } from 'vitest';
import { auditChange, names } from '../support/audit.ts';
import { pullRequest } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { connectApp, forgeApp, manifest, POLICY } from '../support/samples.ts';

const SCOPES = ['read:repository:bitbucket', 'read:pullrequest:bitbucket', 'admin:repository:bitbucket'];
const OLD = { 'legacy/app.json': connectApp(['pullrequest', 'webhook']) };
const NEW = { 'forge/manifest.yml': forgeApp(SCOPES, 'deploy-helper') };

async function successor(base, head) {
  return (await auditChange(base, head)).apps.find(({ platform }) => platform === 'forge');
}

test.for([
  ['lies untouched', {}],
  ['is deleted', { 'legacy/app.json': null }],
])('only what is really new is gained when the descriptor %s', async ([, head]) => {
  const { report, summary } = await action(await pullRequest(OLD, { ...NEW, ...head }));
  expect(report.apps[0]).toMatchObject({
    gained: [{ name: 'admin:repository:bitbucket' }],
    carried: [
      { name: 'read:pullrequest:bitbucket', from: 'pullrequest', derived: true },
      { name: 'read:repository:bitbucket', from: 'repository', derived: true },
    ],
    succeeds: { path: 'legacy/app.json', matchedBy: 'key', noCounterpart: ['webhook'] },
  });
  expect(report.apps[0].operations).not.toContain('GET /repositories/{workspace}/{repo_slug}/pullrequests');
  expect(summary).toMatch(/because its `app.connect.key`.*no counterpart of `webhook`/);
});

test("READ to read:connect-jira gains nothing, nor does a remote on the app's own server", async () => {
  const head = {
    'manifest.yml': `remotes: [{ key: connect, baseUrl: "https://deploy.example.com" }]\n${forgeApp(['read:connect-jira'], 'deploy-helper')}`,
  };
  const report = await auditChange({ 'a.json': connectApp(['READ']) }, head, { failOn: 'low' });
  expect([report.verdict, report.severity, names(report.apps[0].carried)]).toEqual([
    'pass',
    'none',
    ['read:connect-jira', 'remote:https://deploy.example.com'],
  ]);
});

test('a templated key matches the only Connect app for the product, and says so', async () => {
  const base = {
    'a.json': connectApp(['pullrequest'], { key: '${key}' }),
    'jira.json': connectApp(['READ'], { key: 'jira' }),
  };
  expect(await successor(base, NEW)).toMatchObject({
    gained: [{}],
    succeeds: { path: 'a.json', matchedBy: 'only-app' },
  });
});

test.for([
  ['the manifest names no Connect key', OLD, { 'manifest.yml': forgeApp(SCOPES) }],
  [
    'a templated key cannot come out the same',
    { 'a.json': connectApp(['pullrequest'], { key: 'other-{{env}}' }) },
    NEW,
  ],
  ['the keys differ', OLD, { 'manifest.yml': forgeApp(SCOPES, 'other') }],
  [
    'two apps could be meant',
    { ...OLD, 'b.json': connectApp(['pullrequest'], { key: 'b' }) },
    { 'manifest.yml': forgeApp(SCOPES, '${KEY}') },
  ],
  ['the app is for another product', { 'a.json': connectApp(['ADMIN']) }, NEW],
  ['the app is ignored', { ...OLD, [POLICY]: 'ignore: [legacy/]' }, NEW],
  ['the app arrives in the same change', {}, { ...OLD, ...NEW }],
  ['a copy under the same key holds less', { ...OLD, 'legacy/prod.json': connectApp(['issue']) }, NEW],
])('nothing is carried when %s', async ([, base, head]) => {
  expect(names((await successor(base, head)).gained)).toEqual(SCOPES.toSorted());
});

test("a Confluence app's READ does not carry over to Jira", async () => {
  const base = { 'a.json': connectApp(['READ'], { modules: { dynamicContentMacros: [] } }) };
  const app = await successor(base, {
    'manifest.yml': forgeApp(['read:connect-confluence', 'read:jira-work'], 'deploy-helper'),
  });
  expect(names(app.gained)).toEqual(['read:jira-work']);
});

const CONFLUENCE = { 'a.json': connectApp(['READ'], { modules: { dynamicContentMacros: [] } }) };
const PAGES = ['read:page:confluence', 'write:blogpost:confluence'];
const manifestWith = (scopes) => ({ 'manifest.yml': forgeApp(scopes, 'deploy-helper') });

test.for([
  ['with the manifest', CONFLUENCE, [], 'READ'],
  ['after a manifest without scopes', { ...CONFLUENCE, ...manifestWith([]) }, [], 'READ'],
  [
    'after the descriptor is gone',
    manifestWith(['read:connect-confluence']),
    ['read:connect-confluence'],
    'read:connect-confluence',
  ],
])('a granular scope is carried when it comes %s', async ([, base, kept, from]) => {
  expect(await successor(base, manifestWith([...kept, ...PAGES]))).toMatchObject({
    carried: [{ name: PAGES[0], from }],
    gained: [{ name: PAGES[1], severity: 'high' }],
  });
});

test('a descriptor that the manifest has replaced carries nothing more', async () => {
  const base = { 'a.json': connectApp(['WRITE']), ...manifestWith(['read:connect-jira']) };
  const app = await successor(base, manifestWith(['read:connect-jira', 'write:connect-jira']));
  expect(names(app.gained)).toEqual(['write:connect-jira']);
});

test('fetching from the carried remote is carried, and from any other is not', async () => {
  const app = (hosts) => ({
    'manifest.yml': `remotes: [{ key: home, baseUrl: "https://deploy.example.com" }]
permissions: { external: { fetch: { backend: [${hosts}] } } }
app: { id: "ari:cloud:ecosystem::app/1", connect: { key: deploy-helper, remote: home } }`,
  });
  for (const base of [CONFLUENCE, app('')]) {
    const { gained } = await successor(base, app('{ remote: home }, other.example.net'));
    expect(names(gained)).toEqual(['egress:backend:other.example.net']);
  }
});

const linked = (scopes, id = '0000-1111') => ({
  'a.json': connectApp(scopes, { forgeAppId: `ari:cloud:ecosystem::app/${id}` }),
});

test.for([
  ['at the base', linked(['pullrequest']), {}, 2],
  [
    'in the same change, which cannot add to what is carried',
    { 'a.json': connectApp(['repository']) },
    linked(['pullrequest']),
    1,
  ],
  ['to another app', linked(['pullrequest'], '2222'), {}, 0],
])('a Bitbucket app is linked by forgeAppId %s', async ([, base, head, carried]) => {
  const app = await successor(base, { ...head, 'manifest.yml': forgeApp(SCOPES) });
  expect([app.carried?.length ?? 0, app.gained.length]).toEqual([carried, SCOPES.length - carried]);
});

const HOME = 'remotes: [{ key: home, baseUrl: "https://deploy.example.com" }]\n';

test.for([
  ['a scope', forgeApp(['read:repository:bitbucket'])],
  ['only a module', manifest('modules: { "bitbucket:repoMainMenuPage": [{ key: page }] }')],
])("a linked Bitbucket app's own server is carried when it comes after a manifest with %s", async ([, earlier]) => {
  const app = await successor(
    { ...linked(['repository']), 'manifest.yml': earlier },
    { 'manifest.yml': HOME + earlier },
  );
  expect([names(app.carried), app.gained]).toEqual([['remote:https://deploy.example.com'], []]);
});

test.for([
  ['write:pipeline:bitbucket', linked(['pipeline:variable']), []],
  ['write:jira-work', manifestWith(['admin:connect-jira']), ['admin:connect-jira']],
])('%s is low when its counterpart was only likely held', async ([name, base, kept]) => {
  const { gained } = await successor(base, manifestWith([...kept, name]));
  expect(gained).toMatchObject([{ name, severity: 'low', note: 'The app probably had this already.' }]);
});

test('nothing is carried to a second manifest from a descriptor that another has replaced', async () => {
  const base = { 'a.json': connectApp(['WRITE']), ...manifestWith(['read:connect-jira']) };
  const second = forgeApp(['write:connect-jira'], 'deploy-helper').replace('0000-1111', '2222');
  expect(names((await successor(base, { 'b/manifest.yml': second })).gained)).toContain('write:connect-jira');
});

test.for([
  ['other.example.net', ['base-url:https://other.example.net']],
  ['deploy.example.com', []],
])('a manifest that takes the Connect app to its remote %s gains %j', async ([host, expected]) => {
  const remotes = `remotes: [{ key: api, baseUrl: "https://${host}" }]\n`;
  const base = { 'a.json': connectApp(['READ']), 'manifest.yml': remotes + forgeApp([]) };
  const head = { 'manifest.yml': `${remotes}${forgeApp(['read:connect-jira'], 'deploy-helper')}    remote: api\n` };
  expect(names((await successor(base, head)).gained)).toEqual(expected);
});
