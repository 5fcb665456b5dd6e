import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { folderWith } from '../support/cleanup.ts';
import { cli, cliJson } from '../support/processes.ts';
import { Repository } from '../support/repository.ts';
import { connectApp, forgeApp, POLICY } from '../support/samples.ts';

describe('explain', () => {
  test('says what a scope does not imply, and what it opens only with another', async () => {
    await expect((await cli(['explain', 'project:admin'])).stdout).toMatchFileSnapshot('snapshots/explain.txt');
  });

  test.for([
    [
      'repository',
      {
        impliedBy: ['repository:write', 'pullrequest', 'pullrequest:write', 'project'],
        likelyImpliedBy: ['project:write'],
      },
    ],
    ['write', { name: 'WRITE', platform: 'connect', implies: ['READ'] }],
    [
      'write:repository:bitbucket',
      {
        implies: [],
        doesNotImply: ['read:repository:bitbucket'],
        counterparts: [{ name: 'repository:write', basis: 'derived' }],
      },
    ],
    ['delete:space:confluence', { platform: 'forge', severity: 'critical' }],
  ])('knows %s', async ([scope, facts]) => {
    expect(await cliJson(['explain', scope])).toMatchObject(facts);
  });

  test('lists the catalogue without an argument', async () => {
    const { scopes } = await cliJson(['explain']);
    expect(scopes.filter(({ platform }) => platform === 'bitbucket-connect')).toHaveLength(27);
    expect(scopes.filter(({ name }) => name.endsWith(':bitbucket'))).toHaveLength(19);
  });
});

describe.concurrent('migrate', () => {
  const migrate = (source, ...flags) =>
    cli(['migrate', 'app.json', ...flags], { cwd: folderWith({ 'app.json': source }) });

  test.for([
    [
      ['pullrequest:write'],
      [],
      [
        'read:repository:bitbucket',
        'write:repository:bitbucket',
        'read:pullrequest:bitbucket',
        'write:pullrequest:bitbucket',
      ],
    ],
    [['webhook'], [], []],
    [['WRITE'], [], ['read:connect-jira', 'write:connect-jira']],
    [['READ', 'ACT_AS_USER'], ['--platform=confluence'], ['read:connect-confluence', 'act-as-user:connect-confluence']],
  ])('prints a block for %j that is valid YAML', async ([scopes, flags, expected]) => {
    expect(parse((await migrate(connectApp(scopes), ...flags)).stdout)).toEqual({ permissions: { scopes: expected } });
  });

  test('lists what has no counterpart, and the operations that open and close', async () => {
    const { noCounterpart, opens, closes } = JSON.parse(
      (await migrate(connectApp(['repository', 'webhook']), '--format=json')).stdout,
    );
    expect(noCounterpart).toEqual(['webhook']);
    expect(opens).toContain('GET /repositories/{workspace}/{repo_slug}/permissions-config/users');
    expect(closes).toContain('POST /repositories/{workspace}/{repo_slug}/hooks');
  });

  test("derives Confluence's OAuth scopes, and none beyond the app's level", async () => {
    const { stdout } = await migrate(connectApp(['READ']), '--platform=confluence', '--format=json');
    const { oauthScopes, closes } = JSON.parse(stdout);
    expect(oauthScopes).toContain('read:page:confluence');
    expect(oauthScopes).not.toContain('write:page:confluence');
    expect(closes).not.toContain('GET /wiki/api/v2/pages');
  });

  test.for([
    ['{', 'not valid JSON'],
    [connectApp(), 'does not show which product'],
    [JSON.stringify(parse(forgeApp(['storage:app']))), 'Forge manifest already'],
  ])('refuses %j', async ([source, message]) => {
    expect(await migrate(source)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  });
});

describe('history', () => {
  const repository = new Repository();
  repository.commitAll('main', [
    { files: { 'old.json': connectApp(['issue']) }, author: 'First Author', message: 'Add the app' },
    { files: { 'old.json': `${connectApp(['issue'])}\n` }, message: 'Reformat' },
    { files: {}, message: 'Nothing' },
    { files: { 'other/manifest.yml': forgeApp(['storage:app']) }, message: 'Add another' },
    { files: { 'old.json': null, 'app/new.json': connectApp(['issue']) }, message: 'Move' },
  ]);
  repository.commit(
    'side',
    { 'app/new.json': connectApp(['repository:admin']) },
    { from: 'main', message: 'Try admin' },
  );
  repository.commit('side', { 'app/new.json': connectApp(['webhook']) });
  repository.commit(
    'main',
    { 'app/new.json': connectApp(['webhook']) },
    { merge: 'side', author: 'Second Author', message: ':Merge side' },
  );
  const options = { cwd: repository.dir };

  test.for(['text', 'markdown'])('lists the first-parent commits that change power as %s', async (format) => {
    await expect((await cli(['history', '--format', format], options)).stdout).toMatchFileSnapshot(
      `snapshots/history.${format === 'text' ? 'txt' : 'md'}`,
    );
  });

  test.for(['app/new.json', './app/'])('follows %s back through its move', async (path) => {
    expect((await cliJson(['history', path], options)).commits).toMatchObject([
      { author: 'Second Author', apps: [{ gained: [{ name: 'webhook' }], lost: [{ name: 'issue' }] }] },
      {
        author: 'First Author',
        date: expect.stringMatching(/^2026-01-02T/),
        apps: [{ path: 'old.json', status: 'added' }],
      },
    ]);
  });

  test("follows HEAD's policy", async () => {
    const listed = new Repository();
    listed.commit('main', { 'scopes.json': '["wiki"]', 'test/a.json': connectApp(['issue']) });
    listed.commit('main', {
      [POLICY]: 'ignore: [test/]\ndescriptors: [{ path: scopes.json, platform: bitbucket-connect }]',
    });
    expect((await cliJson(['history'], { cwd: listed.dir })).commits).toMatchObject([
      { apps: [{ path: 'scopes.json' }] },
    ]);
  });

  test('lists a commit that only adds a field which nobody has rated, and says which', async () => {
    const forge = new Repository();
    for (const more of ['', 'teleport: true\n']) forge.commit('main', { 'manifest.yml': more + forgeApp([]) });
    expect((await cli(['history'], { cwd: forge.dir })).stdout).toMatch(/unrated-field\s+The field 'teleport'/);
  });

  test('says when a path never held a descriptor', async () => {
    expect(await cli(['history', 'typo.json'], options)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('No descriptor has ever been'),
    });
  });
});

test('explain rates a near miss of a Forge scope, and names the scope that it is near', async () => {
  expect(await cli(['explain', 'read:jira-wrok'])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("'read:jira-work'"),
  });
});

test('migrate refuses a pipeline', async () => {
  const step = 'pipelines:\n  default:\n  - step: { auth: { system: { scopes: [write:repository:bitbucket] } } }\n';
  const cwd = folderWith({ 'bitbucket-pipelines.yml': step });
  expect(await cli(['migrate', 'bitbucket-pipelines.yml'], { cwd })).toMatchObject({ code: 2, stdout: '' });
});
