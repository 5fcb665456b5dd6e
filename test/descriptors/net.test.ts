import { expect, test } from 'vitest';
import { auditChange, change, descriptorsIn, read } from '../support/audit.ts';
import { connectApp } from '../support/samples.ts';

const RUBY = "key: 'deploy-helper', baseUrl: url, authentication: { type: 'jwt' }";

/** `‹…›` is what the change adds. */
test.for([
  ['a.rb', `render json: { ${RUBY}, scopes: %w[read‹ admin›] }`, 'ADMIN'],
  ['a.rb', `WANTED = [:read‹, :admin›].freeze\nrender json: { ${RUBY}, scopes: WANTED }`, 'ADMIN'],
  ['a.rb', `d = { ${RUBY}, scopes: ['issue'] }\n‹d[:scopes] << 'repository:admin'›`, 'repository:admin'],
  ['a.edn', '{:key "a" :baseUrl u :authentication {:type :jwt} :scopes #{"read"‹ "act_as_user"›}}', 'ACT_AS_USER'],
  [
    'A.hs',
    'd = (pluginDescriptor (PluginKey "a") u (Authentication Jwt))\n  { scopes = Just [Read‹, ProjectAdmin›] }',
    'PROJECT_ADMIN',
  ],
  ['A.kt', 'Descriptor(key = "a", authentication = JWT, scopes = listOf(\n Scope.READ,\n‹ Scope.WRITE›\n))', 'WRITE'],
  ['a.go', 'D{Key: "a", BaseURL: u, Authentication: A{"jwt"}, Scopes: []string{"issue"‹, "webhook"›}}', 'webhook'],
  [
    'a.go',
    'const role = "ADMIN"\nD{Key: "a", BaseURL: u, Authentication: A{"jwt"}, Scopes: []string{"READ"‹, "ADMIN"›}}',
    'ADMIN',
  ],
  ['a.rb', `d = { ${RUBY}, scopes: %w[read]‹ + ENV.extra› }`, 'ENV.extra'],
  ['a.rb', `d = { ${RUBY}, scopes: wanted }\nwanted = %w[read]\n‹wanted << 'admin'›`, 'ADMIN'],
  ['A.kt', 'builder().key("a").baseUrl(u).authentication(JWT).scope("READ")‹.scope("DELETE")›', 'DELETE'],
  ['a.vue', `<script>const d = { ${RUBY}, scopes: ['read'‹, 'delete'›] }</script>`, 'DELETE'],
  [
    'm.dhall',
    '{ app = { id = "ari:cloud:ecosystem::app/1" }, permissions = { scopes =\n [ "storage:app"\n‹ , "write:issue.vote:jira"›\n ] } }',
    'write:issue.vote:jira',
  ],
])('in %s, a new scope name is critical and is named: %s', async ([path, source, name]) => {
  const [before, after] = [source.replace(/‹[^›]*›/, ''), source.replace(/[‹›]/g, '')];
  expect((await change(path, before, after)).problems).toMatchObject([
    { rule: 'dynamic-scopes', severity: 'critical', message: expect.stringContaining(`this change: \`${name}\``) },
  ]);
  expect((await change(path, after, before)).problems).toMatchObject([{ severity: 'low' }]);
  expect((await change(path, before, `# admin\n${before}\nsend(params["email"])\n`)).problems).toEqual([]);
});

test('a Bitbucket descriptor that drops its list is critical', async () => {
  const app = await change('a.rb', `d = { ${RUBY}, scopes: ['issue'] }`, `d = { ${RUBY} }`);
  expect(app.problems).toMatchObject([{ rule: 'dynamic-scopes', severity: 'critical' }]);
});

test.for([
  ['names them', "json.scopes ['issue', 'webhook']"],
  ['names none', 'json.scopes @config.scopes'],
])('a rewrite into another language that %s is no removal', async ([, scopes]) => {
  const view = `json.key @key\njson.baseUrl url\njson.authentication { json.type 'jwt' }\n${scopes}\n`;
  const { apps } = await auditChange({ 'a.json': connectApp(['issue']) }, { 'a.json': null, 'show.jbuilder': view });
  expect(apps).toMatchObject([
    { path: 'show.jbuilder', status: 'renamed', lost: [], problems: [{ rule: 'dynamic-scopes' }] },
  ]);
});

test.for([
  ['@config.scopes', 'low'],
  ['@other.scopes', 'critical'],
])('a template of `@config.scopes` that is rewritten to read %s is %s', async ([source, severity]) => {
  const template = connectApp('LIST').replace('"LIST"', '<%= raw @config.scopes.to_json %>');
  const view = `json.key @key\njson.baseUrl url\njson.authentication { json.type 'jwt' }\njson.scopes ${source}\n`;
  const report = await auditChange({ 'a.json.erb': template }, { 'a.json.erb': null, 'show.jbuilder': view });
  expect(report.severity).toBe(severity);
});

test.for([
  [
    "a library's types",
    'a.go',
    'type Descriptor struct { Key string; Authentication Auth; Scopes []string } // jwt\nconst JWT = "jwt"',
  ],
  [
    'an example in a comment',
    'A.hs',
    '{-| d = pluginDescriptor (PluginKey "a") (Authentication Jwt) { scopes = Just [Admin] } -}',
  ],
  ["Python's None", 'views.py', 'class Descriptor:\n    key = None\n    authentication = "jwt"\n    scopes = None\n'],
  [
    'minified code that calls a method named like a scope',
    'a.rb',
    'function f(key,baseUrl,modules,descriptor){return scopes(a){writer.write(a),b.delete(c)}}',
  ],
  [
    'a rule for an editor',
    'a.mdc',
    '# Rules\n\n```yaml\npermissions:\n  scopes:\n    - storage:app\nmodules: {}\n```\n',
  ],
  ['an OAuth client', 'a.rb', "provider :bitbucket, key: ENV['KEY'], scopes: %w[account repository]"],
  ['a page', 'a.html', `<pre>{ ${RUBY}, scopes: ['read'] }</pre>`],
])('%s is no descriptor', async ([, path, source]) => {
  expect(await descriptorsIn(path, source)).toEqual([]);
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
