// Which files count as descriptors when they cannot be parsed, or do not look like one.
import { expect, test } from 'vitest';
import { EVERY_FILE } from '../../src/descriptors/descriptor.ts';
import { DescriptorReader } from '../../src/descriptors/reader.ts';
import { blobOf } from '../../src/sources/change-set.ts';
import { Snapshot } from '../../src/sources/snapshot.ts';
import { Unreadable } from '../../src/syntax/limits.ts';
import { connectApp, DESCRIPTOR, forgeApp } from '../support/samples.ts';

const RUBY = "{ key: 'a', baseUrl: url, authentication: { type: 'jwt' }, scopes: %w[read] }";
const BROKEN = connectApp(['issue']).replace(',', '');
const CODE = `const app = ${connectApp(['READ'])}`;
const LARGE = ' '.repeat(600_000);
const HUGE = ' '.repeat(2 ** 21);

/** `was` is the file's earlier text, `declared` the platform that the policy gives it, and `isNamed` that the user names it. */
async function outcomeOf({ path, source, was, declared, isNamed, isLink }) {
  const declaredPlatformOf = () => declared && { platform: declared };
  const reader = new DescriptorReader({ ...EVERY_FILE, declaredPlatformOf, isExplicit: isNamed });
  const read = (text, earlier) => {
    const files = new Map([[path, blobOf(Buffer.from(text), isLink)]]);
    const repository = { read: async (_, name) => files.get(name), list: async () => files };
    return reader.read(new Snapshot(repository, 'head'), path, earlier);
  };
  const [found] = await read(source, was && (await read(was))[0]);
  if (!found) return 'nothing';
  return found.tree instanceof Unreadable ? 'unreadable' : found.unparsedCode ? 'scanned' : 'parsed';
}

test.for([
  { what: 'a dangling link with a usual name', path: 'descriptor.json', source: 'a/b', isLink: true, is: 'unreadable' },
  { what: 'a dangling link with any other name', path: 'other.json', source: 'a/b', isLink: true, is: 'nothing' },
  { what: 'a dangling link to a folder', path: 'descriptors', source: 'a/b', isLink: true, is: 'nothing' },
  {
    what: 'a dangling link that the user names',
    path: 'a',
    source: 'a/b',
    isLink: true,
    isNamed: true,
    is: 'unreadable',
  },
  { what: 'a list under the name of descriptors', path: DESCRIPTOR, source: '[]', is: 'unreadable' },
  { what: 'words under that name', path: `${DESCRIPTOR}.bak`, source: 'see the wiki', is: 'unreadable' },
  { what: 'words that the user names', path: 'a', source: 'see the wiki', isNamed: true, is: 'unreadable' },
  { what: 'a huge file that the user names', path: 'a.json', source: `{}${HUGE}`, isNamed: true, is: 'nothing' },
  { what: 'a huge descriptor', path: 'a.json', source: connectApp(['issue']) + HUGE, is: 'unreadable' },
  { what: 'broken scopes under a usual name', path: 'descriptor.json', source: '{"scopes": ["READ"', is: 'unreadable' },
  { what: 'the same under any other name', path: 'other.json', source: '{"scopes": ["READ"', is: 'nothing' },
  { what: 'scopes alone under a usual name', path: 'descriptor.json', source: '{"scopes": ["READ"]}', is: 'parsed' },
  {
    what: 'scopes alone that the user names',
    path: 'a.json',
    source: '{"scopes": ["READ"]}',
    isNamed: true,
    is: 'parsed',
  },
  { what: 'scopes alone under any other name', path: 'a.json', source: '{"scopes": ["READ"]}', is: 'nothing' },
  { what: 'code that starts like JSON', path: 'a.rb', source: RUBY, is: 'scanned' },
  { what: 'the same, edited', path: 'a.rb', was: RUBY, source: `${RUBY}\n`, is: 'scanned' },
  { what: 'JSON that turns into such code', path: 'a', was: connectApp(['READ']), source: RUBY, is: 'unreadable' },
  {
    what: 'a descriptor that breaks beyond recognition',
    path: 'a.json',
    was: connectApp([]),
    source: '{',
    is: 'unreadable',
  },
  { what: 'a broken descriptor', path: 'a.json', source: BROKEN, is: 'unreadable' },
  { what: 'such code in a YAML string', path: 'a.yml', source: `note: "${RUBY}"`, is: 'nothing' },
  { what: 'such code in a test', path: 'a_spec.rb', source: `d = ${RUBY}`, is: 'nothing' },
  { what: 'such code in a lock file', path: 'a.lock', source: `d = ${RUBY}`, is: 'nothing' },
  { what: 'such code in a binary', path: 'a.pyc', source: `d = ${RUBY}\0`, is: 'nothing' },
  {
    what: 'a test that the policy names',
    path: 'a_spec.rb',
    source: 'scopes = %w[read]',
    declared: 'connect',
    is: 'scanned',
  },
  {
    what: 'an outline that it names',
    path: 'a.rb',
    source: `d = ${RUBY.replace('%w[read]', 'x')}`,
    declared: 'connect',
    is: 'unreadable',
  },
  { what: 'an outline only in a comment', path: 'a.rb', source: `# ${RUBY}\nscopes = %w[read]`, is: 'nothing' },
  {
    what: 'a manifest that it names as Connect',
    path: 'a.yml',
    source: forgeApp([]),
    declared: 'connect',
    is: 'unreadable',
  },
  { what: 'a string that it names', path: 'a.json', source: '"READ"', declared: 'connect', is: 'unreadable' },
  {
    what: 'an object that keeps only its key',
    path: 'a.js',
    was: `export default ${connectApp(['READ'], { key: 'a' })}`,
    source: "export default { key: 'a', scopes: list };",
    is: 'parsed',
  },
  {
    what: "a broken bundle with a descriptor's fields far apart",
    path: 'a.js',
    source: `x = { key: 'a', baseUrl: b, modules };${' '.repeat(60_000)}y = { authentication: { type: 'jwt' ${'('.repeat(500)}`,
    is: 'nothing',
  },
  ...['describe(a)', 'it(a)', 'test.each(a)', 'assertValid(app)'].map((line) => ({
    what: `a descriptor in a test that has ${line}`,
    path: 'a.test.js',
    source: `${CODE}${line}`,
    is: 'nothing',
  })),
  {
    what: 'one in a Python test',
    path: 'test_a.py',
    source: `def test_a():\n  app = ${connectApp([])}`,
    is: 'nothing',
  },
  {
    what: 'one in a Java test',
    path: 'ATest.java',
    source: `class A {\n@Test void a() { send("""\n${connectApp([])}"""); } }`,
    is: 'nothing',
  },
  { what: 'a huge test', path: 'a.test.js', source: `${CODE}it(a)${HUGE}`, is: 'nothing' },
  { what: 'a descriptor with the name of a test', path: 'appSpec.js', source: CODE, is: 'parsed' },
  {
    what: 'the same with a field named test',
    path: 'appSpec.js',
    source: `${CODE}urls = {\n  test: a,\n}`,
    is: 'parsed',
  },
  {
    what: 'the same with a variable named test',
    path: 'app_spec.py',
    source: `test = 1\napp = ${connectApp([])}`,
    is: 'parsed',
  },
  { what: 'a descriptor beside an assertion', path: 'a.js', source: `${CODE}assert(app)`, is: 'parsed' },
  { what: 'a descriptor that becomes a test', path: 'a.test.js', was: CODE, source: `${CODE}it(a)`, is: 'parsed' },
  {
    what: 'a test in code that the policy names',
    path: 'a.test.js',
    source: `${CODE}it(a)`,
    declared: 'connect',
    is: 'parsed',
  },
  {
    what: "YAML with a test's name and words",
    path: 'app_spec.yml',
    source: `${forgeApp([])}note: |\n  it works`,
    is: 'parsed',
  },
  {
    what: 'a huge file that the policy names',
    path: 'a.json',
    source: `{}${HUGE}`,
    declared: 'connect',
    is: 'unreadable',
  },
  { what: 'a lock file that holds a descriptor', path: 'a.lock', source: connectApp(['READ']), is: 'parsed' },
  { what: 'a large one', path: 'a.lock', source: connectApp(['READ']) + LARGE, is: 'nothing' },
  {
    what: 'a large one that was a descriptor',
    path: 'a.lock',
    was: connectApp([]),
    source: connectApp([]) + LARGE,
    is: 'parsed',
  },
  {
    what: 'a large one that the policy names',
    path: 'a.lock',
    source: connectApp([]) + LARGE,
    declared: 'connect',
    is: 'parsed',
  },
  { what: 'a large descriptor under any other name', path: 'a.json', source: connectApp([]) + LARGE, is: 'parsed' },
  {
    what: 'a broken descriptor in large code',
    path: 'a.js',
    source: `function f() { use(${BROKEN}) }${LARGE}`,
    is: 'unreadable',
  },
  {
    what: 'broken JSON with few fields',
    path: 'a.json',
    source: '{"key": "a" "baseUrl": "b", "modules": {}}',
    is: 'unreadable',
  },
  {
    what: 'code with such an outline that cannot be parsed',
    path: 'a.py',
    source: `d = ${RUBY.replace("'jwt'", 'JWT').replace('key:', 'app_key:')} ${'('.repeat(500)}`,
    is: 'scanned',
  },
  { what: 'a link that the policy names', path: 'a', source: 'b', isLink: true, declared: 'connect', is: 'unreadable' },
  {
    what: 'an object that the user names',
    path: 'a.js',
    source: "use({ key: 'a', scopes: ['READ'] })",
    isNamed: true,
    is: 'parsed',
  },
  { what: 'the same that no one names', path: 'a.js', source: "use({ key: 'a', scopes: ['READ'] })", is: 'nothing' },
  { what: 'broken JSON that the user names', path: 'a.json', source: '{"a": ', isNamed: true, is: 'unreadable' },
  {
    what: 'other code that the user names, with the type of a caught error',
    path: 'a.ts',
    source: 'try { log(app.scopes, app.baseUrl); } catch (error: unknown) {}',
    isNamed: true,
    is: 'nothing',
  },
  {
    what: 'an outline without names of scopes that the user names',
    path: 'a.rb',
    source: "d = { key: 'a', baseUrl: url, authentication: { type: 'jwt' }, scopes: wanted }",
    isNamed: true,
    is: 'unreadable',
  },
  {
    what: 'an outline without a list that the policy names',
    path: 'a.rb',
    source: "d = { key: 'a', baseUrl: url, authentication: { type: 'jwt' } }",
    declared: 'connect',
    is: 'unreadable',
  },
  {
    what: 'a key in code that the parser loses',
    path: 'a.js',
    source: `use(a |> f(%), { key: 'a', baseUrl: b, authentication: { type: 'jwt' } })`,
    is: 'unreadable',
  },
  {
    what: 'scanned code that turns into a manifest without scopes',
    path: 'a.rb',
    was: `d = ${RUBY}`,
    source: 'id = "ari:cloud:ecosystem::app/1"; permissions = 1',
    is: 'unreadable',
  },
])('$what is $is', async (row) => {
  expect(await outcomeOf(row)).toBe(row.is);
});
