import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith, onCleanUp } from '../support/cleanup.ts';
import { pullRequest } from '../support/github/server.ts';
import { action, node, ROOT, step } from '../support/processes.ts';
import { connectApp, DESCRIPTOR, manifest, POLICY } from '../support/samples.ts';

const BASE = { [DESCRIPTOR]: connectApp(['repository']) };
const HEAD = { [DESCRIPTOR]: connectApp(['repository', 'repository:admin']) };

describe.concurrent('events and inputs', () => {
  test.for([
    'pull_request',
    'pull_request_target',
    'pull_request_review',
    'pull_request_review_comment',
    'issue_comment',
  ])('%s audits the pull request', async (event) => {
    const github = await pullRequest(BASE, HEAD);
    expect((await action(github, { event })).outputs.gained).toBe('["repository:admin"]');
    expect(github.comments).toHaveLength(1);
  });

  test('GitHub Enterprise Server has its own URLs', async () => {
    const github = await pullRequest(BASE, HEAD, { isEnterprise: true });
    expect((await action(github)).code).toBe(0);
    expect(github.comments).toHaveLength(1);
  });

  test("the runner's proxy is used", async () => {
    const github = await pullRequest(BASE, HEAD);
    const tunnels = [];
    const proxy = createServer().on('connect', (request, socket) => {
      tunnels.push(request.url);
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      const upstream = connect(new URL(github.origin).port, '127.0.0.1');
      for (const end of [socket, upstream]) end.on('error', () => end.destroy());
      socket.pipe(upstream).pipe(socket);
    });
    await new Promise((resolve) => proxy.listen(0, '127.0.0.1', resolve));
    onCleanUp(() => proxy.close());
    const env = { http_proxy: `http://127.0.0.1:${proxy.address().port}`, GITHUB_API_URL: 'http://github.invalid' };
    expect((await action(github, { env })).code).toBe(0);
    expect(tunnels).toContain('github.invalid:80');
    expect(github.comments).toHaveLength(1);
  });

  test('a proxy that never answers CONNECT fails the step', async () => {
    const proxy = createServer().on('connect', (_request, socket) =>
      socket
        .on('error', () => {})
        .resume()
        .on('end', () => socket.end()),
    );
    await new Promise((resolve) => proxy.listen(0, '127.0.0.1', resolve));
    onCleanUp(() => proxy.close());
    const env = {
      http_proxy: `http://127.0.0.1:${proxy.address().port}`,
      GITHUB_API_URL: 'http://github.invalid',
      SCOPE_AUDIT_TIMEOUT_MS: '50',
    };
    const run = await action(await pullRequest(BASE, HEAD), { env });
    expect(run).toMatchObject({ code: 1, stdout: expect.stringContaining('The proxy did not answer') });
  });

  test('a comment on a plain issue is a quiet no-op', async () => {
    const run = await action(await pullRequest(BASE, HEAD), {
      event: 'issue_comment',
      payload: { issue: { number: 3 } },
    });
    expect(run).toMatchObject({ code: 0, requests: [], commands: [], summary: '' });
  });

  test('a comment on a merged pull request posts nothing', async () => {
    const run = await action(await pullRequest(BASE, HEAD, { state: 'MERGED' }), { event: 'issue_comment' });
    expect(run).toMatchObject({ code: 0, writes: [], commands: [] });
  });

  test('the gained output escapes control and direction characters', async () => {
    const name = 'egress:backend:a\u202e\u0085##[x].example.com';
    const app = manifest(`permissions: { external: { fetch: { backend: [${JSON.stringify(name.slice(15))}] } } }`);
    const { outputs } = await action(await pullRequest({}, { 'manifest.yml': app }));
    expect(outputs.gained).not.toMatch(/\p{C}|##\[/u);
    expect(JSON.parse(outputs.gained)).toEqual([name]);
  });

  test.for(['RUNNER_TEMP', 'GITHUB_STEP_SUMMARY', 'GITHUB_OUTPUT'])(
    'a %s that cannot be written fails with the cause',
    async (name) => {
      const env = { [name]: join(folderWith({ file: '' }), 'file/inside') };
      const { cwd, env: variables } = step(await pullRequest(BASE, HEAD), { env });
      const run = await node([join(ROOT, 'dist/action.js')], { cwd, env: variables });
      expect(run).toMatchObject({ code: 1, stderr: '', stdout: expect.stringContaining('::error::Cannot write') });
    },
  );

  test.for([
    [{ event: 'schedule' }, "Set the workflow's `on:` to `pull_request`"],
    [{ event: 'workflow_dispatch' }, 'Set the input `pull-request`'],
    [{ inputs: { 'pull-request': 'seven' } }, 'Give the number of a pull request'],
    [{ inputs: { id: 'a -->' } }, 'letters, digits'],
    [{ payload: {} }, 'lacks a usable `pull_request`'],
    [{ inputs: { 'fail-on': 'severe' } }, '`fail-on` is `severe`. Use `low`, `medium`, `high`, `critical` or `never`.'],
    [{ inputs: { comment: 'yes' } }, '`comment` is `yes`. Use `true` or `false`.'],
    [{ inputs: { 'github-token': '' } }, '`github-token` is empty'],
    [{ inputs: { 'github-token': 'ghs_wrong' } }, 'Bad credentials: token ***`. Check the token.'],
    [{ inputs: { config: 'policy.yml' } }, '`policy.yml` is not on the base branch'],
    [{ inputs: { config: '../policy.yml' } }, 'Give a path from the root'],
  ])('%j fails and says what to change', async ([options, message]) => {
    const run = await action(await pullRequest(BASE, HEAD), options);
    expect(run).toMatchObject({
      code: 1,
      writes: [],
      outputs: { verdict: 'fail' },
      commands: [{ name: 'error', message: expect.stringContaining(message) }],
    });
  });
});

describe.concurrent('sarif-file', () => {
  async function scan(base, head) {
    const run = await action(await pullRequest(base, head), { inputs: { 'sarif-file': 'out/audit.sarif' } });
    const [{ results }] = JSON.parse(readFileSync(join(run.cwd, 'out/audit.sarif'), 'utf8')).runs;
    const lines = new Set(results.map(({ locations }) => locations[0].physicalLocation.region.startLine));
    return { ...run, results, lines: [...lines] };
  }

  test('is written, folders and all, without the power that is accepted', async () => {
    const { results } = await scan(
      { ...BASE, [POLICY]: 'allow: [{ grant: webhook }]' },
      { [DESCRIPTOR]: connectApp(['repository', 'repository:admin', 'webhook']) },
    );
    expect(results).toMatchObject([{ ruleId: 'new-scope/critical' }]);
  });

  test('puts a deleted scopes key on the nearest line that changed', async () => {
    const { lines, warnings } = await scan(BASE, { [DESCRIPTOR]: connectApp(undefined, { name: 'Renamed' }) });
    expect([lines, warnings]).toEqual([[7], []]);
  });

  test('says so when a deleted scopes key leaves no changed line', async () => {
    const app = (scopes) => ({ [DESCRIPTOR]: connectApp(scopes, { modules: {} }) });
    const { results, warnings } = await scan(app(['repository']), app(undefined));
    const said = expect.stringContaining('shows no alert on the pull request');
    expect([results[0].message.text, ...warnings]).toEqual([said, said]);
  });
});
