// Whose files are whose, and which source is missing.
import { expect, test } from 'vitest';
import { connectApp } from '../support/samples.ts';
import { FORGE, forgeManifest, usageIn } from './support.ts';

const SCOPE = 'write:jira-work';
const CALL = `${FORGE}api.asApp().requestJira(route\`/rest/api/3/issue\`, { method: 'POST' });`;
const FRONT_END = "import { requestJira } from '@forge/bridge';\nrequestJira('/rest/api/3/issue', { method: 'POST' });";
const SERVER = 'requests.post(f"{host}/rest/api/3/issue")';
const resource = (...paths) => `resources: [${paths.map((path, key) => `{ key: r${key}, path: ${path} }`)}]`;
const REMOTE = 'remotes: [{ key: r, baseUrl: "https://a.io", auth: { appSystemToken: { enabled: true } } }]';

test.for([
  { name: 'a package that nothing imports', files: { 'tool/package.json': '{}', 'tool/a.js': CALL }, need: 'unused' },
  {
    name: 'that package, when an import is computed',
    index: 'require(name);',
    files: { 'tool/package.json': '{}', 'tool/a.js': CALL },
    need: 'unknown',
  },
  { name: 'an unimported script of the app', files: { 'src/old.js': CALL }, need: 'used' },
  {
    name: 'an unimported script with an unknown call',
    files: { 'src/old.js': 'requestJira(path, init);' },
    need: 'unused',
  },
  { name: 'code in a language that Forge does not run', files: { 'tools/a.py': SERVER }, need: 'unused' },
  {
    name: "that code, when a remote is sent the app's token",
    rest: REMOTE,
    files: { 'tools/a.py': SERVER },
    need: 'used',
  },
  { name: 'sample data', files: { 'doc/a.json': '{ "url": "/rest/api/3/issue/A-1" }' }, need: 'unused' },
  {
    name: "a bundler's alias",
    index: "import '@app/jira/Client';",
    files: { 'lib/jira/client.js': CALL, 'lib/package.json': '{}' },
    need: 'used',
  },
  {
    name: 'a dependency with the name of a file',
    index: "import 'client';",
    files: { 'package.json': '{ "dependencies": { "client": "1" } }', 'lib/client.js': CALL, 'lib/package.json': '{}' },
    need: 'unused',
  },
  {
    name: 'a component that is imported without its extension',
    index: "import './App';",
    files: { 'src/App.vue': '<template />' },
    need: 'unused',
  },
  {
    name: 'a missing import with a namesake elsewhere',
    index: "import './generated/client';",
    files: { 'src/other/client.js': '' },
    need: 'unknown',
  },
  { name: 'a missing picture', index: "import logo from './logo.svg';", need: 'unused' },
  { name: 'missing settings', index: "import { url } from './app.config';", need: 'unused' },
  { name: 'missing settings that are called', index: "import { load } from './app.config';\nload();", need: 'unknown' },
  {
    name: 'a missing file whose name only holds such a word',
    index: "import { sync } from './conversion';",
    need: 'unknown',
  },
  { name: 'a method that is named from', index: "db.from('jira_issues');", need: 'unused' },
  { name: 'an import of types from an SDK', index: "import type { Issue } from 'jira.js';", need: 'unused' },
  { name: 'a build of the whole project', rest: resource('dist'), files: { 'ui/a.js': FRONT_END }, need: 'used' },
  {
    name: 'a build that a bundler is told to write',
    rest: resource('static/a', 'static/b'),
    files: { 'ui/package.json': '{}', 'ui/a.js': FRONT_END, 'ui/vite.config.js': "out('../static/a', '../static/b');" },
    need: 'used',
  },
  {
    name: 'the one front end that no resource has',
    rest: resource('static/a'),
    files: { 'ui/package.json': '{}', 'ui/a.js': FRONT_END.replace('POST', 'GET').replace('issue', 'myself') },
    need: 'unused',
  },
  {
    name: "a front end that is another resource's",
    rest: resource('ui/build', 'static/b'),
    files: { 'ui/package.json': '{}', 'ui/a.js': "import '@forge/bridge';" },
    need: 'unknown',
  },
  {
    name: 'a front end that may be copied into a build',
    rest: resource('ui/build'),
    files: { 'ui/a.js': '', 'web/package.json': '{}', 'web/a.js': FRONT_END },
    need: 'used',
  },
  {
    name: 'a resource of pictures',
    rest: resource('static/icons'),
    files: { 'static/icons/a.png': '' },
    need: 'unused',
  },
  {
    name: 'a coverage report',
    rest: resource('ui'),
    files: { 'ui/a.js': '', 'ui/src/lcov-report/a.html': FRONT_END },
    need: 'unused',
  },
])('on Forge, $name leaves a scope $need', async ({ index = '', rest, files, need }) => {
  const [app] = await usageIn({ 'manifest.yml': forgeManifest([SCOPE], '', rest), 'src/index.js': index, ...files });
  expect(app.needs[SCOPE]).toBe(need);
});

test.for([
  { handler: 'dist/index.run', mistakes: [] },
  { handler: 'src/index.run', mistakes: [expect.stringContaining('Take `src/` off the handler')] },
])('the source of the handler $handler is found', async ({ handler, mistakes }) => {
  const manifest = forgeManifest([SCOPE, 'storage:app']).replace('index.run', handler);
  expect(await usageIn({ 'manifest.yml': manifest, 'src/index.js': CALL })).toMatchObject([
    { needs: { [SCOPE]: 'used', 'storage:app': 'unused' }, mistakes },
  ]);
});

test("a wrapper that two apps share makes each app's calls for that app alone", async () => {
  const user = (method) => `import { issue } from '../../shared/jira';\nissue('${method}');`;
  const apps = await usageIn({
    'shared/jira.js': `${FORGE}export const issue = (method) => api.asApp().requestJira('/rest/api/3/issue/A-1', { method });`,
    'a/manifest.yml': forgeManifest([SCOPE]),
    'a/src/index.js': user('PUT'),
    'b/manifest.yml': forgeManifest([SCOPE]),
    'b/src/index.js': user('GET'),
  });
  expect(apps.map(({ needs }) => needs[SCOPE])).toEqual(['used', 'unused']);
});

const PAGE_CALL = "AP.request({ url: '/rest/api/3/issue', type: 'POST' });";

test.for([
  {
    name: 'a module that it depends on through another',
    files: {
      'app/pom.xml': '<id>core</id>',
      'core/pom.xml': '<id>rest</id>',
      'core/A.java': '',
      'rest/pom.xml': '',
      'rest/a.py': SERVER,
    },
    need: 'used',
  },
  { name: 'a project that it does not depend on', files: { 'rest/pom.xml': '', 'rest/a.py': SERVER }, need: 'unknown' },
  { name: 'the pages in another project', files: { 'web/package.json': '{}', 'web/a.js': PAGE_CALL }, need: 'used' },
  {
    name: "another app's project",
    files: { 'b/pom.xml': '', 'b/atlassian-connect.json': connectApp([], { key: 'b' }), 'b/a.js': PAGE_CALL },
    need: 'unused',
  },
  {
    name: "another app's folder in its project",
    files: { 'app/b/atlassian-connect.json': connectApp([], { key: 'b' }), 'app/b/a.js': PAGE_CALL },
    need: 'unused',
  },
  {
    name: 'data that no code names',
    files: { 'app/answer.json': '{ "url": "/rest/api/3/issue/A-1" }' },
    need: 'unused',
  },
  {
    name: 'data that its code names',
    files: { 'app/a.py': "open('paths.json')", 'app/paths.json': '{ "url": "/rest/api/3/issue/A-1" }' },
    need: 'unknown',
  },
  { name: "a framework's settings", files: { 'app/application.yml': 'url: /rest/api/3/issue/A-1' }, need: 'unknown' },
  { name: 'a large archive', files: { 'app/release.pkg': 'x'.repeat(3e6) }, need: 'unused' },
])('on Connect, $name leaves WRITE $need', async ({ files, need }) => {
  const app = {
    'app/atlassian-connect.json': connectApp(['WRITE']),
    'app/pom.xml': '',
    'app/Main.java': 'import com.atlassian.connect;',
  };
  expect((await usageIn({ ...app, ...files }))[0].needs.WRITE).toBe(need);
});
