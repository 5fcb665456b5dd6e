// Sorts the failures of GitHub's API into those worth another try and those that are final, and words them.
import * as v from 'valibot';
import { AuditError, messageOf } from '../../model/errors.ts';
import { quote } from '../../model/text.ts';
import { TransientError } from '../retry.ts';

/** GitHub understood the request and refused it. Another try would get the same answer. */
export class RefusedError extends AuditError {
  /** The HTTP status, or the one that a GraphQL error stands for. */
  readonly status: number;
  /** GitHub's own words. They must go through `quote` before they are printed. */
  readonly reason: string;

  constructor(message: string, status: number, reason: string) {
    super(message);
    this.status = status;
    this.reason = reason;
  }
}

/** The result of a request, or undefined when GitHub refuses it with one of the given statuses. */
export async function unlessRefused<T>(statuses: number[], request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof RefusedError && statuses.includes(error.status)) return undefined;
    throw error;
  }
}

export interface ApiResponse {
  status: number;
  headers: Record<string, string | number | undefined>;
  data: unknown;
}

export interface FailedRequest {
  /** Names the request in the message. */
  what: string;
  isWrite: boolean;
  error: unknown;
  /** Undefined when no reply came. */
  response: ApiResponse | undefined;
}

const ADVICE_FOR_READS: Record<number, string> = {
  401: 'Check the token.',
  403: 'The token needs `contents: read` and at least `pull-requests: read`.',
  404: 'Check that it exists, and that the token has `contents: read` and at least `pull-requests: read`.',
};
/** GraphQL answers 200 whatever went wrong. These are the HTTP statuses that its kinds of error stand for. */
const GRAPHQL_STATUSES: Record<string, number> = {
  FORBIDDEN: 403,
  INSUFFICIENT_SCOPES: 403,
  NOT_FOUND: 404,
  RATE_LIMIT: 429,
  RATE_LIMITED: 429,
  undefinedField: 400,
};
/** What GitHub asks a client to wait after a secondary rate limit that names no time. */
const DEFAULT_WAIT_MS = 60_000;

const ErrorDetail = v.object({
  message: v.optional(v.string()),
  type: v.optional(v.string()),
  extensions: v.optional(v.object({ code: v.optional(v.string()) })),
});
/** The body of a failure. REST gives a `message`, with `errors` for a 422, and GraphQL gives `errors`. */
const ErrorBody = v.object({
  message: v.optional(v.string()),
  errors: v.optional(
    v.array(
      v.union([
        v.pipe(
          v.string(),
          v.transform((message): v.InferOutput<typeof ErrorDetail> => ({ message })),
        ),
        ErrorDetail,
      ]),
    ),
    [],
  ),
});

/** `token` is masked, in case GitHub or a proxy repeats it. */
export function classify({ what, isWrite, error, response }: FailedRequest, token: string, now: number): AuditError {
  const body = v.safeParse(ErrorBody, response?.data);
  const { message: summary, errors: details } = body.success ? body.output : { message: undefined, errors: [] };
  const [first] = details;
  const explanations = summary === undefined ? [first?.message] : [summary, ...details.map(({ message }) => message)];
  const reason = explanations.filter(Boolean).join(': ') || messageOf(error);
  const message = `GitHub failed on ${what}: ${quote(token ? reason.replaceAll(token, '***') : reason)}.`;
  const status = GRAPHQL_STATUSES[first?.type ?? first?.extensions?.code ?? ''] ?? response?.status ?? 500;

  const { retryAfterMs, resetMs } = waitsIn(response?.headers ?? {}, now);
  // GraphQL reports a secondary rate limit with status 200.
  const isRateLimit =
    status === 429 ||
    ([200, 403].includes(status) && (/rate limit/i.test(reason) || retryAfterMs !== undefined)) ||
    (status === 403 && resetMs !== undefined);
  if (isRateLimit)
    return new TransientError(`${message} The rate limit is reached.`, retryAfterMs ?? resetMs ?? DEFAULT_WAIT_MS);
  // A failure with a status of success is a reply that lacks its data.
  if (status < 300 || status === 408 || status >= 500) return new TransientError(message, retryAfterMs);
  const advice = isWrite ? undefined : ADVICE_FOR_READS[status];
  return new RefusedError(advice ? `${message} ${advice}` : message, status, reason);
}

/** The time that GitHub asks the client to wait, and the time until a used-up rate limit is reset. */
function waitsIn(headers: ApiResponse['headers'], now: number): { retryAfterMs?: number; resetMs?: number } {
  const milliseconds = (header: string, minus = 0): number | undefined => {
    const seconds = Number(headers[header] ?? Number.NaN);
    return Number.isNaN(seconds) ? undefined : Math.max(0, seconds * 1000 - minus);
  };
  const isUsedUp = headers['x-ratelimit-remaining'] === '0';
  return {
    retryAfterMs: milliseconds('retry-after'),
    resetMs: isUsedUp ? milliseconds('x-ratelimit-reset', now) : undefined,
  };
}
