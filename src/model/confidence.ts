/** How sure the analysis is that a line of an app does what it seems to do. All of `src/usage` uses this one scale. */
export type Confidence =
  /** It does. This marks a scope as used, and reports one that is missing. */
  | 'certain'
  /** It probably does. This marks a scope as used, and never reports one that is missing. */
  | 'likely'
  /** It might. This proves nothing, and keeps a scope from being called unused. */
  | 'possible';

const SUREST_FIRST: Confidence[] = ['certain', 'likely', 'possible'];

/** A conclusion is only as sure as its least sure step. */
export function lowestConfidence(first: Confidence, ...others: Confidence[]): Confidence {
  return SUREST_FIRST.findLast((level) => others.includes(level) || level === first) ?? first;
}

export function bySurestFirst(a: { confidence: Confidence }, b: { confidence: Confidence }): number {
  return SUREST_FIRST.indexOf(a.confidence) - SUREST_FIRST.indexOf(b.confidence);
}
