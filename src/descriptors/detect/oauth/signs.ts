// What a file's name and text say about an OAuth client, before it is scanned.
import { isInert, isInTestFolder, isMock, isProse, isTestFile, isVendored } from '../../../codebase/file-kinds.ts';

export const AUTHORIZE_URL = /auth\.atlassian\.com\/authorize|bitbucket\.org\/site\/oauth2\/authorize/;
/** A name that only a client of Atlassian's has a use for, such as `JIRA_CLIENT_ID` or `BitbucketStrategy`. */
export const NAMES_CLIENT = /(?:atlassian|jira|confluence|bitbucket)[._-]?(?:oauth2?[._-]?)?(?:strategy|client_?id)/i;
/** Words of a sign-in. A list without any may only describe the scopes of a Forge or Connect app. */
export const SIGN_IN =
  /oauth|authori[sz](e|ation)_?(ur[li]|endpoint)|auth\.atlassian|offline_access|client[_-]?id|redirect[_-]?ur[li]/i;

/** Every other sign has one of these in it, so one search rules out most files. */
const PRODUCT = /atlassian|jira|confluence|service(?:desk|management)|bitbucket|compass/i;
/** The end of nearly every name that only Atlassian has, written out or percent-encoded. */
const ATLASSIAN_NAME = /(?::|%3A)(?:jira|confluence|servicedesk|servicemanagement|bitbucket|compass)/i;
/** One of Bitbucket's older names, where a list could have it. */
const BITBUCKET_NAME =
  /(?:["'`=[, ]|%20)(?:account|repository|pullrequest|email|project|issue|webhook|pipeline|snippet|team|wiki|runner)(?::[a-z]+)?(?:["'`,\]&%+ \r\n]|$)/;
/** A file of more characters has such a name somewhere, so one must come within `NEAR` characters of the word "scope". */
const LARGE_FILE = 50_000;
const NEAR = 200;
/** JavaScript of more characters is a bundle. Its lists are audited in the source that it is built from. */
const MAX_SCRIPT = 200_000;
/** In these, a value needs no quotes. */
const SETTINGS_FILE =
  /\.(ya?ml|env|properties|ini|cfg|conf|toml|xml|sh|bash)(\.[\w.-]+)?$|(^|\/)(env\.[\w.-]+|\.envrc|Dockerfile[^/]*|Makefile)$/i;
/** Documentation, and the tests that `file-kinds.ts` does not know because no descriptor is mistaken for one. */
const DOCS_OR_SPECS = /(^|\/)(docs?|documentation|specs?)\/|-test\.\w+$/i;
/** An API's description lists what each of its operations needs. */
const API_DESCRIPTION = /^\s{0,8}["']?(openapi|swagger)["']?\s?:\s?["']?[23]\.|"x-atlassian-/m;

export function isSettingsFile(path: string): boolean {
  return SETTINGS_FILE.test(path);
}

/** False for nearly every file, which is then not scanned. */
export function mayHoldOAuthList(path: string, text: string): boolean {
  if (text.length > MAX_SCRIPT && /\.[cm]?js$/i.test(path)) return false;
  if (!PRODUCT.test(text) && !PRODUCT.test(path)) return false;
  const mayImportList = NAMES_CLIENT.test(text) && /scope/i.test(text);
  const mayHaveList = ATLASSIAN_NAME.test(text) || AUTHORIZE_URL.test(text) || mayHoldBitbucketList(path, text);
  if (!mayHaveList && !mayImportList) return false;
  const isPageWithLink = /\.html?$/i.test(path) && AUTHORIZE_URL.test(text);
  const isForPeople = DOCS_OR_SPECS.test(path) || (isProse(path) && !isPageWithLink) || API_DESCRIPTION.test(text);
  return !isForPeople && ![isTestFile, isInTestFolder, isMock, isVendored, isInert].some((isKind) => isKind(path));
}

function mayHoldBitbucketList(path: string, text: string): boolean {
  if (![path, text].some((part) => /bitbucket/i.test(part)) || !/scope|getClient\(/i.test(text)) return false;
  if (text.length <= LARGE_FILE) return BITBUCKET_NAME.test(text);
  return [...text.matchAll(/scope/gi)].some(({ index }) => BITBUCKET_NAME.test(text.slice(index, index + NEAR)));
}
