// Combines a repository's policy with the one that its organization shares. judge.ts applies the rules of both.
import { EVERY_FILE, type Selection } from '../descriptors/descriptor.ts';
import { THRESHOLDS, type Threshold } from '../model/severity.ts';
import type { Policy, SharedPolicy } from './policy.ts';

export function withSharedPolicy(own: Policy, shared: SharedPolicy | undefined): Policy {
  if (!shared) return own;
  return {
    ...own,
    shared,
    notes: [...(own.notes ?? []), ...(shared.notes ?? [])],
    commentOn: stricter(own.commentOn, shared.commentOn),
    // No approval counts under a broken policy, because nobody knows what that denies.
    approvers: shared.approvers?.length && !own.isBroken ? shared.approvers : own.approvers,
    selection: own.selection === EVERY_FILE ? shared.selection : joinSelections(shared.selection, own.selection),
  };
}

/** The severity at which the gate fails. `override` is the input or flag, which cannot loosen the shared policy's. */
export function failOnOf(policy: Policy, override: Threshold | undefined): { failOn: Threshold; isShared: boolean } {
  const own = (policy.isBroken ? undefined : override) ?? policy.failOn ?? 'never';
  const failOn = stricter(own, policy.shared?.failOn) ?? own;
  return { failOn, isShared: failOn !== own };
}

function stricter(a: Threshold | undefined, b: Threshold | undefined): Threshold | undefined {
  return THRESHOLDS.find((threshold) => threshold === a || threshold === b);
}

function joinSelections(shared: Selection, own: Selection): Selection {
  const declaredPlatformOf: Selection['declaredPlatformOf'] = (path) =>
    shared.declaredPlatformOf(path) ?? own.declaredPlatformOf(path);
  return {
    declaredPlatformOf,
    isIgnored: (path) => !declaredPlatformOf(path) && (shared.isIgnored(path) || own.isIgnored(path)),
  };
}
