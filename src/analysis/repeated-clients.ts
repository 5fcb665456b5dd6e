// An OAuth client's list often stands in several files, such as the code and `.env.example`. What they all gain is
// reported for one of them.
import { isSample } from '../codebase/file-kinds.ts';
import type { Grant } from '../model/grant.ts';
import type { AppReport } from '../model/report.ts';
import { enumerateSome, quote } from '../model/text.ts';
import { oauth } from '../platforms/oauth/index.ts';

const MAX_NAMED = 5;

/**
 * Drops the report of a client whose gains and losses another client's report has too, and names its file there.
 * `isJudgedAlike` must be false for two files that the policy treats differently, or one could hide behind the other.
 */
export function withoutRepeatedClients(
  apps: AppReport[],
  isJudgedAlike: (path: string, other: string) => boolean = () => true,
): AppReport[] {
  const clients = apps
    .filter((app) => app.platform === oauth.id && app.problems.length === 0 && changeCount(app) > 0)
    .sort((a, b) => Number(isSample(a.path)) - Number(isSample(b.path)) || changeCount(b) - changeCount(a));
  const repeatsOf = new Map<AppReport, AppReport[]>();
  for (const client of clients) {
    const first = [...repeatsOf.keys()].find(
      (other) => covers(other, client) && isJudgedAlike(other.path, client.path),
    );
    if (first) repeatsOf.get(first)?.push(client);
    else repeatsOf.set(client, []);
  }
  return apps.flatMap((app) => {
    const repeats = repeatsOf.get(app);
    if (repeats) return repeats.length > 0 ? { ...app, notes: [...app.notes, noteOn(repeats)] } : app;
    return clients.includes(app) ? [] : app;
  });
}

function changeCount({ gained, lost }: AppReport): number {
  return gained.length + lost.length;
}

function covers(app: AppReport, other: AppReport): boolean {
  const includes = (all: Grant[], some: Grant[]): boolean =>
    some.every((grant) => all.some(({ name, severity }) => name === grant.name && severity === grant.severity));
  return includes(app.gained, other.gained) && includes(app.lost, other.lost);
}

function noteOn(repeats: AppReport[]): string {
  const paths = repeats.map(({ path }) => quote(path));
  return `Some or all of these scopes are also added in ${enumerateSome(paths, MAX_NAMED)}.`;
}
