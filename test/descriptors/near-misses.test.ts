// Files at the edge of what is taken for a descriptor.
import { describe, expect, test } from 'vitest';
import { MAX_BYTES } from '../../src/syntax/limits.ts';
import { auditChange, declared, descriptorsIn, read, rules } from '../support/audit.ts';
import { connectApp, forgeApp, json, POLICY } from '../support/samples.ts';

const APP = connectApp(['issue']);
const PADDING = '// A line of something else.\n'.repeat(4000);

describe('in code', () => {
  test.for([
    { name: 'atlassianConnect', count: 1 },
    { name: 'options', count: 0 },
  ])('scopes beside the fields of an unknown $name make $count descriptors', async ({ name, count }) => {
    const source = `import ${name} from 'a';\nexport default { ...${name}, scopes: ['ADMIN'] }; // 'descriptor'`;
    expect(await descriptorsIn('a.js', source)).toHaveLength(count);
  });

  test('two descriptors without a key are not joined', async () => {
    const app = (scope) => `{ baseUrl: 'https://a.test', modules: { repoPages: [] }, scopes: ['${scope}'] }`;
    expect(await descriptorsIn('a.js', `if (a) serve(${app('issue')});\nif (b) serve(${app('wiki')});`)).toHaveLength(
      2,
    );
  });

  test('an object that repeats some fields of a descriptor is no second one', async () => {
    const view = '{ key: app.key, baseUrl: app.baseUrl, modules: { repoPages: [] } }';
    expect(await descriptorsIn('a.js', `export const app = ${APP};\nexport const view = ${view};`)).toHaveLength(1);
  });

  test('a name in the scopes of one descriptor casts no doubt on the unknown scopes of another', async () => {
    const unknown = connectApp('LIST', { key: 'other' }).replace('"LIST"', 'process.env.S');
    const file = (scopes) => ({ 'a.js': `export const a = ${connectApp(scopes)};\nexport const b = ${unknown};` });
    const { apps } = await auditChange(file(['READ']), file(['READ', 'WRITE']));
    expect(apps.flatMap(rules)).not.toContain('dynamic-scopes');
  });

  test('in a large file, words that stand far apart are not worth a parse', async () => {
    const parts = ["key: 'a'", "baseUrl: 'https://a.test'", "scopes: ['issue'], name: 'A'"];
    expect(await descriptorsIn('a.js', `export default { ${parts.join(', ')} };`)).toHaveLength(1);
    expect(await descriptorsIn('a.js', `export default { ${parts.join(`,\n${PADDING}`)} };`)).toEqual([]);
  });
});

describe('in data', () => {
  test('a list is a broken descriptor only under the name of one', async () => {
    const list = json(['key', 'baseUrl', 'scopes']);
    expect(rules(await read('atlassian-connect.json', list))).toEqual(['unreadable']);
    expect(await descriptorsIn('fields.json', list)).toEqual([]);
  });

  test('the fields of a large descriptor may stand far apart', async () => {
    const source = json({
      key: 'a',
      one: PADDING,
      baseUrl: 'https://a.test',
      two: PADDING,
      name: 'A',
      scopes: ['issue'],
    });
    expect(declared(await read('a.json', source))).toEqual(['issue']);
  });
});

describe('a broken file is an unreadable descriptor', () => {
  test.for([
    { when: 'it is small, and the descriptor is nested', path: 'a.json', source: `{"a": {"b": {"c": ${APP} oops` },
    {
      when: 'it is data whose fields stand far apart',
      path: 'a.json',
      source: `${connectApp(['issue'], { name: 'a'.repeat(50_000) })} oops`,
    },
    {
      when: 'it is huge code, and the descriptor lies across two of its pieces',
      path: 'a.ts',
      source: `${' '.repeat(MAX_BYTES - 60)}f(g({ a: { b: ${APP.replaceAll('\n', '\n        ')} } }))`,
    },
  ])('when $when', async ({ path, source }) => {
    expect(rules(await read(path, source))).toEqual(['unreadable']);
  });
});

describe('a file that the policy names', () => {
  const scopesIn = async (platform, text) => {
    const policy = `descriptors:\n  - { path: a.yml, platform: ${platform} }\n`;
    const { apps } = await auditChange({ [POLICY]: policy }, { 'a.yml': text });
    return apps.flatMap(declared);
  };

  test.for([
    { when: 'its top has scopes too', platform: 'bitbucket-connect', text: 'scopes: []\nother:\n  scopes: [wiki]' },
    { when: 'it has permissions', platform: 'forge', text: 'scopes: [storage:app]\npermissions: {}' },
    { when: 'it has no scopes', platform: 'forge', text: 'external:\n  images: [a.example.com]' },
  ])('has nothing moved into place when $when', async ({ platform, text }) => {
    expect(await scopesIn(platform, text)).toEqual([]);
  });
});

test('scopes at the top of a manifest that the policy does not name are not moved into its permissions', async () => {
  const { apps } = await auditChange({ 'a.yml': forgeApp([]) }, { 'a.yml': 'scopes: [storage:app]' });
  expect(apps.flatMap(declared)).toEqual([]);
});
