import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { folderWith } from '../support/cleanup.ts';
import { repositoryWith } from '../support/repository.ts';
import { connectApp, forgeApp } from '../support/samples.ts';
import { FORGE, forgeManifest } from '../usage/support.ts';
import { cloneOf, scopeAudit } from './support.ts';

const APP = {
  'manifest.yml': forgeManifest(['read:jira-work', 'manage:jira-project']),
  'src/index.js': `${FORGE}api.asApp().requestJira(route\`/rest/api/3/project/search\`);\napi.asApp().requestJira(route\`/rest/api/3/myself\`);`,
};
const jsonOf = async (args, cwd) => JSON.parse((await scopeAudit([...args, '--format=json'], { cwd })).stdout);

test('usage gives each scope, call and lack, in a plain folder and in a checkout', async () => {
  const search = { file: 'src/index.js', line: 2, operation: 'GET /rest/api/3/project/search' };
  const myself = { file: 'src/index.js', line: 3, operation: 'GET /rest/api/3/myself' };
  const app = {
    path: 'manifest.yml',
    platform: 'forge',
    key: 'ari:cloud:ecosystem::app/0000-1111',
    scopes: [
      { name: 'read:jira-work', need: 'used', evidence: [search] },
      { name: 'manage:jira-project', need: 'unused', evidence: [] },
    ],
    calls: [search, myself],
    missing: [{ ...myself, scopes: ['read:jira-user'] }],
    suggested: ['read:jira-work', 'read:jira-user'],
    hosts: [],
    missingHosts: [],
  };
  expect(await jsonOf(['usage', folderWith(APP)])).toEqual({ version: 1, apps: [app] });
  expect(await jsonOf(['usage'], cloneOf(repositoryWith(APP, {})))).toEqual({ version: 1, apps: [app] });
});

test('it gives the list to paste and a summary, and --fail-on counts its advice', async () => {
  const cwd = folderWith(APP);
  const { stdout, code } = await scopeAudit(['usage'], { cwd });
  expect([code, parse(/permissions:.*?\n\n/s.exec(stdout)[0])]).toEqual([
    0,
    { permissions: { scopes: ['read:jira-work', 'read:jira-user'] } },
  ]);
  expect(stdout).toContain('\n\n2 scopes: 1 used and 1 unused. 1 scope is missing.\n');
  const codes = ['low', 'medium', 'high'].map(
    async (level) => (await scopeAudit(['usage', `--fail-on=${level}`], { cwd })).code,
  );
  expect(await Promise.all(codes)).toEqual([1, 1, 0]);
  expect((await scopeAudit(['usage', '--format=markdown'], { cwd })).stdout).toContain(
    '| `manage:jira-project` | **No use found** |',
  );
  const sarif = JSON.parse((await scopeAudit(['usage', '--format=sarif'], { cwd })).stdout);
  expect(sarif.runs[0].results.map(({ ruleId }) => ruleId)).toEqual(['missing-scope', 'unused-scope']);
});

test('a folder without an app is an error', async () => {
  for (const command of ['usage', 'show'])
    expect(await scopeAudit([command], { cwd: folderWith({ 'a.js': '' }) })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('No Atlassian app'),
    });
});

test('migrate marks what the code would not use, and lists the calls that Forge cannot make', async () => {
  const cwd = folderWith({
    'a.json': connectApp(['pullrequest:write', 'snippet']),
    'a.js': 'AP.request(`/2.0/repositories/${w}/${r}/pullrequests`);\nAP.request(`/2.0/snippets/${w}`);',
  });
  const { scopes, blockedCalls } = await jsonOf(['migrate', `${cwd}/a.json`], cwd);
  expect(scopes.filter(({ need }) => need === 'used').map(({ name }) => name)).toEqual(['read:pullrequest:bitbucket']);
  expect(blockedCalls).toEqual([{ file: 'a.js', line: 2, operation: 'GET /snippets/{workspace}' }]);
  expect((await scopeAudit(['migrate', `${cwd}/a.json`], { cwd })).stdout).toMatch(
    /write:pullrequest:bitbucket .*no use found[^$]*# {3}a\.js:2 {2}GET/,
  );
});

test('show lists every app of a folder, worst first, with the day on which Connect ends', async () => {
  const files = {
    'apps/a.json': connectApp([], { apiMigrations: {} }),
    'apps/b.json': connectApp(['account:write'], { key: 'b' }),
    'manifest.yml': forgeApp(['write:jira-work']),
  };
  const cwd = cloneOf(repositoryWith(files, {}));
  expect((await jsonOf(['show'], cwd)).apps.map(({ path, supportEnds }) => [path, supportEnds])).toEqual([
    ['apps/b.json', '2027-01-31'],
    ['manifest.yml', undefined],
    ['apps/a.json', '2027-01-31'],
  ]);
  const { stdout } = await scopeAudit(['show', 'apps'], { cwd });
  expect([stdout.includes('Bitbucket Connect · support ends on 2027-01-31'), stdout.includes('manifest.yml')]).toEqual([
    true,
    false,
  ]);
});

test('a misspelt scope is told, fails the gate, and leaves no list to paste', async () => {
  const cwd = folderWith({ 'a.json': connectApp(['pullrequest:wirte', 'issue']) });
  const { code, stdout } = await scopeAudit(['usage', '--fail-on', 'low'], { cwd });
  expect([code, stdout.includes('pullrequest:wirte'), stdout.includes('smallest')]).toEqual([1, true, false]);
});

test('outside git, a folder that is part of a project is read with the server above it', async () => {
  const cwd = folderWith({
    'pom.xml': '<project />',
    'src/main/resources/atlassian-connect.json': connectApp(['WRITE'], { modules: { jiraIssueTabPanels: [] } }),
    'src/main/resources/page.html': '<script src="/atlassian-connect/all.js"></script>',
    'src/main/resources-old/atlassian-connect.json': connectApp(['WRITE']),
    'src/main/java/Issues.java': 'rest.postForObject("/rest/api/3/issue", issue);',
  });
  expect((await jsonOf(['usage', 'src/main/resources'], cwd)).apps).toMatchObject([
    { path: 'src/main/resources/atlassian-connect.json', scopes: [{ name: 'WRITE', need: 'used' }] },
  ]);
  const resources = `${cwd}/src/main/resources`;
  const { scopes } = await jsonOf(['migrate', `${resources}/atlassian-connect.json`], resources);
  expect(scopes).toContainEqual(expect.objectContaining({ from: 'WRITE', need: 'used' }));
});
