import { expect, test } from 'vitest';
import { change, names, read, rules } from '../support/audit.ts';
import { forgeApp, manifest } from '../support/samples.ts';

const FILE = 'manifest.yml';
const from = (before, after) => change(FILE, manifest(before), manifest(after));
const egress = (type, address) =>
  `permissions:\n  external: ${type === 'backend' ? `{ fetch: { backend: ["${address}"] } }` : `{ ${type}: ["${address}"] }`}`;

test('every kind of grant is read, with its severity and its line', async () => {
  const app = await read(
    FILE,
    manifest(`
permissions:
  scopes:
    storage:app: {}
    read:jira-work: { allowImpersonation: true }
    read:jira-user: { allowImpersonation: false }
  content:
    scripts: [unsafe-eval]
    styles: [unsafe-inline]
  external:
    configurable: { enabled: true }
    fetch:
      backend: ["*", { remote: api }]
      client: [{ address: api.example.com }]
    images: ["*.example.com"]
remotes:
  - key: api
    baseUrl:
      default: https://us.example.com/v1
      EU: https://eu.example.com
providers:
  auth:
    - key: google
      scopes: [profile]
modules:
  endpoint:
    - { key: hook, remote: api, auth: { appSystemToken: { enabled: true }, appUserToken: { enabled: false } } }
  webtrigger:
    - key: ping
  apiRoute:
    - { key: route, scopes: ["write:jira-work"] }`),
  );
  expect(app.gained.map(({ severity, name, line }) => `${severity} ${name} ${line}`)).toEqual([
    'critical egress:backend:* 12',
    'critical impersonate:read:jira-work 4',
    'high content:scripts:unsafe-eval 7',
    'high egress:backend:https://eu.example.com 12',
    'high egress:backend:https://us.example.com/v1 12',
    'high egress:client:api.example.com 13',
    'high egress:configurable 10',
    'high provider:google 22',
    'high provider:google:profile 23',
    'high remote-token:system:https://eu.example.com 26',
    'high remote-token:system:https://us.example.com 26',
    'high remote:https://eu.example.com 19',
    'high remote:https://us.example.com 18',
    'high webtrigger:ping 28',
    'medium egress:images:*.example.com 14',
    'medium module:apiRoute 29',
    'medium read:jira-user 5',
    'medium read:jira-work 4',
    'low content:styles:unsafe-inline 8',
    'low storage:app 3',
  ]);
});

test.for([
  ['manage:confluence-configuration', 'critical'],
  ['act-as-user:connect-jira', 'critical'],
  ['delete:space:confluence', 'critical'],
  ['write:space.permission:confluence', 'critical'],
  ['delete:project.avatar:jira', 'high'],
  ['read:app-user-token', 'high'],
  ['summon:dragon:jira', 'high'],
  ['read:permission:bitbucket', 'medium'],
  ['search:confluence', 'medium'],
])('%s is %s', async ([name, severity]) => {
  expect((await read(FILE, forgeApp([name]))).gained).toMatchObject([{ name, severity }]);
});

test("scopes imply nothing, but those from Connect likely keep Connect's chain", async () => {
  expect(names((await read(FILE, forgeApp(['write:repository:bitbucket']))).gained)).toEqual([
    'write:repository:bitbucket',
  ]);
  expect((await read(FILE, forgeApp(['write:connect-jira']))).gained).toMatchObject([
    {},
    { name: 'read:connect-jira', inferred: true },
  ]);
});

test('a name that mentions Bitbucket must be one of its 19', async () => {
  const problems = [{ rule: 'unknown-scope', message: expect.stringContaining('mean `read:repository:bitbucket`') }];
  expect(await read(FILE, forgeApp(['read:bitbucket:repository']))).toMatchObject({ gained: [], problems });
});

test.for([
  ['backend', '*.example.com', 'api.example.com', false],
  ['backend', '*.example.com', '*.eu.example.com', false],
  ['backend', '*.example.com', 'example.com', true],
  ['backend', '*.example.com', 'badexample.com', true],
  ['backend', '*.example.com', 'evil.example.net/.example.com', true],
  ['backend', '*.example.com', '${HOST}.example.com', true],
  ['backend', '*.example.com', '$HOST.example.com', true],
  ['backend', '*.example.com', '<HOST>.example.com', true],
  ['backend', 'example.com', 'api.example.com', true],
  ['backend', 'api.example.com', '*.example.com', true],
  ['backend', 'api.example.com', 'https://API.example.com/v2', false],
  ['backend', 'api.example.com', 'http://api.example.com', true],
  ['backend', 'api.example.com', 'api.example.com:8443', true],
  ['backend', '*', 'wss://example.com', false],
  ['backend', 'https://*', '*', true],
  ['scripts', 'https://cdn.example.com/a.js', 'https://cdn.example.com/b.js', true],
  ['scripts', 'https://cdn.example.com/js/', 'https://cdn.example.com/js/b.js', false],
  ['scripts', 'https://cdn.example.com/js/', 'https://cdn.example.com/js/../b.js', true],
  ['scripts', 'https://cdn.example.com/a.js', 'https://cdn.example.com', true],
])('%s egress from %s to %s is a gain: %s', async ([type, before, after, isGain]) => {
  expect(names((await from(egress(type, before), egress(type, after))).gained)).toEqual(
    isGain ? [`egress:${type}:${after}`] : [],
  );
});

test('one type of egress does not cover another', async () => {
  expect(names((await from(egress('images', '*'), egress('backend', 'example.com'))).gained)).toEqual([
    'egress:backend:example.com',
  ]);
});

test("changing only a remote's baseUrl moves its egress", async () => {
  const body = (host) =>
    `permissions:\n  external: { fetch: { backend: [{ remote: api }] } }\nremotes:\n  - key: api\n    baseUrl: https://${host}`;
  expect((await from(body('a.example.net'), body('b.example.net'))).gained).toMatchObject([
    { name: 'egress:backend:https://b.example.net', line: 5 },
    { name: 'remote:https://b.example.net', line: 5 },
  ]);
});

test("a variable's default proves nothing, but changing it is a change", async () => {
  const body = (scope, url) =>
    `environment:\n  variables:\n    - { key: S, default: "${scope}" }\n    - { key: U, default: "${url}" }\npermissions:\n  scopes:\n    - \${S}\nremotes:\n  - key: api\n    baseUrl: \${U}`;
  const before = body('storage:app', 'https://a.example.net');
  expect(rules(await read(FILE, manifest(before)))).toEqual(['dynamic-scopes']);
  expect(await from(before, body('storage:app', 'https://b.example.net'))).toMatchObject({
    problems: [],
    gained: [{ name: 'remote:https://b.example.net', inferred: true }],
  });
  expect(rules(await from(before, body('manage:jira-project', 'https://a.example.net')))).toEqual(['dynamic-scopes']);
});

test.for([
  ['permissions:\n  scopes: read:jira-work', 'unreadable'],
  ['permissions: everything', 'unreadable'],
  ['permissions:\n  external:\n    frames: [{ url: example.com }]', 'unreadable'],
  ['permissions:\n  external: ${EXTERNAL}', 'dynamic-scopes'],
])('%j hides nothing', async ([body, rule]) => {
  expect(rules(await read(FILE, manifest(body)))).toEqual([rule]);
});
