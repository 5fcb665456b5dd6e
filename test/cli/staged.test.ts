import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { folderWith } from '../support/cleanup.ts';
import { ROOT } from '../support/processes.ts';
import { connectApp, DESCRIPTOR, POLICY } from '../support/samples.ts';
import { pastedFrom, scopeAudit, shell } from './support.ts';

const [NARROW, WIDE] = [connectApp(['email']), connectApp(['email', 'repository:admin'])];

/** A repository with no commit, no remote, and a branch that is no known default. */
function fresh() {
  const cwd = folderWith({ [DESCRIPTOR]: NARROW, 'notes.txt': 'a\n' });
  shell(cwd, 'git init --quiet --initial-branch=trunk && git add .');
  return {
    cwd,
    sh: (script) => shell(cwd, script),
    write: (path, content) => writeFileSync(join(cwd, path), content),
    async gained(...args) {
      const { stdout, stderr } = await scopeAudit(['diff', '--staged', '--format=json', ...args], { cwd });
      return stderr || JSON.parse(stdout).apps.flatMap(({ gained }) => gained.map(({ name }) => name));
    },
  };
}

test('--staged reads the index and not the disk, from the first commit on', async () => {
  const { cwd, sh, write, gained } = fresh();
  expect(await gained()).toEqual(['email']);
  sh('git commit --quiet -m First');
  write(DESCRIPTOR, WIDE);
  write('untracked.json', connectApp(['wiki'], { key: 'other' }));
  sh('git add --intent-to-add untracked.json');
  expect(await gained()).toEqual([]);
  sh(`git add ${DESCRIPTOR}`);
  write(DESCRIPTOR, NARROW);
  expect(await gained()).toEqual(['repository:admin']);
  expect((await scopeAudit(['diff', '--staged'], { cwd })).stdout).toMatch(/Audited the index against \w{7}\./);
  sh('git commit --quiet -m Second');
  expect([await gained(), await gained('HEAD~1')]).toEqual([[], ['repository:admin']]);
});

test('--staged is judged by the policy of HEAD', async () => {
  const { cwd, sh, write } = fresh();
  mkdirSync(join(cwd, '.github'));
  write(POLICY, 'fail-on: high');
  sh('git add . && git commit --quiet -m First');
  write(POLICY, 'fail-on: never');
  write(DESCRIPTOR, WIDE);
  sh('git add .');
  expect((await scopeAudit(['diff', '--staged'], { cwd })).code).toBe(1);
});

test('--staged does not take a conflict for no new power', async () => {
  const { sh, write, gained } = fresh();
  sh('git commit --quiet -m First && git checkout --quiet -b other');
  write(DESCRIPTOR, WIDE);
  sh('git commit --quiet -am Wide && git checkout --quiet trunk');
  write(DESCRIPTOR, connectApp(['wiki']));
  sh('git commit --quiet -am Wiki && ! git merge other');
  expect(await gained()).toContain(`'${DESCRIPTOR}' has a merge conflict`);
});

test("the docs' hook stops just the commits that would hold the gain", () => {
  const [{ id, args }] = pastedFrom('docs/cli.md').repos[0].hooks;
  const hook = parse(readFileSync(join(ROOT, '.pre-commit-hooks.yaml'), 'utf8')).find((entry) => entry.id === id);
  expect(hook).toMatchObject({ language: 'script', always_run: true, pass_filenames: false });
  const { cwd, sh, write } = fresh();
  const script = `#!/bin/sh\n"${ROOT}"${hook.entry} ${args.join(' ')}\n`;
  writeFileSync(join(cwd, '.git/hooks/pre-commit'), script, { mode: 0o755 });
  sh('git commit -m First');
  write(DESCRIPTOR, WIDE);
  write('notes.txt', 'b\n');
  expect(() => sh('git commit --all -m All')).toThrow('repository:admin');
  expect(() => sh(`git commit -m Partial ${DESCRIPTOR}`)).toThrow('repository:admin');
  sh(`git add ${DESCRIPTOR} && git commit -m Notes notes.txt`);
  expect(sh('git log --format=%s')).toBe('Notes\nFirst');
});

test('--staged during a merge reports only what neither parent held', async () => {
  const { sh, write, gained } = fresh();
  sh('git commit --quiet -m First && git checkout --quiet -b other');
  write(DESCRIPTOR, WIDE);
  sh('git commit --quiet -am Wide && git checkout --quiet trunk');
  write(DESCRIPTOR, connectApp(['email', 'wiki']));
  sh('git commit --quiet -am Wiki && ! git merge other');
  const resolveAs = (content) => {
    write(DESCRIPTOR, content);
    sh('git add .');
  };
  resolveAs(connectApp(['email', 'wiki', 'repository:admin']));
  expect(await gained()).toEqual([]);
  expect(await gained('other')).toEqual(['wiki']);
  resolveAs(connectApp(['email', 'wiki', 'repository:admin', 'webhook']));
  expect(await gained()).toEqual(['webhook']);
});

test('--staged during a merge of several branches leaves out what any of them gained', async () => {
  const { cwd, sh, write } = fresh();
  sh('git commit --quiet -m First');
  for (const key of ['one', 'two']) {
    sh(`git checkout --quiet -b ${key} trunk`);
    write(`${key}.json`, connectApp(['webhook'], { key }));
    sh('git add . && git commit --quiet -m App');
  }
  sh('git checkout --quiet trunk && git merge --no-ff --no-commit one two');
  const run = await scopeAudit(['diff', '--staged', '--fail-on=low'], { cwd });
  expect(run).toMatchObject({ code: 0, stdout: expect.stringContaining('A merge is staged') });
});

test.for([{ args: [] }, { args: ['main'] }])(
  'diff $args before the first commit says what to run',
  async ({ args }) => {
    const run = await scopeAudit(['diff', ...args], { cwd: fresh().cwd });
    expect(run).toMatchObject({ code: 2, stderr: expect.stringMatching(/no commit yet.*diff --staged/) });
  },
);

test('--staged during a merge keeps a gain when it is not known that the other parent held it', async () => {
  const { sh, write, gained } = fresh();
  const code = (scopes) => `export default ${connectApp(['SCOPES'], { key: 'code' }).replace('"SCOPES"', scopes)};`;
  write('app.js', code('"email"'));
  sh('git add . && git commit --quiet -m First && git checkout --quiet -b other');
  write('app.js', code('"email", ...(process.env.A ? ["webhook"] : [])'));
  sh('git commit --quiet -am Sometimes && git checkout --quiet trunk && git merge --no-ff --no-commit other');
  expect(await gained()).toEqual([]);
  write('app.js', code('"email", ...(process.env.B ? ["webhook"] : [])'));
  sh('git add .');
  expect(await gained()).toEqual(['webhook']);
});
