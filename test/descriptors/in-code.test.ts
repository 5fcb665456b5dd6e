// Which objects and strings of a source file are taken for descriptors, and what puts their scopes in doubt.
import { expect, test } from 'vitest';
import { declared, descriptorsIn, read, rules } from '../support/audit.ts';
import { auditFiles } from '../support/audit-files.ts';

const FIELDS = `baseUrl: 'https://a.test', authentication: { type: 'jwt' }, modules: { repoPages: [] }`;
const REST = `key: 'a', ${FIELDS}`;
const APP = `{ ${REST}, scopes: ['issue'] }`;
const JSON_FIELDS = `"key": "a", "baseUrl": "https://a.test", "modules": {"repoPages": []}`;
const PYTHON = (scopes) => `{${JSON_FIELDS}, "scopes": ${scopes}}`;
const block = (scopes) => `"""\n{ ${JSON_FIELDS}, "scopes": [${scopes}] }"""`;

/** The gains and problems of a change. `‹old|new›` is what it replaces. */
async function findingsOf({ path = 'a.js', source, files = {} }) {
  const all = Object.entries({ [path]: source, ...files });
  const side = (group) =>
    Object.fromEntries(all.map(([name, text]) => [name, text.replace(/‹([^|›]*)\|([^›]*)›/g, group)]));
  const { apps } = await auditFiles(side('$1'), side('$2'));
  return apps.flatMap((app) => [...declared(app), ...app.problems.map(({ rule, severity }) => `${severity} ${rule}`)]);
}

test.for([
  { what: 'a key', source: `use({ key: 'a', modules: { repoPages: [] }, scopes: ['issue'] })` },
  { what: 'a baseUrl', source: `use({ ${FIELDS}, scopes: ['issue'] })` },
  {
    what: 'an app',
    source: `use({ app: { id: 'ari:cloud:ecosystem::app/1' }, modules: { webtrigger: [{ key: 'a' }] } })`,
  },
  { what: 'permissions', source: `use({ permissions: { scopes: ['storage:app'] }, modules: {} })` },
  { what: 'the name of its file', path: 'descriptor.js', source: `use({ key: 'a', scopes: ['issue'] })` },
  {
    what: 'the name of an import that it spreads',
    source: `import base from 'app-descriptor'; use({ ...base, scopes: ['issue'], modules: {} })`,
  },
  {
    what: 'a spread call of an import',
    source: `import { id } from './id'; use({ ...id(), authentication: { type: 'jwt' }, scopes: ['issue'] })`,
    files: { 'id.js': "export const id = () => ({ key: 'a' })" },
  },
  {
    what: 'a spread require',
    source: `use({ ...require('./id'), authentication: { type: 'jwt' }, scopes: ['issue'] })`,
    files: { 'id.js': "module.exports = { key: 'a' }" },
  },
])('a new object is a descriptor by $what', async ({ path = 'a.js', source, files = {} }) => {
  const { apps } = await auditFiles(files, { ...files, [path]: source });
  expect(apps).toHaveLength(1);
});

test.for([
  { what: 'a variable', spread: 'fields' },
  { what: 'the first branch', spread: '(on ? fields : {})' },
  { what: 'the second branch', spread: '(off ? {} : fields)' },
  { what: 'a value with a default', spread: '(fields ?? {})' },
  { what: 'a default', spread: '(undefined ?? fields)' },
  { what: 'a function', spread: '(() => fields)()' },
  { what: 'a member', spread: '({ inner: fields }).inner' },
])('the key is joined to the fields that are spread from $what', async ({ spread }) => {
  const source = `const fields = { ${FIELDS}, scopes: ['issue'] }; export default { key: 'a', ...${spread} }`;
  expect(await descriptorsIn('a.js', source)).toMatchObject([{ literalKeys: ['a'] }]);
});

test.for([
  {
    what: 'is built key by key',
    source: `const d = {}; d.key = 'a'; d.modules = { repoPages: [] }; d.scopes = ['issue'];`,
  },
  {
    what: 'is built so without a key',
    source: `const d = {}; d.baseUrl = url; d.modules = { repoPages: [] }; d.scopes = ['issue'];`,
  },
  {
    what: 'spreads one that is built so',
    source: `const f = {}; f.modules = { repoPages: [] }; f.scopes = ['issue']; use({ key: 'a', ...f });`,
  },
  { what: 'is overlaid', source: `const d = { ${REST}, scopes: ['team'] }; Object.assign(d, { scopes: ['issue'] });` },
  {
    what: 'is a part of an object, and is changed there',
    source: `const c = { app: { ${REST}, scopes: ['team'] } }; c.app.scopes = ['issue'];`,
  },
  {
    what: 'is merged twice',
    source: `use(Object.assign(Object.assign({ ${REST} }, { scopes: [] }), { scopes: ['issue'] }))`,
  },
  { what: 'stands beside an object that cannot be parsed', source: `use(${APP});\nuse({ port: 1 2 });` },
  {
    what: 'stands beside JSON without a key that cannot be parsed',
    source: `use(${APP}); log('{ "baseUrl" 1 }'); log('{ "key" "scopes" }');`,
  },
])('there is one descriptor, with its last scopes, when it $what', async ({ source }) => {
  const app = await read('a.js', source);
  expect([declared(app), rules(app)]).toEqual([['issue'], []]);
  expect(await descriptorsIn('a.js', source)).toHaveLength(1);
});

test.for([
  {
    what: 'a variant with its own key and scopes',
    source: `export const a = ${APP}; export const b = { ...a, key: 'b', scopes: [] };`,
  },
  {
    what: 'a neighbour that is changed later',
    source: `const c = { a: ${APP}, b: { key: 'b', ${FIELDS}, scopes: [] } }; c.b.scopes.push('wiki');`,
  },
])('a descriptor stays one beside $what', async ({ source }) => {
  expect((await descriptorsIn('a.js', source)).flatMap(({ literalKeys }) => literalKeys).sort()).toEqual(['a', 'b']);
});

test.for([
  {
    what: 'another merge',
    source: `const base = ${APP}; use(Object.assign(Object.assign({}, base), { scopes: [‹|'webhook'›] }))`,
  },
  {
    what: "a function's result",
    source: `const base = () => (${APP}); use(Object.assign(base(), { scopes: [‹|'webhook'›] }))`,
  },
])('scopes that are merged into $what count', async (row) => {
  expect(await findingsOf(row)).toEqual(['webhook']);
});

test.for(['scopes', 'permissions', 'descriptor', 'connect', 'manifest', 'extra'])(
  'the scopes that are laid over a descriptor from ./%s count',
  async (name) => {
    const source = `import more from './${name}'; const d = ${APP}; Object.assign(d, more); export default d;`;
    const files = { [`${name}.js`]: "export default { scopes: ['issue'‹|, 'webhook'›] };" };
    expect(await findingsOf({ source, files })).toEqual(['webhook']);
  },
);

test.for([
  ...'assert_equal assertThat assertJsonEquals assertContains assertDictContainsSubset assertIn'.split(' '),
  ...'expect toStrictEqual toMatchObject toMatchInlineSnapshot toBe toHaveBeenCalledWith'.split(' '),
  ...'deepEqual strictEqual deepStrictEqual eql isEqualTo'.split(' '),
])('an object that is given to %s is no descriptor', async (name) => {
  expect(await descriptorsIn('check.js', `t.${name}(${APP})`)).toEqual([]);
});

test.for([
  ...'includes indexOf index count has contains in_array array_search some every find filter'.split(' '),
  ...'log debug info warn error assertHas expect'.split(' '),
])('%s only reads a descriptor, whatever scope it is given too', async (name) => {
  expect(await findingsOf({ source: `const d = ${APP}; lib.${name}(d, '‹wiki|webhook›');` })).toEqual([]);
});

test.for([
  { what: 'the object itself', source: `merge(${APP}, { scopes: [‹|'webhook'›] })` },
  { what: 'a builder that holds it', source: `const d = ${APP}; d.copy().grant(‹|'webhook'›)` },
  { what: 'its list', source: `const d = ${APP}; grant(d.scopes, ‹|'webhook'›)` },
  { what: 'an object without a key', source: `const d = { ${FIELDS}, scopes: [] }; grant(d, ‹|'webhook'›)` },
  {
    what: 'the object that its key comes from',
    source: `const id = { key: 'a' }; grant(id, ‹|'webhook'›); use({ ${FIELDS}, scopes: ['issue'], ...id })`,
  },
])('a scope that is given to unknown code with $what puts the scopes in doubt', async (row) => {
  expect(await findingsOf(row)).toEqual(['critical dynamic-scopes']);
});

test.for([
  {
    what: "is given to unknown code with the descriptor's name",
    source: `const d = ${APP}; title(d.name, '‹wiki|webhook›')`,
  },
  {
    what: 'is given with a function that makes one',
    source: `const make = () => (${APP}); route(make, '‹wiki|webhook›')`,
  },
  {
    what: 'is given with its list to a local function',
    source: `const d = ${APP}; const can = (list, name) => check(name); can(d.scopes, '‹wiki|webhook›')`,
  },
  { what: 'is given with its list to a library method', source: `const d = ${APP}; d.scopes.concat('‹wiki|webhook›')` },
  {
    what: "joins another object's scopes",
    source: `use(${APP}); const login = { scopes: [] }; login.scopes.push('‹wiki|webhook›')`,
  },
  { what: 'stands before a syntax error', source: `// '‹wiki|webhook›'\nuse(${APP});\nfunction f() { a @@ b }` },
  { what: "is another platform's", source: `const d = ${APP}; grant(d, ‹|'ACT_AS_USER'›)` },
])('a name that $what is no finding', async (row) => {
  expect(await findingsOf(row)).toEqual([]);
});

test.for([
  ...['push', 'unshift', 'append', 'add', 'insert', 'concat', 'of', 'asList', 'withScope'].map((method) => ({
    source: `use({ ${REST}, scopes: load() }); other.${method}(‹|'webhook'›)`,
  })),
  { source: `use({ ${REST}, scopes: load() }); other = [‹|'webhook'›]` },
  { source: `use({ ${REST}, scopes: load() }); other = '‹|repository:admin›'` },
  { path: 'a.py', source: `use(${PYTHON('load()')})\nother = ("a", ‹|"webhook"›)` },
  { path: 'a.py', source: `use(${PYTHON('load()')})\nother = {"a", ‹|"webhook"›}` },
  {
    path: 'a.php',
    source: `<?php serve(['key' => 'a', 'baseUrl' => 'b', 'modules' => ['repoPages' => []], 'scopes' => load()]); $other = array('a', ‹|'webhook'›);`,
  },
])('unknown scopes may come from a name that is listed elsewhere in the file: $source', async (row) => {
  expect(await findingsOf(row)).toContain('critical dynamic-scopes');
});

test.for([
  {
    what: 'replace',
    path: 'A.java',
    source: `class A { String d = ${block('"NAME"')}.replace("NAME", "‹issue|webhook›"); }`,
  },
  {
    what: 'stripIndent and formatted',
    path: 'A.java',
    source: `class A { String d = ${block('"%s"')}.stripIndent().formatted("‹issue|webhook›"); }`,
  },
  {
    what: 'formatted',
    path: 'A.java',
    source: `class A { String d = ${block('"%s"')}.formatted("‹issue|webhook›"); }`,
  },
  {
    what: 'a string that follows',
    path: 'a.py',
    source: `d = ('{ ${JSON_FIELDS}, '\n'"scopes": ["‹issue|webhook›"] }')`,
  },
])('a scope that $what puts into JSON is a gain', async (row) => {
  expect(await findingsOf(row)).toEqual(['webhook']);
});

test.for([
  {
    what: 'before it',
    source: `String d() { return T.formatted(‹one|other›()); } static String T = ${block('"%s"')};`,
    changes: true,
  },
  {
    what: 'after it',
    source: `static String T = ${block('"%s"')}; String d() { return T.formatted(‹one|other›()); }`,
    changes: true,
  },
  {
    what: 'that formats nothing',
    source: `static String T = ${block('"%s"')}; void d() { log(‹1|2›); }`,
    changes: false,
  },
  {
    what: 'that fills another hole',
    source: `String d = "{ \\"name\\": \\"" + ‹one|other›() + "\\", ${JSON_FIELDS.replaceAll('"', '\\"')}, \\"scopes\\": [\\"" + load() + "\\"] }";`,
    changes: false,
  },
])('an edit to a call $what changes a hole in the scopes of JSON: $changes', async ({ source, changes }) => {
  expect(await findingsOf({ path: 'A.java', source: `class A { ${source} }` })).toHaveLength(changes ? 1 : 0);
});

test('a function that makes a descriptor gives one for each call', async () => {
  const source = `const make = (key, scopes) => ({ key, ${FIELDS}, scopes }); make('a', ['issue']); make('b', ['wiki']);`;
  expect((await descriptorsIn('a.js', source)).flatMap(({ literalKeys }) => literalKeys)).toEqual(['a', 'b']);
});

test('a list that is imported can be changed by another import that runs first', async () => {
  const source = `import { S } from './s'; ‹|import './more';› export default { ${REST}, scopes: [...S] }`;
  const files = { 's.js': "export const S = ['issue']", 'more.js': "import { S } from './s'; S.push('webhook')" };
  expect(await findingsOf({ source, files })).toEqual(['webhook']);
});

test('known scopes are not put in doubt by a list elsewhere because the name comes from a caller', async () => {
  const source = `const S = ['issue']; export const make = (name) => ({ name, ${REST}, scopes: S }); make('a');`;
  expect(await findingsOf({ source, files: { 'settings.py': 'SCOPES = [‹|"repository:admin"›]' } })).toEqual([]);
});

test.for([
  {
    what: 'the import is a value of it',
    source: `import d from 'descriptor'; use({ key: 'a', schema: d, scopes: ['issue'] })`,
  },
  { what: 'it has no scopes', source: `import d from 'descriptor'; use({ ...d, key: 'a', baseUrl: url })` },
  { what: "it is a test's", path: 'a.test.js', source: `const d = ${APP}; run(() => expect(d))` },
])('an object is no descriptor when $what', async ({ path = 'a.js', source }) => {
  expect(await descriptorsIn(path, source)).toEqual([]);
});

test('a scope that is added through too many aliases to follow puts the scopes in doubt', async () => {
  const aliases = Array.from({ length: 110 }, (_, index) => `const a${index + 1} = a${index};`).join(' ');
  const source = `const a0 = ['issue']; ${aliases} a110.push(‹|'wiki'›); use({ ${REST}, scopes: a0 })`;
  expect(await findingsOf({ source })).toEqual(['critical dynamic-scopes']);
});
