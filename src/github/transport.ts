// The `fetch` that Octokit is given. Node's own compiles an HTTP parser on first use, which takes
// longer than a whole audit, and it has no time-out for a reply that stalls halfway.
import type { IncomingMessage } from 'node:http';
import { gunzipSync } from 'node:zlib';
import { HttpClient } from '@actions/http-client';

/** How long a connection may be silent. GitHub itself ends a request after ten seconds. */
const TIMEOUT_MS = 15_000;

interface Init {
  method?: string;
  headers?: Record<string, string>;
  body?: string;
}

/** As much of a `Response` as Octokit reads. */
interface Reply {
  url: string;
  status: number;
  headers: Map<string, string>;
  text(): Promise<string>;
  arrayBuffer(): Promise<ArrayBuffer>;
}

/** The toolkit's client honours the runner's proxy variables, and drops the token when a redirect leaves the host. */
export function transport(env: NodeJS.ProcessEnv): (url: string, init: Init) => Promise<Reply> {
  const timeoutMs = Number(env.SCOPE_AUDIT_TIMEOUT_MS) > 0 ? Number(env.SCOPE_AUDIT_TIMEOUT_MS) : TIMEOUT_MS;
  const client = new HttpClient(undefined, [], { keepAlive: true, socketTimeout: timeoutMs, maxRedirects: 5 });
  return async (url, { method = 'GET', headers, body }) => {
    const { message } = await client.request(method, url, body ?? null, { ...headers, 'accept-encoding': 'gzip' });
    const received = await bodyOf(message);
    const bytes =
      message.headers['content-encoding'] === 'gzip' && received.length > 0 ? gunzipSync(received) : received;
    return {
      url,
      status: message.statusCode ?? 500,
      headers: new Map(Object.entries(message.headers).map(([name, value]) => [name, String(value)])),
      text: async () => bytes.toString(),
      arrayBuffer: async () => new Uint8Array(bytes).buffer,
    };
  };
}

function bodyOf(message: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    message.on('data', (chunk: Buffer) => chunks.push(chunk));
    message.on('end', () => resolve(Buffer.concat(chunks)));
    message.on('error', reject);
    message.on('timeout', () => message.destroy(new Error('The reply timed out')));
  });
}
