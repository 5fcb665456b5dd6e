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
  {
    what: 'the policy names it',
    files: { [POLICY]: 'descriptors: [{ path: test/a.json, platform: bitbucket-connect }]' },
  },
  {
    what: 'a descriptor imports it',
    files: { 'd.js': "import a from './test/a.json'; export default { ...a, scopes: a.scopes }; // atlassian-connect" },
  },
])('a descriptor in a test folder is no fixture when $what', async ({ files }) => {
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
  { what: 'another helper', severity: 'medium', from: 'pick(SOME', to: 'choose(SOME' },
  { what: 'a parameter that is renamed', severity: 'none', from: /\bextra\b/g, to: 'more' },
  { what: 'the loss of every name', severity: 'low', from: 'pick(SOME, ', to: 'pick(' },
  { what: 'a scope that goes', severity: 'medium', from: "'issue', ", to: '' },
  { what: 'a scope that comes', severity: 'critical', from: "'issue', ", to: "'issue', 'webhook', " },
  { what: 'a list that was not used before', severity: 'critical', from: 'pick(SOME', to: 'pick(ALL' },
  { what: 'another variable of the environment', severity: 'critical', from: 'env.BASIC', to: 'env.FULL' },
  { what: 'another setting', severity: 'critical', from: "'basic'", to: "'full'" },
  { what: 'another package', severity: 'critical', from: 'basic-config', to: 'full-config' },
  { what: 'something else of the caller', severity: 'critical', from: 'extra.basic', to: 'extra.full' },
])('in scopes that were unknown already, $what is $severity', async ({ severity, from, to }) => {
  const source = `import config from 'basic-config';
const SOME = ['issue', 'wiki'], ALL = ['team'];
export default (extra) => ({ ${REST}, scopes: pick(SOME, process.env.BASIC, config.get('basic'), extra.basic) });`;
  const { problems } = await change('a.js', source, source.replace(from, to));
  expect(problems).toMatchObject(severity === 'none' ? [] : [{ rule: 'dynamic-scopes', severity }]);
});

test.for([
  {
    what: 'its lines go',
    before: `app.get('/a', a);\napp.get('/d', (_, res) => res.json(${APP}));\nlisten();\n`,
    after: "app.get('/a', a);\nlisten();\nlog();\n",
  },
  {
    what: 'the file is rewritten without it',
    before: `app.get('/descriptor', (_, res) => res.json(${APP}));\n`,
    after: "app.get('/gone', gone);\n",
  },
  {
    what: 'it is rewritten without the word atlassian-connect',
    before: `app.get('/atlassian-connect.json', (_, res) => res.json(${APP}));\n`,
    after: "app.get('/gone', gone);\n",
  },
  ...['// Gone', '/* Gone */'].map((line) => ({
    what: `only ${line} takes its place`,
    before: `listen();\nserve(${APP});\nlog();\n`,
    after: `listen();\n${line}\nlog();\n`,
  })),
  {
    what: 'its lines go, below new ones',
    before: `listen();\nserve(${APP});\n`,
    after: `${'prepare();\n'.repeat(3)}listen();\n`,
  },
])('an app is removed from a file that stays when $what', async ({ before, after }) => {
  expect((await auditChange({ 'server.js': before }, { 'server.js': after })).apps).toMatchObject([
    { status: 'removed', problems: [], lost: [{ name: 'repository:admin' }] },
  ]);
});

test.for(['pass', '# Gone'])('an app is removed from Python when only %s takes its place', async (line) => {
  const source = (body) => ({ 'a.py': `def view():\n    log()\n    ${body}\n` });
  const { apps } = await auditChange(source(`return ${APP.replaceAll('\n', '')}`), source(line));
  expect(apps).toMatchObject([{ status: 'removed', problems: [] }]);
});

test.for([
  { what: 'code takes its place', before: `serve(${APP});\n`, after: 'serve(build());\n' },
  {
    what: 'the word scopes stays',
    before: `const descriptor = ${APP};\n`,
    after: 'const app = build(scopes);\n',
  },
  {
    what: 'its first line stays',
    before: `serve(\n${APP});\n`,
    after: 'serve(\n{\n...build()\n}\n);\n',
  },
])('an app that is no longer found is unreadable when $what', async ({ before, after }) => {
  expect((await auditChange({ 'server.js': before }, { 'server.js': after })).apps.map(rules)).toEqual([
    ['unreadable'],
  ]);
});

const template = (start, entries, scopes = '"issue"') =>
  `${start}{\n"key": "a", "baseUrl": "https://a.test", "modules": { "repoPages": [] },\n${entries}\n"scopes": [${scopes}]\n}`;

test.for([
  {
    what: 'Twirl',
    start: '@import play.api._\n@(name: String, v: Option[Int])(implicit r: Request)\n@* why *@\n',
    entries: '"name": "@messages("a")", "v": @v.getOrElse(1),\n@if(v.isDefined) { "a": { "b": 1 }, } else { "a": 2, }',
  },
  {
    what: 'FreeMarker',
    start: '<#assign x = 1>\n<#-- why -->',
    entries: '<#if licensed>"a": true,<#else>"a": ${b?c},</#if>',
  },
  { what: 'Velocity', start: '#set($a = 1)\n', entries: '#if($licensed) "a": $b, #end' },
  { what: 'plain substitution', start: '', entries: '"a": $LICENSED, "b": @version@, "c": %PORT%,' },
])('the tags of $what are harmless outside the scopes', async ({ start, entries }) => {
  const app = await read('descriptor.json', template(start, entries));
  expect([names(app.gained), rules(app)]).toEqual([['issue'], []]);
});

test.for([
  { scopes: '"issue", @if(a) { "webhook" }', gained: ['issue', 'webhook'], problems: [] },
  { scopes: '"issue"<#if a>, "webhook"</#if>', gained: ['issue', 'webhook'], problems: [] },
  { scopes: '"issue", $MORE', gained: ['issue'], problems: ['dynamic-scopes'] },
  { scopes: '"issue", @more@', gained: ['issue'], problems: ['dynamic-scopes'] },
])('inside the scopes, $scopes counts', async ({ scopes, gained, problems }) => {
  const app = await read('descriptor.json', template('', '', scopes));
  expect([names(app.gained), rules(app)]).toEqual([gained, problems]);
});

test.for([
  { source: 'permissions:\n  scopes: [write:jira-work]', name: 'write:jira-work' },
  { source: 'permissions:\n  external:\n    fetch:\n      backend: [api.acme.io]', name: 'egress:backend:api.acme.io' },
  { source: 'remotes:\n  - { key: a, baseUrl: "https://api.acme.io" }', name: 'remote:https://api.acme.io' },
  { source: 'modules:\n  webtrigger: [{ key: a, function: f }]', name: 'webtrigger:a' },
  { source: json({ permissions: { scopes: ['storage:app'] } }), name: 'storage:app' },
])('a piece of a manifest is read under any name: $source', async ({ source, name }) => {
  expect(names((await read('deploy/prod', source)).gained)).toEqual([name]);
});

test("another product's permissions are no piece of a manifest", async () => {
  expect(await read('app.yml', 'permissions:\n  scopes: [read:org, "chat:write"]\n  content: read')).toBeUndefined();
});

test.for([
  {
    before: connectApp(['account']),
    after: connectApp(['read', 'write'], { modules: { jiraIssueFields: [] } }),
    gained: ['READ', 'WRITE'],
  },
  { before: connectApp(['READ']), after: connectApp(['webhook']), gained: ['webhook'] },
  {
    before: connectApp(['READ'], { modules: { jiraIssueFields: [] } }),
    after: connectApp(['READ'], { modules: { blueprints: [] } }),
    gained: ['READ'],
  },
])('an app that moves to another product gains its scopes there (%#)', async ({ before, after, gained }) => {
  const app = await change('a.json', before, after);
  expect([names(app.gained), rules(app).filter((rule) => rule !== 'redundant-scope')]).toEqual([gained, []]);
});
