import { expect, test } from 'vitest';
import { cli, cliJson } from '../support/processes.ts';
import { Repository } from '../support/repository.ts';
import { connectApp, DESCRIPTOR, noise, POLICY } from '../support/samples.ts';

/** For each commit that is listed, oldest first: its number, and what `describe` says of its apps. */
async function historyOf(changes, { describe = ({ path }) => path, args = [] } = {}) {
  const repository = new Repository();
  repository.commitAll(
    'main',
    changes.map((files, index) => ({ files, message: String(index) })),
  );
  const { commits } = await cliJson(['history', ...args], { cwd: repository.dir });
  return commits.map(({ subject, apps }) => [subject, ...apps.flatMap(describe).sort()].join(' ')).reverse();
}

const findingsOf = ({ gained, lost, problems }) => [
  ...gained.map(({ name }) => `+${name}`),
  ...lost.map(({ name }) => `-${name}`),
  ...problems.map(({ rule }) => rule),
];

test.concurrent('before the first commit, it says what to do', async () => {
  expect(await cli(['history'], { cwd: new Repository().dir })).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/no commit yet.*scope-audit show/),
  });
});

test.concurrent('each commit is searched for the descriptors that import a changed list then', async () => {
  const app = (key) =>
    `import list from './list';\nexport default ${connectApp('LIST', { key }).replace('"LIST"', 'list')}`;
  const list = (...scopes) => ({ 'list.js': `export default ${JSON.stringify(scopes)};` });
  const listed = await historyOf([
    { ...list('issue'), 'a.js': app('a'), 'b.js': 'export default 1;' },
    list('issue', 'wiki'),
    { 'b.js': app('b') },
    list('issue', 'wiki', 'email'),
    { 'a.js': null },
    list('issue', 'wiki', 'email', 'webhook'),
    { 'b.js': null, 'c.js': 'export const scope = 1;' },
    list('team'),
  ]);
  expect(listed).toEqual(['0 a.js', '1 a.js', '2 b.js', '3 a.js b.js', '4 a.js', '5 b.js', '6 b.js']);
});

test.concurrent.for([
  {
    what: 'has unknown scopes',
    app: { 'app.json': connectApp(['${SCOPES}']) },
    change: { 'settings.py': 'SCOPES = ["repository:admin"]' },
  },
  {
    what: 'is given its scopes by a caller',
    app: { 'app.js': `export const make = (list) => (${connectApp('L').replace('"L"', 'list')});\nmake(['issue']);` },
    change: { 'main.js': "make(['repository:admin', 'webhook']);" },
  },
  {
    what: 'is a link',
    app: { 'app.js': { link: 'real.js' }, 'real.js': `export default ${connectApp(['issue'])}` },
    change: { 'real.js': `export default ${connectApp(['wiki'])}` },
  },
])('a descriptor that $what is audited when another file changes', async ({ app, change }) => {
  expect((await historyOf([app, change])).at(-1)).toMatch(/^1 app\./);
});

test.concurrent("a lock file or one in node_modules counts if it has a descriptor's name, is named by the policy, or moves", async () => {
  const app = (key) => connectApp(['issue'], { key });
  const listed = await historyOf([
    { [POLICY]: 'descriptors: [{ path: node_modules/named.json, platform: bitbucket-connect }]' },
    { 'node_modules/a/other.json': app('other'), 'package-lock.json': app('lock') },
    { [`node_modules/a/${DESCRIPTOR}`]: app('usual') },
    { 'node_modules/named.json': app('named') },
    { 'own.json': app('own') },
    { 'own.json': null, 'node_modules/own.json': connectApp(['wiki'], { key: 'own' }) },
  ]);
  expect(listed).toEqual([
    `2 node_modules/a/${DESCRIPTOR}`,
    '3 node_modules/named.json',
    '4 own.json',
    '5 node_modules/own.json',
  ]);
});

test.concurrent('a descriptor that stays the same follows the imports that each commit has', async () => {
  const from = (file) => ({ 'list.js': `export { default } from './${file}';` });
  const changes = [
    {
      'app.js': `import list from './list';\nexport default ${connectApp('LIST').replace('"LIST"', 'list')}`,
      'basic.js': "export default ['issue'];",
      'full.js': "import more from './more';\nexport default ['issue', ...more];",
      'more.js': "export default ['wiki'];",
      ...from('basic'),
    },
    from('full'),
    { 'more.js': "export default ['webhook'];" },
    from('basic'),
    from('full'),
  ];
  expect(await historyOf(changes, { describe: findingsOf })).toEqual([
    '0 +issue',
    '1 +wiki',
    '2 +webhook -wiki',
    '3 -webhook',
    '4 +webhook',
  ]);
});

test.concurrent('commits that are too large to be audited together are all listed, in order', async () => {
  const changes = ['issue', 'wiki', 'webhook', 'email'].map((scope, version) => ({
    'a.json': connectApp([scope]),
    ...noise(version === 3 ? 1 : 70, version),
  }));
  expect(await historyOf(changes, { describe: findingsOf })).toEqual([
    '0 +issue',
    '1 +wiki -issue',
    '2 +webhook -wiki',
    '3 +email -webhook',
  ]);
});

test.concurrent('a fixture is not listed', async () => {
  expect(await historyOf([{ 'test/a.json': connectApp(['webhook']) }])).toEqual([]);
});

test.concurrent.for([
  { what: 'added', arrives: [{ 'old.json': connectApp(['issue']) }], listed: ['2 old.json'] },
  {
    what: 'moved',
    arrives: [{ 'first.json': connectApp(['issue']) }, { 'first.json': null, 'old.json': connectApp(['issue']) }],
    listed: ['2 first.json'],
  },
])('an app is not followed into the one that had its path before it was $what there', async ({ arrives, listed }) => {
  const other = [{ 'old.json': connectApp(['wiki'], { key: 'other' }) }, { 'old.json': null }];
  const move = { 'old.json': null, 'new.json': connectApp(['issue']) };
  expect(await historyOf([...other, ...arrives, move], { args: ['new.json'] })).toEqual(listed);
});
