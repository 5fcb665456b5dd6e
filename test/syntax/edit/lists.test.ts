import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode } from '../../../src/syntax/decode.ts';
import { encodeLike } from '../../../src/syntax/edit/encode.ts';
import { editJsonList } from '../../../src/syntax/edit/json.ts';
import { editYamlList } from '../../../src/syntax/edit/yaml.ts';

const edit = ({ path = 'p.s', add = [], remove = [] }) => ({ path: path.split('.'), add, remove });

const YAML = [
  {
    what: 'adds last',
    before: 'p:\n  s:\n  - a:1 # why\nq: 1\n',
    add: ['b:1'],
    after: 'p:\n  s:\n  - a:1 # why\n  - b:1\nq: 1\n',
  },
  {
    what: 'quotes like the neighbour',
    before: "p:\n  s:\n    - 'a:1'",
    add: ['b:1'],
    after: "p:\n  s:\n    - 'a:1'\n    - 'b:1'",
  },
  {
    what: 'quotes what needs it',
    before: 'p:\n  s:\n    - a.io\n',
    add: ['*.b.io'],
    after: 'p:\n  s:\n    - a.io\n    - "*.b.io"\n',
  },
  {
    what: 'replaces in place and keeps comments',
    before: 'p:\n  s:\n    # first\n    - a:1 # why\n    - b:1\n',
    add: ['c:1', 'd:1'],
    remove: ['a:1'],
    after: 'p:\n  s:\n    # first\n    # why\n    - c:1\n    - d:1\n    - b:1\n',
  },
  {
    what: 'empties a list',
    before: 'p:\n  s: # all\n    - a:1\nq: 1\n',
    remove: ['a:1'],
    after: 'p:\n  s: [] # all\nq: 1\n',
  },
  { what: 'fills an empty list', before: 'p:\n  s: [] # none\n', add: ['a:1'], after: 'p:\n  s: # none\n    - a:1\n' },
  { what: 'fills an empty key', before: 'p:\nq: 1\n', add: ['a:1'], after: 'p:\n  s:\n    - a:1\nq: 1\n' },
  {
    what: 'edits a flow list',
    before: 'p: { s: [a:1, b:1, c:1] }',
    add: ['d:1'],
    remove: ['c:1', 'a:1'],
    after: 'p: { s: [d:1, b:1] }',
  },
  { what: 'creates a path in a flow map', before: 'p: { q: 1 }', add: ['a:1'], after: 'p: { q: 1, s: ["a:1"] }' },
  {
    what: 'creates a path, indented as the file is',
    before: 'q:\n    r: |\n        text\n\n# end\n',
    path: 'p.e.f',
    add: [{ address: 'a.io' }],
    after: 'q:\n    r: |\n        text\np:\n    e:\n        f:\n            - { address: a.io }\n\n# end\n',
  },
  {
    what: 'edits a map of scopes',
    before: 'p:\n  s:\n    a:1:\n      x: true\n    b:1:\n    c:1:\n      x: true\nq: 1\n',
    add: ['d:1'],
    remove: ['a:1'],
    after: 'p:\n  s:\n    d:1: {}\n    b:1:\n    c:1:\n      x: true\nq: 1\n',
  },
  { what: 'leaves another kind of value', before: 'p:\n  s: a\n', add: ['b:1'], after: undefined },
];

test.for(YAML)('in YAML it $what', ({ before, after, ...change }) => {
  for (const lineEnd of ['\n', '\r\n', '\r'])
    expect(editYamlList(before.replaceAll('\n', lineEnd), edit(change))).toBe(after?.replaceAll('\n', lineEnd));
});

test.for([
  { what: 'adds on one line', before: '{ "s": ["A"] }', add: ['B'], after: '{ "s": ["A", "B"] }' },
  { what: 'stays compact', before: '{"s":["A"]}', add: ['B'], after: '{"s":["A","B"]}' },
  {
    what: 'adds a line',
    before: '{"s": [\n\t"A" // why\n]}',
    add: ['B', 'C'],
    after: '{"s": [\n\t"A", // why\n\t"B",\n\t"C"\n]}',
  },
  { what: 'keeps a trailing comma', before: "{s: [\n  'A',\n]}", add: ['B'], after: "{s: [\n  'A',\n  'B',\n]}" },
  {
    what: 'removes the last line',
    before: '{"s": [\n  "A", // a, b\n  "B"\n]}',
    remove: ['B'],
    after: '{"s": [\n  "A" // a, b\n]}',
  },
  { what: 'removes a repeated item', before: '{"s": [ "A", "B", "A" ]}', remove: ['A'], after: '{"s": [ "B" ]}' },
  { what: 'empties a list', before: '{"s": [\n  "A",\n  "B"\n]}', remove: ['A', 'B'], after: '{"s": []}' },
  { what: 'fills an empty list', before: '{"s": [\n]}', add: ['A', 'B'], after: '{"s": ["A", "B"]}' },
  {
    what: 'creates a path',
    before: '{\n  "k": 1\n}',
    path: 'p.s',
    add: ['A'],
    after: '{\n  "k": 1,\n  "p": { "s": ["A"] }\n}',
  },
  { what: 'leaves another kind of value', before: '{"s": "A"}', add: ['B'], after: undefined },
])('in JSON it $what', ({ before, after, path = 's', ...change }) => {
  for (const lineEnd of ['\n', '\r\n'])
    expect(editJsonList(before.replaceAll('\n', lineEnd), edit({ path, ...change }))).toBe(
      after?.replaceAll('\n', lineEnd),
    );
});

test('however a list between brackets is laid out, an edit gives the intended list and loses no comment', () => {
  const gap = fc.constantFrom('', ' ', '\n   ', ' # a, "b"]\n   ');
  const items = fc.array(fc.record({ before: gap, after: gap, isRemoved: fc.boolean() }), {
    minLength: 1,
    maxLength: 4,
  });
  const holds = fc.property(items, fc.subarray(['x', 'y']), (list, add) => {
    const source = `{"s": [${list.map(({ before, after }, index) => `${before}"n${index}"${after}`).join(',')}]}`;
    const names = (isRemoved) => list.flatMap((item, index) => (item.isRemoved === isRemoved ? `n${index}` : []));
    const change = edit({ path: 's', add, remove: names(true) });
    const json = editJsonList(source.replaceAll('#', '//'), change).replaceAll('//', '#');
    for (const edited of [json, editYamlList(source, change)]) {
      expect(JSON.parse(edited.replace(/#.*/g, '')).s.toSorted()).toEqual([...names(false), ...add]);
      expect(edited.match(/#.*/g)).toEqual(source.match(/#.*/g));
    }
  });
  fc.assert(holds, { seed: 18, numRuns: 300 });
});

test.for([
  { encoding: 'UTF-8 with a mark', encode: (text) => Buffer.from(`\ufeff${text}`) },
  { encoding: 'UTF-16LE', encode: (text) => Buffer.from(`\ufeff${text}`, 'utf16le') },
  { encoding: 'UTF-16BE', encode: (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16() },
  {
    encoding: 'Windows-1252 with an end mark',
    encode: (text) => Buffer.from(`${text.replace('€', '\x80')}\x1a`, 'latin1'),
  },
])('an edited file stays in $encoding', ({ encode }) => {
  const original = encode('# café €\na: 1\n');
  expect(encodeLike(original, decode(original).replace('1', '2'))).toEqual(encode('# café €\na: 2\n'));
});

test('a file that mixes encodings is not written', () => {
  expect(encodeLike(Buffer.concat([Buffer.from('é'), Buffer.from(' é', 'latin1')]), 'é é')).toBeUndefined();
});
