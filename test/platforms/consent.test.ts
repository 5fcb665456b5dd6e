import { expect, test } from 'vitest';
import { isNoteworthy } from '../../src/model/report.ts';
import { renderMarkdown } from '../../src/render/markdown/report.ts';
import { auditChange, change, read } from '../support/audit.ts';
import { connectApp, DESCRIPTOR, forgeApp, manifest } from '../support/samples.ts';

const FILE = 'manifest.yml';
const NOTHING = 'modules: { function: [] }';
const scopes = (list) => `permissions: { scopes: [${list}] }`;
const backend = (entry) => `permissions: { external: { fetch: { backend: [${entry}] } } }`;
const remote = (fields) => `remotes: [{ key: api, ${fields} }]`;
const trigger = (type) => `modules: { webtrigger: [{ key: t, response: { type: ${type} } }] }`;
const provider = (clientId) => `providers: { auth: [{ key: idp, clientId: ${clientId} }] }`;
const stats = (fields) => backend(`{ address: a.example.net, ${fields} }`);
const A = 'baseUrl: "https://a.example.net"';
const REAL_ID = 'a3c1d2e4-7b90-4f21-8c55-0d9e6f1a2b3c';
const withId = (id) => forgeApp(['storage:app']).replace(/app\/.*/, `app/${id}`);
const endpoint = (fields) => `${remote(A)}\nmodules: { endpoint: [{ key: e, remote: api, ${fields} }] }`;
const triggers = (...types) =>
  `modules: { webtrigger: [${types.map((type, index) => `{ key: t${index}, response: { type: ${type} } }`)}] }`;
const twoHosts = (second) => backend(`a.example.net, { address: b.example.net, inScopeEUD: ${second} }`);
const appManaged = (list) => `permissions: { enforcement: app-managed, scopes: [${list}] }`;
const consent = async (before, after) => (await change(FILE, manifest(before), manifest(after))).consent;

test.for([
  [scopes(''), scopes('storage:app'), 'It starts to use `storage:app`.'],
  [scopes('storage:app'), scopes(''), 'It removes `storage:app`.'],
  [NOTHING, 'permissions: { content: { styles: [unsafe-inline] } }', 'It adds `content:styles:unsafe-inline`.'],
  [backend('"*.a.example.net"'), backend('eu.a.example.net'), 'It adds egress to `eu.a.example.net`.'],
  [
    NOTHING,
    `${NOTHING}\noverrides: [{ value: { ${backend('a.example.net')} } }]`,
    'It adds egress to `a.example.net`.',
  ],
  [NOTHING, trigger('dynamic'), 'new dynamic web trigger'],
  [trigger('static'), trigger('dynamic'), 'new dynamic web trigger'],
  [triggers('dynamic', 'static'), triggers('dynamic', 'dynamic'), 'new dynamic web trigger, `t1`'],
  [endpoint('route: { path: /a }'), endpoint('route: { path: /b }'), 'the endpoint `e`'],
  [remote(`${A}, storage: { inScopeEUD: false }`), remote(`${A}, storage: { inScopeEUD: true }`), "end users' data"],
  [NOTHING, remote(A), 'adds a remote, or changes the URL of one: `api`'],
  [remote(A), remote('baseUrl: "https://a.example.net/v2"'), 'changes the URL'],
  [remote(A), remote('baseUrl: { default: "https://a.example.net", EU: "https://a.example.net" }'), 'changes the URL'],
  [remote(A), remote('configurable: {}'), 'makes the remote `api` configurable'],
  [stats('inScopeEUD: false'), stats('inScopeEUD: true'), "end users' data"],
  [backend('a.example.net'), stats('category: analytics'), 'egress category'],
  [NOTHING, 'permissions: { external: { configurable: { enabled: true } } }', 'egress configurable'],
  [NOTHING, provider('one'), 'adds the provider'],
  [provider('one'), NOTHING, 'removes the provider'],
  [provider('one'), provider('two'), 'client id'],
  ...['llm', 'sql', 'objectStore'].map((type) => [NOTHING, `modules: { ${type}: [{ key: m }] }`, `module:${type}`]),
  [NOTHING, `${NOTHING}\nservices: [{ key: s }]`, 'module:services'],
])('from %j to %j is major', async ([before, after, reason]) => {
  expect(await consent(before, after)).toEqual([expect.stringContaining(reason)]);
});

test.for([
  [remote(A), NOTHING],
  [backend('a.example.net'), NOTHING],
  [backend('a.example.net'), backend('"https://a.example.net"')],
  [NOTHING, trigger('static')],
  [triggers('dynamic'), triggers('dynamic', 'dynamic')],
  [twoHosts(false), twoHosts(true)],
  [endpoint('route: { path: /a }'), NOTHING],
  [trigger('dynamic'), trigger('static')],
  [NOTHING, `${remote('configurable: { supportedPatterns: ["*"] }')}\n${backend('{ remote: api }')}`],
  [backend('"https://a.example.net"'), `${remote(A)}\n${backend('{ remote: api }')}`],
  [stats('inScopeEUD: true'), stats('inScopeEUD: false')],
  [remote('baseUrl: "${A}"'), remote('baseUrl: "${B}"')],
  [NOTHING, 'modules: { "rovo:agent": [{ key: m }] }'],
])('from %j to %j is minor', async ([before, after]) => {
  expect(await consent(before, after)).toEqual([]);
});

test('a new app needs none, and a new identity is another app', async () => {
  const app = withId(REAL_ID);
  expect((await read(FILE, app)).consent).toEqual([]);
  expect((await change(FILE, app, withId(REAL_ID.replace('a', 'b')))).consent).toEqual([
    expect.stringContaining('anew'),
  ]);
  const rekeyed = (key) => change(DESCRIPTOR, connectApp(['READ']), connectApp(['READ'], { key }));
  expect([(await rekeyed('other')).consent.length, (await rekeyed('{{key}}')).consent.length]).toEqual([1, 0]);
});

test('a reason brings a comment and never fails the gate', async () => {
  const app = forgeApp(['storage:app']);
  const report = await auditChange(
    { [FILE]: app },
    { [FILE]: `${app}  licensing: { enabled: true }\n` },
    { failOn: 'low' },
  );
  expect([report.verdict, report.severity, isNoteworthy(report)]).toEqual(['pass', 'none', true]);
  expect(renderMarkdown(report)).toMatch(/gains nothing, but each site.*major version.*licensing on/s);
});

test.for([
  { before: scopes(''), after: scopes('read:jira-work'), effect: 'approval' },
  { before: scopes('read:jira-user'), after: scopes('read:jira-work'), effect: 'approval' },
  { before: scopes('read:jira-work'), after: scopes(''), effect: 'bulk-upgrade' },
  { before: provider('one'), after: NOTHING, effect: 'bulk-upgrade' },
  { before: endpoint('route: { path: /a }'), after: endpoint('route: { path: /b }'), effect: 'bulk-upgrade' },
  { before: endpoint(''), after: endpoint('auth: { appUserToken: { enabled: true } }'), effect: 'approval' },
  { before: appManaged(''), after: appManaged('read:jira-work'), effect: 'permissions-wait' },
  { before: appManaged(''), after: appManaged('read:jira-work, storage:app'), effect: 'approval' },
])('from $before to $after takes $effect', async ({ before, after, effect }) => {
  expect((await change(FILE, manifest(before), manifest(after))).consentEffect).toBe(effect);
});

test('a removed scope does not say that an admin must accept it', async () => {
  const markdown = renderMarkdown(await auditChange({ [FILE]: forgeApp(['storage:app']) }, { [FILE]: forgeApp([]) }));
  expect(markdown).toContain('`forge version bulk-upgrade`');
  expect(markdown).not.toMatch(/must (likely )?accept/);
});

test.for(['your-app-id', '<APP_ID>', '00000000-0000-0000-0000-000000000000'])(
  'filling in %s is no news',
  async (id) => {
    expect(await change(FILE, withId(id), withId(REAL_ID))).toMatchObject({ consent: [], notes: [] });
  },
);

test.for([
  { before: {}, after: { enableLicensing: true }, reasons: ['free to paid'] },
  { before: { enableLicensing: true }, after: { enableLicensing: false }, reasons: [] },
  { before: { apiVersion: 1 }, after: { apiVersion: 2 }, reasons: ['`apiVersion`'] },
  { before: {}, after: { apiVersion: 1 }, reasons: [] },
  { before: { key: 'my-add-on' }, after: {}, reasons: [] },
])('on Connect, from $before to $after has the reasons $reasons', async ({ before, after, reasons }) => {
  const app = await change(DESCRIPTOR, connectApp(['READ'], before), connectApp(['READ'], after));
  expect(app.consent).toEqual(reasons.map((reason) => expect.stringContaining(reason)));
});

test.for([
  { what: 'egress', permissions: ', external: { images: [cdn.example.net] }', reasons: [] },
  { what: 'a content rule', permissions: ', content: { styles: [unsafe-inline] }', reasons: [] },
  { what: 'storage', scope: ', storage:app', reasons: ['asks for more'] },
  { what: 'licensing', app: '  licensing: { enabled: true }', reasons: ['licensing differs'] },
  {
    what: 'the same licensing',
    connect: { enableLicensing: true },
    app: '  licensing: { enabled: true }',
    reasons: [],
  },
])('a move from Connect with $what has the reasons $reasons', async (row) => {
  const { scope = '', permissions = '', app = '', connect, reasons } = row;
  const successor =
    manifest(`permissions: { scopes: [read:connect-jira${scope}]${permissions} }`, 'deploy-helper') + app;
  const { apps } = await auditChange({ [DESCRIPTOR]: connectApp(['READ'], connect) }, { [FILE]: successor });
  expect(apps[0].consent).toEqual(reasons.map((reason) => expect.stringContaining(reason)));
});
