// The pages of the manual, and the YAML in them.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromMarkdown } from 'mdast-util-from-markdown';
import { parse } from 'yaml';
import { ROOT } from './processes.ts';

export const read = (path) => readFileSync(join(ROOT, path), 'utf8');
export const nodesOf = (parent) => (parent.children ?? []).flatMap((child) => [child, ...nodesOf(child)]);
export const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
export const examples = PAGES.flatMap((page) =>
  nodesOf(fromMarkdown(read(page)))
    .filter(({ lang }) => lang === 'yaml')
    .map(({ value }) => ({ page, value, data: parse(value) })),
);
