import { expect, test } from 'vitest';
import { pullRequest } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { connectApp, forgeApp, manyFiles } from '../support/samples.ts';

const OTHER_CODE = manyFiles(
  20,
  (n) => `src/${n}.js`,
  (n) => `export const n = ${n};`,
);
const login = (scopes) => `package login\n\nvar config = oauth2.Config{\n\tScopes: []string{${scopes}},\n}\n`;

test("an OAuth client's gain is commented on, at its line, and fails the gate", async () => {
  const github = await pullRequest(
    { 'login.go': login('"read:jira-work"') },
    { 'login.go': login('"read:jira-work", "manage:jira-configuration"') },
  );
  const { code, outputs, writes } = await action(github, { inputs: { 'fail-on': 'critical' } });
  expect([code, outputs.gained]).toEqual([1, '["manage:jira-configuration"]']);
  const posted = JSON.stringify(writes.map(({ body }) => body));
  expect(posted).toContain('developer console');
  expect(posted).toContain('login.go#L4');
  expect(posted).not.toContain('Forge');
});

// The counts are those of the last release without OAuth clients.
test.each([
  {
    change: "another service's list",
    path: 'login.go',
    before: login('"email"'),
    after: login('"email", "profile"'),
    requests: 4,
  },
  {
    change: 'a table of labels',
    path: 'labels.js',
    before: 'export const SCOPE_LABELS = {};',
    after: `export const SCOPE_LABELS = { 'write:jira-work': 'Edit' };`,
    requests: 6,
  },
  {
    change: 'a check of a token',
    path: 'check.go',
    before: 'ok := true',
    after: 'ok := hasScope("write:jira-work")',
    requests: 4,
  },
  {
    change: 'code that calls Bitbucket',
    path: 'bitbucket.go',
    before: 'kind := "project"',
    after: 'scope := "project"',
    requests: 4,
  },
  {
    change: 'a manifest',
    path: 'manifest.yml',
    before: forgeApp([]),
    after: forgeApp(['read:jira-work']),
    requests: 5,
  },
  {
    change: 'a Connect descriptor',
    path: 'bitbucket.json',
    before: connectApp([]),
    after: connectApp(['account']),
    requests: 5,
  },
])('a change to $change takes no request for OAuth clients', async ({ path, before, after, requests }) => {
  const github = await pullRequest({ ...OTHER_CODE, [path]: before }, { [path]: after });
  const run = await action(github, { inputs: { usage: false } });
  expect(run.report.apps.filter(({ platform }) => platform === 'oauth')).toEqual([]);
  expect(run.requests.length).toBeLessThanOrEqual(requests);
});
