// The repositories that are measured.

import { manyFiles } from '../test/support/samples.ts';
import { FORGE, forgeManifest } from '../test/usage/support.ts';

export const [BEFORE, AFTER] = [['repository'], ['repository:admin', 'pullrequest:write']];

function repeated(bytes, make) {
  let text = '';
  for (let index = 0; text.length < bytes; index++) text += make(index);
  return text;
}

function helpers(bytes) {
  return repeated(
    bytes,
    (index) => `export function helper${index}(input: Options, count: number): Result {
  const merged = { ...input, size: count + ${index}, label: "item " + count };
  return format(merged, [count, ${index}]);
}
`,
  );
}

export function descriptorInCode(scopes, bytes = 0) {
  const fields = `key: 'a', baseUrl: process.env.URL, authentication: { type: 'jwt' }, modules: { repoPages: [] }`;
  return `${helpers(bytes)}export const descriptor = { ${fields}, scopes: ${scopes} };\n`;
}

/** One line that has a descriptor's words all through it, and no descriptor. */
export function bundle(bytes, version) {
  const module = (index) =>
    `function f${index}(e){s.count=e;return{...s,key:e.key,baseUrl:e.u,scopes:e.scopes,authentication:e.a,modules:m[${index}]}}`;
  return `var s={v:${version}};${repeated(bytes, module)}`;
}

/** A Forge app of 5 kB files, which all are imported. */
export function forgeSource(files, callers, scopes = ['read:jira-work', 'write:jira-work']) {
  const body = helpers(5000);
  const call = `${FORGE}export const comment = (key: string) =>
  api.asApp().requestJira(route\`/rest/api/3/issue/\${key}/comment\`, { method: 'POST' });\n`;
  const imports = (index) =>
    [1, 2, 3, 4]
      .map((step) => 4 * index + step)
      .filter((child) => child < files)
      .map((child) => `export * as m${child} from './m${child}';\n`)
      .join('');
  const source = (index) => (index % Math.round(files / callers) === 0 ? call : '') + imports(index) + body;
  const name = (index) => (index === 0 ? 'src/index.ts' : `src/m${index}.ts`);
  return { 'manifest.yml': forgeManifest(scopes), ...manyFiles(files, name, source) };
}
