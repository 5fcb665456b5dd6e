import { expect, test } from 'vitest';
import { parsePolicy } from '../../src/verdict/policy-file.ts';
import { auditChange, names, rules } from '../support/audit.ts';
import { connectApp, forgeApp, manifest, POLICY } from '../support/samples.ts';

const APP = 'apps/merge-bot/connect.json';

function judged(policy, scopes, head = {}) {
  return auditChange(
    { [POLICY]: `fail-on: low\n${policy}`, [APP]: connectApp([], { modules: { repoPages: [] } }) },
    { [APP]: connectApp(scopes), ...head },
  );
}

test.for([
  { source: 'failon: high', line: 1, message: 'Unknown key `failon`. The nearest valid key is `fail-on`.' },
  { source: 'fail-on: hihg', line: 1, message: 'Did you mean `high`?' },
  {
    source: 'allow:\n  - grant: webhook\n    untill: 2027-01-01',
    line: 3,
    message: 'The nearest valid key is `until`.',
  },
  { source: 'allow:\n  - grant: webhook\n  - reason: None', line: 3, message: '`grant` is missing' },
  { source: 'allow:\n  - grant: webhook\n    until: June', line: 3, message: 'YYYY-MM-DD' },
  { source: 'allow:\n  - grant: webhook\n    until: 2027-02-30', line: 3, message: 'not a day of the calendar' },
  { source: '\nignore: test/**', line: 2, message: '`ignore` must be a list' },
  {
    source: 'descriptors:\n  - { path: a.py, platform: bitbucket }',
    line: 2,
    message: '`bitbucket-connect`, `connect`, `forge`, `bitbucket-pipelines` or `oauth`',
  },
  { source: 'deny:\n  - webhook\n  - acount:write', line: 3, message: 'Did you mean `account:write`?' },
  { source: 'deny: ["repo:admin"]', line: 1, message: 'matches no grant and no rule' },
  { source: 'deny: ["repositry:*"]', line: 1, message: 'Did you mean `repository:*`?' },
  { source: 'severity:\n  webhook: severe', line: 2, message: '`severity.webhook` must be `low`' },
  { source: 'approvers: [alice smith]', line: 1, message: 'Write a login' },
  { source: 'deny: [a]\ndeny: [b]', line: 2, message: 'is repeated' },
  { source: '- fail-on', line: 1, message: 'must be a map' },
])('$source is a mistake on line $line', ({ source, line, message }) => {
  expect(parsePolicy(Buffer.from(source))).toMatchObject([{ line, message: expect.stringContaining(message) }]);
});

test.for(['', '# Nothing yet\n', 'allow:\ndeny:\n', '\ufefffail-on: never\r\n'])('%j is an empty policy', (source) => {
  expect(parsePolicy(Buffer.from(source))).toMatchObject({ allow: [], deny: [], approvers: [] });
});

test.for([
  {
    what: 'a scope and what it implies',
    policy: 'allow: [{ grant: "pullrequest:write" }]',
    scopes: ['pullrequest:write'],
    verdict: 'pass',
  },
  {
    what: 'an implied scope that is declared alone',
    policy: 'allow: [{ grant: "pullrequest:write" }]',
    scopes: ['repository:write'],
    verdict: 'pass',
  },
  {
    what: 'what a scope likely implies',
    policy: 'allow: [{ grant: "account:write" }]',
    scopes: ['account:write'],
    verdict: 'pass',
  },
  {
    what: 'no declared scope by a likely implication',
    policy: 'allow: [{ grant: "account:write" }]',
    scopes: ['account'],
    verdict: 'fail',
  },
  {
    what: 'what a pattern matches, and what that implies',
    policy: 'allow: [{ grant: "pullrequest:*" }]',
    scopes: ['pullrequest:write'],
    verdict: 'pass',
  },
  { what: 'nothing wider', policy: 'allow: [{ grant: repository }]', scopes: ['repository:write'], verdict: 'fail' },
  {
    what: 'on its path',
    policy: 'allow: [{ grant: wiki, path: "apps/merge-bot/**" }]',
    scopes: ['wiki'],
    verdict: 'pass',
  },
  {
    what: 'on no other path',
    policy: 'allow: [{ grant: wiki, path: "apps/other/**" }]',
    scopes: ['wiki'],
    verdict: 'fail',
  },
  { what: 'on its last day', policy: 'allow: [{ grant: wiki, until: 2027-01-15 }]', scopes: ['wiki'], verdict: 'pass' },
  {
    what: 'a problem by its rule',
    policy: 'allow: [{ grant: "issue:write" }, { grant: redundant-scope }]',
    scopes: ['issue:write', 'issue'],
    verdict: 'pass',
  },
  {
    what: 'nothing that is denied, even when implied',
    policy: 'allow: [{ grant: "*" }]\ndeny: ["repository:write"]',
    scopes: ['pullrequest:write'],
    verdict: 'fail',
  },
  {
    what: 'nothing that all scopes bring and is denied',
    policy: 'allow: [{ grant: all-scopes }]\ndeny: ["account:write"]',
    scopes: undefined,
    verdict: 'fail',
  },
])('an allowance accepts $what', async ({ policy, scopes, verdict }) => {
  expect((await judged(policy, scopes)).verdict).toBe(verdict);
});

test.for([
  {
    policy: 'allow: [{ grant: wiki, until: 2027-01-14 }]',
    scopes: ['wiki'],
    note: "The policy's `allow` entry for `wiki` expired on 2027-01-14.",
  },
  { policy: 'allow: [{ grant: unknown-scope }]', scopes: ['teleport'], note: 'it must be named `unknown-scope@' },
])('$policy does not count, and says why', async ({ policy, scopes, note }) => {
  expect(await judged(policy, scopes)).toMatchObject({
    verdict: 'fail',
    apps: [{ notes: [expect.stringContaining(note)] }],
  });
});

test.for([
  {
    policy: 'allow: [{ grant: "egress:client:*.example.com" }]',
    address: 'https://a.b.example.com/v1',
    verdict: 'pass',
    denied: undefined,
  },
  {
    policy: 'allow: [{ grant: "egress:client:*.example.com" }]',
    address: 'evil.test/.example.com',
    verdict: 'fail',
    denied: undefined,
  },
  {
    policy: 'allow: [{ grant: "egress:client:*.example.com" }]',
    address: '${HOST}.example.com',
    verdict: 'fail',
    denied: undefined,
  },
  { policy: 'deny: ["egress:*:api.evil.test"]', address: 'wss://api.evil.test:8443/x', verdict: 'fail', denied: true },
  { policy: 'deny: ["egress:*:api.evil.test"]', address: '*.evil.test', verdict: 'fail', denied: true },
  { policy: 'deny: ["egress:*:api.evil.test"]', address: 'www.evil.test', verdict: 'fail', denied: undefined },
  {
    policy: 'allow: [{ grant: "egress:*:*.*.*.*.example.com" }]',
    address: 'a.b.c.d.example.com',
    verdict: 'pass',
    denied: undefined,
  },
  {
    policy: 'allow: [{ grant: "egress:*:*.*.*.*.example.com" }]',
    address: 'a.b.c.d.evil.test',
    verdict: 'fail',
    denied: undefined,
  },
  {
    policy: 'deny: ["egress:client:a.b.c.d.e.evil.test"]',
    address: '*.*.*.*.*.evil.test',
    verdict: 'fail',
    denied: true,
  },
  { policy: 'deny: [egress]', address: 'example.com', verdict: 'fail', denied: true },
  { policy: 'deny: ["egress:client:evil.test"]', address: 'https://EVIL.test/path', verdict: 'fail', denied: true },
  { policy: 'deny: ["egress:client:api.evil.test"]', address: '*.evil.test', verdict: 'fail', denied: true },
  { policy: 'deny: ["egress:client:api.evil.test"]', address: '*', verdict: 'fail', denied: true },
])('$policy on egress to $address gives $verdict', async ({ policy, address, verdict, denied }) => {
  const head = { 'manifest.yml': manifest(`permissions:\n  external: { fetch: { client: ["${address}"] } }`) };
  const report = await auditChange({ [POLICY]: `fail-on: low\n${policy}` }, head);
  expect([report.verdict, report.apps[0].gained[0].denied]).toEqual([verdict, denied]);
});

test('deny fails without any fail-on', async () => {
  expect(
    (await auditChange({ [POLICY]: 'deny: ["delete:*"]' }, { 'manifest.yml': forgeApp(['delete:issue:jira']) }))
      .verdict,
  ).toBe('fail');
});

test('severity rates grants and problems anew, and an exact name beats a pattern', async () => {
  const report = await judged('severity: { "w*": low, webhook: critical, deprecated-scope: high }', [
    'wiki',
    'webhook',
    'project:write',
  ]);
  const rated = Object.fromEntries(report.apps[0].gained.map(({ name, severity }) => [name, severity]));
  expect([report.severity, rated.webhook, rated.wiki, report.apps[0].problems[0].severity]).toEqual([
    'critical',
    'critical',
    'low',
    'high',
  ]);
});

test('an ignored descriptor is silent, but a move into or out of an ignored path is not', async () => {
  const [policy, app] = [{ [POLICY]: 'ignore: ["test/fixtures/**"]' }, connectApp(['webhook'])];
  const fixture = 'test/fixtures/.hidden/a.json';
  expect((await auditChange({ ...policy, [fixture]: connectApp(['issue']) }, { [fixture]: app })).apps).toEqual([]);
  expect((await auditChange({ ...policy, 'a.json': app }, { 'a.json': null, [fixture]: app })).apps.map(rules)).toEqual(
    [['moved-to-ignored']],
  );
  expect((await auditChange({ ...policy, [fixture]: app }, { 'a.json': app, [fixture]: null })).apps).toMatchObject([
    { gained: [{ name: 'webhook' }] },
  ]);
});

test.for([
  ['integration.py', (list) => `import os\nscopes = (${list},)\nOTHER = ["team"]\n`],
  ['scopes.ts', (list) => `export const SCOPES = [${list}] as const;`],
  ['scopes.js', (list) => `export default [${list}];`],
  ['scopes.php', (list) => `<?php return ['scopes' => [${list}]];`],
  ['scopes.json', (list) => `{ "scopes": [${list}] }`],
  ['list.json', (list) => `[${list}]`],
  ['scopes.yml', (list) => `scopes: [${list}]`],
])('descriptors makes the list in %s auditable', async ([path, write]) => {
  const [base, head] = [{ [path]: write('"issue"') }, { [path]: write('"issue", "webhook"') }];
  const { apps } = await auditChange(
    { ...base, [POLICY]: `descriptors: [{ path: ${path}, platform: bitbucket-connect }]` },
    head,
  );
  expect([names(apps[0].gained), apps[0].problems]).toEqual([['webhook'], []]);
  expect((await auditChange(base, head)).apps).toEqual([]);
});

test('descriptors settles the platform', async () => {
  const { apps } = await auditChange(
    { [POLICY]: 'descriptors: [{ path: "*.json", platform: bitbucket-connect }]' },
    { 'a.json': connectApp() },
  );
  expect(apps.map(rules)).toEqual([['all-scopes']]);
});

test('a broken policy fails every change but its repair, which may bring no new power', async () => {
  const base = { [POLICY]: 'failon: high\n' };
  const repair = { [POLICY]: 'fail-on: never\n' };
  await expect(auditChange(base, { 'a.txt': 'a\n' })).rejects.toThrow(`${POLICY}:1: Unknown key`);
  await expect(auditChange(base, { [POLICY]: '\nfail_on: high\n' })).rejects.toThrow(`${POLICY}:2: Unknown key`);
  expect((await auditChange(base, repair)).verdict).toBe('pass');
  expect((await auditChange(base, { ...repair, [APP]: connectApp(['webhook']) }, { failOn: 'never' })).verdict).toBe(
    'fail',
  );
});

test.for([
  ['is new', {}],
  ['was there', { 'test/a.json': connectApp(['issue']) }],
])('a link to an ignored file that %s is a move out of sight', async ([, existing]) => {
  const base = { [POLICY]: 'ignore: ["test/**"]', 'a.json': connectApp(['issue']), ...existing };
  const { apps } = await auditChange(base, { 'a.json': { link: 'test/a.json' }, 'test/a.json': connectApp(['issue']) });
  expect(apps.map(rules)).toEqual([['moved-to-ignored']]);
});

test.for([
  'report:personal-data',
  'view:team:teams',
  'write:anything-new',
  'admin',
  'remote-token:user:*',
  'unreadable@1a2b',
  '*:admin',
])('%s is a name', (name) => {
  expect(parsePolicy(Buffer.from(`deny: ["${name}"]`))).toMatchObject({ deny: [name] });
});
