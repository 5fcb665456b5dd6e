// What users keep must open in every later release. These samples are added to and never edited.
import { expect, test } from 'vitest';
import { pullRequest } from '../support/github/server.ts';
import { action, cli, cliJson } from '../support/processes.ts';
import { repositoryWith } from '../support/repository.ts';
import { connectApp, manifest, POLICY } from '../support/samples.ts';

const VERSION_1 = {
  policy: `fail-on: low
approvers: [maintainer, acme/security]
ignore: ["test/fixtures/**"]
descriptors: [{ path: src/integration.py, platform: bitbucket-connect }]
allow: [{ grant: wiki, path: "my app/**", reason: Writes docs, until: 2999-01-01 }]
deny: ["account:write", "delete:*"]
severity: { webhook: critical }
`,
  approval: '/approve-scopes "my app/connect.json" webhook',
  comment: '<!-- scope-audit:report -->\nAn earlier report',
  inline: '<!-- scope-audit:inline 9fd09dc33545 -->\n\nAn earlier comment',
  report: {
    version: 1,
    verdict: 'pass',
    severity: 'critical',
    apps: [
      {
        path: 'my app/connect.json',
        platform: 'bitbucket-connect',
        key: 'deploy-helper',
        status: 'modified',
        gained: [
          { kind: 'scope', name: 'webhook', severity: 'critical', via: [], line: 9, accepted: { by: 'maintainer' } },
          {
            kind: 'scope',
            name: 'wiki',
            severity: 'medium',
            via: [],
            line: 10,
            accepted: { by: 'policy', reason: 'Writes docs' },
          },
        ],
        lost: [{ kind: 'scope', name: 'issue' }],
        problems: [],
      },
    ],
  },
};

test('a policy, an approval, comments and a report of version 1 still mean what they meant', async () => {
  const path = 'my app/connect.json';
  const github = await pullRequest(
    { [POLICY]: VERSION_1.policy, [path]: connectApp(['issue']) },
    { [path]: connectApp(['webhook', 'wiki']) },
  );
  github.comment(github.viewer, VERSION_1.comment);
  github.comment('maintainer', VERSION_1.approval);
  github.inline.push(
    github.remark(github.viewer, VERSION_1.inline, { path, line: 9, commit_id: github.head, replies: [] }),
  );
  const { report, writes } = await action(github);
  expect(report).toMatchObject(VERSION_1.report);
  expect(writes.map(({ method }) => method)).toEqual(['PATCH', 'PATCH']);
});

/** The comments of a job with the id `web`, and the status of one with the default settings. */
const STAMPED = {
  comment: '<!-- scope-audit:report:web -->\n<!-- scope-audit:run 0a1b2c 0123abc high -->\nAn earlier report',
  inline:
    '<!-- scope-audit:inline:web 9fd09dc33545 -->\n<!-- scope-audit:run 0a1b2c 0123abc high -->\n\nAn earlier comment',
  status: 'Scope audit: 1 high (settings 3aef0b)',
};

test('comments with an id and a stamp, and a signed status, are still recognised', async () => {
  const path = 'connect.json';
  const github = await pullRequest({ [path]: connectApp(['issue']) }, { [path]: connectApp(['webhook']) });
  github.comment(github.viewer, STAMPED.comment);
  github.inline.push(
    github.remark(github.viewer, STAMPED.inline, { path, line: 9, commit_id: github.head, replies: [] }),
  );
  expect((await action(github, { inputs: { id: 'web' } })).writes.map(({ method }) => method)).toEqual([
    'PATCH',
    'PATCH',
  ]);

  github.statuses.push({ sha: github.head, context: 'scope-audit', state: 'failure', description: STAMPED.status });
  await action(github, { inputs: { 'commit-status': true, 'fail-on': 'never' } });
  expect(github.stateOf()).toBe('failure');
  await action(github, { inputs: { 'commit-status': true } });
  expect(github.stateOf()).toBe('success');
});

/** A clone at the head of a change. */
function cloneWith(base, head) {
  const repository = repositoryWith(base, head);
  repository.git('checkout', '--quiet', '--force', 'change');
  return { cwd: repository.dir };
}
const DIFF = ['diff', 'main', 'change'];
const findingsIn = ({ apps }) => apps.flatMap(({ gained, problems }) => [...gained, ...problems]);

const FORGE_FILES = {
  'manifest.yml': manifest(
    `modules:
  function: [{ key: main, handler: index.run }]
permissions:
  scopes: [read:jira-work, write:jira-work]
  external: { fetch: { backend: [api.example.com] } }`,
    'deploy-helper',
  ),
  'src/index.js':
    "import api, { route } from '@forge/api';\nexport const run = () => api.asApp().requestJira(route`/rest/api/3/issue/A-1`);\n",
};

/** The other forms that a policy's values can take. */
const POLICY_FORMS = `fail-on: never
approvers: ["@maintainer", "release[bot]", "@acme/security"]
ignore: [examples/, ./old.json]
descriptors:
  - { path: lists/jira.json, platform: connect }
  - { path: "forge/*.yml", platform: forge }
  - { path: ci.yml, platform: bitbucket-pipelines }
allow:
  - grant: "egress:backend:*.example.com"
  - grant: unrated-field
  - { grant: "read:*", until: 2020-01-01 }
  - { grant: "unreadable@39b66463b81e280f81a04e539071d59d73e62375" }
deny: [base-url, "remote-token:user:*", missing-scope, "write:jira-work"]
severity:
  "read:*": low
  unused-scope: medium
`;

test('every form of value in a policy still means what it meant', async () => {
  const ignored = { 'examples/a.json': connectApp(['wiki']), 'old.json': connectApp(['wiki']) };
  const report = await cliJson(DIFF, cloneWith({ [POLICY]: POLICY_FORMS }, { ...FORGE_FILES, ...ignored }));
  expect(report).toMatchObject({ verdict: 'fail', failOn: 'never', apps: [{ path: 'manifest.yml' }] });
  expect(findingsIn(report)).toEqual(
    expect.arrayContaining(
      [
        { name: 'egress:backend:api.example.com', accepted: { by: 'policy' } },
        { name: 'write:jira-work', denied: true },
        { name: 'read:jira-work', severity: 'low' },
        { rule: 'unused-scope', severity: 'medium' },
      ].map((fields) => expect.objectContaining(fields)),
    ),
  );
  expect(report.apps[0].notes).toContainEqual(expect.stringContaining('expired on 2020-01-01'));
});

/** The other forms of an approval line, and the files that they were written for. */
const APPROVALS = {
  files: {
    'app.ts': `import { scopes } from './scopes';
export default { key: 'deploy-helper', baseUrl: 'https://deploy.example.com', authentication: { type: 'jwt' }, modules: { repoPages: [] }, scopes };
`,
    'scopes.ts': "export const scopes = ['wiki', 'teleport'];\n",
    'broken/atlassian-connect.json': '{ "key": "broken", "scopes": [\n',
    'a`b.json': connectApp(undefined, { key: 'everything', modules: { repoPages: [] } }),
    'jira.json': connectApp(['READ', 'WRITE'], { key: 'jira', modules: { jiraIssueTabPanels: [] } }),
    'manifest.yml': manifest('permissions:\n  external: { fetch: { backend: [api.example.com] } }'),
  },
  comment: `Looks fine.

/approve-scopes app.ts wiki unknown-scope@1ca6be77f09aa4812ef4c19131986931160dd653
/approve-scopes broken/atlassian-connect.json unreadable@39b66463b81e280f81a04e539071d59d73e62375`,
  review: '/approve-scopes "a\\u0060b.json" all-scopes\r\n/approve-scopes ./jira.json write redundant-scope as agreed',
  reply: '/approve-scopes manifest.yml egress:backend:https://api.example.com',
};

test('every form of approval line still accepts what it accepted', async () => {
  const github = await pullRequest({ [POLICY]: 'fail-on: medium\n' }, APPROVALS.files);
  github.comment('maintainer', APPROVALS.comment);
  github.review('maintainer', APPROVALS.review, 'APPROVED');
  const replies = [github.remark('maintainer', APPROVALS.reply)];
  github.inline.push(
    github.remark('author', 'Why?', { path: 'manifest.yml', line: 2, commit_id: github.head, replies }),
  );
  const { report } = await action(github, { inputs: { usage: false } });
  const accepted = report.apps.filter((app) => findingsIn({ apps: [app] }).some((finding) => finding.accepted));
  expect([report.verdict, accepted.length]).toEqual(['pass', 5]);
});

/** What a job with `config: p.yml`, `fail-on: high` and `usage: false` wrote, and the other forms of a status. */
const POSTED = {
  status: 'Scope audit: 2 high, 2 medium (settings 95cd64)',
  pushStatus: 'Scope audit: 1 high (push, settings 95cd64)',
  waitingStatus: 'Another scope-audit job fails this commit. Set `id` on each (settings 3aef0b)',
  unsignedStatus: 'Scope audit: 1 high',
  unstampedComment: '<!-- scope-audit:report -->\n### Scope audit: 1 low\n',
  emptyComment:
    '<!-- scope-audit:report -->\n<!-- scope-audit:run 95cd64 6675be7059067fb93129b3ec2bec0800785f65c8 none -->\n### Scope audit: no new power\n',
  settledInline: `<!-- scope-audit:inline 209f7a9bd7f2 -->
<!-- scope-audit:run 95cd64 6675be7059067fb93129b3ec2bec0800785f65c8 none -->

✅ Settled: this file no longer makes this change.

<details><summary>What it was about</summary>

- Gains \`pullrequest:write\`: create, approve, merge and decline pull requests.

</details>`,
};
const POSTING_JOB = { config: 'p.yml', 'fail-on': 'high', usage: false, 'commit-status': true };
const pullRequestOfJob = (scopes) =>
  pullRequest({ 'connect.json': connectApp(['issue']), 'p.yml': '' }, { 'connect.json': connectApp(scopes) });

test.for([
  { stored: ['status'], event: 'pull_request', state: 'success' },
  { stored: ['pushStatus'], event: 'push', state: 'success' },
  { stored: ['status', 'waitingStatus'], event: 'pull_request', state: 'success' },
  { stored: ['unsignedStatus'], event: 'push', state: 'failure' },
])('after the statuses $stored, a passing $event leaves $state', async ({ stored, event, state }) => {
  const github = await pullRequestOfJob(['issue', 'email']);
  for (const name of stored)
    github.statuses.push({ sha: github.head, context: 'scope-audit', state: 'failure', description: POSTED[name] });
  await action(github, { event, inputs: POSTING_JOB });
  expect(github.stateOf()).toBe(state);
});

test.for(['unstampedComment', 'emptyComment'])(
  '%s is replaced by a worse report, and a settled thread reopens',
  async (name) => {
    const github = await pullRequestOfJob(['pullrequest:write']);
    const earlier = github.comment(github.viewer, POSTED[name]);
    const thread = {
      path: 'connect.json',
      line: 9,
      commit_id: github.head,
      replies: [github.remark('author', 'Done')],
    };
    github.inline.push(github.remark(github.viewer, POSTED.settledInline, thread));
    await action(github, { inputs: POSTING_JOB });
    expect(github.comments.map(({ id }) => id === earlier.id)).toEqual([false]);
    expect(github.inline.map(({ body }) => body.includes('Settled'))).toEqual([false]);
  },
);

/** Parts of saved reports, with the fields that version 1's sample lacks. */
const SAVED = {
  moveToForge: {
    failOn: 'never',
    apps: [
      {
        platform: 'forge',
        key: 'ari:cloud:ecosystem::app/0000-1111',
        name: null,
        status: 'added',
        gained: [
          { kind: 'egress', name: 'egress:backend:api.example.com', line: 5, denied: true, blocking: true },
          { kind: 'scope', name: 'write:jira-work', line: 4, need: 'unused', evidence: [] },
        ],
        operations: expect.arrayContaining(['DELETE /rest/api/3/attachment/{id}']),
        carried: [{ kind: 'scope', name: 'read:jira-work', line: 4, from: 'READ' }],
        succeeds: { path: 'connect.json', key: 'deploy-helper', matchedBy: 'key', noCounterpart: [] },
        consent: expect.arrayContaining([expect.any(String)]),
      },
    ],
    policy: { path: '.github/scope-audit.yml', edited: true, errors: [{ line: 1, message: expect.any(String) }] },
  },
  usage: {
    version: 1,
    apps: [
      {
        path: 'manifest.yml',
        platform: 'forge',
        scopes: [
          { name: 'write:jira-work', need: 'unused', evidence: [] },
          {
            name: 'read:jira-work',
            need: 'used',
            evidence: [{ file: 'src/index.js', line: 2, operation: 'GET /rest/api/3/issue/{issueIdOrKey}' }],
          },
        ],
        calls: [{ file: 'src/index.js', line: 2, operation: 'GET /rest/api/3/issue/{issueIdOrKey}' }],
        missing: [],
        suggested: ['read:jira-work'],
      },
    ],
  },
  historyEntry: {
    commit: expect.stringMatching(/^\w{40}$/),
    date: expect.stringMatching(/^2026-01-03T00:00:00/),
    author: 'Tester',
    email: 'tester@example.com',
    subject: 'Change',
    apps: [{ path: 'app/connect.json', previousPath: 'connect.json', status: 'renamed', gained: [{ name: 'wiki' }] }],
  },
  /** Code scanning keeps an alert, and its dismissal, under these. */
  alerts: [
    { ruleId: 'new-scope/high', partialFingerprints: { primaryLocationLineHash: '77af2366c681ac69:1' } },
    { ruleId: 'new-scope/medium', partialFingerprints: { primaryLocationLineHash: '46bb0c27660da488:1' } },
    { ruleId: 'redundant-scope', partialFingerprints: { primaryLocationLineHash: 'f50c910ea372604b:1' } },
  ],
};
const withThreeFindings = () =>
  cloneWith(
    { 'connect.json': connectApp(['issue']) },
    { 'connect.json': connectApp(['webhook', 'issue', 'issue:write']) },
  );

test('saved reports of diff and usage still have their fields', async () => {
  const base = {
    'connect.json': connectApp(['READ'], { modules: { jiraIssueTabPanels: [] } }),
    [POLICY]: 'deny: [egress]\n',
  };
  expect(await cliJson(DIFF, cloneWith(base, { ...FORGE_FILES, [POLICY]: 'fail-on: severe\n' }))).toMatchObject(
    SAVED.moveToForge,
  );
  expect(await cliJson(['usage'], cloneWith({}, FORGE_FILES))).toMatchObject(SAVED.usage);
});

test('a saved history still has its fields, and SARIF its alerts', async () => {
  const move = { 'connect.json': null, 'app/connect.json': connectApp(['issue', 'wiki']) };
  const { version, commits } = await cliJson(['history'], cloneWith({ 'connect.json': connectApp(['issue']) }, move));
  expect([version, commits[0]]).toMatchObject([1, SAVED.historyEntry]);
  const { stdout } = await cli([...DIFF, '--format=sarif'], withThreeFindings());
  expect(JSON.parse(stdout).runs[0].results).toMatchObject(SAVED.alerts);
});

/** A shared policy, `comment-on`, and what a job with them stores. */
const SHARED = {
  source: 'acme/policies/scope-audit.yml@main',
  policy: 'fail-on: high\ncomment-on: critical\ndeny: [wiki]\nallow: [{ grant: webhook }]\n',
  status: 'Scope audit: 1 high, 1 medium (settings 00800d)',
  report: {
    sharedPolicy: { source: 'acme/policies/scope-audit.yml@main', setsFailOn: true },
    apps: [{ gained: [{ name: 'webhook', accepted: { by: 'policy' }, decidedBy: 'shared-policy' }] }],
  },
  /** GitLab compares these with those of the target branch's saved report. */
  codeQuality: [
    {
      check_name: 'scope-audit/new-scope',
      fingerprint: '79c784c2b2a68b13898f8aecbbe1b257f37dd18f8f2188a1ab8d80008f15732e',
    },
    {
      check_name: 'scope-audit/new-scope',
      fingerprint: '8c51df32fc755fec59d810017b29d3f9c5ca595733b5177b89f7eee3ee4c666a',
    },
    {
      check_name: 'scope-audit/redundant-scope',
      fingerprint: 'd2dff470c51516248e51792712b9369dfba2442f2fee9e5fa1e2d447a50cb25a',
    },
  ],
};

test('a shared policy with comment-on, its status and its reports still mean what they meant', async () => {
  const github = await pullRequest(
    { 'connect.json': connectApp(['issue']) },
    { 'connect.json': connectApp(['issue', 'webhook']) },
    { otherFiles: { [SHARED.source]: SHARED.policy } },
  );
  github.statuses.push({ sha: github.head, context: 'scope-audit', state: 'failure', description: SHARED.status });
  const { report } = await action(github, { inputs: { 'shared-policy': SHARED.source, 'commit-status': true } });
  expect([report, github.stateOf(), github.comments]).toMatchObject([SHARED.report, 'success', []]);
  const { stdout } = await cli([...DIFF, '--format=gitlab'], withThreeFindings());
  expect(JSON.parse(stdout)).toMatchObject(SHARED.codeQuality);
});
