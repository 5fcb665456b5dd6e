import { Octokit } from 'octokit';
import { expect, test } from 'vitest';
import { GitHub } from '../../src/hosts/github/client.ts';
import { readPullRequest } from '../../src/hosts/github/pull-request.ts';
import { transport } from '../../src/hosts/transport.ts';
import { pullRequest, reply } from '../support/github/server.ts';

const USED_UP = { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '1030' };
const RETRY_AFTER = { 'retry-after': '7' };
const SECONDARY = { message: 'You have exceeded a secondary rate limit' };

test.for([
  { what: 'retry-after', status: 429, headers: RETRY_AFTER, waitMs: 7000 },
  { what: 'retry-after before the reset', status: 403, headers: { ...RETRY_AFTER, ...USED_UP }, waitMs: 7000 },
  { what: 'the reset of a used-up limit', status: 403, headers: USED_UP, waitMs: 30_000 },
  {
    what: "the reset of GraphQL's limit",
    status: 200,
    body: { errors: [{ type: 'RATE_LIMITED', message: 'Limit' }] },
    headers: USED_UP,
    waitMs: 30_000,
  },
  { what: 'a minute after a secondary limit', status: 403, body: SECONDARY, waitMs: 60_000 },
  {
    what: "a minute after a secondary limit among GraphQL's errors",
    status: 200,
    body: { errors: [SECONDARY] },
    waitMs: 60_000,
  },
  { what: 'a minute after a secondary limit in place of the data', status: 200, body: SECONDARY, waitMs: 60_000 },
  {
    what: 'retry-after on a secondary limit with status 200',
    status: 200,
    body: SECONDARY,
    headers: RETRY_AFTER,
    waitMs: 7000,
  },
  {
    what: 'no limit after any other error with status 200',
    status: 200,
    body: { errors: [{ message: 'Timeout' }] },
    waitMs: 500,
  },
])('the client waits for $what', async ({ status, body = {}, headers = {}, waitMs }) => {
  const server = await pullRequest({}, { 'a.txt': 'a' });
  server.intercept = ({ index }, response) => index === 0 && reply(response, status, body, headers);
  const slept = [];
  const clock = { now: () => 1_000_000, sleep: async (milliseconds) => slept.push(milliseconds) };
  const off = { enabled: false };
  const octokit = new Octokit({
    auth: server.token,
    baseUrl: server.apiUrl,
    request: { fetch: transport({}) },
    retry: off,
    throttle: off,
  });
  const pull = await readPullRequest(
    new GitHub(octokit, { owner: 'acme', repo: 'app', token: server.token, clock }),
    7,
  );
  expect([pull.head, slept]).toEqual([server.head, [waitMs]]);
});
