import { expect, test } from 'vitest';
import { change, declared, read, rules } from '../support/audit.ts';
import { manifest } from '../support/samples.ts';

const FILE = 'descriptor.json.tmpl';
const app = (entries) => `{\n"key": "a", "baseUrl": "{{localBaseUrl}}", "modules": { "repoPages": [] },\n${entries}\n}`;
const scopes = (items) => app(`"scopes": [${items}]`);

test.for([
  ['Handlebars', '{{#if admin}}"webhook"{{else if other}}"wiki"{{else}}"issue"{{/if}}'],
  [
    'Handlebars comments',
    '"issue", {{!-- "team", }} --}} {{~#unless a~}} "webhook", {{/unless}} {{! "email" }} "wiki"',
  ],
  ['Jinja', '{% if a %}"webhook"{% elif b -%}"wiki"{% else %}"issue"{% endif %} {# "team" #}'],
  [
    'Django',
    '"issue"{% if a %}, "webhook"{% if b %}, "wiki"{% endif %}{% endif %}{% comment %}, "team"{% endcomment %}',
  ],
  ['Go', '{{- if .A }}"webhook",{{ end }}{{ with .B }}"wiki",{{ else }}{{/* "team" */}}{{ end -}} "issue"'],
  ['ERB', '<% if a == "x" -%>"webhook"<% elsif b %>"wiki"<% else %>"issue"<% end %><%# "team" %>'],
  ['EJS', '<% if (a) { %>"webhook"<% } else if (b) { %>"wiki"<% } else { %>"issue"<% } %>'],
  ['conditional commas', '{{#if a}}"webhook"{{/if}}{{#if b}},"wiki"{{/if}} {{#if c}}"issue"{{/if}}'],
])('every branch counts in %s', async ([, items]) => {
  const report = await read(FILE, scopes(items));
  expect([declared(report), rules(report)]).toEqual([['issue', 'webhook', 'wiki'], []]);
});

test.for([
  ['a Go wrapper', `{{define "config"}}${scopes('"issue"')}\n{{end}}`, 3],
  ['Django loads and blocks', `{% load static %}\n{% autoescape off %}${scopes('"issue"')}{% endautoescape %}`, 4],
  ['ERB with quotes inside a string', app('"name": "<%= t("app.name") %>",\n"scopes": ["issue"]'), 4],
  ['a tag as a value', app('"version": ${version}, "vendor": {{ vendor | tojson }},\n"scopes": ["issue"]'), 4],
  ['a tag that spans lines', app('{% if a\n and b %}"x": 1,{% endif %}\n"scopes": ["issue"]'), 5],
  ['an include before the scopes', app('{% include "vendor.json" %}\n"scopes": ["issue"]'), 4],
  [
    'a bracket that two conditions share',
    app('"x": {% if a %}[{% endif %}1{% if a %}]{% endif %},\n"scopes": ["issue"]'),
    4,
  ],
])('%s is harmless, and lines stay right', async ([, source, line]) => {
  expect(await read(FILE, source)).toMatchObject({ gained: [{ name: 'issue', line }], problems: [] });
});

test('a scopes key in each branch is no duplicate, and one in a single branch leaves all scopes', async () => {
  const both = await read(
    FILE,
    app('{% if a %}"scopes": ["pullrequest"]{% else %}"scopes": ["repository"]{% endif %}'),
  );
  expect([declared(both), rules(both)]).toEqual([['pullrequest', 'repository'], []]);
  expect(rules(await read(FILE, app('{% if a %}"scopes": ["issue"]{% endif %}')))).toEqual(['all-scopes']);
});

test('a condition inside a string counts', async () => {
  expect(declared(await read(FILE, scopes('"repository{% if a %}:admin{% endif %}"')))).toEqual([
    'repository',
    'repository:admin',
  ]);
});

test.for(['"${EXTRA}"', '{{{extra}}}', '"repository:<%= level %>"', '{% for s in extra %}"{{ s }}",{% endfor %}'])(
  '%s is dynamic, and the literal beside it still counts',
  async (item) => {
    const report = await read(FILE, scopes(`"issue", ${item}`));
    expect([declared(report), rules(report)]).toEqual([['issue'], ['dynamic-scopes']]);
  },
);

test('a dynamic part is reported only when it, or what feeds it, changes', async () => {
  const loop = (list, literal) => scopes(`"${literal}", {% for s in ${list} %}"{{ s }}",{% endfor %}`);
  expect(rules(await change(FILE, loop('safe', 'issue'), loop('safe', 'wiki')))).toEqual([]);
  expect(rules(await change(FILE, loop('safe', 'issue'), loop('everything', 'issue')))).toEqual(['dynamic-scopes']);
});

test.for(['"{{ name }}": ["repository:admin"]', '{{> overrides}}'])(
  '%s after the scopes could replace them',
  async (entry) => {
    expect(rules(await read(FILE, app(`"scopes": ["issue"], ${entry}`)))).toEqual(['dynamic-scopes']);
  },
);

test.for(['', '{{#if x}}"x": 1,{{/if}}'])(
  'delimiters in two strings do not swallow the scopes between them (%s)',
  async (tag) => {
    const source = `{ "key": "a", "baseUrl": "b", "modules": {}, ${tag} "a": "{#", "scopes": ["ADMIN"], "b": "#}" }`;
    expect(declared(await read(FILE, source))).toEqual(['ADMIN']);
  },
);

test('an unclosed block is unreadable', async () => {
  expect((await read(FILE, scopes('{% if a %}"issue"'))).problems).toMatchObject([
    { rule: 'unreadable', line: 3, message: expect.stringContaining('never closed') },
  ]);
});

test('a manifest may be a template too', async () => {
  const body = 'permissions:\n  scopes:\n{% if a %}\n    - write:jira-work\n{% else %}\n    - {{ scope }}\n{% endif %}';
  expect(await read('manifest.yml.j2', manifest(body))).toMatchObject({
    gained: [{ name: 'write:jira-work', line: 4 }],
    problems: [{ rule: 'dynamic-scopes', line: 6 }],
  });
});
