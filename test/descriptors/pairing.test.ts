import { expect, test } from 'vitest';
import { auditChange, names, rules } from '../support/audit.ts';
import { connectApp, DESCRIPTOR } from '../support/samples.ts';

const APP = connectApp(['webhook']);
const typescript = (key, scopes, url = "'https://deploy.example.com'") =>
  `export const descriptor = { key: ${key}, baseUrl: ${url}, lifecycle: { installed: '/i' }, scopes: ${JSON.stringify(scopes)} };\n`;

async function summary(base, head) {
  const { apps } = await auditChange(base, head);
  return apps.map((app) =>
    [
      app.status,
      app.path,
      ...names(app.gained).map((name) => `+${name}`),
      ...names(app.lost).map((name) => `-${name}`),
    ].join(' '),
  );
}

test.for([
  ['an added app gains everything', {}, { 'a.json': APP }, ['added a.json +webhook']],
  ['a deleted app loses everything', { 'a.json': APP }, { 'a.json': null }, ['removed a.json -webhook']],
  ['a move gains nothing', { 'a.json': APP }, { 'a.json': null, 'b/c.json': APP }, []],
  [
    'a move with an edit gains the edit',
    { 'a.json': APP },
    { 'a.json': null, 'b.json': connectApp(['webhook', 'wiki']) },
    ['renamed b.json +wiki'],
  ],
  [
    'a copy under a new key is a new app',
    { 'a.json': APP },
    { 'b.json': connectApp(['webhook'], { key: 'copy' }) },
    ['added b.json +webhook'],
  ],
  [
    'a rewrite in TypeScript gains and loses nothing',
    { 'a.json': APP },
    { 'a.json': null, 'b.ts': typescript("'deploy-helper'", ['webhook']) },
    [],
  ],
  [
    'nor does one whose key and URL are templated',
    { 'a.json': connectApp(['webhook'], { key: '${key}', baseUrl: '{{localBaseUrl}}' }) },
    { 'a.json': null, 'b.ts': typescript('config.key', ['webhook'], 'config.url') },
    [],
  ],
  [
    'a rewrite under another key is another app',
    { 'a.json': APP },
    { 'a.json': null, 'b.ts': typescript("'other'", ['webhook']) },
    ['added b.ts +webhook', 'removed a.json -webhook'],
  ],
  [
    'a descriptor may move out of a source file that stays',
    { 'a.ts': typescript("'k'", ['webhook']) },
    { 'a.ts': "export * from './b';\n", 'b.ts': typescript("'k'", ['webhook']) },
    [],
  ],
  [
    "an app that takes another's file does not inherit its power",
    { 'admin.json': APP, 'viewer.json': connectApp(['issue'], { key: 'viewer' }) },
    { 'admin.json': connectApp(['webhook'], { key: 'viewer' }), 'viewer.json': null },
    ['renamed admin.json +webhook -issue', 'removed admin.json -webhook'],
  ],
  [
    'a key may be one of several',
    { 'a.json': APP },
    { 'a.json': null, 'b.ts': typescript("dev ? 'dev' : 'deploy-helper'", ['webhook']) },
    [],
  ],
  [
    'a move that leaves a link behind gains nothing',
    { 'a.json': APP },
    { 'a.json': { link: 'b.json' }, 'b.json': APP },
    [],
  ],
  [
    'two apps in one file pair by key',
    {
      'a.ts': `{ ${typescript("'one'", ['webhook'])} }\n{ ${typescript("'two'", ['wiki'])} }`.replaceAll('export ', ''),
    },
    {
      'a.ts': `{ ${typescript("'two'", ['wiki', 'webhook'])} }\n{ ${typescript("'one'", ['webhook'])} }`.replaceAll(
        'export ',
        '',
      ),
    },
    ['modified a.ts +webhook'],
  ],
  [
    'several apps are each audited, worst first',
    { 'a.json': APP, 'b.json': connectApp(['READ'], { key: 'b' }) },
    { 'a.json': connectApp(['webhook', 'issue']), 'b.json': connectApp(['READ', 'ACT_AS_USER'], { key: 'b' }) },
    ['modified b.json +ACT_AS_USER', 'modified a.json +issue'],
  ],
])('%s', async ([, base, head, expected]) => {
  expect(await summary(base, head)).toEqual(expected);
});

test.for([
  ['drops every field', { 'a.json': '{}' }],
  ["takes on Jira's modules", { 'a.json': connectApp(undefined, { modules: { jiraIssueFields: [] } }) }],
  [
    'is rewritten without its scopes',
    { 'a.json': null, 'b.py': 'd = {"key": "deploy-helper", "baseUrl": "https://deploy.example.com", "modules": {}}' },
  ],
])('a Bitbucket descriptor that %s stays one, and holds all scopes', async ([, head]) => {
  const { apps } = await auditChange({ 'a.json': APP }, head);
  expect(apps).toMatchObject([
    { platform: 'bitbucket-connect', key: 'deploy-helper', problems: [{ rule: 'all-scopes' }] },
  ]);
});

test('a descriptor that vanishes from a source file is not taken as removed', async () => {
  const { apps } = await auditChange(
    { 'a.ts': typescript("'k'", ['webhook']) },
    { 'a.ts': 'export const descriptor = build();\n' },
  );
  expect([apps.map(rules), apps[0].lost]).toEqual([[['unreadable']], []]);
});

test('moving an unreadable descriptor hides no change, but editing it does', async () => {
  const broken = APP.replace('],', ']').replace('Helper",', 'Helper"');
  expect(
    (await auditChange({ [DESCRIPTOR]: broken }, { [DESCRIPTOR]: null, [`app/${DESCRIPTOR}`]: broken })).apps,
  ).toEqual([]);
  expect((await auditChange({ [DESCRIPTOR]: broken }, { [DESCRIPTOR]: `${broken}\n` })).apps.map(rules)).toEqual([
    ['unreadable'],
  ]);
});
