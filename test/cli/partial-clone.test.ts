import { expect, test } from 'vitest';
import { Repository, repositoryWith } from '../support/repository.ts';
import { connectApp } from '../support/samples.ts';
import { cloneOf, scopeAudit, shell } from './support.ts';

test('history goes on past files that a partial clone lacks, and names those that could be descriptors', async () => {
  const origin = new Repository();
  const large = (seed) => seed.repeat(50_000);
  origin.commitAll('main', [
    { files: { 'a.json': connectApp(['issue']), 'big.json': large('1 '), 'film.mp4': large('a') } },
    { files: { 'a.json': connectApp(['webhook']), 'big.json': null, 'other.json': large('2 '), 'film.mp4': null } },
    { files: { 'other.json': null } },
  ]);
  origin.git('config', 'uploadpack.allowFilter', 'true');
  const cwd = cloneOf(origin, '--filter=blob:limit=10k');
  shell(cwd, 'git remote set-url origin "file://$PWD/gone"');
  const { commits, unread } = JSON.parse((await scopeAudit(['history', '--format=json'], { cwd })).stdout);
  expect(commits.map(({ apps }) => apps[0].gained[0].name)).toEqual(['webhook', 'issue']);
  expect(new Set(unread.map(({ path }) => path))).toEqual(new Set(['big.json', 'other.json']));
  expect((await scopeAudit(['history'], { cwd })).stdout).toContain('could have been descriptors');
});

const LARGE_APP = connectApp(['webhook'], { description: 'a'.repeat(50_000) });

test.for([
  { what: 'a file that cannot be a descriptor', head: { 'film.mp4': 'b'.repeat(50_000) }, code: 1, says: "'wiki'" },
  {
    what: 'a file that only moves',
    head: { 'big.json': null, 'data/big.json': LARGE_APP },
    code: 1,
    says: "'data/big.json' was not read",
  },
  {
    what: 'a file that changes',
    head: { 'big.json': `${LARGE_APP} ` },
    code: 2,
    says: "lacks the content of 'big.json'",
  },
  {
    what: 'a file that moves and changes',
    head: { 'big.json': null, 'data/big.json': `${LARGE_APP} ` },
    code: 2,
    says: "big.json', and git could not fetch it",
  },
  {
    what: 'a file that moves out of a test folder',
    head: { 'test/big.json': null, 'real.json': `${LARGE_APP}\n` },
    code: 2,
    says: 'lacks the content of',
  },
])('diff exits $code when the clone lacks $what', async ({ head, code, says }) => {
  const base = {
    'a.json': connectApp(['issue']),
    'big.json': LARGE_APP,
    'test/big.json': `${LARGE_APP}\n`,
    'film.mp4': 'a'.repeat(50_000),
  };
  const origin = repositoryWith(base, { ...head, 'a.json': connectApp(['issue', 'wiki']) });
  origin.git('config', 'uploadpack.allowFilter', 'true');
  const cwd = cloneOf(origin, '--bare --filter=blob:limit=10k');
  shell(cwd, 'git remote set-url origin "file://$PWD/gone"');
  const run = await scopeAudit(['diff', 'main', 'change', '--fail-on=low', '--no-usage', '--format=markdown'], { cwd });
  expect([run.code, (run.stdout + run.stderr).replaceAll('`', "'")]).toEqual([code, expect.stringContaining(says)]);
});
