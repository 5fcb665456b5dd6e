import { describe, expect, test } from 'vitest';
import { Codebase, SourceCache, sourcePathsIn } from '../../src/codebase/codebase.ts';
import { resolveImport } from '../../src/codebase/imports/resolve.ts';
import { Budget } from '../../src/syntax/budget.ts';

/** `texts` has each file's content by its path. */
function codebaseOf(texts) {
  const paths = Object.keys(texts);
  const files = {
    existing: async (wanted) => wanted.filter((path) => path in texts),
    named: async (name) => paths.filter((path) => path.split('/').at(-1) === name),
    text: async (path) => (path in texts ? { id: texts[path], text: texts[path] } : undefined),
  };
  return new Codebase(new Map(paths.map((path) => [path, {}])), files, new SourceCache(new Budget(Infinity)));
}

const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, '']));
const config = (compilerOptions) => JSON.stringify({ compilerOptions });

describe('an import in src/app/a.ts is resolved', () => {
  const IMPORTER = 'src/app/a.ts';
  const toLib = config({ paths: { client: ['lib/b'] } });
  const workspace = { 'package.json': '{}', 'shared/package.json': '{ "name": "shared" }' };

  test.for([
    ...['ts', 'tsx', 'js', 'jsx', 'mts', 'cts', 'mjs', 'cjs', 'json'].map((extension) => ({
      specifier: './b',
      path: `src/app/b.${extension}`,
    })),
    { specifier: '..', path: 'src/index.ts' },
    { specifier: '@/b', path: 'src/b.ts', files: empty('src/app/b.ts') },
    { specifier: '~/b', path: 'src/b.ts' },
    { specifier: '$lib/b', path: 'src/lib/b.ts' },
    ...['tsconfig.json', 'tsconfig.app.json', 'jsconfig.json'].map((name) => ({
      specifier: 'client',
      path: 'lib/b.ts',
      files: { [name]: toLib },
    })),
    { specifier: 'client', files: { 'tsconfig.json': toLib, 'src/tsconfig.json': '{}', 'lib/b.ts': '' } },
    { specifier: 'client', files: { 'tsconfig.json': '{ "extends": "base" }', 'base.json': toLib, 'lib/b.ts': '' } },
    { specifier: 'client', files: { 'tsconfig.json': '{ "extends": "./tsconfig" }' } },
    { specifier: 'client', files: { 'tsconfig.json': '{ broken' } },
    { specifier: 'other', files: { 'tsconfig.json': toLib, 'lib/b.ts': '' } },
    { specifier: 'y/b', files: { 'tsconfig.json': config({ paths: { 'x/*': ['*'] } }), 'b.ts': '' } },
    { specifier: 'b.js', files: { 'tsconfig.json': config({ paths: { '*.ts': ['*'] } }), 'b.ts': '' } },
    { specifier: 'node:b', files: { 'tsconfig.json': config({ paths: { '*': ['b'] } }), 'b.ts': '' } },
    { specifier: 'shared/b', path: 'shared/b.ts', files: workspace },
    { specifier: 'shared', path: 'shared/index.ts', files: workspace },
    { specifier: 'shared', path: 'shared/src/index.ts', files: workspace },
    { specifier: 'shared/b', path: 'shared/src/b.ts', files: workspace },
    { specifier: 'shared', files: { 'package.json': '{ "name": "shared" }', 'src/index.ts': '' } },
    {
      specifier: 'shared',
      files: {
        'package.json': '{}',
        'node_modules/a/package.json': '{ "name": "shared" }',
        'node_modules/a/index.js': '',
      },
    },
  ])('$specifier to $path, among $files', async ({ specifier, path, files }) => {
    const codebase = codebaseOf({ ...files, ...(path && empty(path)) });
    const found = await resolveImport({ style: 'node', specifier, importer: IMPORTER }, codebase.files);
    expect(found).toEqual(path ? [path] : []);
  });

  test.for([
    { specifier: './B', path: 'src/app/b.svelte', others: ['src/b.svelte', 'old/src/app/b.svelte'] },
    { specifier: 'jira/client', path: 'lib/jira/client.ts', others: ['lib/slack/client.ts', 'client.ts'] },
    {
      specifier: 'client',
      path: 'src/client.ts',
      others: ['src/vendor/client.ts', 'web/client.ts', 'src/package.json'],
    },
    { specifier: 'a', others: [IMPORTER] },
    { specifier: 'README', others: ['lib/README'] },
    { specifier: 'logo.png', others: ['lib/logo.png'] },
    { specifier: '@forge/api', others: ['lib/api.ts'] },
    { specifier: '@atlaskit/button', others: ['lib/button.ts'] },
  ])('by a guess, $specifier to $path and not to $others', async ({ specifier, path, others }) => {
    const { graph } = codebaseOf(empty(...others, ...(path ? [path] : [])));
    expect(await graph.resolve(specifier, IMPORTER)).toEqual(path ? [path] : []);
  });
});

test.for([
  { what: 'a relative name', style: 'python', specifier: '.b', files: empty('app/b.py', 'b.py'), paths: ['app/b.py'] },
  {
    what: 'an absolute name, which is no module inside a package',
    style: 'python',
    specifier: 'json',
    files: empty('app/json.py', 'app/__init__.py'),
    paths: [],
  },
  {
    what: 'an absolute name at the top, though that is a package',
    style: 'python',
    specifier: 'b',
    files: empty('b.py', '__init__.py'),
    paths: ['b.py'],
  },
  {
    what: 'a class, by its namespace',
    style: 'php',
    specifier: 'App\\B',
    files: { 'src/B.php': '<?php namespace App;', 'lib/B.php': '<?php namespace Other;' },
    paths: ['src/B.php'],
  },
])('$style resolves $what', async ({ style, specifier, files, paths }) => {
  expect(await resolveImport({ style, specifier, importer: 'app/a' }, codebaseOf(files).files)).toEqual(paths);
});

test.for([
  { target: 'missing', specifiers: ['./b', './client.gen', '@/b', '~/b', '#b', '$lib/b'] },
  { target: 'package', specifiers: ['b', '@acme/b'] },
  {
    target: 'asset',
    specifiers: [
      'png jpg gif webp avif bmp ico svg?react mp4 webm wav ogg woff2 ttf eot scss less sass styl',
      'json yml xml csv txt md html pdf wasm sql',
    ].flatMap((line) => line.split(' ').map((extension) => `./b.${extension}`)),
  },
])('an import that leads to no file may be $target', async ({ target, specifiers }) => {
  const codebase = codebaseOf({ 'a.js': specifiers.map((specifier) => `import '${specifier}';`).join('\n') });
  const { imports, isComplete } = await codebase.graph.reach(await codebase.loadAll(['a.js']));
  expect(imports.map((each) => each.target)).toEqual(specifiers.map(() => target));
  expect(isComplete).toBe(target !== 'missing');
});

test.for([
  { what: 'a script with a few NULs', path: 'a.ts', text: "a = '\0';", isRead: true },
  { what: 'a script that starts with one', path: 'a.ts', text: '\0a', isRead: false },
  { what: 'a video', path: 'a.ts', text: 'G\0'.repeat(100), isRead: false },
  { what: 'other code with one', path: 'a.go', text: 'a\0', isRead: false },
])('whether $what is source: $isRead', async ({ path, text, isRead }) => {
  expect(await codebaseOf({ [path]: text }).loadAll([path])).toHaveLength(isRead ? 1 : 0);
});

test('large settings are data, and are not downloaded', () => {
  const listing = new Map(['a.json', 'a.go', 'a.png'].map((path) => [path, { size: 100_000 }]));
  expect(sourcePathsIn(listing)).toEqual(['a.go']);
});

test.for([
  { what: 'is large', middle: 'a();\n'.repeat(100_000), isBundle: true },
  { what: 'is minified', middle: 'a();'.repeat(10_000), isBundle: true },
  { what: 'has many short lines', middle: 'a();\n'.repeat(10_000), isBundle: false },
  ...[
    'assets/index-DbDIkCua.js',
    'static/js/2.3f2a1b4c.chunk.js',
    'assets/jira-settings.js',
    'src/use-OAuth2Id.js',
  ].map((path, index) => ({ what: `is named ${path}`, path, middle: 'a();\n'.repeat(3000), isBundle: index < 2 })),
  { what: 'has one long line', middle: 'a();'.repeat(3000), isBundle: false },
])('whether a script that $what is a bundle, whose later imports do not count: $isBundle', async (row) => {
  const { path = 'a.js', middle } = row;
  const [file] = await codebaseOf({ [path]: `require('a');${middle}require('b');` }).loadAll([path]);
  expect(file.isParsable).toBe(!row.isBundle);
  expect(file.modules.imports.map(({ specifier }) => specifier)).toEqual(row.isBundle ? ['a'] : ['a', 'b']);
});

test('copies of a file share their facts, however much is read between them', async () => {
  const codebase = codebaseOf({ 'a/lib.js': 'a()', 'b/lib.js': 'a()', 'c/lib.js': 'c()', 'big.js': ' '.repeat(5e6) });
  const [first, , copy, other] = await codebase.loadAll(['a/lib.js', 'big.js', 'b/lib.js', 'c/lib.js']);
  expect([copy.facts === first.facts, other.facts === first.facts]).toEqual([true, false]);
});
