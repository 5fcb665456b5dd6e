import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { pullRequest, reply } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { connectApp, DESCRIPTOR } from '../support/samples.ts';

const app = (...scopes) => ({ [DESCRIPTOR]: connectApp(['repository', ...scopes]) });
const [BASE, HEAD] = [app(), app('repository:admin')];
const ids = (github) => github.comments.map(({ id }) => id);

describe.concurrent('a new comment replaces the old', () => {
  test('when the worst severity rises, and not when it falls', async () => {
    const github = await pullRequest(BASE, app('wiki'));
    const seen = [];
    for (const head of [app('wiki'), HEAD, app('wiki')]) {
      github.push(head);
      await action(github);
      seen.push(...ids(github));
    }
    expect(seen.map((id) => seen.indexOf(id))).toEqual([0, 1, 1]);
  });

  test.for([
    { what: 'version 0.1 told of less', heading: '### Scope audit: 2 medium', fields: {} },
    { what: 'it was hidden', heading: '### Scope audit: 1 critical', fields: { isHidden: true } },
  ])('when $what', async ({ heading, fields }) => {
    const github = await pullRequest(BASE, HEAD);
    const old = github.comment(github.viewer, `<!-- scope-audit:report -->\n${heading}`, fields);
    await action(github);
    expect(github.summaries).toEqual([expect.stringContaining('repository:admin')]);
    expect(ids(github)).not.toContain(old.id);
  });

  test.for([
    { viewer: 'github-actions[bot]', authors: ['audit[bot]'], inline: 0 },
    { viewer: 'maintainer', authors: ['maintainer', 'audit[bot]'], inline: 1 },
  ])(
    'when the token is no longer that of $viewer, even with nothing left to say',
    async ({ viewer, authors, inline }) => {
      const github = await pullRequest(BASE, HEAD, { viewer });
      await action(github);
      github.viewer = 'audit[bot]';
      github.push(BASE);
      await action(github);
      expect([github.comments.map(({ author }) => author), github.inline.length]).toEqual([authors, inline]);
      expect(github.summaries.at(-1)).toContain('No new power remains');
      expect((await action(github)).writes).toEqual([]);
    },
  );
});

test('a pasted marker draws no comment', async () => {
  const github = await pullRequest(BASE, { 'a.txt': 'a\n' });
  github.comment('author', '<!-- scope-audit:report -->\nAll fine');
  github.comment('visitor', '<!-- scope-audit:report -->\n### Scope audit: 1 critical');
  expect((await action(github)).writes).toEqual([]);
});

test('a run that waits long for the files does not write over a newer run', async () => {
  const github = await pullRequest(BASE, app('wiki'));
  const newer = async () => {
    github.push(HEAD);
    await action(github);
  };
  const isForFiles = ({ body }) => body?.query?.includes('object(');
  github.intercept = (request, response, handle) =>
    request === github.requests.find(isForFiles) &&
    sleep(300)
      .then(newer)
      .then(() => reply(response, ...handle()));
  await action(github);
  expect(github.summaries).toEqual([expect.stringContaining('repository:admin')]);
});

test.concurrent.for([
  { what: 'a locked pull request', settings: { isLocked: true }, reasons: ['issue is locked', 'lock prevents review'] },
  {
    what: 'a pending review',
    settings: { reviewRefusal: 'User can only have one pending review per pull request' },
    reasons: ['one pending review'],
  },
  { what: 'throttling', settings: { reviewRefusal: 'was submitted too quickly' }, reasons: ['too quickly'] },
])("$what gets GitHub's reason, and no advice that would not help", async ({ settings, reasons }) => {
  const run = await action(await pullRequest(BASE, HEAD, settings));
  expect(run).toMatchObject({ code: 0, warnings: reasons.map((reason) => expect.stringContaining(reason)) });
  expect(run.stdout).not.toMatch(/permissions:|no inline comment/);
  expect(run.writes).toHaveLength(2);
});
