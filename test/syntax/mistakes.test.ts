import { expect, test } from 'vitest';
import { parseJson } from '../../src/syntax/data/json.ts';
import { parseYaml } from '../../src/syntax/data/yaml.ts';
import { attempt, Unreadable } from '../../src/syntax/limits.ts';
import { lineIndex } from '../../src/syntax/lines.ts';
import { read } from '../support/audit.ts';

test.for([
  { source: '{"scopes": ["READ" /* too */ "WRITE"]}', says: 'A comma seems to be missing before `"WRITE"`' },
  { source: '{"a": {}\n"b": 1}', says: 'A comma seems to be missing before `"b"`' },
  { source: '{"a" 1}', says: 'A colon seems to be missing after `"a"`' },
  { source: '{"a": ,}', says: 'A value seems to be missing after `"a"`' },
  { source: '{\n"a": ["x"\n}', says: 'A `]` seems to be missing before `}`, to close the `[` on line 2' },
  { source: '{"a": ["x",\n"b": 1}', says: 'A `]` seems to be missing before `"b"`' },
  { source: '{"a": [{"b": 1, {"b": 2}]}', says: 'A key or a `}` seems to be missing before `{`' },
  { source: '{"a": [1]\n', says: 'The file ends before the `{` on line 1 is closed' },
  { source: '```json\n{}\n```', says: 'code fence' },
  { source: '{"a": 1}}', says: '`}` stands after the end' },
  { source: '{"a": 1,, "b": 2}', says: 'a comma too many' },
  { source: '{"a": [READ]}', says: '`READ` seems to need quotes' },
  { source: '{"a": [“READ”]}', says: 'typographic quote' },
  { source: '{\n# why\n"a": 1}', says: 'not with `#`' },
  { source: '{"a": 1; "b": 2}', says: 'The parser says `Unexpected' },
])('JSON: $says', ({ source, says }) => {
  expect(() => parseJson(source, lineIndex(source))).toThrow(says);
});

test('JSON that is cut off anywhere is unreadable', () => {
  const whole = String.raw`{"a\"": ['\u0041\x41\\', -1.5e3, 0x1F, true], /* c */ b\u0041: null // d${'\n'}}`;
  for (let length = 1; length < whole.length; length++) {
    const source = whole.slice(0, length);
    expect(attempt(() => parseJson(source, lineIndex(source)))).toBeInstanceOf(Unreadable);
  }
});

test.for([
  { source: 'a:\n\tb: 1', says: 'indented with a tab' },
  { source: 'a: "x\nb: 1', says: 'A quote seems to be left open' },
  { source: 'a: [x, y\nb: 1', says: 'A `]` seems to be missing' },
  { source: 'a: {x: 1\nb: 1', says: 'A `}` seems to be missing' },
  { source: 'a: ["x" "y"]', says: 'A comma seems to be missing' },
  { source: 'a: [x,,y]', says: 'a comma too many' },
  { source: 'a:\n  b: 1\n   c: 2', says: 'the next line is indented too far' },
  { source: 'a: 1\nb:2\nc: 1', says: 'the space after one' },
  { source: 'a:\n  - x\n - y', says: 'indented differently' },
  { source: '```yaml\na: 1\n```', says: 'code fence' },
  { source: 'a: @x', says: 'starts with a special character' },
  { source: 'a: "\\q"', says: 'written twice' },
  { source: 'a: "x" y', says: 'Text follows a closing quote' },
  { source: 'a: [x]]', says: 'The parser says `Unexpected' },
])('YAML: $says', ({ source, says }) => {
  expect(() => parseYaml(source, lineIndex(source))).toThrow(says);
});

const FIELDS = '"key": "a", "baseUrl": "https://a.example.com", "authentication": {"type": "jwt"}';

test.for([
  {
    path: 'a.ts',
    source: `x = {${FIELDS}, scopes: ['READ' 'WRITE']}`,
    says: "comma seems to be missing before `'WRITE'`",
  },
  { path: 'a.py', source: `x = {${FIELDS}, "apiVersion": 1 "scopes": ["READ"]}`, says: 'comma seems to be missing' },
  { path: 'a.js', source: `x = {${FIELDS}, scopes: ['READ']`, says: 'ends before a bracket is closed' },
])('$path: $says', async ({ path, source, says }) => {
  expect((await read(path, source)).problems).toMatchObject([{ message: expect.stringContaining(says) }]);
});
