import { describe, expect, test } from 'vitest';
import { auditChange, names, rules } from '../support/audit.ts';
import { pullRequest } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { connectApp, json, manyFiles, POLICY } from '../support/samples.ts';

const REST = `key: 'a', baseUrl: 'https://a.test', authentication: { type: 'jwt' }, modules: { repoPages: [] }`;
const js = (head, scopes) => `${head}\nexport default { ${REST},\n  scopes: ${scopes} };\n`;
const py = (head, scopes) =>
  `${head}\nD = {"key": "a", "baseUrl": "https://a.test", "modules": {"repoPages": []}, "scopes": ${scopes}}\n`;
const php = (head, scopes) =>
  `<?php namespace App\\Http; ${head}\nreturn ['key' => 'a', 'baseUrl' => 'b', 'modules' => ['repoPages' => []], 'scopes' => ${scopes}];`;
const java = (head, scopes, type = 'class D') =>
  `package a.web; ${head} ${type} { Object d = Map.of("key", "a", "baseUrl", u, "modules", Map.of("repoPages", List.of()), "scopes", ${scopes}); }`;

/** The last file holds `LIST`, which gains a scope on its third line. */
function widening(files) {
  const [path, text] = Object.entries(files).at(-1);
  const withList = (list) => ({ [path]: text.replace('LIST', list) });
  return { path, base: { ...files, ...withList('\n"issue"') }, head: withList('\n"issue",\n"webhook"') };
}

describe.concurrent('a scope is gained where it is written, when only the imported file changes:', () => {
  test.for([
    {
      what: 'a named import',
      files: { 'd.js': js("import { A as S } from './s.js';", 'S'), 's.js': 'export const A = [LIST];' },
    },
    {
      what: 'a default import',
      files: { 'd.ts': js("import S from './s';", '[...S]'), 's/index.ts': 'export default [LIST];' },
    },
    {
      what: 'a namespace',
      files: { 'd.ts': js("import * as s from './s.js';", 's.A'), 's.ts': 'const B = [LIST]; export { B as A };' },
    },
    {
      what: 'CommonJS',
      files: { 'd.cjs': js("const { A } = require('./s');", 'A'), 's.js': 'module.exports = { A: [LIST] };' },
    },
    {
      what: 'all but its key and address',
      files: {
        'd.ts': "import { rest } from './s';\nexport default { key: 'a', baseUrl: 'https://a.test', ...rest };",
        's.ts': "export const rest = { authentication: { type: 'jwt' }, modules: { repoPages: [] }, scopes: [LIST] };",
      },
    },
    { what: 'exports', files: { 'd.js': js('', "require('./s').A"), 's.js': 'exports.A = [LIST];' } },
    { what: 'import =', files: { 'd.ts': js("import s = require('./s');", 's'), 's.ts': 'export = [LIST];' } },
    {
      what: 'JSON',
      files: {
        'd.js': js("import c from './c.json' with { type: 'json' };", 'c.app.s'),
        'c.json': '{"app": {"s": [LIST]}}',
      },
    },
    {
      what: 're-exports',
      files: {
        'd.ts': js("import { B } from './i';", 'B'),
        'i.ts': "export * from 'a-package'; export * from './j';",
        'j.ts': "export * from './i'; export { A as B } from './s';",
        's.ts': 'export const A = [LIST] as const;',
      },
    },
    {
      what: 'the paths of an extended tsconfig',
      files: {
        'app/src/d.ts': js("import { A } from '@shared/s';", 'A'),
        'app/tsconfig.json': '{ "extends": "../base", /* why */ }',
        'base.json': json({ compilerOptions: { paths: { '@shared/*': ['./lib/*'] } } }),
        'lib/s.ts': 'export const A = [LIST];',
      },
    },
    {
      what: 'a baseUrl',
      files: {
        'src/a/d.ts': js("import { A } from 'config/s';", 'A'),
        'tsconfig.json': json({ compilerOptions: { baseUrl: 'src' } }),
        'src/config/s.ts': 'export const A = [LIST];',
      },
    },
    {
      what: 'a package of the workspace',
      files: {
        'app/d.ts': js("import { A } from '@acme/access';", 'A'),
        'app/package.json': '{}',
        'lib/package.json': json({ name: '@acme/access', main: 'dist/index.js' }),
        'lib/src/index.ts': 'export const A = [LIST];',
      },
    },
    {
      what: 'a function that is given an argument',
      files: {
        'd.js': js("import { plus } from './s';", "plus(['wiki'])"),
        's.js': 'export const plus = (more) => [...more, LIST];',
      },
    },
    {
      what: 'a class',
      files: {
        'd.ts': js("import { C } from './s';", 'C.all()'),
        's.ts': 'export class C { static all() { return [LIST] } }',
      },
    },
    { what: 'a Python name', files: { 'src/p/d.py': py('from p.s import A as S', 'S'), 'src/p/s.py': 'A = [LIST]' } },
    { what: 'a Python module', files: { 'p/d.py': py('import p.q.s, p.t', 'p.q.s.A'), 'p/q/s.py': 'A = (LIST,)' } },
    {
      what: 'a relative module',
      files: { 'p/w/d.py': py('from .. import s', 's.C.A'), 'p/s.py': 'class C: A = [LIST]' },
    },
    { what: 'a star', files: { 'p/d.py': py('from .s import *', 'A'), 'p/s/__init__.py': 'A = [LIST]' } },
    {
      what: 'a PHP class',
      files: {
        'app/Http/d.php': php('use App\\Auth\\{X, S as T};', 'T::ALL'),
        'app/Auth/S.php': '<?php namespace App\\Auth; class S { const ALL = [LIST]; }',
      },
    },
    {
      what: 'a class of the same namespace',
      files: {
        'src/d.php': php('', 'S::ALL'),
        'src/S.php': '<?php namespace App\\Http; interface S { const ALL = [LIST]; }',
      },
    },
    {
      what: 'a required file',
      files: { 'd.php': php('', "require __DIR__ . '/s.php'"), 's.php': '<?php return [LIST];' },
    },
    {
      what: 'a Java class',
      files: {
        'j/a/web/D.java': java('import a.S;', 'S.ALL'),
        'j/a/S.java': 'class S { static final List<String> ALL = List.of(LIST); }',
      },
    },
    {
      what: 'a static import',
      files: {
        'j/a/web/D.java': java('import static a.S.*;', 'ALL'),
        'k/a/S.java': 'class S { static String[] ALL = {LIST}; }',
      },
    },
    {
      what: 'an interface of the same package',
      files: {
        'a/web/D.java': java('', 'ALL', 'class D implements S'),
        'a/web/S.java': 'interface S { Object ALL = List.of(LIST); }',
      },
    },
    {
      what: 'a test folder',
      files: { 'd.js': js("import { A } from './test/s';", 'A'), 'test/s.js': 'export const A = [LIST];' },
    },
  ])('$what', async ({ files }) => {
    const { path, base, head } = widening(files);
    expect((await auditChange(base, head)).apps).toMatchObject([
      {
        path: Object.keys(files)[0],
        gained: [{ name: 'webhook', severity: 'high', file: path, line: 3 }],
        problems: [],
      },
    ]);
  });
});

const APP = { 'd.js': js("import { A, B } from './s.js';", 'A') };
const LISTS = (more = '') => ({ 's.js': `export const A = ['issue'${more}];\nexport const B = ['webhook'];\n` });

test('an imported URL is followed too', async () => {
  const url = (host) => ({ 'u.js': `export const U = 'https://${host}';` });
  const app = { 'd.js': js("import { U } from './u';", '[]').replace("'https://a.test'", 'U') };
  expect((await auditChange({ ...app, ...url('a.example.org') }, url('b.example.org'))).apps).toMatchObject([
    { path: 'd.js', gained: [{ name: 'base-url:https://b.example.org', file: 'u.js', line: 1 }] },
  ]);
});

test('taking another list that was there already points at the line that takes it', async () => {
  const [app] = (await auditChange({ ...APP, ...LISTS() }, { 'd.js': APP['d.js'].replace('s: A', 's: B') })).apps;
  expect([app.gained[0].name, app.gained[0].file, app.gained[0].line]).toEqual(['webhook', undefined, 3]);
});

test('a list that the descriptor does not take is no change, and one that goes makes its scopes unknown', async () => {
  const base = { ...APP, ...LISTS() };
  expect((await auditChange(base, { 's.js': LISTS()['s.js'].replace('webhook', 'team') })).apps).toEqual([]);
  expect((await auditChange(base, { 's.js': null })).apps.map(rules)).toEqual([['dynamic-scopes']]);
});

test('a file that the policy names reports its gain itself, and once', async () => {
  const policy = { [POLICY]: 'descriptors: [{ path: s.js, platform: bitbucket-connect }]' };
  const { base, head } = widening({
    ...policy,
    'd.js': js("import { scopes } from './s';", 'scopes'),
    's.js': 'export const scopes = [LIST];',
  });
  expect((await auditChange(base, head)).apps.map((app) => [app.path, names(app.gained)])).toEqual([
    ['s.js', ['webhook']],
  ]);
});

test('a descriptor that extends another reports only what it adds', async () => {
  const extended = {
    'd.js': "import app from './atlassian-connect.json'; export default { ...app, scopes: [...app.scopes, 'wiki'] };",
  };
  const { apps } = await auditChange({ 'atlassian-connect.json': connectApp(['webhook']) }, extended);
  expect(apps.map((app) => [app.path, names(app.gained)])).toEqual([['d.js', ['wiki']]]);
});

test('unknown scopes are approved for one version of every file that feeds them', async () => {
  const app = { 'd.js': js("import { pick } from './s';", 'pick()') };
  const list = (variable) => ({ 's.js': `export const pick = () => process.env.${variable}.split(',');` });
  const [one, other] = await Promise.all(
    ['SCOPES', 'ALL_SCOPES'].map((name) => auditChange({ ...app, ...list('X') }, list(name))),
  );
  expect(one.apps).toMatchObject([{ problems: [{ rule: 'dynamic-scopes', severity: 'critical', file: 's.js' }] }]);
  expect(one.apps[0].blob).not.toBe(other.apps[0].blob);
});

test('a suggestion for an imported list is made in that file', async () => {
  const [app] = (await auditChange({ ...APP, ...LISTS() }, LISTS(", 'wikki'"))).apps;
  expect(app.problems).toMatchObject([
    { file: 's.js', suggestion: { lines: ["export const A = ['issue', 'wiki'];"] } },
  ]);
});

test('through GitHub, the link and the inline comment go to the imported file', async () => {
  const others = manyFiles(
    900,
    (index) => `src/${index}.js`,
    (index) => `export const n = ${index};`,
  );
  const github = await pullRequest({ ...APP, ...LISTS(), ...others }, LISTS(", 'webhook'"));
  const { requests } = await action(github, { inputs: { usage: false } });
  expect(github.comments[0].body).toContain('/s.js#L1)');
  expect(github.inline).toMatchObject([{ path: 's.js', line: 1 }]);
  expect(requests.length).toBeLessThanOrEqual(12);
});

test('a descriptor that imports its key and address is read', async () => {
  const app = (list) => ({
    'd.ts': `import { id } from './id';\nexport default { ...id, authentication: { type: 'jwt' }, scopes: [${list}] };`,
  });
  const base = { ...app("'READ'"), 'id.ts': "export const id = { key: 'a', baseUrl: 'https://a.test' };" };
  expect(names((await auditChange(base, app("'READ', 'WRITE'"))).apps[0].gained)).toEqual(['WRITE']);
});

test.for([
  {
    what: 'switches its import',
    before: "import { A } from './basic';\nexport const list = A;",
    after: "import { A } from './full';\nexport const list = A;",
  },
  {
    what: 'gains a key',
    before: 'export const list = Object.keys({ issue: 1 });',
    after: 'export const list = Object.keys({ issue: 1, webhook: 2 });',
  },
])('a file between a descriptor and its scopes is a change when it $what', async ({ before, after }) => {
  const base = {
    'd.js': js("import { list } from './between';", 'list'),
    'basic.js': "export const A = ['issue'];",
    'full.js': "export const A = ['issue', 'webhook'];",
    'between.js': before,
  };
  expect(JSON.stringify((await auditChange(base, { 'between.js': after })).apps)).toContain('webhook');
});

const SPREADS = "import rest from './rest';\nexport default { key: 'a', baseUrl: 'https://a.test', ...rest };";
const rest = (fields) => ({ 'rest.js': `export default { ${fields} };` });

test.for([
  { what: 'all that showed its product', fields: "authentication: { type: 'jwt' }" },
  { what: 'all that showed it to be a descriptor', fields: '' },
])('an unchanged Bitbucket descriptor holds all scopes when an import drops $what', async ({ fields }) => {
  const base = { 'd.js': SPREADS, ...rest("authentication: { type: 'jwt' }, scopes: ['issue']") };
  expect((await auditChange(base, rest(fields))).apps).toMatchObject([
    { path: 'd.js', platform: 'bitbucket-connect', problems: [{ rule: 'all-scopes' }] },
  ]);
});

test('an unchanged file that an import turns into a descriptor is a new app', async () => {
  const head = rest("authentication: { type: 'jwt' }, scopes: ['webhook']");
  expect((await auditChange({ 'd.js': SPREADS, ...rest("secret: 'a'") }, head)).apps).toMatchObject([
    { path: 'd.js', status: 'added', gained: [{ name: 'webhook' }] },
  ]);
});

test('an edit to a descriptor in code is also one to the descriptor that extends it', async () => {
  const extended =
    "import app from './a.js'; export default { ...app, key: 'b', scopes: app.scopes }; // atlassian-connect";
  const { apps } = await auditChange({ 'a.js': js('', '[]'), 'b.js': extended }, { 'a.js': js('', "['webhook']") });
  expect(apps.map((app) => [app.path, names(app.gained)])).toEqual([
    ['a.js', ['webhook']],
    ['b.js', ['webhook']],
  ]);
});

test('a list gains a scope when only the symbolic link to it is pointed elsewhere', async () => {
  const base = {
    ...APP,
    's.js': { link: 'basic.js' },
    'basic.js': LISTS()['s.js'],
    'full.js': LISTS(", 'wiki'")['s.js'],
  };
  expect((await auditChange(base, { 's.js': { link: 'full.js' } })).apps).toMatchObject([
    { gained: [{ name: 'wiki' }] },
  ]);
});

test.for([
  { what: 'is too large', files: { 's.js': LISTS()['s.js'] + ' '.repeat(3e6) } },
  {
    what: 'is a link to one that is too large',
    files: { 's.js': { link: 'b.js' }, 'b.js': LISTS()['s.js'] + ' '.repeat(3e6) },
  },
  { what: 'is a link that dangles', files: { 's.js': { link: 'gone.js' } } },
])('scopes are unknown when the imported file $what', async ({ files }) => {
  expect((await auditChange(files, APP)).apps).toMatchObject([{ gained: [], problems: [{ rule: 'dynamic-scopes' }] }]);
});

test('scopes are unknown when they take more imported files than are read', async () => {
  const lists = manyFiles(
    210,
    (index) => `l${index}.js`,
    () => "export default 'issue';",
  );
  const app = js('', `[${Object.keys(lists).map((path) => `require('./${path}').default`)}]`);
  expect((await auditChange(lists, { 'd.js': app })).apps.flatMap(rules)).toContain('dynamic-scopes');
});

test('through GitHub, an imported file is read past the part that a query returns', async () => {
  const list = (more) => ({ 's.js': `// ${'a'.repeat(600_000)}\n${LISTS(more)['s.js']}` });
  const github = await pullRequest({ ...APP, ...list('') }, list(", 'wiki'"));
  const { report } = await action(github, { inputs: { usage: false } });
  expect(report.apps).toMatchObject([{ gained: [{ name: 'wiki' }], problems: [] }]);
});
