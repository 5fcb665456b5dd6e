import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scopeAudit } from '../../cli/support.ts';
import { folderWith } from '../../support/cleanup.ts';
import { manifest } from '../../support/samples.ts';

const MANIFEST = manifest(`modules:
  function: [{ key: f, handler: index.run }]
permissions:
  external:
    fetch:
      backend:
        - spare.example.org # why?
`);
const APP = { 'manifest.yml': MANIFEST, 'src/index.js': "fetch('https://api.example.net/v1');" };

test('usage lists hosts in each format', async () => {
  const cwd = folderWith(APP);
  const printed = async (format) => (await scopeAudit(['usage', `--format=${format}`], { cwd })).stdout;
  expect(JSON.parse(await printed('json')).apps[0]).toMatchObject({
    hosts: [{ name: 'egress:backend:spare.example.org', need: 'unused', evidence: [] }],
    missingHosts: [{ file: 'src/index.js', line: 1, name: 'egress:backend:api.example.net' }],
  });
  expect(await printed('text')).toMatch(
    /unused +egress:backend:spare[\s\S]*missing +egress:backend:api[\s\S]*redirected/,
  );
  expect(await printed('markdown')).toMatch(/spare.*No use found[\s\S]*Missing.*api\.example\.net.*src\/index\.js:1/);
});

test('--fix adds a missing host and removes none, and only a missing one fails the gate', async () => {
  const cwd = folderWith(APP);
  const gate = async () => (await scopeAudit(['usage', '--fail-on=low'], { cwd })).code;
  const fixed = async () => {
    await scopeAudit(['usage', '--fix'], { cwd });
    return readFileSync(join(cwd, 'manifest.yml'), 'utf8');
  };
  const expected = MANIFEST.replace('# why?\n', '# why?\n        - api.example.net\n');
  expect([await gate(), await fixed(), await fixed(), await gate()]).toEqual([1, expected, expected, 0]);
});
