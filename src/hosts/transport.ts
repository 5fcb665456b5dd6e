// A replacement for `fetch`, which Octokit sends its requests through. Node's own `fetch` compiles an HTTP parser on
// first use, which takes longer than a whole audit, and has no time-out for a reply that stalls halfway.
import type { Agent, ClientRequest, IncomingMessage, RequestOptions } from 'node:http';
import type { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { HttpClient } from '@actions/http-client';
import { certificateError } from './certificates.ts';
import { ReplyTooLargeError } from './retry.ts';

/** How long a connection may be silent. GitHub itself ends a request after ten seconds. */
const TIMEOUT_MS = 15_000;

/** Bounds a GraphQL reply, whose size is not known beforehand and whose parsing takes several times as much memory. */
const MAX_QUERY_REPLY = 24 * 1024 * 1024;

interface FetchOptions {
  method?: string;
  headers?: Record<string, string>;
  body?: string;
}

/** As much of a `Response` as Octokit reads. */
interface FetchResponse {
  url: string;
  status: number;
  headers: Map<string, string>;
  text(): Promise<string>;
  arrayBuffer(): Promise<ArrayBuffer>;
}

/**
 * Builds the `fetch` on the HTTP client of the Actions toolkit, which honours the runner's proxy variables and drops the
 * token when a redirect leaves the host.
 */
export function transport(env: NodeJS.ProcessEnv): (url: string, options: FetchOptions) => Promise<FetchResponse> {
  const timeoutMs = Number(env.SCOPE_AUDIT_TIMEOUT_MS) > 0 ? Number(env.SCOPE_AUDIT_TIMEOUT_MS) : TIMEOUT_MS;
  const client = new HttpClient(undefined, [], { keepAlive: true, socketTimeout: timeoutMs, maxRedirects: 5 });
  const agentsWithTimeout = new WeakSet<Agent>();
  return async (url, { method = 'GET', headers, body }) => {
    const agent = client.getAgent(url);
    if (!agentsWithTimeout.has(agent)) addProxyTimeout(agent, timeoutMs);
    agentsWithTimeout.add(agent);
    const { message } = await client
      .request(method, url, body ?? null, { ...headers, 'accept-encoding': 'gzip' })
      .catch((error: unknown) => {
        throw certificateError(error, url) ?? error;
      });
    const bytes = await readBody(message, url.endsWith('/graphql') ? MAX_QUERY_REPLY : Infinity);
    return {
      url,
      status: message.statusCode ?? 500,
      headers: new Map(Object.entries(message.headers).map(([name, value]) => [name, String(value)])),
      text: async () => bytes.toString(),
      arrayBuffer: async () => new Uint8Array(bytes).buffer,
    };
  };
}

/** Gives the CONNECT request to a proxy a time-out. The client's own time-out starts only once the tunnel is open. */
function addProxyTimeout(agent: Agent & { request?(options: RequestOptions): ClientRequest }, timeoutMs: number): void {
  const { request } = agent;
  if (!request) return;
  agent.request = (options) => {
    const connect = request(options);
    const timer = setTimeout(() => connect.destroy(new Error('The proxy did not answer in time')), timeoutMs).unref();
    return connect.once('connect', () => clearTimeout(timer));
  };
}

function readBody(message: IncomingMessage, limit: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const isCompressed = message.headers['content-encoding'] === 'gzip' && message.statusCode !== 204;
    const body: Readable = isCompressed ? message.pipe(createGunzip()) : message;
    const stop = (error: Error): void => {
      reject(error);
      for (const stream of [message, body]) stream.destroy();
    };
    const chunks: Buffer[] = [];
    let size = 0;
    body.on('data', (chunk: Buffer) => {
      chunks.push(chunk);
      size += chunk.length;
      if (size > limit)
        stop(new ReplyTooLargeError("GitHub's reply is too large to read. Run `scope-audit diff` on a clone."));
    });
    body.on('end', () => resolve(Buffer.concat(chunks))).on('error', stop);
    message.on('error', stop).on('timeout', () => stop(new Error('The reply timed out')));
  });
}
