// What the Action reads when only source changes.
import { expect, test } from 'vitest';
import { rules } from '../support/audit.ts';
import { pullRequest } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { manyFiles } from '../support/samples.ts';
import { FORGE, forgeManifest } from './support.ts';

const INDEX = "import { issue } from './issues';\nimport { label } from './labels';\nissue('GET');\n";

function appOf(size) {
  return {
    ...manyFiles(
      size,
      (index) => `src/other/${index}.js`,
      (index) => `export const n = ${index};`,
    ),
    'manifest.yml': forgeManifest(['read:jira-work']),
    'src/jira.js': `${FORGE}export const send = (path, method) => api.asApp().requestJira(path, { method });`,
    'src/issues.js':
      "import { send } from './jira';\nexport const issue = (method) => send(ROOT + '/issue/A-1', method);\nconst ROOT = '/rest' + '/api/3';",
    'src/labels.js': "import { n } from './other/1';\nexport const label = n;",
    'src/index.js': INDEX,
  };
}

test('a new call that goes only through wrappers in other files is seen in at most 10 requests', async () => {
  const { report, requests } = await action(await pullRequest(appOf(300), { 'src/index.js': `${INDEX}issue('PUT');` }));
  expect(report.apps.map(rules)).toEqual([['missing-scope']]);
  expect(requests.length).toBeLessThanOrEqual(10);
});

test('a large repository is read whole only when the imports of a changed file lead to a call', async () => {
  const base = appOf(1500);
  const call = await action(await pullRequest(base, { 'src/index.js': `${INDEX}issue('PUT');` }));
  const other = await action(await pullRequest(base, { 'src/labels.js': `${base['src/labels.js']} // why` }));
  expect([call, other].map(({ report }) => report.apps.map(rules))).toEqual([[['missing-scope']], []]);
  expect(other.requests.length).toBeLessThanOrEqual(6);
});
