import { describe, expect, test } from 'vitest';
import { ParseCache } from '../../src/codebase/parse-cache.ts';
import { change, declared, descriptorsIn, names, read, rules } from '../support/audit.ts';
import { auditFiles } from '../support/audit-files.ts';
import { connectApp } from '../support/samples.ts';

const JS = `key: 'a', baseUrl: process.env.URL, authentication: { type: 'jwt' }, modules: { repoPages: [] }`;
const PY = `"key": "a", "baseUrl": url(), "authentication": {"type": "JWT"}, "modules": {"repoPages": []}`;
const PHP = `'key' => 'a', 'baseUrl' => url('/'), 'authentication' => ['type' => 'jwt'], 'modules' => ['repoPages' => []]`;
const JSON_TEXT = `"key": "a", "baseUrl": "%s", "authentication": {"type": "jwt"}, "modules": {"repoPages": []}`;
const java = (members) => `class A { ${members} }`;

describe('issue and wiki, and nothing else, are read from', () => {
  test.for([
    [
      'a returned object',
      'a.ts',
      `export function d(): D { return { ${JS}, scopes: ['issue', /* 'team', */ \`wiki\`] } satisfies D }`,
    ],
    [
      'constants and spreads',
      'a.ts',
      `const A = ['issue'] as const, W = 'wi' + 'ki'; const scopes = [...A, W]; export default { ${JS}, scopes };`,
    ],
    ['a spread object', 'a.js', `const base = { ${JS} }; module.exports = { ...base, scopes: ['issue', 'wiki'] };`],
    [
      'a spread that brings the scopes',
      'a.js',
      `const p = { scopes: ['issue', 'wiki'] }; export default { ${JS}, scopes: ['team'], ...p };`,
    ],
    [
      'a whole descriptor that is spread',
      'a.js',
      `const d = { ${JS}, scopes: ['issue', 'wiki'] }; res.json({ ...d, baseUrl: req.host });`,
    ],
    ['both branches', 'a.js', `x = { ${JS}, scopes: prod ? ['issue'] : ['issue', ...(a ? ['wiki'] : [])] }`],
    [
      'an optional item',
      'a.mjs',
      `x = { ${JS}, scopes: ['issue', a && 'wiki', b ? null : undefined].filter(Boolean) }`,
    ],
    ['an optional spread', 'a.js', `x = { ${JS}, scopes: ['issue'], ...(a && { scopes: ['wiki'] }) }`],
    [
      'an enum and a member',
      'a.ts',
      `enum S { I = 'issue', T = 'team' } const c = { w: 'wiki' }; x = { ${JS}, scopes: [S.I, c['w']] }`,
    ],
    [
      'class fields',
      'a.ts',
      `class A { static I = 'issue'; private w = ['wiki']; d() { return { ${JS}, scopes: [A.I].concat(this.w) } } }`,
    ],
    [
      'a local function',
      'a.js',
      `const more = () => ['wiki']; function s() { return ['issue', ...more()] } x = { ${JS}, scopes: s() }`,
    ],
    ['a push', 'a.js', `const s = ['issue']; if (a) s.push('wiki'); x = { ${JS}, scopes: s }`],
    [
      'a push onto the descriptor',
      'a.js',
      `const d = { ${JS}, scopes: ['issue'] }; d.scopes.push('wiki'); export default d;`,
    ],
    [
      'a push through another name',
      'a.js',
      `const d = { ${JS}, scopes: ['issue'] }; const { scopes } = d; const s = scopes; s.push('wiki');`,
    ],
    [
      'a push by a local function',
      'a.js',
      `function add(l) { l.push('wiki') } const s = ['issue']; add(s); x = { ${JS}, scopes: s }`,
    ],
    ['a key that is set later', 'a.js', `const d = { ${JS} }; d.scopes = ['issue', 'wiki'];`],
    ['a value that is certainly replaced', 'a.js', `let s = ['team']; s = ['issue', 'wiki']; x = { ${JS}, scopes: s }`],
    [
      'a value that is read before it is replaced',
      'a.js',
      `let list = ['issue', 'wiki']; x = { ${JS}, scopes: list }; list = ['team'];`,
    ],
    ['Object.assign', 'a.js', `x = Object.assign({ ${JS} }, { scopes: Object.freeze('issue wiki'.split(' ')) })`],
    [
      'a name that another function also uses',
      'a.js',
      `function o() { const s = ['team']; return login({ scopes: s }) } function d() { const s = ['issue', 'wiki']; return { ${JS}, scopes: s } }`,
    ],
    [
      'a file with JSX',
      'a.tsx',
      `const A = () => <p>It's here</p>;\nexport const d = { ${JS}, 'scopes': ['issue', 'wiki'] };`,
    ],
    [
      'JSON in a template string',
      'a.js',
      `res.send(\`{ ${JSON_TEXT.replace('%s', '${url}')}, "scopes": ["issue", "wiki"] }\`)`,
    ],
    [
      'a dict in a route',
      'a.py',
      `@app.route("/")\ndef d():\n    return jsonify({${PY}, "scopes": [\n  "issue",  # "team"\n 'wi' 'ki']})`,
    ],
    [
      'Python constants',
      'a.py',
      `A = "issue",\nB: list = list(A) + ["wiki"]\nbase = {${PY}}\nd = {**base, "scopes": [*B]}`,
    ],
    [
      'dict()',
      'a.py',
      `d = dict(key="a", baseUrl=u, authentication=dict(type="jwt"), scopes=("issue", "wiki" if a else None))`,
    ],
    [
      'Python mutations',
      'a.py',
      `d = {${PY}}\nd["scopes"] = []\nd["scopes"] += ["issue"]\nif a:\n    d["scopes"].append("wiki")`,
    ],
    ['a union of dicts', 'a.py', `base = {${PY}}\nextra = {"scopes": ["issue", "wiki"]}\nd = base | extra`],
    [
      'merged PHP arrays',
      'a.php',
      `<?php $base = [${PHP}]; return array_merge($base, ['scopes' => ['issue', 'wiki']]);`,
    ],
    [
      'a nested descriptor that is changed later',
      'a.js',
      `const c = { app: { ${JS}, scopes: ['issue'] } }; c.app.scopes.push('wiki');`,
    ],
    ['a table', 'a.js', `const T = { dev: ['issue'], prod: ['wiki'] }; x = { ${JS}, scopes: T[env] }`],
    ["an enum's values", 'a.ts', `enum S { I = 'issue', W = 'wiki' } x = { ${JS}, scopes: Object.values(S) }`],
    [
      'a file with Flow annotations',
      'a.js',
      `import type { A } from 'a'; function f(a: ?string) {}\nx = { ${JS}, scopes: ['issue', 'wiki'] }`,
    ],
    [
      'a descriptor beside views of it and an OAuth client',
      'a.js',
      `const d = { ${JS}, scopes: ['issue', 'wiki'] }; log({ ...d, a }); res.json({ key: d.key, baseUrl: d.baseUrl, modules: d.modules }); login({ url: d.baseUrl, scopes: ['team'] }); d.scopes.includes('team');`,
    ],
    ['an argument of a validator', 'EDIT.ts', `export default assertValid({ ${JS}, scopes: ['issue', 'wiki'] })`],
    ['keyword arguments', 'a.py', `d = Descriptor(key="a", baseUrl=u, scopes=["issue", "wiki"])`],
    [
      'a Python class',
      'a.py',
      `S = ["wiki"]\nclass V:\n    S = ["issue"]\n    T = ["team"]\n    def get(self):\n        return {${PY}, "scopes": self.S + S}`,
    ],
    [
      'a Python global',
      'a.py',
      `S = ["issue"]\ndef widen():\n    global S\n    S = ["wiki"]\ndef other():\n    S = ["team"]\nd = {${PY}, "scopes": S}`,
    ],
    [
      'a nested PHP array',
      'a.php',
      `<?php\nreturn ['app' => array(${PHP}, 'scopes' => array('issue', /* 'team' */ "wiki"))];`,
    ],
    [
      'PHP constants',
      'a.php',
      `<?php define('W', 'wiki'); class A { const S = ['issue']; function d() { return [${PHP}, 'scopes' => array_merge(self::S, [W])]; } }`,
    ],
    [
      'PHP appends',
      'a.php',
      `<?php $s = ['issue']; $copy = $s; $copy[] = 'team'; $d = [${PHP}, 'scopes' => [...$s]]; $d['scopes'][] = 'wiki';`,
    ],
    [
      'a PHP heredoc',
      'a.php',
      `<?php echo <<<JSON\n{ ${JSON_TEXT.replace('%s', '{$url}')}, "scopes": ["issue", "wiki"] }\nJSON;\n`,
    ],
    [
      'JSON with PHP tags',
      'a.php',
      `<?php header('x'); ?>\n{ ${JSON_TEXT.replace('%s', '<?= url("/") ?>')}, "scopes": ["issue", "wiki"] }`,
    ],
    [
      'a Java text block',
      'A.java',
      java(`String d() { return """\n{ ${JSON_TEXT}, "scopes": ["issue", "wiki"] }\n""".formatted(url); }`),
    ],
    [
      'Java constants',
      'A.java',
      java(
        `static final String W = "wiki"; String d() { return String.format("""\n{ ${JSON_TEXT}, "scopes": ["issue", "%s"] }""", url, W); }`,
      ),
    ],
    [
      'a text block that is formatted elsewhere',
      'A.java',
      java(
        `static final String T = """\n{ ${JSON_TEXT}, "port": %d, "scopes": ["issue", "wiki"] }"""; String d() { return T.formatted(url, 1); }`,
      ),
    ],
    [
      'Java concatenation',
      'A.java',
      java(
        `String d = "{" + "\\"key\\": \\"a\\", \\"baseUrl\\": \\"" + url + "\\", \\"scopes\\": [\\"issue\\", \\"wiki\\"]}";`,
      ),
    ],
    [
      'Java maps',
      'A.java',
      java(
        `Object d() { var d = new HashMap<>(Map.of("key", "a", "baseUrl", url)); d.put("scopes", List.of("issue", "wiki")); return d; }`,
      ),
    ],
  ])('%s', async ([, path, source]) => {
    const app = await read(path, source);
    expect([declared(app), rules(app), app.platform]).toEqual([['issue', 'wiki'], [], 'bitbucket-connect']);
    expect(await descriptorsIn(path, source)).toHaveLength(1);
  });
});

test.for([
  ['a.ts', `const S = [\n'issue',\n];\nx = { ${JS}, scopes: S }`],
  ['a.py', `d = {${PY}, "scopes": [\n"issue"]}`],
  ['a.php', `<?php return [${PHP}, 'scopes' => [\n'issue']];`],
  ['A.java', java(`String d = """\n{ ${JSON_TEXT}, "scopes": ["issue"] }""";`)],
])('a scope in %s has the line on which it is written', async ([path, source]) => {
  expect((await read(path, source)).gained).toMatchObject([{ line: 2 }]);
});

describe('scopes are dynamic, and never all or none, with', () => {
  test.for([
    ['an import', 'a.ts', `import { scopes } from './s'; x = { ${JS}, scopes }`],
    ['a call', 'a.ts', `x = { ${JS}, scopes: without(ALL, ['repository:admin']) }`],
    [
      'a parameter that hides a constant',
      'a.ts',
      `const s = ['issue']; export const d = (s) => ({ ${JS}, scopes: s })`,
    ],
    ['an unknown spread', 'a.ts', `x = { ${JS}, ...settings }`],
    ['a computed key', 'a.ts', `x = { ${JS}, scopes: [], [name]: ['repository:admin'] }`],
    ['a getter', 'a.ts', `x = { ${JS}, get scopes() { return load() } }`],
    ['a removal', 'a.ts', `const s = ['issue']; s.splice(place(), 1); x = { ${JS}, scopes: s }`],
    ['a loop', 'a.ts', `const s = []; for (const each of load()) s.push(each); x = { ${JS}, scopes: s }`],
    ['a key that only some paths set', 'a.ts', `const d = { ${JS} }; if (a) d.scopes = [];`],
    ['constants that refer to each other', 'a.ts', `const a = [...b], b = [...a]; x = { ${JS}, scopes: a }`],
    ['a Python import', 'a.py', `from s import scopes\nd = {${PY}, "scopes": scopes}`],
    ['a comprehension', 'a.py', `d = {${PY}, "scopes": [s for s in ALL]}`],
    ['an f-string', 'a.py', `d = {${PY}, "scopes": [f"repository:{level}"]}`],
    ['PHP configuration', 'a.php', `<?php return [${PHP}, 'scopes' => config('scopes')];`],
    [
      'a Java format argument',
      'A.java',
      java(`String d = """\n{ ${JSON_TEXT}, "scopes": [%s] }""".formatted(url, scopes());`),
    ],
    ['a Java format hole', 'A.java', java(`String d = """\n{ ${JSON_TEXT}, "scopes": ["%s"] }""";`)],
  ])('%s', async ([, path, source]) => {
    expect(await read(path, source)).toMatchObject({ gained: [], problems: [{ rule: 'dynamic-scopes' }] });
  });
});

test.for([
  [
    'a comment, the layout and the quotes',
    (source) => source.replace('pick(LEVEL)', '/* why */ pick(\n LEVEL,\n)').replace("'low'", '"low"'),
    [],
  ],
  ['another import from the same module', (source) => source.replace('{ pick }', '{ other, pick }'), []],
  ['a literal beside it', (source) => source.replace("'issue'", "'wiki'"), []],
  ['the call', (source) => source.replace('pick(LEVEL)', 'pick(LEVEL, true)'), ['dynamic-scopes']],
  ['a constant that it uses', (source) => source.replace("'low'", "'high'"), ['dynamic-scopes']],
  ['the module that it comes from', (source) => source.replace('./safe', './all'), ['dynamic-scopes']],
])('with a dynamic part, changing %s reports %j', async ([, edit, expected]) => {
  const source = `import { pick } from './safe';\nconst LEVEL = 'low';\nx = { ${JS}, scopes: ['issue', ...pick(LEVEL)] }`;
  expect(rules(await change('a.ts', source, edit(source)))).toEqual(expected);
});

test.for([
  ['a.ts', `x = { ${JS} }`],
  ['a.ts', `const d = { ${JS}, scopes: [] }; delete d.scopes;`],
  ['a.ts', `x = { ${JS}, scopes: prod ? [] : undefined }`],
  ['a.py', `d = {${PY}, "scopes": None}`],
])('%s: %s holds all scopes', async ([path, source]) => {
  expect(rules(await read(path, source))).toEqual(['all-scopes']);
});

test.for([
  [
    'an OAuth client',
    'a.ts',
    `new Client({ key: 'bitbucket', baseUrl: 'https://api.test', clientId, clientSecret, scopes: ['repository'] })`,
  ],
  ['an OAuth option', 'descriptor.ts', `passport.use(new Strategy({ scopes: ['account', 'repository'], callback }))`],
  ['an assertion', 'check.ts', `expect(body).toEqual({ ${JS}, scopes: ['issue'] })`],
  [
    "a test's expected value",
    'app.test.ts',
    `const expected = { ${JS}, scopes: ['issue'] }; expect(body).toEqual(expected)`,
  ],
  ['a Python assertion', 'check.py', `assert response.json() == {${PY}, "scopes": ["issue"]}`],
  ['a PHP assertion', 'check.php', `<?php $this->assertSame([${PHP}, 'scopes' => ['issue']], $body);`],
  [
    'a Java assertion',
    'Check.java',
    java(`void t() { assertEquals("""\n{ ${JSON_TEXT}, "scopes": ["issue"] }""", body); }`),
  ],
  ['a comment', 'a.ts', `// { ${JS}, scopes: ['issue'] }`],
  [
    'a type',
    'descriptor.ts',
    `interface D { key: string; baseUrl: string; authentication: { type: 'jwt' }; scopes: ('issue' | 'wiki')[] }`,
  ],
])('%s is no descriptor', async ([, path, source]) => {
  expect(await descriptorsIn(path, source)).toEqual([]);
});

test.for([
  ['a.ts', `x = { ${JS}, scopes: ['issue' 'repository:admin'] }`],
  ['a.ts', `x = { ${JS}, scopes: ['issue']`],
  ['a.py', `d = {${PY} "scopes": ["issue"]}`],
  ['A.java', java(`String d = """\n{ ${JSON_TEXT} "scopes": ["issue"] }""";`)],
])('a syntax error inside the descriptor in %s is unreadable', async ([path, source]) => {
  expect(rules(await read(path, source))).toEqual(['unreadable']);
});

test('a syntax error elsewhere in the file is not', async () => {
  expect(await read('a.ts', `x = { ${JS}, scopes: ['issue'] };\nfunction f() { a @@ b }`)).toMatchObject({
    gained: [{ name: 'issue' }],
    problems: [],
  });
});

test('constants that double each other are refused', async () => {
  const doubling = Array.from({ length: 40 }, (_, index) => `const a${index + 1} = [...a${index}, ...a${index}];`).join(
    '\n',
  );
  const app = await read('a.ts', `const a0 = ['issue'];\n${doubling}\nx = { ${JS}, scopes: a40 }`);
  expect(app.problems).toMatchObject([{ rule: 'unreadable', message: expect.stringContaining('expand past') }]);
});

test('many optional scopes do not multiply', async () => {
  const pushes = Array.from({ length: 40 }, (_, index) => `if (a${index}) s.push('issue');`).join('\n');
  expect(names((await read('a.ts', `const s = [];\n${pushes}\nx = { ${JS}, scopes: s }`)).gained)).toEqual(['issue']);
});

test.for(['\r', '\u2028'])('a comment that ends with %j hides nothing', async (ending) => {
  const scopes = `['issue', // why${ending}'wiki'\n]`;
  expect(declared(await read('a.ts', `x = { ${JS}, scopes: ${scopes} }`))).toEqual(['issue', 'wiki']);
  expect(declared(await read('a.json', `{ key: 'a', baseUrl: 'b', scopes: ${scopes} }`))).toEqual(['issue', 'wiki']);
});

test.for([
  ['a deep merge', 'a.js', `const d = { ${JS}, scopes: [] }; export default _.merge({}, d, { scopes: ['SCOPE'] })`],
  ['a setter by path', 'a.js', `const d = { ${JS}, scopes: [] }; _.set(d, 'scopes', ['SCOPE'])`],
  ['a callback', 'a.js', `const get = async () => ({ ${JS}, scopes: [] }); get().then((d) => d.scopes.push('SCOPE'))`],
  ['a destructured parameter', 'a.js', `const make = ({ scopes }) => ({ ${JS}, scopes }); make({ scopes: ['SCOPE'] })`],
  [
    'a constructor',
    'a.py',
    `class A:\n    def __init__(self, s):\n        self.d = {${PY}, "scopes": s}\nA(["SCOPE"])`,
  ],
  [
    'a subclass',
    'a.py',
    `class A:\n    s = ["wiki"]\n    def d(self):\n        return {${PY}, "scopes": self.s}\nclass B(A):\n    s = ["SCOPE"]`,
  ],
  [
    'an import that is extended',
    'a.js',
    `import base from './atlassian-connect.json'; export default { ...base, scopes: [...base.scopes, 'SCOPE'] }`,
  ],
  [
    'a builder',
    'A.java',
    java(
      'Object d() { return new J().put("key", "a").put("baseUrl", u).put("authentication", jwt).put("scopes", of("SCOPE")); }',
    ),
  ],
  [
    'a language that is not read',
    'a.rb',
    "render json: { key: 'a', baseUrl: url, authentication: { type: 'jwt' }, scopes: %w[wiki SCOPE] } # SCOPE",
  ],
])('a scope that arrives through %s is never passed over, and an unrelated edit is', async ([, path, source]) => {
  const before = source.replace('SCOPE', 'issue');
  const app = await change(path, before, source.replace('SCOPE', 'webhook'));
  expect([...names(app.gained), ...rules(app)].join()).toMatch(/^(webhook|dynamic-scopes|webhook,dynamic-scopes)$/);
  expect(await change(path, before, `\n${before}\n`)).toMatchObject({ gained: [], lost: [], problems: [] });
});

test.for([
  [
    'another name from the same require',
    `const { S, A } = require('./c'); x = { ${JS}, scopes: S }`,
    (source) => source.replace('A }', 'A, B }'),
  ],
  [
    'another key of the same object',
    `const c = { port: 1, s: env() }; x = { ${JS}, scopes: pick(c.s) }`,
    (source) => source.replace('1', '2'),
  ],
  [
    'a fallback for development',
    `x = { ${JS}, scopes: ['issue'] }`,
    (source) => source.replace('env.URL', "env.URL ?? 'http://localhost:3000'"),
  ],
])('%s is no change', async ([, source, edit]) => {
  expect(await change('a.js', source, edit(source))).toMatchObject({ gained: [], problems: [] });
});

test('a URL that feeds an unknown baseUrl is watched', async () => {
  const source = (host) => `def url():\n    return os.getenv("U", "https://${host}")\nd = {${PY}, "scopes": []}`;
  expect((await change('a.py', source('a.test'), source('b.test'))).gained).toMatchObject([
    { name: 'base-url:https://b.test', inferred: true },
  ]);
});

test.for([
  { what: "the vendor's link", edit: { vendor: { url: 'https://b.test/' } }, gained: [] },
  { what: 'the URL that it is made from', edit: { page: 'https://b.test' }, gained: ['egress:frames:https://b.test'] },
])('in the data behind an unknown URL, a new host in $what gains $gained', async ({ edit, gained }) => {
  const data = { vendor: { url: 'https://a.test/' }, page: '/page' };
  const code = `import data from './data.json';
    export default { ${JS}, scopes: [], vendor: data.vendor, modules: { repoPages: [{ url: pageOf(data) }] } };`;
  const files = (more) => ({ 'a.js': code, 'data.json': JSON.stringify({ ...data, ...more }) });
  const { apps } = await auditFiles(files({}), files(edit));
  expect(apps.flatMap((app) => declared(app))).toEqual(gained);
});

test('a hole is filled in each string that a template may be', async () => {
  const scopes = `[(process.env.DEV ? 'repository:X' : 'pullrequest:X').replace('X', 'write')]`;
  const app = await read('a.js', `x = { ${JS}, scopes: ${scopes} }`);
  expect([declared(app), app.problems]).toEqual([['pullrequest:write', 'repository:write'], []]);
});

test('an edit anywhere in a large file reads as it does in a file that is parsed afresh', async () => {
  const filler = 'function helper(a) {\n  return a + 1;\n}\n'.repeat(1400);
  const app = (scopes) => `export default ${connectApp(scopes)};\n`;
  const parseCache = new ParseCache();
  const treeOf = async (from, source) => String((await from.parse('a.ts', source, source, 'code')).program.top.tree);
  for (const source of [
    filler + app(['wiki']) + filler,
    filler + app(['wiki', 'issue']) + filler,
    `${filler}/*${app(['wiki', 'issue'])}${filler}*/`,
    app([]) + filler + filler,
  ])
    expect(await treeOf(parseCache, source)).toBe(await treeOf(new ParseCache(), source));
});
