import { expect, test } from 'vitest';
import { renderMarkdown } from '../../src/render/markdown/report.ts';
import { missingScope } from '../../src/rules/missing-scope.ts';
import { problem } from '../../src/rules/rule.ts';
import { judge } from '../../src/verdict/judge.ts';
import { parsePolicy } from '../../src/verdict/policy-file.ts';
import { change, read } from '../support/audit.ts';
import { connectApp, DESCRIPTOR, manifest } from '../support/samples.ts';

const judged = (app, policy, approvals = []) =>
  judge(app, { policy: parsePolicy(Buffer.from(policy)), failOn: 'medium', approvals, today: '2027-01-15' });
const forge = (body) => read('manifest.yml', manifest(body));

test("denying a scope denies it to the app's consumer", async () => {
  const app = await change(
    DESCRIPTOR,
    connectApp(['wiki']),
    connectApp(['wiki'], { modules: { oauthConsumer: { scopes: ['webhook'] } } }),
  );
  expect(judged(app, 'deny: [webhook]').gained).toMatchObject([{ name: 'consumer:webhook', denied: true }]);
});

test('a configurable remote reaches a denied host', async () => {
  const app = await forge('remotes: [{ key: a, configurable: { supportedPatterns: ["*.a.test"] } }]');
  const isDenied = (host) => judged(app, `deny: ["remote:https://${host}"]`).gained[0].denied;
  expect([isDenied('eu.a.test'), isDenied('b.test')]).toEqual([true, undefined]);
});

test('a policy may allow unrated fields, and an approval holds for one version', async () => {
  const app = await forge('permissions: { devices: true }');
  const approved = (name) =>
    judged(app, '{}', [{ by: 'maintainer', path: app.path, names: [name] }]).problems[0].blocking;
  expect(judged(app, 'allow: [{ grant: unrated-field }]').problems[0].accepted).toBeDefined();
  expect([approved('unrated-field'), approved(`unrated-field@${app.blob}`)]).toEqual([true, undefined]);
});

test.for([
  ['{}', undefined],
  ['{ deny: ["*"], severity: { "*": high } }', undefined],
  ['severity: { missing-scope: high }', true],
  ['deny: [missing-scope]', true],
])('advice under %s blocks: %s', async ([policy, blocking]) => {
  const problems = [problem(missingScope, { message: '', line: 1, subject: '' })];
  expect(judged({ ...(await forge('modules: {}')), problems }, policy).problems[0].blocking).toBe(blocking);
});

test('a fixture is not raised, is denied, and leaves the headline to a real app', async () => {
  const real = await read('real.json', connectApp(['issue'], { name: '{{name}}', key: '${key}' }));
  const fixture = { ...(await read('test/a.json', connectApp(['email']))), fixture: true };
  const denied = judged(fixture, '{ severity: { email: critical }, deny: [email] }');
  expect(denied.gained).toMatchObject([{ severity: 'low', denied: true }]);
  const report = { base: null, head: 'x', verdict: 'fail', failOn: 'high', apps: [denied, real], notes: [] };
  expect(renderMarkdown(report)).toContain('> **The app** in `real.json` gains `issue`');
});
