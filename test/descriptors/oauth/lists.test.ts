import { describe, expect, test } from 'vitest';
import { declared, read } from '../../support/audit.ts';

const AUTHORIZE = 'https://auth.atlassian.com/authorize';
const BOTH = ['read:jira-work', 'write:jira-work'];

async function scopesIn(path, text) {
  const client = await read(path, text);
  return client && { platform: client.platform, scopes: declared(client) };
}

describe('a list is found', () => {
  test.each([
    { form: 'an array', path: 'a.js', text: `const SCOPES = ['read:jira-work', 'write:jira-work'];` },
    {
      form: 'an array that is indented after a type',
      path: 'a.ts',
      text: `interface Options {\n  url: string\n}\n  const SCOPES = ['read:jira-work', 'write:jira-work'];`,
    },
    {
      form: 'an array in a file whose lines end in a carriage return',
      path: 'a.ts',
      text: `interface Options {}\rconst SCOPES = ['read:jira-work', 'write:jira-work'];`,
    },
    { form: 'a string split by spaces', path: 'a.rb', text: `option :scope, 'read:jira-work write:jira-work'` },
    { form: 'a string split by commas', path: 'a.kt', text: `val jiraScopes = "read:jira-work,write:jira-work"` },
    { form: 'a string in pieces', path: 'a.cs', text: `var scope =\n"read:jira-work " +\n"write:jira-work";` },
    { form: 'a string with a typo', path: 'a.go', text: `scope := "read:jira-work ofline write:jira-work"` },
    {
      form: 'a string with a hole',
      path: 'a.kt',
      text: `val scope = "read:jira-work $extra write:jira-work \${more}"`,
    },
    {
      form: 'a Go slice',
      path: 'a.go',
      text: `c := Config{\n\tScopes: []string{\n"read:jira-work",\n"write:jira-work",\n},\n}`,
    },
    { form: 'both branches', path: 'a.cs', text: `var scope = admin ?\n  "write:jira-work" :\n  "read:jira-work";` },
    {
      form: 'a string that starts with no scope',
      path: 'a.yml',
      text: 'scope: "read read:jira-work write write:jira-work"',
    },
    {
      form: 'a constant that is checked too',
      path: 'a.go',
      text: `const WriteScope = "write:jira-work"\nok := Contains(got, WriteScope)\nc := Config{Scopes: []string{"read:jira-work", WriteScope}}`,
    },
    {
      form: 'a list that is named like a catalogue, and is given as the scopes',
      path: 'a.go',
      text: `var supportedScopes = []string{"read:jira-work", "write:jira-work"}\nvar c = Config{Scopes: supportedScopes}`,
    },
    {
      form: 'a field that is checked too',
      path: 'a.go',
      text: `p.Scope = "read:jira-work"\nif !Contains(p.Scope, "write") {\n  p.Scope += " write:jira-work"\n}`,
    },
    ...['openid', 'User.Read'].map((other) => ({
      form: `an entry beside that of a service which has ${other} and a refresh token`,
      path: 'a.js',
      text: `all = [{ scopes: ['read:jira-work', 'write:jira-work'] }, { scopes: ['${other}', 'offline_access'] }];`,
    })),
    { form: 'a raw string', path: 'a.go', text: 'const scopes = `read:jira-work write:jira-work`' },
    { form: 'a Ruby word list', path: 'a.rb', text: 'SCOPES = %w[read:jira-work write:jira-work].freeze' },
    {
      form: 'a brace on its own line',
      path: 'a.cs',
      text: `Scopes = new[]\n{\n  "read:jira-work", "write:jira-work"\n};`,
    },
    {
      form: 'a builder',
      path: 'a.rs',
      text: `c\n  .add_scope(Scope::new("read:jira-work".into()))\n  .add_scope(Scope::new("write:jira-work".into()))`,
    },
    {
      form: 'an addition in a condition',
      path: 'a.go',
      text: `scopes := []string{"read:jira-work"}\nif has(admin) {\n  scopes = append(scopes, "write:jira-work")\n}`,
    },
    {
      form: 'an addition after a check',
      path: 'a.cs',
      text: `if (!scopes.Contains("manage:jira-project")) scopes.AddRange("read:jira-work", "write:jira-work");`,
    },
    { form: 'a parameter that is set', path: 'a.swift', text: `query.set("scope", "read:jira-work write:jira-work")` },
    { form: 'a subscript', path: 'a.rb', text: `params['scope'] = 'read:jira-work write:jira-work'` },
    {
      form: "a variable's default",
      path: 'a.py',
      text: `wanted = os.getenv(\n  "JIRA_SCOPE",\n  "read:jira-work write:jira-work",\n)`,
    },
    {
      form: "a function's result",
      path: 'a.rb',
      text: `def default_scopes\n  ['read:jira-work', 'write:jira-work']\nend`,
    },
    {
      form: 'a table by product',
      path: 'a.ts',
      text: `const SCOPES: Record<string, string[]> = { jira: ['read:jira-work', 'write:jira-work'] };`,
    },
    {
      form: 'constants',
      path: 'a.go',
      text: `const (\n  read = "read:jira-work"\n  write = "write:jira-work"\n  admin = "manage:jira-project"\n)\nvar wanted = Join(read, write)\nvar c = Config{Scopes: wanted}`,
    },
    {
      form: 'a setting as an object',
      path: 'a.ts',
      text: `const p = { name: 'scope', type: 'hidden', default: 'read:jira-work write:jira-work' };`,
    },
    {
      form: 'an address',
      path: 'a.go',
      text: `const u = "${AUTHORIZE}?scope=read%3Ajira-work%20write%3ajira-work&state=x"`,
    },
    {
      form: 'an address with plus signs',
      path: 'login.html',
      text: `<a href="${AUTHORIZE}?a=1&amp;scope=read:jira-work+write:jira-work">In</a>`,
    },
    {
      form: 'an address without quotes',
      path: '.env',
      text: `LOGIN=${AUTHORIZE}?scope=read:jira-work%20write:jira-work&a=1`,
    },
    {
      form: 'a name in an address',
      path: 'a.kt',
      text: `val wanted = "read:jira-work write:jira-work"\nval u = "$base?scope=$wanted&a=$other"\nval other = "manage:jira-project"`,
    },
    {
      form: 'any list beside an authorize URL',
      path: 'a.go',
      text: `login("${AUTHORIZE}", []string{"read:jira-work", "write:jira-work"})`,
    },
    {
      form: 'an env file',
      path: '.env.example',
      text: 'A=\nJIRA_SCOPES=read:jira-work write:jira-work\nB=manage:jira-project',
    },
    { form: 'a properties file', path: 'a.properties', text: 'oauth.jira.scope=read:jira-work,write:jira-work' },
    {
      form: "a placeholder's default",
      path: 'a.java',
      text: `@Value("\${jira.scopes:read:jira-work write:jira-work}") String scopes;`,
    },
    {
      form: 'a YAML list',
      path: 'a.yml',
      text: 'about: Sign in (to Jira\njira:\n  scope:\n  - read:jira-work\n  - write:jira-work\nother: manage:jira-project',
    },
    {
      form: 'a folded YAML string',
      path: 'values.yaml',
      text: 'jira:\n  scopes: >-\n    read:jira-work\n    write:jira-work',
    },
    {
      form: "a container's variable",
      path: 'a.yaml',
      text: 'env:\n  - name: JIRA_SCOPES\n    value: read:jira-work write:jira-work\n  - name: B\n    value: manage:jira-project',
    },
    {
      form: 'a quoted assignment',
      path: 'compose.yml',
      text: 'environment:\n  - "JIRA_SCOPES=read:jira-work write:jira-work"',
    },
    { form: 'JSON', path: 'appsettings.json', text: '{"Jira":{"Scopes":["read:jira-work","write:jira-work"]}}' },
  ])('as $form', async ({ path, text }) => {
    expect(await scopesIn(path, text)).toEqual({ platform: 'oauth', scopes: BOTH });
  });

  test('under any name, when it asks for a refresh token', async () => {
    const found = await scopesIn('a.js', `signIn(id, ['read:jira-work', 'offline_access', 'read:me', 'openid']);`);
    expect(found.scopes).toEqual(['offline_access', 'read:jira-work', 'read:me']);
  });

  test.each([
    { name: 'JiraScopesOffline', scopes: ['offline_access', 'read:jira-work'] },
    { name: 'OutlookScopes', scopes: ['read:jira-work'] },
  ])(
    'with a refresh token from another list only when that is named for the product: $name',
    async ({ name, scopes }) => {
      const text = `const JiraScopes = "read:jira-work"\nconst ${name} = Base + ",offline_access"`;
      expect((await scopesIn('a.go', text)).scopes).toEqual(scopes);
    },
  );

  test.each([
    { padding: 0, scopes: ['read:jira-user', 'read:jira-work'] },
    { padding: 100_000, scopes: ['read:jira-work'] },
  ])('by evaluation too, unless the file is large: $padding more characters', async ({ padding, scopes }) => {
    const text = `const what = 'user';\nconst scopes = ['read:jira-work', 'read:jira-' + what];${' '.repeat(padding)}`;
    expect((await scopesIn('a.ts', text)).scopes).toEqual(scopes);
  });

  test('with a refresh token that is added to it', async () => {
    const text = `scopes = ['read:jira-work']\nscopes += ['offline_access']`;
    expect((await scopesIn('a.rb', text)).scopes).toEqual(['offline_access', 'read:jira-work']);
  });

  test('of the members of an enumeration that a method returns, and of no other member', async () => {
    const members = `  READ = "read:jira-work"\n  ADMIN = "manage:jira-project"\n  STAY = "offline_access"`;
    const text = `class Scope(Enum):\n${members}\n  def basic(cls):\n    return [cls.READ.value, cls.STAY.value]`;
    expect((await scopesIn('a.py', text)).scopes).toEqual(['offline_access', 'read:jira-work']);
  });

  test.each([
    { form: 'a string', path: 'a.js', text: `const scope = 'read:jira-work search:rovodev storage:app';` },
    { form: 'an array', path: 'a.go', text: `scopes := []string{"read:jira-work", "search:rovodev"}` },
    { form: 'a YAML list', path: 'a.yml', text: `scopes:\n  - "read:jira-work"\n  - "search:rovodev"` },
    { form: 'a YAML list without quotes', path: 'a.yml', text: `scopes:\n  - read:jira-work\n  - search:rovodev` },
    {
      form: "an array beside another service's",
      path: 'a.js',
      text: `function scopes() {\n  if (slack) return ['chat:write'];\n  return ['read:jira-work', 'search:rovodev'];\n}`,
    },
  ])('with a name that Atlassian has not published, in $form', async ({ path, text }) => {
    expect((await scopesIn(path, text)).scopes).toEqual(['read:jira-work', 'search:rovodev']);
  });

  test('after an address that starts a line', async () => {
    const text = `${AUTHORIZE}\n${AUTHORIZE}\nSCOPES=read:jira-work`;
    expect((await scopesIn('a.sh', text)).scopes).toEqual(['read:jira-work']);
  });

  test('in the constants of a class that is named for scopes, however many', async () => {
    const scopes = ['account', 'email', 'issue', 'pullrequest', 'webhook'];
    const constants = scopes.map((name) => `  const string ${name.toUpperCase()} = "${name}";`);
    expect((await scopesIn('a.cs', `class BitbucketScopes {\n${constants.join('\n')}\n}`)).scopes).toEqual(scopes);
  });

  test('with the line of each scope', async () => {
    const client = await read('a.py', `SCOPES = """\n  read:jira-work\n  write:jira-work\n"""`);
    expect(client.gained.map(({ name, line }) => [name, line])).toEqual([
      ['write:jira-work', 3],
      ['read:jira-work', 2],
    ]);
  });
});

describe('no list is found', () => {
  const operations = [1, 2, 3, 4, 5].map((n) => `op${n}:\n  scopes: [read:jira-work]`).join('\n');
  const everyName = Array.from({ length: 60 }, (_, n) => `  - read:thing${n}:jira`).join('\n');

  test.each([
    { form: 'a table of labels', path: 'a.ts', text: `const SCOPES = { 'read:jira-work': 'See issues' };` },
    { form: 'a YAML table', path: 'a.yml', text: 'scopes:\n  read:jira-work: See issues' },
    { form: 'all that is known', path: 'a.ts', text: `const KNOWN_SCOPES = ['read:jira-work'];` },
    { form: 'a type', path: 'a.ts', text: `export type Scopes = ['read:jira-work', 'offline_access'];` },
    { form: 'a union', path: 'a.ts', text: `function f(scope: 'read:jira-work' | 'write:jira-work') {}` },
    { form: 'a schema', path: 'a.py', text: `scope: Literal["read:jira-work", "write:jira-work"]` },
    { form: 'an enumeration', path: 'a.ts', text: `enum Scope { Read = 'read:jira-work' }` },
    { form: 'a check of a token', path: 'a.js', text: `const ok = scopes.includes('read:jira-work');` },
    {
      form: 'a function that tidies what was granted',
      path: 'a.js',
      text: `function normalizeScopes(set) { set.add('read:jira-work'); }`,
    },
    {
      form: 'a constant that is only checked',
      path: 'a.cs',
      text: `const string READ_SCOPE = "read:jira-work";\nok = got.Contains(READ_SCOPE);`,
    },
    { form: 'a short sentence', path: 'a.js', text: `const scope = 'needs read:jira-work or write:jira-work';` },
    { form: 'a script among the specs', path: 'specs/flow.js', text: `const scopes = ['read:jira-work'];` },
    {
      form: 'enumerations in a file named for the product',
      path: 'atlassian.ts',
      text: `enum A { Offline = 'offline_access' }\nenum B { Read = 'read:jira-work' }`,
    },
    { form: 'a bundle', path: 'main.js', text: `const scopes = ['read:jira-work'];${' '.repeat(200_000)}` },
    { form: 'a comparison', path: 'a.go', text: `ok := scope == "read:jira-work"` },
    {
      form: 'a list without a name for scopes',
      path: 'a.go',
      text: `classic := []string{"read:jira-work", "manage:jira-webhook"}`,
    },
    { form: 'a loop over scopes', path: 'a.go', text: `for _, s := range scopes {\n  log("read:jira-work")\n}` },
    { form: 'help text', path: 'a.js', text: `const scopeNote = 'Your token needs read:jira-work';` },
    { form: 'help text in a script', path: 'a.sh', text: 'echo Add the scope read:jira-work to your app' },
    { form: 'a placeholder', path: 'a.js', text: `const scopes = { placeholder: 'read:jira-work offline_access' };` },
    { form: 'a docstring', path: 'a.py', text: `def f():\n  """Use it so:\n\n  f(scopes=["read:jira-work"])\n  """` },
    { form: 'a comment', path: '.env', text: '#JIRA_SCOPES=read:jira-work' },
    { form: 'a test file', path: 'a.test.js', text: `const scopes = ['read:jira-work'];` },
    {
      form: 'a test inside a source file',
      path: 'a.rs',
      text: `mod tests {\n  fn a() {\n    let scopes = "read:jira-work";\n  }\n}`,
    },
    { form: 'a made-up token', path: 'a.js', text: `const mockToken = { scope: 'read:jira-work' };` },
    { form: 'mock data', path: 'app/mock-data/a.json', text: `{"scopes": ["read:jira-work"]}` },
    { form: 'a document', path: 'README.md', text: `scopes = ["read:jira-work"]` },
    { form: 'a sample in the documentation', path: 'docs/reply.json', text: `{"scopes": ["read:jira-work"]}` },
    { form: "an API's description", path: 'a.yml', text: 'openapi: 3.0.1\nx:\n  scopes: [read:jira-work]' },
    { form: 'a table of operations', path: 'a.yml', text: operations },
    { form: 'a catalogue', path: 'a.yml', text: `jira:\n  - offline_access\n${everyName}` },
    {
      form: 'names that other services have too',
      path: 'a.js',
      text: `// read:jira-work\nconst scopes = ['offline_access', 'read:me'];`,
    },
  ])('in $form', async ({ path, text }) => {
    expect(await scopesIn(path, text)).toBeUndefined();
  });
});

describe("Bitbucket's older names", () => {
  test.each([
    { when: 'the label names Bitbucket', path: 'a.js', text: `const BITBUCKET_SCOPES = ['email'];`, scopes: ['email'] },
    { when: 'the path does', path: 'bitbucket/oauth.rb', text: `scope: 'account'`, scopes: ['account'] },
    {
      when: 'a key around them does',
      path: 'a.yml',
      text: 'bitbucket:\n  scope: email webhook',
      scopes: ['email', 'webhook'],
    },
    {
      when: 'one is typical of it',
      path: 'a.js',
      text: `use(bitbucket, { scope: ['pullrequest'] });`,
      scopes: ['pullrequest'],
    },
    {
      when: 'there are several',
      path: 'a.js',
      text: `use(bitbucket, { scope: 'account webhook' });`,
      scopes: ['account', 'webhook'],
    },
    {
      when: "Symfony's bundle is given them without a name",
      path: 'OAuth/BitbucketController.php',
      text: `<?php return $clients->getClient('bitbucket')->redirect(['repository', 'webhook'], []);`,
      scopes: ['repository', 'webhook'],
    },
    {
      when: 'another `redirect` is given them',
      path: 'OAuth/BitbucketController.php',
      text: `<?php $scope = 1; return $this->redirect(['project']);`,
    },
    { when: 'the file does not name Bitbucket', path: 'a.js', text: `const scopes = ['account', 'repository:write'];` },
    {
      when: 'they are for another service',
      path: 'a.js',
      text: `oauth({ bitbucket: {}, google: { scope: ['email'] } });`,
    },
    {
      when: 'they stand among foreign names',
      path: 'a.js',
      text: `oauth(bitbucket, { scope: ['openid', 'email', 'account'] });`,
    },
    { when: 'the word has its everyday meaning', path: 'bitbucket/search.js', text: `search({ scope: 'project' });` },
  ])('give $scopes when $when', async ({ path, text, scopes }) => {
    expect((await scopesIn(path, text))?.scopes).toEqual(scopes);
  });
});
