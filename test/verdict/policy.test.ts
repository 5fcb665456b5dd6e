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
  ['failon: high', 1, 'Unknown key `failon`. The nearest valid key is `fail-on`.'],
  ['fail-on: hihg', 1, 'Did you mean `high`?'],
  ['allow:\n  - grant: webhook\n    untill: 2027-01-01', 3, 'The nearest valid key is `until`.'],
  ['allow:\n  - grant: webhook\n  - reason: None', 3, '`grant` is missing'],
  ['allow:\n  - grant: webhook\n    until: June', 3, 'YYYY-MM-DD'],
  ['allow:\n  - grant: webhook\n    until: 2027-02-30', 3, 'not a day of the calendar'],
  ['\nignore: test/**', 2, '`ignore` must be a list'],
  [
    'descriptors:\n  - { path: a.py, platform: bitbucket }',
    2,
    '`bitbucket-connect`, `connect`, `forge`, `bitbucket-pipelines` or `oauth`',
  ],
  ['deny:\n  - webhook\n  - acount:write', 3, 'Did you mean `account:write`?'],
  ['deny: ["repo:admin"]', 1, 'matches no grant and no rule'],
  ['deny: ["repositry:*"]', 1, 'Did you mean `repository:*`?'],
  ['severity:\n  webhook: severe', 2, '`severity.webhook` must be `low`'],
  ['approvers: [alice smith]', 1, 'Write a login'],
  ['deny: [a]\ndeny: [b]', 2, 'is repeated'],
  ['- fail-on', 1, 'must be a map'],
])('%j is a mistake on line %i', ([source, line, message]) => {
  expect(parsePolicy(Buffer.from(source))).toMatchObject([{ line, message: expect.stringContaining(message) }]);
});

test.for(['', '# Nothing yet\n', 'allow:\ndeny:\n', '\ufefffail-on: never\r\n'])('%j is an empty policy', (source) => {
  expect(parsePolicy(Buffer.from(source))).toMatchObject({ allow: [], deny: [], approvers: [] });
});

test.for([
  ['a scope and what it implies', 'allow: [{ grant: "pullrequest:write" }]', ['pullrequest:write'], 'pass'],
  ['an implied scope that is declared alone', 'allow: [{ grant: "pullrequest:write" }]', ['repository:write'], 'pass'],
  ['what a scope likely implies', 'allow: [{ grant: "account:write" }]', ['account:write'], 'pass'],
  ['no declared scope by a likely implication', 'allow: [{ grant: "account:write" }]', ['account'], 'fail'],
  [
    'what a pattern matches, and what that implies',
    'allow: [{ grant: "pullrequest:*" }]',
    ['pullrequest:write'],
    'pass',
  ],
  ['nothing wider', 'allow: [{ grant: repository }]', ['repository:write'], 'fail'],
  ['on its path', 'allow: [{ grant: wiki, path: "apps/merge-bot/**" }]', ['wiki'], 'pass'],
  ['on no other path', 'allow: [{ grant: wiki, path: "apps/other/**" }]', ['wiki'], 'fail'],
  ['on its last day', 'allow: [{ grant: wiki, until: 2027-01-15 }]', ['wiki'], 'pass'],
  [
    'a problem by its rule',
    'allow: [{ grant: "issue:write" }, { grant: redundant-scope }]',
    ['issue:write', 'issue'],
    'pass',
  ],
  [
    'nothing that is denied, even when implied',
    'allow: [{ grant: "*" }]\ndeny: ["repository:write"]',
    ['pullrequest:write'],
    'fail',
  ],
  [
    'nothing that all scopes bring and is denied',
    'allow: [{ grant: all-scopes }]\ndeny: ["account:write"]',
    undefined,
    'fail',
  ],
])('an allowance accepts %s', async ([, policy, scopes, verdict]) => {
  expect((await judged(policy, scopes)).verdict).toBe(verdict);
});

test.for([
  ['allow: [{ grant: wiki, until: 2027-01-14 }]', ['wiki'], 'The allowance for `wiki` expired on 2027-01-14.'],
  ['allow: [{ grant: unknown-scope }]', ['teleport'], 'it must be named `unknown-scope@'],
])('%s does not count, and says why', async ([policy, scopes, note]) => {
  expect(await judged(policy, scopes)).toMatchObject({
    verdict: 'fail',
    apps: [{ notes: [expect.stringContaining(note)] }],
  });
});

test.for([
  ['allow: [{ grant: "egress:client:*.example.com" }]', 'https://a.b.example.com/v1', 'pass', undefined],
  ['allow: [{ grant: "egress:client:*.example.com" }]', 'evil.test/.example.com', 'fail', undefined],
  ['allow: [{ grant: "egress:client:*.example.com" }]', '${HOST}.example.com', 'fail', undefined],
  ['deny: ["egress:*:api.evil.test"]', 'wss://api.evil.test:8443/x', 'fail', true],
  ['deny: ["egress:*:api.evil.test"]', '*.evil.test', 'fail', true],
  ['deny: ["egress:*:api.evil.test"]', 'www.evil.test', 'fail', undefined],
  ['allow: [{ grant: "egress:*:*.*.*.*.example.com" }]', 'a.b.c.d.example.com', 'pass', undefined],
  ['allow: [{ grant: "egress:*:*.*.*.*.example.com" }]', 'a.b.c.d.evil.test', 'fail', undefined],
  ['deny: ["egress:client:a.b.c.d.e.evil.test"]', '*.*.*.*.*.evil.test', 'fail', true],
  ['deny: [egress]', 'example.com', 'fail', true],
  ['deny: ["egress:client:evil.test"]', 'https://EVIL.test/path', 'fail', true],
  ['deny: ["egress:client:api.evil.test"]', '*.evil.test', 'fail', true],
  ['deny: ["egress:client:api.evil.test"]', '*', 'fail', true],
])('%s on egress to %s gives %s', async ([policy, address, verdict, denied]) => {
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
