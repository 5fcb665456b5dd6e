// The smaller guesses of the search for calls. Each row fails when the guess that it names is taken out.
import { expect, test } from 'vitest';
import { connectApp } from '../support/samples.ts';
import { FORGE, forgeManifest, forgeUsage, usageIn } from './support.ts';

const SEND = `${FORGE}export const send = (path, method) => api.asApp().requestJira(path, { method });\nsend('/rest/api/3/myself', 'GET');\n`;
const CLIENT =
  'class Jira { send(path, method) { return api.asApp().requestJira(`/rest/api/3${path}`, { method }); } }\nnew Jira().send("/myself", "GET");\n';

test.for([
  {
    name: 'authorize()',
    index: 'authorize().onJiraIssue(id).canEdit();',
    scope: 'read:permission:jira',
    calls: ['POST /rest/api/3/permissions/check'],
  },
  {
    name: 'a caller through props',
    index: `${CLIENT}const View = (props) => props.send('/issue', 'POST');`,
    need: 'used',
  },
  {
    name: 'a caller with a long name',
    index: `${CLIENT.replaceAll('send', 'sendJson')}const run = (it) => it.sendJson('/issue', 'POST');`,
    need: 'used',
  },
  {
    name: 'a short name on an object that is no client',
    index: `${CLIENT}const run = (mail) => mail.send(to, how);`,
    need: 'unused',
  },
  {
    name: 'a member of the same name that another file hands on',
    index: `${CLIENT}import './a';`,
    files: { 'src/a.js': 'export const run = (mail) => [mail.send(1), wrap(mail.send)];' },
    need: 'unused',
  },
  {
    name: 'a wrapper that is handed on through its module',
    index: "import * as jira from './jira';\nconst { x } = wrap(jira.send);",
    files: { 'src/jira.js': SEND },
    need: 'unknown',
  },
  {
    name: 'a short name in a bundle',
    index: "import './jira';\nimport './bundle';",
    files: { 'src/jira.js': SEND, 'src/bundle.js': 'send(a);'.repeat(4000) },
    need: 'unused',
  },
  {
    name: 'a name that its file does not export',
    index: "import './jira';\nexport const run = ({ send }) => send(to, how);",
    files: { 'src/jira.js': SEND.replace('export ', '') },
    need: 'unused',
  },
  {
    name: 'a path that only may reach a plain client',
    index:
      "class Web { submit(url) { return fetch(url); } }\nexport const run = (client) => client.submit('/rest/api/3/myself');",
    scope: 'read:jira-user',
    need: 'used',
  },
  { name: "the window's fetch", index: "window.fetch('/rest/api/3/issue', { method: 'POST' });", need: 'unused' },
  { name: 'a path in a log', index: "console.log('POST /rest/api/3/issue');", need: 'unused' },
  {
    name: 'a component that only imports the request function',
    index: "import './App.vue';",
    files: { 'src/App.vue': "<script>import { requestJira } from '@forge/bridge';</script>" },
    need: 'unused',
  },
  {
    name: 'a component that writes its path',
    index: "import './App.vue';",
    files: { 'src/App.vue': "<script>requestJira('/rest/api/3/myself');</script>" },
    need: 'unused',
  },
  {
    name: 'all of @forge/api, passed on',
    index: "import './all';",
    files: { 'src/all.js': "export * from '@forge/api';" },
    scope: 'storage:app',
    need: 'unknown',
  },
  {
    name: 'the client in the options for a package',
    index: "import { sync } from 'syncer';\nsync({ client: api.asApp() });",
    need: 'unknown',
  },
  { name: 'an import from node_modules', index: "import '../node_modules/a/index.js';", need: 'unused' },
  {
    name: "a module of Node's with a namesake",
    index: "import 'util';",
    files: { 'lib/package.json': '{}', 'lib/util.js': SEND.replace('myself', 'issue').replace('GET', 'POST') },
    need: 'unused',
  },
  {
    name: 'a file that is named like a test and asserts',
    index: '',
    files: { 'src/jiraTest.js': "expect(requestJira('/rest/api/3/issue', { method: 'POST' }));" },
    need: 'unused',
  },
  {
    name: "a path in the manifest's own text",
    index: 'require(name);',
    rest: 'links: { a: /rest/api/3/issue/A-1 }',
    need: 'unused',
  },
  {
    name: 'a manifest without source of its own beside it',
    index: 'require(name);',
    files: {
      'src/old/manifest.yml': forgeManifest([]),
      'src/old/a.js': "requestJira('/rest/api/3/issue', { method: 'POST' });",
    },
    need: 'used',
  },
  {
    name: 'a build outside the app',
    index: '',
    rest: 'resources: [{ key: a, path: ../elsewhere/site }]',
    files: { 'ui/package.json': '{}', 'ui/a.js': "import '@forge/bridge';" },
    need: 'unknown',
  },
  {
    name: 'two builds of the whole project',
    index: '',
    rest: 'resources: [{ key: a, path: dist/a }, { key: b, path: dist/b }]',
    files: { 'ui/a.js': "import '@forge/bridge';" },
    need: 'unused',
  },
])('on Forge: $name', async ({ index, files, rest, scope = 'write:jira-work', need, calls }) => {
  const usage = await forgeUsage([scope], index, files, '', rest);
  expect(usage).toMatchObject(calls ? { calls } : { needs: { [scope]: need } });
});

test('a method with a decorator can run', async () => {
  const index =
    "class Jobs { @Cron() run() { api.asApp().requestJira('/rest/api/3/issue', { method: 'POST' }); } }\nregister(Jobs);";
  expect((await forgeUsage([], index)).missing).toEqual(['write:jira-work']);
});

const SERVER = { 'app.js': "require('atlassian-connect-express');" };
const BASE = "const ROOT = '/rest/api/3';\n";

test.for([
  {
    name: 'a client under any name',
    files: {
      'a.js': `${BASE}const ask = require('got');\nask(ROOT + what(), { method: 'POST' });\nconst what = () => '/iss' + 'ue';`,
    },
    calls: 1,
  },
  {
    name: 'a method that is looked up',
    files: {
      'a.js': `${BASE}const verb = 'post', what = 'issue';\naddon.httpClient(req)[verb](\`\${ROOT}/\${what}\`);`,
    },
    calls: 1,
  },
  {
    name: 'an object of any name that is given a path',
    files: { 'a.js': "const what = 'issue';\nconst run = (it) => it.post(`/rest/api/3/${what}`);" },
    calls: 1,
  },
  {
    name: 'a lookup that is no request',
    files: { 'a.js': `${BASE}const run = (store) => store.delete(ROOT + key);\nconst key = '/issue/A-1';` },
    calls: 0,
  },
  {
    name: "another package's lookup",
    files: {
      'a.js': `${BASE}const client = require('lru-cache')();\nconst what = 'issue';\nclient.post([ROOT, what].join('/'));`,
    },
    calls: 0,
  },
  {
    name: 'a function of the app that is named like a client',
    files: {
      'a.js': `${BASE}const client = { post: (key) => key };\nconst what = 'issue';\nclient.post([ROOT, what].join('/'));`,
    },
    calls: 0,
  },
  {
    name: 'options of which nothing is known',
    files: {
      'a.js':
        "const worklogs = axios.create({ baseURL: '/rest/api/3/issue/A-1/worklog' });\nexport default (options) => worklogs.request(options);",
    },
    write: 'unknown',
  },
  {
    name: 'a whole URL beside a base',
    files: { 'a.js': "const jira = axios.create({ baseURL: '/rest/api/3' });\njira.post('https://a.io/log');" },
    write: 'unused',
  },
  {
    name: 'a client in an imported file',
    files: {
      'a.js': "import { send } from './http';\nsend('/rest/api/3/issue/A-1');",
      'http.js': 'export const send = (path) => fetch(path);',
    },
    write: 'unused',
  },
  {
    name: 'a path that a caller makes longer',
    files: {
      'a.js': "const put = (part) => addon.httpClient(req).put(`/rest/api/3/project/${part}`);\nput('A/properties/b');",
    },
    operation: 'PUT /rest/api/3/project/{projectIdOrKey}/properties/{propertyKey}',
  },
  {
    name: "a request to another host with Connect's client",
    files: { 'a.js': 'addon.httpClient(req).post(`https://a.io/${page}`);' },
    write: 'unused',
  },
  {
    name: "a route of its own that starts as Confluence's do",
    files: { 'a.py': 'route("/rest/api/palette", POST)' },
    write: 'unused',
  },
  {
    name: 'a path that fits a few operations',
    files: { 'a.py': 'client.post("/rest/api/3/issue/%s/%s" % (key, what))' },
    write: 'used',
  },
  {
    name: 'a path that ends in a slash',
    files: { 'a.py': 'client.put("/rest/api/3/issue/", key)' },
    operation: 'PUT /rest/api/3/issue/{issueIdOrKey}',
  },
  {
    name: 'paths beside a base',
    files: { 'a.py': 'base("/rest/api/3")\n\n\n\nclient.post("/issue")' },
    operation: 'POST /rest/api/3/issue',
  },
  { name: 'an SDK of Python', files: { 'a.py': 'from jira import JIRA' }, write: 'unknown' },
])('on Connect: $name', async ({ files, write, calls, operation }) => {
  const [usage] = await usageIn({ 'atlassian-connect.json': connectApp(['WRITE']), ...SERVER, ...files });
  if (write) expect(usage.needs.WRITE).toBe(write);
  else if (operation) expect(usage.calls).toEqual([operation]);
  else expect(usage.calls.filter((call) => !call.startsWith('GET'))).toHaveLength(calls);
});

const POST = "AP.request({ url: '/rest/api/3/issue', type: 'POST' });";
const app = (key, more) => connectApp(['READ'], { key, ...more });

test.for([
  {
    name: 'two apps of one folder may each make a call',
    files: { 'a.json': app('a'), 'b.json': app('b'), 'a.js': POST },
    missing: [],
  },
  {
    name: 'two copies of one app both make it',
    files: { 'a.json': app('a'), 'b.json': app('a'), 'a.js': POST },
    missing: ['WRITE'],
  },
  {
    name: 'a project without code has that of the others',
    files: { 'a/package.json': '{}', 'a/a.json': app('a'), 'b/pom.xml': '', 'b/a.py': 'get("/rest/api/3/myself")' },
    needs: { READ: 'used' },
  },
  {
    name: 'a page is all of an app without a server',
    files: {
      'a.json': app('a', { lifecycle: {} }),
      'a.html': '<script src="https://connect-cdn.atl-paas.net/all.js">',
    },
    needs: { READ: 'unused' },
  },
  {
    name: 'the route for installation shows its server',
    files: { 'a.json': app('a', { lifecycle: { installed: '/setup' } }), 'a.go': 'handle("/setup")' },
    needs: { READ: 'unused' },
  },
])('$name', async ({ name: _, files, ...expected }) => {
  expect((await usageIn(files))[0]).toMatchObject(expected);
});
