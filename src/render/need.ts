// The words for whether an app needs a scope. All of it is safe as Markdown and as plain text.
import type { Evidence, Grant } from '../model/grant.ts';
import { groupBy, unique } from '../model/lists.ts';
import { enumerateSome, numeral, quote } from '../model/text.ts';
import { nameScopes } from '../model/usage.ts';

export type Needed = Pick<Grant, 'need' | 'evidence' | 'weaker'>;
/** How to show a place, such as with a link. */
export type ShowPlace = (evidence: Evidence) => string;

const MAX_NAMED = 4;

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

/** A sentence on a used or an unused grant. `doubtsAbout` words the unknown ones. */
export function needSentence(
  { need, evidence = [], weaker }: Needed,
  show: ShowPlace = plainPlace,
): string | undefined {
  const [first] = evidence;
  if (need === 'unused' && first) return `Not needed: ${reasonAt(first, show)}.`;
  if (need === 'unused') return ['No use found', inItsPlace(weaker)].filter(Boolean).join('; ').concat('.');
  if (!first || need === 'unknown') return undefined;
  const subject = whatNeedsIt(first);
  return `Needed by ${subject}${subject.includes(',') ? ',' : ''} at ${show(first)}${andMore(evidence)}.`;
}

/** One sentence for each cause that leaves it unknown whether some of the grants are needed. */
export function doubtsAbout(grants: readonly Grant[], show: ShowPlace = plainPlace): string[] {
  const checked = grants.filter(({ need }) => need);
  const doubts = checked.flatMap(({ name, party, need, evidence: [cause] = [] }) =>
    need === 'unknown' && cause ? { name: party && party.name !== '*' ? party.name : name, cause } : [],
  );
  return [...groupBy(doubts, ({ cause }) => cause.reason ?? whatNeedsIt(cause))].map(([reason, group]) => {
    const names = unique(group.map(({ name }) => name));
    const why = names.length > 1 ? reason.replace(/ need it$/, ' need them') : reason;
    const which = enumerateSome(names.map(quote), MAX_NAMED);
    return `Cannot tell whether the app needs ${which}: ${why} (${show(group[0].cause)}).`;
  });
}
