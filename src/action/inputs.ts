// Reads and checks the Action's inputs.
import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import * as core from '@actions/core';
import type { WorkflowJob } from '../hosts/github/posts/job.ts';
import { parseRemoteFile, type RemoteFile } from '../hosts/github/shared-policy.ts';
import { AuditError } from '../model/errors.ts';
import { THRESHOLDS, type Threshold } from '../model/severity.ts';
import { oneOf, quote } from '../model/text.ts';
import { DEFAULT_POLICY_PATH } from '../verdict/policy.ts';

export interface ActionInputs {
  token: string;
  teamToken?: string;
  job: WorkflowJob;
  pullRequest?: number;
  failOn?: Threshold;
  comment: boolean;
  reviewComments: boolean;
  commitStatus: boolean;
  usage: boolean;
  config: string;
  sharedPolicy?: RemoteFile;
  sharedPolicyToken: string;
  sarifFile?: string;
}

/** The defaults are here and not in action.yml, where a default for `fail-on` would override the policy file. */
export function readInputs(): ActionInputs {
  const token = core.getInput('github-token');
  if (!token)
    throw new AuditError(
      'The input `github-token` is empty. Leave it out to use the token of the workflow. Forks and Dependabot get no secrets, so put a secret in `team-token` or `shared-policy-token`, which may be empty.',
    );
  const config = posix.normalize(core.getInput('config') || DEFAULT_POLICY_PATH);
  if (/^(\/|\.\.\/)/.test(config))
    throw new AuditError(`The input \`config\` is ${quote(config)}. Give a path from the root of the repository.`);
  const [failOn, usage] = [choice('fail-on', THRESHOLDS), flag('usage') ?? true];
  const id = matching(
    'id',
    /^\w[\w./-]{0,63}$/,
    'Use up to 64 letters, digits and `_./-`, starting with a letter or a digit.',
  );
  const number = matching('pull-request', /^#?[1-9]\d{0,8}$/, 'Give the number of a pull request.');
  const sharedPolicy = sharedPolicyInput();
  // Stored comments and statuses hold this fingerprint, so an input that is not set must not change it.
  const settings = createHash('sha256')
    .update(JSON.stringify([config, failOn, usage, ...(sharedPolicy ? [sharedPolicy] : [])]))
    .digest('hex')
    .slice(0, 6);
  return {
    token,
    teamToken: core.getInput('team-token') || undefined,
    job: { id, settings },
    pullRequest: number === undefined ? undefined : Number(number.replace('#', '')),
    failOn,
    comment: flag('comment') ?? true,
    reviewComments: flag('review-comments') ?? true,
    commitStatus: flag('commit-status') ?? false,
    usage,
    config,
    sharedPolicy,
    sharedPolicyToken: core.getInput('shared-policy-token') || token,
    sarifFile: core.getInput('sarif-file') || undefined,
  };
}

function sharedPolicyInput(): RemoteFile | undefined {
  const value = core.getInput('shared-policy');
  const file = parseRemoteFile(value);
  if (file || value === '') return file;
  throw new AuditError(
    `The input \`shared-policy\` is ${quote(value)}. Write it as \`owner/repo/path@ref\`, such as \`acme/policies/scope-audit.yml@main\`.`,
  );
}

function matching(name: string, pattern: RegExp, advice: string): string | undefined {
  const value = core.getInput(name) || undefined;
  if (value === undefined || pattern.test(value)) return value;
  throw new AuditError(`The input \`${name}\` is ${quote(value)}. ${advice}`);
}

function choice<T extends string>(name: string, values: readonly T[]): T | undefined {
  return oneOf(`The input \`${name}\``, core.getInput(name).toLowerCase() || undefined, values);
}

function flag(name: string): boolean | undefined {
  const value = choice(name, ['true', 'false']);
  return value === undefined ? undefined : value === 'true';
}
