// The audit of any change, from changed files to the verdict. The Action and the CLI both call this.

import { withoutRepeatedClients } from '../analysis/repeated-clients.ts';
import type { Selection } from '../descriptors/descriptor.ts';
import { DescriptorReader } from '../descriptors/reader.ts';
import { unique } from '../model/lists.ts';
import { byConcern, findingsOf, hasNews, type Report } from '../model/report.ts';
import { type Threshold, worst } from '../model/severity.ts';
import type { ChangeSet } from '../sources/change-set.ts';
import { sidesOf } from '../sources/snapshot.ts';
import { ineffectiveApprovalNotes, withoutProse } from '../verdict/approval-effects.ts';
import { type Discussion, readApprovals } from '../verdict/approvals.ts';
import { gatesOnUsage, judge } from '../verdict/judge.ts';
import type { Policy } from '../verdict/policy.ts';
import { failOnOf } from '../verdict/shared-policy.ts';
import { auditApps, type Findings } from './apps.ts';
import { hiddenDenied, mayHideDenied } from './shared-deny.ts';
import { submoduleNotes } from './submodules.ts';

export interface AuditOptions {
  /** A promise lets the policy be read in the same request as the changed files. */
  policy: Policy | Promise<Policy>;
  /** Overrides the `fail-on` of the repository's policy. */
  failOn?: Threshold;
  /** Whether to check that the app's code needs each scope that it gains. On unless it is false. */
  usage?: boolean;
  /** Adds what the command line says about files to what the policy says. */
  select?(selection: Selection): Selection;
  /** Reads the pull request's comments. It is called only when there is something to approve. */
  discussion?(): Promise<Discussion>;
  now: number;
}

export async function audit(changes: ChangeSet, options: AuditOptions): Promise<Report> {
  const { findings, policy } = await collectFindings(changes, options);
  return verdictOn(findings, changes, { ...options, policy });
}

/** The first half of an audit: reads the files, and returns the apps with something to report and the policy. */
export async function collectFindings(
  changes: ChangeSet,
  options: AuditOptions,
): Promise<{ findings: Findings; policy: Policy }> {
  const { select = (selection): Selection => selection, usage = true } = options;
  const sides = sidesOf(changes);
  const pendingPolicy = Promise.resolve(options.policy);
  const pendingReader = pendingPolicy.then((policy) => new DescriptorReader(select(policy.selection)));
  let [found, policy, reader] = await Promise.all([
    auditApps(changes, pendingReader, usage, sides),
    pendingPolicy,
    pendingReader,
  ]);

  // A repository cannot loosen the shared policy, neither by turning usage off nor by ignoring files. The two further
  // readings that this can take are rare, and `sides` keeps the files that were read.
  const { shared } = policy;
  const sharedNeedsUsage =
    shared !== undefined &&
    !reader.selection.isExplicit &&
    gatesOnUsage(shared, failOnOf(policy, options.failOn).failOn);
  if (sharedNeedsUsage && !usage) found = await auditApps(changes, reader, true, sides);
  const apps = found.apps.filter(hasNews);
  if (shared && mayHideDenied(policy)) {
    const unhidden = await auditApps(changes, new DescriptorReader(select(shared.selection)), sharedNeedsUsage, sides);
    apps.push(...hiddenDenied(unhidden.apps, apps, shared));
  }

  const notes = [...found.notes, ...(await submoduleNotes(sides, found.apps, reader))];
  return { findings: { ...found, apps, notes }, policy };
}

/** The second half of an audit: applies the policy and the approvals to what was found. */
export async function verdictOn(
  { apps: found, notes, usageFailure }: Findings,
  changes: Pick<ChangeSet, 'base' | 'head'>,
  options: AuditOptions & { policy: Policy },
): Promise<Report> {
  const { policy, discussion } = options;
  const isApprovable = discussion !== undefined && found.some((app) => findingsOf(app).length > 0);
  const { valid = [], rejected = [] } = isApprovable ? await readApprovals(await discussion(), policy.approvers) : {};
  const approvals = withoutProse(valid, found);
  const { failOn, isShared } = failOnOf(policy, options.failOn);
  const today = new Date(options.now).toISOString().slice(0, 10);
  const isJudgedAlike = (path: string, other: string): boolean =>
    [...policy.allow, ...(policy.shared?.allow ?? [])].every(({ appliesTo }) => appliesTo(path) === appliesTo(other));
  const apps = byConcern(
    withoutRepeatedClients(found, isJudgedAlike).map((app) => judge(app, { policy, failOn, approvals, today })),
  );

  const findings = apps.flatMap(findingsOf);
  const isBlocked = findings.some(({ blocking }) => blocking);
  const hasUnacceptedFindings = isBlocked || (failOn === 'never' && findings.some(({ accepted }) => !accepted));
  const lacksUsage = usageFailure !== undefined && gatesOnUsage(policy, failOn);
  return {
    base: changes.base,
    head: changes.head,
    verdict: isBlocked || lacksUsage || policy.status?.errors.length ? 'fail' : 'pass',
    severity: worst(findings),
    failOn,
    apps,
    approvers: discussion && policy.approvers,
    policy: policy.status,
    sharedPolicy: policy.shared && { source: policy.shared.source, setsFailOn: isShared },
    commentOn: policy.commentOn,
    notes: unique([
      ...notes,
      ...(usageFailure ? [usageFailure] : []),
      ...(policy.notes ?? []),
      ...(hasUnacceptedFindings ? [...rejected, ...ineffectiveApprovalNotes(approvals, apps)] : []),
    ]),
    usageFailure,
    lacksUsage,
  };
}
