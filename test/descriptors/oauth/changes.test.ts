import { describe, expect, test } from 'vitest';
import { auditChange, names, rules } from '../../support/audit.ts';
import { connectApp, POLICY } from '../../support/samples.ts';

const [READ, WRITE, ADMIN] = ['read:jira-work', 'write:jira-work', 'manage:jira-configuration'];
const login = (...scopes) => `export const OAUTH_SCOPES = ${JSON.stringify(scopes)};\n`;
const env = (...scopes) => `JIRA_OAUTH_SCOPES=${scopes.join(' ')}\n`;
const manifest = (...scopes) => `app:\n  id: ari:cloud:ecosystem::app/1\npermissions:\n  scopes: [${scopes}]\n`;
const authorize = (scopes) =>
  `open(\`https://auth.atlassian.com/authorize?scope=\${encodeURIComponent(${scopes}.join(' '))}\`);\n`;

/** What each reported file gains and loses. */
async function changes(base, head) {
  const { apps } = await auditChange(base, head);
  return Object.fromEntries(
    apps.map(({ path, gained, lost, problems }) => [
      path,
      [...names(gained).map((name) => `+${name}`), ...names(lost).map((name) => `-${name}`), ...rules({ problems })],
    ]),
  );
}

describe('a gain', () => {
  test('is rated, opens operations, says what a list means and needs no consent', async () => {
    const { apps, severity } = await auditChange({ 'a.js': login(READ) }, { 'a.js': login(READ, ADMIN) });
    expect(severity).toBe('critical');
    expect(apps).toMatchObject([{ platform: 'oauth', status: 'modified', consent: [], gained: [{ name: ADMIN }] }]);
    expect(apps[0].operations).toContain('POST /rest/api/3/group');
    expect(apps[0].notes).toEqual([expect.stringContaining('developer console')]);
    expect(JSON.stringify(apps)).not.toContain('Forge');
  });

  test('on Bitbucket brings what it implies, and its operations', async () => {
    const settings = (...scopes) => ({ 'a.js': `export const bitbucketScopes = ${JSON.stringify(scopes)};` });
    const [app] = (await auditChange(settings('repository'), settings('pullrequest:write'))).apps;
    expect([names(app.gained), app.lost]).toEqual([['pullrequest', 'pullrequest:write', 'repository:write'], []]);
    expect(app.operations).toContainEqual(expect.stringMatching(/^POST .*\/merge$/));
    expect(app.notes).toEqual([expect.stringContaining("consumer's settings")]);
  });

  test("on Bitbucket is seen in an array of providers that has Jira's list too", async () => {
    const providers = (...scopes) => ({
      'a.json': JSON.stringify([
        { name: 'google', scopes: ['email'] },
        { name: 'bitbucket', scopes },
        { name: 'jira', scopes: [READ, 'offline_access'] },
      ]),
    });
    expect(await changes(providers('pullrequest'), providers('pullrequest', 'webhook'))).toEqual({
      'a.json': ['+webhook'],
    });
    const { 'a.json': first } = await changes({}, providers('pullrequest:read'));
    expect(first.sort()).toEqual(['+offline_access', '+pullrequest', `+${READ}`, '+repository']);
  });

  test("on Bitbucket is seen in a name that ends in `:read`, and another service's is not", async () => {
    const providers = (...scopes) => ({
      'a.json': JSON.stringify({ bitbucket: { scopes }, sentry: { scopes: ['project:read', 'team:read'] } }),
    });
    expect(await changes({}, providers('issue:read', 'account:read'))).toEqual({
      'a.json': ['+account', '+email', '+issue'],
    });
    const client = { 'bitbucket.js': login('pullrequest:read') };
    expect((await changes({}, client))['bitbucket.js']).toContain('+pullrequest');
  });

  test('of a name that no table has is rated by its verb', async () => {
    const [app] = (await auditChange({}, { 'a.js': login('admin:webhook:bitbucket') })).apps;
    expect(app).toMatchObject({ status: 'added', problems: [], gained: [{ severity: 'critical' }] });
  });

  test('of the scope that sets who may use a project is critical', async () => {
    const [app] = (await auditChange({}, { 'a.js': login('manage:jira-project') })).apps;
    expect(app.gained).toMatchObject([{ name: 'manage:jira-project', severity: 'critical' }]);
    expect(app.operations).toContain('PUT /rest/api/3/project/{projectKeyOrId}/permissionscheme');
  });

  test('can be denied and allowed by the policy', async () => {
    const policy = `fail-on: low\ndeny: ["${ADMIN}"]\nallow:\n  - { grant: offline_access, reason: Sync }\n`;
    const report = await auditChange({ [POLICY]: policy }, { 'a.js': login(ADMIN, 'offline_access') });
    expect(report.verdict).toBe('fail');
    expect(report.apps[0].gained).toMatchObject([{ denied: true }, { accepted: { by: 'policy' } }]);
  });

  test('in a file that the policy allows does not hide the same gain in another', async () => {
    const policy = `fail-on: low\nallow:\n  - { grant: "${WRITE}", path: a.js, reason: Sync }\n`;
    const report = await auditChange({ [POLICY]: policy }, { 'a.js': login(WRITE), 'b.js': login(WRITE) });
    expect(report.verdict).toBe('fail');
  });
});

describe('lists in several places', () => {
  const two = (read, full) =>
    `const READ_SCOPES = ${JSON.stringify(read)};\nconst FULL_SCOPES = ${JSON.stringify(full)};`;
  const requires = (...scopes) => `export const tool = { oauth: { requiredScopes: ${JSON.stringify(scopes)} } };`;

  test.each([
    {
      change: 'a list moves to another file',
      base: { 'a.js': login(READ) },
      head: { 'a.js': '// Moved.', '.env': env(READ) },
      expected: {},
    },
    {
      change: 'a list is renamed',
      base: { 'a.js': login(READ) },
      head: { 'a.js': login(READ).replace('OAUTH', 'JIRA') },
      expected: {},
    },
    {
      change: 'a list moves and grows',
      base: { 'a.js': login(READ) },
      head: { 'a.js': null, '.env': env(READ, WRITE) },
      expected: { '.env': [`+${WRITE}`] },
    },
    { change: 'a list is copied', base: { 'a.js': login(READ) }, head: { '.env': env(READ) }, expected: {} },
    {
      change: 'a copy is deleted',
      base: { 'a.js': login(READ), '.env': env(READ) },
      head: { '.env': null },
      expected: {},
    },
    {
      change: 'the last list is deleted',
      base: { 'a.js': login(READ) },
      head: { 'a.js': '' },
      expected: { 'a.js': [`-${READ}`] },
    },
    {
      change: 'two copies grow',
      base: { 'a.js': login(READ), '.env.example': env(READ) },
      head: { 'a.js': login(READ, WRITE), '.env.example': env(READ, WRITE) },
      expected: { 'a.js': [`+${WRITE}`] },
    },
    {
      change: 'a sample catches up',
      base: { 'a.js': login(READ, WRITE), '.env.example': env(READ) },
      head: { '.env.example': env(READ, WRITE) },
      expected: {},
    },
    {
      change: 'the code catches up with a sample',
      base: { 'a.js': login(READ), '.env.example': env(READ, WRITE) },
      head: { 'a.js': login(READ, WRITE) },
      expected: { 'a.js': [`+${WRITE}`] },
    },
    {
      change: 'a narrow list gains what a wide one has',
      base: { 'a.js': two([READ], [READ, WRITE]) },
      head: { 'a.js': two([READ, WRITE], [READ, WRITE]) },
      expected: { 'a.js': [`+${WRITE}`] },
    },
    {
      change: 'a feature requires what the client asks for',
      base: { 'a.js': login(READ, WRITE), 'b.js': requires(READ) },
      head: { 'b.js': requires(READ, WRITE) },
      expected: {},
    },
    {
      change: 'an ignored file had the scope',
      base: { [POLICY]: 'ignore: [old/**]', 'old/a.js': login(ADMIN) },
      head: { 'a.js': login(ADMIN) },
      expected: { 'a.js': [`+${ADMIN}`] },
    },
    {
      change: 'the list gives way to a variable of the environment',
      base: { 'a.js': login(READ) },
      head: { 'a.js': 'export const OAUTH_SCOPES = process.env.WANTED;' },
      expected: { 'a.js': ['dynamic-scopes'] },
    },
    {
      change: 'the list moves into the settings that are read',
      base: { 'a.js': login(READ) },
      head: { 'a.js': 'export const OAUTH_SCOPES = process.env.JIRA_OAUTH_SCOPES;', '.env': env(READ) },
      expected: {},
    },
  ])('$change', async ({ base, head, expected }) => {
    expect(await changes(base, head)).toEqual(expected);
  });
});

describe('code that is evaluated', () => {
  test.each([
    { sign: 'the authorize URL', code: authorize('WANTED') },
    { sign: "a library's name", code: 'use(new AtlassianStrategy({ scope: WANTED }));' },
    { sign: 'the name of its id', code: 'signIn({ id: process.env.JIRA_CLIENT_ID, scope: WANTED });' },
  ])('gains through a list that it imports, whatever that is called, where $sign shows a client', async ({ code }) => {
    const wanted = (...scopes) => `export const WANTED = ${JSON.stringify(scopes)};`;
    const base = { 'a.js': `import { WANTED } from './b.js';\n${code}`, 'b.js': wanted(READ) };
    const { apps } = await auditChange(base, { 'b.js': wanted(READ, WRITE) });
    expect(apps).toMatchObject([{ path: 'a.js', gained: [{ name: WRITE, file: 'b.js' }] }]);
  });

  test.each([
    { form: 'a condition', code: `const scopes = FULL ? ['${READ}', '${ADMIN}'] : ['${READ}'];` },
    { form: 'an addition', code: `const scopes = ['${READ}'];\nif (FULL) scopes.push('${ADMIN}');` },
  ])('gains when a constant switches on $form', async ({ code }) => {
    const [base, head] = [false, true].map((full) => ({
      'a.js': `const FULL = ${full};\n${code}\n${authorize('scopes')}`,
    }));
    expect(await changes(base, head)).toEqual({ 'a.js': [`+${ADMIN}`] });
  });

  test('gains when it changes to a wider list that was there already', async () => {
    const lists = `const READ_SCOPES = ['${READ}'];\nconst FULL_SCOPES = ['${READ}', '${ADMIN}'];\n`;
    const [base, head] = ['READ_SCOPES', 'FULL_SCOPES'].map((name) => ({ 'a.js': lists + authorize(name) }));
    expect(await changes(base, head)).toEqual({ 'a.js': [`+${ADMIN}`] });
  });
});

describe('beside an app', () => {
  test("a list that repeats a manifest's scopes is no client", async () => {
    const files = (...scopes) => ({
      'manifest.yml': manifest(...scopes),
      'a.js': `const SCOPES = ${JSON.stringify(scopes)};`,
    });
    expect(await changes(files(READ), files(READ, WRITE))).toEqual({ 'manifest.yml': [`+${WRITE}`] });
  });

  test('a client gains what the manifest has already', async () => {
    const base = { 'manifest.yml': manifest(READ, WRITE), 'a.js': login(READ) };
    expect(await changes(base, { 'a.js': login(READ, WRITE) })).toEqual({ 'a.js': [`+${WRITE}`] });
  });

  test('a client in the file of a Connect descriptor is found too', async () => {
    const file = (...scopes) => ({ 'a.js': `export default ${connectApp(['repository'])};\n${login(...scopes)}` });
    expect((await auditChange(file(READ), file(READ, WRITE))).apps).toMatchObject([
      { platform: 'oauth', gained: [{ name: WRITE }] },
    ]);
  });
});

describe('a file that the policy names', () => {
  const naming = (platform) => `descriptors:\n  - { path: a.js, platform: ${platform} }\n`;

  test.each(['oauth', 'bitbucket-connect'])(
    'as %s is read from a property whose name ends in scopes',
    async (platform) => {
      const settings = (...scopes) => `module.exports = { port: 80, bitbucketScopes: ${JSON.stringify(scopes)} };`;
      const base = { [POLICY]: naming(platform), 'a.js': settings('email') };
      expect(await changes(base, { 'a.js': settings('email', 'webhook') })).toEqual({ 'a.js': ['+webhook'] });
    },
  );

  test('needs no sign of Bitbucket, and no name for its list', async () => {
    const base = { [POLICY]: naming('oauth'), 'a.js': `export default ['email'];` };
    expect(await changes(base, { 'a.js': `export default ['email', 'webhook'];` })).toEqual({ 'a.js': ['+webhook'] });
  });

  test('is unreadable when it holds no list', async () => {
    const base = { [POLICY]: naming('oauth'), 'a.js': login(READ) };
    expect(await changes(base, { 'a.js': 'export default load();' })).toEqual({ 'a.js': ['unreadable'] });
  });
});
