// The base counts only with the scopes that it must hold. test/descriptors/generated tries many more ways to build a list.
import { expect, test } from 'vitest';
import { EVERY_FILE } from '../../src/descriptors/descriptor.ts';
import { DescriptorReader } from '../../src/descriptors/reader.ts';
import { renderMarkdown } from '../../src/render/markdown/report.ts';
import { tally } from '../../src/render/phrases.ts';
import { blobOf } from '../../src/sources/change-set.ts';
import { Snapshot } from '../../src/sources/snapshot.ts';
import { auditFiles } from '../support/audit-files.ts';

const URL = 'https://a.example.com';
const DESCRIPTORS = {
  js: (scopes) => `{ key: 'a', baseUrl: '${URL}', modules: { repoPages: [] }, scopes: ${scopes} }`,
  py: (scopes) => `{'key': 'a', 'baseUrl': '${URL}', 'modules': {'repoPages': []}, 'scopes': ${scopes}}`,
  php: (scopes) => `['key' => 'a', 'baseUrl' => '${URL}', 'modules' => ['repoPages' => []], 'scopes' => ${scopes}]`,
  java: (scopes) =>
    `Map.of("key", "a", "baseUrl", "${URL}", "modules", Map.of("repoPages", List.of()), "scopes", ${scopes})`,
};

/** In a source, `@{…}@` is a descriptor with those scopes, and `‹old|new›` is what the change replaces. */
function audited({ path = 'app.js', source, files = {} }) {
  const write = DESCRIPTORS[path.split('.').at(-1)] ?? DESCRIPTORS.js;
  const all = Object.entries({ [path]: source.replace(/@\{(.*?)\}@/g, (_, scopes) => write(scopes)), ...files });
  const side = (group) =>
    Object.fromEntries(all.map(([name, text]) => [name, `${text.replace(/‹([^|›]*)\|([^›]*)›/g, group)}\n`]));
  return auditFiles(side('$1'), side('$2'));
}

const gainOf = ({ apps }, name) => apps.flatMap(({ gained }) => gained).find((gain) => gain.name === name);

test.for([
  {
    what: 'null in place of undefined',
    source: `const x = ‹undefined|null›; export default @{x !== undefined ? ['issue','webhook'] : ['issue']}@;`,
  },
  {
    what: '`??` after undefined',
    source: `const x = ‹1|undefined›; const s = ['issue']; x ?? s.push('webhook'); export default @{s}@;`,
  },
  {
    what: 'a search that starts at an index',
    source: `export default @{['a','b'].includes('a'‹|, 1›) ? ['issue'] : ['issue','webhook']}@;`,
  },
  {
    what: 'a constant in PHP',
    path: 'app.php',
    source: `<?php const FULL = ‹false|true›; return @{FULL ? ['issue','webhook'] : ['issue']}@;`,
  },
  {
    what: 'array_filter and array_keys',
    path: 'app.php',
    source: `<?php $f = ['issue' => true, 'webhook' => ‹false|true›]; return @{array_keys(array_filter($f))}@;`,
  },
  {
    what: 'foreach',
    path: 'app.php',
    source: `<?php $s = []; foreach (['issue' => true, 'webhook' => ‹false|true›] as $k => $v) { if (!$v) continue; $s[] = $k; } return @{$s}@;`,
  },
  {
    what: 'array_map',
    path: 'app.php',
    source: `<?php $r = [['s' => 'issue', 'on' => true], ['s' => 'webhook', 'on' => ‹false|true›]]; return @{array_values(array_map(fn($x) => $x['s'], array_filter($r, function ($x) { return $x['on']; })))}@;`,
  },
  { what: 'array_slice', path: 'app.php', source: `<?php return @{array_slice(['issue','webhook'], 0, ‹1|2›)}@;` },
  {
    what: 'match in PHP',
    path: 'app.php',
    source: `<?php $m = '‹a|b›'; return @{match($m) { 'a' => ['issue'], default => ['issue', 'webhook'] }}@;`,
  },
  {
    what: 'switch in PHP',
    path: 'app.php',
    source: `<?php $s=['issue']; switch('‹a|b›') { case 'a': break; case 'b': $s[]='webhook'; break; } return @{$s}@;`,
  },
  {
    what: 'a field in PHP',
    path: 'app.php',
    source: `<?php class A { private $full = ‹false|true›; function s() { $s=['issue']; if ($this->full) { array_push($s, 'webhook'); } return $s; } function d() { return @{$this->s()}@; } }`,
  },
  {
    what: 'a promoted constructor parameter',
    path: 'app.php',
    source: `<?php class A { function __construct(private array $s) {} function d() { return @{$this->s}@; } } $a = new A(['issue'‹|, 'webhook'›]); echo json_encode($a->d());`,
  },
  {
    what: 'a parameter by reference',
    path: 'app.php',
    source: `<?php function add(array &$l) { $l[] = 'webhook'; } $s=['issue']; ‹|add($s);› return @{$s}@;`,
  },
  { what: 'unset', path: 'app.php', source: `<?php $s=['issue','webhook']; ‹unset($s[1]);|› return @{$s}@;` },
  { what: 'array_diff', path: 'app.php', source: `<?php return @{array_diff(['issue','webhook'], [‹'webhook'|›])}@;` },
  {
    what: 'a constant in Java',
    path: 'app.java',
    source: `class A { static final boolean FULL = ‹false|true›; Object d() { return @{FULL ? List.of("issue","webhook") : List.of("issue")}@; } }`,
  },
  {
    what: 'a list in Java',
    path: 'app.java',
    source: `class A { static final int LEVEL = ‹1|2›; Object d() { List<String> s = new ArrayList<>(List.of("issue")); if (LEVEL > 1) s.add("webhook"); return @{s}@; } }`,
  },
  {
    what: 'a stream',
    path: 'app.java',
    source: `class A { static final Set<String> OFF = Set.of("‹webhook|x›"); Object d() { return @{Stream.of("issue","webhook").filter(s -> !OFF.contains(s)).collect(Collectors.toList())}@; } }`,
  },
  {
    what: 'subList',
    path: 'app.java',
    source: `class A { static final List<String> ALL = List.of("issue","webhook"); Object d() { return @{ALL.subList(0, ‹1|2›)}@; } }`,
  },
  {
    what: 'a loop in Java',
    path: 'app.java',
    source: `class A { static final String[] ALL = {"issue","webhook"}; Object d() { var s = new ArrayList<String>(); for (String x : ALL) { if (x.equals("‹webhook|y›")) continue; s.add(x); } return @{s}@; } }`,
  },
  {
    what: 'a private method',
    path: 'app.java',
    source: `class A { private void more(List<String> l) { l.add("webhook"); } Object d() { var s = new ArrayList<String>(); s.add("issue"); ‹|more(s);› return @{s}@; } }`,
  },
  {
    what: 'a field that a framework sets',
    path: 'app.java',
    source: `class A { @Value("x") private boolean full = false; Object d() { return @{‹List.of("issue")|full ? List.of("issue","webhook") : List.of("issue")›}@; } }`,
  },
  {
    what: 'JSON in a string',
    path: 'app.java',
    source: `class A { static final boolean F = ‹false|true›; String d() { return "{\\"key\\":\\"a\\",\\"baseUrl\\":\\"https://a.example.com\\",\\"modules\\":{\\"repoPages\\":[]},\\"scopes\\":[\\"issue\\"" + (F ? ",\\"webhook\\"" : "") + "]}"; } }`,
  },
  {
    what: 'a choice of two descriptors',
    path: 'app.js',
    source: `const F = ‹false|true›; export default F ? @{['issue','webhook']}@ : @{['issue']}@`,
  },
  {
    what: 'rows that a loop changes',
    path: 'app.js',
    source: `const T = [{s:'issue',on:true},{s:'webhook',on:false}]; ‹|for (const r of T) r.on = true;› export default @{T.filter(r=>r.on).map(r=>r.s)}@`,
  },
  {
    what: 'a row that is found and changed',
    path: 'app.js',
    source: `const T = [{s:'issue',on:true},{s:'webhook',on:false}]; ‹|T.find(r => r.s === 'webhook').on = true;› export default @{T.filter(r=>r.on).map(r=>r.s)}@`,
  },
  {
    what: 'the result of a function that is changed',
    path: 'app.js',
    source: `const S=['issue']; const get=()=>S; ‹|get().push('webhook');› export default @{S}@`,
  },
  {
    what: 'a flag that a package may set',
    path: 'app.js',
    source: `import {load} from 'x'; const c={full:false}; load(c); export default @{‹['issue']|c.full ? ['issue','webhook'] : ['issue']›}@`,
  },
  {
    what: 'a push that moves before a copy',
    path: 'app.js',
    source: `const s=['issue']; ‹const c=[...s]; s.push('webhook');|s.push('webhook'); const c=[...s];› export default @{c}@`,
  },
  {
    what: 'the rest of an object',
    path: 'app.js',
    source: `const {‹webhook, |›...rest} = {issue:1, webhook:1}; export default @{Object.keys(rest)}@`,
  },
  {
    what: 'a key that is no longer deleted',
    path: 'app.js',
    source: `const t = {issue:1, webhook:1}; ‹delete t.webhook;|› export default @{Object.keys(t)}@`,
  },
  {
    what: 'bit flags',
    path: 'app.js',
    source: `const B=‹1|3›; export default @{[B & 1 && 'issue', B & 2 && 'webhook'].filter(Boolean)}@`,
  },
  {
    what: 'a required file that adds to the list',
    path: 'app.js',
    source: `const {S} = require('./l'); ‹|require('./x');› module.exports = @{S}@`,
    files: { 'l.js': `exports.S = ['issue']`, 'x.js': `require('./l').S.push('webhook')` },
  },
  {
    what: 'a flag in a file that names no scope',
    path: 'app.js',
    source: `import {FULL} from './f.js'; export default @{FULL ? ['issue','webhook'] : ['issue']}@`,
    files: { 'f.js': `export const FULL=‹false|true›;` },
  },
  {
    what: 'a flag in JSON',
    path: 'app.js',
    source: `import c from './f.json'; export default @{c.full ? ['issue','webhook'] : ['issue']}@`,
    files: { 'f.json': `{"full": ‹false|true›}` },
  },
  {
    what: 'an imported function that is given the descriptor',
    path: 'app.js',
    source: `import {widen} from './f.js'; const d=@{['issue']}@; widen(d); export default d`,
    files: { 'f.js': `export function widen(x){ ‹|x.scopes.push('webhook')› }` },
  },
  {
    what: 'a field that a base class may fill',
    path: 'app.py',
    source: `from pydantic import BaseSettings\nclass C(BaseSettings):\n    full: bool = False\nc = C()\napp = @{‹['issue']|['issue','webhook'] if c.full else ['issue']›}@`,
  },
  {
    what: 'a star import that replaces a flag',
    path: 'app.py',
    source: `FULL = False\nfrom local import *\napp = @{['issue','webhook'] if FULL else ['issue']}@`,
    files: { 'local.py': `FULL = ‹False|True› # scope` },
  },
  {
    what: 'a flag of another module that is set',
    path: 'app.py',
    source: `import conf\n‹|conf.FULL = True›\napp = @{conf.scopes()}@`,
    files: { 'conf.py': `FULL = False\ndef scopes():\n    return ['issue','webhook'] if FULL else ['issue']` },
  },
  {
    what: 'match in Python',
    path: 'app.py',
    source: `M='‹a|b›'\nmatch M:\n    case 'a':\n        S=['issue']\n    case _:\n        S=['issue','webhook']\napp = @{S}@`,
  },
])('a scope that the base could not have held is a gain: $what', async (row) => {
  expect((await audited(row)).apps).toMatchObject([{ gained: [{ name: 'webhook', severity: 'high' }], problems: [] }]);
});

test.for([
  {
    what: 'a condition on the environment',
    path: 'app.php',
    source: `<?php $s=['issue']; ‹if (env('DEV')) |›$s[]='webhook'; return @{$s}@;`,
  },
  {
    what: 'a condition on the whole descriptor',
    path: 'app.js',
    source: `export default ‹process.env.D|true› ? @{['issue','webhook']}@ : @{['issue']}@`,
  },
  {
    what: 'a descriptor that was not exported',
    path: 'app.js',
    source: `const full = @{['issue','webhook']}@; const basic = @{['issue']}@; export default ‹basic|full›`,
  },
  {
    what: 'a function in a table',
    path: 'app.js',
    source: `const S=['issue']; const steps={ a(){}, b(){ S.push('webhook') } }; steps[‹'a'|'b'›](); export default @{S}@`,
  },
  {
    what: 'a try block',
    path: 'app.js',
    source: `const S=['issue']; ‹try { require('opt'); S.push('webhook') } catch {}|S.push('webhook')› export default @{S}@`,
  },
  {
    what: 'a function that only another file could call',
    path: 'app.js',
    source: `import {FULL, enable} from './f.js'; ‹|enable();› export default @{FULL ? ['issue','webhook'] : ['issue']}@`,
    files: { 'f.js': `export let FULL=false; export function enable(){ FULL=true }` },
  },
  {
    what: 'a package that may remove it',
    path: 'app.js',
    source: `import _ from 'lodash'; const S=['issue','webhook']; ‹_.pull(S, 'webhook');|› export default @{S}@`,
  },
  {
    what: 'a condition in a template',
    path: 'app.json.j2',
    source: `{"key":"a","baseUrl":"https://a.example.com","modules":{"repoPages":[]},"scopes":["issue"‹{% if dev %}|›,"webhook"‹{% endif %}|›]}`,
  },
])('a scope that the base only may have held is a gain once it is certain: $what', async (row) => {
  expect(gainOf(await audited(row), 'webhook')).toMatchObject({
    severity: 'high',
    note: 'Before this change the app held it only under a condition.',
  });
});

test.for([
  {
    what: 'another variable',
    path: 'app.js',
    source: `export default @{process.env.‹DEV|PROD› ? ['issue','webhook'] : ['issue']}@`,
  },
  {
    what: 'a negation',
    path: 'app.js',
    source: `export default @{‹|!›process.env.DEV ? ['issue','webhook'] : ['issue']}@`,
  },
  {
    what: 'a second way in',
    path: 'app.js',
    source: `export default @{process.env.DEV ‹||| process.env.B› ? ['issue','webhook'] : ['issue']}@`,
  },
  {
    what: 'another condition in a template',
    path: 'app.json.j2',
    source: `{"key":"a","baseUrl":"https://a.example.com","modules":{"repoPages":[]},"scopes":["issue"{% if ‹dev|prod› %},"webhook"{% endif %}]}`,
  },
  {
    what: 'a function that is picked in a way that is not followed',
    path: 'app.js',
    source: `const S=['issue']; const steps={ a(){}, b(){ S.push('webhook') } }; const M=‹'a'|'b'›; const f = steps[M]; f(); export default @{S}@`,
  },
  {
    what: 'another object of the same class',
    path: 'app.js',
    source: `class B { l=['issue']; add(s){ this.l.push(s); return this } } const a=new B().add('webhook'), b=new B(); export default @{‹b|a›.l}@`,
  },
  {
    what: 'a flag in code that is not followed',
    path: 'app.java',
    source: `class A { enum S { I("issue", true), W("webhook", ‹false|true›); final String n; final boolean on; S(String n, boolean on) { this.n = n; this.on = on; } } Object d() { return @{Arrays.stream(S.values()).filter(s -> s.on).map(s -> s.n).toList()}@; } }`,
  },
])('a scope whose condition changes is named, with its severity: $what', async (row) => {
  const message = expect.stringContaining('may now hold `webhook`');
  expect((await audited(row)).apps).toMatchObject([
    { gained: [], problems: [{ rule: 'dynamic-scopes', severity: 'high', message }] },
  ]);
});

test.for([
  {
    what: 'a constant that passes through a parameter in PHP',
    path: 'app.php',
    source: `<?php function d($s) { return @{‹['issue']|$s›}@; } echo json_encode(d(['issue']));`,
  },
  {
    what: 'a constant that passes through a parameter in Java',
    path: 'app.java',
    source: `class A { private Object make(List<String> s) { return @{‹List.of("issue")|s›}@; } public Object d() { return make(List.of("issue")); } }`,
  },
  {
    what: 'a condition that gets narrower',
    path: 'app.js',
    source: `export default @{process.env.DEV ‹|&& process.env.B› ? ['issue','webhook'] : ['issue']}@`,
  },
  { what: 'the same condition in other words', path: 'app.js', source: `‹export default @{process.env.MODE ` },
  {
    what: 'an early return of the handler',
    path: 'app.js',
    source: `app.get('/d', (req, res) => { if (!req.‹a|b›) return res.send(404); const s = ['issue']; s.push('wiki'); res.json(@{s}@) })`,
  },
  {
    what: 'an unknown list that is no longer copied',
    path: 'app.js',
    source: `export default @{‹[...load()]|load()›}@`,
  },
  {
    what: 'another branch elsewhere in a template',
    path: 'app.json.j2',
    source: `{"key":"a",‹|{% if z %}"x":1,{% endif %}›"baseUrl":"https://a.example.com","modules":{"repoPages":[]},"scopes":["issue"{% if dev %},"webhook"{% endif %}]}`,
  },
  {
    what: 'unknown scopes whose variables are renamed',
    source: `const ‹a|b› = ['webhook']; export default @{pick(‹a|b›)}@`,
  },
  {
    what: 'unknown scopes whose list moves to another file',
    source: `‹const a = ['webhook']|import { a } from './a.js'›; export default @{pick(a)}@`,
    files: { 'a.js': `export const a = ['webhook']` },
  },
  {
    what: 'a function that nothing calls',
    source: `const s = []; ‹|function f() { s.push('webhook') }› export default @{s}@`,
  },
  {
    what: 'a branch that is never taken',
    source: `const s = []; ‹|if (1 > 2) s.push('webhook');› export default @{s}@`,
  },
  {
    what: 'an edit beside a public method that could replace the scopes',
    source: `export class App { list = ['webhook']; name = ‹1|2›; reset(f) { if (f(this.name)) this.list = [] } app() { return @{this.list}@ } }`,
  },
  {
    what: 'an edit to a field that is named like an unknown parameter',
    source: `export class App { list = ‹1|2›; app(list) { return @{pick(list, ['webhook'])}@ } }`,
  },
  {
    what: 'an edit to a function that also changes what unknown scopes come from',
    source: `const c = {}; function init() { c.a = 1; log(‹1|2›) } init(); export default @{pick(c, ['webhook'])}@`,
  },
  {
    what: 'an edit to a docstring',
    path: 'app.py',
    source: `def names():\n    "‹Old|New›"\n    return ['webhook']\napp = @{pick(names)}@`,
  },
  {
    what: 'an edit to another setting of the same object',
    source: `export default (app) => { app.config.set('URL', ‹1|2›); return @{app.config.get('LIST', ['webhook'])}@ }`,
  },
  {
    what: 'a parameter that passes through one more function',
    source: `‹export |›function make(app) { return @{app.get('LIST', ['webhook'])}@ } ‹|export const serve = (app) => make(app)›`,
  },
])('nothing is reported for $what', async (row) => {
  expect((await audited(row)).apps).toEqual([]);
});

test('a new scope beside one whose condition stays is the only finding', async () => {
  const source = `export default @{[‹|'wiki', ›...(isDev() ? ['webhook'] : [])]}@`;
  expect((await audited({ source })).apps).toMatchObject([{ gained: [{ name: 'wiki' }], problems: [] }]);
});

test('a condition inside a string of a template counts', async () => {
  const source = `{"key":"a","baseUrl":"${URL}","modules":{"repoPages":[]},"scopes":["repository‹{% if a %}|›:admin‹{% endif %}|›"]}`;
  expect(gainOf(await audited({ path: 'app.json.j2', source }), 'repository:admin').severity).toBe('critical');
});

test('a Bitbucket app that always lacks its list, and did so only sometimes, gains every scope', async () => {
  const report = await audited({ source: `export default @{‹process.env.DEV ? undefined : []|undefined›}@` });
  expect(gainOf(report, 'repository:delete').severity).toBe('critical');
});

test.for([
  { what: 'that unknown scopes newly name', scopes: `pick(['issue'‹|, 'webhook'›])`, note: 'now names this one' },
  { what: 'that is a key in them', scopes: `pick({ issue: 1‹|, webhook: 1› })`, note: 'now names this one' },
  {
    what: 'that an unknown base named',
    scopes: `‹pick(['webhook'])|['webhook']›`,
    note: 'The app may have held it before',
  },
])('a scope $what is a gain that says so', async ({ scopes, note }) => {
  expect(gainOf(await audited({ source: `export default @{${scopes}}@` }), 'webhook').note).toContain(note);
});

test.for([
  { what: 'unknown scopes lose their condition', source: `export default @{‹process.env.DEV ? load() : []|load()›}@` },
  {
    what: 'what an unknown loop runs over changes',
    source: `const s = []; for (const each of load(process.env.‹A|B›)) s.push(each); export default @{s}@`,
  },
  {
    what: 'a caller that the descriptor does not import lists a scope',
    source: `export const make = (scopes) => (@{scopes}@); export const app = make(['issue'])`,
    files: { 'main.js': `import { make } from './app.js'; make(['issue'‹|, 'repository:admin'›])` },
  },
  {
    what: 'a library may add a name',
    source: `const s = ['issue']; ‹|Array.prototype.push.apply(s, ['webhook']);› export default @{s}@`,
  },
])('it is critical when $what', async (row) => {
  expect((await audited(row)).apps).toMatchObject([{ problems: [{ rule: 'dynamic-scopes', severity: 'critical' }] }]);
});

test('no headline says that there is no new power while a low dynamic-scopes finding stands', async () => {
  const report = await audited({ source: `export default @{‹first|second›(process.env.LIST)}@` });
  expect([report.severity, tally(report)]).toEqual(['low', '1 low']);
  expect(renderMarkdown(report, { isUpdate: true })).not.toMatch(/no new power/i);
});

test.for([
  { what: 'an import attribute', statement: `import x from './a.json' with { type: 'json' }` },
  { what: 'satisfies', statement: 'const c = { a: 1 } satisfies Record<string, number>' },
  { what: 'using', statement: 'async function f() { await using file = open() }' },
  { what: 'decorators', statement: '@Module({}) export class M { @Inject() accessor x = 1 }' },
  { what: 'generics beside JSX', statement: `const B = <T,>(x: T) => <Foo<T> a:b='1'>It's {x}</Foo>` },
  { what: 'an operator that starts what looks like JSX', statement: 'const q = a |> f(%)' },
])('$what costs no more than its statement', async ({ statement }) => {
  const source = `${statement}\nconst list = ['issue']\n${statement}\nlist.push(‹'wiki'|'webhook'›)\nexport const app = @{list}@`;
  const { apps } = await audited({ path: 'app.tsx', source });
  expect(apps).toMatchObject([{ gained: [{ name: 'webhook' }], problems: [] }]);
});

test('a statement that cannot be parsed, and that names the list, makes the descriptor unreadable', async () => {
  const source = `const s = ['issue']\n‹|s.push(a) |> f(%)›\nexport const app = @{s}@`;
  expect((await audited({ source })).apps).toMatchObject([{ problems: [{ rule: 'unreadable', line: 2 }] }]);
});

test('a file that only prints a descriptor, with syntax that the parser lacks, is no descriptor', async () => {
  const source = `‹|import app from './app.json' with { type: 'json' };\nlog(\`key: \${app.key}, baseUrl: \${url}, scopes: \${app.scopes}, authentication: jwt\`, app.modules);›`;
  expect((await audited({ source })).apps).toEqual([]);
});

test('a scope that a syntax error hides from the parser is not passed over', async () => {
  const source = `const s = ['issue']\nfunction f() {\n  const B = <Foo<T> a:b='1'>It's {x}</Foo>\n  s.push(‹|'webhook'›)\n}\nf()\nexport const app = @{s}@`;
  expect((await audited({ path: 'app.tsx', source })).severity).toMatch(/high|critical/);
});

test('a condition that is not parsed whole is unknown', async () => {
  const source = `export default @{‹[]|(false @@ b) ? ['webhook'] : []›}@`;
  expect((await audited({ source })).severity).toMatch(/high|critical/);
});

test('methods that each read and change the descriptor stay within the bound on work', async () => {
  const methods = Array.from(
    { length: 12 },
    (_, index) => `m${index}() { this.d.links = { ...this.d.links, a${index}: 1 } }`,
  );
  const source = `export class App { d = @{[‹|'webhook'›]}@; ${methods.join(' ')} }`;
  expect((await audited({ source })).apps).toMatchObject([{ gained: [{ name: 'webhook' }], problems: [] }]);
});

test('a chain of calls that is too deep to follow is reported, and overflows no stack', async () => {
  const chain = Array.from({ length: 400 }, (_, index) => `const a${index + 1} = a${index}.map((name) => name);`);
  const source = `const a0 = [‹|'webhook'›]; ${chain.join(' ')} export default @{‹[]|a400›}@`;
  expect((await audited({ source })).severity).toBe('critical');
});

test('a chain of conditions that is too deep to follow overflows no stack', async () => {
  const exit = (index) => `if (a) { if (b) { if (!(c && !(d && on${index}))) return; } }`;
  const link = (index) =>
    `let on${index + 1}; function set${index}() { ${exit(index)} on${index + 1} = true; } set${index}();`;
  const chain = Array.from({ length: 250 }, (_, index) => link(index));
  const source = `const on0 = true; ${chain.join(' ')} export default @{‹[]|on250 ? ['webhook'] : []›}@`;
  expect(gainOf(await audited({ source }), 'webhook')).toBeDefined();
});

test('a regular expression that could take long is not run', async () => {
  const source = `export default @{[‹|'webhook'›].filter((name) => !/^(\\w*)*\\d$/.test(name + '${'x'.repeat(60)}'))}@`;
  expect(gainOf(await audited({ source }), 'webhook')).toBeDefined();
});

test.for([
  ['has scopes and does not say which app it is', `{ authentication: 'jwt', scopes: ['READ', ...more] }`],
  ['has a key only inside a value', `{ to: more, ...(on ? { body: { key: 'a', scopes: [] } } : {}) }`],
  ['has only a base URL', '{ baseUrl: more, retries: 2 }'],
  ["has permissions, in a file without Forge's words", `{ permissions: more }`],
])('the imports of an object that %s are not read', async ([, object]) => {
  const source = `import { more } from './more.js'; const url = { baseUrl, key }; login(${object}, scopes)`;
  const read = [];
  const files = { 'app.js': source, 'more.js': 'export const more = []' };
  const repository = {
    read: async (_, path) => read.push(path) && blobOf(Buffer.from(files[path])),
    list: async () => new Map(Object.keys(files).map((path) => [path, {}])),
  };
  await new DescriptorReader(EVERY_FILE).read(new Snapshot(repository, 'head'), 'app.js');
  expect(read).toEqual(['app.js']);
});

test("the order of a map's values is not taken as written when its keys are numbers", async () => {
  const source = `export default @{Object.values({ 2: 'issue', ‹3|1›: 'wiki' }).slice(0, 1)}@`;
  expect((await audited({ source })).severity).not.toBe('none');
});

test.for([
  { what: 'list', scopes: `['storage:app', ...(‹dev|true› ? ['write:jira-work'] : [])]` },
  { what: 'map', scopes: `{ 'storage:app': {}, ...(‹dev|true› ? { 'write:jira-work': {} } : {}) }` },
])("a scope in a manifest's $what is a gain once it is certain", async ({ scopes }) => {
  const source = `export default { app: { id: 'ari:cloud:ecosystem::app/1' }, permissions: { scopes: ${scopes} } }`;
  expect((await audited({ source })).apps).toMatchObject([{ gained: [{ name: 'write:jira-work' }], problems: [] }]);
});

test('a scope that unknown code newly names in lower case is a gain on Jira', async () => {
  const source = `export default { key: 'a', baseUrl: b, modules: { jiraIssueFields: [] }, scopes: pick(['read'‹|, 'admin'›]) }`;
  expect(gainOf(await audited({ source }), 'ADMIN')).toBeDefined();
});

test.for([
  { what: 'always', held: `'webhook'`, severity: 'low' },
  { what: 'only under a condition', held: `process.env.A && 'webhook'`, severity: 'high' },
])('an edit to unknown code that names a scope which the base held $what is $severity', async ({ held, severity }) => {
  const source = `export default @{[${held}, ...‹first|second›(['webhook'])]}@`;
  expect((await audited({ source })).severity).toBe(severity);
});

test('a descriptor whose many URLs are rewritten in loops is still read', async () => {
  const pages = Array.from({ length: 30 }, (_, index) => `{ key: 'p${index}', url: '/p${index}?v=V' }`);
  const rewrite = (index) =>
    `d.modules.repoPages.forEach((page) => { page.url = page.url.replace('V${index}', d.modules.repoPages[0].url); });`;
  const source = `const d = @{[‹|'webhook'›]}@; d.modules = { repoPages: [${pages}] }; ${[1, 2, 3].map(rewrite).join(' ')} export default d;`;
  expect((await audited({ source })).apps).toMatchObject([{ gained: [{ name: 'webhook' }], problems: [] }]);
});
