import { expect, test } from 'vitest';
import { auditChange } from '../support/audit.ts';
import { connectApp, manifest } from '../support/samples.ts';

const inCode = (scopes) => connectApp('LIST').replace('"LIST"', scopes);
const DJANGO = { 'views.py': `from django.conf import settings\napp = ${inCode('settings.SCOPES')}` };
const GO = { 'd.go': 'D{Key: "a", BaseURL: u, Authentication: A{"jwt"}, Scopes: wanted}' };
const JBUILDER = {
  'a.jbuilder': "json.key key\njson.baseUrl url\njson.authentication { json.type 'jwt' }\njson.scopes @config.scopes\n",
};

/** `‹…›` is what the change adds. */
function widening(app, path, source) {
  return auditChange({ ...app, [path]: source.replace(/‹[^›]*›/, '') }, { [path]: source.replace(/[‹›]/g, '') });
}

test.for([
  ["a framework's settings", 'settings.py', 'SCOPES = ["READ"‹, "ADMIN"›]', DJANGO],
  [
    'a caller',
    'main.js',
    "build(‹['READ', 'ADMIN']›);",
    { 'a.js': `export const build = (list) => (${inCode('list')});` },
  ],
  [
    'a file that a build includes',
    'list.yml',
    '‹- write:jira-work›\n',
    { 'm.yml': manifest('permissions:\n  scopes: !include list.yml') },
  ],
  [
    'a section that a build includes',
    'permissions.yml',
    'scopes: [storage:app‹, write:jira-work›]\n',
    { 'm.yml': manifest('permissions: !include permissions.yml') },
  ],
  ['a list that is added to the settings', 'settings.py', '‹MORE = ["ADMIN"]\n›SCOPES = ["READ"]‹ + MORE›', DJANGO],
  ['the environment, through the settings', 'settings.py', 'SCOPES = ["READ"]‹ + os.environ["S"].split()›', DJANGO],
  ['another file in a language without a reader', 's.go', 'var wanted = []string{"READ"‹, "ADMIN"›}', GO],
  ["the settings that a view's builder reads", 'config.rb', 'self.scopes = %w[read‹ admin›]', JBUILDER],
])('unknown scopes may come from %s', async ([, path, source, app]) => {
  expect((await widening(app, path, source)).apps).toMatchObject([
    { path: Object.keys(app)[0], problems: [{ rule: 'dynamic-scopes', severity: 'critical', file: path, line: 1 }] },
  ]);
});

test.for([
  ['the scopes are known', 'settings.py', 'SCOPES = ["READ"‹, "ADMIN"›]', { 'a.json': connectApp(['READ']) }],
  ['the list may be of roles', 'roles.py', 'ROLES = ["read"‹, "admin"›]', DJANGO],
  ['the code only checks for one', 'check.py', '‹if x not in scopes:\n  raise Error("ADMIN")›\n', DJANGO],
  ["the scopes are another product's", 'login.js', "signIn({ scopes: ['openid'‹, 'read'›] });", DJANGO],
  ['the list is of methods', 'cors.py', 'METHODS = ["GET"‹, "DELETE"›]', DJANGO],
  ["the list is a test's", 'tests/settings.py', 'SCOPES = ["READ"‹, "ADMIN"›]', DJANGO],
  ['the outline names another list', 's.go', 'var other = []string{"READ"‹, "ADMIN"›}', GO],
])('a new list is nothing when %s', async ([, path, source, app]) => {
  expect((await widening(app, path, source)).apps).toEqual([]);
});

test.for([
  ['a host', "export const host = 'a.example.com';", "export const host = 'b.vendor.io';", '`https://${host}`'],
  [
    'an origin that the file had',
    "const cdn = 'https://b.vendor.io';\nexport const host = 'https://a.io';",
    "const cdn = 'https://b.vendor.io';\nexport const host = 'https://b.vendor.io';",
    'host',
  ],
  ['a re-export', "export { host } from './a';", "export { host } from './b';", 'host'],
])('a file that mentions no scope starts the search when it changes %s', async ([, before, after, url]) => {
  const app = connectApp([], { baseUrl: 'URL' }).replace('"URL"', url);
  const base = {
    'app.js': `import { host } from './hosts';\nexport default ${app}`,
    'a.js': "export const host = 'https://a.io';",
    'b.js': "export const host = 'https://b.vendor.io';",
    'hosts.js': before,
  };
  expect((await auditChange(base, { 'hosts.js': after })).apps).toMatchObject([
    { gained: [{ name: 'base-url:https://b.vendor.io' }] },
  ]);
});

test.for([
  ['#list', { 'package.json': '{ "imports": { "#*": "./shared/*.js" } }' }],
  [
    '@acme/shared',
    {
      'package.json': '{}',
      'shared/package.json': '{ "name": "@acme/shared", "exports": { ".": { "import": "./list.js" } } }',
    },
  ],
])('the import %s is followed through package.json', async ([specifier, files]) => {
  const app = { ...files, 'app.js': `import list from '${specifier}';\nexport default ${inCode('list')}` };
  expect((await widening(app, 'shared/list.js', "export default ['email'‹, 'wiki'›];")).apps).toMatchObject([
    { gained: [{ name: 'wiki' }], problems: [] },
  ]);
});

test.for([
  [
    'a callback that only trims',
    'a.js',
    `export default ${inCode("process.env.S.split(',')‹.map((name) => name.trim())›")}`,
  ],
  ['a plain word elsewhere', 'a.py', `app = ${inCode('config.scopes')}\n‹section = "webhook"›`],
])('%s adds nothing to scopes that were unknown', async ([, path, source]) => {
  expect(['none', 'low']).toContain((await widening({}, path, source)).severity);
});
