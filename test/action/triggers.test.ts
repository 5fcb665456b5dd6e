import { describe, expect, test } from 'vitest';
import { pullRequest } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { connectApp, DESCRIPTOR, POLICY } from '../support/samples.ts';

const BASE = { [DESCRIPTOR]: connectApp(['repository']), [POLICY]: 'fail-on: high\n' };
const HEAD = { [DESCRIPTOR]: connectApp(['repository', 'repository:admin']) };
const FAILS = { code: 1, outputs: { gained: '["repository:admin"]' } };
const NONE = '0'.repeat(40);
const inputs = { 'commit-status': true };

function push(github, fields = {}, options = {}) {
  return action(github, { event: 'push', payload: { ...github.payload('push'), ...fields }, ...options });
}

describe.concurrent('a push', () => {
  test('is judged by the policy before it, and posts no comment', async () => {
    const github = await pullRequest(BASE, { ...HEAD, [POLICY]: 'fail-on: never\n' });
    expect(await push(github)).toMatchObject({
      ...FAILS,
      writes: [],
      summary: expect.stringContaining('repository:admin'),
    });
  });

  test('that is forced gains what the dropped commits had removed', async () => {
    const github = await pullRequest({ ...BASE, ...HEAD }, BASE);
    expect(await push(github, { before: github.head, after: github.tip, forced: true })).toMatchObject(FAILS);
  });

  test('of a new branch is measured from where it left the default branch', async () => {
    const github = await pullRequest(BASE, HEAD);
    github.advanceBase(HEAD);
    expect(await push(github, { ref: 'refs/heads/change', before: NONE })).toMatchObject(FAILS);
  });

  test.for(['main', 'orphan'])('that begins the history of %s gains everything', async (branch) => {
    const github = await pullRequest(BASE, HEAD);
    const after = github.repository.commit('orphan', HEAD);
    const { report } = await push(github, { ref: `refs/heads/${branch}`, before: NONE, after });
    expect(report).toMatchObject({
      base: null,
      apps: [{ status: 'added' }],
      verdict: branch === 'main' ? 'pass' : 'fail',
    });
  });

  test.for([{ after: NONE, deleted: true }, { ref: 'refs/tags/v1' }])('with %j is a quiet no-op', async (fields) => {
    expect(await push(await pullRequest(BASE, HEAD), fields)).toMatchObject({ code: 0, requests: [], commands: [] });
  });

  test('has the approvals of the pull request that it merges, and of no other', async () => {
    const github = await pullRequest(BASE, HEAD);
    github.comment('maintainer', `/approve-scopes ${DESCRIPTOR} repository:admin`);
    expect((await push(github)).code).toBe(1);
    github.state = 'MERGED';
    await push(github, {}, { inputs });
    expect(github.stateOf()).toBe('success');
  });

  test("of one harmless commit does not turn its pull request's status green, even in a race", async () => {
    const github = await pullRequest(BASE, HEAD);
    const before = github.head;
    github.push({ 'a.txt': 'a\n' });
    await action(github, { inputs });
    expect(await push(github, { ref: 'refs/heads/change', before }, { inputs })).toMatchObject({ code: 0, writes: [] });

    const red = github.statuses.splice(0);
    github.intercept = ({ isWrite }) => void (isWrite && github.statuses.push(...red.splice(0)));
    await push(github, { ref: 'refs/heads/change', before }, { inputs });
    expect(github.statuses.map(({ state }) => state)).toEqual(['failure', 'success', 'failure']);
  });
});

describe.concurrent('workflow_run', () => {
  test.for(['acme', 'fork'])('comments on the pull request from %s', async (headOwner) => {
    const github = await pullRequest(BASE, HEAD, { headOwner });
    await action(github, { event: 'workflow_run', inputs });
    expect([github.stateOf(), github.summaries.length, github.inline.length]).toEqual(['failure', 1, 1]);
  });

  test.for([
    { what: 'another commit', isSameCommit: false },
    { what: 'the same commit', isSameCommit: true },
  ])("does not give a fork's branch at $what the approval of a branch of the same name", async ({ isSameCommit }) => {
    const github = await pullRequest(BASE, HEAD, { headOwner: 'fork' });
    const head = isSameCommit
      ? github.head
      : github.repository.commit('approved', { ...HEAD, 'a.txt': 'a\n' }, { from: 'main' });
    const comments = [github.remark('maintainer', `/approve-scopes ${DESCRIPTOR} repository:admin`)];
    github.addPullRequest({ number: 3, head, comments });
    const payload = github.payload('workflow_run');
    payload.workflow_run.pull_requests = [{ number: 3, base: { repo: payload.repository } }];
    await action(github, { event: 'workflow_run', payload, inputs });
    expect(github.stateOf()).toBe('failure');
    expect(github.requests.map(({ path }) => path)).toContain('/repos/acme/app/issues/7/comments');
  });

  test.for([
    ['a commit that the pull request has left', { head_sha: 'f'.repeat(40) }],
    ['a push', { event: 'push' }],
    [
      'a pull request into another repository',
      { head_branch: 'main', pull_requests: [{ number: 7, base: { repo: { id: 2 } } }] },
    ],
  ])('does nothing after a run for %s', async ([, fields]) => {
    const github = await pullRequest(BASE, HEAD, { headOwner: 'fork' });
    const payload = github.payload('workflow_run');
    Object.assign(payload.workflow_run, fields);
    const run = await action(github, { event: 'workflow_run', payload, inputs });
    expect(run).toMatchObject({ code: 0, writes: [], stdout: expect.stringContaining('nothing to audit') });
  });
});

test('workflow_dispatch audits the pull request that the input names', async () => {
  const github = await pullRequest(BASE, HEAD);
  expect(await action(github, { event: 'workflow_dispatch', inputs: { 'pull-request': 7 } })).toMatchObject(FAILS);
  expect(github.summaries).toHaveLength(1);
});

describe.concurrent('nothing is written', () => {
  test.for(['CLOSED', 'MERGED'])('on a pull request that is %s, though it is audited', async (state) => {
    const run = await action(await pullRequest(BASE, HEAD, { state }), { inputs });
    expect(run).toMatchObject({ ...FAILS, code: 0, writes: [] });
  });

  test('on one that is merged during the audit', async () => {
    const github = await pullRequest(BASE, HEAD);
    github.intercept = ({ index }) => void (index === 1 && Object.assign(github, { state: 'MERGED' }));
    expect((await action(github, { inputs })).writes).toEqual([]);
  });

  test("in reply to scope-audit's own comment", async () => {
    const github = await pullRequest(BASE, HEAD);
    const payload = {
      ...github.payload('issue_comment'),
      action: 'created',
      comment: { body: '<!-- scope-audit:report -->' },
    };
    expect(await action(github, { event: 'issue_comment', payload })).toMatchObject({ ...FAILS, writes: [] });
  });
});
