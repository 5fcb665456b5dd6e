import { describe, expect, test } from 'vitest';
import { auditChange } from '../support/audit.ts';
import { pullRequest } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { connectApp, DESCRIPTOR, POLICY } from '../support/samples.ts';

const at = (digit) => ({ 'vendor/lib': { submodule: digit.repeat(40) } });
const APP = { [DESCRIPTOR]: connectApp(['repository']) };
const NOTE = expect.stringContaining('The submodule `vendor/lib` points at a new commit, and its files were not read');

test.for([
  { what: 'moves beside an app', base: { ...APP, ...at('1') }, head: at('2'), notes: [NOTE] },
  { what: 'is added beside an app', base: APP, head: at('2'), notes: [NOTE] },
  {
    what: 'moves beside an app with a plain name',
    base: { 'app.json': APP[DESCRIPTOR], ...at('1') },
    head: at('2'),
    notes: [NOTE],
  },
  {
    what: "moves though git's settings hide it",
    base: { ...APP, ...at('1'), '.gitmodules': '[submodule "lib"]\npath = vendor/lib\nignore = all\n' },
    head: at('2'),
    notes: [NOTE],
  },
  { what: 'is deleted', base: { ...APP, ...at('1') }, head: { 'vendor/lib': null }, notes: [] },
  { what: 'moves in a repository without an app', base: at('1'), head: at('2'), notes: [] },
  {
    what: 'moves beside a test fixture',
    base: { 'test/a.json': APP[DESCRIPTOR], ...at('1') },
    head: at('2'),
    notes: [],
  },
  {
    what: 'moves and is ignored',
    base: { ...APP, ...at('1'), [POLICY]: 'ignore: [vendor/]' },
    head: at('2'),
    notes: [],
  },
])('the notes for a submodule that $what', async ({ base, head, notes }) => {
  expect(await auditChange(base, head)).toMatchObject({ verdict: 'pass', notes });
});

describe.concurrent('the Action', () => {
  test.for(['pull_request', 'push'])('has the note in its job summary on %s, and posts nothing', async (event) => {
    const run = await action(await pullRequest({ ...APP, ...at('1') }, at('2')), { event });
    expect(run).toMatchObject({ code: 0, writes: [], summary: NOTE, report: { notes: [NOTE] } });
  });
});
