// Runs the rules that check hosts, and adds to the report on a changed app what the change does to its egress.
import type { Descriptor } from '../../descriptors/descriptor.ts';
import type { UsageOfHosts } from '../../model/hosts.ts';
import type { Problem } from '../../model/problem.ts';
import type { AppReport, Gain } from '../../model/report.ts';
import { worstFirst } from '../../model/severity.ts';
import { MAX_EVIDENCE } from '../../model/usage.ts';
import { RULES } from '../../rules/index.ts';
import { problem } from '../../rules/rule.ts';
import { withListEdits } from '../fix/suggestions.ts';
import { isDescriptorEdited, type SourceLines, withExcerpt, withFreshness } from '../scopes/advice.ts';

export function adviceOnHosts(usage: UsageOfHosts, descriptor: Descriptor, source: SourceLines): Promise<Problem[]> {
  const found = RULES.flatMap((rule) => rule.checkHosts?.(usage).map((violation) => problem(rule, violation)) ?? []);
  return Promise.all(found.map((each) => withExcerpt(each, descriptor, source)));
}

/** `usage` holds only what is new: the addresses that the change gains, and the hosts that it leaves missing. */
export async function withHostAdvice(
  app: AppReport,
  usage: UsageOfHosts,
  descriptor: Descriptor,
  source: SourceLines,
): Promise<AppReport> {
  const advice = await withListEdits(
    await adviceOnHosts(usage, descriptor, source),
    descriptor,
    isDescriptorEdited(app),
  );
  const withNeed = (gain: Gain): Gain => {
    const host = usage.hosts.find(({ name }) => name === gain.name);
    return host ? { ...gain, need: host.need, evidence: host.evidence.slice(0, MAX_EVIDENCE) } : gain;
  };
  return {
    ...app,
    gained: app.gained.map(withNeed),
    problems: [...app.problems, ...withFreshness(advice, app)].sort(worstFirst),
  };
}
