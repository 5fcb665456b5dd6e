import { describe, expect, test } from 'vitest';
import { pullRequest } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { connectApp, DESCRIPTOR, POLICY } from '../support/samples.ts';

const app = (...scopes) => ({ [DESCRIPTOR]: connectApp(['repository', ...scopes]) });

describe.concurrent('shared-policy', () => {
  const SOURCE = 'acme/policies/atlassian/scopes.yml@v1';
  const inputs = { 'shared-policy': SOURCE };
  const withShared = (text, settings = {}, own = '') =>
    pullRequest({ ...app(), [POLICY]: own }, app('webhook'), { otherFiles: { [SOURCE]: text }, ...settings });

  test('costs one request, also when it denies and the repository ignores files', async () => {
    const start = () => withShared('deny: [webhook]', {}, 'ignore: [examples/]');
    const [without, run] = [await action(await start()), await action(await start(), { inputs })];
    // The comments are read again after any slow reply, so how often that happens depends on the machine.
    const count = ({ requests }) => requests.filter(({ body }) => !body?.query?.includes('viewer')).length;
    expect([without.code, run.code, count(run)]).toEqual([0, 1, count(without) + 1]);
    expect(run.summary).toContain('denied by the shared policy');
    expect(run.report).toMatchObject({
      sharedPolicy: { source: SOURCE, setsFailOn: false },
      apps: [{ gained: [{ denied: true, decidedBy: 'shared-policy' }] }],
    });
  });

  test.for(['push', 'merge_group', 'workflow_run'])('applies on %s', async (event) => {
    const run = await action(await withShared('fail-on: high'), { event, inputs: { ...inputs, 'fail-on': 'never' } });
    expect(run).toMatchObject({ code: 1, report: { verdict: 'fail', failOn: 'high' } });
  });

  test("replaces the repository's approvers", async () => {
    const writers = ['maintainer', 'expert'];
    const github = await withShared('fail-on: high\napprovers: [expert]', { writers }, 'approvers: [maintainer]');
    const codes = [];
    for (const login of writers) {
      github.comment(login, `/approve-scopes ${DESCRIPTOR} webhook`);
      codes.push((await action(github, { inputs })).code);
    }
    expect(codes).toEqual([1, 0]);
  });

  test('is read with its own token, and without that the run fails and the status shows an error', async () => {
    const github = await withShared('fail-on: never', { otherFilesToken: 'policies' });
    const runWith = (token) =>
      action(github, { inputs: { ...inputs, 'shared-policy-token': token, 'commit-status': true } });
    expect([(await runWith('policies')).code, github.stateOf()]).toEqual([0, 'success']);
    expect(await runWith('')).toMatchObject({ code: 1, stdout: expect.stringContaining('set `shared-policy-token`') });
    expect(github.stateOf()).toBe('error');
    const { stdout } = await runWith('expired-secret');
    expect([stdout.includes('refused the token'), stdout.includes('expired-secret')]).toEqual([true, false]);
  });

  test.for([
    { what: 'is not valid', text: '\nfailon: high', source: SOURCE, says: `${SOURCE}:2: Unknown key \`failon\`` },
    { what: 'is too large', text: '#'.repeat(2 ** 21), source: SOURCE, says: 'must be under 1 MB' },
    { what: 'has another ref', text: '', source: SOURCE.replace('v1', 'v2'), says: 'Check the path and the ref' },
    { what: 'is a folder', text: '', source: 'acme/policies/atlassian@v1', says: 'It is not a file' },
    { what: 'has no ref', text: '', source: 'acme/policies/scopes.yml', says: 'Write it as `owner/repo/path@ref`' },
  ])('fails the run when it $what', async ({ text, source, says }) => {
    expect(await action(await withShared(text), { inputs: { 'shared-policy': source } })).toMatchObject({
      code: 1,
      writes: [],
      outputs: { verdict: 'fail' },
      commands: [{ name: 'error', message: expect.stringContaining(says) }],
    });
  });
});

describe.concurrent('comment-on', () => {
  test.for([
    { policy: 'comment-on: critical', head: app('webhook'), comments: 0 },
    { policy: 'comment-on: high', head: app('webhook'), comments: 1 },
    { policy: 'comment-on: never\nfail-on: high', head: app('webhook'), comments: 1 },
    {
      policy: 'comment-on: medium',
      head: { [DESCRIPTOR]: connectApp([], { modules: { repoPages: [] } }) },
      comments: 0,
    },
  ])('$policy brings $comments comments, and the job summary has the report', async ({ policy, head, comments }) => {
    const github = await pullRequest({ ...app(), [POLICY]: policy }, head);
    const { summary } = await action(github);
    expect([github.summaries.length, github.inline.length]).toEqual([comments, comments]);
    expect(summary).toContain('Deploy Helper');
  });

  test('still keeps an earlier comment true', async () => {
    const github = await pullRequest(
      { ...app(), [POLICY]: 'comment-on: critical' },
      app('repository:admin', 'webhook'),
    );
    await action(github);
    github.push(app('webhook'));
    await action(github);
    expect(github.summaries).toEqual([expect.stringContaining('Scope audit: 1 high')]);
    expect(github.summaries[0]).not.toContain('No new power');
    expect(github.inline.map(({ body }) => body)).toEqual([expect.stringContaining('webhook')]);
  });
});
