import { expect, test } from 'vitest';
import { auditChange, rules } from '../support/audit.ts';
import { pullRequest, reply } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { connectApp, manyFiles, POLICY } from '../support/samples.ts';
import { FORGE, forgeManifest } from './support.ts';

const call = (path, method = 'GET') =>
  `api.asApp().requestJira(route\`/rest/api/3/${path}\`, { method: '${method}' });\n`;
const [SEARCH, REMOVE] = [call('project/search'), call('issue/${key}', 'DELETE')];
const app = (scopes, ...calls) => ({ 'manifest.yml': forgeManifest(scopes), 'src/index.js': FORGE + calls.join('') });
const READER = app(['read:jira-work'], SEARCH);

test('a call that will be refused is reported where it is, though only source changes', async () => {
  const report = await auditChange(READER, { 'src/index.js': FORGE + SEARCH + REMOVE }, { failOn: 'low' });
  expect(report).toMatchObject({
    verdict: 'pass',
    apps: [
      {
        path: 'manifest.yml',
        problems: [
          {
            rule: 'missing-scope',
            file: 'src/index.js',
            line: 3,
            message: expect.stringContaining('`write:jira-work`'),
          },
        ],
      },
    ],
  });
});

test('it fails the gate when the policy names it', async () => {
  const base = { ...READER, [POLICY]: 'deny: [missing-scope]' };
  expect((await auditChange(base, { 'src/index.js': FORGE + SEARCH + REMOVE })).verdict).toBe('fail');
});

const TRIGGER = "  trigger: [{ key: t, function: f, events: ['avi:jira:created:issue'] }]";
const HOOK = "import { useIssueProperty } from '@forge/react';\nuseIssueProperty('a', 1);";

test.for([
  ['dropping a scope that a call needs', READER, app([], SEARCH), [['missing-scope']]],
  ['what was missing already', app([], REMOVE), app([], '\n', REMOVE, REMOVE), []],
  [
    'dropping the scopes of a hook',
    app(['read:jira-work', 'write:jira-work'], HOOK),
    app([], HOOK),
    [['missing-scope']],
  ],
  [
    "removing a scope's only trigger",
    { ...app([]), 'manifest.yml': forgeManifest(['read:jira-work'], TRIGGER) },
    { 'manifest.yml': forgeManifest(['read:jira-work']) },
    [['unused-scope']],
  ],
  [
    'making a handler of a file that was there',
    { ...READER, 'src/job.js': FORGE + REMOVE },
    { 'manifest.yml': READER['manifest.yml'].replace('index.run }', 'index.run }, { key: j, handler: job.run }') },
    [['missing-scope']],
  ],
  [
    'stepping down from a scope that a call needs',
    { 'a.json': connectApp(['WRITE']), 'a.js': "AP.request({ url: '/rest/api/3/issue', type: 'POST' })" },
    { 'a.json': connectApp(['READ']) },
    [['missing-scope']],
  ],
  ['removing the last use', READER, app(['read:jira-work']), [['unused-scope']]],
  [
    'what was unused already',
    app(['read:jira-work', 'read:jira-user'], SEARCH),
    app(['read:jira-work', 'read:jira-user'], SEARCH, SEARCH),
    [],
  ],
  [
    'dropping the scope of a context parameter',
    { 'a.json': connectApp(['account'], { modules: { repoPages: [{ url: '/{user.uuid}' }] } }) },
    { 'a.json': connectApp([], { modules: { repoPages: [{ url: '/{user.uuid}' }] } }) },
    [['missing-scope']],
  ],
])('%s gives %j', async ([, base, head, expected]) => {
  expect((await auditChange(base, head)).apps.map(rules)).toEqual(expected);
});

test('an unused gain keeps its severity, and its suggestion removes it or steps it down', async () => {
  const [forge] = (await auditChange(READER, app(['read:jira-work', 'manage:jira-configuration'], SEARCH))).apps;
  expect(forge).toMatchObject({
    gained: [{ need: 'unused', severity: 'critical' }],
    problems: [{ rule: 'unused-scope', suggestion: { line: 4, lines: [] } }],
  });
  const code = { 'a.js': "AP.request({ url: '/rest/api/3/issue', type: 'POST' })" };
  const [connect] = (
    await auditChange({ 'a.json': connectApp(['READ']), ...code }, { 'a.json': connectApp(['ADMIN']) })
  ).apps;
  expect(connect.problems).toMatchObject([{ suggestion: { lines: ['    "WRITE"'] } }]);
});

const WIDENED = app(
  ['read:jira-work', 'write:jira-work', 'manage:jira-configuration', 'read:chat:rovo'],
  SEARCH,
  REMOVE,
);

test('the comment says what needs each gain, in few requests', async () => {
  const others = manyFiles(
    300,
    (index) => `src/${index}.js`,
    (index) => `export const n = ${index};`,
  );
  const github = await pullRequest({ ...READER, ...others }, WIDENED);
  const { requests } = await action(github);
  const [{ body }] = github.comments;
  expect(body).toMatch(/gains `manage:jira-configuration`.*\*\*No use of it was found/);
  expect(body).toMatch(/`write:jira-work`.*\[`index\.js:3`\]\(\S+\/src\/index\.js#L3\)/);
  expect(body).toMatch(/`read:chat:rovo`.*Cannot tell/);
  expect(github.inline.find(({ line }) => line === 5).body).toContain('```suggestion\n```');
  expect(requests.length).toBeLessThanOrEqual(12);
});

test('the audit stands when the source cannot be had', async () => {
  const intercept = ({ path }, response) =>
    path.includes('/git/trees/') && reply(response, 404, { message: 'Not Found' });
  const github = await pullRequest(READER, WIDENED, { intercept });
  const { report, code, warnings } = await action(github, { inputs: { 'fail-on': 'critical' } });
  expect([code, report.apps[0].gained.map(({ need }) => need)]).toEqual([1, ['unknown', 'unknown', 'unknown']]);
  expect(report.apps[0].gained[0].evidence[0].reason).toContain('Not Found');
  expect(warnings).toEqual([expect.stringMatching(/Usage could not be checked.*Not Found/)]);
  expect(github.comments[0].body.match(/Cannot tell|Not Found/g)).toEqual(['Cannot tell', 'Not Found']);
});

test('a change to source alone that cannot be analysed gets a warning, and no comment', async () => {
  const intercept = ({ path }, response) => path.includes('/git/trees/') && reply(response, 502, { message: 'Down' });
  const call = `${FORGE}export const me = () => api.asApp().requestJira(route\`/rest/api/3/myself\`);`;
  const { code, warnings, writes } = await action(await pullRequest(READER, { 'src/me.js': call }, { intercept }));
  expect([code, warnings, writes]).toEqual([0, [expect.stringMatching(/Usage could not be checked.*Down/)], []]);
});

test.for([
  ['deny: [missing-scope]', 'failure'],
  ['fail-on: high\nseverity: { missing-scope: high }', 'failure'],
  ['fail-on: critical\nseverity: { missing-scope: high }', 'success'],
  ["fail-on: low\ndeny: ['*']", 'success'],
])('with the policy %j, source that cannot be had ends in %s', async ([policy, state]) => {
  const intercept = ({ path }, response) => path.includes('/git/trees/') && reply(response, 502, { message: 'Down' });
  const github = await pullRequest({ ...READER, [POLICY]: policy }, { 'src/index.js': FORGE + REMOVE }, { intercept });
  await action(github, { inputs: { 'commit-status': true } });
  expect(github.stateOf()).toBe(state);
  expect(github.summaries).toEqual(state === 'failure' ? [expect.stringMatching(/gate fails on.*not be checked/)] : []);
});

test('without `usage`, or without a scope or a path in the change, the source is not read', async () => {
  const runs = [
    await action(await pullRequest(READER, WIDENED), { inputs: { usage: false } }),
    await action(
      await pullRequest(READER, {
        'src/a.js': 'export const a = 1;',
        'manifest.yml': `${READER['manifest.yml']}# why\n`,
      }),
    ),
  ];
  expect(runs.map(({ requests }) => requests.length)).toEqual([6, 4]);
});

test('on a clone, a new call of a wrapper is seen, though its file has no path', async () => {
  const wrapper = `${FORGE}export const issue = (method) => api.asApp().requestJira(route\`/rest/api/3/issue/\${key}\`, { method });`;
  const index = "import { issue } from './jira';\nissue('GET');\n";
  const base = { 'manifest.yml': forgeManifest(['read:jira-work']), 'src/jira.js': wrapper, 'src/index.js': index };
  expect((await auditChange(base, { 'src/index.js': `${index}issue('PUT');` })).apps.map(rules)).toEqual([
    ['missing-scope'],
  ]);
});

test('no two suggestions together remove a scope that is needed', async () => {
  const base = { 'a.json': connectApp(['READ']), 'a.js': "AP.request('/rest/api/3/myself')" };
  expect((await auditChange(base, { 'a.json': connectApp(['READ', 'DELETE']) })).apps.map(rules)).toEqual([
    ['unused-scope'],
  ]);
});

test('a call in a default export is refused without its scope, though nothing is seen to import it', async () => {
  const routes = "export default function routes(app, addon) { addon.httpClient(req).post('/rest/api/3/issue'); }";
  expect((await auditChange({ 'a.json': connectApp(['READ']) }, { 'routes.js': routes })).apps.map(rules)).toEqual([
    ['missing-scope'],
  ]);
});
