import { EVERY_FILE } from '../../../src/descriptors/descriptor.ts';
import { DescriptorReader } from '../../../src/descriptors/reader.ts';
import { blobOf } from '../../../src/sources/change-set.ts';
import { Snapshot } from '../../../src/sources/snapshot.ts';
import { UsageAnalysis } from '../../../src/usage/app-usage.ts';
import { appOf } from '../../../src/usage/scopes/app.ts';
import { manifest } from '../../support/samples.ts';

/** A manifest with one function and one front end. `lists` has the addresses by the word for their list. */
export function manifestWith({ backend, client, ...others } = {}, rest = '') {
  const external = JSON.stringify({ fetch: { backend, client }, ...others });
  return manifest(
    `modules:\n  function: [{ key: f, handler: index.run }]\nresources: [{ key: ui, path: ui/build }]\npermissions:\n  external: ${external}\n${rest}`,
  );
}

/** The files of an app, from the code of its function and of its front end. */
export function appWith({ lists, rest, fn = '', ui = '', files }) {
  return {
    'manifest.yml': manifestWith(lists, rest),
    'src/index.js': fn,
    'ui/package.json': '{}',
    'ui/src/index.jsx': ui,
    ...files,
  };
}

export async function hostsOf(app) {
  const files = appWith(app);
  const repository = {
    list: async () => new Map(Object.keys(files).map((path) => [path, {}])),
    read: async (_, path) => blobOf(Buffer.from(files[path])),
  };
  const analysis = new UsageAnalysis(new Snapshot(repository, 'head'), new DescriptorReader(EVERY_FILE));
  const [descriptor] = await analysis.descriptors();
  return analysis.hostsOf(await appOf(descriptor));
}
