import { describe, expect, test } from 'vitest';
import { pullRequest } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { connectApp, DESCRIPTOR, manifest } from '../support/samples.ts';

const app = (scopes, fields = {}) => ({ [DESCRIPTOR]: connectApp(scopes, fields) });
const BASE = app(['repository']);
const HEAD = app(['repository:admin', 'pullrequest:write', 'issue']);

describe.concurrent('inline comments', () => {
  test('stand once on each line that grants high or critical power, in one review, after three runs', async () => {
    const github = await pullRequest(BASE, HEAD);
    for (let run = 0; run < 3; run++) await action(github);
    expect([github.comments.length, github.reviews.length]).toEqual([1, 1]);
    expect(github.inline).toMatchObject([
      { line: 9, side: 'RIGHT', body: expect.stringContaining('`repository:admin`') },
      { line: 10, body: expect.stringContaining('`repository:write` (implied by `pullrequest:write`)') },
    ]);
  });

  test('are not repeated when their line moves', async () => {
    const github = await pullRequest(BASE, HEAD);
    await action(github);
    github.push(app(['wiki', 'pullrequest:write', 'repository:admin', 'issue']));
    await action(github);
    expect([github.inline.length, github.reviews.length]).toEqual([2, 1]);
  });

  test('that are outdated are replaced on the live line', async () => {
    const github = await pullRequest(BASE, app(['repository', 'webhook']));
    await action(github);
    github.push(app(['repository', 'webhook', 'issue']));
    await action(github);
    expect(github.inline.map((comment) => github.currentLine(comment))).toEqual([10]);
  });

  test('stand on the new file when a rewrite drops the scopes', async () => {
    const github = await pullRequest(BASE, {
      [DESCRIPTOR]: null,
      'a.ts': "x = { key: 'deploy-helper', baseUrl: 'https://deploy.example.com', modules: {} };\n",
    });
    await action(github);
    expect(github.inline).toMatchObject([{ path: 'a.ts', side: 'RIGHT', line: 1 }]);
  });

  test('stand in the file that feeds the descriptor, as the link and the annotation do', async () => {
    const feed = (scope) => ({ 'scopes.ts': `// What the app may do\nexport const scopes = ['${scope}'];\n` });
    const descriptor = `import { scopes } from './scopes';\nexport default ${connectApp([]).replace('[]', 'scopes')}`;
    const github = await pullRequest({ 'app.ts': descriptor, ...feed('repository') }, feed('repository:admin'));
    const { commands } = await action(github);
    expect(github.inline).toMatchObject([{ path: 'scopes.ts', line: 2 }]);
    expect(github.summaries[0]).toContain('/scopes.ts#L2');
    expect(commands[0].properties).toContain('file=scopes.ts,line=2');
  });

  test('go with their gain, are settled if answered, and come back with it', async () => {
    const github = await pullRequest(BASE, HEAD);
    await action(github);
    github.inline[0].replies.push(github.remark('author', 'Will drop it'));
    github.push(BASE);
    await action(github);
    expect(github.inline).toMatchObject([{ body: expect.stringMatching(/Settled[\s\S]*repository:admin/) }]);
    expect((await action(github)).writes).toEqual([]);
    github.push(HEAD);
    await action(github);
    expect(github.inline.map(({ body }) => body.includes('Settled'))).toEqual([false, false]);
  });

  test('stay while their file is unreadable', async () => {
    const github = await pullRequest(BASE, HEAD);
    await action(github);
    github.push({ [DESCRIPTOR]: HEAD[DESCRIPTOR].replace('"issue"', '"issue" "wiki"') });
    await action(github);
    expect(github.inline.map(({ line }) => line)).toEqual([9, 10, 11]);
  });

  test('anchor a deleted scopes key on the deleted line', async () => {
    const github = await pullRequest(BASE, app(undefined));
    await action(github);
    expect(github.inline).toMatchObject([{ side: 'LEFT', line: 8, body: expect.stringContaining('all 27 scopes') }]);
  });

  test('leave out a line that is outside the diff, and keep the rest of the review', async () => {
    const padding = Object.fromEntries([...'abcdefgh'].map((key) => [key, key]));
    const fields = { ...padding, modules: { webhooks: [{ event: 'pullrequest:created' }] } };
    const github = await pullRequest(app(['pullrequest'], fields), app(['webhook'], fields));
    const run = await action(github);
    expect(run.report.apps[0].problems).toMatchObject([{ rule: 'webhook-needs-scope' }]);
    expect(github.inline).toMatchObject([{ line: 9 }]);
    expect(run.writes).toHaveLength(2);
  });

  test('are posted one by one when GitHub refuses the review after all', async () => {
    const github = await pullRequest(BASE, HEAD, { refusesLine: (line) => line === 9 });
    expect((await action(github)).code).toBe(0);
    expect(github.inline).toMatchObject([{ line: 10 }]);
  });

  test("stand on a remote's changed URL for the token that now goes there", async () => {
    const remote = (host) => ({
      'manifest.yml': manifest(
        `remotes:\n  - key: api\n    baseUrl: https://${host}\n    auth:\n      appUserToken:\n        enabled: true`,
      ),
    });
    const github = await pullRequest(remote('a.example.com'), remote('b.example.com'));
    await action(github);
    expect(github.inline).toMatchObject([
      { line: 3, body: expect.stringMatching(/host `b.example.com`.*user's API token.*Exchange data/) },
    ]);
  });

  test.for([
    { what: 'a mistyped scope', written: ['repository', 'pullrequests'], fixed: ['repository', 'pullrequest'] },
    {
      what: 'a redundant last scope',
      written: ['pullrequest', 'issue:write', 'issue'],
      fixed: ['pullrequest', 'issue:write'],
    },
  ])('offer a suggestion for $what that leaves valid JSON', async ({ written, fixed }) => {
    const github = await pullRequest(BASE, app(written));
    await action(github);
    const [{ line, start_line = line, body }] = github.inline;
    const lines = connectApp(written).split('\n');
    lines.splice(start_line - 1, line - start_line + 1, /```suggestion\n([\s\S]*)```/.exec(body)[1]);
    expect(JSON.parse(lines.join('\n')).scopes).toEqual(fixed);
  });
});
