import { expect, test } from 'vitest';
import { auditChange, change, read } from '../support/audit.ts';
import { folderWith } from '../support/cleanup.ts';
import { cli } from '../support/processes.ts';
import { manifest, POLICY } from '../support/samples.ts';

const FILE = 'manifest.yml';
const NOTHING = 'modules: { function: [] }';
const external = (lists) => `permissions: { external: { ${lists} } }`;
const analytics = (host, userData) =>
  external(`fetch: { client: [{ address: "${host}", category: analytics, inScopeEUD: ${userData} }] }`);
const IMAGE = external('images: [cdn.example.net]');
const messages = ({ problems }) => problems.filter(({ rule }) => rule === 'runs-on-atlassian').map((p) => p.message);

test.for([
  { after: IMAGE, cause: 'the address `cdn.example.net`' },
  { after: external('fetch: { backend: [api.atlassian.com] }'), cause: '`api.atlassian.com`' },
  { after: analytics('*.posthog.com', true), cause: '`*.posthog.com`' },
  { after: analytics('notposthog.com', false), cause: '`notposthog.com`' },
  { after: external('configurable: { enabled: true }'), cause: 'configurable egress' },
  { after: 'remotes: [{ key: api, baseUrl: "https://api.example.net" }]', cause: 'the remote `api`' },
  { after: 'providers: { auth: [{ key: idp }] }', cause: 'the provider `idp`' },
  { after: 'modules: { webtrigger: [{ key: hook }] }', cause: 'the dynamic web trigger `hook`' },
  { after: `${NOTHING}\nconnectModules: { "jira:generalPages": [{ key: p }] }`, cause: 'Connect modules' },
])('the badge is lost to $cause', async ({ after, cause }) => {
  expect(messages(await change(FILE, manifest(NOTHING), manifest(after)))).toEqual([expect.stringContaining(cause)]);
});

test.for([
  { what: 'listed analytics', after: analytics('*.posthog.com', false) },
  { what: 'a reserved name', after: external('images: [cdn.app.invalid]') },
  { what: 'navigation', after: external('navigation: [docs.example.net]') },
  { what: 'a static web trigger', after: 'modules: { webtrigger: [{ key: hook, response: { type: static } }] }' },
  { what: 'a language model', after: 'modules: { llm: [{ key: m }] }' },
  { what: 'a badge that was lost before', before: 'modules: { webtrigger: [{ key: hook }] }', after: IMAGE },
  { what: 'permissions that were unknown', before: 'permissions: ${PERMISSIONS}', after: IMAGE },
])('nothing is said for $what', async ({ before = NOTHING, after }) => {
  expect(messages(await change(FILE, manifest(before), manifest(after)))).toEqual([]);
});

test('the badge is lost when a reserved name gives way to a real one', async () => {
  expect(messages(await change(FILE, manifest(external('images: [cdn.app.test]')), manifest(IMAGE)))).toHaveLength(1);
});

test('nothing is said for a new app, or for a piece of a manifest', async () => {
  expect(messages(await read(FILE, manifest(IMAGE)))).toEqual([]);
  expect(messages(await change(FILE, 'permissions: { scopes: [storage:app] }', IMAGE))).toEqual([]);
});

test.for([
  { policy: 'fail-on: low', verdict: 'pass' },
  { policy: 'deny: [runs-on-atlassian]', verdict: 'fail' },
])('with $policy, and the address allowed, the verdict is $verdict', async ({ policy, verdict }) => {
  const base = { [FILE]: manifest(NOTHING), [POLICY]: `${policy}\nallow: [{ grant: egress }]` };
  expect((await auditChange(base, { [FILE]: manifest(IMAGE) })).verdict).toBe(verdict);
});

test('show says what rules the badge out', async () => {
  const { stdout } = await cli(['show', FILE], { cwd: folderWith({ [FILE]: manifest(IMAGE) }) });
  expect(stdout).toContain("The Runs on Atlassian badge is ruled out by the address 'cdn.example.net'.");
});
