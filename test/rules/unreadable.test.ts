import { expect, test } from 'vitest';
import { change } from '../support/audit.ts';
import { connectApp, DESCRIPTOR, forgeApp } from '../support/samples.ts';

test.for([
  {
    path: DESCRIPTOR,
    before: connectApp(['READ']),
    after: connectApp(['READ', 'WRITE']).replace('"READ",', '"READ"'),
    name: 'WRITE',
  },
  {
    path: 'manifest.yml',
    before: forgeApp(['storage:app']),
    after: `${forgeApp(['storage:app', 'write:jira-work'])}broken: [`,
    name: 'write:jira-work',
  },
])('a syntax error in $path names the new scope $name, which is no gain', async ({ path, before, after, name }) => {
  const { gained, problems } = await change(path, before, after);
  expect(gained).toEqual([]);
  expect(problems).toMatchObject([{ message: expect.stringContaining(`new in the file: \`${name}\`.`) }]);
});

test('a syntax error that comes with no new scope names none', async () => {
  const { problems } = await change(DESCRIPTOR, connectApp(['READ']), `${connectApp(['READ'])}}`);
  expect(problems).toMatchObject([{ rule: 'unreadable', message: expect.not.stringContaining('new in the file') }]);
});
