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

/** Files that hold JSON and no descriptor. */
export function noise(count, version, extension = 'json') {
  return manyFiles(
    count,
    (index) => `data/${index % 5}/${index}.${extension}`,
    (index) => json({ index, version }),
  );
}

/** A descriptor in each syntax that is too large, too deep, or expands too far. */
export function pastTheLimits() {
  const deep = `${'['.repeat(200_000)}${']'.repeat(200_000)}`;
  const object = connectApp(['webhook'], { extra: 'EXTRA' }).replace('"EXTRA"', deep);
  const bomb = Array.from({ length: 12 }, (_, level) => `a${level + 1}: &a${level + 1} [${`*a${level},`.repeat(9)}]`);
  return {
    'big.json': `${' '.repeat(3e6)}${connectApp(['webhook'])}`,
    'big.ts': `export default ${connectApp(['webhook'], { extra: 'x'.repeat(3e6) })}`,
    'bomb.yml': `${forgeApp(['storage:app'])}a0: &a0 x\n${bomb.join('\n')}\n`,
    'deep-block.yml': `${forgeApp(['storage:app'])}extra:\n  ${'- '.repeat(200_000)}x\n`,
    'deep.java': `class A { String a = """\n${object}"""; }`,
    'deep.json': object,
    'deep.json.j2': `${'{% if a %}'.repeat(50_000)}${connectApp(['webhook'])}${'{% endif %}'.repeat(50_000)}`,
    'deep.php': `<?php return ${object.replace(/": /g, '" => ').replaceAll('{', '[').replaceAll('}', ']')};`,
    'deep.py': `app = ${object}`,
    'deep.ts': `export default ${object}`,
    'deep.yml': `${forgeApp(['storage:app'])}extra: ${deep}\n`,
    'long.json': object.replace(deep, `[${'1,'.repeat(900_000)}1]`),
    'long.yml': `${forgeApp(['storage:app'])}extra:\n${'- 1\n'.repeat(450_000)}`,
  };
}
