// What shows, in the source of a Jira or Confluence Connect app, that a scope is needed though no API path is written.
import { mayUse, mayUseAny, type SourceSign } from '../needs.ts';
import { EXTENDED_SELF_LINK } from '../source-signs.ts';

const IMPERSONATION =
  /\basUser(ByAccountId)?\s*\(|authenticatedAs(HostActor)?\s*\(|grant-type:jwt-bearer|oauth-2-authorization-server/;

export const SOURCE_SIGNS: SourceSign[] = [
  EXTENDED_SELF_LINK,
  { ...mayUseAny('a path that is joined from segments', 'apis'), pattern: /["']rest["']\s*[,/]\s*["']api["']/ },
  { pattern: IMPERSONATION, reason: 'code that acts as a user', confidence: 'likely', anyOf: [['ACT_AS_USER']] },
  // Once the app has the scope, a server's client acts as the user of the incoming request without being told to.
  {
    ...mayUse('a client that can act as a user', 'ACT_AS_USER'),
    pattern: /\bhttpClient\b|RestTemplate|RestClient|oauthClientId/,
  },
  { ...mayUse("Connect's JavaScript API", 'READ'), pattern: /\bAP\.(jira|confluence|context|user|require)\b/ },
  { ...mayUse('`setContentProperty`', 'WRITE'), pattern: /\bsetContentProperty\b/ },
  { ...mayUse('code that reads `emailAddress`', 'ACCESS_EMAIL_ADDRESSES'), pattern: /emailAddress/ },
];
