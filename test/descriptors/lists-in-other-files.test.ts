import { expect, test } from 'vitest';
import { auditChange } from '../support/audit.ts';
import { connectApp, manifest, POLICY } from '../support/samples.ts';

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
  { what: "a framework's settings", path: 'settings.py', source: 'SCOPES = ["READ"‹, "ADMIN"›]', app: DJANGO },
  {
    what: 'a caller',
    path: 'main.js',
    source: "build(‹['READ', 'ADMIN']›);",
    app: { 'a.js': `export const build = (list) => (${inCode('list')});` },
  },
  {
    what: 'a file that a build includes',
    path: 'list.yml',
    source: '‹- write:jira-work›\n',
    app: { 'm.yml': manifest('permissions:\n  scopes: !include list.yml') },
  },
  {
    what: 'a section that a build includes',
    path: 'permissions.yml',
    source: 'scopes: [storage:app‹, write:jira-work›]\n',
    app: { 'm.yml': manifest('permissions: !include permissions.yml') },
  },
  {
    what: 'a list that is added to the settings',
    path: 'settings.py',
    source: '‹MORE = ["ADMIN"]\n›SCOPES = ["READ"]‹ + MORE›',
    app: DJANGO,
  },
  {
    what: 'the environment, through the settings',
    path: 'settings.py',
    source: 'SCOPES = ["READ"]‹ + os.environ["S"].split()›',
    app: DJANGO,
  },
  {
    what: 'another file in a language without a reader',
    path: 's.go',
    source: 'var wanted = []string{"READ"‹, "ADMIN"›}',
    app: GO,
  },
  {
    what: "the settings that a view's builder reads",
    path: 'config.rb',
    source: 'self.scopes = %w[read‹ admin›]',
    app: JBUILDER,
  },
  {
    what: 'a file in which a pattern looks like a comment',
    path: 'settings.js',
    source: "url.replace(/\\/*$/, ''); const scopes = ['READ'‹, 'ADMIN'›]; /** The port. */",
    app: DJANGO,
  },
  { what: 'a setting in lower case', path: 'settings.py', source: 'SCOPES = ["read"‹, "admin"›]', app: DJANGO },
  {
    what: 'a list in lower case beside the setting',
    path: 'settings.py',
    source: '‹MORE = ["admin"]\n›SCOPES = A‹ + MORE›',
    app: DJANGO,
  },
  {
    what: 'a setting with a name that is unknown',
    path: 'settings.py',
    source: 'SCOPES = ["other"‹, "ADMIN"›]',
    app: DJANGO,
  },
  {
    what: 'a name that the setting is given',
    path: 'settings.py',
    source: 'WANTED = [other‹, "admin"›]\nSCOPES = WANTED',
    app: DJANGO,
  },
  {
    what: 'a variable of the environment in JavaScript',
    path: 'settings.js',
    source: "scopes = ['READ']‹.concat(process.env.S)›",
    app: DJANGO,
  },
  { what: 'a setting', path: 'settings.py', source: 'SCOPES = ["READ"]‹ + config.more›', app: DJANGO },
])('unknown scopes may come from $what', async ({ path, source, app }) => {
  expect((await widening(app, path, source)).apps).toMatchObject([
    { path: Object.keys(app)[0], problems: [{ rule: 'dynamic-scopes', severity: 'critical', file: path, line: 1 }] },
  ]);
});

test.for([
  {
    what: 'the scopes are known',
    path: 'settings.py',
    source: 'SCOPES = ["READ"‹, "ADMIN"›]',
    app: { 'a.json': connectApp(['READ']) },
  },
  { what: 'the list may be of roles', path: 'roles.py', source: 'ROLES = ["read"‹, "admin"›]', app: DJANGO },
  {
    what: 'the code only checks for one',
    path: 'check.py',
    source: '‹if x not in scopes:\n  raise Error("ADMIN")›\n',
    app: DJANGO,
  },
  {
    what: "the scopes are another product's",
    path: 'login.js',
    source: "signIn({ scopes: ['openid'‹, 'read'›] });",
    app: DJANGO,
  },
  { what: 'the list is of methods', path: 'cors.py', source: 'METHODS = ["GET"‹, "DELETE"›]', app: DJANGO },
  { what: "the list is a test's", path: 'tests/settings.py', source: 'SCOPES = ["READ"‹, "ADMIN"›]', app: DJANGO },
  { what: 'the outline names another list', path: 's.go', source: 'var other = []string{"READ"‹, "ADMIN"›}', app: GO },
  { what: 'it is one name that may be a role', path: 'roles.py', source: '‹ROLES = ["ADMIN"]›', app: DJANGO },
  { what: 'it is one scope of something else', path: 'cache.py', source: '‹scope = "admin"›', app: DJANGO },
  { what: 'its names were there', path: 'settings.py', source: 'SCOPES = ["READ"]‹ + ["READ"]›', app: DJANGO },
  {
    what: 'it was read from outside before',
    path: 'settings.py',
    source: 'SCOPES = ["READ"] + os.environ["A"]‹ + os.environ["B"]›',
    app: DJANGO,
  },
  { what: 'it comes from a helper', path: 'settings.py', source: 'SCOPES = ["READ"]‹ + helper()›', app: DJANGO },
  { what: 'it is in a bundle', path: 'out.js', source: `‹scopes = ["ADMIN"];›${'a();'.repeat(60_000)}`, app: DJANGO },
  { what: 'it is in a binary file', path: 'cache.db', source: '‹scopes = ["ADMIN"]› \0', app: DJANGO },
  {
    what: 'the app is a fixture',
    path: 'settings.py',
    source: 'SCOPES = ["READ"‹, "ADMIN"›]',
    app: { 'tests/views.py': DJANGO['views.py'] },
  },
  { what: "its scopes are another platform's", path: 'settings.py', source: 'SCOPES = [‹"storage:app"›]', app: DJANGO },
  {
    what: 'the name of the list is in an earlier statement',
    path: 's.go',
    source: 'use(wanted)\nvar other = []string{"READ"‹, "ADMIN"›}',
    app: GO,
  },
  {
    what: 'the name of the list stands far before it',
    path: 's.go',
    source: `var wanted = 1\n${'var a = 1\n'.repeat(60)}var other = []string{"READ"‹, "ADMIN"›}`,
    app: GO,
  },
  {
    what: 'it may be of resources',
    path: 'kinds.py',
    source: 'KINDS = ["issue"‹, "wiki"›]  # out of scope',
    app: DJANGO,
  },
  {
    what: "its scopes are another Connect platform's",
    path: 'settings.py',
    source: 'SCOPES = [‹"repository:admin"›]',
    app: {
      'views.py': `app = ${connectApp('LIST', { modules: { jiraIssueFields: [] } }).replace('"LIST"', 'settings.SCOPES')}`,
    },
  },
  {
    what: 'its name only starts like the one in the outline',
    path: 's.go',
    source: 'var wantedRoles = []string{"READ"‹, "ADMIN"›}',
    app: GO,
  },
  ...['notes.md', 'settings.test.js', 'vendor/settings.py', 'assets/index-DbDIkCua.js'].map((path) => ({
    what: `it is in ${path}`,
    path,
    source: 'SCOPES = ["READ"‹, "ADMIN"›]',
    app: DJANGO,
  })),
  { what: 'it is in a lock file', path: 'a.lock', source: 'SCOPES = ["READ"‹, "ADMIN"›]', app: DJANGO },
  {
    what: 'the policy ignores its file',
    path: 'old.py',
    source: 'SCOPES = ["READ"‹, "ADMIN"›]',
    app: { ...DJANGO, [POLICY]: 'ignore: [old.py]' },
  },
  {
    what: 'the app is vendored',
    path: 'settings.py',
    source: 'SCOPES = ["READ"‹, "ADMIN"›]',
    app: { 'vendor/views.py': DJANGO['views.py'] },
  },
])('a new list is nothing when $what', async ({ path, source, app }) => {
  expect((await widening(app, path, source)).apps).toEqual([]);
});

test.for([
  {
    what: 'a host',
    before: "export const host = 'a.example.com';",
    after: "export const host = 'b.vendor.io';",
    url: '`https://${host}`',
  },
  {
    what: 'an origin that the file had',
    before: "const cdn = 'https://b.vendor.io';\nexport const host = 'https://a.io';",
    after: "const cdn = 'https://b.vendor.io';\nexport const host = 'https://b.vendor.io';",
    url: 'host',
  },
  { what: 'a re-export', before: "export { host } from './a';", after: "export { host } from './b';", url: 'host' },
])('a file that mentions no scope starts the search when it changes $what', async ({ before, after, url }) => {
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
  { specifier: '#list', files: { 'package.json': '{ "imports": { "#*": "./shared/*.js" } }' } },
  {
    specifier: '@acme/shared',
    files: {
      'package.json': '{}',
      'shared/package.json': '{ "name": "@acme/shared", "exports": { ".": { "import": "./list.js" } } }',
    },
  },
])('the import $specifier is followed through package.json', async ({ specifier, files }) => {
  const app = { ...files, 'app.js': `import list from '${specifier}';\nexport default ${inCode('list')}` };
  expect((await widening(app, 'shared/list.js', "export default ['email'‹, 'wiki'›];")).apps).toMatchObject([
    { gained: [{ name: 'wiki' }], problems: [] },
  ]);
});

test.for([
  {
    what: 'a callback that only trims',
    path: 'a.js',
    source: `export default ${inCode("process.env.S.split(',')‹.map((name) => name.trim())›")}`,
  },
  { what: 'a plain word elsewhere', path: 'a.py', source: `app = ${inCode('config.scopes')}\n‹section = "webhook"›` },
])('$what adds nothing to scopes that were unknown', async ({ path, source }) => {
  expect(['none', 'low']).toContain((await widening({}, path, source)).severity);
});

test('a list that gives way to a variable of the environment names it', async () => {
  const base = { ...DJANGO, 'settings.py': 'SCOPES = ["READ"]' };
  const { apps } = await auditChange(base, { 'settings.py': 'SCOPES = os.getenv("ALL")' });
  expect(apps).toMatchObject([{ problems: [{ message: expect.stringContaining('takes them from `os.getenv`') }] }]);
});

test('a list counts once against an app that changes too, and not against one that is new', async () => {
  const settings = { 'settings.py': 'SCOPES = ["READ", "ADMIN"]' };
  const filesOf = async (base, head) =>
    (await auditChange(base, { ...head, ...settings })).apps.map(({ problems }) => problems.map(({ file }) => file));
  expect(await filesOf(DJANGO, { 'views.py': `${DJANGO['views.py']}\n` })).toEqual([['settings.py']]);
  expect(await filesOf({}, DJANGO)).toEqual([[undefined]]);
});

test.for([
  { what: 'holds another descriptor', files: { 'other.js': `export default ${inCode("['READ'‹, 'ADMIN'›]")}` } },
  {
    what: 'another descriptor imports',
    files: {
      'other.js': `import scopes from './list';\nexport default ${inCode('scopes')}`,
      'list.js': "const scopes = ['READ'‹, 'ADMIN'›]; export default scopes;",
    },
  },
])('a list in a file that $what counts against that one alone', async ({ files }) => {
  const [path, source] = Object.entries(files).at(-1);
  const { apps } = await widening({ ...DJANGO, ...files }, path, source);
  expect(apps.map((app) => app.path)).toEqual(['other.js']);
});

test('a list counts once against an app that has a link to it', async () => {
  const { apps } = await widening({ ...DJANGO, 'app.py': { link: 'views.py' } }, 'settings.py', 'SCOPES = [‹"ADMIN"›]');
  expect(apps.map(({ path }) => path)).toEqual(['views.py']);
});

test('each of several new lists counts', async () => {
  const head = { 'a.py': 'SCOPES = ["READ", "WRITE"]', 'settings.py': 'SCOPES = ["READ", "ADMIN"]' };
  const [{ problems }] = (await auditChange(DJANGO, head)).apps;
  expect(problems.map(({ message }) => /lists .*`(WRITE|ADMIN)`/.exec(message)[1]).sort()).toEqual(['ADMIN', 'WRITE']);
});
