// Apps that are hard for the usage analysis, each in its own way.
import { manyFiles } from '../test/support/samples.ts';
import { FORGE, forgeManifest } from '../test/usage/support.ts';

const range = (count) => Array.from({ length: count }, (_, index) => index);
const lines = (count, line) => range(count).map(line).join('\n');
const COMMENT = "api.asApp().requestJira(route`/rest/api/3/issue/${key}/comment`, { method: 'POST' })";

/** Layers of services, in which each function calls every function of the layer below, over one client. */
export function layeredWrapper(layers, width) {
  const below = (layer) => (layer === 0 ? ['send'] : range(width).map((index) => `call${layer - 1}x${index}`));
  const fileOf = (name) => (name === 'send' ? './client' : `./${name}`);
  const caller = (name, callees, args) =>
    `${callees.map((callee) => `import { ${callee} } from '${fileOf(callee)}';`).join('\n')}
const cache = new Map();
export async function ${name}(path, method) {
  if (cache.get(path)) return cache.get(path);
  return [${callees.map((callee) => `await ${callee}(${args})`).join(', ')}];
}\n`;
  const services = range(layers).flatMap((layer) =>
    range(width).map((index) => [
      `src/call${layer}x${index}.js`,
      caller(`call${layer}x${index}`, below(layer), 'path, method'),
    ]),
  );
  return {
    ...Object.fromEntries(services),
    'src/client.js': `${FORGE}export const send = (path, method) => api.asApp().requestJira(route\`/rest/api/3\${path}\`, { method });`,
    'src/index.js': caller('run', below(layers), "`/issue/${path.key}/comment`, 'POST'"),
  };
}

function appOf(count, source) {
  const imports = lines(count - 1, (index) => `import './m${index}';`);
  return { ...manyFiles(count - 1, (index) => `src/m${index}.js`, source), 'src/index.js': `${FORGE}${imports}` };
}

/** By name, the source of an app of 2,000 files. */
export const HARD_APPS = {
  'every function makes a request': () =>
    appOf(2000, () => FORGE + lines(40, (index) => `export const comment${index} = (key) => ${COMMENT};`)),
  'every file has a client with the same method names': () =>
    appOf(
      2000,
      () => `${FORGE}export class Client {
  get(path) { return api.asApp().requestJira(route\`/rest/api/3/\${path}\`); }
${lines(20, (index) => `  read${index}(id) { return this.client.get(id + '/${index}'); }`)}
}`,
    ),
  'paths are built by functions that branch': () =>
    appOf(
      2000,
      () => `${FORGE}${lines(20, (index) => `const step${index} = (a) => (a.b ? step${index + 1}(a + 'x') : step${index + 1}(a + 'y'));`)}
const step20 = (a) => a;
api.asApp().requestJira(step0('/rest/api/3/'));`,
    ),
  'every string is another path': () =>
    appOf(2000, (file) => `export default [${lines(100, (index) => `'/rest/api/3/a${file}/\${b}/c${index}',`)}];`),
  'each file has 50 kB': () =>
    appOf(
      2000,
      () => `${lines(1200, (index) => `export const value${index} = format(${index}, 'a');`)}\nrequire('./m0');`,
    ),
  'layers of wrappers': () => layeredWrapper(40, 50),
};

/** Apps that all have the same file and function names. */
export function alikeApps(count, scopes) {
  const app = (index) => ({
    [`apps/${index}/manifest.yml`]: forgeManifest(scopes).replace(
      /app\/[\w-]+/,
      `app/${String(index).padStart(8, '0')}-0000-4000-8000-000000000001`,
    ),
    [`apps/${index}/package.json`]: JSON.stringify({ name: `app-${index}` }),
    ...Object.fromEntries(Object.entries(layeredWrapper(1, 2)).map(([path, text]) => [`apps/${index}/${path}`, text])),
  });
  return Object.assign({}, ...range(count).map(app));
}
