// Runs the audit inside the test's own process.

import { reportOn } from '../../src/analysis/report.ts';
import { audit } from '../../src/audit/change.ts';
import { EVERY_FILE } from '../../src/descriptors/descriptor.ts';
import { DescriptorReader } from '../../src/descriptors/reader.ts';
import { blobOf } from '../../src/sources/change-set.ts';
import { GitRepository } from '../../src/sources/git/repository.ts';
import { changesSince } from '../../src/sources/git/revisions.ts';
import { Snapshot } from '../../src/sources/snapshot.ts';
import { DEFAULT_POLICY_PATH } from '../../src/verdict/policy.ts';
import { policyAt, sharedPolicyFrom } from '../../src/verdict/policy-source.ts';
import { withSharedPolicy } from '../../src/verdict/shared-policy.ts';
import { repositoryWith } from './repository.ts';

export function descriptorsIn(path, content, earlier = undefined) {
  const read = async (_, name) => (name === path ? blobOf(Buffer.from(content)) : undefined);
  const snapshot = new Snapshot({ read, list: async () => new Map([[path, {}]]) }, 'head');
  return new DescriptorReader(EVERY_FILE).read(snapshot, path, earlier);
}

/** The report on one file's first descriptor, or nothing when it has none. Without `before` the file is new. */
export async function change(path, before, after) {
  const [was] = before === undefined ? [] : await descriptorsIn(path, before);
  const [is] = await descriptorsIn(path, after, was);
  return is && reportOn({ before: was, after: is }, { selection: EVERY_FILE, files: [{ before: path, after: path }] });
}

export function read(path, content) {
  return change(path, undefined, content);
}

/** The report on a real repository in which a branch makes `head` of `base`. `sharedPolicy` is that policy's text. */
export async function auditChange(base, head, { sharedPolicy = undefined, ...options } = {}) {
  const repository = await GitRepository.open(repositoryWith(base, head).dir);
  try {
    const changes = await changesSince(repository, 'main', 'change');
    const shared =
      sharedPolicy === undefined ? undefined : await sharedPolicyFrom(Buffer.from(sharedPolicy), 'shared.yml');
    const policy = policyAt(changes.tip, DEFAULT_POLICY_PATH, changes).then((own) => withSharedPolicy(own, shared));
    return await audit(changes, { policy, now: Date.UTC(2027, 0, 15), ...options });
  } finally {
    repository.close();
  }
}

export function names(grants) {
  return grants.map(({ name }) => name).sort();
}

export function declared(app) {
  return names(app.gained.filter(({ via }) => via.length === 0));
}

export function rules(app) {
  return app.problems.map(({ rule }) => rule);
}

/** The scopes that a file declares. There are none when it is no descriptor. */
export async function declaredIn(path, content) {
  const app = await read(path, content);
  return app ? declared(app) : [];
}
