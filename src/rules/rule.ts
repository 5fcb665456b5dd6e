// What a rule is. Each other file in this folder is one rule, and index.ts lists them.
import type { Pair, Selection } from '../descriptors/descriptor.ts';
import type { PlatformId } from '../model/grant.ts';
import type { UsageOfHosts } from '../model/hosts.ts';
import type { Problem } from '../model/problem.ts';
import type { Severity } from '../model/severity.ts';
import type { UsageOfScopes } from '../model/usage.ts';
import type { Power } from '../platforms/platform.ts';
import type { Unreadable } from '../syntax/limits.ts';
import type { Node } from '../syntax/tree.ts';

export interface Rule {
  /** The name in reports, policies and approvals. It is also the name of the rule's file, and never changes. */
  id: string;
  severity: Severity;
  /** One line without a full stop, for headlines and for SARIF. */
  summary: string;
  help: Help;
  /** The finding stands for content that nobody has read, so accepting it holds for one version of the file only. */
  openEnded?: true;
  /** Although the rule is open-ended, a policy may allow it by its bare name. */
  allowable?: true;
  /** The finding is advice and no new power, so it fails an audit only when the policy names the rule. */
  advice?: true;
  /** Although the rule is advice, `usage --fail-on` counts it without the policy naming it. */
  failsUsage?: true;

  /** Checks one version of a descriptor. It runs on the base and on the head, and only what is new is reported. */
  checkDescriptor?(descriptor: DescriptorFacts): Violation[];
  /** What `checkDescriptor` finds only describes each side, and is not reported. `checkChange` says what is new. */
  onlyCheckChangeReports?: true;
  /** Checks a change as a whole. Everything that it returns is reported. */
  checkChange?(change: ChangeFacts): Violation[];
  /** Checks what the app's code needs, for a change or for the app as it stands. Everything that it returns is reported. */
  checkUsage?(usage: UsageFacts): Violation[];
  /** Checks the hosts that a Forge app's code reaches. For a change it is given only what is new. */
  checkHosts?(usage: UsageOfHosts): Violation[];
}

/** The rule's section of docs/rules.md, which `explain RULE` also prints. The texts are Markdown. */
export interface Help {
  /** When the rule is raised. */
  when: string;
  /**
   * A small change that raises the rule, by path. Each file is a diff: a line starts with `+`, `-` or a space.
   * A test audits every example.
   */
  example: Record<string, string>;
  why: string;
  fix: string;
}

/** What a check returns. `severity` is given only where it differs from the rule's. */
export type Violation = Omit<Problem, 'rule' | 'severity'> & { severity?: Severity };

/** One readable version of a descriptor, with what its platform found in it. */
export interface DescriptorFacts extends Power {
  tree: Node;
  /** Absent when nothing shows which platform the descriptor is for. */
  platform?: PlatformId;
}

export interface ChangeFacts {
  pair: Pair;
  /** Each side is absent when the app is new or removed. */
  before?: Power | Unreadable;
  after?: Power | Unreadable;
  /** The file only moved, and reads the same in its new place. */
  isUnchanged: boolean;
  selection: Selection;
  /** For a head that cannot be read, the names of scopes that its text has and the base's lacks. */
  newNamesInText: string[];
}

/** What src/usage found out about the head of a change, or about an app as it stands. */
export interface UsageFacts extends UsageOfScopes {
  /** Where the descriptor lists its scopes, for a `listEdit`. */
  scopesPath: readonly string[];
  /** Absent for an app as it stands. */
  change?: {
    /** The names of the grants that the change gains. */
    gained: string[];
    /** Absent for a new app, and when the head has nothing missing or unused that could be old. */
    base?: UsageOfScopes;
    editsDescriptor: boolean;
  };
}

export function problem({ id, severity }: Rule, violation: Violation): Problem {
  return { ...violation, rule: id, severity: violation.severity ?? severity };
}
