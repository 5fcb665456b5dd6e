// `history`, on long histories and on one with a committed `node_modules`.
import { Repository } from '../test/support/repository.ts';
import { connectApp, DESCRIPTOR, manyFiles } from '../test/support/samples.ts';
import { checked } from './cli.ts';
import { AFTER, BEFORE, descriptorInCode } from './inputs.ts';
import { report, reportGrowth } from './target.ts';

/** `filesOf` gives what each commit changes. `expected` is the number of commits that change an app's power. */
async function historyOf({ commits, filesOf, expected, runs = 5 }) {
  const repository = new Repository();
  repository.commitAll(
    'main',
    Array.from({ length: commits }, (_, index) => ({ files: filesOf(index) })),
  );
  return checked(['history'], repository.dir, (result) => result.commits.length === expected, { runs });
}

const source = (index, name = 'n') => `export const ${name} = ${index};\n`.repeat(40);
const scopesAt = (step) => (step % 2 ? AFTER : BEFORE);

function fewDescriptorChanges() {
  const filesOf = (index) =>
    index % 100 === 0
      ? { [DESCRIPTOR]: connectApp(scopesAt(index / 100)) }
      : { [`src/${index % 20}/${index % 500}.ts`]: source(index) };
  return historyOf({ commits: 10_000, filesOf, expected: 100 });
}

/** Each commit adds a file. One in seven has the word "scope", which starts a search for descriptors that import it. */
function manySearches(commits) {
  const app = {
    'package.json': '{}',
    'src/app.ts': `import { more } from 'a-package';\nimport { LIST } from './list';\n${descriptorInCode('[...LIST, ...more]')}`,
  };
  const filesOf = (index) =>
    index % 100 === 0
      ? { ...app, 'src/list.ts': `export const LIST = ${JSON.stringify(scopesAt(index / 100))};\n` }
      : { [`src/${index % 20}/${index}.ts`]: source(index, index % 7 === 0 ? 'scope' : 'n') };
  return historyOf({ commits, filesOf, expected: commits / 100, runs: 3 });
}

/** 15,000 files of packages come with the first commit, and every tenth commit updates 1,000 of them. */
function committedPackages() {
  const packages = (files, version) =>
    manyFiles(
      files,
      (index) => `node_modules/package${Math.floor(index / 20)}/${index % 20}.js`,
      (index) => `function inScope(email) { return email.endsWith("${index}.${version}"); }\n`.repeat(60),
    );
  const filesOf = (index) => ({
    [`src/${index}.js`]: source(index, 'scope'),
    ...(index % 10 === 0 && {
      [DESCRIPTOR]: connectApp(scopesAt(index / 10)),
      ...packages(index ? 1000 : 15_000, index),
    }),
  });
  return historyOf({ commits: 55, filesOf, expected: 6 });
}

export async function measureHistory() {
  report('history of 10,000 commits', (await fewDescriptorChanges()).ms, 'ms', 3000);
  const [short, long] = [await manySearches(900), await manySearches(9000)];
  report('history of 9,000 commits, one in seven with the word "scope"', long.mib, 'MiB', 400);
  reportGrowth('the same, from 900 to 9,000 commits', short, long);
  report('history of 55 commits with a committed node_modules', (await committedPackages()).ms, 'ms', 2000);
}
