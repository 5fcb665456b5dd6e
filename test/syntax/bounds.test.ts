// The bounds on the evaluator's work. Each costs only the value that passes it.
import { describe, expect, test } from 'vitest';
import { read } from '../support/audit.ts';
import { forgeUsage } from '../usage/support.ts';
import { js, scopesIn } from './support.ts';

const repeated = (count, write, separator = '\n') =>
  Array.from({ length: count }, (_, at) => write(at)).join(separator);
const chain = (length, value) => `const a0 = ${value};\n${repeated(length, (at) => `const a${at + 1} = a${at};`)}`;

test.for([
  { what: 'constants', file: js('a5000', chain(5000, `['issue']`)), says: 'nests deeper' },
  { what: 'calls', file: js(`a${'.b()'.repeat(450)}`), says: 'nests deeper' },
  // The parser itself gives up on this one.
  {
    what: 'operators',
    file: js(`[${repeated(20_000, () => `'a'`, ' + ')}]`),
    says: 'syntax that scope-audit cannot read',
  },
])('a descriptor behind a long chain of $what is unreadable', async ({ file, says }) => {
  expect((await read(...file)).problems).toMatchObject([
    { rule: 'unreadable', message: expect.stringContaining(says) },
  ]);
});

const CONDITIONS = `const other = { value: ${'a ? 1 : '.repeat(2400)}2 };`;

test('a long chain of conditions beside a descriptor does not matter', async () => {
  expect(await scopesIn(js(`['issue']`, CONDITIONS))).toEqual(['issue']);
});

describe('in the analysis of usage', () => {
  const request = (path) => `api.asApp().requestJira(route\`/rest/api/3/\${${path}}\`);`;
  const MYSELF = 'GET /rest/api/3/myself';
  const usageOf = (code) => forgeUsage(['read:jira-user'], code);

  test.for([
    { what: 'a long chain of conditions', code: `${CONDITIONS}\n${chain(300, 'other.value')}\n${request('a300')}` },
    { what: 'a long chain of constants', code: `${chain(5000, `'project'`)}\n${request('a5000')}` },
    {
      what: 'functions that each call the next twice',
      code: `${repeated(30, (at) => `const f${at} = (a) => (a.b ? f${at + 1}([a]) : f${at + 1}({ a }));`)}
        const f30 = (a) => a;
        ${request('f0(other)')}`,
    },
  ])('a URL behind $what leaves the other requests their answers', async ({ code }) => {
    const { calls, isCutShort } = await usageOf(`${code}\n${request(`'myself'`)}`);
    expect([calls, isCutShort]).toEqual([[MYSELF], false]);
  });

  test('a URL is found beside a key that leads on for ever', async () => {
    const code = `let node = { path: 'myself' };\nwhile (node.next) node = node.next;\n${request('node.path')}`;
    expect((await usageOf(code)).calls).toEqual([MYSELF]);
  });

  test('a function may be called with many different arguments', async () => {
    const code = `const same = (a) => a;
      const path = same({ ${repeated(80, (at) => `[same('a${at}')]: 1`, ', ')}, path: 'myself' }).path;
      ${request('path')}`;
    expect((await usageOf(code)).calls).toEqual([MYSELF]);
  });
});
