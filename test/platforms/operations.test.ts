import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { operationLines } from '../../src/render/operations.ts';
import { auditChange } from '../support/audit.ts';
import { temporaryFolder } from '../support/cleanup.ts';
import { node } from '../support/processes.ts';
import { connectApp, forgeApp, json } from '../support/samples.ts';

const ADD_DEPLOY_KEY = 'POST /repositories/{workspace}/{repo_slug}/deploy-keys';

async function opened(before, after, write = connectApp, path = 'connect.json') {
  return (await auditChange({ [path]: write(before) }, { [path]: write(after) })).apps[0].operations;
}

test('deploy keys open only when both repository and repository:admin are held', async () => {
  expect(await opened(['wiki'], ['repository:admin'])).not.toContain(ADD_DEPLOY_KEY);
  expect(await opened(['wiki'], ['repository'])).not.toContain(ADD_DEPLOY_KEY);
  expect(await opened(['repository'], ['repository', 'repository:admin'])).toContain(ADD_DEPLOY_KEY);
  expect(await opened(['repository:admin'], ['pullrequest', 'repository:admin'])).toContain(ADD_DEPLOY_KEY);
});

test('only what is new is listed, and nothing of the removed issue tracker', async () => {
  expect(await opened(['account'], ['account', 'issue:write', 'repository:delete'])).toEqual([
    'DELETE /repositories/{workspace}/{repo_slug}',
  ]);
});

test('Forge opens only what it can call', async () => {
  const operations = await opened([], ['admin:repository:bitbucket'], forgeApp, 'manifest.yml');
  expect(operations).toContain('POST /repositories/{workspace}/{repo_slug}/branch-restrictions');
  expect(operations.join()).not.toContain('deploy-keys');
});

test('calls are grouped by resource, destructive ones first', () => {
  const calls = ['GET /snippets', 'GET /repositories/{w}/{r}/hooks', 'DELETE /repositories/{w}/{r}/hooks/{id}'];
  expect(operationLines(calls)).toEqual(['hooks', `  ${calls[2]}`, `  ${calls[1]}`, 'snippets', `  ${calls[0]}`]);
});

test('the script keeps methods, paths and scopes, drops the prose, and names scopes that the catalogue lacks', async () => {
  const [document, table] = ['openapi-2027-02-03.json', 'table.json'].map((name) => join(temporaryFolder(), name));
  const forge = { 'x-atlassian-oauth2-scopes': [{ state: 'Current', scopes: ['read:teleport:bitbucket'] }] };
  const get = { description: 'Prose', security: [{ basic: [] }, { oauth2: ['teleport'] }], ...forge };
  const paths = {
    '/a': { parameters: [], get, put: { ...get, 'x-atlassian-auth-types': ['forge-oauth2'] } },
    '/b': { get: { ...get, tags: ['Issue tracker'] } },
  };
  writeFileSync(document, json({ paths }));
  const { code, stderr } = await node(['--import', 'tsx', 'scripts/operations.ts', document, '2027-02-03', table]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/lacks teleport\.[\s\S]*lacks read:teleport:bitbucket/)]);
  expect(JSON.parse(readFileSync(table, 'utf8'))).toEqual({
    date: '2027-02-03',
    operations: [
      { call: 'GET /a', connect: ['teleport'], forge: null },
      { call: 'PUT /a', connect: ['teleport'], forge: ['read:teleport:bitbucket'] },
    ],
  });
});
