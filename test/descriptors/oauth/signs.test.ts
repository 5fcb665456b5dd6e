import { describe, expect, test } from 'vitest';
import { declaredIn, descriptorsIn } from '../../support/audit.ts';
import { connectApp } from '../../support/samples.ts';

const READ = 'read:jira-work';
const LIST = `const scopes = ['${READ}'];`;
const AUTHORIZE = 'https://auth.atlassian.com/authorize';

describe('a file is scanned', () => {
  test.for([
    'read:confluence-user',
    'read:servicedesk-request',
    'read:servicemanagement-insight-objects',
    'read:component:compass',
  ])('when %s is its only sign of Atlassian', async (scope) => {
    expect(await declaredIn('a.js', `const scopes = ['${scope}'];`)).toEqual([scope]);
  });

  test('when its only name is percent-encoded', async () => {
    expect(await declaredIn('a.go', 'u := base + "?scope=read%3Ajira-work"')).toEqual([READ]);
  });

  test.for(['project', 'issue', 'webhook', 'pipeline', 'snippet', 'team', 'wiki', 'runner'])(
    "when Bitbucket's %s is its only name, at the very end",
    async (scope) => {
      expect(await declaredIn('.env', `BITBUCKET_SCOPES=${scope}`)).toEqual([scope]);
    },
  );

  test("when Bitbucket's name follows an encoded space", async () => {
    expect(await declaredIn('bitbucket.go', 'u := base + "?scope=openid%20webhook"')).toEqual(['webhook']);
  });

  test.for([
    { padding: 0, gap: 300, scopes: ['webhook'] },
    { padding: 50_000, gap: 0, scopes: ['webhook'] },
    { padding: 50_000, gap: 300, scopes: [] },
  ])("for Bitbucket's names $gap from the label, with $padding more characters: $scopes", async (row) => {
    const text = `bitbucketScopes = [${' '.repeat(row.gap)}'webhook']${' '.repeat(row.padding)}`;
    expect(await declaredIn('a.rb', text)).toEqual(row.scopes);
  });

  test('however large it is, unless it is JavaScript', async () => {
    expect(await declaredIn('a.ts', LIST + ' '.repeat(200_000))).toEqual([READ]);
  });
});

describe('a file is passed over', () => {
  test.for([
    'web/docs/a.js',
    'documentation/a.js',
    'login-test.js',
    'fixtures/a.js',
    'vendor/a.js',
    'composer.lock',
    'a.html',
  ])('at %s', async (path) => {
    expect(await declaredIn(path, LIST)).toEqual([]);
  });

  test.for([
    { what: 'a Swagger description', path: 'a.yml', text: `swagger: "2.0"\nx:\n  scopes: [${READ}]` },
    { what: "a piece of Atlassian's API", path: 'a.json', text: `{"x-atlassian-oauth2": {"scopes": ["${READ}"]}}` },
    { what: 'a document with a link to sign in', path: 'a.md', text: `Open ${AUTHORIZE}?scope=${READ} now.` },
  ])('when it is $what', async ({ path, text }) => {
    expect(await declaredIn(path, text)).toEqual([]);
  });
});

test.for([
  ...['env', 'properties', 'ini', 'cfg', 'conf', 'toml', 'xml', 'sh', 'bash'].map((extension) => `a.${extension}`),
  'env.local',
  'deploy/.envrc',
  'Dockerfile.web',
  'Makefile',
])('a name needs no quotes in %s', async (path) => {
  expect(await declaredIn(path, `SCOPES=${READ},offline_access`)).toEqual(['offline_access', READ]);
});

describe("one of Bitbucket's everyday words is a scope", () => {
  test.for([
    'authorizeUrl',
    'authorization_endpoint',
    'auth.atlassian.com',
    'offline_access',
    'client_id',
    'redirect_uri',
  ])('in a file named for Bitbucket, when %s shows a sign-in', async (sign) => {
    expect(await declaredIn('bitbucket.rb', `get('${sign}')\nscope = 'account'`)).toEqual(['account']);
  });

  test.for([
    { when: 'it has a colon', text: `use(bitbucket, { scope: 'issue:write' })`, scopes: ['issue:write'] },
    {
      when: 'it stands with `repository`',
      text: `use(bitbucket, { scope: 'repository webhook' })`,
      scopes: ['repository', 'webhook'],
    },
    { when: 'it stands alone', text: `use(bitbucket, { scope: 'account' })`, scopes: [] },
    { when: 'any tracker could have the list', text: `use(bitbucket, { scope: 'issue project' })`, scopes: [] },
    {
      when: 'a foreign name stands with it',
      text: `bitbucketScopes = 'account openid'`,
      scopes: ['account'],
    },
    { when: 'a foreign name stands before it', text: `bitbucketScopes = 'openid account'`, scopes: ['account'] },
    { when: "Jira's name stands with it", text: `bitbucketScopes = 'email ${READ}'`, scopes: [READ] },
    { when: 'Bitbucket is only in a comment', text: `# Bitbucket\nscope = 'issue:write'`, scopes: [] },
    {
      when: 'the list has no label',
      text: `use(bitbucket, scope)\nevents = ['issue:write', 'webhook', 'offline_access']`,
      scopes: [],
    },
  ])('or none when $when: $scopes', async ({ text, scopes }) => {
    expect(await declaredIn('a.rb', text)).toEqual(scopes);
  });
});

describe('a list without a label', () => {
  test.for([AUTHORIZE, 'https://bitbucket.org/site/oauth2/authorize'])('counts beside %s', async (url) => {
    const scopes = ['read:repository:bitbucket', 'read:user:bitbucket'];
    expect(await declaredIn('a.rb', `login('${url}', ${JSON.stringify(scopes)})`)).toEqual(scopes);
  });

  test('needs two names even there', async () => {
    expect(await declaredIn('a.rb', `login('${AUTHORIZE}')\nlog('${READ}')`)).toEqual([]);
  });
});

test.for([
  { sign: 'a refresh token', more: ', offline_access', start: '' },
  { sign: 'the authorize URL', more: '', start: `url: ${AUTHORIZE}\n` },
])('many lists under one label are no table of operations when $sign shows a client', async ({ more, start }) => {
  const sites = [1, 2, 3, 4, 5].map((n) => `site${n}:\n  scopes: [${READ}${more}]`);
  expect(await declaredIn('a.yml', start + sites.join('\n'))).toContain(READ);
});

test.for([
  { path: 'confluence.rb', text: `scopes = '${READ}'\nmoreScopes = 'offline_access'`, isCounted: true },
  { path: 'atlassian.rb', text: `scopes = '${READ}'\nmoreScopes = 'offline_access'`, isCounted: true },
  { path: 'atlassian.rb', text: `log('Add ${READ}.')\nmoreScopes = 'offline_access'`, isCounted: false },
])('a refresh token by itself in $path counts only beside a list: $isCounted', async ({ path, text, isCounted }) => {
  expect((await declaredIn(path, text)).includes('offline_access')).toBe(isCounted);
});

describe('in the file of an app', () => {
  const platformsIn = async (path, text) => (await descriptorsIn(path, text)).map(({ platform }) => platform);

  test("a manifest's own scopes are no client", async () => {
    const manifest = `app:\n  id: ari:cloud:ecosystem::app/1\npermissions:\n  scopes: [${READ}]`;
    expect(await platformsIn('manifest.yml', manifest)).toEqual(['forge']);
  });

  test('the outline of a descriptor that names no scope hides no client', async () => {
    const outline = `d = { key: 'a', baseUrl: url, authentication: { type: 'jwt' }, scopes: wanted }`;
    const login = `open('https://bitbucket.org/site/oauth2/authorize?scope=pullrequest')`;
    expect(await platformsIn('a.rb', `${outline}\n${login}`)).toContain('oauth');
  });

  test("a Bitbucket descriptor's own scopes are no client", async () => {
    expect(await platformsIn('bitbucket.json', connectApp(['pullrequest']))).toEqual(['bitbucket-connect']);
  });
});
