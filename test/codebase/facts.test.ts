import { expect, test } from 'vitest';
import { FileFacts, factsOf } from '../../src/codebase/facts.ts';

const stringsIn = (path, text) => new FileFacts(path, text).strings.map(({ value }) => value);

test.for([
  { name: 'a regular expression that looks like a comment', path: 'a.js', code: 'url.replace(/\\/*$/, "");' },
  { name: 'the same in a language without a tokenizer', path: 'a.rb', code: 'url.sub(/\\/*$/, "")' },
  { name: 'a quote in JSX text', path: 'a.jsx', code: "const a = <p>It's at src/*</p>;" },
  { name: 'a backtick in JSX text', path: 'a.js', code: 'const a = <p>Press `<br /></p>;' },
  { name: 'a generic arrow function in TSX', path: 'a.tsx', code: 'const same = <T,>(item: T) => item;' },
  { name: 'a generic function type in TSX', path: 'a.tsx', code: 'type Same = <T>(item: T) => T;' },
  { name: 'a generic call signature in TSX', path: 'a.tsx', code: 'let a: { <T>(item: T): T };' },
  { name: 'type arguments on a JSX tag', path: 'a.tsx', code: 'const a = <List<Item> items={items} />;' },
  { name: 'a cast', path: 'a.ts', code: 'const a = <Item>item;' },
  { name: 'a template inside a template', path: 'a.ts', code: 'const a = `/* ${`//${b}`}`;' },
])('$name hides no code after it', ({ path, code }) => {
  const strings = stringsIn(path, `${code}\nscopes = ['ADMIN'];\n/* 'WRITE' */`);
  expect([strings.at(-1), strings.includes('WRITE')]).toEqual(['ADMIN', false]);
});

test('comments are blanked, and offsets and lines stay', () => {
  expect(new FileFacts('a.ts', "a('//'); // b\n/* c\nd */e").code).toBe("a('//');     \n    \n    e");
  expect(new FileFacts('a.py', "a = '# b' # c").code).toBe("a = '# b'    ");
});

test.for(['<!-- b -->', '// b', '-- b', ';; b', '#'])(
  '%s is a comment in a language without a tokenizer',
  (comment) => {
    expect(new FileFacts('a.x', `a ${comment}`).code.trim()).toBe('a');
  },
);

test.for([
  { text: '//b', code: '' },
  { text: 'a-- b', code: 'a-- b' },
  { text: 'a --flag', code: 'a --flag' },
])('the code of $text is "$code"', ({ text, code }) => {
  expect(new FileFacts('a.x', text).code.trim()).toBe(code);
});

test.for([
  { text: "'''a\nb'''", first: { kind: 'string', text: "'a\nb'" } },
  { text: 'https://a.test/b c', first: { kind: 'address', text: 'https://a.test/b' } },
  { text: '&scope=a+b c', first: { kind: 'address', text: '&scope=a+b' } },
  { text: '=== a', first: { kind: 'mark', text: '===' } },
])('without a tokenizer, $text starts with one $first.kind', ({ text, first }) => {
  expect(new FileFacts('a.x', text).readTokens()[0]).toMatchObject(first);
});

test('a string that is not closed keeps its last character', () => {
  expect(stringsIn('a.js', "a = 'ADMIN\n")).toEqual(['ADMIN']);
});

test('strings are decoded', () => {
  const text = "a = { 'k': '\\u0041DMIN', b: c ? 'x' : `/${d('e')}` }";
  expect(new FileFacts('a.js', text).strings.map(({ value }) => value)).toEqual(['k', 'ADMIN', 'x', "/${d('e')}", 'e']);
  expect(new FileFacts('a.rb', "{ 'k' => '\\101DMIN' }").strings.map(({ value }) => value)).toEqual(['k', 'ADMIN']);
});

test.for([
  { code: "import a, { b as c, type D } from 'm'", names: 'default>a b>c D>D' },
  { code: "import * as a from 'm'", names: '*>a' },
  { code: "import 'm'", names: '' },
  { code: "import a from 'm' with { type: 'json' }", names: 'default>a' },
  { code: "import type { A } from 'm'", names: 'A>A', isTypeOnly: true },
  { code: "import type from 'm'", names: 'default>type' },
  { code: "import a = require('m')", names: '*>a' },
  { code: "const { a, b: c } = require('m')", names: 'a>a b>c' },
  { code: "const a = require('m').b", names: 'b>a' },
  { code: "const a = await import(\n  /* chunk */ 'm'\n)", names: '*>a' },
  { code: "import('m', { with: { type: 'json' } })", names: '' },
  { code: 'const a = require(`m`)', names: '*>a' },
  { code: "import type, { a } from 'm'", names: 'default>type a>a' },
  { code: "import { type as a } from 'm'", names: 'type>a' },
  { code: "const { a: b = [1, c], d = f(1, e), g } = require('m')", names: 'a>b d>d g>g' },
  { code: "export { a as b } from 'm'", names: 'a>b', isReExport: true },
  { code: "export * from 'm'", names: '*>*', isReExport: true },
  { code: "module.exports = require('m')", names: '*>*', isReExport: true },
])('reads $code', ({ code, names, isTypeOnly = false, isReExport = false }) => {
  const { imports, hasComputedImport } = new FileFacts(
    'a.ts',
    `// import z from 'z'\n${code};\nrun("import y from 'y'")`,
  );
  expect(imports).toMatchObject([{ specifier: 'm', isTypeOnly, isReExport }]);
  expect(imports[0].names.map(({ outer, inner }) => `${outer}>${inner}`).join(' ')).toBe(names);
  expect(hasComputedImport).toBe(false);
});

test.for([
  'require(name)',
  'import(`./${name}`)',
  "require('./' + name)",
  "require.context('.')",
  "import.meta.glob('*')",
])('%s is a computed import', (code) => {
  expect(new FileFacts('a.js', code)).toMatchObject({ imports: [], hasComputedImport: true });
});

test.for(["a.require('m')", "a?.require('m')", 'typeof require'])('%s is no import', (code) => {
  expect(new FileFacts('a.js', `${code}; import 'z'`)).toMatchObject({
    imports: [{ specifier: 'z' }],
    hasComputedImport: false,
  });
});

test.for([
  { path: 'a.svelte', text: "<script>import './b'</script>\nimport 'a'" },
  { path: 'a.astro', text: "---\nimport './b'\n---\nimport 'a'" },
  { path: 'a.astro', text: "---\nimport './b'\n" },
])('$path imports only in its script: $text', ({ path, text }) => {
  expect(new FileFacts(path, text).imports).toMatchObject([{ specifier: './b' }]);
});

test('a component imports through its script blocks', () => {
  const text = "<p>import 'a'</p>\n<script setup>\nimport b from './b'\n</script>";
  expect(new FileFacts('a.vue', text).imports).toMatchObject([{ specifier: './b', offset: text.indexOf("'./b'") }]);
});

test.for([
  { code: 'export async function a() {}', exports: 'a>a' },
  { code: 'export const { a, b: c } = d', exports: 'a>a c>c' },
  { code: 'export { a as b }', exports: 'a>b' },
  { code: 'export default class A {}', exports: 'A>default' },
  { code: 'export default make()', exports: 'default>default' },
  { code: 'module.exports = { a, b: c, async d(e, f) {} }', exports: 'default>default a>a c>b d>d' },
  { code: 'export abstract class A {}; export let b; export var c; export enum D {}', exports: 'A>A b>b c>c D>D' },
  { code: 'export function* a() {}', exports: 'a>a' },
  { code: 'export = a', exports: 'a>default' },
  ...['a.b', 'a => b', 'new A()', 'class extends A {}', 'await a'].map((value) => ({
    code: `export default ${value}`,
    exports: 'default>default',
  })),
  { code: 'module.exports = { a: b.c, ...d }', exports: 'default>default a>a' },
  { code: 'exports.a(b)', exports: '' },
  { code: 'exports.a = b', exports: 'b>a' },
])('reads the exports of $code', ({ code, exports }) => {
  expect(new FileFacts('a.js', code).exports.map(({ outer, inner }) => `${inner}>${outer}`).join(' ')).toBe(exports);
});

test('called names are told from other words', () => {
  const facts = new FileFacts('a.ts', "a.b(c); d?.(); e`f`; g<H>('i') // j()");
  expect([...facts.calls.keys()]).toEqual(['b', 'a.b', 'd', 'e', 'g']);
  expect(['c', 'i', 'j'].map((word) => facts.words.has(word))).toEqual([true, false, false]);
});

test('an optional member is called by its owner, and is no call of that owner', () => {
  expect([...new FileFacts('a.js', 'a?.b()').calls.keys()]).toEqual(['b', 'a.b']);
});

test('one version of a file has one set of facts', () => {
  expect(factsOf('a.js', 'a')).toBe(factsOf('copy/a.js', 'a'));
  expect(factsOf('a.rb', 'a').isScript).toBe(false);
  expect(factsOf('a.js', 'b').text).toBe('b');
});

test.for([0, 30_000])('a text with %i more characters answers each search by itself, also a second time', (length) => {
  const facts = new FileFacts('a.js', `${' '.repeat(length)}// one`);
  const patterns = ['one', 'two', /one/g, /two/];
  const expected = [true, false, true, false];
  expect([...patterns, ...patterns].map((pattern) => facts.mentions(pattern))).toEqual([...expected, ...expected]);
});
