import { expect, test } from 'vitest';
import { linker } from '../../src/render/markdown/parts.ts';
import { renderMarkdown } from '../../src/render/markdown/report.ts';
import { auditChange } from '../support/audit.ts';
import { connectApp, DESCRIPTOR, forgeApp, manifest, POLICY } from '../support/samples.ts';

const jira = (scopes) =>
  connectApp(scopes, { key: 'planner', name: 'Sprint Planner', modules: { jiraIssueFields: [] } });
const forge = (host) =>
  manifest(`permissions:\n  scopes: [storage:app]\n  external:\n    fetch:\n      backend: ["${host}"]`);

test.for([
  [
    'small-gain',
    { [DESCRIPTOR]: connectApp(['repository', 'email']) },
    { [DESCRIPTOR]: connectApp(['repository', 'repository:delete']) },
  ],
  [
    'all-scopes',
    { [DESCRIPTOR]: connectApp(['pullrequest:write', 'repository:admin']) },
    { [DESCRIPTOR]: connectApp() },
  ],
  [
    'three-apps',
    {
      [POLICY]: 'fail-on: high\napprovers: [acme/security]\nallow:\n  - { grant: WRITE, reason: Plans sprints }\n',
      'bitbucket/connect.json': connectApp(['repository']),
      'jira/connect.json': jira(['READ']),
      'reports/manifest.yml': forge('api.example.com'),
    },
    {
      'bitbucket/connect.json': connectApp(['repository', 'webhook', 'wikki']),
      'jira/connect.json': jira(['WRITE']),
      'reports/manifest.yml': forge('*'),
    },
  ],
  [
    'move-to-forge',
    { [DESCRIPTOR]: connectApp(['repository:admin', 'repository', 'webhook']) },
    { 'forge/manifest.yml': forgeApp(['admin:repository:bitbucket', 'delete:repository:bitbucket'], 'deploy-helper') },
  ],
])('the comment for %s reads as its snapshot', async ([name, base, head]) => {
  const markdown = renderMarkdown(await auditChange(base, head, { discussion }), {
    link: linker('https://github.com/acme/app'),
  });
  await expect(markdown).toMatchFileSnapshot(`snapshots/${name}.md`);
});

async function discussion() {
  return { conversation: { comments: [], reviews: [], threads: [] } };
}
