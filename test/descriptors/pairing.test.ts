import { expect, test } from 'vitest';
import { auditChange, names, rules } from '../support/audit.ts';
import { connectApp, DESCRIPTOR, forgeApp } from '../support/samples.ts';

const APP = connectApp(['webhook']);
const typescript = (key, scopes, url = "'https://deploy.example.com'") =>
  `export const descriptor = { key: ${key}, baseUrl: ${url}, lifecycle: { installed: '/i' }, scopes: ${JSON.stringify(scopes)} };\n`;

const JIRA = { modules: { jiraIssueFields: [] } };
const CONFLUENCE = { modules: { blueprints: [] } };
const unkeyed = (name, scopes) => connectApp(scopes, { key: '${key}', name });
const inCode = (...apps) => apps.map((app) => `serve(${app});\n`).join('');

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
  [
    'two apps in one file whose keys are unknown pair by name',
    { 'a.js': inCode(unkeyed('One', ['webhook']), unkeyed('Two', ['wiki'])) },
    { 'a.js': inCode(unkeyed('Two', ['wiki', 'webhook']), unkeyed('One', ['webhook'])) },
    ['modified a.js +webhook'],
  ],
  [
    'a second variant in one file is measured against the app',
    { 'a.js': inCode(APP) },
    { 'a.js': inCode(APP, connectApp(['webhook', 'wiki'])) },
    ['modified a.js +wiki'],
  ],
  [
    'but not when the key is unknown',
    { 'a.js': inCode(unkeyed('One', ['webhook'])).replace('"${key}"', 'key') },
    { 'a.js': inCode(unkeyed('One', ['webhook']), unkeyed('Two', ['webhook', 'wiki'])).replaceAll('"${key}"', 'key') },
    ['added a.js +webhook +wiki'],
  ],
  [
    'two apps with one key in one file pair by product',
    { 'a.js': inCode(connectApp(['READ'], JIRA), connectApp(['WRITE'], CONFLUENCE)) },
    { 'a.js': inCode(connectApp(['WRITE'], CONFLUENCE), connectApp(['READ'], JIRA)) },
    [],
  ],
  [
    'one key on another product is another app',
    { 'a.json': connectApp(['READ'], JIRA) },
    { 'a.json': null, 'b.js': inCode(connectApp(['READ'], CONFLUENCE)).replaceAll('\n', '') },
    ['added b.js +READ', 'removed a.json -READ'],
  ],
  [
    'one key on another platform is another app',
    { 'a.json': connectApp(['READ']) },
    { 'a.json': null, 'b.ts': typescript("'deploy-helper'", ['webhook']) },
    ['added b.ts +webhook', 'removed a.json -READ'],
  ],
  [
    'a key is followed from a descriptor that shows no product',
    { 'a.json': connectApp(['READ']) },
    { 'a.json': null, 'b.js': inCode(connectApp(['READ'], JIRA)).replaceAll('\n', '') },
    [],
  ],
  [
    'a templated key may be written out',
    { 'a.json': unkeyed('Deploy Helper', ['webhook']) },
    { 'a.json': null, 'b.ts': typescript("'k'", ['webhook']) },
    [],
  ],
  [
    'a templated key does not join two apps with other names',
    { 'a.json': unkeyed('One', ['webhook']) },
    { 'a.json': null, 'b.js': inCode(unkeyed('Two', ['webhook'])).replaceAll('\n', '') },
    ['added b.js +webhook', 'removed a.json -webhook'],
  ],
  [
    'nor two for other products',
    { 'a.json': unkeyed('One', ['READ']) },
    { 'a.json': null, 'b.ts': typescript('key', ['webhook']) },
    ['added b.ts +webhook', 'removed a.json -READ'],
  ],
  [
    'nor one that goes with either of two that come',
    { 'a.json': unkeyed('One', ['webhook']) },
    { 'a.json': null, 'b.ts': typescript("'b'", ['webhook']), 'c.ts': typescript("'c'", ['webhook']) },
    ['added b.ts +webhook', 'added c.ts +webhook', 'removed a.json -webhook'],
  ],
  [
    'nor either of two that go with one that comes',
    { 'a.json': APP, 'b.json': connectApp(['wiki'], { key: 'b' }) },
    { 'a.json': null, 'b.json': null, 'c.ts': typescript('key', ['webhook']) },
    ['added c.ts +webhook', 'removed a.json -webhook', 'removed b.json -wiki'],
  ],
  [
    'a descriptor whose key is unknown may move out of a source file that stays',
    { 'a.ts': typescript('key', ['webhook']) },
    { 'a.ts': "export { descriptor } from './b';\n", 'b.ts': typescript('key', ['webhook']) },
    [],
  ],
  [
    'only one of two files inherits from an app',
    { 'a.json': APP },
    {
      'a.json': null,
      'b.ts': typescript("'deploy-helper'", ['webhook']),
      'c.ts': typescript("'deploy-helper'", ['webhook', 'wiki']),
    },
    ['added c.ts +wiki'],
  ],
  [
    'a manifest that takes the file of a Connect app is another app',
    { 'a.yml': APP },
    { 'a.yml': forgeApp(['storage:app']) },
    ['added a.yml +storage:app', 'removed a.yml -webhook'],
  ],
  [
    'a fixture that changes stays the same app',
    { 'test/a.json': APP },
    { 'test/a.json': connectApp(['webhook', 'wiki']) },
    ['modified test/a.json +wiki'],
  ],
  [
    'a manifest that is mended is the same app',
    { 'manifest.yml': `${forgeApp(['storage:app'])}[` },
    { 'manifest.yml': forgeApp(['storage:app']) },
    ['modified manifest.yml +storage:app'],
  ],
  [
    'no app is taken as removed from a file that cannot be read',
    { 'a.js': inCode(APP, connectApp(['wiki'], { key: 'b' })) },
    { 'a.js': inCode(APP).replace('",', '"') },
    ['modified a.js'],
  ],
  [
    'a move with an edit that leaves a link behind is reported once',
    { 'a.json': APP },
    { 'a.json': { link: 'b.json' }, 'b.json': connectApp(['webhook', 'wiki']) },
    ['renamed b.json +wiki'],
  ],
  [
    'a link to an app that changes does not hide that change',
    { 'a.json': APP, 'b.json': connectApp(['issue'], { key: 'b' }) },
    { 'a.json': { link: 'b.json' }, 'b.json': connectApp(['issue', 'webhook'], { key: 'b' }) },
    ['modified b.json +webhook', 'modified a.json +issue'],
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
