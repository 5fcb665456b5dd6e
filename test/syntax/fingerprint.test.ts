// Which edits change a value that cannot be worked out. `‹a›«b»` stands for an edit from `a` to `b`.
import { describe, expect, test } from 'vitest';
import { auditFiles } from '../support/audit-files.ts';
import { java, js, php, py } from './support.ts';

/** The problems that the edit makes new. */
async function problemsOf([path, source], others = {}) {
  const files = Object.entries({ ...others, [path]: source });
  const side = (dropped) =>
    Object.fromEntries(files.map(([name, text]) => [name, text.replace(dropped, '').replace(/[‹›«»]/g, '')]));
  const { apps } = await auditFiles(side(/«[^»]*»/g), side(/‹[^›]*›/g));
  return apps.flatMap(({ problems }) => problems);
}

const withMembers = ([path, source], members) => [path, source.replace('{', `{ ${members}`)];
const withStart = ([path, source], statements) => [path, source.replace('return', `${statements} return`)];

test.for([
  { what: 'a trailing comma', file: js('pick(1«,»)') },
  { what: 'a semicolon', file: js('pick(() => { run()«;» })') },
  { what: 'parentheses', file: js('pick(«(»1«)»)') },
  { what: 'a comment', file: js('pick(1 «/* one */»)') },
  { what: 'the style of quotes', file: js(`pick(‹'a'›«"a"»)`) },
  { what: 'the line ends in a string', file: js('pick(`a«\r»\nb`)') },
  { what: 'the line ends in a text block', file: java('pick("""«\r»\na""")') },
  { what: 'a docstring', file: py('pick(make)', 'def make():\n    """‹One›«Two»."""\n    return 1') },
  { what: 'the name of a variable', file: js('pick(‹a›«b»)', 'const ‹a›«b» = make(1);') },
  { what: 'the name of a variable in a callback', file: js('pick(() => { let ‹a›«b» = 1; })') },
  { what: 'the name of a variable in Java', file: withStart(java('pick(‹a›«b»)'), 'var ‹a›«b» = make(1);') },
  { what: "the name of a lambda's parameter in Java", file: java('pick((‹a›«b») -> 1)') },
  { what: 'a variable that only passes another on', file: js('pick(‹a›«b»)', 'const a = make(1);\n«const b = a;»') },
  { what: 'a default of null', file: js('pick(a)', 'const { a« = null» } = make(1);') },
  {
    what: 'a default of None',
    file: py('pick(make)', 'a = make(1)\n«a = None»').map((text) => text.replace('(make)', '(a)')),
  },
  { what: 'a variable that is named like a key', file: js('pick(other.a)', 'const a = ‹1›«2»;') },
  {
    what: 'a member that is named like a variable',
    file: js('pick(a)', 'const a = make(1);\nclass A { a = ‹1›«2»; }'),
  },
  { what: 'a write to another key', file: js('pick(a.b)', 'const a = make(1);\na.c = ‹1›«2»;') },
  { what: 'a write to another inner key', file: js('pick(a.b.c)', 'const a = make(1);\na.b.d = ‹1›«2»;') },
  { what: 'a write beside the key of `get`', file: js(`pick(a.b.get('c'))`, 'const a = make(1);\na.b.d = ‹1›«2»;') },
  { what: 'a function that is given it', file: js('pick(a)', 'const a = [make(1)];\nif (make(‹1›«2»)) register(a);') },
  { what: 'another key of an argument', file: js('pick(run)', 'const run = (a) => a.b;\nrun({ b: 1, c: ‹1›«2» });') },
  { what: 'another key of an alias', file: js('pick(a.b)', 'const all = { b: 1, c: ‹1›«2» };\nconst a = all;') },
  { what: 'a second assignment of one variable', file: js('pick(a)', 'const b = make(1);\nlet a = b;\n«a = b;»') },
  {
    what: "the keyword of a loop's variable",
    file: js('pick(() => all)', 'const all = [];\nfor (‹const›«let» a of make(1)) all.push(a);'),
  },
  {
    what: 'a class in PHP that is named like a part of a qualified name',
    file: withMembers(php('pick(\\Other\\A::C)'), 'const D = ‹1›«2»;'),
  },
  {
    what: 'another key of a data file',
    file: js('pick(data.a)', `import data from './b.json';`),
    others: { 'b.json': '{ "a": "scopes", "b": ‹1›«2» }' },
  },
])('unknown scopes do not change with $what', async ({ file, others }) => {
  expect(await problemsOf(file, others)).toEqual([]);
});

const PHP_LIST = { 'b.php': '<?php // scopes\nreturn ‹1›«2»;' };
const SCRIPT = { 'b.js': '// scopes\nexport const a = ‹1›«2»;' };

test.for([
  { what: 'the white space in a text block', file: java('pick("""\na« »b""")') },
  { what: 'a key that is named like a variable', file: py('pick(make(1).‹a›«b»)', '‹a›«b» = 1') },
  {
    what: 'a key in Java that is named like a variable',
    file: withStart(java('pick(make(1).‹a›«b»)'), 'var ‹a›«b» = 1;'),
  },
  { what: 'a keyword that is named like a variable', file: py('pick(‹a›«b»=1)', '‹a›«b» = 1') },
  { what: 'the key that a pattern takes', file: js('pick(({ ‹a›«b» }) => 1)') },
  { what: 'the object that a pattern takes from', file: js('pick(a)', 'const { a } = make(‹1›«2»);') },
  { what: 'a default in a pattern', file: js('pick(a)', 'const { a = ‹1›«2» } = make(1);') },
  {
    what: 'the list of a loop',
    file: js('pick(() => all)', 'const all = [];\nfor (const a of make(‹1›«2»)) all.push(a);'),
  },
  { what: 'the condition of a write', file: js('pick(a)', 'let a = 1;\nif (make(‹1›«2»)) a = 3;') },
  { what: 'a variable in a heredoc', file: withStart(php('pick(<<<T\n$a\nT)'), '$a = ‹1›«2»;') },
  { what: 'a qualified name in PHP', file: php('pick(‹A›«B»\\C::D)') },
  { what: 'a member of any class', file: js('pick(other.a)', 'class A { a = ‹1›«2»; }') },
  {
    what: 'a member that is a key and is named like a variable',
    file: py('pick(make(1).a)', 'a = 1\nclass A:\n    a = ‹1›«2»'),
  },
  {
    what: 'a field in Java that is named like a variable',
    file: withStart(withMembers(java('pick(make(1).a)'), 'int a = ‹1›«2»;'), 'var a = 1;'),
  },
  {
    what: 'a static field in PHP that is named like a variable',
    file: withStart(withMembers(php('pick(make(1)::$a)'), 'static $a = ‹1›«2»;'), '$a = 1;'),
  },
  {
    what: 'a method in Java that is named like a variable',
    file: withMembers(withStart(java('pick(make(1).a())'), 'var a = 1;'), 'int a() { return ‹1›«2»; }'),
  },
  {
    what: 'the argument of a constructor',
    file: js('new A(‹1›«2»).wanted', 'class A { constructor(a) { this.wanted = make(a); } }'),
  },
  {
    what: 'which of two objects is taken',
    file: js(
      '‹a›«b».wanted',
      'class A { constructor(c) { this.wanted = make(c); } }\nconst a = new A(1), b = new A(2);',
    ),
  },
  {
    what: 'a class that PHP names in full',
    file: php('pick(\\Lists\\B::A)'),
    others: { 'Lists/B.php': '<?php namespace Lists; // scopes\nclass B { const A = ‹1›«2»; }' },
  },
  {
    what: 'a name that Python imports',
    file: py('pick(a)', 'from b import a'),
    others: { 'b.py': '# scopes\na = ‹1›«2»' },
  },
  { what: 'a required file', file: js(`pick(require('./b.js').a)`), others: SCRIPT },
  { what: 'a file that is imported on demand', file: js(`pick(import('./b.js'))`), others: SCRIPT },
  { what: 'a file that PHP requires', file: php(`pick(require __DIR__ . '/b.php')`), others: PHP_LIST },
  { what: 'a file that PHP includes', file: php(`pick(include __DIR__ . '/b.php')`), others: PHP_LIST },
  {
    what: 'a class that Java names in full',
    file: java('pick(com.lists.B.A)'),
    others: {
      'B.java': 'class B {}',
      'com/lists/B.java': 'package com.lists; // scopes\nclass B { static int A = ‹1›«2»; }',
    },
  },
  {
    what: 'a name that `import *` brings',
    file: py('pick(a)', 'from b import *'),
    others: { 'b.py': '# scopes\na = ‹1›«2»' },
  },
  {
    what: 'a name that a file passes on',
    file: js('pick(a)', `import { a } from './index.js';`),
    others: { ...SCRIPT, 'index.js': `export * from './b.js';` },
  },
  {
    what: 'a key of a data file',
    file: js('pick(data)', `import data from './b.json';`),
    others: { 'b.json': '{ "scopes": 1, "‹a›«b»": 1 }' },
  },
])('unknown scopes change with $what', async ({ file, others }) => {
  expect(await problemsOf(file, others)).toMatchObject([{ rule: 'dynamic-scopes' }]);
});

describe('a new name of a scope in the code behind unknown scopes', () => {
  const messageOf = async (file) => (await problemsOf(file))[0].message;

  test.for([
    { what: 'a string', file: js(`pick('issue'«, 'wiki'»)`) },
    { what: 'a key', file: js(`pick('issue', { «wiki: 1» })`) },
    { what: 'a keyword argument', file: py('pick("issue"«, wiki=1»)') },
    {
      what: 'a constant',
      file: js(`pick('READ', make(1)«.ADMIN»)`).map((text) => text.replace('repoPages', 'jiraIssueFields')),
    },
  ])('counts as $what', async ({ file }) => {
    expect(await messageOf(file)).toMatch(/New in this change: `(wiki|ADMIN)`/);
  });

  test.for([
    { what: 'a member in lower case', file: js(`pick('issue', make(1)«.wiki»)`) },
    { what: 'a part of a condition', file: js('pick(a)', `let a = 'issue';\nif (make(1«, 'wiki'»)) a = 1;`) },
  ])('does not count as $what', async ({ file }) => {
    expect(await messageOf(file)).not.toContain('New in this change');
  });
});

test('past the bound on tokens, any edit of a file changes what depends on it', async () => {
  const edited = (count) => js('pick(table)', `const table = [${'a+a+a,'.repeat(count)}];\nconst other = ‹1›«2»;`);
  expect(await problemsOf(edited(10))).toEqual([]);
  expect(await problemsOf(edited(40_000))).toMatchObject([{ rule: 'dynamic-scopes' }]);
});

test('a URL in another file of code is not taken for the host of an unknown one', async () => {
  const [path, source] = js('settings.scopes', `import { settings } from './b.js';`);
  const files = (host) => ({
    [path]: source.replace(`'https://a.test'`, 'urlFrom(settings)'),
    'b.js': `export const settings = { scopes: [], help: 'https://${host}' };`,
  });
  expect((await auditFiles(files('a.test'), files('b.test'))).apps).toEqual([]);
});
