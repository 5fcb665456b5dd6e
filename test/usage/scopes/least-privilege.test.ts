import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadApi } from '../../../src/platforms/operations.ts';
import { auditChange, rules } from '../../support/audit.ts';
import { connectApp } from '../../support/samples.ts';
import { FORGE, forgeManifest, forgeUsage, usageIn } from '../support.ts';

const call = (path, method = 'GET') =>
  `api.asApp().requestJira(route\`/rest/api/3/${path}\`, { method: '${method}' });\n`;
const MEMBERS = call('group/member');
const GROUP_READS = ['read:group:jira', 'read:user:jira', 'read:avatar:jira'];
const ADMIN = 'manage:jira-configuration';
const all = (scopes, need) => Object.fromEntries(scopes.map((scope) => [scope, need]));

test.for([
  {
    what: 'a read whose classic scope is an admin scope',
    code: MEMBERS,
    needs: {},
    missing: GROUP_READS,
    suggested: GROUP_READS,
  },
  {
    what: 'a read that one classic scope allows',
    code: call('issue/A-1'),
    needs: {},
    missing: ['read:jira-work'],
    suggested: ['read:jira-work'],
  },
  {
    what: 'sets of one size',
    code: call('label'),
    needs: {},
    missing: ['read:jira-work'],
    suggested: ['read:jira-work'],
  },
  {
    what: 'a set that lacks as many scopes as the classic one',
    code: call('myself'),
    needs: all(GROUP_READS, 'used'),
    missing: ['read:application-role:jira'],
    suggested: [...GROUP_READS, 'read:application-role:jira'],
  },
  {
    what: 'a call that the scopes for another one allow',
    code: call('groupuserpicker') + MEMBERS,
    needs: {},
    missing: ['read:group:jira', 'read:user:jira', ...GROUP_READS],
    suggested: GROUP_READS,
  },
  {
    what: 'a set that is hardly begun',
    code: call('issue/A-1'),
    needs: { 'read:issue:jira': 'unused' },
    missing: ['read:jira-work'],
    suggested: ['read:jira-work'],
  },
  { what: 'an admin scope for a read', code: MEMBERS, needs: { [ADMIN]: 'used' }, suggested: GROUP_READS },
  {
    what: 'an admin scope beside half of the narrow set',
    code: MEMBERS,
    needs: { [ADMIN]: 'used', 'read:group:jira': 'used' },
    suggested: GROUP_READS,
  },
  {
    what: 'an admin scope beside the narrow set',
    code: MEMBERS,
    needs: { [ADMIN]: 'unused', ...all(GROUP_READS, 'used') },
    suggested: GROUP_READS,
  },
  {
    what: 'an admin scope that another call cannot do without',
    code: MEMBERS + call('announcementBanner', 'PUT'),
    needs: { [ADMIN]: 'used', ...all(GROUP_READS, 'unused') },
    suggested: [ADMIN],
  },
  {
    what: 'an admin scope that another call lacks',
    code: MEMBERS + call('announcementBanner', 'PUT'),
    needs: {},
    missing: [ADMIN, ADMIN],
    suggested: [ADMIN],
  },
  {
    what: 'an admin scope that a call of unknown method may need',
    code: `${MEMBERS}export const run = (init) => api.asApp().requestJira(route\`/rest/api/3/group/user\`, init);`,
    needs: { [ADMIN]: 'used' },
    suggested: [ADMIN],
  },
  {
    what: 'an admin scope that stays only for a doubt',
    code: `${MEMBERS}export const run = (init) => api.asApp().requestJira(route\`/rest/api/3/issueLinkType/1\`, init);`,
    needs: { [ADMIN]: 'unknown', ...all(GROUP_READS, 'used') },
    suggested: [ADMIN, ...GROUP_READS],
  },
  {
    what: 'two scopes that cover each other',
    code: call('label'),
    needs: { 'read:label:jira': 'unused', 'read:jira-work': 'used' },
    suggested: ['read:jira-work'],
  },
  {
    what: 'a granular scope that serves until a missing classic one is added',
    code: call('label') + call('issue/A-1'),
    needs: { 'read:label:jira': 'used' },
    missing: ['read:jira-work'],
    suggested: ['read:jira-work'],
  },
  {
    what: 'a granular scope of a call that asks for no classic one',
    code: call('permissions/check', 'POST'),
    needs: { 'read:permission:jira': 'unknown' },
    suggested: ['read:permission:jira'],
  },
  {
    what: 'a Connect scope under its Forge name',
    code: call('label'),
    needs: { 'read:connect-jira': 'unknown', 'read:jira-work': 'used' },
    suggested: ['read:connect-jira', 'read:jira-work'],
  },
  {
    what: 'a granular scope that an unlisted call may need',
    code: call('label') + call('palette'),
    needs: { 'read:label:jira': 'unknown', 'read:jira-work': 'used' },
    suggested: ['read:label:jira', 'read:jira-work'],
  },
  {
    what: 'a wider scope that stands in for the listed one',
    code: 'api.asApp().requestConfluence(route`/wiki/rest/api/content/1/history`);',
    needs: { 'read:confluence-content.all': 'used' },
    suggested: ['read:confluence-content.all'],
  },
])('$what is advised $suggested', async ({ code, needs, missing = [], suggested }) => {
  const usage = await forgeUsage(Object.keys(needs), code);
  expect({ needs: usage.needs, missing: usage.missing, suggested: usage.suggested }).toEqual({
    needs,
    missing,
    suggested,
  });
});

test('a scope that allows impersonation is neither covered by another nor replaced', async () => {
  const scopes = `{ read:jira-work: {}, read:label:jira: { allowImpersonation: true }, ${ADMIN}: { allowImpersonation: true } }`;
  const [{ suggested }] = await usageIn({
    'manifest.yml': forgeManifest([]).replace('[]', scopes),
    'src/index.js': FORGE + call('label') + call('issue/A-1') + MEMBERS,
  });
  expect(suggested.toSorted()).toEqual([ADMIN, 'read:jira-work', 'read:label:jira']);
});

test('the smallest list allows every call, needs all its scopes, and is its own smallest list', async () => {
  const operations = (await loadApi('jira')).operations.filter(
    ({ call: name, isNeverMissing, isRetired }) =>
      /\/3\/(group|user|field|issuetype|label|myself|project\/|status)/.test(name) && !isNeverMissing && !isRetired,
  );
  const allows = (scopes, { oauth }) => oauth.some((set) => set.scopes.every((scope) => scopes.includes(scope)));
  const apps = fc.array(fc.constantFrom(...operations), { minLength: 1, maxLength: 5 }).chain((called) => {
    const accepted = [...new Set(called.flatMap(({ oauth }) => oauth.flatMap(({ scopes }) => scopes)))];
    return fc.record({ called: fc.constant(called), held: fc.subarray(accepted) });
  });
  const holds = fc.asyncProperty(apps, async ({ called, held }) => {
    const code = called.map((operation) => {
      const [method, path] = operation.call.split(' /rest/api/3/');
      return call(path.replace(/\{\w+\}/g, '10'), method);
    });
    const { needs, suggested } = await forgeUsage(held, code.join(''));
    const kept = held.filter((scope) => needs[scope] !== 'unused');
    expect(called.filter((operation) => !allows(suggested, operation))).toEqual([]);
    expect(called.filter((operation) => allows(held, operation) && !allows(kept, operation))).toEqual([]);
    expect(await forgeUsage(suggested, code.join(''))).toEqual(
      expect.objectContaining({ needs: all(suggested, 'used'), missing: [], suggested }),
    );
  });
  await fc.assert(holds, { seed: 18, numRuns: process.env.SLOW ? 1500 : 25 });
});

test.for([
  { link: 'the next page', code: 'api.asApp().requestJira(assumeTrustedRoute(reply.nextPage))', need: 'unused' },
  {
    link: 'the next page under the site',
    code: 'api.asApp().requestJira(route`/wiki${reply._links.next}`)',
    need: 'unused',
  },
  { link: 'an object itself', code: "api.asApp().requestJira(reply.self.replace(site, ''))", need: 'unused' },
  {
    link: 'an object itself, to write it',
    code: "api.asApp().requestJira(reply.self, { method: 'PUT' })",
    need: 'unknown',
  },
  { link: 'a longer path', code: 'api.asApp().requestJira(route`${reply.self}/watchers`)', need: 'used' },
  { link: 'an iterator', code: 'api.asApp().requestJira(reply.next().value)', need: 'unknown' },
])('a request for $link leaves a scope $need', async ({ code, need }) => {
  const { needs } = await forgeUsage(['read:jira-work'], `export const run = (reply) => ${code};`);
  expect(needs).toEqual({ 'read:jira-work': need });
});

test('a loop over pages is one call', async () => {
  const code = `export async function run() {
    let url = '/rest/api/3/label';
    while (url) url = (await (await api.asApp().requestJira(assumeTrustedRoute(url))).json()).nextPage;
  }`;
  expect(await forgeUsage(['read:jira-user'], code)).toMatchObject({
    needs: { 'read:jira-user': 'unused' },
    missing: ['read:jira-work'],
  });
});

const app = (scopes, code) => ({ 'manifest.yml': forgeManifest(scopes), 'src/index.js': FORGE + code });

test('a gained admin scope that only a read uses is broad, and its suggestion names the narrow set', async () => {
  const [{ problems }] = (await auditChange(app([], MEMBERS), app([ADMIN], MEMBERS), { failOn: 'never' })).apps;
  expect(problems).toMatchObject([
    {
      rule: 'broad-scope',
      message: expect.stringContaining('`read:group:jira`, `read:user:jira` and `read:avatar:jira` would do'),
      suggestion: { line: 3, endLine: 3, lines: GROUP_READS.map((scope) => `    - ${scope}`) },
    },
  ]);
});

test.for([
  {
    what: 'an admin scope that the base held',
    base: app([ADMIN], MEMBERS),
    head: app([ADMIN, 'storage:app'], `${MEMBERS}import '@forge/kvs';`),
  },
  {
    what: 'a granular scope that a gained classic one covers',
    base: app(['read:label:jira'], call('label')),
    head: app(['read:label:jira', 'read:jira-work'], call('label') + call('issue/A-1')),
  },
  {
    what: 'a call that was refused before, and now lacks other scopes',
    base: app([], MEMBERS),
    head: app(['read:group:jira'], MEMBERS),
  },
])('$what is no news', async ({ base, head }) => {
  expect((await auditChange(base, head)).apps.flatMap(rules)).toEqual([]);
});

test('the messages name the other way, and the scope that covers an unused one', async () => {
  const head = app(['read:jira-work', 'read:label:jira'], call('label') + MEMBERS);
  const [{ problems }] = (await auditChange(app(['read:jira-work'], call('label')), head)).apps;
  expect(problems.map(({ message }) => message)).toEqual([
    expect.stringMatching(/needs `read:group:jira`.*Or else add `manage:jira-configuration`\.$/),
    expect.stringContaining('`GET /rest/api/3/label` accepts this scope, but `read:jira-work` already allows it.'),
  ]);
});

test('on Connect, a missing scope takes the place of a weaker one that nothing else uses', async () => {
  const code = "AP.request({ url: '/rest/api/3/issue', type: 'POST' })";
  expect(await usageIn({ 'a.json': connectApp(['READ']), 'a.js': code })).toMatchObject([{ suggested: ['WRITE'] }]);
});
