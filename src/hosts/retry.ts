// Repeats a request whose failure may be temporary.
import { AuditError } from '../model/errors.ts';

const BACK_OFF_MS = [500, 1000, 2000];
/** The longest that one call waits for rate limits, over all its tries. */
const MAX_WAIT_MS = 60_000;

export interface Clock {
  now(): number;
  sleep(milliseconds: number): Promise<void>;
}

export const realClock: Clock = {
  now: () => Date.now(),
  sleep: (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds)),
};

/** A reply is over the limit on size. Another try would get the same, but a smaller request may do. */
export class ReplyTooLargeError extends AuditError {}

/** A failure that another try may not have. If the request was a write, the server may still have stored it. */
export class TransientError extends AuditError {
  /** How long the server asked the client to wait, if it did. */
  readonly waitMs: number | undefined;

  constructor(message: string, waitMs?: number) {
    super(message);
    this.waitMs = waitMs;
  }
}

/** Every try ended in a `TransientError`. */
export class RetriesExhaustedError extends AuditError {}

export interface RetryOptions {
  /** Try again only when the server names a time to wait. For a caller that has a fallback, such as a smaller batch. */
  onlyWhenAsked?: boolean;
}

/** Runs `task` until it ends without a `TransientError`, at most four times. */
export async function retrying<T>(
  clock: Clock,
  task: (isRetry: boolean) => Promise<T>,
  { onlyWhenAsked }: RetryOptions = {},
): Promise<T> {
  let waitedMs = 0;
  for (let tries = 1; ; tries++) {
    try {
      return await task(tries > 1);
    } catch (error) {
      if (!(error instanceof TransientError) || (onlyWhenAsked && error.waitMs === undefined)) throw error;
      const askedMs = error.waitMs ?? 0;
      waitedMs += askedMs;
      if (waitedMs > MAX_WAIT_MS) {
        throw new AuditError(
          `${error.message} GitHub asks to wait ${Math.ceil(askedMs / 1000)} seconds, and scope-audit waits at most ${MAX_WAIT_MS / 1000} seconds for one request. Run it again later.`,
        );
      }
      const backOffMs = BACK_OFF_MS[tries - 1];
      if (backOffMs === undefined)
        throw new RetriesExhaustedError(`${error.message} Gave up after ${tries} tries. Run it again later.`);
      await clock.sleep(Math.max(backOffMs, askedMs));
    }
  }
}
