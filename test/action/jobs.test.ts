import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { pullRequest } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { connectApp, DESCRIPTOR } from '../support/samples.ts';

const NAMES = ['a', 'b'];
const app = (name, scopes) => ({ [`${name}/${DESCRIPTOR}`]: connectApp(scopes, { key: name }) });
const BASE = {
  ...app('a', ['repository']),
  ...app('b', ['repository']),
  'a.yml': 'fail-on: high\nignore: ["b/**"]\n',
  'b.yml': 'fail-on: high\nignore: ["a/**"]\n',
};
const gain = (name) => app(name, ['repository:admin']);
const approve = (github, name) =>
  github.comment('maintainer', `/approve-scopes ${name}/${DESCRIPTOR} repository:admin`);
const job = (github, name, inputs = {}) =>
  action(github, { inputs: { config: `${name}.yml`, 'commit-status': true, ...inputs } });
const SET_ID = [expect.stringContaining('Set `id`')];

describe.concurrent('a job for each app', () => {
  test('has its own status, comments and SARIF category with `id`', async () => {
    const github = await pullRequest(BASE, gain('a'));
    await job(github, 'a', { id: 'a' });
    const quiet = await job(github, 'b', { id: 'b', 'sarif-file': 'b.sarif' });
    expect(NAMES.map((name) => github.stateOf(`scope-audit/${name}`))).toEqual(['failure', 'success']);
    expect([quiet.writes.length, quiet.warnings]).toEqual([1, []]);
    expect(JSON.parse(readFileSync(join(quiet.cwd, 'b.sarif'), 'utf8')).runs[0].automationDetails.id).toBe(
      'scope-audit/b/',
    );

    github.push({ ...gain('b'), ...app('a', ['repository']) });
    for (const name of ['b', 'a']) await job(github, name, { id: name });
    expect(github.summaries).toEqual([
      expect.stringMatching(/No new power remains[\s\S]*<sub>Job `a`/),
      expect.stringMatching(/repository:admin[\s\S]*<sub>Job `b`/),
    ]);
    expect(github.inline.map(({ path }) => path)).toEqual([`b/${DESCRIPTOR}`]);
  });

  test("neither turns green nor erases another's work without `id`, at a later commit too", async () => {
    const github = await pullRequest(BASE, gain('a'));
    for (const round of [1, 2]) {
      github.push({ 'notes.txt': `${round}\n` });
      await job(github, 'a');
      expect(await job(github, 'b')).toMatchObject({ code: 0, writes: [], warnings: SET_ID });
    }
    expect([github.stateOf(), github.summaries.length, github.inline.length]).toEqual(['failure', 1, 1]);
  });

  test('leaves the inline comments of a job that posts no summary', async () => {
    const github = await pullRequest(BASE, gain('a'));
    const inputs = { comment: false, 'commit-status': false };
    await job(github, 'a', inputs);
    github.push({ 'notes.txt': 'a\n' });
    await job(github, 'a', inputs);
    expect(await job(github, 'b', inputs)).toMatchObject({ writes: [], warnings: SET_ID });
  });

  test('reports beside the other without `id`, and the status turns green once both pass', async () => {
    const github = await pullRequest(BASE, { ...gain('a'), ...gain('b') });
    for (const name of NAMES) await job(github, name);
    expect([github.summaries.length, github.inline.length]).toEqual([2, 2]);
    const states = [];
    for (const name of NAMES) {
      approve(github, name);
      await job(github, name);
      states.push(github.stateOf());
    }
    expect([...states, github.summaries.length]).toEqual(['failure', 'success', 2]);
  });

  test("takes back its green when the other's red came just before it", async () => {
    const github = await pullRequest(BASE, gain('a'));
    await job(github, 'a');
    const red = github.statuses.splice(0);
    github.intercept = ({ isWrite }) => void (isWrite && github.statuses.push(...red.splice(0)));
    await job(github, 'b');
    expect(github.statuses.map(({ state }) => state)).toEqual(['failure', 'success', 'failure']);
  });

  test("finds the other's red behind a page of other checks", async () => {
    const github = await pullRequest(BASE, gain('a'));
    await job(github, 'a');
    github.statuses.push(
      ...Array(120).fill({ sha: github.head, context: 'build', state: 'pending', description: null }),
    );
    await job(github, 'b');
    expect(github.stateOf()).toBe('failure');
  });
});

describe.concurrent('a single job', () => {
  test('keeps its comment when a later commit changes its settings', async () => {
    const github = await pullRequest(BASE, gain('a'));
    await job(github, 'a');
    github.push({ 'notes.txt': 'a\n' });
    expect((await job(github, 'a', { 'fail-on': 'never' })).warnings).toEqual([]);
    expect([github.stateOf(), github.summaries.length, github.inline.length]).toEqual(['success', 1, 1]);
  });

  test('turns green a status of version 0.1', async () => {
    const github = await pullRequest(BASE, gain('a'));
    github.statuses.push({
      sha: github.head,
      context: 'scope-audit',
      state: 'failure',
      description: 'Scope audit: 1 critical',
    });
    approve(github, 'a');
    await job(github, 'a');
    expect(github.stateOf()).toBe('success');
  });
});
