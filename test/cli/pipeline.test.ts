import { expect, test } from 'vitest';
import { apiAddressFrom, createWriter } from '../../src/hosts/bitbucket/client.ts';
import { codeInsights } from '../support/bitbucket/server.ts';
import { cli } from '../support/processes.ts';
import { repositoryWith } from '../support/repository.ts';
import { connectApp, DESCRIPTOR, forgeApp, POLICY } from '../support/samples.ts';
import { cloneOf, pastedFrom, scopeAudit, shell } from './support.ts';

const BASE = { [DESCRIPTOR]: connectApp(['repository']) };
const HEAD = { [DESCRIPTOR]: connectApp(['repository', 'repository:admin', 'email']) };

/** Sets up a step as Pipelines does: the source branch alone, with the destination fetched and merged in. */
async function step(base, head, later = { 'later.txt': 'a\n' }) {
  const [bitbucket, repository] = [await codeInsights(), repositoryWith(base, head)];
  const destination = repository.commit('main', later);
  const cwd = cloneOf(repository, '--single-branch --branch change');
  shell(cwd, 'git fetch origin main && git merge --no-edit FETCH_HEAD');
  const env = {
    BITBUCKET_API_URL: bitbucket.apiUrl,
    BITBUCKET_WORKSPACE: 'acme',
    BITBUCKET_REPO_SLUG: 'app',
    BITBUCKET_PR_ID: '7',
    BITBUCKET_COMMIT: repository.git('rev-parse', 'change'),
    BITBUCKET_PR_DESTINATION_BRANCH: 'main',
    BITBUCKET_PR_DESTINATION_COMMIT: destination.slice(0, 12),
  };
  return { bitbucket, repository, cwd, env, run: (...flags) => scopeAudit(['pipeline', ...flags], { cwd, env }) };
}

test("the docs' step publishes a report on the source's head, with annotations, and exits by the gate", async () => {
  const [{ step: pasted }] = pastedFrom('docs/bitbucket.md').pipelines['pull-requests']['**'];
  const { bitbucket, cwd, env } = await step(BASE, HEAD);
  expect(await cli(pasted.script.at(-1).split('dist/cli.js ')[1].split(' '), { cwd, env })).toEqual({
    code: 1,
    stdout: expect.stringContaining('repository:admin'),
    stderr: 'scope-audit: Published a Code Insights report with 2 annotations.\n',
  });
  expect(bitbucket.reports()).toMatchObject([
    {
      commit: env.BITBUCKET_COMMIT,
      title: 'Scope audit: 1 critical, 1 low',
      result: 'FAILED',
      annotations: [
        { path: DESCRIPTOR, line: 10, severity: 'CRITICAL', result: 'FAILED' },
        { path: DESCRIPTOR, line: 11, severity: 'LOW', summary: expect.stringContaining("Gains 'email'") },
      ],
    },
  ]);
  expect(bitbucket.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
});

test("the destination's policy judges, and what the destination gained is not the pull request's", async () => {
  const later = { [POLICY]: 'fail-on: low', 'other.json': connectApp(['wiki'], { key: 'other' }) };
  const { run, cwd, env } = await step(BASE, HEAD, later);
  const { code, stdout } = await run('--format=json');
  expect([code, JSON.parse(stdout).apps.map(({ path }) => path)]).toEqual([1, [DESCRIPTOR]]);
  shell(cwd, `git tag ${env.BITBUCKET_PR_DESTINATION_COMMIT} ${env.BITBUCKET_COMMIT}`);
  expect(await run()).toMatchObject({ code: 2, stderr: expect.stringContaining('is not in the clone') });
  const loosened = await step({ ...BASE, [POLICY]: 'fail-on: high' }, { ...HEAD, [POLICY]: 'fail-on: never' });
  expect((await loosened.run()).code).toBe(1);
});

test('a second run replaces the report and its annotations, also when it can make no audit', async () => {
  const { run, bitbucket, repository, cwd } = await step(BASE, HEAD);
  const merge = (policy) => {
    repository.commit('main', { [POLICY]: policy });
    shell(cwd, 'git fetch origin main:refs/remotes/origin/main');
  };
  await run('--fail-on=high');
  merge(`ignore: [${DESCRIPTOR}]`);
  expect((await run('--fail-on=high')).code).toBe(0);
  expect(bitbucket.reports()).toMatchObject([
    { title: 'Scope audit: no new power', result: 'PASSED', annotations: [] },
  ]);
  merge('fail-on: sometimes');
  expect((await run()).code).toBe(2);
  expect(bitbucket.reports()).toMatchObject([{ result: 'FAILED', details: expect.stringContaining('is not valid') }]);
});

test('a mistake in the proposed policy is annotated', async () => {
  const { run, bitbucket } = await step(BASE, { [POLICY]: '\nfail-on: sometimes' });
  expect((await run()).code).toBe(1);
  expect(bitbucket.reports()[0].annotations).toMatchObject([{ path: POLICY, line: 2, result: 'FAILED' }]);
});

test('past the limits, it keeps what fails the gate and says what did not fit', async () => {
  const scopes = [...Array.from({ length: 1100 }, (_, index) => `write:thing-${index}:jira`), 'storage:app'];
  const { run, bitbucket } = await step(
    { 'manifest.yml': forgeApp([]), [POLICY]: 'deny: ["storage:app"]' },
    { 'manifest.yml': forgeApp(scopes) },
  );
  expect((await run()).stderr).toContain('1,000 annotations');
  const [{ annotations, details }] = bitbucket.reports();
  expect([annotations.length, annotations[0].summary]).toEqual([1000, expect.stringContaining('storage:app')]);
  expect(details).toMatch(/\d+ more findings did not fit/);
});

test('a message too long for a summary goes on in the details', async () => {
  const { run, bitbucket } = await step(BASE, { [DESCRIPTOR]: connectApp(['repository', '\u202e'.repeat(300)]) });
  expect((await run()).stderr).toContain('Published');
  expect(bitbucket.reports()[0].annotations[0]).toMatchObject({
    summary: expect.stringMatching(/…$/),
    details: expect.stringContaining('\\u202e'),
  });
});

test.for([
  ['high', 1],
  ['never', 0],
])('when publishing fails, the log has the findings and --fail-on %s exits %i', async ([level, code]) => {
  const { run, bitbucket } = await step(BASE, HEAD);
  bitbucket.faults.push(403);
  expect(await run('--fail-on', level)).toEqual({
    code,
    stdout: expect.stringMatching(/repository:admin.*Scope audit: 1 critical/s),
    stderr: expect.stringMatching(/Could not publish.*403/),
  });
});

test('outside a pull request pipeline it says what to change', async () => {
  const { run, env, bitbucket } = await step(BASE, HEAD);
  env.BITBUCKET_PR_ID = '';
  expect(await run()).toMatchObject({ code: 2, stderr: expect.stringMatching(/BITBUCKET_PR_ID.*pull-requests:/) });
  expect(bitbucket.requests).toEqual([]);
});

test('a write goes to a proxy whole, and is tried again while its failure may pass', async () => {
  const { origin, apiUrl, requests, faults } = await codeInsights();
  const address = apiAddressFrom({ BITBUCKET_API_URL: `${apiUrl}/` });
  expect(address).toEqual({ api: apiUrl });
  const clock = { sleep: async () => undefined };
  const write = createWriter({ ...address, proxy: origin }, clock);
  faults.push(503, 429);
  await write('DELETE', '/report');
  expect(requests.map(({ url }) => url)).toEqual(Array(3).fill(`${apiUrl}/report`));
  faults.push(...Array(4).fill('stall'));
  await expect(createWriter(address, clock, 10)('DELETE', '/report')).rejects.toThrow(/timed out.*Gave up/);
});
