// Runs generated apps, to learn which scopes they really hold.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { folderWith } from '../../support/cleanup.ts';

const NODE_RUNNER = `
const all = [];
for (let index = 0; index < Number(process.argv[2]); index++) {
  const { default: app } = await import(\`./\${index}/app.\${process.argv[3]}\`);
  all.push((typeof app === 'function' ? app() : app).scopes);
}
console.log(JSON.stringify(all));
`;

const PYTHON_RUNNER = `
import json, os, sys
import dataclasses, enum
result, known = [], set(sys.modules)
for index in range(int(sys.argv[1])):
    folder = os.path.join(os.path.dirname(__file__), str(index))
    sys.path.insert(0, folder)
    app = __import__('app').app
    result.append((app() if callable(app) else app)['scopes'])
    sys.path.pop(0)
    for name in set(sys.modules) - known:
        del sys.modules[name]
print(json.dumps(result))
`;

/** For each app, its scopes without and with DEV in the environment. */
export async function realScopes(apps, extension) {
  const files = apps.flatMap((app, index) => Object.entries(app).map(([path, text]) => [`${index}/${path}`, text]));
  const runners = { 'package.json': '{ "type": "module" }', 'run.js': NODE_RUNNER, 'run.py': PYTHON_RUNNER };
  const folder = folderWith({ ...Object.fromEntries(files), ...runners });
  const [command, ...args] = {
    js: [process.execPath, join(folder, 'run.js')],
    ts: [process.execPath, '--import', 'tsx', join(folder, 'run.js')],
    py: ['python3', '-B', join(folder, 'run.py')],
  }[extension];
  const run = async (DEV) => {
    const options = { env: { ...process.env, DEV }, maxBuffer: 2 ** 26 };
    return JSON.parse((await promisify(execFile)(command, [...args, apps.length, extension], options)).stdout);
  };
  const [plain, dev] = [await run(''), await run('1')];
  return apps.map((_, index) => [plain[index], dev[index]]);
}
