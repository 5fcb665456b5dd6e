// Makes the CLI's clients for GitHub from environment variables. The Action makes its own from its inputs.
import { Octokit } from 'octokit';
import { AuditError } from '../../model/errors.ts';
import { quote } from '../../model/text.ts';
import { realClock } from '../retry.ts';
import { transport } from '../transport.ts';
import { GitHub } from './client.ts';

const URL_FORM = /^(https?:\/\/[\w.:[\]-]+)\/([\w.-]+)\/([\w.-]+)\/pull\/(\d{1,9})(?:[/?#].*)?$/;
const SHORT_FORM = /^()([\w.-]+)\/([\w.-]+)#(\d{1,9})$/;

/** The pull request that a URL or `owner/repo#12` names, and a client for its host. */
export function clientForPullRequest(
  reference: string,
  env: NodeJS.ProcessEnv,
): { github: GitHub; number: number; repositoryUrl: string } {
  const [, origin, owner, repo, number] = URL_FORM.exec(reference) ?? SHORT_FORM.exec(reference) ?? [];
  if (!owner || !repo)
    throw new AuditError(`${quote(reference)} is not a pull request. Give its URL, or \`owner/repo#12\`.`);
  const server = origin || defaultServer(env);
  return {
    github: clientFor({ owner, repo }, env, server),
    number: Number(number),
    repositoryUrl: `${server}/${owner}/${repo}`,
  };
}

export function clientFor(
  { owner, repo }: { owner: string; repo: string },
  env: NodeJS.ProcessEnv,
  server = defaultServer(env),
): GitHub {
  const token = env.GITHUB_TOKEN || env.GH_TOKEN;
  if (!token)
    throw new AuditError(
      `Reading ${quote(`${owner}/${repo}`)} from GitHub needs a token, even if it is public. Set GITHUB_TOKEN or GH_TOKEN, for example to \`$(gh auth token)\`.`,
    );
  const octokit = new Octokit({
    auth: token,
    baseUrl: env.GITHUB_API_URL?.replace(/\/$/, '') || apiOf(server),
    request: { fetch: transport(env) },
    // The client does its own retrying and waiting.
    retry: { enabled: false },
    throttle: { enabled: false },
  });
  return new GitHub(octokit, { owner, repo, token, clock: realClock });
}

function defaultServer(env: NodeJS.ProcessEnv): string {
  return env.GITHUB_SERVER_URL || 'https://github.com';
}

function apiOf(server: string): string {
  const [, host] = /^https?:\/\/(?:www\.)?(github\.com|[\w-]+\.ghe\.com)$/.exec(server) ?? [];
  return host ? `https://api.${host}` : `${server}/api/v3`;
}
