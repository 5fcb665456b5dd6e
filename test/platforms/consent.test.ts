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
const consent = async (before, after) => (await change(FILE, manifest(before), manifest(after))).consent;

test.for([
  [scopes(''), scopes('storage:app'), 'It adds `storage:app`.'],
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
  [NOTHING, remote(A), 'adds the remote `api`'],
  [remote(A), remote('baseUrl: "https://a.example.net/v2"'), 'changes its URL'],
  [remote(A), remote('baseUrl: { default: "https://a.example.net", EU: "https://a.example.net" }'), 'changes its URL'],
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
  const app = forgeApp(['storage:app']);
  expect((await read(FILE, app)).consent).toEqual([]);
  expect((await change(FILE, app, app.replace('1111', '2222'))).consent).toEqual([expect.stringContaining('anew')]);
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
