import { expect, test } from 'vitest';
import { hostsOf } from './support.ts';

const HOST = 'api.example.net';
const URL = `https://${HOST}/v1`;
const FETCH = `fetch('${URL}');`;
const AXIOS = "import axios from 'axios';\n";
const page = (html) => ({ 'ui/public/index.html': html });

const USES = [
  { what: 'fetch', kind: 'backend', fn: FETCH },
  { what: "Forge's fetch", kind: 'backend', fn: `import api from '@forge/api';\napi.fetch(\`${URL}/\${id}\`);` },
  { what: 'a path right after the host', kind: 'backend', fn: `fetch(\`https://${HOST}\${path}\`);` },
  { what: 'a URL object', kind: 'backend', fn: `fetch(new URL('/a', '${URL}').toString());` },
  { what: 'https.request', kind: 'backend', fn: `require('https').request({ hostname: '${HOST}', path: '/a' });` },
  {
    what: 'a wrapper in another file',
    kind: 'backend',
    fn: `import { load } from './load';\nload('${URL}');`,
    files: { 'src/load.js': 'export const load = (url) => fetch(url);' },
  },
  {
    what: 'an axios instance in another file',
    kind: 'backend',
    fn: "import client from './client';\nclient.get('/a');",
    files: { 'src/client.js': `${AXIOS}export default axios.create({ baseURL: '${URL}' });` },
  },
  {
    what: 'a function whose types the front end imports',
    kind: 'backend',
    fn: `import '@forge/api';\n${FETCH}`,
    ui: "import { Reply } from '../../src/index';",
  },
  { what: 'fetch in the browser', kind: 'client', ui: FETCH },
  { what: 'XMLHttpRequest', kind: 'client', ui: `const x = new XMLHttpRequest();\nx.open('GET', '${URL}');` },
  { what: 'EventSource', kind: 'client', ui: `new EventSource('${URL}');` },
  { what: 'a beacon', kind: 'client', ui: `navigator.sendBeacon('${URL}', data);` },
  { what: 'an image', kind: 'images', ui: `const LOGO = '${URL}';\nrender(<img alt="" src={LOGO} />);` },
  { what: 'a frame', kind: 'frames', ui: `render(<iframe src="${URL}"></iframe>);` },
  { what: 'a video', kind: 'media', ui: `render(<video src="${URL}" />);` },
  { what: 'a script element', kind: 'scripts', ui: `const s = document.createElement('script');\ns.src = '${URL}';` },
  { what: "a page's script", kind: 'scripts', files: page(`<script src="${URL}"></script>`) },
  { what: "a page's style sheet", kind: 'styles', files: page(`<link href="${URL}" rel="stylesheet">`) },
  { what: "a page's font", kind: 'fonts', files: page(`<style>@font-face { src: url(${URL}.woff2) }</style>`) },
];

test.for(USES)('$what needs its host under $kind, and no other', async ({ kind, ...app }) => {
  const lacking = await hostsOf(app);
  expect(lacking.missingHosts.map(({ name }) => name)).toEqual([`egress:${kind}:${HOST}`]);
  const { hosts, missingHosts } = await hostsOf({ ...app, lists: { [kind]: [HOST, 'spare.example.org'] } });
  const loadsMore = kind === 'scripts' || kind === 'styles';
  expect([hosts.map(({ need }) => need), missingHosts]).toEqual([['used', loadsMore ? 'unknown' : 'unused'], []]);
});

test.for([
  { what: 'a wildcard allows it', fn: FETCH, lists: { backend: ['*.example.net'] } },
  { what: 'an entry is a variable', fn: FETCH, lists: { backend: ['${API}'] } },
  { what: 'admins can add hosts', fn: FETCH, lists: { configurable: { enabled: true } } },
  { what: 'it is a remote', fn: FETCH, rest: `remotes: [{ key: r, baseUrl: '${URL}' }]` },
  { what: 'Forge allows it anyway', ui: 'render(<img src="https://secure.gravatar.com/a" />);' },
  { what: 'it may be the site itself', ui: "fetch('https://team.atlassian.net/a');" },
  { what: 'it is the local machine', fn: "fetch('https://localhost:3000/a');" },
  { what: 'nothing calls the function', fn: `function old() { ${FETCH} }` },
  { what: 'nothing imports the file', files: { 'src/old.js': FETCH, 'ui/src/old.js': FETCH } },
  { what: 'it is only a default', fn: `fetch(process.env.API ?? '${URL}');` },
  { what: 'a variable switches it on', fn: `if (process.env.DEBUG) ${FETCH}` },
  { what: 'a variable switches it off', fn: `export function run() { if (!process.env.KEY) return;\n${FETCH} }` },
  { what: 'a variable switches the element', ui: `render(<p>{process.env.WEB && <img src="${URL}" />}</p>);` },
  { what: 'a template may leave it out', files: page(`<% if (isWeb) { %><script src="${URL}"></script><% } %>`) },
  { what: 'it is a link', ui: `render(<a href="${URL}">a</a>);`, files: page(`<a href="${URL}">a</a>`) },
  { what: 'the tag is a comment', files: page(`<!-- <script src="${URL}"></script> -->`) },
  { what: 'a function writes the tag', fn: `mail('<img src="${URL}">');` },
  {
    what: 'both sides import the file',
    fn: "import './shared';",
    ui: "import '../../src/shared';",
    files: { 'src/shared.js': FETCH },
  },
])('no host is missing when $what', async (app) => {
  expect((await hostsOf(app)).missingHosts).toEqual([]);
});

test.for([
  { what: 'a request to any host', need: 'unknown', fn: 'export const run = ({ url }) => fetch(url);' },
  {
    what: 'a link from a reply',
    need: 'unknown',
    fn: "const page = await (await fetch('https://b.example.org')).json();\nfetch(page.next);",
  },
  {
    what: "Forge's properties",
    need: 'unused',
    fn: "fetch('https://b.example.org');\nproperties.onJiraIssue(key).get(name);",
  },
  { what: 'a path without its base', need: 'unknown', fn: `${AXIOS}axios.get('/a');` },
  { what: 'a client with any base', need: 'unknown', fn: `${AXIOS}start(axios.create({ baseURL: process.env.API }));` },
  { what: 'a client that is handed on', need: 'unknown', fn: 'urls.map(fetch);' },
  { what: 'a package', need: 'unknown', fn: "import OpenAI from 'openai';" },
  { what: 'a string', need: 'unknown', fn: `export const HOME = '${HOST}';` },
  { what: 'missing source', need: 'unknown', fn: "import { go } from './generated';\ngo();" },
  { what: 'a remote', need: 'unknown', rest: `remotes: [{ key: r, baseUrl: '${URL}' }]` },
  {
    what: 'a provider',
    need: 'used',
    rest: `remotes: [{ key: r, baseUrl: '${URL}' }]\nproviders: { auth: [{ key: p, remotes: [r] }] }`,
  },
  { what: 'a package without requests', need: 'unused', fn: "import 'lodash';\nimport 'node:crypto';" },
  { what: 'a comment', need: 'unused', fn: `// ${FETCH}` },
  { what: 'the browser', need: 'unused', ui: `import 'mixpanel-browser';\n${FETCH}` },
  { what: 'a path in the browser', kind: 'client', need: 'unused', ui: "fetch('./data.json');" },
  { what: "Atlassian's components", kind: 'client', need: 'unused', ui: "import '@atlaskit/button';" },
  { what: "a bundler's settings", kind: 'client', need: 'unused', files: { 'ui/vite.config.js': "import 'vite';" } },
  { what: "a server in the front end's project", kind: 'client', need: 'unknown', files: { 'ui/server.js': FETCH } },
  { what: 'a request in a page', kind: 'client', need: 'unknown', files: page('<script>fetch(url)</script>') },
  {
    what: 'a script from elsewhere',
    kind: 'client',
    need: 'unknown',
    files: page('<script src="//b.example.org/a"></script>'),
  },
  {
    what: 'an image whose address is not known',
    kind: 'images',
    need: 'unknown',
    ui: 'render(<img src={user.photo} />);',
  },
  { what: "a component's image", kind: 'images', need: 'unknown', ui: 'render(<Card iconUrl={user.photo} />);' },
  { what: "a function's icon", kind: 'images', need: 'unknown', fn: 'export const run = (a) => ({ iconUrl: a.b });' },
  { what: 'HTML from elsewhere', kind: 'images', need: 'unknown', ui: 'root.innerHTML = html;' },
  { what: 'a bundled image', kind: 'images', need: 'unused', ui: "import a from './a.png';\nrender(<img src={a} />);" },
  {
    what: 'a style sheet',
    kind: 'images',
    need: 'used',
    files: { 'ui/src/a.css': `a { background: url("${URL}.png") }` },
  },
])('with $what an address is $need', async ({ kind = 'backend', need, ...app }) => {
  expect((await hostsOf({ ...app, lists: { [kind]: [HOST] } })).hosts).toMatchObject([{ need }]);
});

test.for([
  { what: 'all its hosts are known', fn: FETCH, narrower: [HOST] },
  { what: 'a request may go anywhere', fn: `${FETCH}\nfetch(process.env.API);` },
  { what: 'a subdomain varies', fn: 'fetch(`https://${team}.example.net/a`);' },
  { what: 'a string names another of its hosts', fn: `${FETCH}\nexport const CDN = 'cdn.example.net';` },
])('a used wildcard can be narrowed to $narrower when $what', async ({ fn, narrower }) => {
  const [host] = (await hostsOf({ fn, lists: { backend: ['*.example.net'] } })).hosts;
  expect([host.need, host.narrower]).toEqual(['used', narrower]);
});

test('a wrapper that hides every host is not followed through all its callers', async () => {
  const fn = `const load = (url) => fetch(url);\n${'load(process.env.API);\n'.repeat(50)}`;
  const { hosts } = await hostsOf({ fn, lists: { backend: [HOST] } });
  expect([hosts[0].need, hosts[0].evidence.length]).toEqual(['unknown', 5]);
});

test('the package that is named like the host is the first reason', async () => {
  const { hosts } = await hostsOf({ fn: "import 'stripe';\nimport 'openai';", lists: { backend: ['api.openai.com'] } });
  expect(hosts[0].evidence[0]).toEqual({
    file: 'src/index.js',
    line: 2,
    reason: '`openai`, whose requests cannot be seen, may need it',
  });
});
