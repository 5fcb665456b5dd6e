// The words for whether an app needs a scope. All of it is safe as Markdown and as plain text.
import type { Evidence, Grant } from '../model/grant.ts';
import { numeral, quote } from '../model/text.ts';
import { nameScopes } from '../model/usage.ts';

export type Needed = Pick<Grant, 'need' | 'evidence' | 'weaker'> & Partial<Pick<Grant, 'kind'>>;
/** How to show a place, such as with a link. */
export type ShowPlace = (evidence: Evidence) => string;

export const plainPlace: ShowPlace = ({ file, line }) => quote(`${file}:${line}`);

/** The operation, trigger or module that needs a scope. */
export function whatNeedsIt({ operation, reason }: Evidence): string {
  return operation ? quote(operation) : (reason ?? '');
}

/** Why a scope is unknown or unused, and where. */
export function reasonAt(evidence: Evidence, show: ShowPlace): string {
  return `${evidence.reason ?? whatNeedsIt(evidence)} (${show(evidence)})`;
}

export function inItsPlace(scopes: string[] = []): string | undefined {
  return scopes.length > 0 ? `${nameScopes(scopes)} would do` : undefined;
}

export function andMore(evidence: readonly Evidence[]): string {
  return evidence.length > 1 ? ` and ${numeral(evidence.length - 1)} more` : '';
}

/** A sentence, or nothing when usage was not checked. */
export function needSentence(
  { need, evidence = [], weaker }: Needed,
  show: ShowPlace = plainPlace,
): string | undefined {
  const [first] = evidence;
  if (need === 'unused' && first) return `Not needed: ${reasonAt(first, show)}.`;
  if (need === 'unused') return ['No use found', inItsPlace(weaker)].filter(Boolean).join('; ').concat('.');
  if (!first) return undefined;
  if (need === 'unknown') return `Cannot tell whether it is needed: ${reasonAt(first, show)}.`;
  const subject = whatNeedsIt(first);
  return `Needed by ${subject}${subject.includes(',') ? ',' : ''} at ${show(first)}${andMore(evidence)}.`;
}

/** When one line leaves every scope and address unknown, this says so once for them all. */
export function sharedDoubt(grants: readonly Needed[], show: ShowPlace = plainPlace): string | undefined {
  const scopes = grants.filter(({ need }) => need);
  const causes = scopes.map(({ need, evidence: [first] = [] }) =>
    need === 'unknown' && first ? reasonAt(first, show) : undefined,
  );
  const [cause] = causes;
  if (!cause || causes.some((other) => other !== cause)) return undefined;
  const hasAddress = scopes.some(({ kind }) => kind === 'egress');
  const [one, several] = hasAddress ? ['this address', 'each of these'] : ['this scope', 'each of these scopes'];
  return `Cannot tell whether the app needs ${scopes.length > 1 ? several : one}: ${cause}.`;
}
