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
  { code: 'exports.a = b', exports: 'b>a' },
])('reads the exports of $code', ({ code, exports }) => {
  expect(new FileFacts('a.js', code).exports.map(({ outer, inner }) => `${inner}>${outer}`).join(' ')).toBe(exports);
});

test('called names are told from other words', () => {
  const facts = new FileFacts('a.ts', "a.b(c); d?.(); e`f`; g<H>('i') // j()");
  expect([...facts.calls.keys()]).toEqual(['b', 'a.b', 'd', 'e', 'g']);
  expect(['c', 'i', 'j'].map((word) => facts.words.has(word))).toEqual([true, false, false]);
});

test('one version of a file has one set of facts', () => {
  expect(factsOf('a.js', 'a')).toBe(factsOf('a.js', 'a'));
  expect(factsOf('a.js', 'b').text).toBe('b');
});
