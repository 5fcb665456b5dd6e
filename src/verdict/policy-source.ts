// Reads the policy that judges a change: from the base branch, from a file on disk, or from a shared file's content.

import { loadFile } from '../descriptors/load/file.ts';
import { AuditError } from '../model/errors.ts';
import { printable, quote } from '../model/text.ts';
import type { ChangeSet } from '../sources/change-set.ts';
import { readLocalFile } from '../sources/files.ts';

import { DEFAULT_POLICY_PATH, NO_POLICY, type Policy, type PolicyErrors, type SharedPolicy } from './policy.ts';

/** Judges a change that repairs a broken policy. What that denied and who could approve is unknown, so no gain passes. */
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
  const read = async (commit: string, listed: boolean): Promise<Policy | PolicyErrors | undefined> => {
    const blob = await repository.read(commit, path, listed);
    const file = blob && (await loadFile(repository, commit, path, blob, true));
    return file?.failure ? [file.failure] : file && parse(file.bytes);
  };
  const isProposed = files.some(({ after }) => after === path);
  const edited = isProposed || files.some(({ before }) => before === path);
  const [current, proposed] = await Promise.all([read(tip, false), isProposed ? read(head, true) : undefined]);
  const errors = Array.isArray(proposed) ? proposed.map(({ line, message }) => ({ line, message })) : [];
  if (Array.isArray(current) && !edited)
    throw invalid('The policy on the base branch', path, current, 'Correct it in a pull request.');
  if (Array.isArray(current) && errors.length > 0) throw invalid('The policy', path, errors);
  if (!current && !edited && path !== DEFAULT_POLICY_PATH) {
    throw new AuditError(
      `The policy ${quote(path)} is not on the base branch. Merge it there first, or correct the input \`config\`.`,
    );
  }
  const policy = Array.isArray(current) ? WHILE_BROKEN : (current ?? NO_POLICY);
  return current || edited ? { ...policy, status: { path, edited, errors } } : policy;
}

export async function policyInFile(path: string): Promise<Policy> {
  const policy = await parse(await readLocalFile(path));
  if (Array.isArray(policy)) throw invalid('The policy', path, policy);
  return { ...policy, status: { path, edited: false, errors: [] } };
}

/** `source` says where the bytes came from. */
export async function sharedPolicyFrom(bytes: Buffer, source: string): Promise<SharedPolicy> {
  const policy = await parse(bytes);
  if (Array.isArray(policy))
    throw invalid('The shared policy', source, policy, 'Correct it there, or name an earlier version of it.');
  // An empty file is a valid policy, but is more likely a download that failed.
  const notes =
    bytes.toString().trim() === '' ? [`The shared policy ${quote(source)} is empty, so it adds no rules.`] : [];
  return { ...policy, source, notes };
}

/** The parser is loaded only now, because most repositories have no policy and need neither YAML nor globs. */
async function parse(bytes: Buffer): Promise<Policy | PolicyErrors> {
  return (await import('./policy-file.ts')).parsePolicy(bytes);
}

function invalid(subject: string, path: string, errors: PolicyErrors, fix = ''): AuditError {
  const lines = errors.map(({ line, message }) => `${printable(path)}:${line}: ${message}`);
  return new AuditError([`${subject} is not valid. ${fix}`.trimEnd(), ...lines].join('\n'));
}
