// Rates the scopes of an OAuth client. They are those of Forge and of Bitbucket Connect.
import type { Grant } from '../../model/grant.ts';
import { lookup } from '../../syntax/tree.ts';
import { bitbucketScopes } from '../bitbucket/scopes.ts';
import { Catalogue, type ScopeInfo } from '../catalogue.ts';
import { forgeScopes, rateByName } from '../forge/scopes.ts';
import type { Reader } from '../platform.ts';
import { readScopeList } from '../scope-list.ts';
import { isOAuthScope, isOlderBitbucketScope } from './names.ts';

const OFFLINE_ACCESS: ScopeInfo = {
  severity: 'medium',
  allows: "Renew its token, and so keep the user's access while the user is away",
};

const NOTES = {
  atlassian:
    'This list is what the client asks for at sign-in. Users must authorize it again before it gets more, and it gets no scope that its app lacks in the developer console.',
  bitbucket:
    "This list is what the client expects of Bitbucket. The OAuth consumer's settings decide what a token gets, and users must authorize it again when those grow.",
};

function rowsOf(shared: Catalogue): [string, ScopeInfo][] {
  return shared.names.filter(isOAuthScope).flatMap((name): [string, ScopeInfo][] => {
    const info = shared.get(name);
    return info ? [[name, info]] : [];
  });
}

const catalogue = new Catalogue({
  ...Object.fromEntries([...rowsOf(bitbucketScopes), ...rowsOf(forgeScopes)]),
  offline_access: OFFLINE_ACCESS,
  // It assigns a project's permission scheme and sets the members of its roles, so it decides who has access. Forge rates
  // it high, as the counterpart of Connect's PROJECT_ADMIN. A client has no such counterpart.
  'manage:jira-project': { ...rateByName('manage:jira-project'), severity: 'critical' },
});

function isForBitbucket({ name }: Grant): boolean {
  return isOlderBitbucketScope(name) || name.endsWith(':bitbucket');
}

export const reader: Reader = {
  catalogue,
  describe: (scope) => catalogue.get(scope) ?? rateByName(scope),
  read(client) {
    const { grants, scopeLists } = readScopeList(lookup(client, 'scopes'), reader);
    // The rules about a list's names say what Forge or Connect would do with it, which does not hold for a client.
    return { grants, scopeLists: scopeLists.map((list) => ({ ...list, scopes: [] })) };
  },
  consent: () => [],
  notesOn: (gained) => [
    ...(gained.some((grant) => !isForBitbucket(grant)) ? [NOTES.atlassian] : []),
    ...(gained.some(isForBitbucket) ? [NOTES.bitbucket] : []),
  ],
};
