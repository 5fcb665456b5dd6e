import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { fromMarkdown } from 'mdast-util-from-markdown';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { RULES } from '../../src/rules/index.ts';
import { parsePolicy } from '../../src/verdict/policy-file.ts';
import { examples, nodesOf, PAGES, read } from '../support/docs.ts';
import { node, ROOT } from '../support/processes.ts';

const policies = examples.filter(({ data }) => !data.jobs);
const metadata = parse(read('action.yml'));
const isValidPolicy = addFormats(new Ajv()).compile(JSON.parse(read('policy.schema.json')));

test('the docs have policies to check', () => {
  expect(policies).not.toEqual([]);
});

test.for(policies)('a policy in $page is valid for the schema and for the validator', ({ value, data }) => {
  expect([isValidPolicy(data), isValidPolicy({ ...data, failon: 'high' })]).toEqual([true, false]);
  expect(parsePolicy(Buffer.from(value))).toHaveProperty('selection');
});

test('every input, output and rule is documented, and only the token has a default in action.yml', () => {
  for (const name of Object.keys({ ...metadata.inputs, ...metadata.outputs }))
    expect(read('docs/action.md')).toContain(`| \`${name}\` |`);
  for (const { id } of RULES) expect(read('docs/rules.md')).toContain(`\n## ${id}\n`);
  expect(Object.keys(metadata.inputs).filter((name) => 'default' in metadata.inputs[name])).toEqual(['github-token']);
});

test.for(PAGES)('every link in %s leads somewhere', (page) => {
  const broken = nodesOf(fromMarkdown(read(page))).filter(({ type, url }) => {
    if (type !== 'link') return false;
    const [file, anchor] = url.split('#');
    const target = file ? join(dirname(page), file) : page;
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
