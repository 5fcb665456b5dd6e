// Measures the built Action and CLI against their targets. Set TEST_NODE to measure another Node.
import { cpus } from 'node:os';
import { join } from 'node:path';
import { cleanUp, folderWith } from '../test/support/cleanup.ts';
import { pullRequest } from '../test/support/github/server.ts';
import { node, ROOT } from '../test/support/processes.ts';
import { Repository } from '../test/support/repository.ts';
import { connectApp, DESCRIPTOR, manyFiles, noise, POLICY, pastTheLimits } from '../test/support/samples.ts';
import { ACTION, bytesLoaded, median, profile, runStep, timed } from './measure.ts';

const PAIRS = 41;
const CLI = join(ROOT, 'dist/cli.js');
const [BEFORE, AFTER] = [['repository'], ['repository:admin', 'pullrequest:write']];
const [BASE, HEAD] = [BEFORE, AFTER].map((scopes) => ({ [`zz/${DESCRIPTOR}`]: connectApp(scopes) }));
const version = (await node(['--version'])).stdout.trim();

function report(what, value, unit, limit, detail = '') {
  const isMet = value <= limit;
  if (!isMet) process.exitCode = 1;
  console.log(
    `${isMet ? 'met   ' : 'MISSED'}  ${what}: ${Number(value.toFixed(2))} ${unit} (at most ${limit})  ${detail}`.trimEnd(),
  );
}

async function againstTheFloor(what, github) {
  const [floor, own] = [[], []];
  const { requests, mib } = await profile(github, 1);
  while (own.length < PAIRS) {
    floor.push((await runStep(github, [join(ROOT, 'bench/floor.mjs')])).ms);
    own.push((await runStep(github, [ACTION])).ms);
  }
  const detail = `${median(own).toFixed(0)} ms against ${median(floor).toFixed(0)} ms`;
  report(what, median(own) / median(floor), 'times the floor', version.startsWith('v20.') ? 1.35 : 1.8, detail);
  report(what, requests, 'requests', 6);
  report(what, mib, 'MiB', 100);
  report(what, (await bytesLoaded(github)) / 1000, 'kB of code loaded', 1000);
}

async function scaling(what, make, size) {
  const [small, large] = [await profile(await make(size)), await profile(await make(10 * size))];
  report(
    `${size} to ${10 * size} ${what}`,
    large.ms / small.ms,
    'times the time',
    10,
    `${small.ms.toFixed(0)} to ${large.ms.toFixed(0)} ms`,
  );
  report(
    `${size} to ${10 * size} ${what}`,
    large.mib / small.mib,
    'times the memory',
    10,
    `${small.mib.toFixed(0)} to ${large.mib.toFixed(0)} MiB`,
  );
  return large;
}

function withFiles(count) {
  const files = (state) => ({ ...noise(count / 7, state), ...noise(count - count / 7 - 1, state, 'txt') });
  return pullRequest({ ...files(1), ...BASE }, { ...files(2), ...HEAD });
}

function withApps(count) {
  const apps = (scopes) =>
    manyFiles(
      count,
      (index) => `apps/${index}.json`,
      (index) => connectApp(scopes, { key: `app-${index}` }),
    );
  return pullRequest(apps(BEFORE), apps(AFTER));
}

async function refusals() {
  const files = pastTheLimits();
  const times = [];
  for (const name of Object.keys(files)) {
    const { ms, stdout } = await timed(['--max-old-space-size=256', CLI, 'show', name], {
      cwd: folderWith({ [name]: files[name] }),
    });
    if (!stdout.includes('unreadable')) throw new Error(`${name} was not refused`);
    times.push(ms);
  }
  report(`slowest of ${times.length} files past a limit`, Math.max(...times), 'ms', 1000);
}

async function history() {
  const repository = new Repository();
  const filesOf = (index) =>
    index % 100 === 0
      ? { [DESCRIPTOR]: connectApp(index % 200 ? AFTER : BEFORE) }
      : { [`src/${index % 20}/${index % 500}.ts`]: `export const n = ${index};\n`.repeat(40) };
  repository.commitAll(
    'main',
    Array.from({ length: 10_000 }, (_, index) => ({ files: filesOf(index) })),
  );
  const times = [];
  while (times.length < 5) {
    const { ms, stdout } = await timed([CLI, 'history', '--format=json'], { cwd: repository.dir });
    if (JSON.parse(stdout).commits.length !== 100) throw new Error('history did not list 100 commits');
    times.push(ms);
  }
  report('history of 10,000 commits', median(times), 'ms', 3000);
}

try {
  console.log(`Node ${version} on ${cpus().length} cores of ${cpus()[0].model}`);
  await againstTheFloor('one descriptor widened', await pullRequest(BASE, HEAD));
  await againstTheFloor(
    'the same with a policy',
    await pullRequest({ ...BASE, [POLICY]: 'fail-on: never\nignore: ["test/**"]\n' }, HEAD),
  );
  const quiet = await profile(await pullRequest(noise(300, 1), noise(300, 2)));
  report('300 files, no descriptor', quiet.requests, 'requests', 4, `${quiet.ms.toFixed(0)} ms`);
  report('300 files, no descriptor', quiet.writes, 'writes', 0);
  report('3,500 files, one descriptor', (await scaling('files', withFiles, 350)).requests, 'requests', 60);
  await scaling('apps', withApps, 20);
  await refusals();
  await history();
} finally {
  cleanUp();
}
