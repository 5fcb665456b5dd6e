// Sends requests to Bitbucket's API. It does not use the HTTP client of the Actions toolkit, because that tunnels
// through a proxy, and the proxy of a Pipelines step must see a request to add the credentials.
import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { AuditError, messageOf } from '../../model/errors.ts';
import { quote } from '../../model/text.ts';
import { certificateError } from '../certificates.ts';
import { type Clock, retrying, TransientError } from '../retry.ts';

const TIMEOUT_MS = 15_000;

export interface ApiAddress {
  /** The base URL, which ends in `/2.0`. */
  api: string;
  proxy?: string;
}

/** Every step has this proxy. It adds the credentials, so the API is addressed over plain http. */
const IN_PIPELINES: ApiAddress = { api: 'http://api.bitbucket.org/2.0', proxy: 'http://localhost:29418' };

export function apiAddressFrom({ BITBUCKET_API_URL: api }: NodeJS.ProcessEnv): ApiAddress {
  if (!api) return IN_PIPELINES;
  if (!/^https?:\/\//.test(api) || !URL.canParse(api))
    throw new AuditError('BITBUCKET_API_URL is not an http or https address. Correct it, or leave it unset.');
  return { api: api.replace(/\/+$/, '') };
}

/** Sends a write, and retries it. That is safe because every report and annotation is written under its own id. */
export type BitbucketWriter = (method: 'PUT' | 'POST' | 'DELETE', path: string, body?: unknown) => Promise<void>;

export function createWriter(address: ApiAddress, clock: Clock, timeoutMs = TIMEOUT_MS): BitbucketWriter {
  return (method, path, body) =>
    retrying(clock, async () => {
      const { status, reply } = await send(address, { method, path, body, timeoutMs }).catch((error: unknown) => {
        const { host } = new URL(address.proxy ?? address.api);
        throw (
          certificateError(error, address.api) ??
          new TransientError(`No answer came from ${quote(host)}: ${quote(causeOf(error))}.`)
        );
      });
      if (status < 300 || (method === 'DELETE' && status === 404)) return;
      const message = `Bitbucket answered ${status} to ${method} ${quote(path)}${reply ? `: ${quote(reply)}` : ''}.`;
      throw status >= 500 || status === 408 || status === 429 ? new TransientError(message) : new AuditError(message);
    });
}

async function send(
  { api, proxy }: ApiAddress,
  { method, path, body, timeoutMs }: { method: string; path: string; body: unknown; timeoutMs: number },
): Promise<{ status: number; reply: string }> {
  const target = new URL(api + path);
  const server = proxy ? new URL(proxy) : target;
  const { default: client } = await (server.protocol === 'https:' ? import('node:https') : import('node:http'));
  const options = {
    method,
    path: proxy ? target.href : target.pathname,
    headers: { host: target.host, accept: 'application/json', 'content-type': 'application/json' },
    signal: AbortSignal.timeout(timeoutMs),
  };
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    client.request(server, options, resolve).on('error', reject).end(JSON.stringify(body));
  });
  return { status: response.statusCode ?? 500, reply: (await text(response)).trim() };
}

function causeOf(error: unknown): string {
  const { name, code } = error as NodeJS.ErrnoException;
  return name === 'AbortError' ? 'timed out' : (code ?? messageOf(error));
}
