import fc from 'fast-check';
import { expect, test } from 'vitest';
import { clientForPullRequest } from '../../src/hosts/github/connect.ts';
import { findMergeBase } from '../../src/hosts/github/files/commit-graph.ts';
import { GitHubRepository } from '../../src/hosts/github/files/repository.ts';
import { pullRequest } from '../support/github/server.ts';
import { noise } from '../support/samples.ts';

const clientOf = (server) =>
  clientForPullRequest('acme/app#7', { GITHUB_TOKEN: server.token, GITHUB_API_URL: server.apiUrl }).github;

test('a commit is listed once, and its files are read 250 to a query', async () => {
  const server = await pullRequest({}, noise(599, 1));
  const repository = new GitHubRepository(clientOf(server));
  const [listing] = await Promise.all([repository.list(server.head), repository.list(server.head)]);
  const blobs = await Promise.all([...listing.keys()].map((path) => repository.read(server.head, path)));
  expect(blobs.map(({ id }) => id)).toEqual([...listing.values()].map(({ id }) => id));
  expect(server.requests).toHaveLength(1 + 3);
});

test("the merge base is one of git's, in any history and however few commits a list holds", async () => {
  const server = await pullRequest({}, { 'a.txt': 'a\n' }, { pageCap: 3 });
  const { repository } = server;
  const picks = fc.sample(fc.tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 12 })), 40);
  const stream = picks.map(([first, second], index) => {
    const parents = [`from :${index + 1 - first}\n`, `merge :${index + 1 - second}\n`].filter(
      (line) => !/:[-0]/.test(line),
    );
    const header = `commit refs/heads/c${index}\nmark :${index + 1}\ncommitter T <t@example.com> ${index + 1} +0000\ndata 0\n`;
    return header + parents.slice(0, index % 3 === 0 && first !== second ? 2 : 1).join('');
  });
  repository.raw(['fast-import', '--quiet'], stream.join(''));
  const commits = repository.git('rev-parse', ...picks.map((_, index) => `c${index}`)).split('\n');
  for (const [base, head] of fc.sample(fc.shuffledSubarray(commits, { minLength: 2, maxLength: 2 }), 12)) {
    const expected = server.objects.mergeBases(base, head);
    expect(expected.length > 0 ? expected : [undefined]).toContain(await findMergeBase(clientOf(server), base, head));
  }
});
