import { describe, expect, test } from 'vitest';
import { MAX_BYTES } from '../../../src/syntax/limits.ts';
import { auditChange, names, rules } from '../../support/audit.ts';
import { auditFiles } from '../../support/audit-files.ts';
import { connectApp, POLICY } from '../../support/samples.ts';

const [READ, WRITE] = ['read:jira-work', 'write:jira-work'];
const list = (name, ...scopes) => `export const ${name} = ${JSON.stringify(scopes)};\n`;
const login = (...scopes) => list('OAUTH_SCOPES', ...scopes);
const manifest = (...scopes) => `app:\n  id: ari:cloud:ecosystem::app/1\npermissions:\n  scopes: [${scopes}]\n`;

function findings({ apps }) {
  return apps.flatMap((app) => [
    ...names(app.gained).map((name) => `+${name}`),
    ...names(app.lost).map((name) => `-${name}`),
    ...rules(app),
  ]);
}

describe('a list that is gone', () => {
  test.for([
    { line: `scopes = os.environ['A']`, expected: 'dynamic-scopes' },
    { line: `scopes = os.getenv('A')`, expected: 'dynamic-scopes' },
    { line: 'scopes = config.wanted', expected: 'dynamic-scopes' },
    { line: 'scopes = settings.WANTED', expected: 'dynamic-scopes' },
    { line: 'scopes = configured()', expected: `-${READ}` },
  ])('gives $expected when $line takes its place', async ({ line, expected }) => {
    const report = await auditFiles({ 'a.py': `scopes = ['${READ}']` }, { 'a.py': `import os\n${line}` });
    expect(findings(report)).toEqual([expected]);
  });

  test('is lost when the file read the same setting before', async () => {
    const line = 'const extraScopes = config.extra;\n';
    expect(findings(await auditFiles({ 'a.js': line + login(READ) }, { 'a.js': line }))).toEqual([`-${READ}`]);
  });

  test('is unknown when its file is renamed and reads the environment', async () => {
    const rest = Array.from({ length: 20 }, (_, index) => `export const value${index} = ${index};\n`).join('');
    const head = { 'a.js': null, 'b.js': `${rest}export const OAUTH_SCOPES = process.env.WANTED;` };
    expect(findings(await auditChange({ 'a.js': rest + login(READ) }, head))).toEqual(['dynamic-scopes']);
  });

  test('is lost with its file', async () => {
    expect(findings(await auditFiles({ 'a.js': login(READ) }, {}))).toEqual([`-${READ}`]);
  });

  test('is lost though a file repeats what a manifest declares', async () => {
    const others = { 'manifest.yml': manifest(READ), 'b.js': list('SCOPES', READ) };
    const report = await auditFiles({ ...others, 'a.js': login(READ) }, { ...others, 'a.js': '' });
    expect(findings(report)).toEqual([`-${READ}`]);
  });

  test('is lost when it moves to an ignored file', async () => {
    const base = { [POLICY]: 'ignore: [old/**]', 'a.js': login(READ) };
    const { apps } = await auditChange(base, { 'a.js': '', 'old/b.js': `${login(READ)}// Kept for reference.` });
    expect(names(apps.find(({ path }) => path === 'a.js').lost)).toEqual([READ]);
  });
});

describe('a new list', () => {
  test('gains what only a manifest and a file that repeats it had', async () => {
    const base = { 'manifest.yml': manifest(READ), 'b.js': list('SCOPES', READ) };
    expect(findings(await auditFiles(base, { ...base, 'a.js': login(READ) }))).toEqual([`+${READ}`]);
  });

  test('gains in a client that is unchanged and imports it', async () => {
    const client = { 'a.js': `import { WANTED } from './b.js';\nuse(new AtlassianStrategy({ scope: WANTED }));` };
    const [base, head] = [[], [READ]].map((scopes) => ({ ...client, 'b.js': list('WANTED', ...scopes) }));
    expect(findings(await auditFiles(base, head))).toEqual([`+${READ}`]);
  });

  test('counts once when a link leads to its file', async () => {
    const report = await auditChange({}, { 'a.js': login(READ), 'b.js': { link: 'a.js' } });
    expect(findings(report)).toEqual([`+${READ}`]);
  });

  test('is none in a link to a sample in the documentation', async () => {
    const report = await auditChange({}, { 'docs/a.js': login(READ), 'b.js': { link: 'docs/a.js' } });
    expect(findings(report)).toEqual([]);
  });

  test.for([
    { isExplicit: false, expected: [] },
    { isExplicit: true, expected: [`+${READ}`] },
  ])('is compared with other files unless the user names it: $isExplicit', async ({ isExplicit, expected }) => {
    const select = (selection) => ({ ...selection, isExplicit });
    expect(findings(await auditChange({ 'b.js': login(READ) }, { 'a.js': login(READ) }, { select }))).toEqual(expected);
  });

  test('is no client in a file that the policy names as an app', async () => {
    const base = { [POLICY]: 'descriptors:\n  - { path: a.js, platform: connect }\n' };
    const { apps } = await auditChange(base, { 'a.js': `export default ${connectApp(['READ'])};\n${login(READ)}` });
    expect(apps.map(({ platform }) => platform)).toEqual(['connect']);
  });

  test('is unreadable in a named file that is too large', async () => {
    const base = { [POLICY]: 'descriptors:\n  - { path: a.rb, platform: oauth }\n' };
    expect(findings(await auditChange(base, { 'a.rb': login(READ).padEnd(MAX_BYTES + 1) }))).toEqual(['unreadable']);
  });

  test('is a client though a fixture declares its scopes', async () => {
    const base = { 'test/fixtures/manifest.yml': manifest(READ) };
    expect(findings(await auditFiles(base, { ...base, 'a.js': list('SCOPES', READ) }))).toEqual([`+${READ}`]);
  });
});

test('each entry of a table is a list of its own', async () => {
  const table = (...scopes) => ({ 'a.rb': `SCOPES = { read: "${scopes}", full: "${READ},${WRITE}" }` });
  expect(findings(await auditFiles(table(READ), table(READ, WRITE)))).toEqual([`+${WRITE}`]);
});

test.for(['required', 'requires', 'requirement', 'needed', 'needs', 'additional', 'minimum'])(
  'a list with "%s" in its name gains nothing that the client asks for',
  async (word) => {
    const [base, head] = [[READ], [READ, WRITE]].map((scopes) => ({
      'a.js': login(READ, WRITE),
      'b.js': list(`${word}Scopes`, ...scopes),
    }));
    expect(findings(await auditFiles(base, head))).toEqual([]);
  },
);

test.for([
  { what: 'a refresh token alone', text: list('scopes', 'offline_access'), gain: '+offline_access' },
  {
    what: 'a list that must be evaluated',
    text: `const wanted = 'read:' + 'jira-work';\nlogin({ scope: wanted });`,
    gain: `+${READ}`,
  },
])('a file that the policy names needs no sign of Atlassian for $what', async ({ text, gain }) => {
  const base = { [POLICY]: 'descriptors:\n  - { path: a.js, platform: oauth }\n' };
  expect(findings(await auditChange(base, { 'a.js': text }))).toEqual([gain]);
});

test.for([
  {
    what: 'a name that a function puts together and returns',
    code: `function scopes() { return 'read:' + product + '-work'; }`,
    expected: [`+${READ}`],
  },
  { what: 'one item of a list, after a type', code: 'const scope: string = ALL[0];', expected: [`+${READ}`] },
  {
    what: 'a list that a function for scopes only counts',
    code: 'function scopes() {\n  const count = size(ALL);\n  return stored(count);\n}',
    expected: [],
  },
  {
    what: 'a string in a branch that is not taken',
    code: `login({ scope: false ? \`read:\${product}-work\` : other });`,
    expected: [],
  },
])('evaluating $what gives $expected', async ({ code, expected }) => {
  const base = { 'b.ts': list('ALL', READ, WRITE) };
  const client = `import { ALL } from './b.ts';
const url = 'https://auth.atlassian.com/authorize';
const product = 'jira';
${code}`;
  expect(findings(await auditFiles(base, { ...base, 'a.ts': client }))).toEqual(expected);
});
