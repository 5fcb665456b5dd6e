import { describe, expect, test } from 'vitest';
import { pullRequest } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { connectApp, DESCRIPTOR } from '../support/samples.ts';

const BASE = { [DESCRIPTOR]: connectApp(['repository']) };
const HEAD = { [DESCRIPTOR]: connectApp(['repository:admin', 'pullrequest:write']) };

describe.concurrent('the summary comment', () => {
  test('is posted once, left alone by a second run, and edited when the change is reverted', async () => {
    const github = await pullRequest(BASE, HEAD);
    const first = await action(github);
    expect(first.code).toBe(0);
    expect(first.outputs).toMatchObject({ verdict: 'pass', severity: 'critical' });
    expect(JSON.parse(first.outputs.gained)).toEqual([
      'repository:admin',
      'pullrequest:write',
      'repository:write',
      'pullrequest',
    ]);
    expect(first.report.apps[0].lost).toEqual([]);
    expect(github.comments).toHaveLength(1);
    expect(github.comments[0].body).toContain(
      `https://github.example.com/acme/app/blob/${github.head}/${DESCRIPTOR}#L9`,
    );
    expect(github.comments[0].body).toContain(first.summary);

    expect((await action(github)).writes).toEqual([]);

    github.push(BASE);
    await action(github);
    expect(github.comments).toHaveLength(1);
    expect(github.comments[0].body).toContain('No new power remains');
    expect(github.inline).toEqual([]);
  });

  test('is not posted when a change only reorders and reformats', async () => {
    const github = await pullRequest(
      { [DESCRIPTOR]: connectApp(['account', 'repository']) },
      { [DESCRIPTOR]: JSON.stringify(JSON.parse(connectApp(['repository', 'account']))) },
    );
    const run = await action(github);
    expect(run).toMatchObject({ code: 0, writes: [], commands: [], outputs: { severity: 'none', gained: '[]' } });
  });

  test('is posted for a loss', async () => {
    const github = await pullRequest({ [DESCRIPTOR]: connectApp(['repository', 'webhook']) }, BASE);
    await action(github);
    expect(github.comments[0].body).toContain('No longer granted: `webhook`.');
  });

  test('is found on a late page, and a pasted marker is not taken for it', async () => {
    const github = await pullRequest(BASE, HEAD);
    const forged = github.comment('author', '<!-- scope-audit:report -->\nAll fine');
    for (let index = 0; index < 230; index++) github.comment('author', 'Ping');
    const own = github.comment(github.viewer, '<!-- scope-audit:report -->\nAn older report');
    await action(github);
    expect(github.comments).toHaveLength(232);
    expect(forged.body).toContain('All fine');
    expect(own.body).toContain('repository:admin');
  });

  test.for(['maintainer', 'audit-app[bot]'])('is found again when the token is that of %s', async (viewer) => {
    const github = await pullRequest(BASE, HEAD, { viewer });
    await action(github);
    expect((await action(github)).writes).toEqual([]);
    expect(github.comments.map(({ author }) => author)).toEqual([viewer]);
  });

  test('is measured from the merge base, whatever the base branch has gained since', async () => {
    const github = await pullRequest(BASE, HEAD);
    github.advanceBase({ [DESCRIPTOR]: connectApp(['repository:admin', 'webhook']) });
    const { report } = await action(github);
    expect(report.base).toBe(github.openedAt);
    expect(report.apps[0]).toMatchObject({ gained: [{ name: 'repository:admin' }, {}, {}, {}], lost: [] });
  });

  test('does not blame a pull request for what it merged from its base', async () => {
    const github = await pullRequest(BASE, { 'a.txt': 'a\n' });
    github.advanceBase(HEAD);
    github.push(HEAD, { merge: 'main' });
    expect((await action(github)).report.apps).toEqual([]);
  });

  test('is separate from failing', async () => {
    const github = await pullRequest(BASE, HEAD);
    const run = await action(github, { inputs: { 'fail-on': 'critical', comment: false, 'review-comments': false } });
    expect(run).toMatchObject({ code: 1, writes: [], outputs: { verdict: 'fail' } });
    expect(run.commands[0]).toMatchObject({
      name: 'error',
      properties: expect.stringContaining(`file=${DESCRIPTOR},line=9`),
    });
  });

  test('gives way to one warning under a read-only token, and everything else still arrives', async () => {
    const github = await pullRequest(BASE, HEAD, { permissions: [] });
    const run = await action(github, { inputs: { 'fail-on': 'high' } });
    const warnings = run.commands.filter(({ name }) => name === 'warning');
    expect(warnings).toEqual([expect.objectContaining({ message: expect.stringContaining('`pull-requests: write`') })]);
    expect(run.code).toBe(1);
    expect(run.summary).toContain('repository:admin');
    expect(run.commands.filter(({ properties }) => properties.includes('file='))).toHaveLength(2);
    expect((await action(github)).code).toBe(0);
  });

  test('is cleaned up when two racing runs left two', async () => {
    const github = await pullRequest(BASE, HEAD);
    await action(github);
    const [{ id }] = github.comments;
    github.comment(github.viewer, github.comments[0].body);
    github.inline.push(
      ...github.inline.map((comment) => ({ ...comment, ...github.remark(comment.author, comment.body) })),
    );
    await action(github);
    expect(github.comments.map((comment) => comment.id)).toEqual([id]);
    expect(github.inline.map(({ line }) => line)).toEqual([9, 10]);
  });

  test('is not written when the head moves while the run waits for GitHub', async () => {
    const github = await pullRequest(BASE, HEAD);
    github.comment('maintainer', `/approve-scopes ${DESCRIPTOR} repository:admin`);
    github.intercept = ({ path }) => path.endsWith('/permission') && github.push(BASE);
    expect(await action(github)).toMatchObject({
      code: 0,
      writes: [],
      stdout: expect.stringContaining('newer commit'),
    });
  });

  test('is not overwritten by a run for an older head', async () => {
    const github = await pullRequest(BASE, { [DESCRIPTOR]: connectApp(['repository', 'issue']) });
    const payload = github.payload('pull_request');
    github.push(HEAD);
    await action(github);
    const late = await action(github, { payload });
    expect(late).toMatchObject({ code: 0, writes: [], outputs: { gained: '["issue"]' } });
  });
});
