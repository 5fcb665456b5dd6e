// Audits a change to files that are held in memory, for tests that audit too many changes to make a repository for each.
import { audit } from '../../src/audit/change.ts';
import { blobOf } from '../../src/sources/change-set.ts';
import { NO_POLICY } from '../../src/verdict/policy.ts';

/** `before` and `after` are all the files of each side. */
export function auditFiles(before, after) {
  const commits = { before, after };
  const blobAt = (commit, path) => (path in commits[commit] ? blobOf(Buffer.from(commits[commit][path])) : undefined);
  const repository = {
    read: async (commit, path) => blobAt(commit, path),
    list: async (commit) => new Map(Object.keys(commits[commit]).map((path) => [path, blobAt(commit, path)])),
  };
  const files = Object.keys({ ...before, ...after })
    .filter((path) => before[path] !== after[path])
    .map((path) => ({ before: path in before ? path : undefined, after: path in after ? path : undefined }));
  return audit({ repository, base: 'before', head: 'after', files }, { policy: NO_POLICY, usage: false, now: 0 });
}
