// Which files are read in search of a descriptor that imports a changed one.
import { expect, test } from 'vitest';
import { touchedApps } from '../../src/descriptors/changes/touched-apps.ts';
import { EVERY_FILE } from '../../src/descriptors/descriptor.ts';
import { DescriptorReader } from '../../src/descriptors/reader.ts';
import { blobOf } from '../../src/sources/change-set.ts';
import { sidesOf } from '../../src/sources/snapshot.ts';
import { connectApp, manyFiles } from '../support/samples.ts';

const importing = (specifier) =>
  `import list from '${specifier}';\nexport default ${connectApp('L').replace('"L"', 'list')}`;
const list = (...scopes) => `export default ${JSON.stringify(scopes)};`;
const filler = (count) =>
  manyFiles(
    count,
    (index) => `filler/${index}.js`,
    () => '',
  );

/** The paths of the apps that are found, the unchanged files that are read, and the notes. */
async function search(base, changed, { isRemote = false, ...selection } = {}) {
  const commits = { base, head: { ...base, ...changed } };
  const read = new Set();
  const repository = {
    isRemote,
    list: async (commit) =>
      new Map(Object.entries(commits[commit]).map(([path, text]) => [path, { size: text.length }])),
    read: async (commit, path) => {
      if (!(path in changed)) read.add(path);
      return path in commits[commit] ? blobOf(Buffer.from(commits[commit][path])) : undefined;
    },
  };
  const files = Object.keys(changed).map((path) => ({ before: path, after: path }));
  const sides = sidesOf({ repository, base: 'base', head: 'head', files });
  const { pairs, notes } = await touchedApps(sides, new DescriptorReader({ ...EVERY_FILE, ...selection }));
  return { apps: pairs.map(({ after }) => after.path), read: [...read], notes };
}

test("only the app's own files in the changed file's language are read, and those that the policy names", async () => {
  const others = ['a.py', 'vendor/a.js', 'a.test.js', 'fixtures/a.js', 'ignored.js', 'own.js', 'test/named.js'];
  const base = {
    'list.js': list('issue'),
    'huge.js': ' '.repeat(3e6),
    ...Object.fromEntries(others.map((path) => [path, ''])),
  };
  const { read } = await search(
    base,
    { 'list.js': list('issue', 'wiki') },
    {
      isIgnored: (path) => path === 'ignored.js',
      declaredPlatformOf: (path) => (path === 'test/named.js' ? { platform: 'connect' } : undefined),
    },
  );
  expect(read).toEqual(['own.js', 'test/named.js']);
});

test.for([
  { what: 'has no sign of scopes', path: 'a.js', texts: ['a(1);', 'a(2);'] },
  { what: 'is a descriptor in JSON', path: 'a.json', texts: [connectApp(['issue']), connectApp(['wiki'])] },
])('nothing else is read when the changed file $what', async ({ path, texts: [before, after] }) => {
  expect((await search({ [path]: before, 'other.js': '' }, { [path]: after })).read).toEqual([]);
});

test.for([
  { what: "has a descriptor's name", path: 'z/descriptor.js', files: 1000 },
  { what: 'is beside the changed file', path: 'z/app.js', listPath: 'z/list.js', files: 1000 },
  { what: "is under a product's folder", path: 'jira/app.js', files: 1000 },
  { what: 'has nothing to show it', path: 'z/app.js', files: 2000 },
])('through GitHub, $files files are read when the importer $what', async ({ path, listPath = 'list.js', files }) => {
  const base = { ...filler(1500), [path]: importing(`../${listPath}`), [listPath]: list('issue') };
  const result = await search(
    {
      ...base,
      ...manyFiles(
        600,
        (index) => `more/${index}.js`,
        () => '',
      ),
    },
    { [listPath]: list('issue', 'wiki') },
    { isRemote: true },
  );
  expect([result.apps, result.read.length]).toEqual([[path], files]);
  expect(result.notes).toEqual([expect.stringContaining('of 2,101 source files')]);
});

test('a search that no new scope name keeps going stops after one step through GitHub, and never in a clone', async () => {
  const base = { ...filler(1200), 'a.js': 'scope(1);' };
  const readBy = async (isRemote) => (await search(base, { 'a.js': 'scope(2);' }, { isRemote })).read.length;
  expect([await readBy(true), await readBy(false)]).toEqual([1000, 1200]);
});

test("through GitHub, a descriptor's name counts for more than a folder that many files share with the changed one", async () => {
  const base = { ...filler(1200), 'z/descriptor.js': importing('../filler/list'), 'filler/list.js': list('issue') };
  const { read } = await search(base, { 'filler/list.js': list('wiki') }, { isRemote: true });
  expect(read).toHaveLength(1000);
});

test('through GitHub, the search goes on for a second list after the first is accounted for', async () => {
  const base = {
    ...filler(1200),
    'descriptor.js': importing('./a'),
    'z/app.js': importing('../b'),
    'a.js': list('issue'),
    'b.js': list('issue'),
  };
  const { apps, notes } = await search(base, { 'a.js': list('wiki'), 'b.js': list('wiki') }, { isRemote: true });
  expect([apps, notes]).toEqual([['descriptor.js', 'z/app.js'], []]);
});

test('through GitHub, a search that finds no importer stops at 10,000 files', async () => {
  const { read } = await search({ ...filler(10_001), 'a.js': list() }, { 'a.js': list('wiki') }, { isRemote: true });
  expect(read).toHaveLength(10_000);
});
