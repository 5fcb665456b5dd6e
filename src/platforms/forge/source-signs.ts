// What shows, in the source of a Forge app, that a scope is needed though no API path is written.
import { quote } from '../../model/text.ts';
import { mayUse, mayUseAny, type Requirement, type SourceSign } from '../needs.ts';
import type { ScopeSet } from '../operations.ts';
import { GIT_CLONE, GIT_PUSH } from '../source-signs.ts';

const FORGE_API = ['@forge/api'];
const UI_KIT = ['@forge/react', '@forge/ui', '@forge/ui-jira'];

export const STORAGE: Requirement = { reason: "Forge's storage", confidence: 'certain', anyOf: [['storage:app']] };

/** From the surest sign to the least sure. */
const STORAGE_SIGNS: SourceSign[] = [
  { ...STORAGE, packages: FORGE_API, imported: 'storage', calls: ['storage.'] },
  { ...STORAGE, packages: ['@forge/kvs'], calls: ['kvs.'] },
  {
    ...STORAGE,
    confidence: 'likely',
    packages: FORGE_API,
    calls: [
      'storage.',
      'store.onJiraIssue',
      'store.onJiraProject',
      'store.onConfluencePage',
      'store.onConfluenceSpace',
    ],
  },
  { ...STORAGE, confidence: 'likely', packages: ['@forge/kvs', '@forge/storage'] },
  { ...STORAGE, confidence: 'likely', packages: FORGE_API, imported: 'storage' },
  { ...STORAGE, confidence: 'likely', packages: FORGE_API, imported: 'store' },
  { ...STORAGE, confidence: 'possible', packages: FORGE_API, words: ['storage'] },
  {
    ...mayUse('a package that can store data', 'storage:app'),
    packages: ['@forge/cache', '@forge/object-store', '@forge/os'],
  },
];

/**
 * The signs of a UI Kit hook. It has one list of alternatives for each request that it can make. An app may never make
 * the later ones, so the scopes are optional. Any other mention leaves a doubt: the hook may be called by another
 * name, or come through another package.
 */
function hookSigns(name: string, ...requests: ScopeSet[][]): SourceSign[] {
  return requests.flatMap((anyOf): SourceSign[] => {
    const sign = { reason: quote(name), anyOf };
    return [
      { ...sign, packages: UI_KIT, calls: [name], confidence: 'certain', isOptional: true },
      { ...sign, words: [name], confidence: 'possible' },
    ];
  });
}

/** A call right after `properties.onJiraIssue()` is traced. This covers a result that is kept and used later. */
function jiraPropertySign(name: string, owner: string, classicWrite: string): SourceSign {
  const granular = ['read', 'write', 'delete'].map((verb) => `${verb}:${owner}.property:jira`);
  return { ...mayUse('code that uses a Jira property', 'read:jira-work', classicWrite, ...granular), calls: [name] };
}

const PROPERTY_SIGNS: SourceSign[] = [
  ...hookSigns(
    'useIssueProperty',
    [['read:jira-work'], ['read:issue.property:jira']],
    [['write:jira-work'], ['write:issue.property:jira']],
  ),
  // Few apps call the hook's function that deletes the property.
  {
    words: ['useIssueProperty'],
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
    words: ['useContentProperty', 'useSpaceProperty', 'onConfluencePage', 'onConfluenceSpace'],
  },
  jiraPropertySign('onJiraIssue', 'issue', 'write:jira-work'),
  jiraPropertySign('onJiraProject', 'project', 'manage:jira-project'),
];

/** `authorize()` calls the permission check of Jira or of Confluence. */
const AUTHORIZE_SIGNS: SourceSign[] = [
  {
    words: ['authorize'],
    calls: ['onConfluenceContent'],
    reason: '`authorize()`',
    confidence: 'likely',
    anyOf: [['read:confluence-content.permission'], ['read:content.permission:confluence']],
  },
  {
    ...mayUse('`authorize()`', 'read:permission:jira'),
    words: ['authorize'],
    calls: ['onJira', 'onJiraIssue', 'onJiraProject'],
  },
];

export const SOURCE_SIGNS: SourceSign[] = [
  ...STORAGE_SIGNS,
  ...PROPERTY_SIGNS,
  ...AUTHORIZE_SIGNS,
  {
    words: ['reportPersonalData'],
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
    words: ['modifiedFields'],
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
    packages: UI_KIT,
    words: ['User', 'UserGroup', 'UserPicker', 'Avatar', 'AvatarStack'],
  },
  {
    ...mayUseAny('a request to an API for which Atlassian lists no scopes', 'apis'),
    words: ['requestGraph', 'requestAtlassian', 'requestTeamworkGraph', 'requestConnectedData', 'requestCompass'],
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
