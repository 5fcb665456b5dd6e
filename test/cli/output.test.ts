import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/cleanup.ts';
import { ROOT } from '../support/processes.ts';

const COMMAND = `"${process.execPath}" dist/cli.js compare examples/before examples/after --no-usage --format json`;
const FAILED = { status: 2, stderr: expect.stringMatching(/^scope-audit: Cannot write the result: .*\n$/) };
const sh = (script) => spawnSync('sh', ['-c', script], { cwd: ROOT, encoding: 'utf8' });

test.runIf(existsSync('/dev/full'))('a report that cannot be written exits 2', () => {
  expect(sh(`${COMMAND} > /dev/full`)).toMatchObject(FAILED);
});

test('so does one of which only a part fits, and a whole one keeps the exit code of the gate', () => {
  const file = join(temporaryFolder(), 'report.json');
  expect(sh(`ulimit -f 1; ${COMMAND} > "${file}"`)).toMatchObject(FAILED);
  expect(sh(`${COMMAND} --fail-on high > "${file}"`)).toMatchObject({ status: 1, stderr: '' });
  expect(JSON.parse(readFileSync(file, 'utf8')).verdict).toBe('fail');
});

test('a reader that closes the pipe early is no error', () => {
  expect(sh(`{ ${COMMAND}; echo "exit $?" >&2; } | true`).stderr).toBe('exit 0\n');
});
