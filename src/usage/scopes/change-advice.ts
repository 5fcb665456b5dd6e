// Adds to the report on a changed app what the change does to the usage of its scopes. What was so at the base is left out.
import type { Problem } from '../../model/problem.ts';
import type { AppReport } from '../../model/report.ts';
import { worstFirst } from '../../model/severity.ts';
import { missingProblems, type SourceLines, subjectOf, unusedProblems } from './advice.ts';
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
  const advice = [
    ...(await newlyMissing(usage, baseUsage, source)),
    ...(isSourceRead ? await newlyUnused(usage, baseUsage, app) : []),
  ];
  const gained = app.gained.map((gain) => {
    const scope = gain.kind === 'scope' ? usage.scopes.find(({ name }) => name === gain.name) : undefined;
    return scope ? { ...gain, need: scope.need, evidence: scope.evidence, weaker: scope.weaker } : gain;
  });
  const fresh = advice.map((found) => ({
    ...found,
    isFresh: (!found.file && app.changedLines.includes(found.line)) || undefined,
  }));
  // A scope that must take the place of an unused one is not to be removed as implied by it.
  const replacements = usage.scopes.flatMap(({ weaker }) => weaker);
  const kept = app.problems.filter(
    ({ rule, subject }) => rule !== 'redundant-scope' || !replacements.includes(subject),
  );
  return { ...app, gained, problems: [...kept, ...fresh].sort(worstFirst) };
}

function newlyMissing(usage: AppUsage, was: AppUsage | undefined, source: SourceLines): Promise<Problem[]> {
  const old = new Set(was?.missing.map(subjectOf));
  const hadScopes = (scopes: string[]): boolean =>
    scopes.every((scope) => was?.grants.some(({ name }) => name === scope));
  const fresh = usage.missing.filter(
    (each) => !old.has(subjectOf(each)) && (!each.demand.isOptional || hadScopes(each.scopes)),
  );
  return missingProblems(fresh, usage, source);
}

async function newlyUnused(usage: AppUsage, was: AppUsage | undefined, { gained }: AppReport): Promise<Problem[]> {
  const unused = usage.scopes.filter(({ need }) => need === 'unused');
  const wasUsed = (name: string): boolean =>
    was?.scopes.some((scope) => scope.name === name && scope.need === 'used' && !scope.isBorrowed) ?? false;
  return [
    ...(await unusedProblems(
      unused.filter(({ name }) => gained.some((gain) => gain.name === name)),
      usage,
      'No use was found for',
    )),
    ...(await unusedProblems(
      unused.filter(({ name }) => wasUsed(name)),
      usage,
      'This change removes the last use that was found of',
    )),
  ];
}
