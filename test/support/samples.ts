export const DESCRIPTOR = 'atlassian-connect.json';
export const POLICY = '.github/scope-audit.yml';

export function json(value) {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** Without `scopes` it has no such key. The first scope is on line 9. */
export function connectApp(scopes = undefined, fields = {}) {
  const app = { key: 'deploy-helper', name: 'Deploy Helper', baseUrl: 'https://deploy.example.com' };
  return json({ ...app, authentication: { type: 'jwt' }, scopes, ...fields });
}

export function manifest(body, connectKey = undefined) {
  const connect = connectKey ? `  connect:\n    key: ${connectKey}\n` : '';
  return `${body.trim()}\napp:\n  id: ari:cloud:ecosystem::app/0000-1111\n${connect}`;
}

/** The first scope is on line 3. */
export function forgeApp(scopes, connectKey = undefined) {
  return manifest(`permissions:\n  scopes:${scopes.map((scope) => `\n    - ${scope}`).join('') || ' []'}`, connectKey);
}

export function manyFiles(count, name, content) {
  return Object.fromEntries(Array.from({ length: count }, (_, index) => [name(index), content(index)]));
}
