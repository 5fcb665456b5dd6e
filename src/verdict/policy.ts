import { EVERY_FILE, type Selection } from '../descriptors/descriptor.ts';
import type { PolicyStatus } from '../model/report.ts';
import type { Severity, Threshold } from '../model/severity.ts';

export const DEFAULT_POLICY_PATH = '.github/scope-audit.yml';

export interface Allowance {
  grant: string;
  appliesTo(path: string): boolean;
  reason?: string;
  /** The last day on which it counts, in UTC. */
  until?: string;
}

export interface Policy {
  failOn?: Threshold;
  /** Logins and teams. Anyone with write access when empty, nobody when absent. */
  approvers?: string[];
  selection: Selection;
  allow: Allowance[];
  deny: string[];
  severity: Record<string, Severity>;
  status?: PolicyStatus;
  notes?: string[];
  /** It stands in for one that cannot be read, and no input beats it. */
  isBroken?: true;
}

export type Mistakes = PolicyStatus['errors'];

export const NO_POLICY: Policy = { approvers: [], selection: EVERY_FILE, allow: [], deny: [], severity: {} };
