// Each row of the platforms' tables of requirements, seen from an app that has it.
import { expect, test } from 'vitest';
import { connectApp } from '../../support/samples.ts';
import { forgeUsage, usageIn } from '../support.ts';

const trigger = (event) => `  trigger: [{ key: t, function: f, events: [${event}] }]`;
const moduleOf = (type, fields = '') => `  '${type}': [{ key: m, function: f, ${fields} }]`;
const hook = (name) => `import { ${name} } from '@forge/react';\nexport const run = () => ${name}('a', 0);`;
const CLASSIC_UI = ['read:jira-user', 'read:jira-work', 'write:jira-work', 'manage:jira-configuration'];

test.for([
  {
    what: 'an event that is written as an object',
    modules: trigger("{ eventType: 'avi:jira:created:issue', filter: { ignoreSelf: true } }"),
    needs: { 'read:jira-work': 'used', 'write:jira-work': 'unused' },
  },
  {
    what: 'an event of another app',
    modules: trigger("'avi:cloud:ecosystem::event/1234/done'"),
    needs: { 'read:jira-work': 'unused' },
  },
  {
    what: "an event that only Forge's documentation lists",
    modules: trigger("'avi:bitbucket:created:build-status', 'avi:bitbucket:resolved:pullrequest-comment'"),
    needs: { 'write:repository:bitbucket': 'unused' },
    missing: ['read:repository:bitbucket', 'read:pullrequest:bitbucket'],
  },
  {
    what: 'an agent connector',
    modules: moduleOf('rovo:agentConnector', 'productContexts: [confluence]'),
    needs: { 'read:jira-work': 'used' },
    missing: ['read:confluence-content.all'],
  },
  { what: 'a validator', modules: moduleOf('jira:workflowValidator'), needs: {} },
  {
    what: 'a validator with the scope',
    modules: moduleOf('jira:workflowValidator'),
    needs: { 'read:jira-work': 'unknown' },
  },
  {
    what: 'a validator that reads the modified fields',
    modules: moduleOf('jira:workflowValidator'),
    code: 'export const run = ({ modifiedFields }) => ({ result: !modifiedFields.summary });',
    needs: { 'read:jira-work': 'used' },
  },
  {
    what: 'an action validator',
    modules: moduleOf('jira:actionValidator'),
    needs: { 'read:jira-work': 'unknown', 'write:jira-work': 'unused' },
  },
  {
    what: 'UI modifications with a classic scope too few',
    modules: moduleOf('jira:uiModifications'),
    needs: Object.fromEntries(CLASSIC_UI.map((scope) => [scope, 'used'])),
    missing: ['manage:jira-project'],
  },
  {
    what: 'UI modifications with granular scopes',
    modules: moduleOf('jira:uiModifications'),
    needs: { 'read:field:jira': 'unknown' },
  },
  {
    what: 'a set of entity properties with its classic scopes',
    modules: moduleOf('jira:entityPropertySet'),
    needs: { 'read:jira-work': 'used', 'write:jira-work': 'used', 'read:field:jira': 'unused' },
  },
  {
    what: 'a provider of builds',
    modules: moduleOf('devops:buildInfoProvider'),
    needs: { 'write:build-info:jira': 'unknown', 'write:jira-work': 'unused' },
  },
  { what: 'a Rovo action', modules: moduleOf('action'), needs: { 'read:chat:rovo': 'used' } },
  {
    what: 'an import into Assets',
    modules: moduleOf('jiraServiceManagement:assetsImportType'),
    needs: { 'import:import-configuration:cmdb': 'used' },
  },
  { what: 'a graph connector', modules: moduleOf('graph:connector'), needs: { 'write:object:jira': 'used' } },
  {
    what: 'custom content',
    modules: moduleOf('confluence:customContent'),
    needs: { 'write:custom-content:confluence': 'unknown', 'write:page:confluence': 'unused' },
  },
  {
    what: 'a provider of pipelines',
    modules: moduleOf('bitbucket:dynamicPipelinesProvider'),
    needs: { 'read:pipeline:bitbucket': 'unknown', 'write:pipeline:bitbucket': 'unused' },
  },
  { what: 'a container', rest: 'services: [{ key: s }]', needs: { 'write:jira-work': 'unknown' } },
  {
    what: 'a hook with granular scopes',
    code: hook('useIssueProperty'),
    needs: {
      'read:issue.property:jira': 'used',
      'write:issue.property:jira': 'used',
      'delete:issue.property:jira': 'unknown',
    },
  },
  {
    what: 'a hook for content properties',
    code: hook('useContentProperty'),
    needs: { 'read:page:confluence': 'used', 'read:confluence-props': 'unknown', 'read:space:confluence': 'unused' },
  },
  {
    what: "the hook of UI Kit's first version",
    code: "import { useIssueProperty } from '@forge/ui-jira';\nexport const run = () => useIssueProperty('a', []);",
    needs: { 'read:jira-work': 'used', 'write:jira-work': 'used', 'storage:app': 'unused' },
  },
  {
    what: 'a hook that comes through another package',
    code: "import { useContentProperty } from '@acme/hooks';\nexport const run = () => useContentProperty('a');",
    needs: { 'write:page:confluence': 'unknown' },
  },
  {
    what: "a package of Forge's that is in no table",
    code: "import { graph } from '@forge/teamwork-graph';",
    needs: { 'read:jira-work': 'unknown' },
  },
  {
    what: 'the properties API of an issue',
    code: "export const run = () => properties.onJiraIssue('A-1').get('a');",
    needs: { 'read:issue.property:jira': 'used', 'manage:jira-project': 'unused' },
  },
  {
    what: 'the properties API of a project',
    code: "export const run = () => properties.onJiraProject('A').set('a', 1);",
    needs: { 'manage:jira-project': 'used', 'write:jira-work': 'unused' },
  },
  {
    what: 'the properties API through a variable',
    code: "const issue = properties.onJiraIssue('A-1');\nexport const run = () => issue.set('a', 1);",
    needs: { 'write:issue.property:jira': 'unknown' },
  },
  {
    what: 'a permission check',
    code: "import { authorize } from '@forge/api';\nauthorize().onConfluenceContent(1).canRead();\nauthorize().onJira([]);",
    needs: { 'read:confluence-content.permission': 'used', 'read:permission:jira': 'unknown' },
  },
  {
    what: 'a component that shows a user',
    code: "import { User } from '@forge/react';\nexport const run = () => <User accountId={id} />;",
    needs: { 'read:jira-user': 'unknown', 'read:jira-work': 'unused' },
  },
  {
    what: "a pull request's diff",
    code: 'api.asApp().requestBitbucket(route`/2.0/repositories/${w}/${r}/pullrequests/${id}/diff`);',
    needs: { 'read:pullrequest:bitbucket': 'used', 'read:repository:bitbucket': 'used' },
  },
  {
    what: 'a search that may expand content',
    code: 'api.asApp().requestConfluence(route`/wiki/rest/api/search?cql=${cql}`);',
    needs: { 'search:confluence': 'used', 'read:confluence-content.all': 'unknown' },
  },
  {
    what: "an unlisted call of Confluence's second API",
    code: 'api.asApp().requestConfluence(route`/wiki/api/v2/palette`);',
    needs: { 'read:page:confluence': 'unknown', 'search:confluence': 'unused' },
  },
  {
    what: "an unlisted call of Jira's platform API",
    code: 'api.asApp().requestJira(route`/rest/api/3/palette`);',
    needs: { 'read:jira-work': 'unknown', 'read:sprint:jira-software': 'unused' },
  },
  {
    what: 'a call of an API that is not published',
    code: 'api.asApp().requestJira(route`/forms/palette`);',
    needs: { 'read:jira-work': 'unknown', 'read:sprint:jira-software': 'unknown' },
  },
  {
    what: 'a call of Assets',
    code: 'api.asApp().requestJira(route`/jsm/assets/workspace/${id}/v1/object/1`);',
    needs: { 'read:cmdb-object:jira': 'unknown', 'read:jira-work': 'unused' },
  },
])('on Forge, $what gives $needs', async ({ code = '', modules, rest, needs, missing = [] }) => {
  const usage = await forgeUsage(Object.keys(needs), code, {}, modules, rest);
  expect({ needs: usage.needs, missing: usage.missing }).toEqual({ needs, missing });
});

test.for([
  { scope: 'pullrequest:write', need: 'unknown', code: 'post(pull.links.merge.href)' },
  { scope: 'pullrequest:write', need: 'unknown', code: "post(pull.links.self.href + '/merge')" },
  { scope: 'pullrequest:write', need: 'unused', code: 'show(pull.links.html.href, user.links.avatar.href)' },
  { scope: 'pullrequest:write', need: 'unused', code: "show(pull['links']['self']['href'])" },
  { scope: 'repository', need: 'used', code: "run('git clone https://bitbucket.org/a/b')" },
  { scope: 'repository', need: 'unknown', modules: { fileViews: [{ url: '/view' }] } },
  { scope: 'repository', need: 'unknown', modules: { repoPages: [{ url: '/p?r={repo_uuid}' }] } },
  { scope: 'pipeline', need: 'unknown', modules: { proxy: {} } },
  { scope: 'pipeline', need: 'unknown', modules: { oauthConsumer: { scopes: ['pipeline'] } } },
  { scope: 'READ', need: 'unknown', modules: { generalPages: [{ url: '/p?i={issue.key}' }] } },
  { scope: 'READ', need: 'unknown', modules: { dynamicContentMacros: [{ url: '/m' }] } },
  { scope: 'READ', need: 'unknown', modules: { webhooks: [{ event: 'connect_addon_enabled' }] } },
  { scope: 'READ', need: 'unknown', code: 'AP.context.getContext(show)' },
  { scope: 'WRITE', need: 'unknown', modules: { jiraBuildInfoProvider: {} } },
  { scope: 'WRITE', need: 'unknown', code: 'AP.confluence.setContentProperty(property)' },
  { scope: 'ACCESS_EMAIL_ADDRESSES', need: 'unknown', code: 'mail(user.emailAddress)' },
])('on Connect, $scope is $need with $code $modules', async ({ scope, need, code = '', modules }) => {
  const [{ needs }] = await usageIn({
    'atlassian-connect.json': connectApp([scope], { modules }),
    'app.js': `require('atlassian-connect-express');\n${code}`,
  });
  expect(needs[scope]).toBe(need);
});
