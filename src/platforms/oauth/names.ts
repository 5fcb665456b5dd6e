// Which words are scopes that an OAuth client can ask for. This needs none of the large tables.
import { bitbucketScopes } from '../bitbucket/scopes.ts';
import { forgeSigns } from '../forge/signs.ts';

/** Other services have these names too, so they count only in a list with another of Atlassian's. */
const COMPANIONS = ['offline_access', 'read:me', 'read:account'];
/** Forge has these, and an OAuth client cannot ask for them. */
const FORGE_ONLY = /^(storage:app|read:app-[a-z]+-token)$|:connect-/;
/** Scopes whose form does not show that they are Atlassian's. */
const IRREGULAR = /^(import:import-configuration:cmdb|[a-z]+:cmdb-[a-z-]+:jira)$/;

/** A name that only Atlassian has, such as `read:jira-work`, `read:page:confluence` or `read:user:bitbucket`. */
export function isAtlassianScope(word: string): boolean {
  return (forgeSigns.isScope(word) && !isForgeOnly(word)) || IRREGULAR.test(word);
}

/** A name of the form that scopes have. In a list with Atlassian's, it is one that Atlassian has not published. */
export function hasFormOfScope(word: string): boolean {
  return /^[a-z_-]+(:[\w.*-]+)+$/.test(word);
}

export function isForgeOnly(word: string): boolean {
  return FORGE_ONLY.test(word);
}

/** One of Bitbucket's older names, such as `account` or `pullrequest:write`. Many are ordinary words. */
export function isOlderBitbucketScope(word: string): boolean {
  return bitbucketScopes.get(word) !== undefined;
}

/** Some clients write Bitbucket's `repository` as `repository:read`. */
export function withoutReadSuffix(word: string): string {
  return word.replace(/:read$/, '');
}

export function isCompanionScope(word: string): boolean {
  return COMPANIONS.includes(word);
}

export function isOAuthScope(word: string): boolean {
  return isAtlassianScope(word) || isOlderBitbucketScope(word) || isCompanionScope(word);
}
