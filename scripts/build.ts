// Bundles the Action and the CLI into dist/. Each is split, so that a parser is loaded only when a file needs it.
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type OutputChunk, type Plugin } from 'rolldown';
import { unique } from '../src/model/lists.ts';

/** What the toolkit imports and scope-audit never calls. Left in, they are most of the time that the Action takes to load. */
const UNUSED: Record<string, string> = {
  // src/hosts/transport.ts replaces its `fetch`.
  undici: `export class ProxyAgent {}
    export function fetch() { throw new Error('undici is not bundled: give Octokit the transport'); }`,
  // A method for every route, where src/hosts/github/client.ts names its routes itself.
  '@octokit/plugin-rest-endpoint-methods': 'export const restEndpointMethods = () => ({});',
  // The proxy agent requires it and never asserts.
  assert: '',
  '@actions/exec': `export function getExecOutput() { throw new Error('@actions/exec is not bundled'); }`,
};

/** Modules that make an object when they load, which the bundler cannot tell is unused. */
const WITHOUT_SIDE_EFFECTS = /@actions[\\/]core[\\/]lib[\\/]summary\.js$/;

const OMITTED = '\0omitted:';

const withoutUnused: Plugin = {
  name: 'without-unused',
  resolveId(id, importer) {
    const isOmitted = Object.hasOwn(UNUSED, id) && (id !== 'assert' || importer?.endsWith('tunnel.js'));
    return isOmitted ? OMITTED + id : null;
  },
  load: (id) => (id.startsWith(OMITTED) ? UNUSED[id.slice(OMITTED.length)] : null),
};

const EXPORT =
  /^Object\.defineProperty\(exports, ['"]([\w$]+)['"], \{\s*enumerable: true,\s*get: function ?\(\) \{\s*return ([\w$]+);\s*\}\s*\}\);/gm;

/** Defines a chunk's exports in one loop. The bundler writes a statement for each, which is a tenth of the largest chunk. */
const shortExports: Plugin = {
  name: 'short-exports',
  renderChunk(code) {
    const getters = Array.from(code.matchAll(EXPORT), ([, name, local]) => `${name}: () => ${local}`);
    if (getters.length === 0) return null;
    return `${code.replace(EXPORT, '')}
      for (const [name, get] of Object.entries({ ${getters.join()} }))
        Object.defineProperty(exports, name, { enumerable: true, get });`;
  },
};

/** The licence of every package that has code in the bundle. */
function licences(chunks: OutputChunk[]): string {
  const files = chunks.flatMap(({ modules }) =>
    Object.entries(modules).flatMap(([file, { renderedLength }]) => (renderedLength > 0 ? file : [])),
  );
  const folders = unique(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [])).sort();
  const notices = folders.map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Record<
      string,
      string
    >;
    const file = readdirSync(folder)
      .sort()
      .find((entry) => /^licen[cs]e/i.test(entry));
    const text = file ? readFileSync(join(folder, file), 'utf8').replaceAll('\r', '').trim() : '';
    return `${name} ${version} (${license})\n\n${text}\n`;
  });
  return notices.join(`\n${'-'.repeat(80)}\n\n`);
}

rmSync('dist', { recursive: true, force: true });
const { output } = await build({
  input: { action: 'src/action/main.ts', cli: 'src/cli/main.ts' },
  platform: 'node',
  transform: { target: 'node20' },
  treeshake: { moduleSideEffects: [{ test: WITHOUT_SIDE_EFFECTS, sideEffects: false }] },
  plugins: [withoutUnused, shortExports],
  output: {
    dir: 'dist',
    chunkFileNames: 'chunks/[name]-[hash].js',
    // Node starts CommonJS faster than ES modules, by a sixth of the Action's whole run.
    format: 'cjs',
    strict: true,
    dynamicImportInCjs: false,
    // One character outside ASCII makes V8 keep a whole file at two bytes a character, which is slower to compile.
    minify: { compress: true, mangle: true, codegen: { removeWhitespace: true, asciiOnly: true } },
    comments: false,
  },
});
writeFileSync('dist/package.json', '{ "type": "commonjs" }\n');
writeFileSync('dist/licenses.txt', licences(output.filter((file) => file.type === 'chunk')));
chmodSync('dist/cli.js', 0o755);
