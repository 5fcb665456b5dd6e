// Applies the policy and the approvals to each gain and problem.
import { unique } from '../model/lists.ts';
import { type AppReport, allFindings, type Finding, findingsOf, isProblem, labelOf } from '../model/report.ts';
import { reaches, type Threshold, worstFirst } from '../model/severity.ts';
import { enumerate, nearest, quote } from '../model/text.ts';
import { RULES, ruleOf } from '../rules/index.ts';
import type { Approval } from './approvals.ts';
import { acceptingNames, approvalName, isAllowedBy, isDeniedBy, isFixedName, isRatedBy, plainName } from './names.ts';
import type { Policy } from './policy.ts';

export interface Rules {
  policy: Policy;
  failOn: Threshold;
  approvals: Approval[];
  /** As YYYY-MM-DD, in UTC. */
  today: string;
}

export function judge(app: AppReport, { policy, failOn, approvals, today }: Rules): AppReport {
  const allowances = policy.allow.filter(({ appliesTo }) => appliesTo(app.path));
  const approvers = new Map(
    approvals
      .filter(({ path }) => path === app.path)
      .toReversed()
      .flatMap(({ by, names }) => names.map((name) => [plainName(name), by])),
  );
  const notes = [...app.notes];

  const decide = <F extends Finding>(finding: F): F => {
    // Advice is younger than many policies, whose wildcards were written for power.
    const isAdvice = isProblem(finding) && ruleOf(finding.rule).advice === true;
    const counts = (pattern: string): boolean => !isAdvice || plainName(pattern) === labelOf(finding);
    const ratings = Object.entries(policy.severity).filter(
      ([pattern]) => !app.fixture && counts(pattern) && isRatedBy(pattern, finding),
    );
    const [, severity = finding.severity] = ratings.find(([pattern]) => !pattern.includes('*')) ?? ratings[0] ?? [];
    const rated = { ...finding, severity };
    if (policy.deny.some((pattern) => counts(pattern) && isDeniedBy(pattern, finding)))
      return { ...rated, denied: true, blocking: true };

    const matching = allowances.filter(({ grant }) => isAllowedBy(grant, finding, app));
    const allowance = matching.find(({ until }) => until === undefined || today <= until);
    if (allowance) return { ...rated, accepted: { by: 'policy', reason: allowance.reason } };
    for (const { grant, until } of matching) notes.push(`The allowance for ${quote(grant)} expired on ${until}.`);
    if (
      isProblem(finding) &&
      ruleOf(finding.rule).openEnded &&
      allowances.some(({ grant }) => grant === finding.rule)
    ) {
      notes.push(
        `The allowance for ${quote(finding.rule)} does not count: it must be named ${quote(approvalName(finding, app))}.`,
      );
    }

    const [by] = acceptingNames(finding, app).flatMap((name) => approvers.get(plainName(name)) ?? []);
    if (by) return { ...rated, accepted: { by, isApproval: true } };
    const mayBlock = !isAdvice || ratings.length > 0;
    return mayBlock && reaches(severity, failOn) ? { ...rated, blocking: true } : rated;
  };

  const [gained, problems] = [app.gained.map(decide).sort(worstFirst), app.problems.map(decide).sort(worstFirst)];
  return { ...app, gained, problems, notes: unique(notes) };
}

/** Whether advice about need could fail the gate. The gate cannot pass then while need is not known. */
export function gatesOnAdvice({ policy, failOn }: Pick<Rules, 'policy' | 'failOn'>): boolean {
  // Advice that has its own check of the change comes from the descriptor alone, so it is always known.
  const aboutNeed = RULES.filter(({ advice, checkChange }) => advice && !checkChange);
  const isAdvice = (pattern: string): boolean => aboutNeed.some(({ id }) => id === plainName(pattern));
  return (
    policy.deny.some(isAdvice) ||
    Object.entries(policy.severity).some(([pattern, severity]) => isAdvice(pattern) && reaches(severity, failOn))
  );
}

/** Each approval up to its first word that is no name, so that "... but not account:write" does not accept that. */
export function withoutProse(approvals: Approval[], apps: AppReport[]): Approval[] {
  const gained = new Set(apps.flatMap((app) => app.gained.map(({ name }) => name)));
  return approvals.map((approval) => {
    const prose = approval.names.findIndex(
      (name) => !gained.has(name) && !isFixedName(name) && !/^\w[\w-]*[:@]/.test(name),
    );
    // A first word is kept, so that the report can say that it accepts nothing.
    return prose < 0 ? approval : { ...approval, names: approval.names.slice(0, Math.max(1, prose)) };
  });
}

/** Why valid approvals achieve less than their authors meant. */
export function misdirected(approvals: Approval[], apps: AppReport[]): string[] {
  return approvals.flatMap(({ by, path, names }) => {
    const targets = apps.filter((app) => app.path === path);
    const who = `An approval by ${quote(by)}`;
    if (targets.length === 0) {
      const meant = nearest(
        path,
        apps.map((app) => app.path),
      );
      return `${who} does not count: ${quote(path)} gains nothing here.${meant ? ` Did they mean ${quote(meant)}?` : ''}`;
    }
    const findings = allFindings({ apps: targets });
    const useful = new Set(
      findings.flatMap(({ finding, app }) => (finding.denied ? [] : acceptingNames(finding, app).map(plainName))),
    );
    const idle = names.filter((name) => !useful.has(plainName(name))).slice(0, 5);
    if (idle.length === 0) return [];
    const [target] = findings.filter(({ finding }) => labelOf(finding) === idle[0]?.split('@')[0]);
    const reason = !target
      ? 'the pull request does not gain that'
      : target.finding.denied
        ? 'the policy denies it'
        : `this version of the file needs ${quote(approvalName(target.finding, target.app))}`;
    return `${who} does not count for ${enumerate(target ? idle.slice(0, 1).map(quote) : idle.map(quote))}: ${reason}.`;
  });
}

/** The fewest names that accept everything that blocks an app and is not denied. */
export function namesToApprove(app: AppReport): string[] {
  const open = findingsOf(app).filter(({ blocking, denied }) => blocking && !denied);
  const all = new Set(open.map((finding) => approvalName(finding, app)));
  const needed = open.filter(
    (finding) => !acceptingNames(finding, app).some((name) => name !== approvalName(finding, app) && all.has(name)),
  );
  return unique(needed.map((finding) => approvalName(finding, app)));
}
