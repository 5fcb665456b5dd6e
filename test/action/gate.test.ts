import { describe, expect, test } from 'vitest';
import { pullRequest, reply } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { connectApp, DESCRIPTOR, POLICY } from '../support/samples.ts';

const HEAD = { [DESCRIPTOR]: connectApp(['repository', 'repository:admin']) };
const LINE = `/approve-scopes ${DESCRIPTOR} repository:admin`;

function gated(policy = '', head = HEAD, settings = {}) {
  return pullRequest(
    { [DESCRIPTOR]: connectApp(['repository']), [POLICY]: `fail-on: high\n${policy}` },
    head,
    settings,
  );
}

const reportOf = (github) => github.comments.find(({ body }) => body.startsWith('<!-- scope-audit:report -->')).body;
const lineToCopy = (github) => /^\/approve-scopes .*/m.exec(reportOf(github))[0];

describe.concurrent('the policy', () => {
  test('cannot be loosened by the pull request that it judges', async () => {
    const github = await gated('', { ...HEAD, [POLICY]: 'fail-on: never\nallow:\n  - grant: repository:admin\n' });
    expect((await action(github)).code).toBe(1);
    expect(reportOf(github)).toContain('edits the policy');
    expect(reportOf(github)).toContain('anyone with write access, other than the author');
    expect(lineToCopy(github)).toBe(LINE);
  });

  test('comes from the tip of the base branch, not from where the pull request began', async () => {
    const github = await gated();
    github.advanceBase({
      [POLICY]: 'fail-on: high\nallow:\n  - { grant: "repository:admin", reason: Sets up keys }\n',
    });
    const { code, report } = await action(github);
    expect(code).toBe(0);
    expect(report.apps[0].gained[0].accepted).toEqual({ by: 'policy', reason: 'Sets up keys' });
  });

  test('gives way to the fail-on input, except for deny', async () => {
    const options = { inputs: { 'fail-on': 'never' } };
    expect((await action(await gated(), options)).code).toBe(0);
    expect((await action(await gated('deny: ["repository:*"]'), options)).code).toBe(1);
  });

  test('is validated when the pull request edits it, and the mistake is marked on its line', async () => {
    const run = await action(await gated('', { [POLICY]: 'fail-on: high\naprovers: [maintainer]\n' }));
    expect(run.code).toBe(1);
    expect(run.commands[0]).toMatchObject({
      properties: expect.stringContaining(`file=${POLICY},line=2`),
      message: expect.stringContaining('`approvers`'),
    });
  });
});

describe.concurrent('an approval', () => {
  test('that is not good does not count, and the report says why', async () => {
    const cases = [
      ['author', LINE, 'they are the author'],
      ['visitor', LINE, 'do not have write access'],
      ['maintainer[bot]', LINE, 'do not have write access'],
      ['quoter', `> ${LINE}\n\nAre we sure?`, 'it is quoted'],
      ['fencer', `\`\`\`\n${LINE}\n\`\`\``, 'in a code block'],
      ['editor', LINE, 'edited afterwards', { isEdited: true }],
      ['other-path', '/approve-scopes atlassian.json repository:admin', `mean \`${DESCRIPTOR}\``],
      ['other-power', `/approve-scopes ${DESCRIPTOR} webhook`, 'does not gain that'],
      ['no-names', '/approve-scopes', 'PATH NAME'],
    ];
    const writers = ['author', 'maintainer', 'quoter', 'fencer', 'editor', 'other-path', 'other-power', 'no-names'];
    const github = await gated('', HEAD, { writers });
    for (const [login, body, , fields] of cases) github.comment(login, body, fields);
    github.review('maintainer', LINE, 'DISMISSED');
    expect((await action(github)).code).toBe(1);
    const lines = reportOf(github).split('\n');
    for (const [login, , reason] of [...cases, ['maintainer', LINE, 'dismissed']])
      expect(lines.find((line) => line.includes(`An approval by \`${login}\``))).toContain(reason);
  });

  test('is not found in the report that a personal token posted', async () => {
    const github = await gated('', HEAD, { viewer: 'maintainer' });
    await action(github);
    expect(await action(github, { event: 'issue_comment' })).toMatchObject({ code: 1, writes: [] });
  });

  test('passes the gate, survives a rebase, and does not cover what is pushed later', async () => {
    const github = await gated();
    await action(github);
    github.comment('maintainer', `Needed for deploy keys.\r\n${lineToCopy(github)}\r\n`);
    expect((await action(github, { event: 'issue_comment' })).code).toBe(0);
    expect(reportOf(github)).toMatch(/`repository:admin`.*accepted by `maintainer`/);

    github.advanceBase({ 'a.txt': 'a\n' });
    github.push(HEAD, { from: 'main' });
    expect((await action(github)).code).toBe(0);

    github.push({ [DESCRIPTOR]: connectApp(['repository', 'repository:admin', 'account:write']) });
    expect((await action(github)).code).toBe(1);
    expect(lineToCopy(github)).toBe(`/approve-scopes ${DESCRIPTOR} account:write`);
  });

  test('ends where prose begins', async () => {
    const github = await gated('', { [DESCRIPTOR]: connectApp(['repository:admin', 'account:write']) });
    github.comment('maintainer', `${LINE} (but not account:write yet)`);
    expect((await action(github)).code).toBe(1);
    expect(lineToCopy(github)).toBe(`/approve-scopes ${DESCRIPTOR} account:write`);
  });

  test('counts in a review and in a reply to an inline comment', async () => {
    const [reviewed, replied] = [await gated(), await gated()];
    reviewed.review('maintainer', LINE, 'APPROVED');
    await action(replied);
    replied.inline[0].replies.push(replied.remark('maintainer', LINE));
    for (const github of [reviewed, replied])
      expect((await action(github, { event: 'pull_request_review' })).code).toBe(0);
  });

  test.for([
    {
      what: 'implied scopes',
      head: { [DESCRIPTOR]: connectApp(['pullrequest:write']) },
      words: `${DESCRIPTOR} pullrequest:write`,
    },
    { what: 'all scopes', head: { [DESCRIPTOR]: connectApp() }, words: `${DESCRIPTOR} all-scopes` },
    {
      what: 'a path with spaces',
      head: { 'my app/connect.json': connectApp(['webhook'], { key: 'b' }) },
      words: '"my app/connect.json" webhook',
    },
  ])('copied from the report is short, and enough for $what', async ({ head, words }) => {
    const github = await gated('', head);
    await action(github);
    expect(lineToCopy(github)).toBe(`/approve-scopes ${words}`);
    github.comment('maintainer', lineToCopy(github));
    expect((await action(github)).code).toBe(0);
  });

  test('of an unreadable file holds for that version alone', async () => {
    const github = await gated('', { [DESCRIPTOR]: '{ "key": ' });
    await action(github);
    expect(lineToCopy(github)).toContain(`unreadable@${github.repository.git('rev-parse', `change:${DESCRIPTOR}`)}`);
    github.comment('maintainer', lineToCopy(github));
    expect((await action(github)).code).toBe(0);
    github.push({ [DESCRIPTOR]: '{ "scopes": ' });
    expect((await action(github)).code).toBe(1);
    expect(reportOf(github)).toContain('this version of the file needs');
  });

  test.for([
    { what: 'a listed login', policy: 'approvers: [Maintainer]', teams: {}, code: 0, said: 'accepted by' },
    {
      what: 'a member of a listed team',
      policy: 'approvers: [acme/security]',
      teams: { 'acme/security': ['maintainer'] },
      code: 0,
      said: 'accepted by',
    },
    {
      what: 'someone outside the team',
      policy: 'approvers: [acme/security]',
      teams: { 'acme/security': [] },
      code: 1,
      said: "not among the policy's approvers",
    },
    {
      what: 'a team that the token cannot read',
      policy: 'approvers: [acme/security]',
      teams: {},
      code: 1,
      said: 'cannot read the team `acme/security`',
    },
    {
      what: 'anyone, of denied power',
      policy: 'deny: ["repository:admin"]',
      teams: {},
      code: 1,
      said: 'the policy denies it',
    },
  ])('by $what', async ({ policy, teams, code, said }) => {
    const github = await gated(policy, HEAD, { teams });
    github.comment('maintainer', LINE);
    expect((await action(github)).code).toBe(code);
    expect(reportOf(github)).toContain(said);
  });

  test.for([
    { token: 'ghp_teams', code: 0, said: 'accepted by' },
    { token: '', code: 1, said: 'Give `team-token` a token' },
    { token: 'ghp_expired', code: 1, said: 'Give `team-token` a token' },
  ])('by a team is looked up with the team-token $token', async ({ token, code, said }) => {
    const settings = { teams: { 'acme/security': ['maintainer'] }, teamToken: 'ghp_teams' };
    const github = await gated('approvers: [acme/security]', HEAD, settings);
    github.comment('maintainer', LINE);
    expect((await action(github, { inputs: { 'team-token': token } })).code).toBe(code);
    expect(reportOf(github)).toContain(said);
  });
});

describe.concurrent('commit-status', () => {
  const inputs = { 'commit-status': true };

  test('carries the verdict, so that an approval turns it green and the step never fails', async () => {
    const github = await gated();
    expect((await action(github, { inputs })).code).toBe(0);
    github.comment('maintainer', LINE);
    await action(github, { inputs, event: 'issue_comment' });
    const status = { sha: github.head, context: 'scope-audit' };
    expect(github.statuses).toMatchObject([
      { ...status, state: 'failure' },
      { ...status, state: 'success' },
    ]);
  });

  test('leaves failing to the step when the status cannot be written', async () => {
    const github = await gated('', HEAD, { permissions: [] });
    const run = await action(github, { inputs });
    expect(run.code).toBe(1);
    expect(run.commands.filter(({ name }) => name === 'warning')).toMatchObject([
      { message: expect.stringContaining('`statuses: write`') },
    ]);
    github.comment('maintainer', LINE);
    expect((await action(github, { inputs })).code).toBe(0);
  });

  test('replaces an earlier green when no audit can be made', async () => {
    const github = await gated();
    github.intercept = ({ path }, response) =>
      path.includes('/compare/') && reply(response, 404, { message: 'Not Found' });
    expect((await action(github, { inputs })).code).toBe(1);
    expect(github.statuses).toMatchObject([{ state: 'error' }]);
  });
});
