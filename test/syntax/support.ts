// A descriptor in each language, around the code of its scopes. Each is a path and a source.
import { declared, read, rules } from '../support/audit.ts';

export const JS = `key: 'a', baseUrl: 'https://a.test', authentication: { type: 'jwt' }, modules: { repoPages: [] }`;
export const PY = `"key": "a", "baseUrl": "https://a.test", "authentication": {"type": "jwt"}, "modules": {"repoPages": []}`;
const PHP = `'key' => 'a', 'baseUrl' => 'https://a.test', 'authentication' => ['type' => 'jwt']`;

export const js = (scopes, before = '') => ['a.js', `${before}\nexport default { ${JS}, scopes: ${scopes} };`];
export const py = (scopes, before = '') => ['a.py', `${before}\napp = {${PY}, "scopes": ${scopes}}\n`];
export const php = (scopes) => ['a.php', `<?php class A { function d() { return [${PHP}, 'scopes' => ${scopes}]; } }`];
export const java = (scopes) => [
  'A.java',
  `class A { Object d() {
    return Map.of("key", "a", "baseUrl", "https://a.test", "authentication", Map.of("type", "jwt"), "scopes", ${scopes}); } }`,
];

/** The scopes that are known, and then the problems. */
export async function scopesIn([path, source]) {
  const app = await read(path, source);
  return [...declared(app), ...rules(app)];
}
