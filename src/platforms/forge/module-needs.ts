// The scopes that Forge's modules and triggers require, from their pages in Forge's manifest reference.
import { quote } from '../../model/text.ts';
import { entriesAt, isTextual, itemsAt, keysAt, type Node, textsAt } from '../../syntax/tree.ts';
import { mayUse, mayUseAny, type PlacedRequirement, type Requirement } from '../needs.ts';
import { productOfScope, type ScopeSet } from '../operations.ts';
import { loadEvents } from './events.ts';

type ModuleNeed = Omit<Requirement, 'reason'> & {
  /** Granular scopes may serve too, and the table lacks their set. */
  hasUnlistedGranularSet?: true;
};

const JIRA_WORK = ['read:jira-work', 'write:jira-work'];

/** A Jira expression, and a function that is given an issue, see only what the app's scopes allow. */
const READS_ISSUES: ModuleNeed = { confidence: 'possible', anyOf: [['read:jira-work', 'read:jira-user']] };

const POST_FUNCTION_GRANULAR = [
  ...['issue', 'issue-meta', 'issue-security-level', 'issue.vote', 'issue.changelog', 'issue.transition'],
  ...['avatar', 'status', 'user', 'group', 'field-configuration', 'comment', 'comment.property'],
  ...['project', 'project-role', 'project-category', 'screen', 'workflow', 'webhook'],
].map((resource) => `read:${resource}:jira`);

const MODULE_NEEDS = new Map<string, ModuleNeed>(
  Object.entries({
    'bitbucket:mergeCheck': { confidence: 'certain', anyOf: [['read:pullrequest:bitbucket']] },
    'bitbucket:dynamicPipelinesProvider': {
      confidence: 'possible',
      anyOf: [['read:repository:bitbucket', 'read:pipeline:bitbucket']],
    },
    'confluence:customContent': {
      confidence: 'possible',
      anyOf: [['read', 'write', 'delete'].map((verb) => `${verb}:custom-content:confluence`)],
    },
    'jira:workflowPostFunction': {
      confidence: 'certain',
      anyOf: [['read:jira-work', 'manage:jira-configuration'], POST_FUNCTION_GRANULAR],
    },
    'jira:entityPropertySet': { confidence: 'certain', anyOf: [JIRA_WORK], hasUnlistedGranularSet: true },
    'jira:uiModifications': {
      confidence: 'certain',
      anyOf: [['read:jira-user', ...JIRA_WORK, 'manage:jira-configuration', 'manage:jira-project']],
      hasUnlistedGranularSet: true,
    },
    'jira:workflowValidator': READS_ISSUES,
    'jira:workflowCondition': READS_ISSUES,
    'jira:actionValidator': READS_ISSUES,
    'jira:customField': READS_ISSUES,
    'jira:customFieldType': READS_ISSUES,
    'jira:jqlFunction': READS_ISSUES,
    'jiraServiceManagement:assetsImportType': { confidence: 'likely', anyOf: [['import:import-configuration:cmdb']] },
    'graph:connector': {
      confidence: 'likely',
      anyOf: [['read', 'write', 'delete'].map((verb) => `${verb}:object:jira`)],
    },
    // Its page asks for this scope whatever the product. What each product adds is in `AGENT_CONTEXTS`.
    'rovo:agentConnector': { confidence: 'likely', anyOf: [['read:jira-work']] },
    action: { confidence: 'likely', anyOf: [['read:chat:rovo']] },
  } satisfies Record<string, ModuleNeed>),
);

/** What Forge's validator demands of a `rovo:agentConnector` for each of its `productContexts`. */
const AGENT_CONTEXTS = new Map([
  ['jira', 'read:jira-work'],
  ['confluence', 'read:confluence-content.all'],
]);

export function moduleRequirements(tree: Node): PlacedRequirement[] {
  const declared = [
    ...textsAt(tree, 'permissions', 'scopes').map(({ value }) => value),
    ...keysAt(tree, 'permissions', 'scopes'),
  ];
  const byType = entriesAt(tree, 'modules').flatMap(({ key = '', line }) => {
    const reason = `the module ${quote(key)}`;
    if (key.startsWith('devops:')) return { ...mayUseAny(reason, 'devops'), line };
    const need = MODULE_NEEDS.get(key);
    return need ? requirementsOf(need, { reason, line }, declared) : [];
  });
  return [...byType, ...agentContexts(tree)];
}

function requirementsOf(
  { hasUnlistedGranularSet, ...need }: ModuleNeed,
  module: { reason: string; line: number },
  declared: string[],
): PlacedRequirement[] {
  const requirement = { ...need, ...module };
  const holdsListedSet = need.anyOf?.some((set) => set.every((scope) => declared.includes(scope)));
  const hasOtherJiraScopes = declared.some((scope) => /:(jira|connect-jira)$/.test(scope));
  if (!hasUnlistedGranularSet || holdsListedSet || !hasOtherJiraScopes) return [requirement];
  // The app may hold the unlisted set, so the classic scopes are not missing and any Jira scope may be part of it.
  return [
    { ...requirement, isOptional: true },
    { ...mayUseAny(module.reason, 'jira'), line: module.line },
  ];
}

function agentContexts(tree: Node): PlacedRequirement[] {
  const contexts = itemsAt(tree, 'modules', 'rovo:agentConnector').flatMap((agent) =>
    textsAt(agent, 'productContexts'),
  );
  return contexts.map(({ value, line }) => {
    const reason = `the module \`rovo:agentConnector\` for ${quote(value)}`;
    const scope = AGENT_CONTEXTS.get(value);
    if (scope) return { reason, line, confidence: 'certain', anyOf: [[scope]] };
    return { ...mayUse(reason, ...AGENT_CONTEXTS.values()), line };
  });
}

/** Events that Forge documents and its validator, from which events.json is made, does not list. */
const OTHER_EVENTS: { pattern: RegExp; anyOf: ScopeSet[] }[] = [
  // The app's life cycle, events of other apps, and data security policies.
  { pattern: /^avi:(forge:|cloud:ecosystem::event\/|ecosystem\.app_policy:)/, anyOf: [] },
  { pattern: /^avi:bitbucket:\w+:(build-status|commit-comment)$/, anyOf: [['read:repository:bitbucket']] },
  { pattern: /^avi:bitbucket:\w+:pullrequest-comment$/, anyOf: [['read:pullrequest:bitbucket']] },
];

export async function triggerRequirements(tree: Node): Promise<PlacedRequirement[]> {
  const events = itemsAt(tree, 'modules', 'trigger')
    .flatMap((trigger) => itemsAt(trigger, 'events'))
    // An event with a filter is written as an object.
    .flatMap((event) => (isTextual(event) ? event : textsAt(event, 'eventType')));
  const table = events.length > 0 ? await loadEvents() : undefined;
  return events.flatMap(({ value, line }): PlacedRequirement | [] => {
    const reason = `the trigger for ${quote(value)}`;
    const anyOf = table?.get(value) ?? OTHER_EVENTS.find(({ pattern }) => pattern.test(value))?.anyOf;
    if (!anyOf) return { ...mayUseAny(reason, productOfScope(value) ?? 'apis'), line };
    return anyOf.length > 0 ? { reason, line, confidence: 'certain', anyOf } : [];
  });
}
