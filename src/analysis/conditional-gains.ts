// The gains that only show when the scopes that an app may hold are told from those that it must hold.
import { compareScopes, holds } from '../descriptors/changes/may-and-must.ts';
import type { Pair } from '../descriptors/descriptor.ts';
import type { Grant } from '../model/grant.ts';
import { ordered } from './diff.ts';
import { powerOrEmpty, type Reading } from './reading.ts';

const WAS_CONDITIONAL = 'Before this change the app held it only under a condition.';
const WAS_NAMED = 'The app may have held it before: its scopes were unknown, and its code named this one.';
const IS_NAMED = 'The scopes are unknown, and the code that sets them now names this one.';

/** `gains` are those of the plain comparison, which credits the base with every scope that it may hold. */
export function withConditionalGains(gains: Grant[], pair: Pair, { before, after }: Reading): Grant[] {
  const { nowCertain, namedInBase, namedInHead } = compareScopes(pair, before, after);
  const couldHave = [...powerOrEmpty(before).grants, ...namedInBase, ...gains];
  const newlyNamed = [...namedInHead.values()].flat().filter((grant) => !holds(couldHave, grant));
  const noted =
    (note: string) =>
    (grant: Grant): Grant => ({ ...grant, note: grant.note ? `${grant.note} ${note}` : note });
  return ordered([
    ...gains.map((grant) => (grant.kind === 'scope' && holds(namedInBase, grant) ? noted(WAS_NAMED)(grant) : grant)),
    ...nowCertain.map(noted(WAS_CONDITIONAL)),
    ...newlyNamed.map(noted(IS_NAMED)),
  ]);
}
