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
  { path: 'app/forge.yaml', source: forgeApp(['storage:app']) },
  { path: 'manifest.prod', source: forgeApp(['storage:app']) },
  { path: 'y.yml', source: 'modules:\n  webtrigger: [{ key: a }]\napp:\n  id: ${APP_ID}\n' },
  { path: 'x.yml', source: 'modules:\n  function: []\npermissions:\n  scopes: [storage:app]\n' },
])('a manifest is found as $path', async ({ path, source }) => {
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
  {
    what: 'HipChat',
    path: DESCRIPTOR,
    source: json({ key: 'a', capabilities: { hipchatApiConsumer: { scopes: ['send_notification'] } } }),
  },
  {
    what: 'Stride',
    path: 'app-descriptor.json',
    source: json({ key: 'a', baseUrl: 'b', lifecycle: { installed: '/i' }, modules: { 'chat:bot': [] } }),
  },
  {
    what: 'Slack',
    path: 'manifest.yml',
    source: 'display_information:\n  name: a\noauth_config:\n  scopes:\n    bot: [chat:write]\n',
  },
  { what: 'Cloud Foundry', path: 'manifest.yml', source: 'applications:\n  - name: a\n' },
  { what: 'Kafka', path: 'connect.json', source: json({ name: 'a', config: { 'connector.class': 'File', key: 'b' } }) },
  {
    what: 'Spring',
    path: 'application.yml',
    source: 'spring:\n  a: b\napp:\n  id: ari:cloud:ecosystem::app/1\n---\nserver:\n  port: 1\n',
  },
  {
    what: 'a workflow',
    path: '.github/workflows/modules.yml',
    source: 'permissions:\n  contents: read\njobs:\n  modules: {}\n',
  },
  {
    what: 'a browser extension',
    path: 'manifest.json',
    source: json({ manifest_version: 3, key: 'a', permissions: ['storage'], oauth2: { scopes: ['email'] } }),
  },
  {
    what: 'a README',
    path: 'README.md',
    source: `# App\n\n\`\`\`json\n${connectApp(['issue'])}\`\`\`\n\n\`\`\`yaml\n${forgeApp(['storage:app'])}\`\`\`\n`,
  },
  {
    what: 'a list of OAuth providers',
    path: 'providers.ts',
    source: "export default [{ key: 'google', baseUrl: url, scopes: ['openid', 'email'] }]",
  },
  {
    what: 'a schema',
    path: 'descriptor.ts',
    source: 'z.object({ key: z.string(), baseUrl: z.string(), authentication: a, modules: m, scopes: z.array(s) })',
  },
  {
    what: 'a stored installation',
    path: 'atlassian-connect.ts',
    source: 'save({ key, clientKey, sharedSecret, baseUrl, scopes })',
  },
  {
    what: 'Kubernetes',
    path: 'app.yaml',
    source: 'data:\n  key: a\n  baseUrl: b\n  scopes: ["email"]\n---\nkind: Service\n',
  },
  { what: 'broken JSON', path: 'data.json', source: '{ "key": "a", "scopes": ' },
])('$what is passed over', async ({ path, source }) => {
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
    {
      file: 'app.json',
      write: (scope) => connectApp([scope], { name: 'Café €' }).replaceAll('  ', '\t'),
      before: 'issue',
      after: 'webhook',
      line: 9,
    },
    {
      file: 'manifest.YML',
      write: (scope) => `${forgeApp([scope])}  name: Café €\n`,
      before: 'storage:app',
      after: 'write:jira-work',
      line: 3,
    },
  ])('$file', async ({ file, write, before, after, line }) => {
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
    {
      what: 'that is pointed elsewhere',
      before: { link: 'safe/app' },
      head: { [DESCRIPTOR]: { link: 'wide/app' } },
      apps: [gain],
    },
    {
      what: 'that replaces the file',
      before: TARGETS['safe/app'],
      head: { [DESCRIPTOR]: { link: './safe/../wide/app' } },
      apps: [gain],
    },
    {
      what: 'that replaces the file with the same power',
      before: TARGETS['safe/app'],
      head: { [DESCRIPTOR]: { link: 'safe/app' } },
      apps: [],
    },
    {
      what: 'whose target changes',
      before: { link: 'safe/app' },
      head: { 'safe/app': TARGETS['wide/app'] },
      apps: [{ path: 'safe/app', gained: [{ name: 'webhook' }] }],
    },
    {
      what: 'that leaves the repository',
      before: TARGETS['safe/app'],
      head: { [DESCRIPTOR]: { link: '/etc/hostname' } },
      apps: [unreadable],
    },
    { what: 'that dangles', before: undefined, head: { [DESCRIPTOR]: { link: 'gone.json' } }, apps: [unreadable] },
    {
      what: 'that loops',
      before: TARGETS['safe/app'],
      head: { [DESCRIPTOR]: { link: DESCRIPTOR } },
      apps: [unreadable],
    },
    {
      what: 'to a folder, or a submodule, is no descriptor',
      before: undefined,
      head: { lib: { link: 'safe/' }, sub: { submodule: '1'.repeat(40) } },
      apps: [],
    },
  ])('$what', async ({ before, head, apps }) => {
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
