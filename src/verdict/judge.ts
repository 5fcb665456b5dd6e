// Applies the policies and the approvals to each gain and problem.
import { unique } from '../model/lists.ts';
import { type AppReport, type Finding, findingsOf, isProblem, type Judgement, labelOf } from '../model/report.ts';
import { rank, reaches, type Severity, type Threshold, worstFirst } from '../model/severity.ts';
import { quote } from '../model/text.ts';
import { RULES, ruleOf } from '../rules/index.ts';
import type { Approval } from './approvals.ts';
import { acceptingNames, approvalName, isAllowedBy, isDeniedBy, isRatedBy, plainName } from './names.ts';
import type { Policy } from './policy.ts';

export interface Criteria {
  policy: Policy;
  failOn: Threshold;
  approvals: Approval[];
  /** As YYYY-MM-DD, in UTC. */
  today: string;
}

/** The app with each finding rated, and marked as denied, accepted or blocking. `deny` wins, then `allow`, then approvals. */
export function judge(app: AppReport, { policy, failOn, approvals, today }: Criteria): AppReport {
  // Reversed, so that the first person who approved a name is the one who is kept.
  const approverOf = new Map(
    approvals
      .filter(({ path }) => path === app.path)
      .toReversed()
      .flatMap(({ by, names }) => names.map((name) => [plainName(name), by])),
  );
  const policies = policy.shared ? [policy.shared, policy] : [policy];
  const decidedBy = (decider: Policy): Pick<Judgement, 'decidedBy'> =>
    policy.shared ? { decidedBy: decider === policy.shared ? 'shared-policy' : 'repository-policy' } : {};
  const notes = [...app.notes];

  const decide = <F extends Finding>(finding: F): F => {
    const rating = app.fixture ? undefined : ratingOf(finding, policy, notes);
    const rated = { ...finding, severity: rating ?? finding.severity };
    const denier = policies.find((each) => denies(each, finding));
    if (denier) return { ...rated, denied: true, blocking: true, ...decidedBy(denier) };

    const allowances = policies.flatMap((owner) =>
      owner.allow.filter(({ appliesTo }) => appliesTo(app.path)).map((entry) => ({ ...entry, owner })),
    );
    const matching = allowances.filter(({ grant }) => isAllowedBy(grant, finding, app));
    const allowance = matching.find(({ until }) => until === undefined || today <= until);
    if (allowance)
      return { ...rated, accepted: { by: 'policy', reason: allowance.reason }, ...decidedBy(allowance.owner) };
    for (const { grant, until } of matching)
      notes.push(`The policy's \`allow\` entry for ${quote(grant)} expired on ${until}.`);
    const isOpenEnded = isProblem(finding) && ruleOf(finding.rule).openEnded;
    if (isOpenEnded && allowances.some(({ grant }) => grant === labelOf(finding))) {
      notes.push(
        `The policy's \`allow\` entry for ${quote(labelOf(finding))} does not count, because this rule is allowed for one version of a file at a time: it must be named ${quote(approvalName(finding, app))}.`,
      );
    }

    const [by] = acceptingNames(finding, app).flatMap((name) => approverOf.get(plainName(name)) ?? []);
    if (by) return { ...rated, accepted: { by, isApproval: true } };
    const mayBlock = !isAdvice(finding) || rating !== undefined;
    return mayBlock && reaches(rated.severity, failOn) ? { ...rated, blocking: true } : rated;
  };

  const [gained, problems] = [app.gained.map(decide).sort(worstFirst), app.problems.map(decide).sort(worstFirst)];
  return { ...app, gained, problems, notes: unique(notes) };
}

export function denies({ deny }: Policy, finding: Finding): boolean {
  return deny.some((pattern) => mayMatch(pattern, finding) && isDeniedBy(pattern, finding));
}

/**
 * The severity that the policies give a finding, if they name it. Beside a shared policy, the repository can only raise
 * a severity: the built-in one is the floor where the shared policy has none. That adds a line to `notes`.
 */
function ratingOf(finding: Finding, policy: Policy, notes: string[]): Severity | undefined {
  const own = ratingIn(policy, finding);
  if (!policy.shared) return own;
  const shared = ratingIn(policy.shared, finding);
  const floor = shared ?? finding.severity;
  if (own !== undefined && rank(own) >= rank(floor)) return own;
  const name = quote(labelOf(finding));
  if (own !== undefined)
    notes.push(`${name} stays ${floor}: under a shared policy, the repository's policy can only raise a severity.`);
  else if (floor !== finding.severity) notes.push(`The shared policy rates ${name} ${floor}.`);
  return own === undefined && shared === undefined ? undefined : floor;
}

/** An exact name wins over a pattern. */
function ratingIn({ severity }: Policy, finding: Finding): Severity | undefined {
  const ratings = Object.entries(severity).filter(
    ([pattern]) => mayMatch(pattern, finding) && isRatedBy(pattern, finding),
  );
  return (ratings.find(([pattern]) => !pattern.includes('*')) ?? ratings[0])?.[1];
}

function isAdvice(finding: Finding): boolean {
  return isProblem(finding) && ruleOf(finding.rule).advice === true;
}

/** Wildcards do not match advice rules, so that policies written before a rule existed do not start failing. */
function mayMatch(pattern: string, finding: Finding): boolean {
  return !isAdvice(finding) || plainName(pattern) === labelOf(finding);
}

/** Whether a rule about usage could fail the gate. If so, the gate also fails when usage cannot be worked out. */
export function gatesOnUsage(policy: Policy, failOn: Threshold): boolean {
  const usageRules = RULES.filter(({ checkUsage, checkHosts }) => checkUsage || checkHosts);
  const isUsageRule = (pattern: string): boolean => usageRules.some(({ id }) => id === plainName(pattern));
  return (
    policy.deny.some(isUsageRule) ||
    Object.entries(policy.severity).some(([pattern, severity]) => isUsageRule(pattern) && reaches(severity, failOn)) ||
    (policy.shared !== undefined && gatesOnUsage(policy.shared, failOn))
  );
}

/** The fewest names that accept everything that blocks an app and is not denied. */
export function namesToApprove(app: AppReport): string[] {
  const blockers = findingsOf(app).filter(({ blocking, denied }) => blocking && !denied);
  const all = new Set(blockers.map((finding) => approvalName(finding, app)));
  const needed = blockers.filter(
    (finding) => !acceptingNames(finding, app).some((name) => name !== approvalName(finding, app) && all.has(name)),
  );
  return unique(needed.map((finding) => approvalName(finding, app)));
}
