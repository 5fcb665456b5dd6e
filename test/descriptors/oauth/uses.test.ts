import { describe, expect, test } from 'vitest';
import { declaredIn } from '../../support/audit.ts';

const [READ, WRITE] = ['read:jira-work', 'write:jira-work'];

/** The default is a language that is not evaluated, so that only what is written out counts. */
const scopesIn = (text, path = 'a.rb') => declaredIn(path, text);

describe('a name', () => {
  test.for([
    ...['label', 'description', 'desc', 'title', 'help', 'hint', 'placeholder', 'message', 'msg', 'text', 'error'],
    ...['warning', 'doc', 'info', 'meta', 'metadata', 'details', 'explanation', 'summary', 'display', 'pattern'],
    ...['regex', 'prefix', 'granted', 'missing', 'expected', 'actual', 'known', 'valid', 'invalid', 'supported'],
    ...['available', 'catalog', 'catalogue', 'enum', 'literal', 'has', 'have', 'include', 'contain', 'check'],
    ...['verify', 'validate', 'ensure', 'is', 'index', 'equals', 'starts', 'ends', 'normalize'],
    ...['example', 'sample', 'mock', 'mocked', 'fake', 'fixture', 'stub', 'test', 'assert', 'expect', 'describe'],
  ])('with the word "%s" holds no request', async (word) => {
    expect(await scopesIn(`${word}_scopes = ['${READ}']`)).toEqual([]);
  });

  test.for(['scoped', 'SCOPED', "'the scopes of a token'"])('such as %s is no label', async (name) => {
    expect(await scopesIn(`all = { ${name} => ['${READ}'] }`)).toEqual([]);
  });

  test.for(['issue_scopes', 'redis_scopes', 'ISSUE_SCOPES', 'REDIS_SCOPES'])(
    'such as %s has such a word only by chance',
    async (name) => {
      expect(await scopesIn(`${name} = ['${READ}']`)).toEqual([READ]);
    },
  );
});

describe('a string', () => {
  test.for([
    ...['and', 'or', 'scope', 'needs', 'requires', 'required', 'missing', 'add', 'use', 'with', 'Grant', 'first:'],
    'ask your admin for',
  ])('is a sentence with "%s" in it', async (words) => {
    expect(await scopesIn(`scope = '${words} ${READ}'`)).toEqual([]);
  });

  test.for([
    { form: 'a format', text: `scope = '%s ${READ}'` },
    { form: "OpenID's names", text: `scope = 'openid profile ${READ}'` },
    { form: "OpenID's profile and a typo", text: `scope = 'profile emial ${READ}'` },
    { form: "Jira's name beside an older one of Bitbucket's", text: `scope = 'issue:write ${READ}'` },
    { form: 'a parameter with foreign names', text: `url = '/in?scope=User.Read+${READ}'` },
    { form: 'a default after a name', text: `scope = '${READ} \${MORE_SCOPES:-openid}'` },
    { form: 'a default for another setting', text: `scope = '\${FIRST:-${READ}}'` },
  ])('is a list as $form', async ({ text }) => {
    expect(await scopesIn(text)).toEqual([READ]);
  });
});

describe('a value is requested', () => {
  test.for([
    { form: 'a short declaration', text: `wanted := "${READ}"\nlogin(scope: wanted)` },
    { form: 'an appended variable', text: `wanted << "${READ}"\nlogin(scope: wanted)` },
    { form: 'an addition in a condition', text: `if (admin) scopes += "${READ}"` },
    { form: 'an append in a condition', text: `if (admin) scopes << "${READ}"` },
    { form: 'a condition that checks', text: `scopes = choose {\n  if valid(user) {\n    "${READ}"\n  }\n}` },
    { form: 'the text after a parameter', text: `url = base + "?a=1&scope=" + "${READ}"` },
    { form: 'the text after a first parameter', text: `url = base + "scope=" + "${READ}"` },
    { form: 'a variable in a first parameter', text: `wanted = "${READ}"\nquery = "scope=$wanted"` },
    { form: 'a variable in a hole', text: `wanted = "${READ}"\nscope = "#{wanted}"` },
    { form: 'a variable in a hole of a list', text: `wanted = "${READ}"\nscope = "openid #{wanted}"` },
    { form: 'a setting with a key', text: `field = { key: "scope", value: "${READ}" }` },
    {
      form: "a setting's value, and not its other fields",
      text: `f(name: "scope", old: "${WRITE}", value: "${READ}")`,
    },
    { form: 'a table two names deep', text: `SCOPES = { jira: { read: ["${READ}"] } }` },
    { form: 'a table with a wrapped list', text: `SCOPES = { jira: { read: Set.new(wrap(["${READ}"])) } }` },
    { form: 'a list under a longer label', text: `scopeList = ["${READ}"]` },
    { form: 'a default after a bar', text: `scope = given | "${READ}"` },
    { form: 'a constant that is not checked', text: `ReadScope = "${READ}"\nlogin(ReadScope)` },
    { form: 'a wrapped item of a variable', text: `wanted = [Grant("${READ}")]\nlogin(scope: wanted)` },
    { form: 'a block after a word that checks', text: `scopes = if valid { "${READ}" }` },
    { form: 'an entry whose key is a sentence', text: `all = { "Run a test" => { scopes: "${READ}" } }` },
    { form: 'a word list of one', text: `SCOPES = %w[${READ}]` },
    { form: 'a directive without quotes', path: 'a.conf', text: `oauth_scope ${READ}` },
  ])('as $form', async ({ text, path }) => {
    expect(await scopesIn(text, path)).toEqual([READ]);
  });

  test.for([
    { form: 'a word list', text: `SCOPES = %w[${READ} offline_access]` },
    { form: 'a checked constant with several names', text: `AllScope = "${READ} offline_access"\nhas(AllScope)` },
    {
      form: 'members of an enumeration with arguments',
      text: `enum Grant {\n  READ("${READ}"),\n  STAY("offline_access")\n}\nlogin([Grant::READ, Grant::STAY])`,
    },
  ])('with a refresh token in $form', async ({ text }) => {
    expect(await scopesIn(text)).toEqual(['offline_access', READ]);
  });
});

describe('a value is not requested', () => {
  test.for([
    'if',
    'else if',
    'elif',
    'elsif',
    'unless',
    'foreach',
    'while',
    'switch',
    'match',
    'case',
    'when',
    'try',
    'catch',
  ])('in the block of "%s scopes"', async (keyword) => {
    expect(await scopesIn(`${keyword} scopes {\n  log("${READ}")\n}`)).toEqual([]);
  });

  test.for([
    { form: 'a declared type', text: `declare type Scopes = ["${READ}"]` },
    { form: 'a public module of tests', text: `pub mod tests {\n  let scopes = "${READ}";\n}` },
    { form: 'an interface', text: `interface Token { scope: "${READ}" }` },
    { form: 'an alias of a type', text: `typealias Scopes = ["${READ}"]` },
    { form: 'an expectation', text: `run(token).expect({ scope: "${READ}" })` },
    { form: 'a table three names deep', text: `SCOPES = { jira: { issues: { read: ["${READ}"] } } }` },
    { form: 'a field of something that is only about scopes', text: `scopeDialog = { first: "${READ}" }` },
    { form: 'an argument after one that is not the first', text: `compare(token, "scope", "${READ}")` },
    { form: 'an argument after a variable', text: `compare(scope, "${READ}")` },
    { form: 'an argument after an expression', text: `compare(prefix + "scope", "${READ}")` },
    { form: 'an example before an arrow', text: `all = { "example" => { "scopes" => "${READ}" } }` },
    { form: "variables with Bitbucket's names", text: 'bitbucketScopes = [account, email]' },
    { form: "a field that reads like Bitbucket's name", text: 'bitbucketScopes = [issue:write]' },
    { form: 'a key before an arrow', text: `SCOPES = { "${READ}" => 1 }` },
    { form: 'the left of a comparison', text: `scopes = all.select { "${READ}" == it }` },
    ...['case', 'when', 'in'].map((word) => ({
      form: `a branch after "${word}"`,
      text: `def scopes\n  ${word} "${READ}" then 1\nend`,
    })),
    { form: 'a test of absence', text: `scopes = [] if "${READ}" not in token` },
    { form: 'a constant that is only checked', text: `ReadScope = "${READ}"\nok = got.contains(ReadScope)` },
    { form: 'a catalogue that nothing asks for', text: `all = { scopes: { supportedScopes: ["${READ}"] } }` },
    { form: 'a text that a list refers to', text: `hint = "${READ}"\nscopes = pick(hint)` },
    {
      form: 'a field of a catalogue that is asked for',
      text: `knownScopes = { label("${READ}") }\nlogin(scope: knownScopes)`,
    },
    { form: 'a variable that is only shown', text: `wanted = "${READ}"\nscopes = { label: wanted }` },
    {
      form: 'a constant with two values',
      text: `A = "${READ}"\nA = "${WRITE}"\nlogin([A, "offline_access"])`,
    },
    { form: 'the end of a sentence', path: 'a.yml', text: `scopes: ask for ${READ}` },
  ])('as $form', async ({ text, path }) => {
    expect(await scopesIn(text, path)).toEqual([]);
  });
});

describe('evaluation', () => {
  const CLIENT = `const id = JIRA_CLIENT_ID;\nconst product = 'jira';\nconst wanted = ['read:' + product + '-work'];\n`;
  const other = `const other = 'write:' + product + '-work';\n`;

  test.for([
    { form: 'an unknown function', code: 'login({ scope: encode(wanted) });' },
    { form: 'a member', code: 'const all = { first: wanted };\nopen(`?scope=${encode(all.first)}`);' },
    { form: 'a call', code: 'const get = () => wanted;\nopen(`?scope=${encode(get())}`);' },
    { form: 'a shorthand', code: 'const scope = wanted;\nlogin({ scope });' },
    { form: 'an address', code: `${other}open(\`/\${other}?a=1&scope=\${encode(wanted)}&b=\${other}\`);` },
    { form: 'a known choice', code: `${other}const FULL = false;\nlogin({ scope: FULL ? other : wanted });` },
    { form: "a function's body", code: 'function scopes() {\n  return wanted;\n}' },
    { form: 'a sum in an unknown function', code: `login({ scope: encode('read:' + product + '-work') });` },
    { form: 'an argument', code: `params.set('scope', wanted.join(' '));` },
  ])('finds only what is given as scopes in $form', async ({ code }) => {
    expect(await scopesIn(CLIENT + code, 'a.ts')).toEqual([READ]);
  });

  test.for([
    { sign: 'CONFLUENCE_CLIENT_ID', scopes: [READ] },
    { sign: 'BitbucketStrategy', scopes: [READ] },
    { sign: `'Ask for ${WRITE}.'`, scopes: [] },
  ])('needs a sign of a client: $sign gives $scopes', async ({ sign, scopes }) => {
    const text = `use(${sign});\nconst product = 'jira';\nconst wanted = 'read:' + product + '-work';`;
    expect(await scopesIn(`${text}\nlogin({ scope: wanted });`, 'a.ts')).toEqual(scopes);
  });
});
