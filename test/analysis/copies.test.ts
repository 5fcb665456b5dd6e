import { expect, test } from 'vitest';
import { auditChange, names, rules } from '../support/audit.ts';
import { pullRequest } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { connectApp, DESCRIPTOR, forgeApp, noise, POLICY } from '../support/samples.ts';

const COPY = 'eu/atlassian-connect.json';
const ID = 'a3c1d2e4-7b90-4f21-8c55-0d9e6f1a2b3c';
const forge = (scopes, id = ID) => forgeApp(scopes).replace(/app\/.*/, `app/${id}`);
const at = (baseUrl, scopes = ['READ']) => connectApp(scopes, { baseUrl });
const READS = connectApp(['READ']);
const gains = async (base, head) => (await auditChange(base, head)).apps.flatMap((app) => names(app.gained));

test.for([
  { what: 'the same', base: { [DESCRIPTOR]: READS }, copy: READS, gains: [] },
  { what: 'narrower', base: { [DESCRIPTOR]: connectApp(['WRITE']) }, copy: READS, gains: [] },
  { what: 'wider', base: { [DESCRIPTOR]: READS }, copy: connectApp(['WRITE']), gains: ['WRITE'] },
  {
    what: 'on a new server',
    base: { [DESCRIPTOR]: READS },
    copy: at('https://eu.example.net'),
    gains: ['base-url:https://eu.example.net'],
  },
  {
    what: 'as wide as the wider of two, of which the other has an unlikely name',
    base: { [DESCRIPTOR]: connectApp(['WRITE']), 'config/live.json': READS },
    copy: connectApp(['WRITE']),
    gains: ['WRITE'],
  },
  {
    what: 'beside one for the local machine',
    base: { [DESCRIPTOR]: READS, 'dev/atlassian-connect.json': at('http://localhost:3000') },
    copy: READS,
    gains: [],
  },
  { what: 'of a fixture', base: { [`test/${DESCRIPTOR}`]: READS }, copy: READS, gains: ['READ'] },
  {
    what: 'of an ignored file',
    base: { [`old/${DESCRIPTOR}`]: READS, [POLICY]: 'ignore: ["old/**"]' },
    copy: READS,
    gains: ['READ'],
  },
  ...['my-add-on', '{{key}}', '$APP_KEY'].map((key) => {
    const copy = connectApp(['READ'], { key });
    return { what: `under the placeholder ${key}`, base: { [DESCRIPTOR]: copy }, copy, gains: ['READ'] };
  }),
  {
    what: "for another of the vendor's products",
    base: { [DESCRIPTOR]: connectApp(['SPACE_ADMIN']) },
    copy: connectApp(['READ'], { modules: { jiraIssueTabPanels: [] } }),
    gains: ['READ'],
  },
  { what: 'of a vendored file', base: { [`vendor/${DESCRIPTOR}`]: READS }, copy: READS, gains: ['READ'] },
  { what: 'of a file with another usual name', base: { 'app/descriptor.json': READS }, copy: READS, gains: [] },
  { what: 'of a file in its folder', base: { 'eu/live.json': READS }, copy: READS, gains: [] },
  {
    what: 'of a file that the policy names',
    base: { 'app/live.json': READS, [POLICY]: 'descriptors: [{ path: app/live.json, platform: connect }]' },
    copy: READS,
    gains: [],
  },
  { what: 'of a file that nothing points to', base: { 'app/live.json': READS }, copy: READS, gains: ['READ'] },
  {
    what: 'of one of two apps',
    base: { [DESCRIPTOR]: READS, 'other/descriptor.json': connectApp([], { key: 'other' }) },
    copy: READS,
    gains: [],
  },
  {
    what: 'for Jira, of one for Confluence',
    base: {
      [DESCRIPTOR]: connectApp(['READ'], { modules: { blueprints: [] } }),
      'jira/descriptor.json': connectApp(['WRITE'], { modules: { jiraIssueFields: [] } }),
    },
    copy: connectApp(['WRITE'], { modules: { jiraIssueFields: [] } }),
    gains: [],
  },
])('a copy that is $what gains $gains', async ({ base, copy, gains: expected }) => {
  expect(await gains(base, { [COPY]: copy })).toEqual(expected);
});

test.for([
  { id: ID, expected: ['read:jira-work'] },
  { id: 'your-app-id', expected: ['read:jira-work', 'storage:app'] },
])('a second manifest with the id $id gains $expected', async ({ id, expected }) => {
  const head = { 'manifest.eu.yml': forge(['storage:app', 'read:jira-work'], id) };
  expect(await gains({ 'manifest.yml': forge(['storage:app'], id) }, head)).toEqual(expected);
});

test('a copy names its original, and repeats none of its problems', async () => {
  const [original, copy] = [connectApp(['repository', 'teleport']), connectApp(['repository', 'teleport', 'wiki'])];
  const [app] = (await auditChange({ [DESCRIPTOR]: original }, { [COPY]: copy })).apps;
  expect([app.status, rules(app), app.consent]).toEqual(['added', [], []]);
  expect(app.notes).toEqual([expect.stringContaining(`the same app as \`${DESCRIPTOR}\``)]);
});

test('a copy of a Bitbucket descriptor that leaves out its scopes holds them all', async () => {
  const { apps } = await auditChange({ [DESCRIPTOR]: connectApp(['repository']) }, { [COPY]: connectApp() });
  expect(apps.flatMap(rules)).toEqual(['all-scopes']);
});

test.for([
  { scopes: ['READ'], lost: [] },
  { scopes: ['WRITE'], lost: ['WRITE'] },
])('deleting a copy with $scopes loses $lost', async ({ scopes, lost }) => {
  const { apps } = await auditChange({ [DESCRIPTOR]: READS, [COPY]: connectApp(scopes) }, { [COPY]: null });
  expect(apps.flatMap((app) => names(app.lost))).toEqual(lost);
});

test('a new app that is no copy costs no more requests in a large repository than in a small one', async () => {
  const requestsWith = async (files) => {
    const base = { [DESCRIPTOR]: READS, ...noise(files, 1) };
    const github = await pullRequest(base, { [COPY]: connectApp(['READ'], { key: 'other-app' }) });
    const { requests } = await action(github, { inputs: { usage: false } });
    // The comments are read once or twice, depending on which reply arrives last.
    const readsOfComments = requests.filter(({ body }) => /\bcomments\(/.test(body?.query ?? ''));
    expect(readsOfComments.length).toBeOneOf([1, 2]);
    return requests.length - readsOfComments.length;
  };
  const [small, large] = await Promise.all([requestsWith(5), requestsWith(600)]);
  expect(large).toBe(small);
});

test('a copy gains a scope that its original held only under a condition', async () => {
  const source = (scopes) => `export default ${connectApp('SCOPES').replace('"SCOPES"', scopes)}`;
  const base = { 'descriptor.js': source("process.env.FULL ? ['READ', 'ACT_AS_USER'] : ['READ']") };
  expect(await gains(base, { 'eu/descriptor.js': source("['READ', 'ACT_AS_USER']") })).toEqual(['ACT_AS_USER']);
});

test('the original is found in a file that is named like the copy', async () => {
  expect(await gains({ 'us/live.json': READS }, { 'eu/live.json': READS })).toEqual([]);
});

test('a descriptor with a key for each environment is no copy when one of them is new', async () => {
  const source = `export default ${READS.replace('"deploy-helper"', "dev ? 'deploy-helper' : 'other'")}`;
  expect(await gains({ [DESCRIPTOR]: READS }, { 'descriptor.js': source })).toEqual(['READ']);
});

test('a fixture is no copy, and neither is a deleted descriptor under a placeholder', async () => {
  expect(await gains({ [DESCRIPTOR]: READS }, { [`test/${DESCRIPTOR}`]: READS })).toEqual(['READ']);
  const sample = connectApp(['READ'], { key: 'my-add-on' });
  const { apps } = await auditChange({ [DESCRIPTOR]: sample, [COPY]: sample }, { [COPY]: null });
  expect(apps.flatMap((app) => names(app.lost))).toEqual(['READ']);
});

test('through GitHub, a copy is a new app when the repository is too large to search for all its originals', async () => {
  const github = await pullRequest({ [DESCRIPTOR]: READS, ...noise(5001, 1) }, { [COPY]: READS });
  expect((await action(github, { inputs: { usage: false } })).outputs.gained).toBe('["READ"]');
});
