import { expect, test } from 'vitest';
import { auditChange, rules } from '../../support/audit.ts';
import { pullRequest } from '../../support/github/server.ts';
import { action } from '../../support/processes.ts';
import { manyFiles } from '../../support/samples.ts';
import { forgeManifest } from '../support.ts';
import { appWith, manifestWith } from './support.ts';

const HOST = 'api.example.net';
const FETCH = `fetch('https://${HOST}/v1');\n`;
const WRAPPER = { 'src/load.js': `export function load() { return ${FETCH} }` };
const allowing = (...backend) => ({ 'manifest.yml': manifestWith({ backend }) });

test.for([
  { what: 'a new request', base: {}, head: { 'src/index.js': FETCH }, raised: ['missing-egress'] },
  {
    what: 'the first call of a wrapper',
    base: { files: WRAPPER },
    head: { 'src/index.js': "import { load } from './load';\nload();" },
    raised: ['missing-egress'],
  },
  {
    what: 'dropping a host that is used',
    base: { fn: FETCH, lists: { backend: [HOST] } },
    head: allowing(),
    raised: ['missing-egress'],
  },
  {
    what: 'a host that was missing already',
    base: { fn: FETCH },
    head: { 'src/index.js': `${FETCH} ${FETCH}` },
    raised: [],
  },
  {
    what: 'an address that was unused already',
    base: { fn: FETCH, lists: { backend: ['old.example.org'] } },
    head: allowing('old.example.org', HOST),
    raised: [],
  },
  {
    what: 'a wildcard for one host',
    base: { fn: FETCH, lists: { backend: [HOST] } },
    head: allowing('*.example.net'),
    raised: ['unused-egress'],
  },
])('$what raises $raised', async ({ base, head, raised }) => {
  const { apps, verdict } = await auditChange(appWith(base), head, { failOn: 'critical' });
  expect([apps.flatMap(rules), verdict]).toEqual([raised, 'pass']);
});

test('the Action sees a new host in source alone, and gives the lines to paste', async () => {
  const github = await pullRequest(appWith({ lists: { backend: ['old.example.org'] } }), { 'src/index.js': FETCH });
  const { code } = await action(github, { inputs: { 'fail-on': 'low' } });
  expect(code).toBe(0);
  expect(github.comments[0].body).toMatch(/missing-egress[\s\S]*"old\.example\.org", ?"api\.example\.net"/);
});

test('a missing host gets a suggestion in a manifest that the pull request edits nearby', async () => {
  const listing = (...hosts) => ({
    'manifest.yml': forgeManifest([]).replace(
      'permissions:\n',
      `permissions:\n  external:\n    fetch:\n      backend:\n${hosts.map((host) => `        - ${host}\n`).join('')}`,
    ),
  });
  const other = "fetch('https://other.example.org');\n";
  const github = await pullRequest(
    { ...listing('old.example.org'), 'src/index.js': '' },
    { ...listing('old.example.org', 'other.example.org'), 'src/index.js': other + FETCH },
  );
  await action(github);
  const suggestions = github.inline.filter(({ body }) => body.includes('```suggestion'));
  expect(suggestions).toMatchObject([
    {
      path: 'manifest.yml',
      line: 6,
      body: expect.stringContaining(`\`\`\`suggestion\n        - other.example.org\n        - ${HOST}\n\`\`\``),
    },
  ]);
});

test('a large repository is read whole for a new host, and not for other changes', async () => {
  const others = manyFiles(
    800,
    (index) => `src/other/${index}.js`,
    (index) => `export const n = ${index};`,
  );
  const fn = "import { n } from './other/1';\n";
  const base = appWith({ fn, files: others });
  const host = await action(await pullRequest(base, { 'src/index.js': fn + FETCH }));
  const other = await action(await pullRequest(base, { 'src/index.js': `${fn}// why` }));
  expect([host, other].map(({ report }) => report.apps.map(rules))).toEqual([[['missing-egress']], []]);
  expect(other.requests.length).toBeLessThanOrEqual(6);
});

test('the comment links a gained address to the line that reaches it', async () => {
  const github = await pullRequest(appWith({ fn: `\n${FETCH}` }), allowing(HOST));
  await action(github);
  expect(github.comments[0].body).toMatch(/api\.example\.net.*\[`index\.js:2`\]\(\S+\/src\/index\.js#L2\)/);
});
