// Recognises a URL that an API's reply gave: the link to the next page, or an object's link to itself.
// Reading one repeats a call that was already made, so it needs no further scope.
import type { Evaluator } from '../../syntax/evaluate/evaluate.ts';
import { isTextual, PLACEHOLDER, type Value } from '../../syntax/tree.ts';

const LINK_FIELDS = ['next', 'nextPage', 'self'];
/** What may stand before a link that is given relative to the site. */
const SITE = /^(https?:\/\/[^/]*)?(\/wiki)?\/?$/;

export function isLinkFromReply(url: Value, { unknowns }: Evaluator): boolean {
  const last = unknowns.holesIn(url).at(-1);
  const steps = (last && unknowns.traitsOf(last).origin?.steps) ?? [];
  // `iterator.next()` is a call, and `step.next.path` is a field of something else.
  const endsLink = (index: number): boolean => {
    const [next, afterNext] = steps.slice(index + 1);
    return next === undefined || next === 'href' || (typeof next === 'string' && typeof afterNext === 'object');
  };
  const isLink = steps.some((step, index) => typeof step === 'string' && LINK_FIELDS.includes(step) && endsLink(index));
  return isLink && (url === last || (isTextual(url) && SITE.test(url.value.replace(PLACEHOLDER, ''))));
}
