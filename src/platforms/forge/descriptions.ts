// What each of Forge's scopes allows, put together from its verb and the words for its resource.
import { GRAPH_RESOURCES, RESOURCES } from './resources.ts';

const VERBS = new Map([
  ['read', 'Read'],
  ['view', 'See'],
  ['write', 'Create and change'],
  ['delete', 'Delete'],
]);

/** The scopes that no verb and resource describe well. */
const SENTENCES = new Map(
  Object.entries({
    'import:cmdb-import-configuration:jira': 'Import objects into Assets, and change how they are mapped',
    'import:import-configuration:cmdb': 'Run its own import type in Assets, and change how objects are mapped',
    'manage:confluence-configuration': 'Administer Confluence: its look, templates and global settings',
    'manage:jira-configuration': 'Administer Jira: its workflows, fields and global settings',
    'manage:jira-data-provider': 'Send builds, deployments and other development data to Jira, and remove them',
    'manage:jira-project': 'Create Jira projects and change their settings',
    'manage:jira-webhook': 'Register and delete Jira webhooks',
    'manage:servicedesk-customer': 'Create service desk customers and organizations, and add and remove their members',
    'moderate:confluence-comments': "Moderate other people's comments in Confluence",
    'moderate:confluence-content': "Moderate other people's content in Confluence",
    'read:account': "Read the profiles of users' Atlassian accounts",
    'read:app-system-token': "Hand the app's own API token to a remote server",
    'read:app-user-token': "Hand a signed-in user's API token to a remote server",
    'read:confluence-content.all': 'Read Confluence pages, blog posts and comments in full',
    'read:confluence-content.permission': 'Check who may see or edit content in Confluence',
    'read:confluence-content.summary': 'Read the titles and details of Confluence content',
    'read:confluence-groups': 'List Confluence groups and who is in them',
    'read:confluence-props': 'Read the properties that apps store in Confluence',
    'read:confluence-space.summary': 'Read the names and details of Confluence spaces',
    'read:confluence-user': 'Read the profiles of Confluence users',
    'read:email-address:confluence': "Read Confluence users' email addresses, whatever their privacy settings",
    'read:email-address:jira': "Read Jira users' email addresses, whatever their privacy settings",
    'read:graph:confluence': "Read Confluence's content and its links through the Teamwork Graph",
    'read:graph:jira': "Read Jira's work and its links through the Teamwork Graph",
    'read:jira-expressions:jira': 'Evaluate Jira expressions, which can read issues, projects and users',
    'read:jira-user': 'Read the profiles of Jira users',
    'read:jira-work': 'Read Jira projects, issues, attachments and worklogs',
    'read:me': "Read the signed-in user's own profile, with their email address",
    'read:servicedesk-request': 'Read service desk requests, with their comments, approvals and attachments',
    'read:servicemanagement-insight-objects': 'Read Assets objects through Jira Service Management',
    'readonly:content.attachment:confluence': 'Download Confluence attachments',
    'redact:issue:jira': 'Erase text from Jira issues and their history for good',
    'report:personal-data': 'Tell Atlassian which accounts it keeps personal data on',
    'search:confluence': 'Search Confluence content and spaces',
    'search:confluence:agent-interface': "Search Confluence through Atlassian's tools for AI agents",
    'search:jira:agent-interface': "Search Jira through Atlassian's tools for AI agents",
    'send:app-notification:confluence': 'Send its own notifications to Confluence users',
    'send:app-notification:jira': 'Send its own notifications to Jira users',
    'send:notification:jira': 'Have Jira email people about an issue',
    'storage:app': "Keep its own data in Forge's storage",
    'validate:jql:jira': 'Check that JQL queries are valid',
    'write:confluence-content': 'Create, edit and delete Confluence pages, blog posts and comments',
    'write:confluence-file': 'Upload and replace Confluence attachments',
    'write:confluence-groups': 'Create and delete Confluence groups, and change who is in them',
    'write:confluence-props': 'Change the properties that apps store in Confluence',
    'write:confluence-space': 'Create, change and delete Confluence spaces',
    'write:group:confluence': 'Create and delete groups in Confluence, and change who is in them',
    'write:group:jira': 'Create Jira groups and change who is in them',
    'write:jira-work': 'Create, edit and delete Jira issues, comments and worklogs',
    'write:restore:brie': "Restore a site's data from a backup",
    'write:servicedesk-request': 'Raise service desk requests, comment on them, and answer their approvals',
    'write:user:jira': 'Add users to Jira and remove them',
  }),
);

/** What a scope allows, as a verb phrase. Undefined when its verb or its resource is not known. */
export function describeInWords(name: string): string | undefined {
  const [verb = '', ...parts] = name.split(':');
  const product = parts.pop() ?? '';
  const [phrase, noun] = [VERBS.get(verb), nounFor(parts.join(':'), product)];
  return SENTENCES.get(name) ?? (phrase && noun && `${phrase} ${noun}`);
}

function nounFor(resource: string, product: string): string | undefined {
  const wordsFor = (table: typeof RESOURCES, key: string): string | undefined =>
    Object.hasOwn(table, product) && Object.hasOwn(table[product] ?? {}, key) ? table[product]?.[key] : undefined;
  const inGraph = resource.startsWith('graph:') && wordsFor(GRAPH_RESOURCES, resource.slice('graph:'.length));
  if (inGraph) return `${inGraph} through the Teamwork Graph`;
  const owner = resource.endsWith('.property') && wordsFor(RESOURCES, resource.slice(0, -'.property'.length));
  return wordsFor(RESOURCES, resource) ?? (owner ? `the data that apps store on ${owner}` : undefined);
}
