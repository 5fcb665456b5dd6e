// A policy, as the audit uses it once its file is read.
import { EVERY_FILE, type Selection } from '../descriptors/descriptor.ts';
import type { PolicyStatus } from '../model/report.ts';
import type { Severity, Threshold } from '../model/severity.ts';

export const DEFAULT_POLICY_PATH = '.github/scope-audit.yml';

/** An entry of `allow`. */
export interface Allowance {
  grant: string;
  appliesTo(path: string): boolean;
  reason?: string;
  /** The last day on which it counts, in UTC. */
  until?: string;
}

export interface Policy {
  failOn?: Threshold;
  commentOn?: Threshold;
  /** The logins and teams that may approve. Anyone with write access when empty, and nobody when undefined. */
  approvers?: string[];
  /** What `ignore` and `descriptors` say. It is `EVERY_FILE` itself when the policy has neither. */
  selection: Selection;
  allow: Allowance[];
  deny: string[];
  severity: Record<string, Severity>;
  status?: PolicyStatus;
  notes?: string[];
  /** It stands in for a policy that cannot be read. The `fail-on` input does not override it. */
  isBroken?: true;
  /** The organization's policy. Its `failOn`, `allow`, `deny` and `severity` apply beside this one's. */
  shared?: SharedPolicy;
}

export interface SharedPolicy extends Policy {
  /** Where it was read from, as the user wrote that. */
  source: string;
}

export type PolicyErrors = PolicyStatus['errors'];

export const NO_POLICY: Policy = { approvers: [], selection: EVERY_FILE, allow: [], deny: [], severity: {} };
