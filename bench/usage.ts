// The analysis of which scopes an app's source uses, through the CLI.
import { Repository, repositoryWith } from '../test/support/repository.ts';
import { forgeManifest } from '../test/usage/support.ts';
import { checked } from './cli.ts';
import { forgeSource } from './inputs.ts';
import { report, reportGrowth } from './target.ts';
import { alikeApps, HARD_APPS, layeredWrapper } from './usage-inputs.ts';

const SCOPE = 'write:jira-work';

function wholeApp(files, callers, options = {}) {
  const repository = new Repository();
  repository.commit('main', forgeSource(files, callers));
  repository.git('reset', '--hard', '--quiet');
  return checked(['usage'], repository.dir, ({ apps }) => apps[0].suggested.join() === SCOPE, options);
}

/** A change in which each app gains a scope. `needs` are the right answers for it. */
function gain(base, head, needs, options = {}) {
  const isRight = ({ apps }) => apps.length > 0 && apps.every(({ gained }) => needs.includes(gained[0].need));
  return checked(['diff', 'main', 'change'], repositoryWith(base, head).dir, isRight, options);
}

function gainIn(source, needs, options = {}) {
  return gain(
    { ...source, 'manifest.yml': forgeManifest([]) },
    { 'manifest.yml': forgeManifest([SCOPE]) },
    needs,
    options,
  );
}

export async function measureUsage() {
  report('usage of 30 files', (await wholeApp(30, 10)).ms, 'ms', 1000);
  const large = await wholeApp(2000, 100);
  report('usage of 2,000 files', large.ms, 'ms', 3000);
  report('usage of 2,000 files', large.mib, 'MiB', 200);
  reportGrowth('usage of 2,000 to 20,000 files', large, await wholeApp(20_000, 1000, { runs: 1, heap: 2560 }));

  const layered = await gainIn(layeredWrapper(10, 10), ['used']);
  report('10 layers of 10 wrappers', layered.ms, 'ms', 3000);
  report('10 layers of 10 wrappers', layered.mib, 'MiB', 250);
  for (const [name, source] of Object.entries(HARD_APPS)) {
    const { ms, mib } = await gainIn(source(), ['used', 'unused', 'unknown'], { runs: 1, heap: 1024 });
    report(`2,000 files, ${name}`, ms, 'ms', 10_000, `${mib.toFixed(0)} MiB`);
  }

  const apps = (count) => gain(alikeApps(count, []), alikeApps(count, [SCOPE]), ['used']);
  reportGrowth('20 to 200 apps that gain a scope', await apps(20), await apps(200));
}
