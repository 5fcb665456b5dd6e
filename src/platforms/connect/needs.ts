// What needs a scope in a Jira or Confluence Connect app without showing a path.
import { quote } from '../../model/text.ts';
import { descendants, entriesAt, isTextual, itemsAt, lookup, type Node, textsAt } from '../../syntax/tree.ts';
import { HANDED_CLIENT, mayUse, type Needs, type PlacedRequirement } from '../needs.ts';

const IMPERSONATION =
  /\basUser(ByAccountId)?\s*\(|authenticatedAs(HostActor)?\s*\(|grant-type:jwt-bearer|oauth-2-authorization-server/;
/** Modules that are handed the product's data, and those through which the app sends its own. */
const READING =
  /Macros$|^(jiraWorkflow|jiraSearchRequestViews|blueprints|customContent|jiraIssueFields|jiraDashboardItems)/;
const WRITING = /^jira(DevelopmentTool|\w+InfoProvider)$|^customContent$/;
const CONTEXT_PARAMETER = /\{(issue|project|page|content|space|user|profileUser|board|sprint|macro)\w*\./;

export const needs: Needs = {
  client: 'connect',
  inDescriptor: async (tree) => [...webhooks(tree), ...modules(tree)],
  inSource: [
    HANDED_CLIENT,
    {
      pattern: /(\.self|["']self["']\])\s*(\+\s*["'`]|\})\//,
      reason: 'a path that goes on from a `self` link',
      confidence: 'possible',
      anyScopeOf: 'apis',
    },
    {
      pattern: /["']rest["']\s*[,/]\s*["']api["']/,
      reason: 'a path that is built from segments',
      confidence: 'possible',
      anyScopeOf: 'apis',
    },
    { pattern: IMPERSONATION, reason: 'acting as a user', confidence: 'likely', anyOf: [['ACT_AS_USER']] },
    // A server's client acts as the user of a request by itself, once the app has the scope.
    {
      ...mayUse('a client that may act as a user', 'ACT_AS_USER'),
      pattern: /\bhttpClient\b|RestTemplate|RestClient|oauthClientId/,
    },
    { ...mayUse("Connect's JavaScript API", 'READ'), pattern: /\bAP\.(jira|confluence|context|user|require)\b/ },
    { ...mayUse('a content property', 'WRITE'), pattern: /\bsetContentProperty\b/ },
    { ...mayUse('an email address', 'ACCESS_EMAIL_ADDRESSES'), pattern: /emailAddress/ },
  ],
  otherScopes: ['ACT_AS_USER', 'ACCESS_EMAIL_ADDRESSES'],
};

function webhooks(tree: Node): PlacedRequirement[] {
  const events = itemsAt(tree, 'modules', 'webhooks').flatMap((hook) => textsAt(hook, 'event'));
  return events.map(({ type, value, line }) => ({
    reason: `the webhook for ${quote(value)}`,
    line,
    // Events about the app itself may come without it.
    confidence:
      type === 'dynamic' || /connect_addon|remote_plugin|server_upgraded/.test(value) ? 'possible' : 'certain',
    anyOf: [['READ']],
  }));
}

function modules(tree: Node): PlacedRequirement[] {
  const byType = entriesAt(tree, 'modules').flatMap(({ key, line }): PlacedRequirement | [] => {
    const reason = `the module ${quote(key ?? '')}`;
    if (key === undefined)
      return { reason: 'modules that are filled in later', line, confidence: 'possible', anyScopeOf: 'everything' };
    if (WRITING.test(key)) return { ...mayUse(reason, 'READ', 'WRITE', 'DELETE'), line };
    return READING.test(key) ? { ...mayUse(reason, 'READ'), line } : [];
  });
  const all = lookup(tree, 'modules');
  const parameters = all
    .flatMap(descendants)
    .filter((value) => isTextual(value) && CONTEXT_PARAMETER.test(value.value));
  const computed = all.filter(({ type }) => type === 'dynamic');
  return [
    ...byType,
    ...parameters.map(({ line }) => ({ ...mayUse('a context parameter', 'READ'), line })),
    ...computed.map(({ line }) => ({ ...mayUse('modules that are filled in later', 'READ', 'WRITE', 'DELETE'), line })),
  ];
}
