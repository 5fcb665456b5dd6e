import { expect, test } from 'vitest';
import { textsAt } from '../../src/syntax/tree.ts';
import { auditChange, change, descriptorsIn, read } from '../support/audit.ts';
import { connectApp } from '../support/samples.ts';

const RUBY = "key: 'deploy-helper', baseUrl: url, authentication: { type: 'jwt' }";

/** `‹…›` is what the change adds. */
test.for([
  { path: 'a.rb', source: `render json: { ${RUBY}, scopes: %w[read‹ admin›] }`, name: 'ADMIN' },
  {
    path: 'a.rb',
    source: `WANTED = [:read‹, :admin›].freeze\nrender json: { ${RUBY}, scopes: WANTED }`,
    name: 'ADMIN',
  },
  {
    path: 'a.rb',
    source: `d = { ${RUBY}, scopes: ['issue'] }\n‹d[:scopes] << 'repository:admin'›`,
    name: 'repository:admin',
  },
  {
    path: 'a.edn',
    source: '{:key "a" :baseUrl u :authentication {:type :jwt} :scopes #{"read"‹ "act_as_user"›}}',
    name: 'ACT_AS_USER',
  },
  {
    path: 'A.hs',
    source: 'd = (pluginDescriptor (PluginKey "a") u (Authentication Jwt))\n  { scopes = Just [Read‹, ProjectAdmin›] }',
    name: 'PROJECT_ADMIN',
  },
  {
    path: 'A.kt',
    source: 'Descriptor(key = "a", authentication = JWT, scopes = listOf(\n Scope.READ,\n‹ Scope.WRITE›\n))',
    name: 'WRITE',
  },
  {
    path: 'a.go',
    source: 'D{Key: "a", BaseURL: u, Authentication: A{"jwt"}, Scopes: []string{"issue"‹, "webhook"›}}',
    name: 'webhook',
  },
  {
    path: 'a.go',
    source:
      'const role = "ADMIN"\nD{Key: "a", BaseURL: u, Authentication: A{"jwt"}, Scopes: []string{"READ"‹, "ADMIN"›}}',
    name: 'ADMIN',
  },
  { path: 'a.rb', source: `d = { ${RUBY}, scopes: %w[read]‹ + ENV.extra› }`, name: 'ENV.extra' },
  { path: 'a.rb', source: `d = { ${RUBY}, scopes: wanted }\nwanted = %w[read]\n‹wanted << 'admin'›`, name: 'ADMIN' },
  {
    path: 'A.kt',
    source: 'builder().key("a").baseUrl(u).authentication(JWT).scope("READ")‹.scope("DELETE")›',
    name: 'DELETE',
  },
  { path: 'a.vue', source: `<script>const d = { ${RUBY}, scopes: ['read'‹, 'delete'›] }</script>`, name: 'DELETE' },
  {
    path: 'm.dhall',
    source:
      '{ app = { id = "ari:cloud:ecosystem::app/1" }, permissions = { scopes =\n [ "storage:app"\n‹ , "write:issue.vote:jira"›\n ] } }',
    name: 'write:issue.vote:jira',
  },
])('in $path, a new scope name is critical and is named: $source', async ({ path, source, name }) => {
  const [before, after] = [source.replace(/‹[^›]*›/, ''), source.replace(/[‹›]/g, '')];
  expect((await change(path, before, after)).problems).toMatchObject([
    { rule: 'dynamic-scopes', severity: 'critical', message: expect.stringContaining(`this change: \`${name}\``) },
  ]);
  expect((await change(path, after, before)).problems).toMatchObject([{ severity: 'low' }]);
  expect((await change(path, before, `# admin\n${before}\nsend(params["email"])\n`)).problems).toEqual([]);
});

test('the reason why unparsed scopes are unknown names at most thirty', async () => {
  const scopes = Array.from({ length: 31 }, (_, index) => `read:thing${index}:jira`);
  const source = `d = { id: "ari:cloud:ecosystem::app/1", permissions: { scopes: ${JSON.stringify(scopes)} } }`;
  const [{ tree }] = await descriptorsIn('a.rb', source);
  expect(textsAt(tree, 'permissions', 'scopes')[0].reason.match(/read:/g)).toHaveLength(30);
});

test('a Bitbucket descriptor that drops its list is critical', async () => {
  const app = await change('a.rb', `d = { ${RUBY}, scopes: ['issue'] }`, `d = { ${RUBY} }`);
  expect(app.problems).toMatchObject([{ rule: 'dynamic-scopes', severity: 'critical' }]);
});

test.for([
  { what: 'names them', scopes: "json.scopes ['issue', 'webhook']" },
  { what: 'names none', scopes: 'json.scopes @config.scopes' },
])('a rewrite into another language that $what is no removal', async ({ scopes }) => {
  const view = `json.key @key\njson.baseUrl url\njson.authentication { json.type 'jwt' }\n${scopes}\n`;
  const { apps } = await auditChange({ 'a.json': connectApp(['issue']) }, { 'a.json': null, 'show.jbuilder': view });
  expect(apps).toMatchObject([
    { path: 'show.jbuilder', status: 'renamed', lost: [], problems: [{ rule: 'dynamic-scopes' }] },
  ]);
});

test.for([
  { source: '@config.scopes', severity: 'low' },
  { source: '@other.scopes', severity: 'critical' },
])('a template of `@config.scopes` that is rewritten to read $source is $severity', async ({ source, severity }) => {
  const template = connectApp('LIST').replace('"LIST"', '<%= raw @config.scopes.to_json %>');
  const view = `json.key @key\njson.baseUrl url\njson.authentication { json.type 'jwt' }\njson.scopes ${source}\n`;
  const report = await auditChange({ 'a.json.erb': template }, { 'a.json.erb': null, 'show.jbuilder': view });
  expect(report.severity).toBe(severity);
});

test.for([
  {
    what: "a library's types",
    path: 'a.go',
    source: 'type Descriptor struct { Key string; Authentication Auth; Scopes []string } // jwt\nconst JWT = "jwt"',
  },
  {
    what: 'an example in a comment',
    path: 'A.hs',
    source: '{-| d = pluginDescriptor (PluginKey "a") (Authentication Jwt) { scopes = Just [Admin] } -}',
  },
  {
    what: 'a server for OpenID, whose scopes have `email`',
    path: 'a.rb',
    source: `config = { ${RUBY}, scopes: ['openid', 'profile', 'email'] }`,
  },
  {
    what: 'a server for OpenID that looks for `email` among the scopes of a request',
    path: 'a.rb',
    source: `require 'openid'\nconfig = { ${RUBY} }\nscopes = ['email'] & request.scopes\ntoken.delete`,
  },
  {
    what: 'a table of sign-in providers',
    path: 'a.rb',
    source: `d = { ${RUBY} }\n${[...'abcde'].map((name) => `${name} = { scopes: '${name}.users.read' }`).join('\n')}`,
  },
  {
    what: "another service's client, which has a redirect",
    path: 'a.rb',
    source: `d = { ${RUBY} }\nsign_in(redirect_uri, scopes: ['read']) # as for Jira`,
  },
  {
    what: "another service's client, which has a secret",
    path: 'a.rb',
    source: `d = { ${RUBY} }\nsign_in(CLIENT_SECRET, scopes: ['read', 'write'])`,
  },
  { what: 'a table of data', path: 'a.csv', source: `1,{ ${RUBY}, scopes: ['read'] }` },
  {
    what: "Python's None",
    path: 'views.py',
    source: 'class Descriptor:\n    key = None\n    authentication = "jwt"\n    scopes = None\n',
  },
  {
    what: 'minified code that calls a method named like a scope',
    path: 'a.rb',
    source: 'function f(key,baseUrl,modules,descriptor){return scopes(a){writer.write(a),b.delete(c)}}',
  },
  {
    what: 'a rule for an editor',
    path: 'a.mdc',
    source: '# Rules\n\n```yaml\npermissions:\n  scopes:\n    - storage:app\nmodules: {}\n```\n',
  },
  { what: 'a binary file', path: 'a.db', source: `d = { ${RUBY}, scopes: ['read'] }\0` },
  { what: 'a page', path: 'a.html', source: `<pre>{ ${RUBY}, scopes: ['read'] }</pre>` },
])('$what is no descriptor', async ({ path, source }) => {
  expect(await descriptorsIn(path, source)).toEqual([]);
});

test('a file that was a descriptor stays one beside the lists of many other services', async () => {
  const others = [...'abcde'].map((name) => `${name} = { scopes: '${name}.users' }`).join('\n');
  const descriptor = (scopes) => `d = { ${RUBY}, scopes: %w[${scopes}] }\n`;
  const app = await change('a.rb', descriptor('read'), descriptor('read admin') + others);
  expect(app.problems).toMatchObject([{ rule: 'dynamic-scopes', message: expect.stringContaining('`ADMIN`') }]);
});

test('an OAuth client with a key and scopes is no Connect descriptor', async () => {
  const found = await descriptorsIn('a.rb', "provider :bitbucket, key: ENV['KEY'], scopes: %w[account repository]");
  expect(found.map(({ platform }) => platform)).toEqual(['oauth']);
});

test('a large file that only mentions descriptors is passed over', async () => {
  const example = JSON.parse(connectApp(['READ']));
  const document = { openapi: '3.0', paths: { '/a': { get: { example, text: 'x'.repeat(3e6) } } } };
  expect(await descriptorsIn('api.json', JSON.stringify(document))).toEqual([]);
});

test('past the bound on work, a descriptor is unreadable and a bundle is nothing', async () => {
  const bundle = 'function f(e){return{...s,n:e}}'.repeat(45_000);
  expect(await descriptorsIn('bundle.js', `${bundle}var w=["key","baseUrl","scopes"];`)).toEqual([]);
  expect((await read('bundle.js', `${bundle}var d=${connectApp(['issue'])}`)).problems).toMatchObject([
    { rule: 'unreadable', message: expect.stringContaining('more tokens') },
  ]);
});

test('code whose objects all share one that keeps changing stays within the bound', async () => {
  const shared = 'function f(e){s.n=e;return{...s,size:e}}\n'.repeat(2000);
  expect((await read('a.js', `var s={};${shared}var d=${connectApp(['issue'])}`)).gained).toMatchObject([
    { name: 'issue' },
  ]);
});

test.for([
  { source: `d = { ${RUBY}, name: 'other', scopes: %w[read] }`, keys: ['deploy-helper'] },
  {
    source: 'd = { id: "ari:cloud:ecosystem::app/1", permissions: { scopes: %w[storage:app] } }',
    keys: ['ari:cloud:ecosystem::app/1'],
  },
])('unparsed code is paired by the keys $keys', async ({ source, keys }) => {
  expect(await descriptorsIn('a.rb', source)).toMatchObject([{ literalKeys: keys }]);
});

test('code that only the scan takes for a descriptor stays one, although it has an assertion', async () => {
  const source = `assert app_key\nscopes = ['repository']\nserve(app_key, use_authentication('jwt'), base_url)`;
  expect(await change('a.py', source, `# Serves the app.\n${source}`)).toMatchObject({ gained: [], problems: [] });
});

test.for([
  ['its path names Atlassian', 'jira.rb', `scopes: ['read']`],
  ['its code does', 'a.rb', `scopes: ['read'], vendor: 'Atlassian'`],
  ['a scope is spelled as only Connect does', 'a.rb', `scopes: ['READ']`],
  ['a scope is no everyday one', 'a.rb', `scopes: ['pullrequest']`],
])('code that also signs in to a service is a descriptor when %s', async ([, path, fields]) => {
  expect(await descriptorsIn(path, `sign_in(redirect_uri)\nd = { ${RUBY}, ${fields} }`)).not.toEqual([]);
});
