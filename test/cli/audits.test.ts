import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith, temporaryFolder } from '../support/cleanup.ts';
import { pullRequest } from '../support/github/server.ts';
import { cli, cliJson } from '../support/processes.ts';
import { repositoryWith } from '../support/repository.ts';
import { connectApp, DESCRIPTOR, json, POLICY } from '../support/samples.ts';

const BASE = { [DESCRIPTOR]: connectApp(['repository', 'email']) };
const HEAD = { [DESCRIPTOR]: connectApp(['repository:admin', 'pullrequest:write']) };
const FILES = { 'old.json': BASE[DESCRIPTOR], 'new.json': HEAD[DESCRIPTOR] };

describe('diff', () => {
  test('prints text without colour when it is piped, and JSON in the documented shape', async () => {
    const options = { cwd: repositoryWith(BASE, HEAD).dir, env: { FORCE_COLOR: '1' } };
    const { code, stdout } = await cli(['diff', 'main', 'change', '--fail-on', 'high'], options);
    expect(code).toBe(1);
    await expect(stdout).toMatchFileSnapshot('snapshots/diff.txt');
    const { apps, ...report } = await cliJson(['diff', 'main', 'change'], options);
    expect(report).toEqual({
      version: 1,
      base: expect.any(String),
      head: expect.any(String),
      verdict: 'pass',
      severity: 'critical',
      failOn: 'never',
    });
    expect(Object.keys(apps[0]).join(' ')).toBe(
      'path platform key name status gained lost problems operations consent consentEffect',
    );
    expect(apps[0].gained[2]).toEqual({
      kind: 'scope',
      name: 'repository:write',
      need: 'unknown',
      evidence: [{ file: DESCRIPTOR, line: 1, reason: 'code that is not in this repository may need it' }],
      severity: 'high',
      via: ['pullrequest:write'],
      line: 10,
      description: expect.any(String),
    });
  });

  test('by default audits the working tree, untracked files too, from any folder', async () => {
    const repository = repositoryWith(BASE, { 'docs/a.txt': 'a\n' });
    repository.git('checkout', '--force', 'change');
    writeFileSync(join(repository.dir, DESCRIPTOR), HEAD[DESCRIPTOR]);
    mkdirSync(join(repository.dir, 'new'));
    writeFileSync(join(repository.dir, 'new/app.json'), connectApp(['wiki'], { key: 'new' }));
    const { apps } = await cliJson(['diff'], { cwd: join(repository.dir, 'docs') });
    expect(apps).toMatchObject([
      { path: DESCRIPTOR, status: 'modified' },
      { path: 'new/app.json', status: 'added' },
    ]);
  });

  test('works in a bare repository, with the policy of the base or of --config', async () => {
    const cwd = temporaryFolder();
    repositoryWith({ ...BASE, [POLICY]: 'fail-on: high' }, { ...HEAD, [POLICY]: 'fail-on: never' }).git(
      'clone',
      '--bare',
      '.',
      cwd,
    );
    const config = join(folderWith({ 'lax.yml': 'fail-on: never' }), 'lax.yml');
    expect((await cli(['diff', 'main', 'change'], { cwd })).code).toBe(1);
    expect((await cli(['diff', 'main', 'change', '--config', config], { cwd })).code).toBe(0);
    expect(await cli(['diff'], { cwd })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Name both revisions'),
    });
  });

  test('settles an unknown platform with --platform', async () => {
    const options = { cwd: repositoryWith({}, { [DESCRIPTOR]: connectApp() }).dir };
    const rules = async (...flags) =>
      (await cliJson(['diff', 'main', 'change', ...flags], options)).apps.flatMap((app) =>
        app.problems.map(({ rule }) => rule),
      );
    expect([await rules(), await rules('--platform=bitbucket-connect'), await rules('--platform=connect')]).toEqual([
      ['unknown-platform'],
      ['all-scopes'],
      [],
    ]);
  });
});

describe.concurrent('compare and show', () => {
  test('report a modified and an added app', async () => {
    const cwd = folderWith(FILES);
    expect((await cliJson(['compare', 'old.json', 'new.json'], { cwd })).apps).toMatchObject([
      { path: 'new.json', status: 'modified', lost: [{ name: 'email' }] },
    ]);
    expect((await cliJson(['show', 'old.json'], { cwd })).apps).toMatchObject([
      { status: 'added', gained: [{ name: 'repository' }, { name: 'email' }] },
    ]);
    expect(await cli(['compare', 'old.json', 'old.json'], { cwd })).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('no new power'),
    });
  });

  test('do not take a wrong --platform for no power', async () => {
    const { apps } = await cliJson(['show', 'new.json', '--platform=forge'], { cwd: folderWith(FILES) });
    expect(apps).toMatchObject([{ problems: [{ message: expect.stringContaining('It is a Connect descriptor') }] }]);
  });

  test('pass over a look-alike with a note, and report a file that cannot be read', async () => {
    const cwd = folderWith({ 'hipchat.json': json({ key: 'a', capabilities: {} }), 'empty.json': '' });
    expect(await cli(['show', 'hipchat.json'], { cwd })).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('HipChat'),
    });
    expect((await cliJson(['show', 'empty.json'], { cwd })).apps).toMatchObject([
      { problems: [{ rule: 'unreadable' }] },
    ]);
  });
});

describe.concurrent('pr', () => {
  test('reads a pull request by its short name, with its policy and approvals, and writes nothing', async () => {
    const github = await pullRequest({ ...BASE, [POLICY]: 'fail-on: critical' }, HEAD);
    const env = { GITHUB_API_URL: github.apiUrl, GH_TOKEN: github.token };
    expect((await cli(['pr', 'acme/app#7'], { env })).code).toBe(1);
    github.comment('maintainer', `/approve-scopes ${DESCRIPTOR} repository:admin`);
    expect((await cli(['pr', 'acme/app#7'], { env })).code).toBe(0);
    expect(github.requests.filter(({ isWrite }) => isWrite)).toEqual([]);
    expect(await cli(['pr', 'acme/app#8'], { env })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Check that it exists'),
    });
  });

  test('takes an enterprise host from the URL, and still sees the change once it is merged', async () => {
    const github = await pullRequest(BASE, HEAD, { isEnterprise: true, state: 'MERGED' });
    github.tip = github.head;
    const { stdout } = await cli(['pr', `${github.origin}/acme/app/pull/7/files`, '--format=markdown'], {
      env: { GITHUB_TOKEN: github.token },
    });
    expect(stdout).toContain(`${github.origin}/acme/app/blob/${github.head}/${DESCRIPTOR}#L9`);
  });
});

test.concurrent.for([
  [['show', 'missing.json'], "Cannot read 'missing.json': there is no such file"],
  [['compare', '.', 'new.json'], 'two files or two folders'],
  [['show', 'package.json'], "No Atlassian app descriptor was found in 'package.json'"],
  [['compare', 'old.json'], 'Usage: scope-audit compare OLD NEW'],
  [['compare', 'old.json', 'new.json', '--config', 'old.json'], "old.json:2: Unknown key 'key'"],
  [['diff'], 'Run this inside a git repository'],
  [['dif'], "The nearest is 'diff'"],
  [['diff', '--colour'], "Unknown option '--colour'"],
  [['diff', '--format', 'xml'], "Use 'text', 'markdown', 'json', 'sarif', 'gitlab' or 'junit'"],
  [['explain', '--format', 'sarif'], "Use 'text', 'markdown' or 'json'"],
  [['explain', 'repositry'], "The nearest is 'repository'"],
  [['pr', '12'], 'Give its URL'],
  [['pr', 'acme/app#7'], 'Set GITHUB_TOKEN or GH_TOKEN'],
])('%j exits 2 with the fix and no stack trace', async ([args, message]) => {
  const result = await cli(args, { cwd: folderWith({ ...FILES, 'package.json': json({ name: 'a' }) }) });
  expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
});

test.for(['nope', '--output=x'])('the revision %s is unknown', async (revision) => {
  const result = await cli(['diff', '--', revision, 'change'], { cwd: repositoryWith(BASE, HEAD).dir });
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(`Unknown revision '${revision}'`) });
});

test('compare takes two folders, follows imports in each, and refuses folders without an app', async () => {
  const app = `import scopes from './scopes';\nexport default ${connectApp('LIST').replace('"LIST"', 'scopes')}`;
  const side = (scopes) => folderWith({ 'app.js': app, 'scopes.js': `export default ${JSON.stringify(scopes)};` });
  const [before, after, empty] = [side(['email']), side(['email', 'wiki']), folderWith({ 'a.txt': 'a' })];
  const gained = async (...sides) => (await cliJson(['compare', ...sides])).apps.flatMap((each) => each.gained);
  expect(await gained(before, after)).toMatchObject([{ name: 'wiki', file: 'scopes.js' }]);
  expect(await gained(after, after)).toEqual([]);
  expect(await cli(['compare', empty, empty])).toMatchObject({ code: 2, stderr: expect.stringContaining('No Atl') });
});
