import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { repositoryWith } from '../support/repository.ts';
import { connectApp, DESCRIPTOR } from '../support/samples.ts';
import { cloneOf, scopeAudit, shell } from './support.ts';

/** A clone of the default branch after a gain was merged into it. */
function afterMerge() {
  const origin = repositoryWith(
    { [DESCRIPTOR]: connectApp(['email']) },
    { [DESCRIPTOR]: connectApp(['email', 'webhook']) },
  );
  origin.git('update-ref', 'refs/heads/main', 'change');
  return cloneOf(origin);
}

test.for([
  { args: [] },
  { args: ['main', 'HEAD'] },
  { args: ['--direct', 'HEAD', 'HEAD'] },
  { args: ['main', 'HEAD~1'] },
])('diff $args says that nothing was compared, passes, and names a command that finds the gain', async ({ args }) => {
  const cwd = afterMerge();
  writeFileSync(join(cwd, 'report.txt'), '');
  const { code, stdout } = await scopeAudit(['diff', ...args, '--fail-on=low'], { cwd });
  expect([code, stdout]).toEqual([0, expect.stringContaining('Scope audit: nothing was compared.')]);
  expect((await scopeAudit(['diff', ...args, '--format=markdown'], { cwd })).stdout).not.toContain('No Atlassian app');
  const [, advised] = /run 'scope-audit (.*?)'/.exec(stdout);
  expect((await scopeAudit(advised.split(' '), { cwd })).stdout).toContain('webhook');
});

test('an uncommitted edit, and a commit with nothing staged, are ordinary audits', async () => {
  const cwd = afterMerge();
  shell(cwd, 'echo more >> README.md');
  for (const args of [['diff'], ['diff', '--staged']])
    expect((await scopeAudit(args, { cwd })).stdout).toMatch(/^Scope audit: no new power/);
});
