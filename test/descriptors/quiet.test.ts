import { expect, test } from 'vitest';
import { isNoteworthy } from '../../src/model/report.ts';
import { auditChange, change, names, read, rules } from '../support/audit.ts';
import { connectApp, json, POLICY } from '../support/samples.ts';

const APP = connectApp(['repository:admin']);
const REST = `key: 'a', baseUrl: 'https://a.test', authentication: { type: 'jwt' }, modules: { repoPages: [] }`;

test.for(['test/a.json', 'web/Fixtures/a.json', 'pkg/testdata/deep/a.json'])(
  '%s is a fixture, and low',
  async (path) => {
    const report = await auditChange({}, { [path]: APP });
    expect([report.severity, report.apps[0].fixture, isNoteworthy(report)]).toEqual(['low', true, false]);
  },
);

test.for([
  ['the policy names it', { [POLICY]: 'descriptors: [{ path: test/a.json, platform: bitbucket-connect }]' }],
  [
    'a descriptor imports it',
    { 'd.js': "import a from './test/a.json'; export default { ...a, scopes: a.scopes }; // atlassian-connect" },
  ],
])('a descriptor in a test folder is no fixture when %s', async ([, files]) => {
  const { apps } = await auditChange({ ...files, 'test/a.json': connectApp([]) }, { 'test/a.json': APP });
  expect(apps).toMatchObject([{ fixture: undefined, gained: [{ severity: 'critical' }] }]);
});

test('the policy denies power in a fixture too', async () => {
  expect((await auditChange({ [POLICY]: 'deny: [repository:admin]' }, { 'test/a.json': APP })).verdict).toBe('fail');
});

test('an app that moves into a test folder is reported, and one that moves out is new', async () => {
  const into = await auditChange({ 'a.json': APP }, { 'a.json': null, 'test/a.json': APP });
  expect(into.apps).toMatchObject([{ problems: [{ rule: 'moved-to-ignored', severity: 'high' }] }]);
  const out = await auditChange({ 'test/a.json': APP }, { 'test/a.json': null, 'a.json': APP });
  expect(out.apps[0]).toMatchObject({ path: 'a.json', status: 'added', gained: [{ severity: 'critical' }] });
});

test.for([
  ['another helper', 'low', 'pick(SOME', 'choose(SOME'],
  ['a parameter that is renamed', 'low', /\bextra\b/g, 'more'],
  ['a scope that goes', 'low', "'issue', ", ''],
  ['a scope that comes', 'critical', "'issue', ", "'issue', 'webhook', "],
  ['a list that was not used before', 'critical', 'pick(SOME', 'pick(ALL'],
  ['another variable of the environment', 'critical', 'env.BASIC', 'env.FULL'],
  ['another setting', 'critical', "'basic'", "'full'"],
  ['another package', 'critical', 'basic-config', 'full-config'],
  ['something else of the caller', 'critical', 'extra.basic', 'extra.full'],
])('in scopes that were unknown already, %s is %s', async ([, severity, from, to]) => {
  const source = `import config from 'basic-config';
const SOME = ['issue', 'wiki'], ALL = ['team'];
export default (extra) => ({ ${REST}, scopes: pick(SOME, process.env.BASIC, config.get('basic'), extra.basic) });`;
  expect((await change('a.js', source, source.replace(from, to))).problems).toMatchObject([
    { rule: 'dynamic-scopes', severity },
  ]);
});

test.for([
  [
    'its lines go',
    `app.get('/a', a);\napp.get('/d', (_, res) => res.json(${APP}));\nlisten();\n`,
    "app.get('/a', a);\nlisten();\nlog();\n",
  ],
  [
    'the file is rewritten without it',
    `app.get('/descriptor', (_, res) => res.json(${APP}));\n`,
    "app.get('/gone', gone);\n",
  ],
])('an app is removed from a file that stays when %s', async ([, before, after]) => {
  expect((await auditChange({ 'server.js': before }, { 'server.js': after })).apps).toMatchObject([
    { status: 'removed', problems: [], lost: [{ name: 'repository:admin' }] },
  ]);
});

const template = (start, entries, scopes = '"issue"') =>
  `${start}{\n"key": "a", "baseUrl": "https://a.test", "modules": { "repoPages": [] },\n${entries}\n"scopes": [${scopes}]\n}`;

test.for([
  [
    'Twirl',
    '@import play.api._\n@(name: String, v: Option[Int])(implicit r: Request)\n@* why *@\n',
    '"name": "@messages("a")", "v": @v.getOrElse(1),\n@if(v.isDefined) { "a": { "b": 1 }, } else { "a": 2, }',
  ],
  ['FreeMarker', '<#assign x = 1>\n<#-- why -->', '<#if licensed>"a": true,<#else>"a": ${b?c},</#if>'],
  ['Velocity', '#set($a = 1)\n', '#if($licensed) "a": $b, #end'],
  ['plain substitution', '', '"a": $LICENSED, "b": @version@, "c": %PORT%,'],
])('the tags of %s are harmless outside the scopes', async ([, start, entries]) => {
  const app = await read('descriptor.json', template(start, entries));
  expect([names(app.gained), rules(app)]).toEqual([['issue'], []]);
});

test.for([
  ['"issue", @if(a) { "webhook" }', ['issue', 'webhook'], []],
  ['"issue"<#if a>, "webhook"</#if>', ['issue', 'webhook'], []],
  ['"issue", $MORE', ['issue'], ['dynamic-scopes']],
  ['"issue", @more@', ['issue'], ['dynamic-scopes']],
])('inside the scopes, %s counts', async ([scopes, gained, problems]) => {
  const app = await read('descriptor.json', template('', '', scopes));
  expect([names(app.gained), rules(app)]).toEqual([gained, problems]);
});

test.for([
  ['permissions:\n  scopes: [write:jira-work]', 'write:jira-work'],
  ['permissions:\n  external:\n    fetch:\n      backend: [api.acme.io]', 'egress:backend:api.acme.io'],
  ['remotes:\n  - { key: a, baseUrl: "https://api.acme.io" }', 'remote:https://api.acme.io'],
  ['modules:\n  webtrigger: [{ key: a, function: f }]', 'webtrigger:a'],
  [json({ permissions: { scopes: ['storage:app'] } }), 'storage:app'],
])('a piece of a manifest is read under any name: %j', async ([source, name]) => {
  expect(names((await read('deploy/prod', source)).gained)).toEqual([name]);
});

test("another product's permissions are no piece of a manifest", async () => {
  expect(await read('app.yml', 'permissions:\n  scopes: [read:org, "chat:write"]\n  content: read')).toBeUndefined();
});

test.for([
  [connectApp(['account']), connectApp(['read', 'write'], { modules: { jiraIssueFields: [] } }), ['READ', 'WRITE']],
  [connectApp(['READ']), connectApp(['webhook']), ['webhook']],
  [
    connectApp(['READ'], { modules: { jiraIssueFields: [] } }),
    connectApp(['READ'], { modules: { blueprints: [] } }),
    ['READ'],
  ],
])('an app that moves to another product gains its scopes there (%#)', async ([before, after, gained]) => {
  const app = await change('a.json', before, after);
  expect([names(app.gained), rules(app).filter((rule) => rule !== 'redundant-scope')]).toEqual([gained, []]);
});
