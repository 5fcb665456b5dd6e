// Reads a policy that is kept in another repository on the same host.
import * as v from 'valibot';
import { AuditError } from '../../model/errors.ts';
import { quote } from '../../model/text.ts';
import type { SharedPolicy } from '../../verdict/policy.ts';
import { sharedPolicyFrom } from '../../verdict/policy-source.ts';
import type { GitHub } from './client.ts';
import { RefusedError } from './errors.ts';

export interface RemoteFile {
  owner: string;
  repo: string;
  path: string;
  ref: string;
}

const REMOTE_FILE = /^(\w[\w-]*)\/([\w.-]+)\/([^@]+)@(\S+)$/;

/** Undefined unless the text has the form `owner/repo/path@ref`. */
export function parseRemoteFile(text: string): RemoteFile | undefined {
  const [, owner, repo, path, ref] = REMOTE_FILE.exec(text) ?? [];
  if (!owner || !repo || !path || !ref) return undefined;
  const leavesRepository = [repo, ...path.split('/')].some((part) => part === '.' || part === '..');
  return leavesRepository ? undefined : { owner, repo, path, ref };
}

/** A folder's reply is a list. A file over 1 MB comes without its content, and a submodule has none. */
const ContentsReply = v.union([
  v.array(v.unknown()),
  v.object({ type: v.string(), size: v.number(), content: v.optional(v.string(), '') }),
]);

/** Takes one request. `tokenAdvice` says how to give a token that can read a private repository. */
export async function readSharedPolicy(github: GitHub, file: RemoteFile, tokenAdvice: string): Promise<SharedPolicy> {
  const source = `${file.owner}/${file.repo}/${file.path}@${file.ref}`;
  const unreadable = (reason: string): AuditError =>
    new AuditError(`Cannot read the shared policy ${quote(source)}. ${reason}`);
  const reply = await github.get('/repos/{owner}/{repo}/contents/{path}', { ...file }, ContentsReply).catch((error) => {
    if (!(error instanceof AuditError)) throw error;
    if (!(error instanceof RefusedError)) throw unreadable(error.message);
    const cause =
      error.status === 404
        ? 'GitHub has no such file, or the token may not read that repository. Check the path and the ref.'
        : `GitHub refused the token with status ${error.status}.`;
    throw unreadable(`${cause} ${tokenAdvice}`);
  });
  if (Array.isArray(reply) || reply.type !== 'file') throw unreadable('It is not a file. Name the policy file itself.');
  const bytes = Buffer.from(reply.content, 'base64');
  if (bytes.length !== reply.size) throw unreadable('GitHub did not return all of it. A policy must be under 1 MB.');
  return sharedPolicyFrom(bytes, source);
}
