import { describe, expect, test } from 'vitest';
import { change, descriptorsIn, read } from '../support/audit.ts';
import { pullRequest } from '../support/github/server.ts';
import { action, cliJson } from '../support/processes.ts';
import { connectApp, DESCRIPTOR, forgeApp, json } from '../support/samples.ts';

test.for(['config/bitbucket.json', 'APP.JSON', 'views/descriptor.json.erb', 'served', 'notes.txt'])(
  'a descriptor is found as %s',
  async (path) => {
    expect((await read(path, connectApp(['issue']))).platform).toBe('bitbucket-connect');
  },
);

test.for([
  ['app/forge.yaml', forgeApp(['storage:app'])],
  ['manifest.prod', forgeApp(['storage:app'])],
  ['y.yml', 'modules:\n  webtrigger: [{ key: a }]\napp:\n  id: ${APP_ID}\n'],
  ['x.yml', 'modules:\n  function: []\npermissions:\n  scopes: [storage:app]\n'],
])('a manifest is found as %s', async ([path, source]) => {
  expect((await read(path, source)).platform).toBe('forge');
});

test.for([
  { modules: { webItems: [{ location: 'org.bitbucket.repository.navigation' }] } },
  { modules: { webhooks: [{ event: 'repo:push' }] } },
  { modules: { webPanels: [{ url: '/panel?id={repository.uuid}' }] } },
  { modules: { fileViews: [], jiraIssueFields: [] }, capabilities: {} },
])('%j shows Bitbucket without any scope', async (fields) => {
  expect((await read('app.json', connectApp(undefined, fields))).problems).toMatchObject([{ rule: 'all-scopes' }]);
});

test("a descriptor is found inside a framework's configuration", async () => {
  expect(
    (await read('config.yml', `connect:\n  prod: ${JSON.stringify(JSON.parse(connectApp(['READ'])))}\n`)).gained,
  ).toMatchObject([{ name: 'READ', line: 2 }]);
});

test.for([
  ['HipChat', DESCRIPTOR, json({ key: 'a', capabilities: { hipchatApiConsumer: { scopes: ['send_notification'] } } })],
  [
    'Stride',
    'app-descriptor.json',
    json({ key: 'a', baseUrl: 'b', lifecycle: { installed: '/i' }, modules: { 'chat:bot': [] } }),
  ],
  ['Slack', 'manifest.yml', 'display_information:\n  name: a\noauth_config:\n  scopes:\n    bot: [chat:write]\n'],
  ['Cloud Foundry', 'manifest.yml', 'applications:\n  - name: a\n'],
  ['Kafka', 'connect.json', json({ name: 'a', config: { 'connector.class': 'File', key: 'b' } })],
  ['Spring', 'application.yml', 'spring:\n  a: b\napp:\n  id: ari:cloud:ecosystem::app/1\n---\nserver:\n  port: 1\n'],
  ['a workflow', '.github/workflows/modules.yml', 'permissions:\n  contents: read\njobs:\n  modules: {}\n'],
  [
    'a browser extension',
    'manifest.json',
    json({ manifest_version: 3, key: 'a', permissions: ['storage'], oauth2: { scopes: ['email'] } }),
  ],
  [
    'a README',
    'README.md',
    `# App\n\n\`\`\`json\n${connectApp(['issue'])}\`\`\`\n\n\`\`\`yaml\n${forgeApp(['storage:app'])}\`\`\`\n`,
  ],
  [
    'a list of OAuth providers',
    'providers.ts',
    "export default [{ key: 'google', baseUrl: url, scopes: ['openid', 'email'] }]",
  ],
  [
    'a schema',
    'descriptor.ts',
    'z.object({ key: z.string(), baseUrl: z.string(), authentication: a, modules: m, scopes: z.array(s) })',
  ],
  ['a stored installation', 'atlassian-connect.ts', 'save({ key, clientKey, sharedSecret, baseUrl, scopes })'],
  ['Kubernetes', 'app.yaml', 'data:\n  key: a\n  baseUrl: b\n  scopes: ["email"]\n---\nkind: Service\n'],
  ['broken JSON', 'data.json', '{ "key": "a", "scopes": '],
])('%s is passed over', async ([, path, source]) => {
  expect(await descriptorsIn(path, source)).toEqual([]);
});

describe.concurrent('files as people save them give the clean result, from git and through GitHub', () => {
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  const SAVED = {
    'BOM.JSON': (text) => `\ufeff${text}`,
    'utf-16le': utf16,
    'utf-16be': (text) => utf16(text).swap16(),
    'utf-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
    'windows-1252': (text) => Buffer.from(text.replace('€', '\x80'), 'latin1'),
    crlf: (text) => text.replaceAll('\n', '\r\n'),
    'über café #1': (text) => text,
  };
  test.for([
    ['app.json', (scope) => connectApp([scope], { name: 'Café €' }).replaceAll('  ', '\t'), 'issue', 'webhook', 9],
    ['manifest.YML', (scope) => `${forgeApp([scope])}  name: Café €\n`, 'storage:app', 'write:jira-work', 3],
  ])('%s', async ([file, write, before, after, line]) => {
    const files = (scope) =>
      Object.fromEntries(Object.entries(SAVED).map(([folder, save]) => [`${folder}/${file}`, save(write(scope))]));
    const github = await pullRequest(files(before), files(after));
    const { report } = await action(github);
    expect(report.apps).toMatchObject(
      Object.keys(SAVED).map(() => ({
        name: 'Café €',
        gained: [{ name: after, line }],
        lost: [{ name: before }],
        problems: [],
      })),
    );
    expect((await cliJson(['diff', 'main', 'change'], { cwd: github.repository.dir })).apps).toEqual(report.apps);
  });
});

describe.concurrent('a symbolic link, from git and through GitHub', () => {
  const TARGETS = { 'safe/app': connectApp(['issue']), 'wide/app': connectApp(['issue', 'webhook']) };
  const gain = { path: DESCRIPTOR, gained: [{ name: 'webhook', line: 1 }] };
  const unreadable = {
    path: DESCRIPTOR,
    problems: [{ rule: 'unreadable', message: expect.stringContaining('symbolic link') }],
  };
  test.for([
    ['that is pointed elsewhere', { link: 'safe/app' }, { [DESCRIPTOR]: { link: 'wide/app' } }, [gain]],
    ['that replaces the file', TARGETS['safe/app'], { [DESCRIPTOR]: { link: './safe/../wide/app' } }, [gain]],
    ['that replaces the file with the same power', TARGETS['safe/app'], { [DESCRIPTOR]: { link: 'safe/app' } }, []],
    [
      'whose target changes',
      { link: 'safe/app' },
      { 'safe/app': TARGETS['wide/app'] },
      [{ path: 'safe/app', gained: [{ name: 'webhook' }] }],
    ],
    ['that leaves the repository', TARGETS['safe/app'], { [DESCRIPTOR]: { link: '/etc/hostname' } }, [unreadable]],
    ['that dangles', undefined, { [DESCRIPTOR]: { link: 'gone.json' } }, [unreadable]],
    ['that loops', TARGETS['safe/app'], { [DESCRIPTOR]: { link: DESCRIPTOR } }, [unreadable]],
    [
      'to a folder, or a submodule, is no descriptor',
      undefined,
      { lib: { link: 'safe/' }, sub: { submodule: '1'.repeat(40) } },
      [],
    ],
  ])('%s', async ([, before, head, apps]) => {
    const github = await pullRequest({ ...TARGETS, ...(before && { [DESCRIPTOR]: before }) }, head);
    expect((await action(github)).report.apps).toMatchObject(apps);
    expect((await cliJson(['diff', 'main', 'change'], { cwd: github.repository.dir })).apps).toMatchObject(apps);
  });
});

test.for(['js', 'txt', 'html'])('a Twirl view named .scala.%s is read as the JSON that it makes', async (extension) => {
  const view = (scopes) => `@(base: String)\n${connectApp(scopes, { baseUrl: '@base' })}`;
  const app = await change(`a.scala.${extension}`, view(['READ']), view(['WRITE']));
  expect(app).toMatchObject({ gained: [{ name: 'WRITE' }], problems: [] });
});
