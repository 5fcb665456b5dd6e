// Which calls are requests, who calls a wrapper, and what can run.
import { describe, expect, test } from 'vitest';
import { connectApp, manyFiles } from '../support/samples.ts';
import { FORGE, forgeUsage, usageIn } from './support.ts';

const SCOPES = ['write:jira-work', 'manage:jira-project'];
const POST = "api.asApp().requestJira(route`/rest/api/3/issue`, { method: 'POST' })";
const SEND = `${FORGE}export const send = (path, method) => api.asApp().requestJira(path, { method });\n`;
const ISSUE = "'/rest/api/3/issue', 'POST'";
const ONLY_WRITES = { 'write:jira-work': 'used', 'manage:jira-project': 'unused' };
const NOTHING = { 'write:jira-work': 'unused', 'manage:jira-project': 'unused' };
const ANYTHING = { 'write:jira-work': 'unknown', 'manage:jira-project': 'unknown' };

test.for([
  {
    name: 'an alias of the request function',
    index: "const ask = api.asApp().requestJira;\nask('/rest/api/3/issue', { method: 'POST' });",
    needs: ONLY_WRITES,
  },
  { name: 'an alias that is handed on', index: 'const ask = api.asApp().requestJira;\nwrap(ask);', needs: ANYTHING },
  { name: 'an alias that is exported', index: 'export const ask = api.asApp().requestJira;', needs: ANYTHING },
  {
    name: 'a re-export under another name',
    index: "export { requestJira as ask } from '@forge/bridge';",
    needs: ANYTHING,
  },
  {
    name: 'a wrapper that is renamed on its way',
    index: `import { post } from './all';\npost(${ISSUE});`,
    files: { 'src/all.ts': "export { send as post } from './jira';", 'src/jira.ts': SEND },
    needs: ONLY_WRITES,
  },
  { name: 'a wrapper that nothing calls', index: "import './jira';", files: { 'src/jira.ts': SEND }, needs: NOTHING },
  {
    name: 'a wrapper that an entry file exports',
    index: "export { send } from './jira';",
    files: { 'src/jira.ts': SEND },
    needs: ANYTHING,
  },
  {
    name: 'a method that nothing calls',
    index: 'class Jira { post(path, init) { return api.asApp().requestJira(path, init); } }\nnew Jira();',
    needs: NOTHING,
  },
  {
    name: 'a method that is looked up by a string',
    index:
      "class Jira { post(path, init) { return api.asApp().requestJira(path, init); } }\nnew Jira()[verbOf('POST')](path);",
    needs: ANYTHING,
  },
  {
    name: 'a wrapper in a hook',
    index: `const send = useCallback((path, method) => api.asApp().requestJira(path, { method }), []);\nuseEffect(() => send(${ISSUE}), [send]);`,
    needs: ONLY_WRITES,
  },
  {
    name: 'a wrapper that calls itself for the next page',
    index: `const send = (path, method) => api.asApp().requestJira(path, { method }).then((reply) => send(reply.more, method));\nsend(${ISSUE});`,
    needs: ONLY_WRITES,
  },
  {
    name: 'a method of an injected client',
    index: `class Jira { send(path, method) { return api.asApp().requestJira(path, { method }); } }\nexport const run = ({ client, mail }) => [client.send(${ISSUE}), mail.send(to, how)];`,
    needs: ONLY_WRITES,
  },
  {
    name: 'a long method name on any object',
    index: `class Jira { sendRequest(path, method) { return api.asApp().requestJira(path, { method }); } }\nexport const run = (it) => it.sendRequest(${ISSUE});`,
    needs: ONLY_WRITES,
  },
  {
    name: 'a function of a package with the name of a wrapper',
    index: `import { send } from './jira';\nimport * as client from 'mailer';\nsend(${ISSUE});\nclient.send(to, how);`,
    files: { 'src/jira.ts': SEND },
    needs: ONLY_WRITES,
  },
  {
    name: 'a script of a page with the name of a wrapper',
    index: `import { send } from './jira';\nimport './legacy';\nsend(${ISSUE});`,
    files: { 'src/jira.ts': SEND, 'src/legacy.js': 'send(to, how);' },
    needs: ONLY_WRITES,
  },
  {
    name: 'a bundle that names a wrapper',
    index: "import './jira';\nimport './bundle';",
    files: { 'src/jira.ts': SEND.replace('send', 'sendRequest'), 'src/bundle.js': 'sendRequest(a);'.repeat(2000) },
    needs: ANYTHING,
  },
  {
    name: 'a query that is built in many steps',
    index: `let url = '/rest/api/3/issue?a=1';\n${"if (more()) url += '&b' + next();\n".repeat(8)}api.asApp().requestJira(url, { method: 'POST' });`,
    needs: ONLY_WRITES,
  },
  {
    name: 'a path that a caller may make longer',
    index:
      "const get = (rest) => api.asApp().requestJira(route`/rest/api/3/issue/${part}`.replace('x', 'y'));\nconst put = (tail) => api.asApp().requestJira(route`/rest/api/3/issue/${tail}`, { method: 'POST' });\nput('A-1/comment');",
    needs: ONLY_WRITES,
  },
  {
    name: 'a request with a token of its own',
    index:
      "import axios from 'axios';\naxios.post(`${site}/rest/api/3/issue`);\nfetch('https://a.io/rest/api/3/version', { method: 'POST' });",
    needs: NOTHING,
  },
  {
    name: "Forge's own fetch",
    index: "import { fetch } from '@forge/api';\nfetch('https://a.io/rest/api/3/issue', { method: 'POST' });",
    needs: NOTHING,
  },
  {
    name: 'a parameter that is named fetch',
    index: "export const run = (fetch) => fetch('/rest/api/3/issue', { method: 'POST' });",
    needs: ONLY_WRITES,
  },
  {
    name: 'a regular expression that holds a comment mark',
    index: `a.replace(/\\/*$/, '');\n${POST};\n/* end */`,
    needs: ONLY_WRITES,
  },
])('$name', async ({ index, files, needs }) => {
  expect((await forgeUsage(SCOPES, index, files)).needs).toEqual(needs);
});

describe('a call lacks its scope only if it can run', () => {
  const people = `${FORGE}export const people = { add: () => ${POST} };`;
  const method = (head) => `${FORGE}export ${head} { mounted() { return ${POST}; } }`;
  test.for([
    {
      name: 'a loop over its object',
      index: "import { people } from './a';\nfor (const each of Object.entries(people)) define(each);",
      a: people,
      canRun: true,
    },
    {
      name: 'another member of its object',
      index: "import { people } from './a';\npeople.list();",
      a: people,
      canRun: false,
    },
    {
      name: 'a loop over its module',
      index: "import * as all from './a';\nObject.keys(all).forEach(define);",
      a: `${FORGE}export const add = () => ${POST};`,
      canRun: true,
    },
    {
      name: 'another export of its module',
      index: "import * as all from './a';\nall.list();",
      a: `${FORGE}export const add = () => ${POST};`,
      canRun: false,
    },
    {
      name: 'an object that a framework is given',
      index: "import './a';",
      a: `${FORGE}mount({ methods: { add() { return ${POST}; } } });`,
      canRun: true,
    },
    {
      name: 'a class of a framework',
      index: "import { View } from './a';\nrender(View);",
      a: method('class View extends Component'),
      canRun: true,
    },
    {
      name: 'a plain class',
      index: "import { View } from './a';\nrender(View);",
      a: method('class View'),
      canRun: false,
    },
    {
      name: 'a constructor',
      index: "import { Job } from './a';\nnew Job();",
      a: `${FORGE}export class Job { constructor() { ${POST}; } }`,
      canRun: true,
    },
    {
      name: 'an entry file that exports everything',
      index: "export * from './a';",
      a: `${FORGE}export const run = () => ${POST};`,
      canRun: true,
    },
  ])('$name', async ({ index, a, canRun }) => {
    expect((await forgeUsage([], index, { 'src/a.js': a })).missing).toEqual(canRun ? ['write:jira-work'] : []);
  });
});

test('a query that varies is one operation, and a path that varies may be either', async () => {
  const missing = async (path) =>
    (await forgeUsage([], `api.asApp().requestJira(${path}, { method: 'POST' });`)).missing;
  expect(await missing("a ? '/rest/api/3/issue?x=1' : '/rest/api/3/issue?x=2'")).toContain('write:jira-work');
  expect(await missing("a ? '/rest/api/3/issue' : '/rest/api/3/version'")).toEqual([]);
});

test('a path with the prefix for OAuth clients is a mistake that no scope mends', async () => {
  const usage = await forgeUsage([], POST.replace('/rest', '/ex/jira/${cloudId}/rest'));
  expect(usage).toMatchObject({
    missing: [],
    mistakes: [expect.stringMatching(/^Line 2 of `src\/index.ts`.*`\/ex\/jira\/`/)],
  });
});

const connect = async (files) =>
  (
    await usageIn({
      'atlassian-connect.json': connectApp(['READ', 'WRITE'], { apiMigrations: {} }),
      'app.js': "require('atlassian-connect-express');",
      ...files,
    })
  )[0];

test.for([
  {
    name: "a user's own login",
    source: "fetch(`${host}/rest/api/3/issue`, { method: 'POST', headers: { Authorization: `Basic ${pair}` } });",
    write: 'unused',
  },
  {
    name: "a user's own login or else the app's token",
    source:
      "fetch(`${host}/rest/api/3/issue`, { method: 'POST', headers: { Authorization: dev ? `Basic ${pair}` : `JWT ${jwt}` } });",
    write: 'used',
  },
  {
    name: "Angular's client",
    source:
      "import '@angular/common/http';\nclass A { constructor(private httpClient) {} save(url) { this.httpClient.post(url); } }\nrun(A);",
    write: 'unused',
  },
  {
    name: 'the request module of a page',
    source: "AP.require('request', (request) => request({ url: path, type: how }));",
    write: 'unknown',
  },
  {
    name: 'a client that keeps its name',
    source: 'const httpClient = addon.httpClient(req);\nlog(httpClient);',
    write: 'unused',
  },
  {
    name: 'a request for a token',
    source: "addon.httpClient(req).post('/site/oauth2/access_token');",
    write: 'unused',
  },
  {
    name: 'XMLHttpRequest',
    source:
      "const xhr = new XMLHttpRequest();\nconst base = '/rest/api/3';\nxhr.open('POST', base + issue());\nfunction issue() { return '/issue'; }",
    write: 'used',
  },
  {
    name: 'a wrapper that compares the method',
    source:
      "function call(url, type) { if (type.toUpperCase() === 'GET') return httpClient.get(url); return httpClient.put(url); }\ncall('/rest/api/3/issue/A-1', 'GET');",
    write: 'unused',
  },
])('on Connect, $name leaves WRITE $write', async ({ source, write }) => {
  expect((await connect({ 'a.ts': source })).needs.WRITE).toBe(write);
});

test('a function that a page calls can run', async () => {
  const script = "function stamp() { AP.request({ url: '/rest/api/3/version', type: 'POST' }); }";
  expect((await connect({ 'a.js': script })).missing).toEqual([]);
  expect((await connect({ 'a.js': script, 'a.html': '<a onclick="stamp()">' })).missing).toEqual(['PROJECT_ADMIN']);
});

describe('the work is bounded', () => {
  const layers = (count, body) => Array.from({ length: count }, (_, index) => body(index)).join('\n');

  test('a wrapper is asked once, however many ways lead to it', async () => {
    const wrappers = layers(10, (n) => `const w${n + 1} = (path, method) => [${`w${n}(path, method), `.repeat(6)}];`);
    const index = `const w0 = (path, method) => api.asApp().requestJira(path, { method });\n${wrappers}\nw10(${ISSUE});`;
    expect(await forgeUsage(SCOPES, index)).toMatchObject({ needs: ONLY_WRITES, isCutShort: false });
  });

  test('a function is worked out once, however often it is called', async () => {
    const steps = layers(20, (n) => `const s${n + 1} = (a) => (flag() ? s${n}(a) : s${n}(a));`);
    const index = `const s0 = (a) => a;\n${steps}\napi.asApp().requestJira(s20('/rest/api/3/issue'), { method: 'POST' });`;
    expect((await forgeUsage(SCOPES, index)).needs).toEqual(ONLY_WRITES);
  });

  test('past the budget, what was found stands and the rest is unknown', async () => {
    const paths = (file) => layers(400, (n) => `'/rest/api/3/a${file}/${'b/'.repeat(200)}${n}';`);
    const files = manyFiles(4, (n) => `src/${n}.js`, paths);
    const index = `${POST};\n${layers(4, (n) => `import './${n}';`)}`;
    expect(await forgeUsage(['write:jira-work', 'storage:app'], index, files)).toMatchObject({
      needs: { 'write:jira-work': 'used', 'storage:app': 'unknown' },
      isCutShort: true,
    });
  });
});

test('a call is placed where it is made, and not where a wrapper adds the base of its path', async () => {
  const index = 'const get = (path) => api.asApp().requestJira(`/rest/api/3${path}`);\nget(`/user?accountId=${id}`);';
  expect((await forgeUsage([], index)).places).toEqual(['src/index.ts:3']);
});
