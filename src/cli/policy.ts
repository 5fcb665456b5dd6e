// Chooses a command's policy: `--config` if given, or else the repository's, together with `--shared-policy`.
import type { GitHub } from '../hosts/github/client.ts';
import { parseRemoteFile, readSharedPolicy } from '../hosts/github/shared-policy.ts';
import { AuditError } from '../model/errors.ts';
import type { ChangeSet } from '../sources/change-set.ts';
import { readLocalFile } from '../sources/files.ts';
import { DEFAULT_POLICY_PATH, NO_POLICY, type Policy, type SharedPolicy } from '../verdict/policy.ts';
import { policyAt, policyInFile, sharedPolicyFrom } from '../verdict/policy-source.ts';
import { withSharedPolicy } from '../verdict/shared-policy.ts';
import type { Invocation } from './command.ts';

const TOKEN_ADVICE = 'For a private repository, GITHUB_TOKEN or GH_TOKEN must be able to read its contents.';

export async function policyForFiles(invocation: Invocation): Promise<Policy> {
  const own = invocation.config ? await policyInFile(invocation.config) : NO_POLICY;
  return withSharedPolicy(own, await sharedPolicyFor(invocation));
}

export async function policyForRepository(invocation: Invocation, commit: string, changes: ChangeSet): Promise<Policy> {
  const { config } = invocation;
  const own = await (config ? policyInFile(config) : policyAt(commit, DEFAULT_POLICY_PATH, changes));
  return withSharedPolicy(own, await sharedPolicyFor(invocation));
}

/**
 * The form of the value decides whether it is on GitHub or on disk. Looking on disk first would let a pull request
 * replace the policy by adding a file with that path.
 */
export async function sharedPolicyFor(
  { sharedPolicy, env }: Invocation,
  github?: GitHub,
): Promise<SharedPolicy | undefined> {
  if (sharedPolicy === undefined) return undefined;
  const remote = parseRemoteFile(sharedPolicy);
  if (remote) {
    const client = github ?? (await import('../hosts/github/connect.ts')).clientFor(remote, env);
    return readSharedPolicy(client, remote, TOKEN_ADVICE);
  }
  const bytes = await readLocalFile(sharedPolicy).catch((error: Error) => {
    throw new AuditError(
      `${error.message} \`--shared-policy\` takes a local file, or one on GitHub as \`owner/repo/path@ref\`.`,
    );
  });
  return sharedPolicyFrom(bytes, sharedPolicy);
}
