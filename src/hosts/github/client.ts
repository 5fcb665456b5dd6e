// Every request to GitHub goes through this client. It retries reads, checks their replies, and never repeats a write.
import * as v from 'valibot';
import { AuditError } from '../../model/errors.ts';
import { quote } from '../../model/text.ts';
import { type Clock, type RetryOptions, retrying } from '../retry.ts';
import { type ApiResponse, classify } from './errors.ts';

/** Without this GitHub picks the version. The next one, 2026-03-10, drops `merge_commit_sha`, which a push's audit reads. */
const API_VERSION = '2022-11-28';

/** The part of Octokit that is used, which `@actions/github` and `octokit` both provide. */
export interface Octokit {
  request: ((route: string, parameters: Record<string, unknown>) => Promise<ApiResponse>) & {
    endpoint: { DEFAULTS: { baseUrl: string } };
  };
}

/** What a reply must hold. A reply that lacks it is a failure, never an empty answer. */
type ReplySchema<T> = v.GenericSchema<unknown, T>;

const GraphqlReply = v.object({ data: v.unknown(), errors: v.optional(v.pipe(v.array(v.unknown()), v.empty())) });

export class GitHub {
  readonly owner: string;
  readonly repo: string;
  readonly clock: Clock;
  /** How many requests have been made. */
  requests = 0;
  /** When the latest of them was answered. */
  lastReplyAt = 0;
  private readonly octokit: Octokit;
  private readonly token: string;

  constructor(octokit: Octokit, settings: { owner: string; repo: string; token: string; clock: Clock }) {
    this.octokit = octokit;
    this.owner = settings.owner;
    this.repo = settings.repo;
    this.token = settings.token;
    this.clock = settings.clock;
  }

  /** Reads from the REST API. `{owner}` and `{repo}` in the route are this repository unless `parameters` has them. */
  get<T>(route: string, parameters: Record<string, unknown>, schema: ReplySchema<T>, retry?: RetryOptions): Promise<T> {
    const send = (): Promise<T> => this.rest(`GET ${route}`, parameters, (reply) => parseReply(schema, reply));
    return retrying(this.clock, send, retry);
  }

  /** Reads from the GraphQL API. `what` names the query in messages, and `$owner` and `$repo` are filled in. */
  query<T>(
    what: string,
    query: string,
    variables: Record<string, unknown>,
    schema: ReplySchema<T>,
    retry?: RetryOptions,
  ): Promise<T> {
    const { request } = this.octokit;
    // Enterprise Server has its REST API at /api/v3 and GraphQL at /api/graphql.
    const baseUrl = request.endpoint.DEFAULTS.baseUrl.replace(/\/api\/v3\/?$/, '/api');
    const parameters = { baseUrl, query, variables: { owner: this.owner, repo: this.repo, ...variables } };
    const parse = (reply: unknown): T => parseReply(schema, parseReply(GraphqlReply, reply).data);
    return retrying(this.clock, () => this.send(`the query for ${what}`, 'POST /graphql', parameters, parse), retry);
  }

  /** Sends a write once. After a `TransientError`, the caller must read what GitHub has before it writes again. */
  write(route: string, parameters: Record<string, unknown>): Promise<void> {
    return this.rest(route, parameters, () => undefined);
  }

  private rest<T>(route: string, parameters: Record<string, unknown>, parse: (reply: unknown) => T): Promise<T> {
    const repository = route.includes('{owner}') ? { owner: this.owner, repo: this.repo } : {};
    const headers = { 'x-github-api-version': API_VERSION };
    const what = quote(route.replace('/repos/{owner}/{repo}', ''));
    return this.send(what, route, { ...repository, ...parameters, headers }, parse);
  }

  private async send<T>(
    what: string,
    route: string,
    parameters: Record<string, unknown>,
    parse: (reply: unknown) => T,
  ): Promise<T> {
    let response: ApiResponse | undefined;
    this.requests++;
    try {
      response = await this.octokit.request(route, parameters);
      return parse(response.data);
    } catch (error) {
      // Octokit wraps what the transport throws, and attaches a reply whose status is an error.
      const { cause, response: refusal } = error as { cause?: unknown; response?: ApiResponse };
      if (cause instanceof AuditError) throw cause;
      const isWrite = !route.startsWith('GET ') && route !== 'POST /graphql';
      throw classify({ what, isWrite, error, response: response ?? refusal }, this.token, this.clock.now());
    } finally {
      this.lastReplyAt = this.clock.now();
    }
  }
}

function parseReply<T>(schema: ReplySchema<T>, reply: unknown): T {
  const result = v.safeParse(schema, reply, { abortEarly: true });
  if (result.success) return result.output;
  throw new Error(`The reply lacks ${v.getDotPath(result.issues[0]) ?? 'its data'}`);
}
