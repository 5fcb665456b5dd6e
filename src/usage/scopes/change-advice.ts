// Adds to the report on a changed app what the change does to the usage of its scopes.
import type { AppReport, Gain } from '../../model/report.ts';
import { worstFirst } from '../../model/severity.ts';
import { MAX_EVIDENCE } from '../../model/usage.ts';
import { adviceOn, isDescriptorEdited, type SourceLines, withFreshness } from './advice.ts';
import type { AppUsage } from './assess-app.ts';

export interface UsageChange {
  usage: AppUsage;
  /** Absent for a new app, and when the head has nothing missing or unused that could be old. */
  baseUsage?: AppUsage;
  /** Without the source only the descriptor's own requirements are known, so no scope is reported as unused. */
  isSourceRead: boolean;
}

export async function withScopeAdvice(app: AppReport, change: UsageChange, source: SourceLines): Promise<AppReport> {
  const { usage, baseUsage, isSourceRead } = change;
  const advice = await adviceOn(isSourceRead ? usage : { ...usage, scopes: [] }, source, {
    gained: app.gained.map(({ name }) => name),
    base: baseUsage,
    editsDescriptor: isDescriptorEdited(app),
  });
  // A scope that has to take the place of an unused one must not be removed because the unused one implies it.
  const replacements = usage.scopes.flatMap(({ weaker }) => weaker);
  const kept = app.problems.filter(
    ({ rule, subject }) => rule !== 'redundant-scope' || !replacements.includes(subject),
  );
  return {
    ...app,
    gained: app.gained.map((gain) => withNeed(gain, usage)),
    problems: [...kept, ...withFreshness(advice, app)].sort(worstFirst),
  };
}

function withNeed(gain: Gain, { scopes }: AppUsage): Gain {
  const scope = gain.kind === 'scope' ? scopes.find(({ name }) => name === gain.name) : undefined;
  return scope
    ? { ...gain, need: scope.need, evidence: scope.evidence.slice(0, MAX_EVIDENCE), weaker: scope.weaker }
    : gain;
}
