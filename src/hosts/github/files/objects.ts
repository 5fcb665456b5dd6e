// Reads git objects through GraphQL, many in one request.
import * as v from 'valibot';
import { ReplyTooLargeError, TransientError } from '../../retry.ts';
import type { GitHub } from '../client.ts';

/** Objects in one request. GitHub ends a request after ten seconds, and charges extra rate-limit points for that. */
const MAX_BATCH = 250;
/** A batch this small does not time out because of its size, so after a failure it is retried and not split. */
const SMALL_BATCH = 10;
const MAX_IN_FLIGHT = 4;

const ObjectReply = v.nullable(
  v.variant('__typename', [
    v.object({
      __typename: v.literal('Blob'),
      oid: v.string(),
      byteSize: v.number(),
      isTruncated: v.boolean(),
      // Kept as a buffer, which does not count against the heap's limit.
      text: v.nullable(
        v.pipe(
          v.string(),
          v.transform((text) => Buffer.from(text)),
        ),
      ),
    }),
    v.object({ __typename: v.literal('Tree'), entries: v.array(v.object({ name: v.string(), mode: v.number() })) }),
    v.object({ __typename: v.picklist(['Commit', 'Tag']) }),
  ]),
);
export type GitObject = v.InferOutput<typeof ObjectReply>;

interface PendingObject {
  expression: string;
  resolve(object: GitObject): void;
  reject(error: unknown): void;
}

export class ObjectLoader {
  private readonly github: GitHub;
  private readonly queue: PendingObject[] = [];
  private readonly unanswered = new Map<string, Promise<GitObject>>();
  private inFlight = 0;
  /** Shrinks when GitHub cannot manage a batch, so that the later ones do not fail in the same way. */
  private batchSize = MAX_BATCH;

  constructor(github: GitHub) {
    this.github = github;
  }

  /** The object at a path of a commit. Calls that are made in one turn of the event loop share a request. */
  load(commit: string, path: string): Promise<GitObject> {
    const expression = `${commit}:${path}`;
    if (this.queue.length === 0) setImmediate(() => this.send());
    const object =
      this.unanswered.get(expression) ??
      new Promise<GitObject>((resolve, reject) => this.queue.push({ expression, resolve, reject })).finally(() =>
        this.unanswered.delete(expression),
      );
    this.unanswered.set(expression, object);
    return object;
  }

  private send(): void {
    while (this.inFlight < MAX_IN_FLIGHT && this.queue.length > 0) {
      this.inFlight++;
      void this.loadBatch(this.queue.splice(0, this.batchSize)).then(() => {
        this.inFlight--;
        this.send();
      });
    }
  }

  private async loadBatch(batch: PendingObject[]): Promise<void> {
    try {
      const objects = await this.fetch(batch.map(({ expression }) => expression));
      for (const [index, { resolve }] of batch.entries()) resolve(objects[index] ?? null);
    } catch (error) {
      const size = batchSizeAfter(error, batch.length);
      if (size < batch.length) {
        this.batchSize = Math.min(this.batchSize, size);
        this.queue.unshift(...batch);
      } else for (const { reject } of [...batch, ...this.queue.splice(0)]) reject(error);
    }
  }

  private async fetch(expressions: string[]): Promise<GitObject[]> {
    const names = expressions.map((_, index) => `o${index}`);
    const query = `query ($owner: String!, $repo: String!, ${names.map((name) => `$${name}: String!`).join(', ')}) {
      repository(owner: $owner, name: $repo) {
        ${names.map((name) => `${name}: object(expression: $${name}) { ...object }`).join('\n')}
      }
    }
    fragment object on GitObject {
      __typename
      ... on Blob { oid byteSize isTruncated text }
      ... on Tree { entries { name mode } }
    }`;
    const variables = Object.fromEntries(names.map((name, index) => [name, expressions[index]]));
    const Reply = v.object({ repository: v.object(Object.fromEntries(names.map((name) => [name, ObjectReply]))) });
    const retry = { onlyWhenAsked: expressions.length > SMALL_BATCH };
    const { repository } = await this.github.query('the files', query, variables, Reply, retry);
    return names.map((name) => repository[name] ?? null);
  }
}

/** The size for the next batch, after one of `size` objects failed. The same size means that splitting will not help. */
function batchSizeAfter(error: unknown, size: number): number {
  if (error instanceof ReplyTooLargeError) return Math.ceil(size / 8);
  return error instanceof TransientError ? Math.max(SMALL_BATCH, Math.ceil(size / 4)) : size;
}
