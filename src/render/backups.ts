// Tells an app's real descriptor from a backup of it, so that a report leads with the one that is deployed.
import { posix } from 'node:path';
import { groupBy } from '../model/lists.ts';
import { type AppReport, findingsOf } from '../model/report.ts';
import { rank, worst } from '../model/severity.ts';

const BACKUP_WORD = /(?<![a-z])(backups?|bak|bkp|copy|old|orig|original|archived?|saved?)(?![a-z])|~$/i;

/** The files that are named like a backup, and have the key or the folder of another app of the report. */
export function backupsAmong(apps: readonly AppReport[]): Set<AppReport> {
  const real = apps.filter(({ fixture }) => !fixture);
  const isNamedBackup = ({ path }: AppReport): boolean => BACKUP_WORD.test(path);
  const byKey = groupBy(real, (app) => (app.key === null ? app : `${app.platform} ${app.key}`));
  const byFolder = groupBy(real, ({ platform, path }) => `${platform} ${posix.dirname(path)}`);
  const groups = [...byKey.values(), ...byFolder.values()];
  return new Set(groups.flatMap((group) => (group.every(isNamedBackup) ? [] : group.filter(isNamedBackup))));
}

/**
 * The order for a reader: real apps, then backups, then test fixtures. Of each, those that fail the gate come first,
 * then the worst. On a tie the shorter file name wins, since a variant adds to the name: `manifest-simple.yml`.
 */
export function withBackupsLast(apps: readonly AppReport[]): AppReport[] {
  const backups = backupsAmong(apps);
  const ranked = apps.map((app) => {
    const findings = findingsOf(app);
    const group = app.fixture ? 2 : Number(backups.has(app));
    const passes = Number(!findings.some(({ blocking }) => blocking));
    return { app, group, passes, severity: rank(worst(findings)), length: posix.basename(app.path).length };
  });
  return ranked
    .sort((a, b) => a.group - b.group || a.passes - b.passes || b.severity - a.severity || a.length - b.length)
    .map(({ app }) => app);
}
