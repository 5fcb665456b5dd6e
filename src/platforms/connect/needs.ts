// What requires a scope in a Jira or Confluence Connect app, other than a call of an API path.
import { quote } from '../../model/text.ts';
import { descendants, entriesAt, isTextual, itemsAt, lookup, type Node, textsAt } from '../../syntax/tree.ts';
import { mayUse, mayUseAny, type Needs, type PlacedRequirement, UNKNOWN_MODULES } from '../needs.ts';
import { SOURCE_SIGNS } from './source-signs.ts';

/** Modules that are given the product's data. */
const READING_MODULES =
  /Macros$|^(jiraWorkflow|jiraSearchRequestViews|blueprints|customContent|jiraIssueFields|jiraDashboardItems)/;
/** Modules through which the app sends data of its own. */
const WRITING_MODULES = /^jira(DevelopmentTool|\w+InfoProvider)$|^customContent$/;
const CONTEXT_PARAMETER = /\{(issue|project|page|content|space|user|profileUser|board|sprint|macro)\w*\./;
/** Events about the app or the server, which may be sent without READ. */
const LIFE_CYCLE_EVENT = /connect_addon|remote_plugin|server_upgraded/;

export const needs: Needs = {
  client: 'connect',
  inDescriptor: async (tree) => [...webhooks(tree), ...modules(tree), ...contextParameters(tree)],
  inSource: SOURCE_SIGNS,
  otherScopes: ['ACT_AS_USER', 'ACCESS_EMAIL_ADDRESSES'],
};

function webhooks(tree: Node): PlacedRequirement[] {
  const events = itemsAt(tree, 'modules', 'webhooks').flatMap((hook) => textsAt(hook, 'event'));
  return events.map(({ type, value, line }) => ({
    reason: `the webhook for ${quote(value)}`,
    line,
    confidence: type === 'dynamic' || LIFE_CYCLE_EVENT.test(value) ? 'possible' : 'certain',
    anyOf: [['READ']],
  }));
}

function modules(tree: Node): PlacedRequirement[] {
  const byType = entriesAt(tree, 'modules').flatMap(({ key, line }): PlacedRequirement | [] => {
    if (key === undefined) return { ...mayUseAny(UNKNOWN_MODULES, 'everything'), line };
    const reason = `the module ${quote(key)}`;
    if (WRITING_MODULES.test(key)) return { ...mayUse(reason, 'READ', 'WRITE', 'DELETE'), line };
    return READING_MODULES.test(key) ? { ...mayUse(reason, 'READ'), line } : [];
  });
  const unknown = lookup(tree, 'modules').filter(({ type }) => type === 'dynamic');
  return [...byType, ...unknown.map(({ line }) => ({ ...mayUse(UNKNOWN_MODULES, 'READ', 'WRITE', 'DELETE'), line }))];
}

function contextParameters(tree: Node): PlacedRequirement[] {
  return lookup(tree, 'modules')
    .flatMap(descendants)
    .filter((value) => isTextual(value) && CONTEXT_PARAMETER.test(value.value))
    .map(({ line }) => ({ ...mayUse('a context parameter', 'READ'), line }));
}
