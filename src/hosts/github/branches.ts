import * as v from 'valibot';
import { AuditError } from '../../model/errors.ts';
import { quote } from '../../model/text.ts';
import type { GitHub } from './client.ts';

export interface Branch {
  name: string;
  /** Its tip when the event happened, which is used if the branch has been deleted since. */
  seenAt?: string;
}

const QUERY = `query ($owner: String!, $repo: String!, $ref: String!) {
  repository(owner: $owner, name: $repo) { ref(qualifiedName: $ref) { target { oid } } }
}`;
const Reply = v.object({
  repository: v.object({ ref: v.nullable(v.object({ target: v.object({ oid: v.string() }) })) }),
});

export async function tipOf(github: GitHub, { name, seenAt }: Branch): Promise<string> {
  const { repository } = await github.query('a branch', QUERY, { ref: `refs/heads/${name}` }, Reply);
  const tip = repository.ref?.target.oid ?? seenAt;
  if (tip) return tip;
  throw new AuditError(
    `The policy is read from the branch ${quote(name)}, which GitHub does not have. If it was just renamed, run the audit again.`,
  );
}
