// Tells whether a change to source could reach a new host. Most cannot, and are spared the search for requests.
import type { Codebase } from '../../codebase/codebase.ts';
import type { SourceFile } from '../../codebase/source-file.ts';
import type { Sides } from '../../sources/snapshot.ts';
import { hasPlainClient, hostsIn } from '../prefilter.ts';
import { CLIENT_PACKAGES, CLIENT_WORDS } from './requests.ts';

/** How far the imports that a new line uses are followed, to a host or a client. */
const MAX_IMPORT_LEVELS = 3;

export async function mayAddHost({ base, files }: Sides, codebase: Codebase): Promise<boolean> {
  const changed = files.flatMap(({ before, after }) => {
    const file = codebase.production.get(after ?? '');
    return file?.kind === 'script' || file?.kind === 'page' ? { file, before } : [];
  });
  const earlier = await Promise.all(changed.map(async ({ before }) => (before ? base?.read(before) : undefined)));
  for (const [index, { file }] of changed.entries())
    if (await mayFileAddHost(file, earlier[index]?.bytes.toString() ?? '', codebase)) return true;
  return false;
}

/** It names a new host, has a new line with a client, or has a host and a client within reach of its new lines. */
async function mayFileAddHost(file: SourceFile, before: string, { graph, production }: Codebase): Promise<boolean> {
  const oldHosts = hostsIn(file.path, before);
  if (hostsIn(file.path, file.text).some((host) => !oldHosts.includes(host))) return true;

  const oldLines = new Set(before.split('\n'));
  const newLines = file.text.split('\n').filter((line) => !oldLines.has(line));
  const newWords = new Set(newLines.flatMap((line) => line.match(/[\w$]+/g) ?? []));
  const used = (await graph.importsOf(file)).filter(
    ({ names, specifier }) =>
      names.some(({ inner }) => newWords.has(inner)) || newLines.some((line) => line.includes(specifier)),
  );
  if (CLIENT_WORDS.some((word) => newWords.has(word)) || used.some(({ specifier }) => CLIENT_PACKAGES.has(specifier)))
    return true;

  const imported = used.flatMap(({ paths }) => paths).flatMap((path) => production.get(path) ?? []);
  const near = [file, ...(await graph.reach(imported, MAX_IMPORT_LEVELS)).files];
  return (
    near.some(({ path, text }) => hostsIn(path, text).length > 0) &&
    near.some((each) => each.hasWord('src') || hasPlainClient(each.path, each.text))
  );
}
