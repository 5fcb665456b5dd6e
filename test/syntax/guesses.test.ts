// What the evaluator takes a function to do when it knows only the function's name.
import { describe, expect, test } from 'vitest';
import { change, declared, rules } from '../support/audit.ts';
import { auditFiles } from '../support/audit-files.ts';
import { JS, java, js, PY, php, py, scopesIn } from './support.ts';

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
    `lodash.values({ a: 'issue' })`,
    '[tag`issue`]',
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
    { what: 'a global with a default', file: js(`pick('issue', env.basic)`, 'const env = process.env ?? {};') },
    { what: 'a destructured global', file: js(`pick('issue', env.basic)`, 'const { env } = process;') },
    { what: 'a destructured key', file: js(`pick('issue', given)`, 'const { basic: given } = process.env;') },
    { what: "a package's member", file: js(`pick('issue', given.basic)`, `import given from 'settings';`) },
    { what: 'a member of a circular alias', file: js(`pick('issue', a.basic)`, 'var a = b;\nvar b = a;') },
    { what: 'a global that is its own default', file: js(`pick('issue', a.basic)`, 'var a = a || {};') },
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
    { what: 'a method in Java, after a value of the code', file: java('pick("issue", make(1).basic())') },
    { what: 'a static method in PHP', file: php(`pick('issue', make(1)::basic())`) },
    { what: 'the name of a method in PHP', file: php(`pick('issue', new class { function basic() { return 1; } })`) },
    {
      what: 'the name of a method in Python',
      file: py('pick("issue", Other)', 'class Other:\n    def basic(self):\n        return 1'),
    },
    { what: "a parameter's type in PHP", file: php(`pick('issue', function (basic $a) { return 1; })`) },
    {
      what: "a member of an alias of the code's own value",
      file: js(`pick('issue', given.basic)`, 'const made = make(1);\nconst given = made;'),
    },
    { what: 'the name of a keyword argument', file: py('pick("issue", basic=1)') },
    ...['map', 'flatMap', 'filter', 'forEach', 'sort', 'transform'].map((method) => ({
      what: `a member of an item in ${method}`,
      file: js(`pick('issue', other.${method}((item) => item.basic))`),
    })),
  ])('$what is no source', async ({ file }) => {
    expect(await severityOf(file)).toBe('low');
  });

  test.for([
    {
      file: js(`pick('issue', given.basic)`, `import given from './b.js';`),
      other: { 'b.js': 'export default make(1);' },
    },
    { file: py('pick("issue", given.basic)', 'from b import given'), other: { 'b.py': 'given = make(1)' } },
  ])('a member of what $file.0 imports from the repository is no source', async ({ file: [path, source], other }) => {
    const [base, head] = [source, source.replace('basic', 'full')].map((text) => ({ ...other, [path]: text }));
    expect((await auditFiles(base, head)).severity).toBe('low');
  });

  test.for([
    ...['Array.from', 'new Set', 'tuple', 'set', 'frozenset', 'sorted'].map((name) => `${name}(load())`),
    ...['array_values', 'array_unique'].map((name) => `${name}(load())`),
    ...['slice', 'flat', 'sort', 'toSorted', 'toString', 'trim', 'stripIndent'].map((name) => `load().${name}()`),
    'load().filter(Boolean)',
  ])('%s is the same as what it is given', async (scopes) => {
    expect(rules(await change('a.js', js('load()')[1], js(scopes)[1]))).toEqual([]);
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

const WANTED = `const wanted = ['issue'];`;
const ADD = 'function add(scope) { wanted.push(scope); }';

test.for([
  { path: 'my-list.js', specifier: './my-list.js' },
  { path: 'app.config.js', specifier: './app.config.js' },
  { path: 'lists/index.js', specifier: './lists' },
  { path: 'index.js', specifier: '.' },
])('a function of $path is followed when $specifier imports it under another name', async ({ path, specifier }) => {
  const [, source] = js('wanted', `import { wanted, add as widen } from '${specifier}';\nwiden('wiki');`);
  const { apps } = await auditFiles({}, { [`app/${path}`]: `export ${WANTED}\nexport ${ADD}`, 'app/a.js': source });
  expect(declared(apps[0])).toEqual(['issue', 'wiki']);
});

test('a Python package has run before the file that imports it', async () => {
  const files = {
    'lists.py': 'wanted = ["issue", "wiki"]',
    'narrow/__init__.py': 'from lists import wanted\nwanted.remove("wiki")',
    'a.py': py('wanted', 'from lists import wanted\nimport narrow')[1],
  };
  expect(declared((await auditFiles({}, files)).apps[0])).toEqual(['issue']);
});

describe('the arguments of a function are known', () => {
  test.for([
    ...['forEach', 'map', 'flatMap', 'filter'].map((method) => `['wiki'].${method}((scope) => wanted.push(scope));`),
    `class A { constructor(scope) { wanted.push(scope); } }\nnew A('wiki');`,
    ...['export { add };', 'module.exports = { add };', 'exports.add = add;'].map(
      (end) => `${ADD}\nadd('wiki');\n${end}`,
    ),
  ])('in %s', async (code) => {
    expect(await scopesIn(js('wanted', `${WANTED}\n${code}`))).toEqual(['issue', 'wiki']);
  });

  test("in Python's constructor", async () => {
    const code =
      'wanted = ["issue"]\nclass A:\n    def __init__(self, scope):\n        wanted.append(scope)\nA("wiki")';
    expect(await scopesIn(py('wanted', code))).toEqual(['issue', 'wiki']);
  });

  test('only in part when an unknown object has a method of the same name', async () => {
    const code = `${WANTED}
class A { static add(scope) { wanted.push(scope); } }
A.add('wiki');
export const run = (other) => other.add('webhook');`;
    expect(await scopesIn(js('wanted', code))).toEqual(['issue', 'wiki', 'dynamic-scopes']);
  });
});

test("PHP's constructor runs before any other method", async () => {
  const [path, source] = php('$this->wanted');
  const members = `private $wanted = ['wiki']; function __construct() { $this->wanted = ['issue']; }`;
  expect(await scopesIn([path, source.replace('{', `{ ${members}`)])).toEqual(['issue']);
});

describe('a name of the standard library', () => {
  test.for([
    js('Object.keys({ issue: 1 })'),
    js(`Array.from(new Map([['issue', 1]])).map(([name]) => name)`),
    js(`JSON.parse('["issue"]')`),
    js(`_.uniq(['issue'])`),
    java('Arrays.stream(new String[] {"issue"}).toList()'),
    java('String.join("", List.of("is", "sue")).split(",")'),
    py(`json.loads('["issue"]')`),
    py('list(dict.fromkeys(["issue"]))'),
    py('list(chain.from_iterable([["issue"]]))'),
    py('list(itertools.chain.from_iterable([["issue"]]))'),
    py('functools.reduce(lambda a, b: a + b, [["issue"]], [])'),
  ])('is followed on its class or module: %#', async (file) => {
    expect(await scopesIn(file)).toEqual(['issue']);
  });

  test.for([`other.keys({ issue: 1 })`, `parse('["issue"]')`, `filter((scope) => scope, ['issue'])`])(
    "is taken for a package's in %s",
    async (scopes) => {
      expect(await scopesIn(js(scopes))).toEqual(['dynamic-scopes']);
    },
  );
});

test.for([
  ...['fill(other)', 'copyWithin(0, 1)', 'popitem()', 'removeFirst()', 'replaceAll(other)'].map(
    (call) => `wanted.${call}`,
  ),
  ...['array_splice', 'array_walk'].map((name) => `${name}(wanted, other)`),
])('a list is unknown after %s', async (call) => {
  expect(await scopesIn(js('wanted', `${WANTED}\n${call};`))).toEqual(['dynamic-scopes']);
});

test.for([
  {
    guess: '`replaceAll` with two arguments leaves its string as it is',
    file: js('[name]', `const name = 'issue';\nname.replaceAll('a', 'b');`),
  },
  {
    guess: '`put` with one argument appends',
    file: java('wanted').map((text) =>
      text.replace('return', 'var wanted = new JSONArray(); wanted.put("issue"); return'),
    ),
  },
  {
    guess: "`value` of a string is an enumeration's value",
    file: py('[Scope.ISSUE.value]', 'class Scope(Enum):\n    ISSUE = "issue"'),
  },
  {
    guess: 'a decorator that ends in `property` makes a getter',
    file: [
      'a.py',
      `class A:
  @functools.cached_property
  def wanted(self):
    return ["issue"]
  def d(self):
    return {${PY}, "scopes": self.wanted}`,
    ],
  },
  {
    guess: 'a computed key that an object lacks is absent',
    file: js(`settings[name] ?? ['issue']`, `const settings = {};\nconst name = 'extra';`),
  },
  {
    guess: 'a written key that an object lacks may be set by another file',
    file: js(`settings.extra ?? ['issue']`, 'const settings = {};'),
    scopes: ['issue', 'dynamic-scopes'],
  },
  {
    guess: 'a member that a class lacks may be set by a subclass',
    file: ['a.js', `export class A { d() { const that = this; return { ${JS}, scopes: that.extra ?? ['issue'] }; } }`],
    scopes: ['issue', 'dynamic-scopes'],
  },
  { guess: '`asList` makes a list of the items of one array', file: java('Arrays.asList(new String[] {"issue"})') },
  {
    guess: 'the keyword arguments of any call are a map',
    file: ['a.py', 'app = App(key="a", baseUrl="https://a.test", authentication={"type": "jwt"}, scopes=["issue"])'],
  },
  {
    guess: 'a loop over a class gives its values, and not its methods',
    file: py(
      '[each.value for each in Scope]',
      'class Scope(Enum):\n  READ = "issue"\n  def label(self):\n    return 1',
    ),
  },
  {
    guess: 'an operator that the grammar lacks may give anything',
    file: js('wanted', `const wanted = (['issue'] @ other);`),
    scopes: ['dynamic-scopes'],
  },
  {
    guess: 'a loop over an unknown list may run more than once',
    file: js(`count > 1 ? ['wiki'] : ['issue']`, 'let count = 0;\nfor (const item of other) count++;'),
    scopes: ['issue', 'wiki'],
  },
  {
    guess: "a line of a template starts no statement, though the template's own has an error",
    file: js(`['issue']`, 'const page = render(a b, `\ntext\n`);'),
  },
])('$guess', async ({ file, scopes = ['issue'] }) => {
  expect(await scopesIn(file)).toEqual(scopes);
});

test.for([
  {
    form: 'a type guard',
    scopes: `['issue', 'wiki'].filter(isKept)`,
    before: `const isKept = (scope: string): scope is 'issue' => scope !== 'wiki';`,
  },
  { form: 'a generic async arrow', scopes: 'await list()', before: `const list = async <T>(other: T) => ['issue'];` },
  { form: 'an import by assignment', scopes: 'wanted', before: `import wanted = require('./b');` },
])('$form is read, though the grammar lacks it', async ({ scopes, before }) => {
  const { apps } = await auditFiles({}, { 'a.ts': js(scopes, before)[1], 'b.ts': `export = ['issue'];` });
  expect(declared(apps[0])).toEqual(['issue']);
});

test.for([
  { scopes: 'com.acme.Lists.WANTED', path: 'com/acme/Lists.java', start: 'package com.acme; class Lists' },
  { scopes: 'ACL.WANTED', path: 'ACL.java', start: 'class ACL' },
  { scopes: 'new Lists().wanted()', path: 'Lists.java', start: 'class Lists' },
])('$scopes names the class of $path', async ({ scopes, path, start }) => {
  const other = `${start} { static final List<String> WANTED = List.of("issue");
    List<String> wanted() { return WANTED; } }`;
  const { apps } = await auditFiles({}, { 'A.java': java(scopes)[1], [path]: other });
  expect(declared(apps[0])).toEqual(['issue']);
});

test('PHP requires a file from the same folder', async () => {
  const { apps } = await auditFiles({}, { 'a.php': php(`require 'b.php'`)[1], 'b.php': `<?php return ['issue'];` });
  expect(declared(apps[0])).toEqual(['issue']);
});

test('a name in capitals that stands alone is a constant, and not the class of a file', async () => {
  const { apps } = await auditFiles({}, { 'a.php': php('WANTED')[1], 'WANTED.php': '<?php class WANTED {}' });
  expect(rules(apps[0])).toEqual(['dynamic-scopes']);
});

describe('the scopes are less exact past the bound on', () => {
  const lines = (length, line) => Array.from({ length }, (_, index) => line(index)).join('\n');
  const adding = (calls) => js('wanted', `${WANTED}\n${ADD}\n${calls}`);

  test.for([
    {
      bound: 'mentions of a function',
      file: adding(`add('wiki');${'other.add(1);'.repeat(60)}`),
      scopes: ['issue', 'dynamic-scopes'],
    },
    {
      bound: 'routes to a statement',
      file: adding(`function all() { ${`add('wiki');`.repeat(8)} }${'all();'.repeat(8)}`),
      scopes: ['issue', 'dynamic-scopes'],
    },
    {
      bound: 'depth of calls',
      file: adding(`${lines(12, (n) => `function add${n + 1}(scope) { add${n || ''}(scope); }`)}\nadd12('wiki');`),
      scopes: ['issue', 'dynamic-scopes'],
    },
    {
      bound: 'routes to an assignment',
      file: js('wanted', `let wanted = ['issue'];\nfunction reset() { wanted = ['wiki']; }${'reset();'.repeat(5)}`),
      scopes: ['issue', 'wiki'],
    },
    {
      bound: 'recursion',
      file: js('list(8)', `const list = (n) => (n === 0 ? ['issue'] : list(n - 1));`),
      scopes: ['dynamic-scopes'],
    },
    {
      bound: 'length of a range',
      file: py('["issue"] if len(range(201)) == 201 else ["wiki"]'),
      scopes: ['issue', 'wiki'],
    },
    {
      bound: 'spellings of a string',
      file: js(`['issue'${lines(6, (n) => `+ (flag${n} ? '${n}' : '')`)}]`),
      scopes: ['dynamic-scopes'],
    },
    {
      bound: 'items that keep their order',
      file: js('[list[0]]', `const list = flag ? ['issue', ${`'wiki',`.repeat(64)}] : ['webhook'];`),
      scopes: ['issue', 'webhook', 'wiki'],
    },
    {
      bound: 'variants of a list',
      file: js('[wanted[0]]', `${WANTED}\n${lines(6, (n) => `if (flag${n}) wanted.push('wiki');`)}`),
      scopes: ['issue', 'wiki'],
    },
    {
      bound: 'steps for a condition',
      file: js(
        `row.map((a) => row.map((b) => a * b)).length > 0 ? ['issue'] : ['wiki']`,
        `const row = [${'1,'.repeat(150)}];`,
      ),
      scopes: ['issue', 'wiki'],
    },
    {
      bound: 'statements that are skipped for their errors',
      file: js(
        `['issue']`,
        lines(4, () => 'run(a |> f(%), {'),
      ),
      scopes: ['unreadable'],
    },
  ])('$bound', async ({ file, scopes }) => {
    expect(await scopesIn(file)).toEqual(scopes);
  });
});
