// A merge queue and a push can each bring several pull requests at once.
import { describe, expect, test } from 'vitest';
import { pullRequest, reply } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { connectApp, DESCRIPTOR, POLICY } from '../support/samples.ts';

const app = (...scopes) => ({ [DESCRIPTOR]: connectApp(['repository', ...scopes]) });
const BASE = { ...app(), [POLICY]: 'fail-on: high\nignore: [examples/]\n' };
const approval = (github, names) => github.remark('maintainer', `/approve-scopes ${DESCRIPTOR} ${names}`);
const blocking = ({ report }) =>
  report.apps.flatMap(({ gained }) => gained.flatMap((gain) => (gain.blocking ? gain.name : [])));

describe.concurrent('a merge queue', () => {
  /** Pull request 5 is first in the queue and pull request 7, which the run is for, is second. */
  async function queue(first, second) {
    const github = await pullRequest(BASE, second);
    const base_sha = github.repository.commit('queue', first, { from: 'main' });
    const head_sha = github.repository.commit('queue', second);
    const ahead = github.addPullRequest({ number: 5, head: base_sha });
    github.queue = [
      { number: 5, head: base_sha },
      { number: 7, head: head_sha },
    ];
    const payload = {
      merge_group: { base_sha, head_sha, head_ref: `refs/heads/gh-readonly-queue/main/pr-7-${base_sha}` },
    };
    return { github, ahead, head_sha, run: (inputs = {}) => action(github, { event: 'merge_group', payload, inputs }) };
  }

  test('does not let a failing entry through behind a harmless one', async () => {
    const { run } = await queue(app('webhook'), { 'a.txt': 'a\n' });
    const result = await run();
    expect(result).toMatchObject({ code: 1, writes: [], outputs: { gained: '["webhook"]' } });
    expect(result.summary).toMatch(/pull request #5[\s\S]*ahead of this pull request in the merge queue/);
  });

  test('counts the approvals of each entry for that entry alone, and writes only a status', async () => {
    const { github, ahead, head_sha, run } = await queue(app('webhook'), app('webhook', 'repository:admin'));
    github.comments.push(approval(github, 'webhook'));
    ahead.comments.push(approval(github, 'repository:admin'));
    expect(blocking(await run()).sort()).toEqual(['repository:admin', 'webhook']);

    [github.comments, ahead.comments] = [ahead.comments, github.comments];
    expect((await run({ 'commit-status': true })).writes).toHaveLength(1);
    expect(github.statuses).toMatchObject([{ sha: head_sha, state: 'success' }]);
  });

  test('does not audit an entry that has been merged in the meantime', async () => {
    const { github, ahead, run } = await queue(app('webhook'), { 'a.txt': 'a\n' });
    github.repository.git('update-ref', 'refs/heads/main', ahead.head);
    expect(await run()).toMatchObject({ code: 0, outputs: { gained: '[]' } });
  });

  test('that cannot be read gives the entries ahead no approvals', async () => {
    const { github, ahead, run } = await queue(app('webhook'), { 'a.txt': 'a\n' });
    ahead.comments.push(approval(github, 'webhook'));
    const refusal = { errors: [{ type: 'FORBIDDEN', message: 'Resource not accessible by integration' }] };
    github.intercept = ({ body }, response) => body?.query?.includes('mergeQueue') && reply(response, 200, refusal);
    expect(blocking(await run())).toEqual(['webhook']);
  });

  test('is not read for its first entry', async () => {
    const { requests, outputs } = await action(await pullRequest(BASE, app('webhook')), { event: 'merge_group' });
    expect(outputs.gained).toBe('["webhook"]');
    expect(requests.filter(({ body }) => body?.query?.includes('mergeQueue'))).toEqual([]);
  });
});

describe.concurrent('a push', () => {
  /** Pushes each step to main. A step with a `number` is a pull request, merged by a rebase or by a merge commit. */
  async function push(steps) {
    const github = await pullRequest(BASE, { 'a.txt': 'a\n' });
    const { repository } = github;
    let after = github.tip;
    for (const [index, { number, commits, isMergeCommit, approves }] of steps.entries()) {
      const branch = `step-${index}`;
      const made = commits.map((files, at) => repository.commit(branch, files, at === 0 ? { from: after } : {}));
      after = isMergeCommit
        ? repository.commit(`merge-${index}`, commits.at(-1), { from: after, merge: branch })
        : made.at(-1);
      const comments = approves ? [approval(github, approves)] : [];
      if (number)
        github.addPullRequest({
          number,
          state: 'MERGED',
          head: made.at(-1),
          mergeCommit: after,
          rebasedCommits: made,
          comments,
        });
    }
    return action(github, { event: 'push', payload: { ...github.payload('push'), after } });
  }
  const WEBHOOK = { number: 1, commits: [app('webhook')], approves: 'webhook' };
  const ADMIN = { number: 2, commits: [app('webhook', 'repository:admin')], approves: 'repository:admin' };

  test.for([
    { what: 'two approved pull requests', steps: [WEBHOOK, ADMIN], blocked: [] },
    {
      what: 'two merge commits',
      steps: [WEBHOOK, ADMIN].map((step) => ({ ...step, isMergeCommit: true })),
      blocked: [],
    },
    {
      what: 'a rebase whose first commit gains',
      steps: [{ ...WEBHOOK, commits: [app('webhook'), { 'b.txt': 'b\n' }] }, ADMIN],
      blocked: [],
    },
    {
      what: "a gain that only the other's approval names",
      steps: [
        { ...WEBHOOK, approves: undefined },
        { ...ADMIN, approves: 'webhook repository:admin' },
      ],
      blocked: ['webhook'],
    },
    {
      what: 'a direct commit before an approved pull request',
      steps: [{ commits: [app('webhook')] }, { ...ADMIN, approves: 'webhook repository:admin' }],
      blocked: ['webhook'],
    },
    {
      what: 'an approved gain that is removed and added again',
      steps: [WEBHOOK, { number: 2, commits: [app()] }, { commits: [app('webhook')] }],
      blocked: ['webhook'],
    },
  ])('of $what blocks $blocked', async ({ steps, blocked }) => {
    const run = await push(steps);
    expect(run.outputs.gained).toContain('webhook');
    expect([blocking(run), run.code]).toEqual([blocked, blocked.length > 0 ? 1 : 0]);
  });

  test('keeps a finding that only the whole has', async () => {
    const steps = [
      { number: 1, commits: [{ [DESCRIPTOR]: null }] },
      { number: 2, commits: [{ [`examples/${DESCRIPTOR}`]: app()[DESCRIPTOR] }] },
    ];
    const { code, report } = await push(steps);
    expect([code, report.apps[0].problems]).toMatchObject([1, [{ rule: 'moved-to-ignored', blocking: true }]]);
  });

  test('that is forced back to an old merge does not get its approvals', async () => {
    const github = await pullRequest(BASE, app('webhook'), { state: 'MERGED' });
    github.comments.push(approval(github, 'webhook'));
    const before = github.repository.commit('later', app(), { from: 'change' });
    expect(blocking(await action(github, { event: 'push', payload: { ...github.payload('push'), before } }))).toEqual([
      'webhook',
    ]);
  });
});
