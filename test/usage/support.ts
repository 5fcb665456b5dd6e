import { EVERY_FILE } from '../../src/descriptors/descriptor.ts';
import { DescriptorReader } from '../../src/descriptors/reader.ts';
import { blobOf } from '../../src/sources/change-set.ts';
import { Snapshot } from '../../src/sources/snapshot.ts';
import { UsageAnalysis } from '../../src/usage/app-usage.ts';
import { appOf } from '../../src/usage/scopes/app.ts';
import { manifest } from '../support/samples.ts';

export const FORGE = "import api, { route } from '@forge/api';\n";

export function forgeManifest(scopes, modules = '', rest = '') {
  const list = scopes.map((scope) => `\n    - ${scope}`).join('') || ' []';
  return manifest(
    `permissions:\n  scopes:${list}\nmodules:\n  function: [{ key: f, handler: index.run }]\n${modules}\n${rest}`,
  );
}

/** What each app among some files needs, in a form that is short to compare. */
export async function usageIn(files) {
  const repository = {
    list: async () => new Map(Object.keys(files).map((path) => [path, {}])),
    read: async (_, path) => blobOf(Buffer.from(files[path])),
  };
  const analysis = new UsageAnalysis(new Snapshot(repository, 'head'), new DescriptorReader(EVERY_FILE));
  const apps = await Promise.all((await analysis.descriptors()).map((descriptor) => appOf(descriptor)));
  return (await analysis.usageOf(apps)).map(({ scopes, demands, missing, suggested, mistakes, isCutShort }) => ({
    mistakes,
    isCutShort,
    needs: Object.fromEntries(scopes.map(({ name, need }) => [name, need])),
    calls: demands.flatMap(({ operation }) => operation ?? []).sort(),
    places: demands.flatMap(({ operation, file, line }) => (operation ? `${file}:${line}` : [])),
    missing: missing.filter(({ isOptional }) => !isOptional).flatMap((each) => each.scopes),
    suggested,
  }));
}

export async function forgeUsage(scopes, index, files = {}, ...parts) {
  return (
    await usageIn({ 'manifest.yml': forgeManifest(scopes, ...parts), 'src/index.ts': FORGE + index, ...files })
  )[0];
}
