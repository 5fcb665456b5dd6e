import { expect, test } from 'vitest';
import { change, declared, read } from '../support/audit.ts';
import { connectApp, DESCRIPTOR } from '../support/samples.ts';

const CLEAN = connectApp(['issue']);

test('JSON5 is read, and a scope in a comment grants nothing', async () => {
  const source = `// An app\n{ key: 'a', baseUrl: 'https://a.test', scopes: [\n/* 'repository:admin', */ 'issue',\n], }`;
  expect((await read('app.json', source)).gained).toMatchObject([{ name: 'issue', line: 3 }]);
});

test('escapes hide neither a key nor a scope', async () => {
  const source = CLEAN.replace('"scopes"', '"\\u0073copes"')
    .replace('"baseUrl"', '"base\\u0055rl"')
    .replace('"issue"', '"w\\u0065bhook"');
  expect(declared(await read('app.json', source))).toEqual(['webhook']);
});

test.for([
  ['an empty file', ' \n', 'empty', 1],
  [
    'conflict markers',
    CLEAN.replace('    "issue"', '<<<<<<< HEAD\n"issue"\n=======\n"wiki"\n>>>>>>> main'),
    'conflict markers',
    9,
  ],
  ['scopes as a bare string', connectApp('repository:admin'), 'a bare string', 8],
  ['scopes as an object', connectApp({ admin: true }), 'an object', 8],
  ['a scope that is a list', connectApp([['repository:admin']]), 'not a string', 9],
  ['a missing comma', CLEAN.replace('Helper",', 'Helper"'), 'A comma seems to be missing', 4],
  ['a missing quote', CLEAN.replace('Helper",', 'Helper,'), 'a string is not closed', 3],
  ['a list at the top', '[]', 'top level is not an object', 1],
  [
    '101 levels',
    connectApp(['issue'], { deep: JSON.parse(`${'['.repeat(100)}${']'.repeat(100)}`) }),
    '100 levels',
    110,
  ],
])('%s is unreadable, with the cause and the line, and loses nothing', async ([, source, cause, line]) => {
  const problems = [{ rule: 'unreadable', severity: 'critical', line, message: expect.stringContaining(cause) }];
  expect(await change('app.json', CLEAN, source)).toMatchObject({
    platform: 'bitbucket-connect',
    problems,
    gained: [],
    lost: [],
  });
});

test('100 levels are within the limit', async () => {
  expect(
    declared(await read(DESCRIPTOR, connectApp(['issue'], { deep: JSON.parse(`${'['.repeat(99)}${']'.repeat(99)}`) }))),
  ).toEqual(['issue']);
});

test('after an unreadable base everything counts as gained, and the report says why', async () => {
  const app = await change(DESCRIPTOR, CLEAN.replace('Helper",', 'Helper"'), CLEAN);
  expect(app).toMatchObject({
    gained: [{ name: 'issue' }],
    notes: [expect.stringMatching(/version before this change is unreadable.*Line 4/)],
  });
});

test.for([
  ['a stray byte in UTF-8', [0x65, 0xeb, 0x20, 0xc3, 0xa9], 'eë é', []],
  ['another code page', [0xd2, 0xe0, 0xf2, 0xe5], 'Òàòå', [expect.stringContaining('Save it as UTF-8')]],
])('%s changes no grant', async ([, bytes, name, notes]) => {
  const saved = Buffer.from(connectApp(['issue'], { name: String.fromCharCode(...bytes) }), 'latin1');
  expect(await read(DESCRIPTOR, saved)).toMatchObject({ name, notes, gained: [{ name: 'issue' }] });
});
