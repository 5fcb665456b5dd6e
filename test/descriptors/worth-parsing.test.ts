// The tests that spare most files from being parsed, and most objects from being evaluated.
import { expect, test } from 'vitest';
import { mayHaveIdentity } from '../../src/descriptors/code/key-test.ts';
import { possibleFormats } from '../../src/descriptors/detect/worth-parsing.ts';
import { FORMATS } from '../../src/descriptors/formats.ts';
import { parseFile } from '../../src/syntax/read.ts';

const COLUMNS = '{ "key": {}, "scopes": {}, "permissions": {} }';

test.for([
  { what: "has a descriptor's words only further down", source: `{ "tables": ${COLUMNS} }`, isParsed: false },
  { what: 'is a list of such objects', source: `[${COLUMNS}]`, isParsed: false },
  { what: 'has one at its top', source: `{ "key": ${COLUMNS} }`, isParsed: true },
  { what: 'spells that one with an escape', source: `{ "\\u006bey": ${COLUMNS} }`, isParsed: true },
  { what: 'may have a descriptor further down', source: `{ "a": { "baseUrl": ${COLUMNS} } }`, isParsed: true },
  { what: 'is not plain JSON', source: `{ tables: ${COLUMNS} }`, isParsed: true },
  { what: 'is a template', source: `{ "a": "{{#if b}}", "tables": ${COLUMNS} }`, isParsed: true },
])('a data file that $what is parsed: $isParsed', ({ source, isParsed }) => {
  expect(possibleFormats('a.json', source, false).length > 0).toBe(isParsed);
});

test.for([
  { specifier: './atlassian-connect', format: 'Connect', isEvaluated: true },
  { specifier: './descriptor', format: 'Connect', isEvaluated: true },
  { specifier: './manifest', format: 'Connect', isEvaluated: true },
  { specifier: './connections', format: 'Connect', isEvaluated: false },
  { specifier: './scopes', format: 'Connect', isEvaluated: false },
  { specifier: './scopes', format: 'Forge', isEvaluated: true },
  { specifier: './permissions', format: 'Forge', isEvaluated: true },
  { specifier: './options', format: 'Forge', isEvaluated: false },
])('an object that is made from $specifier may be an app of $format: $isEvaluated', async (row) => {
  const source = `import parts from '${row.specifier}';\nconst base = merge(parts);\nserve({ ...base, scopes });`;
  const { program } = await parseFile('a.js', source, 'code');
  const { identity } = FORMATS.find(({ noun }) => noun.includes(row.format)).inCode;
  const [object] = program.callsNamed('serve')[0].args;
  expect(mayHaveIdentity(identity, program)(object)).toBe(row.isEvaluated);
});
