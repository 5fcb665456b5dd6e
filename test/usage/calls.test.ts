import { describe, expect, test } from 'vitest';
import { connectApp } from '../support/samples.ts';
import { FORGE, forgeUsage, usageIn } from './support.ts';

const COMMENT = 'POST /rest/api/3/issue/{issueIdOrKey}/comment';
const PATH = 'route`/rest/api/3/issue/${key}/comment`';
const run = (call) => `export const run = ({ key }) => ${call};`;
const SEND = `${FORGE}export const send = (path, method = 'GET') => api.asApp().requestJira(path, { method });`;

describe('one comment is posted, and nothing else is in doubt, through', () => {
  test.for([
    ['a literal', run(`api.asUser().requestJira(${PATH}, { method: 'post' })`)],
    [
      'the bridge, under another name',
      `import { requestJira as ask } from '@forge/bridge';\n${run("ask('/rest/api/latest/issue/' + key + '/comment?expand=a', { method: 'POST' })")}`,
    ],
    [
      'constants',
      `const V = 2, BASE = \`/rest/api/\${V}\`, POST = { method: 'POST' };\n${run("api.asApp().requestJira([BASE, 'issue', key, 'comment'].join('/'), { ...POST, body })")}`,
    ],
    [
      'a wrapper in another file',
      `import { send as s } from './jira';\n${run(`s(${PATH}, 'POST')`)}`,
      { 'src/jira.ts': SEND },
    ],
    [
      'two wrappers with options',
      `import post from './post';\n${run(`post({ url: ${PATH} })`)}`,
      {
        'src/jira.ts': SEND,
        'src/post.ts':
          "import * as jira from './jira';\nexport default function ({ url }) { return jira.send(url, 'POST') }",
      },
    ],
    [
      'a class that adds the start of the path',
      `import { Issues } from './issues';\n${run('new Issues().comment(key)')}`,
      {
        'src/client.ts': `${FORGE}export class Client { private base = '/rest/api/3'; post(path) { return api.asApp().requestJira(\`\${this.base}\${path}\`, { method: 'POST' }) } }`,
        'src/issues.ts':
          "import { Client } from './client';\nexport class Issues extends Client { comment(id) { return this.post(`/issue/${id}/comment`) } }",
      },
    ],
    [
      'a function that builds the path',
      `const pathOf = (key) => ${PATH};\n${run("api.asApp().requestJira(pathOf(key), { method: 'POST' })")}`,
    ],
    ...['map', 'flatMap', 'forEach'].map((method) => [
      `a list's ${method}`,
      run(`[${PATH}].${method}((path) => api.asApp().requestJira(path, { method: 'POST' }))`),
    ]),
    [
      'code with comments, logs, tests and vendored calls',
      `// requestJira(route\`/rest/api/3/project\`)\nconsole.log('/rest/api/3/myself failed');\ntry {} catch (e: unknown) {}\n${run(`api.asApp().requestJira(${PATH}, { method: 'POST' })`)}`,
      Object.fromEntries(
        ['src/a.test.ts', 'src/__mocks__/a.ts', 'vendor/a.js', 'README.md'].map((path) => [
          path,
          "requestJira('/rest/api/3/myself')",
        ]),
      ),
    ],
  ])('%s', async ([, index, files]) => {
    expect(await forgeUsage(['write:jira-work', 'read:jira-user', 'manage:jira-project'], index, files)).toMatchObject({
      calls: [COMMENT],
      needs: { 'write:jira-work': 'used', 'read:jira-user': 'unused', 'manage:jira-project': 'unused' },
      missing: [],
      suggested: ['write:jira-work'],
    });
    expect((await forgeUsage([], index, files)).missing).toEqual(['write:jira-work']);
  });
});

test.for([
  ['Jira', '/rest/api/2/project/search', 'GET /rest/api/3/project/search'],
  ['Jira', '/rest/api/3/project/${id}', 'GET /rest/api/3/project/{projectIdOrKey}'],
  ['Jira', '/rest/agile/1.0/board/?name=${a}', 'GET /rest/agile/1.0/board'],
  ['Jira', '/rest/api/3/myself${query}', 'GET /rest/api/3/myself'],
  ['Confluence', '/rest/api/content/${id}', 'GET /wiki/rest/api/content/{id}'],
  ['Confluence', '/api/v2/pages/${id}', 'GET /wiki/api/v2/pages/{id}'],
  ['Bitbucket', '/2.0/repositories/${fullName}/pullrequests', 'GET /repositories/{workspace}/{repo_slug}/pullrequests'],
  [
    'Bitbucket',
    '/2.0/repositories/${w}/${r}/src/main/a/b.txt',
    'GET /repositories/{workspace}/{repo_slug}/src/{commit}/{path}',
  ],
])('on %s, %s is %s', async ([product, path, operation]) => {
  expect((await forgeUsage([], run(`api.asApp().request${product}(route\`${path}\`)`))).calls).toEqual([operation]);
});

test('a call is placed where its path is written', async () => {
  const index = `import { send } from './jira';\nexport const run = (key) =>\n  send(\n    ${PATH}, 'POST');`;
  expect((await forgeUsage([], index, { 'src/jira.ts': SEND })).places).toEqual(['src/index.ts:5']);
});

const connect = (scopes, files) =>
  usageIn({ 'atlassian-connect.json': connectApp(scopes, { apiMigrations: {} }), ...files });

test.for([
  [
    'atlassian-connect-express',
    'a.js',
    'const http = addon.httpClient(req);\nhttp.post({ url: `rest/api/2/issue/${key}/comment` }, done);',
    true,
  ],
  ['AP.request', 'a.js', "AP.request({ url: '/rest/api/3/issue/' + key + '/comment', type: 'POST' })", true],
  [
    'a wrapper that picks the method',
    'a.js',
    "function call(url, type) { switch (type) { case 'POST': return httpClient.post(url); case 'DELETE': return httpClient.del(url); } }\ncall(`/rest/api/3/issue/${key}/comment`, 'POST');",
    true,
  ],
  ['fetch', 'a.js', "fetch(`${host}/rest/api/3/issue/${key}/comment`, { method: 'POST' })", false],
  [
    'axios',
    'a.ts',
    "import axios from 'axios';\naxios.post<Reply>(new URL(`rest/api/3/issue/${key}/comment`, host).toString(), body)",
    false,
  ],
  [
    'a page',
    'a.hbs',
    "<script>AP.request({\n url: '/rest/api/2/issue/{{key}}/comment',\n type: 'POST' })</script>",
    false,
  ],
  ['Python', 'a.py', 'requests.post(f"{host}/rest/api/2/issue/{key}/comment")', false],
  [
    'options that are handed to an inherited method',
    'a.js',
    `const options = {\n url: \`/rest/api/2/issue/\${key}/comment\`,\n${' a: 1,\n'.repeat(9)}};\nbase.send('post', options);`,
    false,
  ],
  ['Ruby', 'a.rb', 'client.post("/rest/api/2/issue/#{key}/comment")', false],
  ['Java', 'A.java', 'client.postForEntity("/rest/api/2/issue/" + key + "/comment", body);', false],
])('a Connect call through %s is a use, and missing only with sure credentials', async ([, path, source, isSure]) => {
  const [held] = await connect(['ADMIN'], { [path]: source });
  expect(held).toMatchObject({ calls: [COMMENT], needs: { ADMIN: 'unused', WRITE: 'used' }, suggested: ['WRITE'] });
  expect((await connect(['READ'], { [path]: source }))[0].missing).toEqual(isSure ? ['WRITE'] : []);
});

test.for([
  [
    'an axios instance',
    {
      'c.js': "import axios from 'axios';\nexport default axios.create({ baseURL: `${host}/rest/api/3` });",
      'a.js': "import jira from './c';\njira.post(`/issue/${key}/comment`);",
    },
  ],
  [
    'a constant of Kotlin',
    { 'A.kt': 'const val API = "/rest/api/3"\n\nfun send() = exchange(HttpMethod.POST, "$API/issue/$key/comment")' },
  ],
])('the start of the paths may be kept in %s', async ([, files]) => {
  expect((await connect(['WRITE'], files))[0].calls).toEqual([COMMENT]);
});

test('what nothing can run is never missing a scope', async () => {
  const call = `api.asApp().requestJira(${PATH}, { method: 'POST' })`;
  const files = {
    'src/a.ts': `${FORGE}export const used = () => 1;\nexport const spare = (key) => ${call};`,
    'src/b.ts': FORGE + call,
  };
  expect(await forgeUsage([], "import { used } from './a';\nexport const run = used;", files)).toMatchObject({
    calls: [COMMENT, COMMENT],
    missing: [],
  });
});

test('a call is placed where its path is written, and not where a wrapper adds a query', async () => {
  const get =
    'const get = (url, query) => {\n  if (query) url = `${url}?${query}`;\n  return api.asApp().requestJira(url);\n};\n';
  const { places } = await forgeUsage(['read:jira-user'], get + run("get('/rest/api/3/users', key)"));
  expect(places).toEqual(['src/index.ts:6']);
});

test('the method of a path in a variable is that of the call which is given it, however much later', async () => {
  const between = 'headers.add(name, value);\n'.repeat(9);
  const java = `String url = "/rest/api/2/issue/" + key + "/comment";\n${between}rest.exchange(url, HttpMethod.POST);`;
  expect((await connect(['WRITE'], { 'A.java': java }))[0].calls).toEqual([COMMENT]);
});
