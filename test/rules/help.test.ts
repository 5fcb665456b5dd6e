import { expect, test } from 'vitest';
import { renderMarkdown } from '../../src/render/markdown/report.ts';
import { renderSarif } from '../../src/render/sarif.ts';
import { auditChange } from '../support/audit.ts';
import { pullRequest } from '../support/github/server.ts';
import { action, cli, cliJson } from '../support/processes.ts';
import { connectApp, DESCRIPTOR } from '../support/samples.ts';

const BASE = { [DESCRIPTOR]: connectApp(['repository']) };
const HEAD = { [DESCRIPTOR]: connectApp(['repository', 'teleport']) };
const PAGE = 'https://github.example.com/acme/scope-audit/blob/v1/docs/rules.md';

test('the Action links a problem to the page of rules of the version that runs', async () => {
  const github = await pullRequest(BASE, HEAD);
  const run = await action(github, { env: { GITHUB_ACTION_REPOSITORY: 'acme/scope-audit', GITHUB_ACTION_REF: 'v1' } });
  for (const text of [github.comments[0].body, github.inline[0].body, run.summary])
    expect(text).toContain(`[\`unknown-scope\`](${PAGE}#unknown-scope)`);
});

test('SARIF holds the help, and links to the page where its address is known', async () => {
  const report = await auditChange(BASE, HEAD);
  const ruleIn = (each) => JSON.parse(renderSarif(each)).runs[0].tool.driver.rules[0];
  expect(ruleIn(report).help.markdown).toContain('**Why it matters.**');
  expect(ruleIn(report).helpUri).toBeUndefined();
  expect(ruleIn({ ...report, rulesUrl: PAGE }).helpUri).toBe(`${PAGE}#unknown-scope`);
  expect(renderMarkdown(report)).toContain('`scope-audit explain unknown-scope`');
});

test('explain prints a rule, and names the rule that a typo is near', async () => {
  const [text, json, typo] = await Promise.all([
    cli(['explain', 'missing-scope']),
    cliJson(['explain', 'unreadable']),
    cli(['explain', 'missing-scopes']),
  ]);
  expect(text.stdout).toMatch(/^missing-scope · rule · medium\n.*route`\/rest.*Why it matters: .*Fix: .*advice/s);
  expect(json).toMatchObject({ rule: 'unreadable', when: expect.stringContaining('past a limit,') });
  expect(typo).toMatchObject({ code: 2, stderr: expect.stringContaining("The nearest is 'missing-scope'") });
});
