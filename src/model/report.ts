import { EVERYTHING, type Grant, type PlatformId } from './grant.ts';
import type { Place } from './place.ts';
import type { Problem } from './problem.ts';
import { rank, reaches, type Severity, type Threshold, worst, worstFirst } from './severity.ts';

/** What the verdict adds to a gain or a problem. */
export interface Judgement {
  /** `by` is the word `policy`, or an approver's login. `isApproval` is set for a login, since one may be "policy". */
  accepted?: { by: string; reason?: string; isApproval?: true };
  denied?: true;
  /** This is a reason why the gate fails. */
  blocking?: true;
  /** Which policy denied or allowed it. Set only when there is a shared policy. */
  decidedBy?: 'shared-policy' | 'repository-policy';
}

export type Gain = Grant & Judgement;
export type JudgedProblem = Problem & Judgement;
export type Finding = Gain | JudgedProblem;
/** `derived` marks an equivalence that Atlassian does not publish. */
export type Carried = Grant & { from: string; derived?: true };

/** The Connect app that a Forge manifest takes over from. */
export interface Succession {
  path: string;
  key: string | null;
  matchedBy: 'key' | 'only-app' | 'forge-app-id';
  noCounterpart: string[];
}

/**
 * What it takes for a site to get a new version, from the most to the least: to install the app again, an admin's
 * approval, that approval for the new permissions only, or a command that the vendor runs.
 */
export const CONSENT_EFFECTS = ['reinstall', 'approval', 'permissions-wait', 'bulk-upgrade'] as const;
export type ConsentEffect = (typeof CONSENT_EFFECTS)[number];

export interface AppReport {
  path: string;
  previousPath?: string;
  platform: PlatformId;
  key: string | null;
  name: string | null;
  status: 'added' | 'modified' | 'renamed' | 'removed';
  /** Names the version that was audited: the git blob id, or a hash of those of all the files that feed it. */
  blob: string;
  /** The descriptor is a sample under a test folder, and not an app that anyone installs. */
  fixture?: true;
  /** The report lists the app as it stands, as `show` does, and does not describe a change. */
  isListed?: true;
  /** In a list of apps, the last day of Atlassian's support for its platform. */
  supportEnds?: string;
  gained: Gain[];
  lost: Grant[];
  problems: JudgedProblem[];
  /** The API operations that the gained scopes open. */
  operations: string[];
  /** What a Forge app asks for that it already held as a Connect app. These are not gains. */
  carried?: Carried[];
  succeeds?: Succession;
  /** Why the sites that have the app likely do not get this version automatically. */
  consent: string[];
  /** What it takes for them to get it: the most that any of those reasons takes. */
  consentEffect?: ConsentEffect;
  /** What rules out the "Runs on Atlassian" badge, as noun phrases. Absent where the descriptor cannot tell. */
  badgeBlockers?: string[];
  notes: string[];
  /** The effective scopes on each side, worst first. */
  before: Grant[];
  after: Grant[];
  /** Where the base had the `scopes` key that the head lacks. */
  deletedScopesLine?: number;
  /** The lines of the descriptor that the change adds or edits, in order. */
  changedLines: number[];
}

export interface PolicyStatus {
  path: string;
  edited: boolean;
  /** Mistakes in the version that the change proposes. */
  errors: { line: number; message: string }[];
}

/** Stands for a commit where the files on disk are meant. */
export const WORKING_TREE = 'working tree';
/** Stands for a commit where what is staged is meant. */
export const INDEX = 'index';

export interface Report {
  base: string | null;
  head: string;
  /** `base` is the commit that the user named, and not a merge base. */
  isDirect?: boolean;
  /** The base is the head's own commit, so the lack of findings says nothing about that commit. */
  isNothingCompared?: boolean;
  verdict: 'pass' | 'fail';
  severity: Severity | 'none';
  failOn: Threshold;
  apps: AppReport[];
  /** Who may approve: logins and teams, anyone with write access when empty, nobody when absent. */
  approvers?: string[];
  policy?: PolicyStatus;
  /** `setsFailOn` says that `failOn` is the shared policy's, which is stricter than the repository's. */
  sharedPolicy?: { source: string; setsFailOn: boolean };
  /** The lowest severity that brings a comment, where a policy sets one. */
  commentOn?: Threshold;
  /** The address of docs/rules.md, where it is known. Problems link to their rule's section there. */
  rulesUrl?: string;
  /** Why an approval or an allowance did not count. */
  notes: string[];
  /** The one of `notes` that says why usage could not be worked out. */
  usageFailure?: string;
  /** The gate fails because usage could not be worked out and the policy has a rule about it. */
  lacksUsage?: boolean;
}

export function findingsOf(app: AppReport): Finding[] {
  return [...app.problems, ...app.gained].sort(worstFirst);
}

/** Every finding of a report with its app, worst first. */
export function allFindings({ apps }: Pick<Report, 'apps'>): { app: AppReport; finding: Finding }[] {
  return apps
    .flatMap((app) => findingsOf(app).map((finding) => ({ app, finding })))
    .sort((a, b) => worstFirst(a.finding, b.finding));
}

export function isProblem(finding: Finding): finding is JudgedProblem {
  return 'rule' in finding;
}

export function fileOf({ file }: Place, { path }: Pick<AppReport, 'path'>): string {
  return file ?? path;
}

export function labelOf(finding: Finding): string {
  return isProblem(finding) ? finding.rule : finding.name;
}

export function comesWithAllScopes(finding: Finding): boolean {
  return !isProblem(finding) && finding.via[0] === EVERYTHING;
}

/** Whether a scope is shown only as part of `all-scopes`. A denied one keeps its own row, since it fails the gate. */
export function isFolded(finding: Finding): boolean {
  return comesWithAllScopes(finding) && !finding.denied;
}

/** Whether an `unused-scope` problem can be left out, because the row of that gained scope says that it is unused. */
export function isSaidByGain(finding: Finding, { gained }: AppReport): boolean {
  const isAdvice = isProblem(finding) && finding.rule === 'unused-scope' && !finding.blocking;
  return isAdvice && gained.some(({ name, need }) => name === finding.subject && need === 'unused');
}

/** Real apps come before fixtures. Of each, those that block the gate come first, then the worst, then by path. */
export function byConcern(apps: AppReport[]): AppReport[] {
  const concern = (app: AppReport): number => {
    const findings = findingsOf(app);
    return rank(worst(findings)) + (findings.some((finding) => finding.blocking) ? 10 : 0) + (app.fixture ? 0 : 20);
  };
  return apps
    .map((app) => ({ app, concern: concern(app) }))
    .sort((a, b) => b.concern - a.concern || Number(a.app.path > b.app.path) - Number(a.app.path < b.app.path))
    .map(({ app }) => app);
}

/** Whether the report is worth a comment. Fixtures and low problems alone are not. */
export function isNoteworthy({ verdict, apps, commentOn }: Report): boolean {
  const deservesComment = (app: AppReport): boolean =>
    commentOn
      ? findingsOf(app).some(({ severity }) => reaches(severity, commentOn))
      : [app.gained, app.lost, app.consent].some(({ length }) => length > 0) ||
        app.problems.some(({ severity }) => severity !== 'low');
  return verdict === 'fail' || apps.some((app) => !app.fixture && deservesComment(app));
}

/** Whether there is anything at all to report about an app. */
export function hasNews({ gained, lost, problems, carried = [], consent }: AppReport): boolean {
  return [gained, lost, problems, carried, consent].some(({ length }) => length > 0);
}
