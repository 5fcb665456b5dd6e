// The one way through: changed files, descriptors, grants, report, verdict. The Action and the CLI both call this.

import type { Selection } from '../descriptors/descriptor.ts';
import { DescriptorReader } from '../descriptors/reader.ts';
import { unique } from '../model/lists.ts';
import { byConcern, findingsOf, hasNews, type Report } from '../model/report.ts';
import { type Threshold, worst } from '../model/severity.ts';
import type { ChangeSet } from '../sources/change-set.ts';
import { type Context, readApprovals } from '../verdict/approvals.ts';
import { gatesOnAdvice, judge, misdirected, withoutProse } from '../verdict/judge.ts';
import type { Policy } from '../verdict/policy.ts';
import { type Findings, findingsOn } from './apps.ts';

export interface AuditOptions {
  /** May still be on its way, so that it shares a request with the files. */
  policy: Policy | Promise<Policy>;
  /** Beats the policy's own. */
  failOn?: Threshold;
  /** Whether to say if the app's code needs each scope that it gains. On unless it is false. */
  usage?: boolean;
  /** Adds what the command line says about files to what the policy says. */
  select?(selection: Selection): Selection;
  /** The pull request's conversation. It is asked for only when there is something to approve. */
  discussion?(): Promise<Context>;
  now: number;
}

export async function audit(changes: ChangeSet, options: AuditOptions): Promise<Report> {
  const { news, policy } = await newsIn(changes, options);
  return verdictOn(news, changes, { ...options, policy });
}

/** The apps that have something to say, and the policy to judge them by. All files are read here. */
export async function newsIn(changes: ChangeSet, options: AuditOptions): Promise<{ news: Findings; policy: Policy }> {
  const { select = (selection): Selection => selection, usage = true } = options;
  const pending = Promise.resolve(options.policy);
  const reader = pending.then((policy) => new DescriptorReader(select(policy.selection)));
  const [found, policy] = await Promise.all([findingsOn(changes, reader, usage), pending, reader]);
  return { news: { ...found, apps: found.apps.filter(hasNews) }, policy };
}

/** Applies the policy and the approvals to what was found. */
export async function verdictOn(
  { apps: news, notes, needFailure }: Findings,
  changes: Pick<ChangeSet, 'base' | 'head'>,
  options: AuditOptions & { policy: Policy },
): Promise<Report> {
  const { policy, discussion } = options;
  const isApprovable = discussion !== undefined && news.some((app) => findingsOf(app).length > 0);
  const { valid = [], rejected = [] } = isApprovable ? await readApprovals(await discussion(), policy.approvers) : {};
  const approvals = withoutProse(valid, news);
  const failOn = (policy.isBroken ? undefined : options.failOn) ?? policy.failOn ?? 'never';
  const today = new Date(options.now).toISOString().slice(0, 10);
  const apps = byConcern(news.map((app) => judge(app, { policy, failOn, approvals, today })));

  const findings = apps.flatMap(findingsOf);
  const isBlocked = findings.some(({ blocking }) => blocking);
  const isOpen = isBlocked || (failOn === 'never' && findings.some(({ accepted }) => !accepted));
  const lacksNeed = needFailure !== undefined && gatesOnAdvice({ policy, failOn });
  return {
    base: changes.base,
    head: changes.head,
    verdict: isBlocked || lacksNeed || policy.status?.errors.length ? 'fail' : 'pass',
    severity: worst(findings),
    failOn,
    apps,
    approvers: discussion && policy.approvers,
    policy: policy.status,
    notes: unique([
      ...notes,
      ...(needFailure ? [needFailure] : []),
      ...(policy.notes ?? []),
      ...(isOpen ? [...rejected, ...misdirected(approvals, apps)] : []),
    ]),
    needFailure,
    lacksNeed,
  };
}
