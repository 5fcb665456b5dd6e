// Fetches the policy that judges a change: from the base branch, or from a file on disk.

import { loadFile } from '../descriptors/load/file.ts';
import { AuditError } from '../model/errors.ts';
import { printable, quote } from '../model/text.ts';
import type { ChangeSet } from '../sources/change-set.ts';
import { readLocalFile } from '../sources/files.ts';

import { DEFAULT_POLICY_PATH, type Mistakes, NO_POLICY, type Policy } from './policy.ts';

/** Nobody knows what a broken policy forbids or who approves under it, so its repair may bring no new power. */
const WHILE_BROKEN: Policy = {
  ...NO_POLICY,
  isBroken: true,
  failOn: 'low',
  approvers: undefined,
  notes: [
    "The base branch's policy is broken and this change replaces it. Until that is merged, any new power fails and no approval counts.",
  ],
};

/** The policy at the tip of the base branch, so that a change cannot loosen the rules that judge it. */
export async function policyAt(tip: string, path: string, { repository, head, files }: ChangeSet): Promise<Policy> {
  const read = async (commit: string, listed: boolean): Promise<Policy | Mistakes | undefined> => {
    const blob = await repository.read(commit, path, listed);
    const file = blob && (await loadFile(repository, commit, path, blob, true));
    return file?.failure ? [file.failure] : file && parse(file.bytes);
  };
  const isProposed = files.some(({ after }) => after === path);
  const edited = isProposed || files.some(({ before }) => before === path);
  const [current, proposed] = await Promise.all([read(tip, false), isProposed ? read(head, true) : undefined]);
  const errors = Array.isArray(proposed) ? proposed.map(({ line, message }) => ({ line, message })) : [];
  if (Array.isArray(current) && (!edited || errors.length > 0))
    throw edited ? broken(path, errors) : broken(path, current, ' on the base branch');
  if (!current && !edited && path !== DEFAULT_POLICY_PATH) {
    throw new AuditError(
      `The policy ${quote(path)} is not on the base branch. Merge it there first, or correct \`config\`.`,
    );
  }
  const policy = Array.isArray(current) ? WHILE_BROKEN : (current ?? NO_POLICY);
  return current || edited ? { ...policy, status: { path, edited, errors } } : policy;
}

export async function policyInFile(path: string): Promise<Policy> {
  const policy = await parse(await readLocalFile(path));
  if (Array.isArray(policy)) throw broken(path, policy);
  return { ...policy, status: { path, edited: false, errors: [] } };
}

/** Most repositories have no policy, and need neither YAML nor globs. */
async function parse(bytes: Buffer): Promise<Policy | Mistakes> {
  return (await import('./policy-file.ts')).parsePolicy(bytes);
}

function broken(path: string, mistakes: Mistakes, where = ''): AuditError {
  const lines = mistakes.map(({ line, message }) => `${printable(path)}:${line}: ${message}`);
  return new AuditError([`The policy${where} is not valid.`, ...lines].join('\n'));
}
