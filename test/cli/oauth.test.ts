import { expect, test } from 'vitest';
import { names } from '../support/audit.ts';
import { folderWith } from '../support/cleanup.ts';
import { cli, cliJson } from '../support/processes.ts';
import { Repository } from '../support/repository.ts';

const env = (scopes) => `JIRA_SCOPES=${scopes}\n`;
const listed = ({ apps }) => apps.map(({ path, platform, gained }) => [path, platform, names(gained)]);

test.each([{ args: ['show'] }, { args: ['show', '.env'] }])('$args lists a client', async ({ args }) => {
  const cwd = folderWith({ '.env': env('read:jira-work offline_access') });
  expect(listed(await cliJson(args, { cwd }))).toEqual([['.env', 'oauth', ['offline_access', 'read:jira-work']]]);
});

test('--platform oauth reads a list that shows no product', async () => {
  const cwd = folderWith({ 'old.yml': 'wanted: [account]', 'new.yml': 'wanted: [account, webhook]' });
  const report = await cliJson(['compare', 'old.yml', 'new.yml', '--platform', 'oauth'], { cwd });
  expect(listed(report)).toEqual([['new.yml', 'oauth', ['webhook']]]);
});

test('history lists a widening once, and no move', async () => {
  const repository = new Repository();
  const both = (scopes) => ({ '.env': env(scopes), '.env.example': env(scopes) });
  repository.commitAll('main', [
    { files: both('read:jira-work'), message: 'Sign in' },
    { files: both('read:jira-work write:jira-work'), message: 'Edit issues' },
    { files: { '.env': null, 'values.yaml': 'scope: read:jira-work write:jira-work' }, message: 'Use Helm' },
  ]);
  const { stdout } = await cli(['history'], { cwd: repository.dir });
  expect(stdout.match(/Sign in|Edit issues|Use Helm|\w+:jira-work/g)).toEqual([
    'Edit issues',
    'write:jira-work',
    'Sign in',
    'read:jira-work',
  ]);
});
