import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import { renderJunit } from '../../src/render/junit.ts';
import { scopeAudit } from '../cli/support.ts';
import { auditChange } from '../support/audit.ts';
import { repositoryWith } from '../support/repository.ts';
import { connectApp, DESCRIPTOR, POLICY } from '../support/samples.ts';

const NOW = new Date(Date.UTC(2027, 0, 15, 9, 30));
const BASE = { [DESCRIPTOR]: connectApp(['issue']) };

/** The elements in document order. The parser throws at anything that is not well-formed XML. */
function elementsOf(xml) {
  const elements = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => elements.push({ tag: name, ...attributes }));
  parser.write(xml).close();
  return elements;
}

test('a blocking finding fails, an accepted one passes, and any other is skipped', async () => {
  const base = { ...BASE, [POLICY]: 'fail-on: high\nallow: [{ grant: wiki }]' };
  const report = await auditChange(
    base,
    { [DESCRIPTOR]: connectApp(['issue', 'webhook', 'wiki', 'email']) },
    { usage: false },
  );
  const testCase = (name) => ({ tag: 'testcase', classname: DESCRIPTOR, name, time: '0' });
  const counts = { tests: '4', failures: '2', errors: '0', skipped: '1' };
  expect(elementsOf(renderJunit(report, NOW))).toEqual([
    {
      tag: 'testsuite',
      name: 'scope-audit',
      ...counts,
      time: '0',
      timestamp: '2027-01-15T09:30:00',
      hostname: 'localhost',
    },
    { tag: 'properties' },
    { ...testCase('gate'), classname: 'scope-audit' },
    { tag: 'failure', type: 'gate', message: expect.stringContaining('The gate fails') },
    testCase('gains webhook'),
    { tag: 'failure', type: 'high', message: expect.stringContaining("Gains 'webhook'") },
    testCase('gains wiki'),
    testCase('gains email'),
    { tag: 'skipped', message: expect.stringContaining("Gains 'email'") },
    { tag: 'system-out' },
    { tag: 'system-err' },
  ]);
});

test('a change without findings has one passing test, since some CI systems reject a report with none', async () => {
  const cwd = repositoryWith(BASE, { 'a.txt': 'a\n' }).dir;
  const { code, stdout } = await scopeAudit(['diff', 'main', 'change', '--format=junit'], { cwd });
  expect([code, elementsOf(stdout)[0]]).toMatchObject([0, { tests: '1', failures: '0' }]);
});

test("a pull request's text adds no markup, and nothing that XML forbids", async () => {
  const report = await auditChange(
    BASE,
    { [DESCRIPTOR]: connectApp(['issue', 'teleport']) },
    { failOn: 'low', usage: false },
  );
  const tagsOf = (each) => elementsOf(renderJunit(each, NOW)).map(({ tag }) => tag);
  const pieces = [
    '<a>',
    '</failure>',
    '"',
    "'",
    '&',
    '&lt;',
    ']]>',
    '<!--',
    '\0',
    '\x1b',
    '\n',
    '\r',
    '\ud800',
    '\uffff',
    '\u202e',
    'x',
  ];
  const [app] = report.apps;
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { minLength: 1 }), (parts) => {
      const text = parts.join('');
      const problems = app.problems.map((problem) => ({ ...problem, subject: text, message: text }));
      expect(tagsOf({ ...report, notes: [text], apps: [{ ...app, path: text, problems }] })).toEqual(tagsOf(report));
    }),
  );
  const path = 'a<b> & "c".json';
  expect(elementsOf(renderJunit({ ...report, apps: [{ ...app, path }] }, NOW))).toContainEqual(
    expect.objectContaining({ classname: path }),
  );
});
