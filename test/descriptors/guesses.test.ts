// What detection takes a file for when its content alone does not tell.
import { describe, expect, test } from 'vitest';
import { change, declared, descriptorsIn, read, rules } from '../support/audit.ts';
import { auditFiles } from '../support/audit-files.ts';

const KEYS = `key: 'a', baseUrl: 'https://a.test', authentication: { type: 'jwt' }, modules: { repoPages: [] }`;
const app = (scopes) => `export default { ${KEYS}, scopes: ${scopes} };`;

test.for([`import './widen.js';`, `import { name } from './widen.js';`])(
  'an imported list is changed by the file of `%s`',
  async (statement) => {
    const files = {
      'list.js': `export const wanted = ['issue'];`,
      'widen.js': `import { wanted } from './list.js';\nwanted.push('wiki');\nexport const name = 'a';`,
      'a.js': `import { wanted } from './list.js';\n${statement}\n${app('wanted')}`,
    };
    expect(declared((await auditFiles({}, files)).apps[0])).toEqual(['issue', 'wiki']);
  },
);

test.for([
  { what: 'its argument', added: 'scope', problems: ['dynamic-scopes'] },
  { what: 'a constant', added: `'issue'`, problems: [] },
])('when an exported function adds $what, a new list elsewhere gives $problems', async ({ added, problems }) => {
  const base = {
    'a.js': `const wanted = [];\nexport function add(scope) { wanted.push(${added}); }\nadd('issue');\n${app('wanted')}`,
  };
  const { apps } = await auditFiles(base, {
    ...base,
    'b.js': `export const scopes = ['repository:admin', 'webhook'];`,
  });
  expect(apps.flatMap(rules)).toEqual(problems);
});

describe('code with an assertion', () => {
  const ASSERTION = 'run(() => expect(a).toBe(1));\n';

  test.for([
    { path: 'a.test.js', start: ASSERTION, count: 0 },
    { path: 'a.test.js', start: '', count: 1 },
    { path: 'a.js', start: ASSERTION, count: 1 },
  ])('has $count descriptors in $path after $start', async ({ path, start, count }) => {
    expect(await descriptorsIn(path, start + app(`['issue']`))).toHaveLength(count);
  });

  test('stays a descriptor in a test file that was one', async () => {
    const report = await change('a.test.js', app(`['issue']`), ASSERTION + app(`['issue', 'wiki']`));
    expect(declared(report)).toEqual(['wiki']);
  });

  test('is not scanned for the descriptor that it expects', async () => {
    expect(await descriptorsIn('a.js', `expect(app).toEqual({ ${KEYS}, scopes: ['issue'] });`)).toEqual([]);
  });
});

test.for([
  { specifier: './atlassian-connect.json', platform: 'connect' },
  { specifier: './descriptor.js', platform: 'connect' },
  { specifier: './options.js', platform: undefined },
])('an object that adds scopes to $specifier is of the platform $platform', async ({ specifier, platform }) => {
  const source = `// See atlassian-connect.json.\nimport base from '${specifier}';\nexport default { ...base, scopes: ['READ'] };`;
  expect((await read('a.js', source))?.platform).toBe(platform);
});

describe('a descriptor that the parser cannot read', () => {
  const SERVE = `serve(app_key, use_authentication('jwt'), base_url)`;
  const BROKEN = `scopes = ['repository', 'wiki' ! ?]\n${SERVE}`;
  const PARSED = `app = {"key": "a", "baseUrl": url, "authentication": {"type": "jwt"}, "scopes": ["repository"]}`;

  test.for([
    {
      was: 'only scanned',
      path: 'a.py',
      before: `scopes = ['repository']\n${SERVE}`,
      after: BROKEN,
      rule: 'dynamic-scopes',
    },
    { was: 'parsed', path: 'a.py', before: PARSED, after: BROKEN, rule: 'unreadable' },
    {
      was: 'only scanned, and has lost its outline',
      path: 'a.rb',
      before: `d = { ${KEYS}, scopes: ['issue'] }`,
      after: 'puts 1',
      rule: 'unreadable',
    },
    {
      was: "parsed, and now has another platform's outline",
      path: 'a.js',
      before: app(`['issue']`),
      after: 'serve("ari:cloud:ecosystem::app/1", permissions(scopes(wanted)))',
      rule: 'unreadable',
    },
  ])('gives $rule when it was $was', async ({ path, before, after, rule }) => {
    expect(rules(await change(path, before, after))).toEqual([rule]);
  });
});
