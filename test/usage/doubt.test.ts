import { expect, test } from 'vitest';
import { connectApp } from '../support/samples.ts';
import { FORGE, forgeManifest, forgeUsage, usageIn } from './support.ts';

const SCOPES = ['write:jira-work', 'manage:jira-project', 'write:confluence-content', 'storage:app'];
const unknownOf = ({ needs }) => SCOPES.filter((scope) => needs[scope] === 'unknown');
const JIRA = SCOPES.slice(0, 2);

test.for([
  ['nothing', [], 'export const run = () => 1;'],
  [
    'an unknown method',
    ['write:jira-work'],
    'export const run = (e) => api.asApp().requestJira(route`/rest/api/3/issue/${e.key}`, e);',
  ],
  ['an unknown path', JIRA, 'export const run = (e) => api.asApp().requestJira(e.path, e);'],
  ['a request function that is handed on', JIRA, 'export const run = () => wrap(api.asApp().requestJira);'],
  [
    'a wrapper that is handed on',
    JIRA,
    'const send = (path, init) => api.asApp().requestJira(path, init);\nsend(route`/rest/api/3/myself`);\nexport const run = wrap(send);',
  ],
  ['a path in a string', ['manage:jira-project'], "export const run = () => call('/rest/api/3/version/' + id, how);"],
  ['an unknown SDK', JIRA, "import { Client } from 'jira.js';"],
  ['GraphQL', SCOPES.slice(0, 3), 'api.asApp().requestGraph(query);'],
  ['a vendored client that is imported', JIRA, "import '../vendor/a';", { 'vendor/a.js': 'requestJira(path, init)' }],
  ['a file that is too large', SCOPES, "import './a';", { 'src/a.js': ' '.repeat(3e6) }],
  ['a package that is given the client', SCOPES, "import { add } from '@acme/shared';\nadd(api.asApp(), 1);"],
  ['a package that is given `api`', SCOPES, "import { add } from '@acme/shared';\nadd(api, 1);"],
  ['a handler that a package holds', SCOPES, "export { run } from '@acme/backend';"],
  ['an import that the repository lacks', SCOPES, "import { sync } from './generated/client';"],
  ['a missing import with a dot in its name', SCOPES, "import { sync } from './client.gen';"],
  ['a missing picture', [], "import logo from './logo.svg?url';"],
  ['a script with a NUL in a string', JIRA, "import './a';", { 'src/a.js': "requestJira(path.split('\0'), init);" }],
  [
    'a method that the API does not list',
    JIRA,
    "api.asApp().requestJira('/rest/api/3/issue/A-1', { method: 'HEAD' });",
  ],
  ['an import of types', [], "import { A } from './a';\nimport type { B } from './b';", { 'src/a.d.ts': '' }],
  [
    'a choice of request functions',
    SCOPES.slice(0, 3),
    'const c = api.asApp();\nexport const run = (e) => (e.jira ? c.requestJira : c.requestConfluence)(e.path, e);',
  ],
  [
    'a request function that is looked up',
    SCOPES.slice(0, 3),
    'export const run = (e) => api.asApp()[e.fn](e.path, e);',
  ],
  ['a hook under another name', [JIRA[0]], "import { useIssueProperty as use } from '@forge/react';"],
  [
    'a component that calls a wrapper',
    JIRA,
    "import './App.vue';",
    {
      'src/App.vue': "<script>import { send } from './send';\nsend(path, init);</script>",
      'src/send.js': "export const send = (path, init) => requestJira(path, init);\nsend('/rest/api/3/myself');",
    },
  ],
  [
    'a folder of tests that is imported through an alias',
    [JIRA[0]],
    "import '@/tests/api';",
    { 'src/tests/api.js': "requestJira('/rest/api/3/issue', { method: 'POST' });" },
  ],
  ['a submodule', SCOPES, '', { '.gitmodules': '' }],
  ['a handler that is not there', SCOPES, '', {}, '  consumer: []', 'app2: 1', (files) => delete files['src/index.ts']],
  ['a resource without source', SCOPES, '', {}, '', 'resources: [{ key: a, path: static/a/build }]'],
  [
    'a resource with its source beside it',
    [],
    '',
    { 'static/a/src/App.js': '' },
    '',
    'resources: [{ key: a, path: static/a/build }]',
  ],
  [
    'a remote with a token',
    SCOPES,
    '',
    {},
    '',
    'remotes: [{ key: a, baseUrl: "https://a.io", auth: { appUserToken: { enabled: true } } }]',
  ],
  ['an event that no table has', JIRA, '', {}, '  trigger: [{ key: t, function: f, events: [avi:jira:new:thing] }]'],
])('%s leaves in doubt only %j', async ([, doubtful, index, more = {}, modules, rest, edit]) => {
  const files = { 'manifest.yml': forgeManifest(SCOPES, modules, rest), 'src/index.ts': FORGE + index, ...more };
  edit?.(files);
  expect(unknownOf((await usageIn(files))[0])).toEqual(doubtful);
});

test('a scope that no table has is never unused, and a granular one that a classic one covers is', async () => {
  const { needs } = await forgeUsage(
    ['read:chat:rovo', 'read:jira-user', 'read:user:jira'],
    'api.asApp().requestJira(route`/rest/api/3/myself`);',
  );
  expect(needs).toEqual({ 'read:chat:rovo': 'unknown', 'read:jira-user': 'used', 'read:user:jira': 'unused' });
});

test.for([
  ['storage:app', "import { storage } from '@forge/api';\nstorage.get('a');"],
  ['storage:app', "import { kvs } from '@forge/kvs';\nkvs.set('a', 1);"],
  ['report:personal-data', 'privacy.reportPersonalData([]);'],
  ['read:jira-work', '', '  trigger: [{ key: t, function: f, events: [avi:jira:created:issue] }]'],
  ['read:pullrequest:bitbucket', '', '  bitbucket:mergeCheck: [{ key: m, function: f }]'],
  ['read:app-system-token', '', '  endpoint: [{ key: e, remote: r, auth: { appSystemToken: { enabled: true } } }]'],
])('%s is needed without a path by %j %s', async ([scope, index, modules]) => {
  expect((await forgeUsage([scope], index, {}, modules)).needs).toEqual({ [scope]: 'used' });
  expect((await forgeUsage([], index, {}, modules)).missing).toEqual([scope]);
});

const SERVER = { 'app.js': "require('atlassian-connect-express');" };

test.for([
  ['READ', 'used', { webhooks: [{ event: 'jira:issue_created' }] }],
  ['ACT_AS_USER', 'used', {}, { 'a.js': 'client.asUserByAccountId(id)' }],
  ['ACT_AS_USER', 'unknown', {}, { 'a.js': 'addon.httpClient(req)' }],
  ['ADMIN', 'unused', {}],
  ['ADMIN', 'unknown', {}, { 'A.java': 'clients.authenticatedAsAddon().exchange(request);' }],
  ['ADMIN', 'unknown', {}, { 'app.js': '' }],
  ['WRITE', 'used', {}, { 'test_environment.rb': 'put("/rest/api/2/issue/#{key}")\nNet::HTTP::Put' }],
  ['WRITE', 'unknown', {}, { 'a.js': 'post(issue.self + "/comment")' }],
  ['WRITE', 'unknown', {}, { 'a.js': 'comment(addon.httpClient(req), issue)' }],
  ['WRITE', 'unknown', {}, { 'a.js': 'fetch(url, { headers: { Authorization: `JWT ${token}` } })' }],
  ['WRITE', 'unknown', {}, { 'a.py': 'url = "/".join([base, "rest", "api", "2", "issue"])' }],
  ['WRITE', 'used', {}, { 'a.rb': 'call(:put, "/rest/api/2/issue/#{key}")' }],
  ['WRITE', 'used', {}, { 'A.java': 'var method = HttpMethod.PUT;\nvar path = "/rest/api/2/issue/%s";' }],
  ['WRITE', 'used', {}, { 'pages/api/build/a.js': "client.post('/rest/api/3/issue')" }],
  ['WRITE', 'unused', {}, { 'A.java': 'rest.getForObject("/rest/api/3/issue/{id}", String.class, id);' }],
  ['WRITE', 'unused', {}, { 'a.py': 'requests.get(f"{host}/rest/api/3/issue/{key}")' }],
  ['WRITE', 'unknown', {}, { 'A.java': 'send(HttpUrl.get(host + "/rest/api/3/issue/" + key));' }],
  ['WRITE', 'unknown', {}, { 'a.rb': 'API = "rest/api/2/issue"\nprivate_constant :API\n\nget("#{API}/#{key}")' }],
  ['WRITE', 'unused', {}, { 'test-e2e/setup.js': "client.post('/rest/api/3/issue')" }],
  ['WRITE', 'used', {}, { 'src/main/java/a/tests/Run.java': 'rest.postForObject("/rest/api/3/issue", x);' }],
  ['WRITE', 'unknown', {}, { 'a.js': 'const http = addon.httpClient(req);\nsync.push(http, body);' }],
  ['READ', 'unused', {}, { 'a.js': 'const user = { self: "https://a.atlassian.net/rest/api/3/user?accountId=1" };' }],
  ['pullrequest:write', 'used', {}, { 'a.py': 'requests.post(f"{API}/repositories/{repo}/pullrequests/{n}/approve")' }],
  ['account', 'used', { repoPages: [{ url: '/p?u={user.uuid}' }] }],
  ['repository', 'used', { repoPages: [{ conditions: [{ condition: 'has_file' }] }] }],
  ['repository', 'unknown', { webhooks: [{ event: '*' }] }],
  ['repository:write', 'used', {}, { 'a.sh': 'git push https://x-token-auth:$T@bitbucket.org/a/b' }],
  ['account', 'unknown', {}, { 'a.rb': 'get("/2.0/user/emails")' }],
])('on Connect, %s is %s with %j %j', async ([scope, need, modules, files]) => {
  const [{ needs }] = await usageIn({
    'atlassian-connect.json': connectApp([scope], { modules }),
    ...SERVER,
    ...files,
  });
  expect(needs[scope]).toBe(need);
});

test('in a monorepo a file belongs to the apps that reach it, and to no other', async () => {
  const call = (path) => `${FORGE}api.asApp().requestJira(route\`/rest/api/3/${path}\`);`;
  const scopes = ['read:jira-work', 'read:jira-user', 'manage:jira-configuration'];
  const apps = await usageIn({
    'a/manifest.yml': forgeManifest(scopes),
    'a/src/index.js': "import '../../b/src/shared';",
    'b/manifest.yml': forgeManifest([]),
    'b/src/index.js': call('myself'),
    'b/src/shared.js': call('project/search'),
    'tools/audit.js': call('auditing/record'),
  });
  expect(apps).toMatchObject([
    { needs: { 'read:jira-work': 'used', 'read:jira-user': 'unused', 'manage:jira-configuration': 'unused' } },
    { missing: ['read:jira-user'] },
  ]);
});

test.for([
  ['storage:app', "const { storage } = api;\nstorage.get('a');"],
  ['report:personal-data', 'api.asApp().requestAtlassian(route`/app/report-accounts`);'],
  [
    'read:jira-user',
    'const get = async <T>(path: string): Promise<T> => requestJira(`/rest/api/3/${path}`);\nget("myself");',
  ],
])('%s is used by %j', async ([scope, index]) => {
  expect((await forgeUsage([scope], index)).needs).toEqual({ [scope]: 'used' });
});

test('what a subclass replaces is neither missing nor a proof that a scope is unused', async () => {
  const base =
    "export class Base { path = 'issue';\n add() { requestJira(`/rest/api/3/${this.path}`, { method: 'POST' }); } }";
  const index =
    "import { Base } from './base';\nclass Versions extends Base { path = 'version'; }\nnew Versions().add();";
  expect(await forgeUsage(['manage:jira-project'], index, { 'src/base.js': base })).toMatchObject({
    needs: { 'manage:jira-project': 'unknown' },
    missing: [],
  });
});

test("pages alone are not all of an app that has a server, and another client's calls are never missing", async () => {
  const app = connectApp(['READ', 'WRITE'], { lifecycle: { installed: '/hooks/setup' } });
  const [pages] = await usageIn({ 'a.json': app, 'page.js': "AP.request('/rest/api/3/myself');" });
  expect(pages.needs).toMatchObject({ READ: 'used', WRITE: 'unknown' });
  const other = "const httpClient = axios.create({ auth });\nhttpClient.post('/rest/api/3/issue');";
  expect(await usageIn({ 'a.json': connectApp(['READ']), 'a.js': other })).toMatchObject([{ missing: [] }]);
});

test('a package in a committed node_modules is none of the app, and leaves no doubt', async () => {
  const files = {
    'package.json': '{}',
    'node_modules/@forge/api/package.json': '{ "name": "@forge/api" }',
    'node_modules/@forge/api/index.js': 'export const ask = (path) => client.requestJira(path, options);',
  };
  expect((await forgeUsage(['write:jira-work'], '', files)).needs).toEqual({ 'write:jira-work': 'unused' });
});

test.for([
  { sender: 'fetch', body: 'fetch(`https://example.net${path}`, { headers })', missing: [] },
  { sender: "Forge's client", body: 'api.asApp().requestJira(path)', missing: ['read:jira-user'] },
  { sender: 'code that cannot be seen', body: 'bridge(path)', missing: ['read:jira-user'] },
])("the app's own `requestJira` that sends with $sender lacks $missing", async ({ body, missing }) => {
  const index = "import { requestJira } from './http';\nrequestJira('/rest/api/3/myself');";
  const files = { 'src/http.js': `${FORGE}export function requestJira(path) { return ${body}; }` };
  expect([...new Set((await forgeUsage([], index, files)).missing)]).toEqual(missing);
});

test.for([
  { file: 'routes.js', code: "module.exports = (app) => app.post('/rest/api/3/issue', addon.authenticate(), show);" },
  { file: 'routes.py', code: "import atlassian_jwt\n@app.post('/rest/api/3/issue')\ndef show(): pass" },
])('a route of the app with an API path in $file leaves a doubt, and shows no use', async ({ file, code }) => {
  const [{ needs, calls }] = await usageIn({ 'a.json': connectApp(['WRITE']), [file]: code });
  expect([needs.WRITE, calls]).toEqual(['unknown', []]);
});

test('a field under one that is named `next` is no link from a reply', async () => {
  const index = 'export const run = (event) => api.asApp().requestJira(event.next.path);';
  expect((await forgeUsage(['read:jira-work'], index)).needs).toEqual({ 'read:jira-work': 'unknown' });
});
