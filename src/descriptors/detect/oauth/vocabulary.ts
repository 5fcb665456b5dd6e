// What the names that programmers choose say about the value that they are given.

/** Parts of a name for something other than a request: text for people, what a token has, or all that there is. */
const NOT_A_REQUEST = new Set(
  [
    'label labels description descriptions desc title titles help hint hints placeholder message messages msg text',
    'error errors warning doc docs info meta metadata details explanation summary display pattern regex prefix',
    'granted missing expected actual known valid invalid supported available catalog catalogue enum literal',
    'has have includes include contains contain check checks verify validate ensure is index equals starts ends normalize normalise',
  ].flatMap((line) => line.split(' ')),
);
/** Parts of a name under which everything is made up, however deep it stands. */
const MADE_UP = /^(examples?|samples?|mocks?|mocked|fakes?|fixtures?|stubs?|tests?|assert|expect|describe)$/;
/** Parts of the name of a list that says what one feature needs. The client asks for the scopes somewhere else. */
const REQUIREMENT = /^(required|requires?|requirements?|needed|needs|additional|minimum)$/;
const PART = /[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g;
const IDENTIFIER = /^[-\w$.@]{1,80}$/;

/** `jiraOAuthScopes`, `JIRA_OAUTH_SCOPES` and `jira.oauth-scopes` all end in the part `scopes`. */
function partsOf(name: string): string[] {
  return IDENTIFIER.test(name) ? (name.match(PART) ?? []).map((part) => part.toLowerCase()) : [];
}

function isScopeWord(part: string | undefined): boolean {
  return /scopes?$/.test(part ?? '');
}

/** A name such as `scope`, `JIRA_SCOPES` or `scopeList`, but not `SCOPE_LABELS` or `hasScope`. */
export function namesScopes(name: string): boolean {
  return /scope/i.test(name) && partsOf(name).some(isScopeWord) && !namesNoRequest(name);
}

export function endsInScopes(name: string): boolean {
  return isScopeWord(partsOf(name).at(-1));
}

export function namesNoRequest(name: string): boolean {
  return partsOf(name).some((part) => NOT_A_REQUEST.has(part));
}

export function namesMadeUpValues(name: string): boolean {
  return partsOf(name).some((part) => MADE_UP.test(part));
}

export function namesRequirement(name: string): boolean {
  return partsOf(name).some((part) => REQUIREMENT.test(part));
}
