import { expect, test } from 'vitest';
import { findingsOf, labelOf } from '../../src/model/report.ts';
import { gate, remarks, standing } from '../../src/render/phrases.ts';
import { auditChange } from '../support/audit.ts';
import { connectApp, forgeApp, POLICY } from '../support/samples.ts';

const APP = 'apps/connect.json';

/** A change that gains `webhook`, which is high. */
function judged({ shared, own = '', ...options }) {
  const base = { [POLICY]: own, [APP]: connectApp(['issue']) };
  return auditChange(base, { [APP]: connectApp(['issue', 'webhook']) }, { ...options, sharedPolicy: shared });
}

test.for([
  { shared: 'fail-on: high', own: 'fail-on: never', failOn: undefined, expected: 'high', setsFailOn: true },
  { shared: 'fail-on: high', own: '', failOn: 'never', expected: 'high', setsFailOn: true },
  { shared: 'fail-on: critical', own: 'fail-on: low', failOn: undefined, expected: 'low', setsFailOn: false },
  { shared: 'fail-on: critical', own: 'fail-on: low', failOn: 'high', expected: 'high', setsFailOn: false },
  { shared: '', own: 'fail-on: medium', failOn: undefined, expected: 'medium', setsFailOn: false },
])('fail-on is $expected with $shared, $own and the input $failOn', async ({ expected, setsFailOn, ...settings }) => {
  const report = await judged(settings);
  expect(report).toMatchObject({ failOn: expected, verdict: 'fail', sharedPolicy: { setsFailOn } });
  expect(gate(report).includes('which the shared policy sets')).toBe(setsFailOn);
});

test.for([
  { shared: 'critical', own: 'low', expected: 'critical', note: 'can only raise' },
  { shared: 'low', own: 'medium', expected: 'medium', note: undefined },
  { shared: 'low', own: undefined, expected: 'low', note: 'The shared policy rates `webhook` low' },
  { shared: undefined, own: 'low', expected: 'high', note: 'can only raise' },
  { shared: undefined, own: 'critical', expected: 'critical', note: undefined },
])('a high scope rated $shared and $own is $expected', async ({ shared, own, expected, note }) => {
  // The repository's exact name must not win over the shared pattern.
  const { apps } = await judged({
    shared: shared ? `severity: { "web*": ${shared} }` : '',
    own: own && `severity: { webhook: ${own} }`,
  });
  expect(apps).toMatchObject([
    { gained: [{ severity: expected }], notes: note ? [expect.stringContaining(note)] : [] },
  ]);
});

const ALLOW = 'allow: [{ grant: webhook }]';
test.for([
  { shared: 'deny: [webhook]', own: ALLOW, verdict: 'fail', says: 'denied by the shared policy' },
  { shared: ALLOW, own: 'deny: [webhook]', verdict: 'fail', says: "denied by the repository's policy" },
  { shared: ALLOW, own: 'fail-on: low', verdict: 'pass', says: 'allowed by the shared policy' },
  { shared: 'fail-on: low', own: ALLOW, verdict: 'pass', says: "allowed by the repository's policy" },
])('with $shared and $own the scope is $says', async ({ verdict, says, ...settings }) => {
  const report = await judged(settings);
  expect([report.verdict, standing(report.apps[0].gained[0])]).toEqual([verdict, says]);
  expect(remarks(report)).toEqual(['The shared policy `shared.yml` applies here.']);
});

test.for([
  { shared: 'deny: [webhook]', own: 'ignore: [apps/]', denied: ['webhook'] },
  {
    shared: 'deny: [webhook]',
    own: `descriptors: [{ path: ${APP}, platform: bitbucket-pipelines }]`,
    denied: ['webhook'],
  },
  { shared: 'deny: [webhook]', own: 'ignore: [other/]', denied: ['webhook'] },
  { shared: 'deny: [wiki]', own: 'ignore: [apps/]', denied: [] },
  { shared: 'deny: [issue]', own: 'ignore: [apps/]', denied: [] },
  { shared: 'deny: [webhook]\nignore: [apps/]', own: 'ignore: [other/]', denied: [] },
  { shared: 'ignore: [apps/]', own: 'deny: [webhook]', denied: [] },
  {
    shared: `descriptors: [{ path: ${APP}, platform: bitbucket-connect }]`,
    own: 'ignore: [apps/]\ndeny: [webhook]',
    denied: ['webhook'],
  },
])('$shared with $own denies $denied', async ({ denied, ...settings }) => {
  const findings = (await judged(settings)).apps.flatMap(findingsOf);
  expect(findings.filter((finding) => finding.denied).map(labelOf)).toEqual(denied);
});

test('of an ignored file, only what the shared policy denies is reported', async () => {
  const head = { [APP]: connectApp(['webhook', 'wiki']) };
  const { apps } = await auditChange({ [POLICY]: 'ignore: [apps/]' }, head, { sharedPolicy: 'deny: [wiki]' });
  expect(apps).toMatchObject([{ gained: [{ name: 'wiki' }], notes: [expect.stringContaining('hides this')] }]);
});

test('turning usage off does not get past a shared rule about it', async () => {
  const head = {
    'manifest.yml': `${forgeApp(['read:jira-work'])}modules: { function: [{ key: f, handler: index.run }] }\n`,
    'src/index.js': 'export const run = () => 1;\n',
  };
  const verdictWith = async (sharedPolicy) => (await auditChange({}, head, { usage: false, sharedPolicy })).verdict;
  expect([await verdictWith('deny: [unused-scope]'), await verdictWith('deny: [webhook]')]).toEqual(['fail', 'pass']);
});

test.for([
  { shared: 'comment-on: high', own: 'comment-on: never', expected: 'high' },
  { shared: 'comment-on: high', own: 'comment-on: low', expected: 'low' },
  { shared: '', own: 'comment-on: critical', expected: 'critical' },
])('comment-on is $expected with $shared and $own', async ({ expected, ...settings }) => {
  expect((await judged(settings)).commentOn).toBe(expected);
});

test('an empty shared policy is said to be empty', async () => {
  expect((await judged({ shared: '\n' })).notes).toEqual([expect.stringContaining('is empty')]);
});
