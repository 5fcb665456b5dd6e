// What the names that programmers choose say about the value that they are given.

/** Parts of a name for something other than a request: text for people, what a token has, or all that there is. */
const NOT_A_REQUEST = partPattern(
  'labels? descriptions? desc titles? help hints? placeholder messages? msg text errors? warning docs? info',
  'meta metadata details explanation summary display pattern regex prefix',
  'granted missing expected actual known valid invalid supported available catalog catalogue enum literal',
  'has have includes? contains? checks? verify validate ensure is index equals starts ends normali[sz]e',
);
/** Parts of a name under which everything is made up, however deep it stands. */
const MADE_UP = partPattern('examples? samples? mocks? mocked fakes? fixtures? stubs? tests? assert expect describe');
/** Parts of the name of a list that says what one feature needs. The client asks for the scopes somewhere else. */
const REQUIREMENT = partPattern('required requires? requirements? needed needs additional minimum');
const IDENTIFIER = /^[-\w$.@]{1,80}$/;

/** Fits a name that has one of the words as a whole part: `help`, `scopeHelp`, `SCOPE_HELP` or `scope-help`. */
function partPattern(...lines: string[]): RegExp {
  const words = lines.flatMap((line) => line.split(' '));
  const capitalised = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1));
  const [lower, upper] = [words.join('|'), words.join('|').toUpperCase()];
  return new RegExp(
    `(?:(?<![A-Za-z])(?:${lower})|${capitalised.join('|')})(?![a-z])|(?<![A-Z])(?:${upper})(?![A-Za-z])`,
  );
}

/** A name such as `scope`, `JIRA_SCOPES` or `scopeList`, but not `scoped`, `SCOPE_LABELS` or `hasScope`. */
export function namesScopes(name: string): boolean {
  return /[Ss]copes?(?![a-z])|SCOPES?(?![A-Z])/.test(name) && IDENTIFIER.test(name) && !namesNoRequest(name);
}

export function endsInScopes(name: string): boolean {
  return /scopes?$/i.test(name);
}

export function namesNoRequest(name: string): boolean {
  return NOT_A_REQUEST.test(name);
}

export function namesMadeUpValues(name: string): boolean {
  return MADE_UP.test(name) && IDENTIFIER.test(name);
}

export function namesRequirement(name: string): boolean {
  return REQUIREMENT.test(name);
}
