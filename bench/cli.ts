// The CLI, under a heap of 256 MiB.
import { folderWith } from '../test/support/cleanup.ts';
import { repositoryWith } from '../test/support/repository.ts';
import { pastTheLimits } from '../test/support/samples.ts';
import { bundle, descriptorInCode } from './inputs.ts';
import { profileCli } from './measure.ts';
import { report } from './target.ts';

/** A run that is fast and wrong does not count. */
export async function checked(args, cwd, isRight, options = {}) {
  const result = await profileCli([...args, '--format=json'], cwd, options);
  if (!isRight(JSON.parse(result.stdout))) throw new Error(`Wrong answer to ${args.join(' ')}:\n${result.stdout}`);
  return result;
}

async function refusals() {
  const times = [];
  const isRefused = ({ apps }) => apps[0].problems[0].rule === 'unreadable';
  for (const [name, content] of Object.entries(pastTheLimits()))
    times.push((await checked(['show', name], folderWith({ [name]: content }), isRefused, { runs: 1 })).ms);
  report(`slowest of ${times.length} files past a limit`, Math.max(...times), 'ms', 1000);
}

async function largeFile(what, path, [before, after], gains, limit) {
  const { dir } = repositoryWith({ [path]: before }, { [path]: after });
  const isRight = ({ apps }) => apps.flatMap(({ gained }) => gained).length === gains;
  report(what, (await checked(['diff', 'main', 'change'], dir, isRight)).ms, 'ms', limit);
}

export async function measureCli() {
  await refusals();
  const bundles = [1, 2].map((version) => bundle(2e6, version));
  await largeFile("a 2 MB bundle with a descriptor's words", 'app.js', bundles, 0, 2000);
  const sources = ['["issue"]', '["issue", "wiki"]'].map((scopes) => descriptorInCode(scopes, 1.2e6));
  await largeFile('a descriptor in 1.2 MB of TypeScript', 'app.ts', sources, 1, 3000);
}
