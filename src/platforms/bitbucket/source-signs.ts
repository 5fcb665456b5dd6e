// What shows, in the source of a Bitbucket Connect app, that a scope is needed though no API path is written.
import { mayUseAny, type SourceSign } from '../needs.ts';
import { EXTENDED_SELF_LINK, GIT_CLONE, GIT_PUSH } from '../source-signs.ts';

const NEAR_BITBUCKET = /bitbucket|x-token-auth/i;

export const SOURCE_SIGNS: SourceSign[] = [
  EXTENDED_SELF_LINK,
  { pattern: GIT_CLONE, beside: NEAR_BITBUCKET, reason: 'a git clone', confidence: 'likely', anyOf: [['repository']] },
  {
    pattern: GIT_PUSH,
    beside: NEAR_BITBUCKET,
    reason: 'a git push',
    confidence: 'likely',
    anyOf: [['repository:write']],
  },
  // `html` and `avatar` links are not part of the API, and `self` leads to what was already read.
  {
    ...mayUseAny("code that follows a link from Bitbucket's reply", 'bitbucket'),
    pattern: /\blinks\W(?!\W{0,3}(?:html|avatar|self)\b)[^\n]{0,40}\bhref\b/,
  },
];
