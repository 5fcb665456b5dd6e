// Tells an app's real descriptor from a backup of it, so that a report leads with the one that is deployed.
import { posix } from 'node:path';
import { groupBy } from '../model/lists.ts';
import { type AppReport, findingsOf } from '../model/report.ts';
import { rank, worst } from '../model/severity.ts';

const BACKUP_WORD = /(?<![a-z])(backups?|bak|bkp|copy|old|orig|original|archived?|saved?)(?![a-z])|~$/i;

/**
 * The apps that repeat another one of the report. A file that is named like a backup repeats one with its key or in its
 * folder. Of other files with one key, the worst leads, and then the one with the shortest path.
 */
export function backupsAmong(apps: readonly AppReport[]): Set<AppReport> {
  const real = apps.filter(({ fixture }) => !fixture);
  const isNamedBackup = ({ path }: AppReport): boolean => BACKUP_WORD.test(path);
  const severityOf = (app: AppReport): number => rank(worst(findingsOf(app)));
  const byKey = groupBy(real, (app) => (app.key === null ? app : `${app.platform} ${app.key}`));
  const byFolder = groupBy(real, ({ platform, path }) => `${platform} ${posix.dirname(path)}`);
  const named = [...byKey.values(), ...byFolder.values()].flatMap((group) =>
    group.every(isNamedBackup) ? [] : group.filter(isNamedBackup),
  );
  const repeats = [...byKey.values()].flatMap((group) => {
    const [first, ...others] = group
      .filter((app) => !isNamedBackup(app))
      .sort((a, b) => severityOf(b) - severityOf(a) || a.path.length - b.path.length);
    return others.filter((app) => first && severityOf(app) === severityOf(first));
  });
  return new Set([...named, ...repeats]);
}

/** The report's order, except that backups come after the real apps. Test fixtures stay last. */
export function withBackupsLast(apps: readonly AppReport[]): AppReport[] {
  const backups = backupsAmong(apps);
  const place = (app: AppReport): number => (app.fixture ? 2 : Number(backups.has(app)));
  return apps.toSorted((a, b) => place(a) - place(b));
}
