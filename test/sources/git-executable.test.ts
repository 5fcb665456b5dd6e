import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../support/processes.ts';
import { repositoryWith } from '../support/repository.ts';
import { connectApp, DESCRIPTOR } from '../support/samples.ts';

// Windows searches the working folder by itself. Elsewhere a relative or empty entry in PATH has the same effect.
test.for([{ entry: '.' }, { entry: '' }])('a git in the checkout is not run with $entry in PATH', async ({ entry }) => {
  const { dir } = repositoryWith({}, { [DESCRIPTOR]: connectApp(['webhook']) });
  writeFileSync(join(dir, 'git'), '#!/bin/sh\n: > was-run\n', { mode: 0o755 });
  const env = { PATH: [entry, process.env.PATH].join(delimiter) };
  const { stdout } = await cli(['diff', 'main', 'change'], { cwd: dir, env });
  expect(stdout).toContain('webhook');
  expect(existsSync(join(dir, 'was-run'))).toBe(false);
});

test('without git on the PATH the command says to install it', async () => {
  const { dir } = repositoryWith({}, {});
  const run = await cli(['diff', 'main', 'change'], { cwd: dir, env: { PATH: dir } });
  expect(run).toMatchObject({ code: 2, stderr: expect.stringContaining('Cannot find git. Install it') });
});
