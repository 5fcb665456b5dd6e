// Installs the CLI as a user would, with a registry that has nothing and notes what it is asked for.
import { execFile } from 'node:child_process';
import { cpSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { shell } from '../cli/support.ts';
import { folderWith, onCleanUp, temporaryFolder } from '../support/cleanup.ts';
import { ROOT } from '../support/processes.ts';
import { GIT_ENV } from '../support/repository.ts';

const run = promisify(execFile);

async function emptyRegistry() {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    response.writeHead(404).end();
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onCleanUp(() => server.close());
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

function cloneOfProject() {
  const folder = temporaryFolder();
  for (const name of ['package.json', 'package-lock.json', ...manifest.files])
    cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  shell(folder, 'git init --quiet && git add . && git commit --quiet -m Release');
  return folder;
}

test.for([
  { source: 'package', where: 'global' },
  { source: 'package', where: 'local' },
  { source: 'git URL', where: 'global' },
  { source: 'git URL', where: 'local' },
])('a $where install from a $source gives the command and fetches nothing else', async ({ source, where }) => {
  const [registry, clone, cwd] = [await emptyRegistry(), cloneOfProject(), folderWith({ 'package.json': '{}' })];
  const env = {
    ...GIT_ENV,
    HOME: temporaryFolder(),
    npm_config_registry: registry.url,
    npm_config_audit: 'false',
    npm_config_update_notifier: 'false',
  };
  const pack = async () => join(clone, (await run('npm', ['pack', '--silent'], { cwd: clone, env })).stdout.trim());
  const spec = source === 'package' ? await pack() : `git+file://${clone}`;
  const flags = where === 'global' ? ['--global', '--prefix', cwd] : [];
  const { stderr } = await run('npm', ['install', ...flags, spec], { cwd, env });

  const [bin, modules] = where === 'global' ? ['bin', 'lib/node_modules'] : ['node_modules/.bin', 'node_modules'];
  const example = ['compare', join(ROOT, 'examples/before'), join(ROOT, 'examples/after')];
  expect((await run(join(cwd, bin, 'scope-audit'), example, { env })).stdout).toContain('Scope audit: 1 critical');
  expect(readdirSync(join(cwd, modules)).filter((name) => !name.startsWith('.'))).toEqual(['scope-audit']);
  expect(registry.requests).toEqual([]);
  expect(stderr).not.toContain('EBADENGINE');
});
