import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scopeAudit } from '../cli/support.ts';
import { auditChange, change, descriptorsIn, read } from '../support/audit.ts';
import { folderWith } from '../support/cleanup.ts';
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
  {
    what: "a service's settings inside a configuration",
    path: 'config.json',
    source: json({ service: { key: 'a', baseUrl: 'b', authentication: { type: 'jwt' } } }),
  },
  {
    what: 'a key and scopes inside a configuration',
    path: 'config.json',
    source: json({ service: { key: 'a', name: 'A', baseUrl: 'b', scopes: ['issue'] } }),
  },
  { what: 'a list of words', path: 'words.json', source: json(['key', 'baseUrl', 'scopes']) },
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
    {
      what: 'whose absolute target reads like a path of the repository',
      before: TARGETS['safe/app'],
      head: { [DESCRIPTOR]: { link: '/safe/app' } },
      apps: [unreadable],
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

test.for([
  { what: 'has a usual name', path: 'descriptor', target: 'wide' },
  { what: 'has the name of JSON', path: 'app.json', target: 'wide' },
  { what: 'leads to JSON', path: 'served', target: 'wide.json' },
  { what: 'leads into a folder', path: 'served', target: 'apps/wide' },
])('a new link to a descriptor is followed when it $what', async ({ path, target }) => {
  const base = { [target]: connectApp(['webhook'], { key: '{{key}}' }) };
  expect((await auditChange(base, { [path]: { link: target } })).apps).toMatchObject([{ path, status: 'added' }]);
});

test('a link that was a descriptor is followed whatever its name and its target', async () => {
  const base = { served: connectApp(['issue']), wide: connectApp(['issue', 'webhook']) };
  expect((await auditChange(base, { served: { link: 'wide' } })).apps).toMatchObject([
    { gained: [{ name: 'webhook' }] },
  ]);
});

test("a link is read in its target's syntax, or else in its own", async () => {
  const code = `export default ${connectApp(['webhook'], { key: '{{key}}' })}`;
  for (const [path, target] of [
    ['app.json', 'app.js'],
    ['app.js', 'lib/app'],
  ]) {
    const { apps } = await auditChange({ [target]: code }, { [path]: { link: target } });
    expect(apps).toMatchObject([{ path, gained: [{ name: 'webhook' }] }]);
  }
});

test.for([
  { spelling: '\\x73copes', path: 'a.js' },
  { spelling: '\\u0073copes', path: 'a.js' },
  { spelling: 'sco\\\npes', path: 'a.js' },
  { spelling: '\\u{000073}copes', path: 'a.js' },
  { spelling: '\\163copes', path: 'a.py' },
  { spelling: '\\U00000073copes', path: 'a.yml' },
])('a descriptor is found in $path when a key is spelled $spelling', async ({ spelling, path }) => {
  const source = `${path === 'a.yml' ? '' : 'x = '}{ "baseUrl": "b", "modules": { "repoPages": [] }, "${spelling}": ["webhook"] }`;
  expect((await read(path, source)).gained).toMatchObject([{ name: 'webhook' }]);
});

test.for([
  { what: 'its key, address and authentication', app: "key: 'a', baseUrl: url, authentication: { type: 'jwt' }" },
  { what: 'its list of scopes', app: "key: 'a', modules, baseUrl, scopes: ['issue'], name: 'A'" },
  { what: 'its outline', app: "key, baseUrl, modules: { repoPages: [] }, scopes, name: 'descriptor'" },
])('a descriptor in a large source file is found by $what', async ({ app }) => {
  const source = `${'// A line of something else.\n'.repeat(4000)}export default { ${app} };`;
  expect(await descriptorsIn('a.js', source)).toHaveLength(1);
});

test.for([
  { what: 'a key at its top', fields: { apiMigrations: { gdpr: true } }, platform: 'connect', product: undefined },
  { what: 'a scope', fields: { scopes: ['SPACE_ADMIN'] }, platform: 'connect', product: 'confluence' },
  {
    what: 'scopes of two products',
    fields: { scopes: ['SPACE_ADMIN', 'PROJECT_ADMIN'] },
    platform: 'connect',
    product: undefined,
  },
  {
    what: "a scope of Bitbucket's",
    fields: { scopes: ['issue'] },
    platform: 'bitbucket-connect',
    product: 'bitbucket',
  },
])('$what shows $platform, and the product $product', async ({ fields, platform, product }) => {
  const [found] = await descriptorsIn('a.json', connectApp(undefined, fields));
  expect([found.platform, found.product]).toEqual([platform, product]);
});

test.for([{ scopes: [], contexts: ['account'] }, { scopes: ['repository:everything'] }])(
  '%j hints at Bitbucket',
  async (fields) => {
    expect(await descriptorsIn('a.json', connectApp(undefined, fields))).toMatchObject([
      { likelyPlatform: 'bitbucket-connect' },
    ]);
  },
);

test.for([
  { kind: 'HipChat', source: json({ key: 'a', capabilities: {} }) },
  { kind: 'Stride', source: json({ key: 'a', modules: { 'chat:bot': [] } }) },
  { kind: 'Slack', source: 'display_information:\n  name: a\n' },
  { kind: 'Slack', source: 'oauth_config:\n  scopes: {}\n' },
  { kind: 'Cloud Foundry', source: 'applications:\n  - name: a\n' },
  { kind: 'Kafka', source: 'connector.class=File\n' },
  { kind: 'Spring', source: 'spring.application.name=a\n' },
  { kind: 'Spring', source: 'server:\n  port: 1\n' },
])('a user who names $source is told that it is for $kind', async ({ kind, source }) => {
  expect(await scopeAudit(['show', join(folderWith({ file: source }), 'file')])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining(kind),
  });
});

test('a descriptor in a test folder is no fixture when the user names it', async () => {
  const folder = folderWith({ 'test/a.json': connectApp(['webhook']) });
  const { stdout } = await scopeAudit(['show', join(folder, 'test/a.json'), '--format=json']);
  expect(JSON.parse(stdout).apps).toMatchObject([{ gained: [{ severity: 'high' }] }]);
});

test('through GitHub, a new descriptor that a query returns only in part is downloaded', async () => {
  const app = (key) => connectApp(['webhook'], { key, description: 'a'.repeat(600_000) });
  const utf16 = (key) => Buffer.from(`\ufeff${connectApp(['webhook'], { key })}`, 'utf16le');
  const head = { served: app('a'), 'app.txt': utf16('b'), descriptor: utf16('c') };
  const { report } = await action(await pullRequest({}, head), { inputs: { usage: false } });
  expect(report.apps).toMatchObject(Object.keys(head).map(() => ({ gained: [{ name: 'webhook' }], problems: [] })));
});
