import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../support/cleanup.ts';
import { pullRequest } from '../support/github/server.ts';
import { repositoryWith } from '../support/repository.ts';
import { connectApp, POLICY } from '../support/samples.ts';
import { scopeAudit } from './support.ts';

const APP = 'apps/connect.json';
const BASE = { [APP]: connectApp(['issue']), [POLICY]: 'ignore: [apps/]\n' };
const HEAD = { [APP]: connectApp(['issue', 'webhook']) };
const REMOTE = 'acme/policies/scope-audit.yml@main';
const DENIED = { code: 1, stdout: expect.stringContaining('denied by the shared policy') };
const local = () => join(folderWith({ 'shared.yml': 'deny: [webhook]\n' }), 'shared.yml');

test('a local shared policy reaches an ignored app in diff, show and compare', async () => {
  const repository = repositoryWith(BASE, HEAD);
  repository.git('checkout', '--quiet', '--force', 'change');
  const [before, after] = [folderWith(BASE), folderWith(HEAD)];
  const config = ['--config', join(before, POLICY)];
  for (const args of [
    ['diff', 'main'],
    ['show'],
    ['compare', before, after, ...config],
    ['compare', join(before, APP), join(after, APP)],
  ])
    expect(await scopeAudit([...args, '--shared-policy', local()], { cwd: repository.dir })).toMatchObject(DENIED);
});

test('a shared policy on GitHub is read from there, even if the checkout has a file with that path', async () => {
  const github = await pullRequest(BASE, { ...HEAD, [REMOTE]: '' }, { otherFiles: { [REMOTE]: 'deny: [webhook]\n' } });
  github.repository.git('checkout', '--quiet', '--force', 'change');
  const options = { cwd: github.repository.dir, env: { GITHUB_TOKEN: github.token, GITHUB_API_URL: github.apiUrl } };
  for (const args of [
    ['diff', 'main'],
    ['pr', 'acme/app#7'],
  ])
    expect(await scopeAudit([...args, '--shared-policy', REMOTE], options)).toMatchObject(DENIED);
  expect(github.violations).toEqual([]);
});

const PIPELINE = { BITBUCKET_COMMIT: 'change', BITBUCKET_PR_ID: '1', BITBUCKET_PR_DESTINATION_BRANCH: 'main' };
test.for([
  {
    command: 'diff main change',
    value: 'acme/policies/scope-audit.yml',
    says: "or one on GitHub as 'owner/repo/path@ref'",
  },
  { command: 'diff main change', value: '', says: 'takes a local file' },
  { command: 'diff main change', value: REMOTE, says: 'Set GITHUB_TOKEN' },
  { command: 'history', value: REMOTE, says: "Leave out '--shared-policy'" },
  { command: 'pipeline', value: REMOTE, says: 'takes only a local file' },
])('$command with the shared policy $value exits 2', async ({ command, value, says }) => {
  const options = { cwd: repositoryWith(BASE, HEAD).dir, env: PIPELINE };
  const run = await scopeAudit([...command.split(' '), '--shared-policy', value], options);
  expect(run).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(says) });
});
