import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exampleFiles } from '../../src/render/rule-help.ts';
import { RULES } from '../../src/rules/index.ts';
import { auditChange, rules } from '../support/audit.ts';
import { ROOT } from '../support/processes.ts';

/** The example's files without the lines that start with `mark`. A file with no line left is not there. */
function filesWithout(mark, rule) {
  return exampleFiles(rule).map(({ path, diff }) => {
    const lines = diff.filter((line) => !line.startsWith(mark)).map((line) => `${line.slice(1)}\n`);
    return [path, lines.join('') || null];
  });
}

test.for(RULES)('the example of $id raises that rule', async (rule) => {
  const base = filesWithout('+', rule).filter(([, text]) => text !== null);
  const { apps } = await auditChange(Object.fromEntries(base), Object.fromEntries(filesWithout('-', rule)));
  expect(apps.flatMap(rules)).toContain(rule.id);
});

test('every rule has a file of its name, and every such file is in the index', () => {
  const files = readdirSync(join(ROOT, 'src/rules')).filter((name) => !['index.ts', 'rule.ts'].includes(name));
  expect(files.sort()).toEqual(RULES.map(({ id }) => `${id}.ts`).sort());
});
