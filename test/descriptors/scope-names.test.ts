import { describe, expect, test } from 'vitest';
import { factsOf } from '../../src/codebase/facts.ts';
import { mayHaveScopeKey, mayListScopes, mayQuoteScopes } from '../../src/descriptors/scope-names/cheap-tests.ts';
import {
  isTableOfProviders,
  scopeNamesInBrokenFile,
  scopesListedIn,
} from '../../src/descriptors/scope-names/listed.ts';
import { scanScopeNames } from '../../src/descriptors/scope-names/scan.ts';
import { PLATFORMS, platformOf } from '../../src/platforms/index.ts';

const scan = (source, path = 'a.rb') => scanScopeNames(factsOf(path, source));
const namesOf = (names) => names.map(({ name }) => name).join(' ');

describe('names', () => {
  test.for([
    { source: 'ProjectAdmin project-admin Scope.PROJECT_ADMIN', names: 'PROJECT_ADMIN PROJECT_ADMIN PROJECT_ADMIN' },
    { source: 'ScopeRepositoryAdmin Scope::Read', names: 'repository:admin READ' },
    { source: 'read:issue.vote:jira', names: 'read:issue.vote:jira' },
    { source: "'read:issue.vote:jira' 'contacts.read'", names: 'read:issue.vote:jira' },
    { source: 'scope:read:jira-work Level:Admin', names: 'read:jira-work ADMIN' },
    { source: 'site-admin None "NONE"', names: '' },
    { source: 'Scope.read, x', names: 'READ' },
    { source: 'x."admin"', names: 'ADMIN' },
    { source: "type: 'delete admin'", names: 'DELETE ADMIN' },
    { source: 'a - admin', names: 'ADMIN' },
    { source: 'a-admin', path: 'a.js', names: 'ADMIN' },
    { source: '"read write, openid"', names: 'READ WRITE' },
    { source: '"\\u0041DMIN"', names: 'ADMIN' },
    { source: 'writer.write(text); Scope.read(); Admin(x)', names: 'READ ADMIN' },
    { source: "method: 'DELETE'; HttpMethod.DELETE; 'type' => 'delete'; type: 'READ'", names: 'READ' },
    { source: "verb: 'DELETE'; method, 'DELETE'", names: 'DELETE DELETE' },
    { source: '# "ADMIN"\n"READ" /* "WRITE" */', names: 'READ' },
    { source: "url.replace(/\\/*$/, ''); 'ADMIN'; /** The port. */", path: 'a.js', names: 'ADMIN' },
    { source: "x = /[/*]/; 'ADMIN'; /* 'READ' */", path: 'a.ts', names: 'ADMIN' },
    { source: "<p>Don't /* </p>; 'ADMIN'; /* */", path: 'a.tsx', names: 'ADMIN' },
    { source: "`${'ADMIN'} and ${`${'READ'}`}`", path: 'a.js', names: 'ADMIN READ' },
    { source: "method = 'DELETE'; Method::DELETE", names: '' },
  ])('$source has "$names"', ({ source, path, names }) => {
    expect(namesOf(scan(source, path).names)).toBe(names);
  });

  test.for([
    { source: '"ADMIN"', traits: { form: 'string', isDistinctive: true, isKey: false, isAppended: false } },
    { source: '"act_as_user"', traits: { isDistinctive: true } },
    { source: '"repository:admin"', traits: { isDistinctive: true } },
    { source: '"DELETE"', traits: { form: 'string', isDistinctive: false } },
    { source: '"email"', traits: { form: 'string', isDistinctive: false } },
    { source: 'SCOPE_EMAIL', traits: { form: 'word', isDistinctive: false } },
    { source: '"ask an admin"', traits: { form: 'word' } },
    { source: '"Role.Admin"', traits: { form: 'word' } },
    { source: 'Role.Admin', traits: { form: 'member', isDistinctive: false } },
    { source: 'Scope?.Admin', path: 'a.js', traits: { form: 'member' } },
    { source: 'Scope.Admin', traits: { form: 'member', isDistinctive: true } },
    { source: 'models.Project', traits: { form: 'word' } },
    { source: 'Admin', traits: { form: 'word' } },
    { source: '{ webhook: 1 }', traits: { isKey: true } },
    { source: "['webhook' => 1]", traits: { isKey: true } },
    { source: "a ? 'webhook' : b", traits: { isKey: false } },
    { source: "a ? b &&\n 'webhook'\n : c", traits: { isKey: false } },
    { source: "list << 'admin'", traits: { isAppended: true } },
    { source: 'list << :admin', traits: { isAppended: true } },
    { source: "list += ['admin']", traits: { isAppended: true } },
    { source: 'list.add(Role.ADMIN)', traits: { isAppended: true } },
    ...['append', 'concat', 'extend'].map((method) => ({
      source: `list.${method}(['admin'])`,
      traits: { isAppended: true },
    })),
    { source: 'list.push(admin)', traits: { isAppended: false } },
    { source: "list.has('admin')", traits: { isAppended: false } },
    { source: "add = 'admin'", traits: { isAppended: false } },
  ])('$source is $traits', ({ source, path, traits }) => {
    expect(scan(source, path).names).toMatchObject([traits]);
  });

  test('each has its offset, also inside a string', () => {
    const source = 'a = Admin + "read write" + \'{"b": "wiki"}\'';
    const offsets = ['Admin', 'read', 'write', 'wiki'].map((word) => source.indexOf(word));
    expect(scan(source).names.map(({ offset }) => offset)).toEqual(offsets);
  });

  test('only those of the given platforms count', () => {
    const facts = factsOf('a.rb', '"admin" "wiki"');
    const namesOn = (platform) => namesOf(scanScopeNames(facts, [platformOf(platform)]).names);
    expect([namesOn('connect'), namesOn('bitbucket-connect')]).toEqual(['ADMIN', 'wiki']);
  });
});

test.for([
  { source: "x = ['read', 'admin']", lists: ['READ ADMIN'] },
  { source: "x = ['read', 'openid']", lists: [] },
  { source: "x = ['read', other]", lists: [] },
  { source: 'x = %w[read admin] + [:wiki] + [Write]', lists: ['READ ADMIN', 'wiki', 'WRITE'] },
  { source: 'def copy (read, write)', lists: [] },
  { source: 'params["email"]; get("email"); get()["email"]', lists: [] },
  { source: 'return ["email"]; x =["wiki"]', lists: ['email', 'wiki'] },
  { source: 'listOf("email", "wiki"); []string{"team"}', lists: ['email wiki', 'team'] },
  { source: 'alert "Admin!"', lists: [] },
  { source: "x = [['read'], 'wiki']", lists: ['READ'] },
  { source: '- write:jira-work\n- admin\nstorage:app', lists: ['write:jira-work', 'storage:app'] },
  { source: 'needs write:jira-work\nwrite:jira-work is needed', lists: [] },
])('the lists of $source are $lists', ({ source, lists }) => {
  expect(scan(source).lists.map(namesOf)).toEqual(lists);
});

describe('values', () => {
  test.for([
    { what: 'the next field', source: "{ scopes: 'read', role: 'admin' }", names: 'READ' },
    { what: 'the next field, as a symbol', source: "{ :scopes => 'read', :role => 'admin' }", names: 'READ' },
    { what: 'the next field after an empty list', source: "{ scopes: [], role: 'admin' }", names: '' },
    { what: 'the bracket around it', source: "f(scopes: 'read', 'write') + 'admin'", names: 'READ WRITE' },
    { what: 'the statement', source: "scopes = 'read'; 'admin'", names: 'READ' },
    { what: 'the line', source: "scopes = 'read'\n'admin'", names: 'READ' },
    { what: 'a carriage return', source: "scopes = 'read'\r'admin'", names: 'READ' },
    { what: 'the line after a variable', source: "scopes = other\n'admin'", names: '' },
    { what: 'its own brackets', source: "scopes = f(\n'read'\n'write'\n) + 'wiki'\n'admin'", names: 'READ WRITE wiki' },
    { what: 'a line that goes on', source: "scopes = 'read' +\n'write'\n+ 'wiki'\n'admin'", names: 'READ WRITE wiki' },
    { what: 'a YAML list', source: 'scopes:\n  - read\n  - write\nrole: admin', names: 'READ WRITE' },
    { what: 'the body of a method', source: 'def scopes\n  %w[read]\nend\nadmin', names: 'READ' },
    { what: 'the line after a subscript', source: "d['scopes'] = 'read'\n'admin'", names: 'READ' },
    { what: 'the line after a symbol', source: "d[:scopes] = 'read'\n'admin'", names: 'READ' },
    { what: 'a list that it is an item of', source: "fields = ['scopes'] + 'admin'", names: '' },
    { what: 'the line, with no space after the colon', source: 'scopes:read', names: 'READ' },
    { what: 'the string that it is written in', source: "'scopes: read' + 'admin'", names: 'READ' },
    { what: 'the line, past a bracket in a string', source: "scopes = [f(')))))'), 'admin']", names: 'ADMIN' },
    { what: 'the line, past one in a pattern', source: "scopes = [f(/\\)/), 'admin']", path: 'a.js', names: 'ADMIN' },
    { what: 'the line, past a stray bracket', source: "a) scopes = 'read'\n'admin'", names: 'READ' },
    { what: "a schema's possible values", source: "scopes: { type: 'array', enum: ['ADMIN'] }", names: '' },
    { what: 'a union', source: "scopes: ('READ' | 'ADMIN')[]", path: 'a.ts', names: '' },
    { what: 'the line, past a default', source: "scopes = a && 'READ' || 'ADMIN'", names: 'READ ADMIN' },
    { what: 'the line, past flags', source: 'scopes = Scope.Read | Scope.Admin', names: 'READ ADMIN' },
    {
      what: 'the field of JSON in a string',
      source: '"{\\"scopes\\": \\"READ\\", \\"b\\": \\"ADMIN\\"}"',
      names: 'READ',
    },
    {
      what: "a URL's parameter",
      source: '"https://a.test?scope=read%3Ajira-work%20storage%3Aapp&role=admin"',
      names: 'read:jira-work storage:app',
    },
    { what: "a validator's possible values", source: "scopes: array(oneOf(['ADMIN']))", names: '' },
    { what: "a type's possible values", source: "scopes: list[Literal['ADMIN']]", names: '' },
  ])('one ends with $what', ({ source, path, names }) => {
    expect(namesOf(scan(source, path).values[0].names)).toBe(names);
  });

  test.for([
    { source: 'JIRA_SCOPES = a', traits: { label: 'JIRA_SCOPES', isPlural: true, isAssigned: true } },
    { source: 'scopeList: a', traits: { isPlural: true, isAssigned: true } },
    { source: 'd.scopes.to_json = a', traits: { label: 'd.scopes.to_json' } },
    { source: 'scope = a', traits: { isPlural: false } },
    { source: 'builder().scope("READ")', traits: { isPlural: true, isAssigned: true } },
    { source: 'builder.addScope("READ")', traits: { isPlural: true } },
    { source: 'builder.scope(a)', traits: { isPlural: false } },
    { source: 'def get_scopes(self)', traits: { isAssigned: true, isFunction: true } },
    { source: 'builder.scopes(a)', traits: { isAssigned: true, isFunction: false } },
    { source: 'builder().scopes(a)', traits: { isFunction: false } },
    { source: 'scopes = a', traits: { isFunction: false } },
    { source: 'scopes.push(a)', traits: { isAssigned: true } },
    { source: 'd["scopes"].push(a)', traits: { isAssigned: true } },
    { source: 'd["scopes"].has(a)', traits: { isAssigned: false } },
    { source: 'scopes.includes(a)', traits: { isAssigned: false } },
    { source: '$scopes[] = a', traits: { isAssigned: true } },
    { source: 'Scopes []string', traits: { isAssigned: false } },
    { source: 'scopes[i = 0]', traits: { isAssigned: false } },
    { source: 'json.scopes @config.list', traits: { isAssigned: true, references: ['config.list'] } },
    { source: 'json.scopes config.list', traits: { isAssigned: true } },
    { source: 'Scopes Names', traits: { isAssigned: false } },
    { source: 'return scopes\nother.call', traits: { isAssigned: false } },
    ...[':=', '+=', '||=', '=>', '->', '<<'].map((mark) => ({
      source: `scopes ${mark} a`,
      traits: { isAssigned: true },
    })),
    { source: 'builder.withScope("READ")', traits: { isPlural: true } },
    ...[
      'arrayOf("READ")',
      'Set.of("READ")',
      'Seq("READ")',
      'Some(vec!["READ".into()])',
      'new String[] {"READ"}',
      'Just [Text "READ"]',
      '%w[read].freeze',
    ].map((list) => ({ source: `scopes = ${list}`, traits: { references: [] } })),
    { source: 'scopes == a', traits: { isAssigned: false } },
    { source: 'if a not in scopes:\n  fail("ADMIN")', traits: { isAssigned: false } },
    { source: 'val scopes: List = a', traits: { isAssigned: true } },
    { source: 'a\nscopes:\n  b', traits: { isAssigned: true } },
    { source: '{ scopes:\n  b }', traits: { isAssigned: true } },
    {
      source: 'scopes = listOf("READ", "openid", os.Getenv).to_a',
      traits: { otherStrings: ['openid'], references: ['os.Getenv'] },
    },
  ])('$source is $traits', ({ source, traits }) => {
    expect(scan(source).values).toMatchObject([traits]);
  });

  test.for(['"the scopes to read"', 'scoped = "READ"', 'a = /scopes/'])('%s has none', (source) => {
    expect(scan(source, 'a.js').values).toEqual([]);
  });

  test.for([
    { source: "WANTED: List = [other, 'read']\nscopes: Config::WANTED", names: 'READ', isIndirect: true },
    { source: "f(scopes: wanted, b: [])\nwanted = ['read']", names: 'READ', isIndirect: true },
    { source: "f(scopes: wanted) + []\nwanted = ['read']", names: 'READ', isIndirect: true },
    { source: "scopes: wanted\nother = []\nwanted = ['read']\nwanted.x(['wiki'])", names: 'READ', isIndirect: true },
    { source: "wanted = ['read']\nscopes: wanted\nwanted = ['wiki']", names: 'READ', isIndirect: true },
    { source: "wanted = ['read']\nscopes: wanted + more", names: '', isIndirect: false },
    { source: "wanted = ['read']\nscopes: wanted + 'x'", names: '', isIndirect: false },
    { source: "wanted = ['read']\nscopes: 'wanted'", names: '', isIndirect: false },
    { source: "'wanted' => ['read']\nscopes: wanted", names: '', isIndirect: false },
    { source: "wanted = a + b + c + d + ['read']\nscopes: wanted", names: '', isIndirect: false },
    { source: "Admin('wiki')\nscopes: Admin", names: 'ADMIN', isIndirect: false },
  ])('in $source, a name leads to "$names"', ({ source, names, isIndirect }) => {
    const [value] = scan(source).values;
    expect([namesOf(value.names), value.isIndirect]).toEqual([names, isIndirect]);
  });

  test('a name that many labels refer to is followed only so often', () => {
    const { values } = scan(`wanted = ['read']\n${'scopes = wanted\n'.repeat(30)}`);
    expect([values[19], values[20]]).toMatchObject([{ isIndirect: true }, { references: ['wanted'] }]);
  });

  test('no number of labels hides the last, and nested ones are not read over and over', () => {
    expect(namesOf(scan(`${'scopes = a\n'.repeat(5000)}scopes = "ADMIN"`).values.at(-1).names)).toBe('ADMIN');
    const { values } = scan(`${'scopes('.repeat(5000)}"ADMIN"`);
    expect([values.length, namesOf(values[0].names)]).toEqual([8, 'ADMIN']);
  });
});

test.for([
  { source: 'const total = items.length; // by "name": 1', passes: [] },
  { source: 'inScope', passes: [mayListScopes] },
  { source: '[READ, x]', passes: [mayListScopes] },
  { source: '- write:jira-work', passes: [mayListScopes, mayHaveScopeKey] },
  { source: "x = 'email wiki'", passes: [mayQuoteScopes] },
  { source: 'Role::Admin', passes: [mayQuoteScopes] },
  { source: '{ "email": 1 }', passes: [mayHaveScopeKey] },
  { source: '[email => 1]', passes: [mayHaveScopeKey] },
])('the cheap tests tell whether $source is worth a scan', ({ source, passes }) => {
  expect([mayListScopes, mayQuoteScopes, mayHaveScopeKey].filter((isWorth) => isWorth(source))).toEqual(passes);
});

test.for([
  { source: 'scopes = ["READ"]\nrole = "ADMIN"', names: 'READ ADMIN', sources: [] },
  { source: 'scopes = ["READ"]\nif role == ADMIN', names: 'READ', sources: [] },
  { source: 'scopes = wanted\nwanted = list(more)\nrole = "ADMIN"', names: 'ADMIN', sources: ['more'] },
  { source: 'scopes = more\nrole = "ADMIN"', names: '', sources: ['more'] },
  { source: 'def scopes() = ["READ"] + more', names: 'READ', sources: ['more'] },
  { source: 'def get_scopes(self): other', names: '', sources: [] },
  { source: 'scope = "admin"', names: '', sources: [] },
  { source: 'scopes = ["openid", "wiki"]', names: 'wiki', sources: ['openid'] },
  { source: 'scopes = [Scope.new("READ")]', names: 'READ', sources: [] },
  { source: 'scopes.each(log)', names: '', sources: [] },
])('unparsed code $source may list "$names" and read $sources', ({ source, names, sources }) => {
  const listed = scopesListedIn(factsOf('a.rb', source), PLATFORMS);
  expect([namesOf(listed.names), listed.sources]).toEqual([names, sources]);
});

const FOREIGN = "scopes = 'users.list'\n";

test.for([
  { what: 'three foreign lists', source: FOREIGN.repeat(3), isTable: true },
  { what: 'two foreign lists', source: FOREIGN.repeat(2), isTable: false },
  { what: 'as many own lists as foreign ones', source: `${FOREIGN}scopes = ['READ']\n`.repeat(3), isTable: false },
  { what: 'foreign lists and variables', source: `${FOREIGN}scopes = given\n`.repeat(3), isTable: true },
  { what: 'foreign lists with a shared word', source: "scopes = ['openid', 'email']\n".repeat(3), isTable: true },
  { what: 'single scopes', source: "scope = 'users.list'\n".repeat(3), isTable: false },
  { what: 'comparisons', source: "scopes == 'users.list'\n".repeat(3), isTable: false },
])('whether a file with $what is a table of providers: $isTable', ({ source, isTable }) => {
  expect(isTableOfProviders(factsOf('a.rb', source), PLATFORMS)).toBe(isTable);
});

test('the names of a broken file are not looked for far from its label', () => {
  const far = `${' '.repeat(20_000)}"ADMIN"${' '.repeat(20_000)}`;
  expect(scopeNamesInBrokenFile(`${far}"scopes": ["READ"]${far}`, PLATFORMS)).toEqual(['READ']);
});

test('the names of a broken file are found however far in they stand', () => {
  const source = `{${'"a": 1,\n'.repeat(10_000)} "scopes": ["READ" "WRITE"`;
  expect(scopeNamesInBrokenFile(source, PLATFORMS)).toEqual(['READ', 'WRITE']);
});

test('the names of a broken file are found under a label that ends in "List"', () => {
  expect(scopeNamesInBrokenFile('{ "scopeList": ["READ" "WRITE"', PLATFORMS)).toEqual(['READ', 'WRITE']);
});
