import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { GitHub, reply } from '../support/github/server.ts';
import { action } from '../support/processes.ts';
import { repositoryWith } from '../support/repository.ts';
import { connectApp, DESCRIPTOR, POLICY } from '../support/samples.ts';

const repository = repositoryWith(
  { [DESCRIPTOR]: connectApp(['repository']), [POLICY]: 'fail-on: high\n' },
  { [DESCRIPTOR]: connectApp(['repository', 'repository:admin', 'webhook']) },
);
const OPTIONS = { inputs: { 'commit-status': true }, env: { SCOPE_AUDIT_TIMEOUT_MS: '2000' } };
/** The pull request, compare, files, comments, an approver's access, the status, comments again, and two writes. */
const REQUESTS = 9;

const cutShort = (finish) => (response, handle) => {
  const [status] = handle();
  response
    .writeHead(status, { 'content-type': 'application/json', 'content-length': 1000 })
    .write('{"data":', () => finish(response));
};
const afterHandling = (fault) => (response, handle) => {
  handle();
  fault(response);
};
const graphqlOnly =
  (body) =>
  (response, handle, { path }) =>
    reply(response, ...(path === '/graphql' ? [200, body] : handle()));

const FAULTS = {
  'a 502': (response) => reply(response, 502, { message: 'Bad Gateway' }),
  'a 502 after the work is done': afterHandling((response) => reply(response, 502, { message: 'Bad Gateway' })),
  'a dropped connection': (response) => response.destroy(),
  'a connection dropped after the work is done': afterHandling((response) => response.destroy()),
  'a reply that breaks off': cutShort((response) => response.destroy()),
  'a reply that stalls': cutShort(() => {}),
  'no reply': afterHandling(() => {}),
  'a secondary rate limit': (response) => reply(response, 403, { message: 'Slow down' }, { 'retry-after': '0' }),
  'an empty reply': afterHandling((response) => reply(response, 200, {})),
  'GraphQL errors beside data': graphqlOnly({ data: { repository: { o0: null } }, errors: [{ message: 'Timeout' }] }),
  'GraphQL data that is missing': graphqlOnly({ data: { repository: {} } }),
};

async function runWith(faultAt) {
  const github = await new GitHub(repository).listen();
  github.comment('maintainer', `/approve-scopes ${DESCRIPTOR} webhook`);
  github.intercept = (request, response, handle) => {
    const fault = faultAt(request.index);
    fault?.(response, handle, request);
    return fault !== undefined;
  };
  const run = await action(github, OPTIONS);
  const posted = {
    comments: github.comments.slice(1).map(({ body }) => body),
    inline: github.inline.map(({ line }) => line),
    reviews: github.reviews.length,
    statuses: github.statuses.map(({ state }) => state),
  };
  return { run, posted, github };
}

const clean = await runWith(() => undefined);

test('a run without faults makes every kind of request', () => {
  expect(clean.run.requests).toHaveLength(REQUESTS);
  expect(clean.posted).toMatchObject({
    comments: [expect.any(String)],
    inline: [10, 11],
    reviews: 1,
    statuses: ['failure'],
  });
});

test.for(Object.keys(FAULTS))('%s at any one request still gives the right report, posted once', async (name) => {
  const outcomes = await Promise.all(
    Array.from({ length: REQUESTS }, (_, at) => runWith((index) => (index === at ? FAULTS[name] : undefined))),
  );
  for (const { run, posted } of outcomes) expect({ code: run.code, ...posted }).toEqual({ code: 0, ...clean.posted });
});

test('any mix of faults gives the right report or a failed step, and never a pass or a second post', async () => {
  const quick = Object.keys(FAULTS).filter((name) => !/stalls|no reply/.test(name));
  const plans = fc.sample(
    fc.array(fc.option(fc.constantFrom(...quick), { freq: 2 }), { minLength: 24, maxLength: 24 }),
    12,
  );
  for (const { run, posted } of await Promise.all(plans.map((plan) => runWith((index) => FAULTS[plan[index]])))) {
    expect(run.outputs.verdict).toBe('fail');
    expect(posted.statuses).not.toContain('success');
    expect(Math.max(posted.comments.length, posted.reviews, posted.statuses.length)).toBeLessThanOrEqual(1);
    if (run.code === 0) expect(posted).toEqual(clean.posted);
  }
});

describe.concurrent('a fault that lasts', () => {
  test.for(Array.from({ length: REQUESTS }, (_, at) => at))('from request %i on fails the step', async (at) => {
    const { run, github } = await runWith((index) => (index >= at ? FAULTS['a 502'] : undefined));
    expect(run.code).toBe(1);
    expect(run.stdout).toContain('Gave up after 4 tries');
    expect(run.stdout + run.stderr).not.toContain(github.token);
  });

  test('such as a rate limit that resets in an hour fails at once, with the reason', async () => {
    const headers = { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': String(Math.floor(Date.now() / 1000) + 3600) };
    const { run } = await runWith(
      () => (response) => reply(response, 403, { message: 'API rate limit exceeded' }, headers),
    );
    expect(run).toMatchObject({ code: 1, stdout: expect.stringMatching(/rate limit is reached.*waits at most 60/) });
    expect(run.requests.filter(({ isWrite }) => !isWrite)).toHaveLength(1);
  });

  test('such as null for a file that the comparison lists is not taken for its absence', async () => {
    const blank = (response, handle) => {
      const [status, body] = handle();
      for (const name of Object.keys(body.data.repository)) body.data.repository[name] = null;
      reply(response, status, body);
    };
    const { run } = await runWith((index) => (index === 2 ? blank : undefined));
    expect(run).toMatchObject({ code: 1, stdout: expect.stringContaining('did not return it') });
  });
});
