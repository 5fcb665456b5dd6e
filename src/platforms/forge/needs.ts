// What needs a scope in a Forge app without showing a path: triggers, modules, tokens, storage and hooks.
import { quote } from '../../model/text.ts';
import { entriesAt, itemsAt, keysAt, lookup, type Node, textsAt } from '../../syntax/tree.ts';
import {
  GIT_CLONE,
  GIT_PUSH,
  mayUse,
  type Needs,
  type PlacedRequirement,
  type Requirement,
  type SourceSign,
} from '../needs.ts';
import { productOfScope } from '../operations.ts';
import { switchedOn } from '../sites.ts';
import { loadEvents } from './events.ts';

const JIRA_WORK = ['read:jira-work', 'write:jira-work'];

/** The scopes that each type of module needs. */
const MODULES: Record<string, string[]> = {
  'bitbucket:mergeCheck': ['read:pullrequest:bitbucket'],
  'jira:workflowValidator': ['read:jira-work'],
  'jira:workflowPostFunction': ['read:jira-work', 'manage:jira-configuration'],
  'jira:entityPropertySet': JIRA_WORK,
  'jira:uiModifications': ['read:jira-user', ...JIRA_WORK, 'manage:jira-configuration', 'manage:jira-project'],
};

/** Modules that are handed the product's data, or hand it data, and the scopes that this may take. */
const MAYBE_MODULES: [RegExp, Pick<Requirement, 'anyOf' | 'anyScopeOf'>][] = [
  [
    /^jira:(workflowCondition|customField|customFieldType|jqlFunction)$/,
    { anyOf: [['read:jira-work', 'read:jira-user']] },
  ],
  [
    /^confluence:customContent$/,
    { anyOf: [['read', 'write', 'delete'].map((verb) => `${verb}:custom-content:confluence`)] },
  ],
  [/^bitbucket:dynamicPipelinesProvider$/, { anyOf: [['read:repository:bitbucket', 'read:pipeline:bitbucket']] }],
  [/^devops:/, { anyScopeOf: 'jira' }],
];

const TOKENS = { appSystemToken: 'read:app-system-token', appUserToken: 'read:app-user-token' };

const UI_KIT = /@forge\/(react|ui)/;
const STORAGE = { reason: "Forge's storage", confidence: 'certain', anyOf: [['storage:app']] } satisfies Requirement;

/** A hook that is only named may be called by another name. */
function hook(name: string, scopes: string[]): SourceSign[] {
  const sign = { beside: UI_KIT, reason: quote(name), anyOf: [scopes] };
  return [
    { ...sign, pattern: new RegExp(`\\b${name}\\s*[(<]`), confidence: 'certain', isOptional: true },
    { ...sign, pattern: new RegExp(`\\b${name}\\b`), confidence: 'possible' },
  ];
}

const IN_SOURCE: SourceSign[] = [
  {
    ...STORAGE,
    pattern: /(?<![\w$.])(api\.)?storage\s*\.\s*(get|set|delete|query|entity)\w*\s*[(<]/,
    beside: /\bstorage\b[^;]{0,200}@forge\/api/,
  },
  { ...STORAGE, confidence: 'likely', pattern: /\bstorage\s*\.\s*\w+\s*[(<]/, beside: /@forge\/api/ },
  { ...STORAGE, confidence: 'possible', pattern: /\bstorage\b\s*[,:;)}]/, beside: /@forge\/api/ },
  { ...STORAGE, pattern: /\bkvs\s*\.\s*\w+\s*[(<]/, beside: /@forge\/kvs/ },
  { ...STORAGE, confidence: 'likely', pattern: /['"]@forge\/(kvs|storage)['"]/ },
  {
    ...STORAGE,
    confidence: 'likely',
    pattern: /\b(storage|store)\b/,
    beside: /\b(storage|store)\b[^;]{0,200}@forge\/api|\b(api|forge\w*)\.(storage|store)\b/,
  },
  {
    ...mayUse('a package that may keep data', 'storage:app'),
    pattern: /['"]@forge\/(cache|object-store|os)['"]|export \* from ['"]@forge\/api/,
  },
  {
    pattern: /\breportPersonalData\b/,
    reason: '`reportPersonalData`',
    confidence: 'certain',
    anyOf: [['report:personal-data']],
  },
  {
    pattern: /\/report-accounts\b/,
    reason: 'a report of personal data',
    confidence: 'likely',
    anyOf: [['report:personal-data']],
  },
  ...hook('useIssueProperty', JIRA_WORK),
  ...hook('useContentProperty', ['read:page:confluence', 'write:page:confluence']),
  ...hook('useSpaceProperty', ['read:space:confluence', 'write:space:confluence']),
  // Earlier versions of the hooks, and of `properties`, went through the classic API.
  {
    ...mayUse(
      'a content property',
      'read:confluence-props',
      'write:confluence-props',
      'read:confluence-content.summary',
      'read:confluence-space.summary',
    ),
    pattern: /\buse(Content|Space)Property\b|\.onConfluence(Page|Space)\(/,
  },
  { ...mayUse('an entity property', ...JIRA_WORK, 'manage:jira-project'), pattern: /\.onJira(Issue|Project)\(/ },
  {
    ...mayUse(
      'a component that shows users',
      'read:jira-user',
      'read:user:jira',
      'read:avatar:jira',
      'read:confluence-user',
      'read:user:confluence',
      'read:user:bitbucket',
    ),
    pattern: /<(User|UserGroup|UserPicker|Avatar|AvatarStack)\b/,
    beside: UI_KIT,
  },
  {
    pattern: /\brequest(Graph|Atlassian|TeamworkGraph|ConnectedData|Compass)\b/,
    reason: 'a request that no table covers',
    confidence: 'possible',
    anyScopeOf: 'apis',
  },
  {
    pattern: /\bas(App|User)\(\)\s*\[\w/,
    reason: 'a request function that is chosen at run time',
    confidence: 'possible',
    anyScopeOf: 'apis',
  },
  {
    pattern: GIT_CLONE,
    beside: /bitbucket/i,
    reason: 'a git clone',
    confidence: 'likely',
    anyOf: [['read:repository:bitbucket']],
  },
  {
    pattern: GIT_PUSH,
    beside: /bitbucket/i,
    reason: 'a git push',
    confidence: 'likely',
    anyOf: [['write:repository:bitbucket']],
  },
];

/** A pattern of operations, and what they need that their document leaves out. */
const WITH_OPERATIONS: [RegExp, Requirement][] = [
  [
    /pullrequests\/\{\w+\}\/(diff|diffstat|patch|conflicts)$/,
    { reason: 'its redirect to the repository', confidence: 'likely', anyOf: [['read:repository:bitbucket']] },
  ],
  [
    /^GET \/wiki\/rest\/api\/(content|search|space)/,
    mayUse(
      'what `expand` may ask for',
      'read:confluence-content.all',
      'read:confluence-content.summary',
      'read:confluence-space.summary',
      'read:confluence-props',
    ),
  ],
];

export const needs: Needs = {
  client: 'forge',
  inDescriptor: async (tree) => [...(await triggers(tree)), ...modules(tree), ...tokens(tree), ...unseenParts(tree)],
  inSource: IN_SOURCE,
  withOperation: (call) =>
    WITH_OPERATIONS.filter(([pattern]) => pattern.test(call)).map(([, requirement]) => requirement),
  standIns: { 'read:confluence-content.summary': 'read:confluence-content.all' },
  otherScopes: ['storage:app', 'report:personal-data', ...Object.values(TOKENS)],
  code(tree) {
    const [root = { value: '.' }] = textsAt(tree, 'app', 'package', 'path');
    const handlers = itemsAt(tree, 'modules', 'function').flatMap((fn) => textsAt(fn, 'handler'));
    return {
      handlers: handlers.map(({ value, line }) => ({
        path: `${root.value}/src/${value.replace(/\.[^./]*$/, '')}`,
        line,
      })),
      resources: itemsAt(tree, 'resources').flatMap((resource) =>
        textsAt(resource, 'path').map(({ value, line }) => ({ path: value, line })),
      ),
    };
  },
};

async function triggers(tree: Node): Promise<PlacedRequirement[]> {
  const events = itemsAt(tree, 'modules', 'trigger').flatMap((trigger) => textsAt(trigger, 'events'));
  const table = events.length > 0 ? await loadEvents() : undefined;
  return events.flatMap(({ value, line }): PlacedRequirement | [] => {
    const reason = `the trigger for ${quote(value)}`;
    const anyOf = table?.get(value);
    if (anyOf) return { reason, line, confidence: 'certain', anyOf };
    return value.startsWith('avi:forge:')
      ? []
      : { reason, line, confidence: 'possible', anyScopeOf: productOfScope(value) ?? 'apis' };
  });
}

function modules(tree: Node): PlacedRequirement[] {
  const declared = [
    ...textsAt(tree, 'permissions', 'scopes').map(({ value }) => value),
    ...keysAt(tree, 'permissions', 'scopes'),
  ];
  // The documentation names only the classic scopes, and others may do as well.
  const hasOthers = declared.some((scope) => /:(jira|connect-jira)$/.test(scope));
  const entities = lookup(tree, 'app', 'storage').filter(({ type }) => type !== 'absent');
  return [
    ...entriesAt(tree, 'modules').flatMap(({ key = '', line }): PlacedRequirement[] => {
      const reason = `the module ${quote(key)}`;
      const scopes = Object.hasOwn(MODULES, key) ? MODULES[key] : undefined;
      const maybe = MAYBE_MODULES.filter(([types]) => types.test(key)).map(([, reach]) => reach);
      if (!scopes) return maybe.map((reach) => ({ ...reach, reason, line, confidence: 'possible' }));
      if (!hasOthers || !key.startsWith('jira:')) return [{ reason, line, confidence: 'certain', anyOf: [scopes] }];
      return [
        { reason, line, confidence: 'certain', isOptional: true, anyOf: [scopes] },
        { reason, line, confidence: 'possible', anyScopeOf: 'jira' },
      ];
    }),
    ...entities.map(({ line }): PlacedRequirement => ({ ...STORAGE, confidence: 'likely', line })),
  ];
}

function tokens(tree: Node): PlacedRequirement[] {
  const holders = [['remotes'], ['modules', 'remote'], ['modules', 'endpoint']].flatMap((path) =>
    itemsAt(tree, ...path),
  );
  return holders.flatMap((holder) =>
    Object.entries(TOKENS).flatMap(([token, scope]): PlacedRequirement[] => {
      const line = switchedOn(holder, `auth.${token}.enabled`);
      if (line === undefined) return [];
      return [
        { reason: quote(token), line, confidence: 'certain', anyOf: [[scope]] },
        { reason: "a remote that gets the app's token", line, confidence: 'possible', anyScopeOf: 'everything' },
      ];
    }),
  );
}

/** What is not in this file, or not in this repository, may need anything. */
function unseenParts(tree: Node): PlacedRequirement[] {
  const doubt = (reason: string, line: number): PlacedRequirement => ({
    reason,
    line,
    confidence: 'possible',
    anyScopeOf: 'everything',
  });
  const isPiece = !['app', 'modules'].every(
    (key) => keysAt(tree).includes(key) || keysAt(tree).includes('connectModules'),
  );
  const computed = [...lookup(tree, 'modules'), ...entriesAt(tree, 'modules').map(({ value }) => value)];
  return [
    ...(isPiece ? [doubt('the rest of the manifest', tree.line)] : []),
    ...computed
      .filter(({ type }) => type === 'dynamic')
      .map(({ line }) => doubt('modules that are filled in later', line)),
    ...entriesAt(tree).flatMap(({ key, line }) => (key === 'services' ? doubt('a container', line) : [])),
    ...entriesAt(tree, 'app', 'connect').flatMap(({ key, line }): PlacedRequirement | [] =>
      key === 'remote' ? { reason: 'the Connect server', line, confidence: 'possible', anyScopeOf: 'apis' } : [],
    ),
  ];
}
