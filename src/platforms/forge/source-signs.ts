// What shows, in the source of a Forge app, that a scope is needed though no API path is written.
import { quote } from '../../model/text.ts';
import { mayUse, mayUseAny, type Requirement, type SourceSign } from '../needs.ts';
import type { ScopeSet } from '../operations.ts';
import { GIT_CLONE, GIT_PUSH } from '../source-signs.ts';

const FORGE_API = /@forge\/api/;
const UI_KIT = /@forge\/(react|ui)/;

export const STORAGE: Requirement = { reason: "Forge's storage", confidence: 'certain', anyOf: [['storage:app']] };

/** From the surest sign to the least sure. */
const STORAGE_SIGNS: SourceSign[] = [
  {
    ...STORAGE,
    pattern: /(?<![\w$.])(api\.)?storage\s*\.\s*(get|set|delete|query|entity)\w*\s*[(<]/,
    beside: /\bstorage\b[^;]{0,200}@forge\/api/,
  },
  { ...STORAGE, pattern: /\bkvs\s*\.\s*\w+\s*[(<]/, beside: /@forge\/kvs/ },
  { ...STORAGE, confidence: 'likely', pattern: /\bstorage\s*\.\s*\w+\s*[(<]/, beside: FORGE_API },
  { ...STORAGE, confidence: 'likely', pattern: /['"]@forge\/(kvs|storage)['"]/ },
  {
    ...STORAGE,
    confidence: 'likely',
    pattern: /\b(storage|store)\b/,
    beside: /\b(storage|store)\b[^;]{0,200}@forge\/api|\b(api|forge\w*)\.(storage|store)\b/,
  },
  { ...STORAGE, confidence: 'possible', pattern: /\bstorage\b\s*[,:;)}]/, beside: FORGE_API },
  {
    ...mayUse('a package that can store data', 'storage:app'),
    pattern: /['"]@forge\/(cache|object-store|os)['"]|export \* from ['"]@forge\/api/,
  },
];

/**
 * The signs of a UI Kit hook. It has one list of alternatives for each request that it can make. An app may never make
 * the later ones, so the scopes are optional. A hook that is imported and not called may be called by another name.
 */
function hookSigns(name: string, ...requests: ScopeSet[][]): SourceSign[] {
  return requests.flatMap((anyOf): SourceSign[] => {
    const sign = { beside: UI_KIT, reason: quote(name), anyOf };
    return [
      { ...sign, pattern: new RegExp(`\\b${name}\\s*[(<]`), confidence: 'certain', isOptional: true },
      { ...sign, pattern: new RegExp(`\\b${name}\\b`), confidence: 'possible' },
    ];
  });
}

const PROPERTY_SIGNS: SourceSign[] = [
  ...hookSigns(
    'useIssueProperty',
    [['read:jira-work'], ['read:issue.property:jira']],
    [['write:jira-work'], ['write:issue.property:jira']],
  ),
  // Few apps call the hook's function that deletes the property.
  {
    pattern: /\buseIssueProperty\b/,
    beside: UI_KIT,
    reason: '`useIssueProperty`',
    confidence: 'possible',
    anyOf: [['write:jira-work'], ['delete:issue.property:jira']],
  },
  ...hookSigns('useContentProperty', [['read:page:confluence', 'write:page:confluence']]),
  ...hookSigns('useSpaceProperty', [['read:space:confluence', 'write:space:confluence']]),
  // Earlier versions of the hooks, and the `properties` API, went through Confluence's first API.
  {
    ...mayUse(
      'code that uses a Confluence property',
      'read:confluence-props',
      'write:confluence-props',
      'read:confluence-content.summary',
      'read:confluence-space.summary',
      'read:content.property:confluence',
      'write:content.property:confluence',
      'read:space.property:confluence',
      'write:space.property:confluence',
    ),
    pattern: /\buse(Content|Space)Property\b|\.onConfluence(Page|Space)\(/,
  },
  {
    ...mayUse(
      'code that uses a Jira property',
      'read:jira-work',
      'write:jira-work',
      'manage:jira-project',
      ...['read', 'write', 'delete'].flatMap((verb) => [
        `${verb}:issue.property:jira`,
        `${verb}:project.property:jira`,
      ]),
    ),
    pattern: /\.onJira(Issue|Project)\(/,
  },
];

/** `authorize()` calls the permission check of Jira or of Confluence. */
const AUTHORIZE_SIGNS: SourceSign[] = [
  {
    pattern: /\.onConfluenceContent\(/,
    beside: /\bauthorize\b/,
    reason: '`authorize()`',
    confidence: 'likely',
    anyOf: [['read:confluence-content.permission'], ['read:content.permission:confluence']],
  },
  { ...mayUse('`authorize()`', 'read:permission:jira'), pattern: /\.onJira\w*\(/, beside: /\bauthorize\b/ },
];

export const SOURCE_SIGNS: SourceSign[] = [
  ...STORAGE_SIGNS,
  ...PROPERTY_SIGNS,
  ...AUTHORIZE_SIGNS,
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
  // Without the scope, Jira leaves this field out of a workflow validator's event.
  {
    pattern: /\.modifiedFields\b|[{,]\s*modifiedFields\s*[,}]/,
    beside: /\bresult\b/,
    reason: 'a validator that reads `modifiedFields`',
    confidence: 'likely',
    anyOf: [['read:jira-work']],
  },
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
    ...mayUseAny('a request to an API for which Atlassian lists no scopes', 'apis'),
    pattern: /\brequest(Graph|Atlassian|TeamworkGraph|ConnectedData|Compass)\b/,
  },
  { ...mayUseAny('a request function that is chosen at run time', 'apis'), pattern: /\bas(App|User)\(\)\s*\[\w/ },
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
