import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'rolldown';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { temporaryFolder } from '../support/cleanup.ts';
import { examples, read } from '../support/docs.ts';
import { pullRequest } from '../support/github/server.ts';
import { action, ROOT } from '../support/processes.ts';
import { connectApp, DESCRIPTOR } from '../support/samples.ts';

// GitHub's parser imports JSON in a way that only a bundler accepts.
const outfile = join(temporaryFolder(), 'parser.cjs');
await build({
  input: '@actions/workflow-parser',
  cwd: ROOT,
  platform: 'node',
  output: { file: outfile, format: 'cjs' },
});
const { parseWorkflow, convertWorkflowTemplate, NoOperationTraceWriter } = createRequire(import.meta.url)(outfile);

async function mistakesIn(content) {
  const { context, value } = parseWorkflow({ name: 'workflow.yml', content }, new NoOperationTraceWriter());
  if (value) await convertWorkflowTemplate(context, value);
  return context.errors.getErrors().map(({ message }) => message);
}

const metadata = parse(read('action.yml'));
const workflows = examples.filter(({ data }) => data.jobs).map((example) => ({ ...example, name: example.data.name }));
const EXPRESSIONS = {
  '${{ matrix.app }}': 'deploy',
  '${{ inputs.pull-request }}': '7',
  '${{ secrets.POLICY_TOKEN }}': '',
};

test("GitHub's parser accepts the project's own workflow, and notices a mistake", async () => {
  const own = read('.github/workflows/ci.yml');
  expect(await mistakesIn(own)).toEqual([]);
  expect(await mistakesIn(own.replace('github.ref', 'githb.ref'))).toEqual([expect.stringContaining('githb')]);
});

test('a workflow that follows another names one of these', () => {
  const followed = workflows.flatMap(({ data }) => data.on.workflow_run?.workflows ?? []);
  expect(followed).not.toEqual([]);
  expect(workflows.map(({ name }) => name)).toEqual(expect.arrayContaining(followed));
});

test('a workflow that skips drafts runs when one becomes ready', () => {
  const skipping = workflows.filter(({ data }) => Object.values(data.jobs).some((job) => job.if?.includes('draft')));
  expect(skipping.map(({ data }) => data.on.pull_request.types)).toEqual([
    expect.arrayContaining(['ready_for_review']),
  ]);
});

describe.concurrent.for(workflows)('$name in $page', ({ value, data }) => {
  const [[jobName, job]] = Object.entries(data.jobs);

  test("is accepted by GitHub's parser", async () => {
    expect(await mistakesIn(value)).toEqual([]);
  });

  test("cancels no run, and has no job with the status's name", () => {
    const groups = [data.concurrency, job.concurrency].filter(Boolean);
    expect(groups.filter(({ queue }) => queue !== 'max')).toEqual([]);
    expect(job.name ?? jobName).not.toBe('scope-audit');
  });

  test('uses real inputs, and runs on just the permissions that it asks for', async () => {
    const [step] = job.steps.filter(({ uses }) => uses.includes('/scope-audit@'));
    const inputs = JSON.parse(JSON.stringify(step.with ?? {}).replace(/\$\{\{.*?\}\}/g, (found) => EXPRESSIONS[found]));
    expect(Object.keys(metadata.inputs)).toEqual(expect.arrayContaining(Object.keys(inputs)));
    expect(data.permissions.contents).toBe('read');
    const permissions = ['pull-requests', 'statuses'].filter((name) => data.permissions[name] === 'write');
    const base = { '.github/scope-audit/deploy.yml': 'fail-on: high\n' };
    const otherFiles = { 'acme/policies/scope-audit.yml@main': 'deny: [wiki]\n' };
    const github = await pullRequest(base, { [DESCRIPTOR]: connectApp(['webhook']) }, { permissions, otherFiles });
    for (const event of typeof data.on === 'string' ? [data.on] : Object.keys(data.on)) {
      const run = await action(github, { event, inputs });
      expect([run.code, run.warnings]).toEqual([0, []]);
      expect(Object.keys(run.outputs)).toEqual(Object.keys(metadata.outputs));
    }
    const written = { 'pull-requests': github.comments, statuses: github.statuses };
    expect(Object.keys(written).filter((name) => written[name].length > 0)).toEqual(permissions);
  });
});
