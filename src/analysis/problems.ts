// Runs the rules on a descriptor and on a change. The rules themselves are in src/rules.
import { uniqueBy } from '../model/lists.ts';
import type { Problem } from '../model/problem.ts';
import { RULES } from '../rules/index.ts';
import { type ChangeFacts, type DescriptorFacts, problem } from '../rules/rule.ts';

/** Every problem of one version of a descriptor. */
export function problemsOf(descriptor: DescriptorFacts): Problem[] {
  return RULES.flatMap((rule) => rule.checkDescriptor?.(descriptor).map((found) => problem(rule, found)) ?? []);
}

/** The problems that a change introduces, given those that `problemsOf` found on each side. */
export function newProblems(change: ChangeFacts, before: Problem[], after: Problem[]): Problem[] {
  return RULES.flatMap((rule) => {
    const ofRule = (problems: Problem[]): Problem[] => problems.filter((found) => found.rule === rule.id);
    return [
      ...(change.isUnchanged || rule.onlyCheckChangeReports ? [] : withNewSubject(ofRule(before), ofRule(after))),
      ...(rule.checkChange?.(change).map((found) => problem(rule, found)) ?? []),
    ];
  });
}

function withNewSubject(before: Problem[], after: Problem[]): Problem[] {
  const known = new Set(before.map(({ subject }) => subject));
  const added = uniqueBy(after, ({ subject }) => subject).filter(({ subject }) => !known.has(subject));
  return uniqueBy(added, ({ line, message }) => `${line} ${message}`);
}
