import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { renderMarkdown } from '../../src/render/markdown/report.ts';
import { editDescriptor } from '../../src/usage/fix/edit-descriptor.ts';
import { cloneOf, scopeAudit } from '../cli/support.ts';
import { auditChange, descriptorsIn } from '../support/audit.ts';
import { folderWith } from '../support/cleanup.ts';
import { pullRequest } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { repositoryWith } from '../support/repository.ts';
import { connectApp, POLICY } from '../support/samples.ts';
import { FORGE, forgeManifest } from './support.ts';

const call = (path, method = 'GET') =>
  `api.asApp().requestJira(route\`/rest/api/3/${path}\`, { method: '${method}' });\n`;
const forge = (scopes, code) => ({ 'manifest.yml': forgeManifest(scopes), 'src/index.js': FORGE + code });
const POSTS = { 'page.js': "AP.request({ url: '/rest/api/3/issue', type: 'POST' });" };
const ADMIN = 'manage:jira-configuration';
const inCode = (scopes) =>
  `export default { key: 'a', baseUrl: 'https://a.example.com', authentication: { type: 'jwt' }, scopes: ${scopes} };\n`;

test.for([
  {
    what: 'narrows, adds, removes, and keeps what is unknown',
    before: forgeManifest([`"${ADMIN}" # groups`, '"read:me"', '"write:jira-work"']),
    after: forgeManifest([
      'GAP',
      '"read:jira-work"',
      '"read:group:jira"',
      '"read:user:jira"',
      '"read:avatar:jira"',
      '"read:me"',
    ]).replace('- GAP', '# groups'),
    others: { 'src/index.js': FORGE + call('group/member') + call('label') },
  },
  {
    what: 'creates `permissions`',
    before: forgeManifest([]).replace('permissions:\n  scopes: []\n', ''),
    after: `${forgeManifest([]).replace('permissions:\n  scopes: []\n', '')}permissions:\n  scopes:\n    - read:jira-work\n`,
    others: { 'src/index.js': FORGE + call('label') },
  },
  {
    what: 'only adds to Connect',
    path: 'a.json',
    before: connectApp(['read', 'act_as_user']),
    after: connectApp(['read', 'act_as_user', 'write']),
  },
  { what: 'does not step Connect down', path: 'a.json', before: connectApp(['ADMIN']), after: connectApp(['ADMIN']) },
  {
    what: 'steps Connect down when unsafe',
    path: 'a.json',
    flags: ['--unsafe'],
    before: connectApp(['admin']),
    after: connectApp(['write']),
  },
  {
    what: 'edits a list in code',
    path: 'descriptor.js',
    flags: ['--unsafe'],
    before: inCode("['ADMIN']"),
    after: inCode("['WRITE']"),
  },
])(
  '--fix $what, and a second run changes nothing',
  async ({ path = 'manifest.yml', before, after, others = POSTS, flags = [] }) => {
    const cwd = folderWith({ [path]: before, ...others });
    const runs = [];
    for (const _ of ['first', 'second']) {
      const { code, stdout } = await scopeAudit(['usage', '--fix', ...flags], { cwd });
      runs.push({ code, text: readFileSync(join(cwd, path), 'utf8'), hasDiff: stdout.includes(`+++ b/${path}`) });
    }
    expect(runs).toEqual([
      { code: 0, text: after, hasDiff: before !== after },
      { code: 0, text: after, hasDiff: false },
    ]);
  },
);

test('a Bitbucket app that holds every scope gets a list of those that are used or unknown, only when unsafe', async () => {
  const cwd = folderWith({
    'a.json': connectApp(undefined, { modules: { repoPages: [] } }),
    'page.js': "AP.request('/2.0/user');",
  });
  const scopesAfter = async (...flags) => {
    await scopeAudit(['usage', '--fix', ...flags], { cwd });
    return JSON.parse(readFileSync(join(cwd, 'a.json'), 'utf8')).scopes;
  };
  expect(await scopesAfter()).toBeUndefined();
  const scopes = await scopesAfter('--unsafe');
  expect(['account', 'wiki', 'repository:admin'].map((scope) => scopes.includes(scope))).toEqual([true, true, false]);
  expect(await scopesAfter('--unsafe')).toEqual(scopes);
});

test('--fix in a subfolder of a checkout keeps the encoding and the line ends, and gates on what is left', async () => {
  const bytes = (scopes) => Buffer.from(`\ufeff# café\n${forgeManifest(scopes)}`.replaceAll('\n', '\r\n'), 'utf16le');
  const files = { 'app/manifest.yml': bytes(['write:jira-work']), 'app/src/index.js': FORGE + call('label') };
  const cwd = join(cloneOf(repositoryWith(files, {})), 'app');
  const { code, stdout, stderr } = await scopeAudit(['usage', '--fix', '--fail-on=low', '--format=json'], { cwd });
  expect(readFileSync(join(cwd, 'manifest.yml'))).toEqual(bytes(['read:jira-work']));
  expect([code, JSON.parse(stdout).apps[0].missing]).toEqual([0, []]);
  expect(stderr).toContain('-    - write:jira-work\n+    - read:jira-work\n');
});

test.for([
  {
    what: 'a list that another key shares',
    text: `${forgeManifest(['storage:app']).replace('scopes:', 'scopes: &all')}x: *all\n`,
    says: 'By hand, add',
  },
  { what: 'a misspelt scope', text: forgeManifest(['read:jira-wrok']), says: 'read:jira-wrok' },
  { what: 'a file that cannot be read', text: `${forgeManifest([])}  - : [`, says: 'YAML' },
  {
    what: 'a list that code computes',
    path: 'descriptor.js',
    text: inCode("'READ ACT_AS_USER'.split(' ')"),
    says: "By hand, add 'WRITE'",
  },
])('--fix writes nothing to $what, and says so', async ({ path = 'manifest.yml', text, says }) => {
  const cwd = folderWith({
    [path]: text,
    ...(path === 'manifest.yml' ? { 'src/index.js': FORGE + call('label') } : POSTS),
  });
  const { code, stderr } = await scopeAudit(['usage', '--fix'], { cwd });
  expect([code, readFileSync(join(cwd, path), 'utf8')]).toEqual([2, text]);
  expect(stderr).toMatch(new RegExp(`was not changed.*${says}`));
});

test('--fix edits the file that a symbolic link leads to, whatever its name, and never the link', async () => {
  const cwd = folderWith({ 'real.txt': forgeManifest([]), 'src/index.js': FORGE + call('label') });
  symlinkSync('real.txt', join(cwd, 'manifest.yml'));
  await scopeAudit(['usage', '--fix'], { cwd });
  expect(readFileSync(join(cwd, 'real.txt'), 'utf8')).toBe(forgeManifest(['read:jira-work']));
  const [descriptor] = await descriptorsIn('manifest.yml', forgeManifest([]));
  const edit = { path: ['permissions', 'scopes'], add: ['storage:app'], remove: [] };
  expect(await editDescriptor({ ...descriptor, linkTarget: 'real.txt' }, [edit])).toHaveProperty('obstacle');
});

test('impersonation stays in the printed list and in the fixed one', async () => {
  const manifest = (more) =>
    forgeManifest([]).replace(' []', `\n    read:jira-work: { allowImpersonation: true }${more}`);
  const cwd = folderWith({ 'manifest.yml': manifest(''), 'src/index.js': FORGE + call('label') + call('myself') });
  expect((await scopeAudit(['usage'], { cwd })).stdout).toContain(
    '    read:jira-work: { allowImpersonation: true }\n    read:jira-user: {}\n',
  );
  await scopeAudit(['usage', '--fix'], { cwd });
  expect(readFileSync(join(cwd, 'manifest.yml'), 'utf8')).toBe(manifest('\n    read:jira-user: {}'));
});

test('the call of a package is evidence, and its import in the same file is not listed beside it', async () => {
  const cwd = folderWith(forge(['storage:app'], "import { kvs } from '@forge/kvs';\nkvs.get('a');"));
  const { apps } = JSON.parse((await scopeAudit(['usage', '--format=json'], { cwd })).stdout);
  expect(apps[0].scopes[0].evidence.map(({ line }) => line)).toEqual([3]);
});

test.for([
  { args: ['usage', '--unsafe'], says: "Add '--fix'" },
  { args: ['show', '--fix'], says: "Leave out '--fix'" },
])('$args is an error', async ({ args, says }) => {
  expect(await scopeAudit(args, { cwd: folderWith(forge([], '')) })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(says),
  });
});

test('the list marks unknown scopes, and is left out when nothing would change', async () => {
  const textOf = async (files) => (await scopeAudit(['usage'], { cwd: folderWith(files) })).stdout;
  expect(await textOf(forge(['read:me', 'storage:app'], ''))).toContain(
    '    - read:me # unknown\n\n2 scopes: 1 unused and 1 unknown.',
  );
  expect(
    await textOf({ 'a.json': connectApp(['ACT_AS_USER']), 'a.js': "addon.httpClient(req).post('/rest/api/3/issue');" }),
  ).toContain(`"scopes": ["ACT_AS_USER", "WRITE"]\nKept, because their usage is unknown: 'ACT_AS_USER'.`);
  expect(await textOf(forge(['read:jira-work'], call('label')))).toMatch(
    /\/label\n\n1 scope: 1 used\.\nNo change is advised\.\n$/,
  );
});

test('a broad scope fails `usage` only when the policy names the rule', async () => {
  const files = forge([ADMIN], call('group/member'));
  const codeOf = async (more) =>
    (await scopeAudit(['usage', '--fail-on=low'], { cwd: folderWith({ ...files, ...more }) })).code;
  expect([await codeOf({}), await codeOf({ [POLICY]: 'severity: { broad-scope: low }' })]).toEqual([0, 1]);
});

test('Markdown gives each scope with every operation and line that needs it', async () => {
  const cwd = folderWith(forge(['read:jira-work'], call('label') + call('project/search') + call('label')));
  expect((await scopeAudit(['usage', '--format=markdown'], { cwd })).stdout).toContain(
    '| `read:jira-work` | `GET /rest/api/3/label` at `src/index.js:2`, `src/index.js:4`<br>`GET /rest/api/3/project/search` at `src/index.js:3` | Read',
  );
});

test('what will fail with any scope is told in every format', async () => {
  const cwd = folderWith(forge([], 'api.asApp().requestJira(route`/ex/jira/${id}/rest/api/3/label`);'));
  for (const format of ['text', 'markdown', 'json'])
    expect((await scopeAudit(['usage', `--format=${format}`], { cwd })).stdout).toContain(
      'Leave out that part and the cloud id.',
    );
});

const READER = forge(['read:jira-work'], call('label'));
const MORE_CALLS = call('label') + call('myself') + call('issue', 'POST');

test('missing scopes get one suggestion in a descriptor that the pull request edits nearby', async () => {
  const github = await pullRequest(
    READER,
    forge(['storage:app', 'read:jira-work'], `${MORE_CALLS}import '@forge/kvs';`),
  );
  await action(github);
  expect(github.inline).toMatchObject([
    {
      path: 'manifest.yml',
      line: 4,
      body: expect.stringContaining(
        '```suggestion\n    - read:jira-work\n    - read:jira-user\n    - write:jira-work\n```',
      ),
    },
  ]);
});

test.for([
  {
    base: READER,
    head: { 'src/index.js': FORGE + MORE_CALLS },
    lines: 'In `manifest.yml`, add after line 3:\n\n```text\n    - read:jira-user\n    - write:jira-work\n```',
  },
  {
    base: { 'a.json': connectApp(['READ']) },
    head: POSTS,
    lines: 'In `a.json`, replace line 9 with:\n\n```text\n    "READ",\n    "WRITE"\n```',
  },
])('in a descriptor that it leaves alone, they get the lines to paste', async ({ base, head, lines }) => {
  const report = await auditChange(base, head);
  expect(renderMarkdown(report, {})).toContain(lines);
  expect(report.apps[0].problems.filter(({ suggestion }) => suggestion)).toEqual([]);
});
