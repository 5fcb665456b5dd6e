import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { renderGitlab } from '../../src/render/gitlab.ts';
import { cloneOf, shell } from '../cli/support.ts';
import { auditChange } from '../support/audit.ts';
import { read } from '../support/docs.ts';
import { ROOT } from '../support/processes.ts';
import { repositoryWith } from '../support/repository.ts';
import { connectApp, DESCRIPTOR, POLICY } from '../support/samples.ts';

const BASE = { [DESCRIPTOR]: connectApp(['issue']) };
const entriesFor = async (base, head) => JSON.parse(renderGitlab(await auditChange(base, head, { usage: false })));

test('an entry has the fields that GitLab requires, and an accepted finding has no entry', async () => {
  const base = { ...BASE, [POLICY]: 'allow: [{ grant: wiki }]' };
  expect(await entriesFor(base, { [DESCRIPTOR]: connectApp(['issue', 'wiki', 'webhook']) })).toEqual([
    {
      description: expect.stringMatching(/^Gains 'webhook'/),
      check_name: 'scope-audit/new-scope',
      fingerprint: expect.stringMatching(/^[0-9a-f]{64}$/),
      severity: 'major',
      location: { path: DESCRIPTOR, lines: { begin: 11 } },
    },
  ]);
  expect(await entriesFor(BASE, { 'a.txt': 'a\n' })).toEqual([]);
});

test('fingerprints differ from each other, and stay the same when lines move', async () => {
  const head = (padding) => ({
    [DESCRIPTOR]: padding + connectApp(['issue', 'issue:write', 'teleport', 'repository:admin']),
    'app.ts': `${padding}export default { ...${connectApp(undefined, { key: 'code' })}, scopes: process.env.SCOPES.split(',') };`,
    [POLICY]: `${padding}allow:\n  - { reason: One }\n  - { reason: Two }\n`,
  });
  const [before, after] = [await entriesFor(BASE, head('')), await entriesFor(BASE, head('\n\n'))];
  expect(new Set(before.map(({ severity }) => severity))).toEqual(new Set(['info', 'minor', 'major', 'critical']));
  expect(before.filter(({ check_name }) => /invalid-policy|dynamic-scopes/.test(check_name))).toHaveLength(3);
  expect(new Set(before.map(({ fingerprint }) => fingerprint)).size).toBe(before.length);
  expect(after.map(({ fingerprint, location }) => [fingerprint, location.lines.begin])).toEqual(
    before.map(({ fingerprint, location }) => [fingerprint, location.lines.begin + 2]),
  );
});

test("the docs' job fails a merge request with its report, and writes an empty one on the default branch", () => {
  const job = parse(/```yml\n(scope-audit:[^`]+)```/.exec(read('docs/cli.md'))[1])['scope-audit'];
  const origin = repositoryWith(BASE, { [DESCRIPTOR]: connectApp(['issue', 'webhook']) });
  const script = job.script
    .join('\n')
    .replace(/^scope-audit/gm, `"${process.execPath}" "${join(ROOT, 'dist/cli.js')}"`);
  const reportIn = (cwd) => JSON.parse(readFileSync(join(cwd, job.artifacts.reports.codequality), 'utf8'));

  const mergeRequest = cloneOf(origin, '--single-branch --branch change');
  expect(() => shell(mergeRequest, `CI_MERGE_REQUEST_TARGET_BRANCH_NAME=main\n${script}`)).toThrow('The gate fails');
  expect(reportIn(mergeRequest)).toMatchObject([{ severity: 'major' }]);

  const defaultBranch = cloneOf(origin, '--single-branch');
  shell(defaultBranch, `CI_DEFAULT_BRANCH=main\n${script}`);
  expect(reportIn(defaultBranch)).toEqual([]);
});
