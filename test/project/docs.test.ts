import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { fromMarkdown } from 'mdast-util-from-markdown';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { RULES } from '../../src/model/problem.ts';
import { parsePolicy } from '../../src/verdict/policy-file.ts';
import { pullRequest } from '../support/github/server.ts';
import { action, node, ROOT } from '../support/processes.ts';
import { connectApp, DESCRIPTOR } from '../support/samples.ts';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const nodesOf = (parent) => (parent.children ?? []).flatMap((child) => [child, ...nodesOf(child)]);
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const examples = PAGES.flatMap((page) =>
  nodesOf(fromMarkdown(read(page)))
    .filter(({ lang }) => lang === 'yaml')
    .map(({ value }) => ({ page, value, data: parse(value) })),
);
const workflows = examples.filter(({ data }) => data.jobs);
const policies = examples.filter(({ data }) => !data.jobs);
const metadata = parse(read('action.yml'));
const isValidPolicy = addFormats(new Ajv()).compile(JSON.parse(read('policy.schema.json')));

test('the docs have workflows and policies to check', () => {
  expect([workflows.length, policies.length]).toEqual([4, 2]);
});

test.for(workflows)(
  'a workflow in $page uses real inputs, and runs on just the permissions that it asks for',
  async ({ page, data }) => {
    const [{ with: inputs = {} }] = Object.values(data.jobs)[0].steps.filter(({ uses }) =>
      uses.includes('/scope-audit@'),
    );
    expect(Object.keys(metadata.inputs)).toEqual(expect.arrayContaining(Object.keys(inputs)));
    expect([data.permissions.contents, Boolean(data.concurrency)]).toEqual(['read', page !== 'README.md']);
    const permissions = ['pull-requests', 'statuses'].filter((name) => data.permissions[name] === 'write');
    const github = await pullRequest({}, { [DESCRIPTOR]: connectApp(['webhook']) }, { permissions });
    for (const event of typeof data.on === 'string' ? [data.on] : Object.keys(data.on)) {
      const run = await action(github, { event, inputs });
      expect([run.code, run.stdout.includes('posting it needs')]).toEqual([0, false]);
      expect(Object.keys(run.outputs)).toEqual(Object.keys(metadata.outputs));
    }
    const used = Object.entries({ 'pull-requests': github.comments, statuses: github.statuses }).filter(
      ([, written]) => written.length > 0,
    );
    expect(used.map(([name]) => name)).toEqual(permissions);
  },
);

test.for(policies)('a policy in $page is valid for the schema and for the validator', ({ value, data }) => {
  expect([isValidPolicy(data), isValidPolicy({ ...data, failon: 'high' })]).toEqual([true, false]);
  expect(parsePolicy(Buffer.from(value))).toHaveProperty('selection');
});

test('every input, output and rule is documented, and only the token has a default in action.yml', () => {
  for (const name of Object.keys({ ...metadata.inputs, ...metadata.outputs }))
    expect(read('docs/action.md')).toContain(`| \`${name}\` |`);
  for (const [rule, { severity }] of Object.entries(RULES))
    expect(read('docs/grants.md')).toContain(`| \`${rule}\` | ${severity} |`);
  expect(Object.keys(metadata.inputs).filter((name) => 'default' in metadata.inputs[name])).toEqual(['github-token']);
});

test.for(PAGES)('every link in %s leads somewhere', (page) => {
  const broken = nodesOf(fromMarkdown(read(page))).filter(({ type, url }) => {
    if (type !== 'link') return false;
    const [file, anchor] = url.split('#');
    const target = join(dirname(page), file);
    if (!existsSync(join(ROOT, target))) return true;
    return anchor && !new RegExp(`^#+ ${anchor.replaceAll('-', '.')}$`, 'im').test(read(target));
  });
  expect(broken.map(({ url }) => url)).toEqual([]);
});

test("the README's example prints what its picture shows", async () => {
  const [, command] = /^node (.*?)\s+#/m.exec(read('README.md'));
  const [, headline] = /headed '(.*?)'/.exec(read('README.md'));
  expect(await node(command.split(' '))).toMatchObject({ code: 0, stdout: expect.stringContaining(headline) });
});

test('imports point the way that the architecture page says', () => {
  const order = [...read('docs/architecture.md').matchAll(/^\| `(\w+)` \|/gm)].map(([, folder]) => folder);
  expect(order.toSorted()).toEqual(readdirSync(join(ROOT, 'src')).sort());
  const files = readdirSync(join(ROOT, 'src'), { recursive: true })
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => file.endsWith('.ts'));
  const row = (file) => order.indexOf(file.split('/')[0]);
  const backwards = files.flatMap((file) =>
    [...read(`src/${file}`).matchAll(/(?:from |import\()'(\..*?)'/g)]
      .map(([, target]) => posix.join(posix.dirname(file), target))
      .filter((target) => row(target) > row(file))
      .map((target) => `${file} imports ${target}`),
  );
  expect(backwards).toEqual([]);
});
