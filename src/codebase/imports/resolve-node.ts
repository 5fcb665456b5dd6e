// The files that an import means in JavaScript and TypeScript.
import { posix } from 'node:path';
import { groupBy, unique } from '../../model/lists.ts';
import { parseJson } from '../../syntax/data/json.ts';
import { attempt, Unreadable } from '../../syntax/limits.ts';
import { descendants, type Entry, entriesAt, isTextual, type Node, textsAt } from '../../syntax/tree.ts';
import { exists, type Files, foldersAbove, remembered } from '../files.ts';

const EXTENSIONS = ['.ts', '.tsx', '.js', '.jsx', '.mts', '.cts', '.mjs', '.cjs', '.json'];
const CONFIGS = ['tsconfig.json', 'tsconfig.app.json', 'jsconfig.json'];
const ALIAS = /^([@~]|\$lib)\//;
const MAX_EXTENDS = 5;
const MAX_PACKAGES = 200;

export async function resolveNode(specifier: string, importer: string, files: Files): Promise<string[]> {
  if (/^\.\.?(\/|$)/.test(specifier)) return filesAt([posix.join(posix.dirname(importer), specifier)], files);
  if (specifier.startsWith('node:')) return [];
  const mapped = await filesAt(await mappedPaths(specifier, importer, files), files);
  if (mapped.length > 0) return mapped;
  if (specifier.startsWith('#')) return filesAt(await subpathImports(specifier, importer, files), files);
  return filesAt(
    ALIAS.test(specifier) ? aliasPaths(specifier, importer) : await workspacePaths(specifier, files),
    files,
  );
}

/** Where `imports` of the nearest `package.json` sends a name. */
async function subpathImports(specifier: string, importer: string, files: Files): Promise<string[]> {
  const [path] = await files.existing(foldersAbove(importer).map((folder) => posix.join(folder, 'package.json')));
  const tree = path ? await readJson(path, files) : undefined;
  return path && tree
    ? mappedBy(entriesAt(tree, 'imports'), specifier).map((target) => posix.join(path, '..', target))
    : [];
}

/** The targets of the rules that fit a name, the longest rule's first. A rule may have one `*`, and conditions. */
function mappedBy(rules: Entry[], specifier: string): string[] {
  return rules
    .toSorted((a, b) => (b.key?.split('*')[0]?.length ?? 0) - (a.key?.split('*')[0]?.length ?? 0))
    .flatMap(({ key = '', value }) => {
      const [start = '', end] = key.split('*');
      const fits = end === undefined ? specifier === start : specifier.startsWith(start) && specifier.endsWith(end);
      const star = specifier.slice(start.length, specifier.length - (end?.length ?? 0));
      const targets = fits ? descendants(value).filter(isTextual) : [];
      return targets.map((target) => target.value.replace('*', () => star));
    });
}

/** Where a bundler's own settings, which are not read, send `@/`, `~/` and `$lib/` by convention. */
function aliasPaths(specifier: string, importer: string): string[] {
  const sources = foldersAbove(importer).filter((folder) => posix.basename(folder) === 'src');
  return sources.map((folder) => posix.join(folder, specifier.replace(/^[@~]\/|^\$/, '')));
}

/** The first of the stems that names any file. Where it names several, a build could take either, so all count. */
async function filesAt(stems: string[], files: Files): Promise<string[]> {
  for (const stem of stems) {
    // TypeScript names a module by the file that it compiles to.
    const bare = stem.replace(/\.[cm]?jsx?$|\/$/, '');
    const beside = await files.existing(unique([stem, ...EXTENSIONS.map((extension) => bare + extension)]));
    if (beside.length > 0) return beside;
    const indexes = EXTENSIONS.map((extension) => posix.join(stem, `index${extension}`));
    const inside = await files.existing(indexes);
    if (inside.length > 0) return inside;
  }
  return [];
}

/** Where `paths` and `baseUrl` of the nearest configuration send a name. */
async function mappedPaths(specifier: string, importer: string, files: Files): Promise<string[]> {
  const configs = await remembered(files, `configs ${posix.dirname(importer)}`, () => nearestConfigs(importer, files));
  const [base] = configs.flatMap(({ folder, tree }) =>
    textsAt(tree, 'compilerOptions', 'baseUrl').map(({ value }) => posix.join(folder, value)),
  );
  const mapped = configs.flatMap(({ folder, tree }) =>
    mappedBy(entriesAt(tree, 'compilerOptions', 'paths'), specifier).map((target) =>
      posix.join(base ?? folder, target),
    ),
  );
  return base === undefined ? mapped : [...mapped, posix.join(base, specifier)];
}

interface Config {
  folder: string;
  tree: Node;
}

async function nearestConfigs(importer: string, files: Files): Promise<Config[]> {
  const candidates = foldersAbove(importer).flatMap((folder) => CONFIGS.map((name) => posix.join(folder, name)));
  const found = await files.existing(candidates);
  const nearest = found.filter((path) => posix.dirname(path) === posix.dirname(found[0] ?? ''));
  return (await Promise.all(nearest.map((path) => withExtended(path, files)))).flat();
}

/** A configuration, and then those of the repository that it extends. */
async function withExtended(path: string, files: Files, depth = 0): Promise<Config[]> {
  const tree = depth < MAX_EXTENDS ? await readJson(path, files) : undefined;
  if (!tree) return [];
  const folder = posix.dirname(path);
  const parents = textsAt(tree, 'extends')
    .slice(0, MAX_EXTENDS)
    .filter(({ value }) => value.startsWith('.'))
    .map(({ value }) => withExtended(posix.join(folder, value.replace(/(\.json)?$/, '.json')), files, depth + 1));
  return [{ folder, tree }, ...(await Promise.all(parents)).reverse().flat()];
}

/** Where a package of the same repository has its source. Its `main` is often a build that is not committed. */
async function workspacePaths(specifier: string, files: Files): Promise<string[]> {
  const packages = await remembered(files, 'packages', () => workspacePackages(files));
  const name = packageNameOf(specifier);
  return (packages.get(name) ?? []).flatMap(({ folder, tree }) => {
    const inner = specifier.slice(name.length + 1);
    const entries = inner
      ? [`src/${inner}`, inner]
      : ['src', ...textsAt(tree, 'main').map(({ value }) => value), 'index'];
    const exported = mappedBy(entriesAt(tree, 'exports'), inner ? `./${inner}` : '.');
    return [...entries, ...exported].map((entry) => posix.join(folder, entry));
  });
}

/** The packages of a repository that has several, by name. */
async function workspacePackages(files: Files): Promise<Map<string | undefined, Config[]>> {
  const paths = (await files.named('package.json')).filter((path) => !path.includes('node_modules/'));
  const read = (paths.length > 1 ? paths.slice(0, MAX_PACKAGES) : []).map(async (path): Promise<Config | []> => {
    const tree = await readJson(path, files);
    return tree ? { folder: posix.dirname(path), tree } : [];
  });
  return groupBy((await Promise.all(read)).flat(), ({ tree }) => textsAt(tree, 'name')[0]?.value);
}

/** `@scope/name` or `name`, without the path inside the package. */
export function packageNameOf(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

const parsed = new WeakMap<object, Node | Unreadable>();

async function readJson(path: string, files: Files): Promise<Node | undefined> {
  const file = (await exists(path, files)) ? await files.text(path) : undefined;
  const source = file?.text;
  if (!file || source === undefined) return undefined;
  const tree = parsed.get(file) ?? attempt(() => parseJson(source, () => 1));
  parsed.set(file, tree);
  return tree instanceof Unreadable ? undefined : tree;
}
