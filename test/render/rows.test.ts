import pc from 'picocolors';
import { expect, test } from 'vitest';
import { renderJson } from '../../src/render/json.ts';
import { inlineComments } from '../../src/render/markdown/inline.ts';
import { renderMarkdown } from '../../src/render/markdown/report.ts';
import { renderText } from '../../src/render/text.ts';
import { auditChange } from '../support/audit.ts';
import { connectApp, DESCRIPTOR, forgeApp, manifest, POLICY } from '../support/samples.ts';

const WITH_PROVIDER = manifest(`permissions:
  external:
    fetch:
      backend: [graph.example.com]
    images: [graph.example.com]
remotes:
  - { key: graph, baseUrl: "https://graph.example.com" }
providers:
  auth:
    - key: calendar
      scopes:
        - events.read
        - profile
      remotes: [graph]`);
const GRANTS = [
  'egress:backend:graph.example.com',
  'egress:images:graph.example.com',
  'provider:calendar',
  'provider:calendar:events.read',
  'provider:calendar:profile',
  'remote:https://graph.example.com',
];

const discussion = async () => ({ conversation: { comments: [], reviews: [], threads: [] } });
const addProvider = (policy) =>
  auditChange(
    { [POLICY]: policy, 'manifest.yml': manifest('permissions: {}') },
    { 'manifest.yml': WITH_PROVIDER },
    { discussion },
  );
const rowsIn = (markdown) => [...markdown.matchAll(/^\| \S+&nbsp;(\w+) \| (.*?) \|/gm)].map(([, ...cells]) => cells);

test('a host is one row and a provider is one row, and JSON and the approval keep every grant', async () => {
  const report = await addProvider('fail-on: medium\napprovers: [acme/security]');
  const markdown = renderMarkdown(report);
  expect(rowsIn(markdown)).toEqual([
    ['high', 'host `graph.example.com`'],
    ['high', 'provider `calendar`'],
  ]);
  expect(markdown).toContain('Use its scopes `events.read` and `profile`');
  expect(markdown).toContain('The gate fails on 2 findings');
  expect(/^\/approve-scopes manifest.yml (.*)/m.exec(markdown)[1].split(' ').sort()).toEqual(GRANTS);
  const { gained } = JSON.parse(renderJson(report)).apps[0];
  expect(gained.map(({ name }) => name).sort()).toEqual(GRANTS);
  expect(renderText(report, pc.createColors(false)).match(/^ {2}\+ /gm)).toHaveLength(2);
  expect(inlineComments(report).map(({ keys }) => keys.length)).toEqual([2, 3]);
});

test('a grant that the policy denies leaves the row of its provider', async () => {
  const markdown = renderMarkdown(await addProvider('deny: ["provider:calendar:profile"]'));
  expect(markdown.match(/^.*⛔.*/gm)).toEqual([expect.stringContaining('| `provider:calendar:profile` |')]);
});

test('a doubt is stated once for all the scopes that it is about', async () => {
  const report = await auditChange(
    { 'manifest.yml': forgeApp([]) },
    { 'manifest.yml': forgeApp(['read:jira-work', 'write:jira-work']) },
  );
  for (const output of [renderMarkdown(report), renderText(report, pc.createColors(false))])
    expect(output.match(/Cannot tell.*/g)).toEqual([
      expect.stringMatching(/write:jira-work.*read:jira-work.*need them/),
    ]);
});

test('a lesser problem comes after the table of worse gains', async () => {
  const report = await auditChange(
    { [DESCRIPTOR]: connectApp([]) },
    { [DESCRIPTOR]: connectApp(['repository:write', 'repository']) },
  );
  expect(renderMarkdown(report)).toMatch(/\| `repository:write` \|[\s\S]*· `redundant-scope` ·/);
});

test.for([
  { backup: 'app/atlassian-connect.backup.json', scopes: ['repository:admin'] },
  { backup: 'app/atlassian-connect-simple.json', scopes: ['repository:write'] },
])('the headline names the real app and not $backup', async ({ backup, scopes }) => {
  const report = await auditChange(
    { 'README.md': '' },
    {
      [backup]: connectApp(scopes, { name: 'Spare' }),
      'app/atlassian-connect.json': connectApp(['repository:write'], { name: 'Real' }),
    },
  );
  expect(renderMarkdown(report)).toMatch(/^> \*\*Real\*\* .*1 other file below[\s\S]*^\*\*Real[\s\S]*^\*\*Spare/m);
});

test('of two descriptors with one key, the headline names the worse unless it is named like a backup', async () => {
  const report = await auditChange(
    { 'README.md': '' },
    {
      'atlassian-connect.json': connectApp(['repository'], { name: 'Staging' }),
      'atlassian-connect.prod.json': connectApp(['repository:admin'], { name: 'Production' }),
    },
  );
  expect(renderMarkdown(report)).toMatch(/^> \*\*Production\*\* /m);
});
