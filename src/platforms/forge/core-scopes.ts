// The Forge scopes for Bitbucket and those renamed from Connect. Other platforms need them too, so they are kept
// apart from the large tables, which load on demand.
import type { Severity } from '../../model/severity.ts';
import type { ScopeInfo } from '../catalogue.ts';
import { connectScopesOf, forgeSpelling, PRODUCT_ADMIN } from '../connect/scopes.ts';

/** Each is rated as its Connect counterpart, where it has one. */
const BITBUCKET: Record<string, [Severity, string]> = {
  'read:repository': ['medium', 'Read repositories and their source, and post build statuses and commit comments'],
  'write:repository': ['high', 'Push commits, create and delete branches and tags, and fork'],
  'admin:repository': ['critical', 'Create repositories and change their settings, branch rules and default reviewers'],
  'delete:repository': ['critical', 'Delete repositories'],
  'read:pullrequest': ['medium', 'Read pull requests, comment on them and manage their tasks'],
  'write:pullrequest': ['high', 'Create, approve, merge and decline pull requests'],
  'read:project': ['medium', 'Read projects and their permissions'],
  'admin:project': ['critical', 'Create, change and delete projects'],
  'read:workspace': ['medium', 'Read the workspace and its members'],
  'admin:workspace': ['critical', 'Create, change and delete the workspace'],
  'read:user': ['medium', "Read users' profiles"],
  'read:pipeline': ['medium', 'Read pipelines, their logs and their variables'],
  'write:pipeline': ['high', 'Start and stop pipelines, and change their schedules and caches'],
  'admin:pipeline': ['critical', 'Set the variables, keys and environments that builds run with'],
  'read:runner': ['low', 'List the runners that execute pipelines'],
  'write:runner': ['critical', 'Create, change and delete the runners that execute pipelines'],
  'read:permission': ['medium', 'See who has access to repositories and projects'],
  'write:permission': ['critical', 'Give users and groups access to repositories and projects'],
  'delete:permission': ['critical', 'Take access away from users and groups'],
};

const VERB = /^(admin|manage|act-as-user|write|delete|read|readonly|search):/;

export function hasForgeVerb(name: string): boolean {
  return VERB.test(name);
}

/** The scopes with weaker verbs on the same resource. People expect them to be implied, and on Forge they are not. */
export function weakerThan(name: string): string[] {
  const verbs = ['read', ...(/^(admin|delete):/.test(name) ? ['write'] : [])];
  return verbs.map((verb) => name.replace(/^[^:]+/, verb)).filter((other) => other !== name);
}

export const BITBUCKET_SCOPES: Record<string, ScopeInfo> = Object.fromEntries(
  Object.entries(BITBUCKET).map(([name, [severity, allows]]) => {
    const not = weakerThan(name).filter((other) => other in BITBUCKET);
    return [`${name}:bitbucket`, { severity, allows, not: not.map((other) => `${other}:bitbucket`) }];
  }),
);

/** The Connect scopes under their Forge names. Atlassian does not say that their chain still holds. */
function renamedRows(product: 'jira' | 'confluence'): [string, ScopeInfo][] {
  const catalogue = connectScopesOf(product);
  const foreign: string = PRODUCT_ADMIN[product === 'jira' ? 'confluence' : 'jira'];
  return catalogue.names.flatMap((name): [string, ScopeInfo][] => {
    const info = name === foreign ? undefined : catalogue.get(name);
    const likely = info?.implies?.map((implied) => forgeSpelling(implied, product));
    return info ? [[forgeSpelling(name, product), { severity: info.severity, allows: info.allows, likely }]] : [];
  });
}

export const RENAMED_SCOPES = Object.fromEntries([...renamedRows('jira'), ...renamedRows('confluence')]);
