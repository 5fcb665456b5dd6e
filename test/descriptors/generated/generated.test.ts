// Generates apps that build their scopes in many ways, changes them, and checks the audit against what they really hold.
// SEED draws other changes, and SLOW=1 draws many more.
import { expect, test } from 'vitest';
import { rank } from '../../../src/model/severity.ts';
import { bitbucketScopes } from '../../../src/platforms/bitbucket/scopes.ts';
import { auditFiles } from '../../support/audit-files.ts';
import { effort } from '../../support/effort.ts';
import { drawChanges } from './changes.ts';
import { javascript, typescript } from './javascript.ts';
import { realScopes } from './oracle.ts';
import { python } from './python.ts';

/** A gain is reported by its name, or by a `dynamic-scopes` finding that is at least as severe. */
function isReported(scope, { apps }) {
  const { severity } = bitbucketScopes.get(scope);
  return apps.some(
    ({ gained, problems }) =>
      gained.some((gain) => gain.name === scope && gain.severity === severity) ||
      problems.some((found) => found.rule === 'dynamic-scopes' && rank(found.severity) >= rank(severity)),
  );
}

test.for([
  { name: 'JavaScript', language: javascript, extension: 'js' },
  { name: 'TypeScript', language: typescript, extension: 'ts' },
  { name: 'Python', language: python, extension: 'py' },
])(
  'in $name, no gain goes unreported, and at most one refactoring in ten raises an alarm',
  { timeout: 900_000 },
  async ({ name, language, extension }) => {
    const changes = drawChanges(language, effort(120, 1500));
    const real = await realScopes(
      changes.flatMap(({ before, after }) => [before, after]),
      extension,
    );
    const [missed, alarms] = [[], []];
    let [gains, refactorings] = [0, 0];
    for (const [index, change] of changes.entries()) {
      const [before, after] = real.slice(2 * index, 2 * index + 2);
      const gained = after.flatMap((scopes, environment) =>
        scopes.filter((scope) => !before[environment].includes(scope)),
      );
      const report = await auditFiles(change.before, change.after);
      if (gained.length > 0) gains++;
      else if (change.kind === 'refactor') refactorings++;
      if (!gained.every((scope) => isReported(scope, report))) missed.push({ ...change, gained });
      if (gained.length === 0 && change.kind === 'refactor' && rank(report.severity) > rank('low'))
        alarms.push(change.title);
    }
    if (process.env.SLOW)
      console.log(
        `${name}: ${missed.length} of ${gains} gains missed, ${alarms.length} of ${refactorings} refactorings alarm`,
      );
    expect(missed).toEqual([]);
    expect(Math.min(gains, refactorings)).toBeGreaterThan(changes.length / 4);
    expect(alarms.length, alarms.join('\n')).toBeLessThanOrEqual(refactorings / 10);
  },
);
