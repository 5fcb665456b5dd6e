import colors from 'picocolors';
import { expect, test } from 'vitest';
import { parse } from '../../src/cli/flags.ts';
import { COMMANDS } from '../../src/cli/run.ts';
import { excerptLines } from '../../src/render/excerpt.ts';
import { plain } from '../../src/render/plain.ts';
import { repositoryWith } from '../support/repository.ts';
import { connectApp, DESCRIPTOR, manifest } from '../support/samples.ts';
import { scopeAudit } from './support.ts';

const show = (excerpt, name) => excerptLines({ line: 7, excerpt }, [name], colors.createColors(false));
const marked = ([line, mark]) => line.slice(mark.indexOf('^'), mark.length);

test.for([
  { excerpt: '\t\t["repository:admin",\t"repository"]\r', name: 'repository', part: '"repository"]' },
  {
    excerpt: '"a": "\x1b[2J\u202e ##[error]", "scopes": ["wiki"]',
    name: 'wiki',
    part: '"\\u001b[2J\\u202e ##\\u005berror]"',
  },
  { excerpt: '  write:jira-work: {}', name: 'write:jira-work', part: '7 | write:jira-work: {}' },
  { excerpt: `${'x'.repeat(1e6)} "wiki" ${'y'.repeat(1e6)}`, name: 'wiki', part: '7 | …xxx' },
])('an excerpt is one short, safe line with a mark under the name: %#', ({ excerpt, name, part }) => {
  const lines = show(excerpt, name);
  expect([marked(lines), lines[0].length < 130]).toEqual([name, true]);
  expect(lines[0]).toContain(part);
  expect(lines.join('')).not.toMatch(/\p{C}/u);
});

test('a name is marked only where it stands whole, and a blank line is not shown', () => {
  expect(show('["repository:admin", "repository"]', 'repository')[1]).toMatch(/\| {23}\^{10}$/);
  expect([show('"pullrequest:write"', 'pullrequest').length, show(' ', 'a').length]).toEqual([1, 0]);
});

test('code spans become quotes, and source keeps its backticks, in colour too', () => {
  const [source] = excerptLines({ line: 7, excerpt: 'get(`/a`)' }, [], colors.createColors(true));
  expect(plain(`Gains \`a\` and \`b\`.\n${source}`)).toBe(`Gains 'a' and 'b'.\n${source}`);
});

test('an address is marked in its line', async () => {
  const app = manifest('permissions:\n  external:\n    fetch:\n      backend: ["a.example.com", "b.example.com"]');
  const { stdout } = await scopeAudit(['diff', 'main', 'change'], {
    cwd: repositoryWith({}, { 'manifest.yml': app }).dir,
  });
  const excerpts = [...stdout.matchAll(/^( +4 \|.*)\n(.*)/gm)];
  expect(excerpts.map((lines) => marked(lines.slice(1)))).toEqual(['a.example.com', 'b.example.com']);
});

test('text and errors have no backticks, and the other formats keep theirs', async () => {
  const cwd = repositoryWith({}, { [DESCRIPTOR]: connectApp(['pullrequest:write', 'repository', 'wikki']) }).dir;
  const diff = ['diff', 'main', 'change', '--fail-on=low'];
  for (const args of [diff, ['explain'], ['explain', 'project:write'], ['explain', 'wikki'], ['diff', 'nope']]) {
    const { stdout, stderr } = await scopeAudit(args, { cwd });
    expect(stdout + stderr).toMatch(/^[^`]+$/);
  }
  for (const format of ['markdown', 'json', 'sarif'])
    expect((await scopeAudit([...diff, '--format', format], { cwd })).stdout).toContain('`wiki`');
});

test.for([...COMMANDS.keys()])('%s has its own help, with an example that uses only its flags', async (name) => {
  const help = await scopeAudit([name, '--help']);
  expect(help).toMatchObject({ code: 0, stdout: expect.stringMatching(`^Usage: scope-audit ${name} [^\`]+$`) });
  expect(await scopeAudit(['help', name])).toEqual(help);
  const { values, positionals } = parse(/Example:\n {2}scope-audit (.*)/.exec(help.stdout)[1].split(' '));
  const flags = help.stdout.split('Flags:')[1];
  expect([positionals[0], Object.keys(values).filter((flag) => !flags.includes(`--${flag} `))]).toEqual([name, []]);
  expect(flags.includes('--staged')).toBe(name === 'diff');
  expect((await scopeAudit(['--help'])).stdout).toContain(`\n  ${name} `);
});

test('a command without a gate offers neither --fail-on nor SARIF', async () => {
  expect((await scopeAudit(['explain', '--help'])).stdout).not.toMatch(/fail-on|sarif|Exits|--config/);
});

test.for([
  [['history', '--staged'], "Leave out '--staged'"],
  [['explain', '--fail-on=low'], 'has no gate'],
  [['diff', '--staged', 'a', 'b'], 'at most one revision'],
  [['diff', '--direct'], 'needs the revision'],
  [['diff', 'HEAD', 'package.json'], "'package.json' is a path, and 'diff' takes branches or commits"],
  [['help', 'dif'], "The nearest is 'diff'"],
])('%j is refused', async ([args, message]) => {
  expect(await scopeAudit(args)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
});
