// What the evaluator takes a function to do when it knows only the function's name.
import { describe, expect, test } from 'vitest';
import { change, declared, read, rules } from '../support/audit.ts';
import { auditFiles } from '../support/audit-files.ts';

const JS = `key: 'a', baseUrl: 'https://a.test', authentication: { type: 'jwt' }, modules: { repoPages: [] }`;
const PY = `"key": "a", "baseUrl": "https://a.test", "authentication": {"type": "jwt"}, "modules": {"repoPages": []}`;
const PHP = `'key' => 'a', 'baseUrl' => 'https://a.test', 'authentication' => ['type' => 'jwt']`;

const js = (scopes, before = '') => ['a.js', `${before}\nexport default { ${JS}, scopes: ${scopes} };`];
const py = (scopes, before = '') => ['a.py', `${before}\napp = {${PY}, "scopes": ${scopes}}\n`];
const php = (scopes) => ['a.php', `<?php class A { function d() { return [${PHP}, 'scopes' => ${scopes}]; } }`];
const java = (scopes) => [
  'A.java',
  `class A { Object d() {
    return Map.of("key", "a", "baseUrl", "https://a.test", "authentication", Map.of("type", "jwt"), "scopes", ${scopes}); } }`,
];

/** The scopes that are known, and then the problems. */
async function scopesIn([path, source]) {
  const app = await read(path, source);
  return [...declared(app), ...rules(app)];
}

describe('an unknown function that is given the list', () => {
  /** What is gained when the call goes. */
  async function given(name) {
    const [path, source] = js('list', `const list = ['issue'];\nother.${name}(list);`);
    return declared(await change(path, source, source.replace(/other.*/, '')));
  }

  test.for([
    ...['log', 'println', 'pprint', 'debug', 'info', 'warning', 'error', 'trace', 'json', 'send', 'write', 'end'],
    ...['freeze', 'expect', 'assertValid', 'validateAll', 'checkAll', 'verifyAll'],
  ])('leaves it as it is when it is named %s', async (name) => {
    expect(await given(name)).toEqual([]);
  });

  test('may take from it under any other name', async () => {
    expect(await given('register')).toEqual(['issue']);
  });
});

describe('a change reaches the list through', () => {
  const changedBy = (statement) => scopesIn(js('rows[0]', `const rows = [['issue']];\n${statement};`));

  test.for([
    'rows.reverse()[0]',
    ...['freeze', 'seal', 'assign'].map((name) => `Object.${name}(rows)[0]`),
    ...['find(f)', 'findLast(f)', 'at(0)', 'get(0)', 'values().next()'].map((call) => `rows.${call}`),
    ...['pop()', 'shift()'].map((call) => `rows.slice().${call}`),
    ...['filter(f)', 'concat()', 'copy()', 'toSorted()', 'toReversed()', 'stream()'].map((call) => `rows.${call}[0]`),
    ...['list', 'tuple', 'sorted', 'reversed', 'Array.from'].map((name) => `${name}(rows)[0]`),
    ...['Object.entries(rows)', 'rows.items()', 'enumerate(rows)'].map((pairs) => `${pairs}[0][1]`),
  ])('%s', async (alias) => {
    expect(await changedBy(`const row = ${alias};\nrow.push('wiki')`)).toContain('wiki');
  });

  test.for(['forEach', 'map', 'flatMap', 'filter', 'find', 'some', 'every'])('the callback of %s', async (method) => {
    expect(await changedBy(`rows.${method}((row) => row.push('wiki'))`)).toContain('wiki');
  });

  test('the callback of reduce', async () => {
    expect(await changedBy(`rows.reduce((count, row) => row.push('wiki'), 0)`)).toContain('wiki');
  });
});

describe('a call passes on what it is given', () => {
  test.for([
    ...['structuredClone', 'copy', 'deepcopy', 'clone', 'cloneDeep', 'copyOf'].map((name) => `${name}(['issue'])`),
    ...['OrderedDict', 'unmodifiableList', 'ArrayList', 'LinkedList', 'JSONArray'].map((name) => `${name}(['issue'])`),
    ...['dedent', 'encodeURI', 'URL', 'assumeTrustedRoute', 'routeFromAbsolute'].map((name) => `[${name}('issue')]`),
    ...['useCallback', 'memoize', 'debounce', 'throttle'].map((name) => `${name}(() => ['issue'], other)()`),
  ])('in %s', async (scopes) => {
    expect(await scopesIn(js(scopes))).toEqual(['issue']);
  });
});

test('a change reaches the list through sort', async () => {
  expect(await scopesIn(js('list', `const list = ['issue'];\nlist.sort().push('wiki');`))).toEqual(['issue', 'wiki']);
});

describe('a function that nothing calls', () => {
  const WIDEN = 'wanted.append("wiki")';

  test.for([
    { when: 'it is public', code: `def widen():\n    ${WIDEN}`, mayRun: true },
    { when: 'its name is private', code: `def _widen():\n    ${WIDEN}`, mayRun: false },
    { when: 'it has a decorator', code: `@on_start\ndef _widen():\n    ${WIDEN}`, mayRun: true },
    { when: 'it stands in a table', code: `_hooks = {"_start": lambda: ${WIDEN}}`, mayRun: true },
  ])('may run or not when $when: $mayRun', async ({ code, mayRun }) => {
    const scopes = await scopesIn(py('wanted', `wanted = ["issue"]\n${code}`));
    expect(scopes.includes('wiki')).toBe(mayRun);
  });
});

test.for([
  {
    language: 'TypeScript',
    write: (mark) => [
      'a.ts',
      js(
        'wanted',
        `const wanted = ['issue'];\nclass A { ${mark} static widen() { wanted.push('wiki'); } }\nif (false) A.widen();`,
      )[1],
    ],
  },
  {
    language: 'Java',
    write: (mark) => [
      'A.java',
      java('wanted')[1].replace(
        '{',
        `{ static List wanted = new ArrayList(List.of("issue"));
        static ${mark} void widen() { wanted.add("wiki"); }
        void never() { if (false) widen(); }`,
      ),
    ],
  },
])('in $language, a marked method may run though its only call does not', async ({ write }) => {
  expect(await scopesIn(write('@OnStart'))).toContain('wiki');
  expect(await scopesIn(write('@On(START)'))).toContain('wiki');
  expect(await scopesIn(write(''))).not.toContain('wiki');
});

test.for([
  { modifiers: '@Value("a")', scopes: ['issue', 'dynamic-scopes'] },
  { modifiers: '@Deprecated final', scopes: ['issue'] },
  { modifiers: 'private', scopes: ['issue'] },
])('a framework may set a field that is $modifiers: $scopes', async ({ modifiers, scopes }) => {
  const [path, source] = java('wanted');
  expect(await scopesIn([path, source.replace('{', `{ ${modifiers} List wanted = List.of("issue");`)])).toEqual(scopes);
});

describe('in scopes that were unknown already', () => {
  /** The severity when `basic` becomes `full`. */
  async function severityOf([path, source]) {
    const { problems } = await change(path, source, source.replaceAll('basic', 'full'));
    return problems.map(({ severity }) => severity).join();
  }

  test.for([
    'get',
    'env',
    'conf',
    'read',
    'load',
    'fetch',
    'open',
    'setting',
    'property',
    'param',
    'option',
    'query',
    'input',
  ])('another argument of %s is another source', async (name) => {
    expect(await severityOf(js(`pick('issue', ${name}('basic'))`))).toBe('critical');
  });

  test.for([
    { what: 'a helper without arguments', file: js(`pick('issue', basic())`) },
    { what: 'a variable in a subscript', file: js(`pick('issue', table[basic])`) },
    { what: 'a key in a subscript', file: js(`pick('issue', table['basic'])`) },
    {
      what: "a parameter's method",
      file: ['a.js', `export default (req) => ({ ${JS}, scopes: req.basic('issue') });`],
    },
    { what: 'a package with a default', file: js(`pick('issue', given)`, `const given = require('basic') ?? [];`) },
    { what: 'a member under another name', file: js(`pick('issue', given)`, 'const given = process.env.basic;') },
    { what: 'a member in Python', file: py('pick("issue", self.basic)') },
    { what: 'a subscript in PHP', file: php(`pick('issue', $_ENV['basic'])`) },
    { what: 'a constant in PHP', file: php(`pick('issue', Settings::basic)`) },
    { what: 'a field in Java', file: java('pick("issue", settings.basic)') },
    { what: 'a getter in Java', file: java('pick("issue", settings.basic())') },
  ])('$what is a source', async ({ file }) => {
    expect(await severityOf(file)).toBe('critical');
  });

  test.for([
    { what: 'the argument of a helper', file: js(`pick('issue', label('basic'))`) },
    { what: 'a later argument of a getter', file: js(`pick('issue', get('a', 'basic'))`) },
    { what: 'a method that is given something', file: js(`pick('issue', process.env.A.basic(1))`) },
    { what: 'a method of a global that is given something', file: js(`pick('issue', other.basic(1))`) },
    { what: 'a type', file: ['a.ts', js(`pick('issue', other as basic)`)[1]] },
    { what: 'a key in Java, after a value of the code', file: java('pick("issue", make(1).basic)') },
    {
      what: "a class's own member in Python",
      file: [
        'a.py',
        `class A:\n  basic = make(1)\n  def d(self):\n    return {${PY}, "scopes": pick("issue", self.basic)}`,
      ],
    },
    {
      what: "a class's own member in JavaScript",
      file: [
        'a.js',
        `export class A { basic = make(1); d() { return { ${JS}, scopes: pick('issue', this.basic) }; } }`,
      ],
    },
    { what: 'the name of a keyword argument', file: py('pick("issue", basic=1)') },
    ...['map', 'flatMap', 'filter', 'forEach', 'sort', 'transform'].map((method) => ({
      what: `a member of an item in ${method}`,
      file: js(`pick('issue', other.${method}((item) => item.basic))`),
    })),
  ])('$what is no source', async ({ file }) => {
    expect(await severityOf(file)).toBe('low');
  });

  test('a member of the parameter of any other callback is a source', async () => {
    expect(await severityOf(js(`pick('issue', other.then((reply) => reply.basic))`))).toBe('critical');
  });
});

test.for([
  { path: 'lists/index.js', importer: 'a.js', specifier: './lists' },
  { path: 'index.js', importer: 'a.js', specifier: '.' },
  { path: 'lists/__init__.py', importer: 'a.py', specifier: 'lists' },
])('a list in $path is changed through the import of $specifier', async ({ path, importer, specifier }) => {
  const [, source] = importer.endsWith('.py')
    ? py('wanted', `from ${specifier} import wanted\nwanted.append("wiki")`)
    : js('get()', `import { wanted, get } from '${specifier}';\nwanted.push('wiki');`);
  const list = importer.endsWith('.py')
    ? 'wanted = ["issue"]'
    : `export const wanted = ['issue'];\nexport const get = () => wanted;`;
  const { apps } = await auditFiles({}, { [path]: list, [importer]: source });
  expect(declared(apps[0])).toEqual(['issue', 'wiki']);
});
