// Asks GitHub for git objects, many to a request.
import * as v from 'valibot';
import type { GitHub } from '../../github/client.ts';
import { Unavailable } from '../../github/retry.ts';
import { shape } from '../../github/shape.ts';
import { chunks } from '../../model/lists.ts';

/** Both sides of 300 changed files, and the policy, fit one request. */
const BATCH = 620;
/** For when a full batch is more than GitHub can gather in its ten seconds. */
const SMALL_BATCH = 40;

const ObjectReply = v.nullable(
  v.variant('__typename', [
    v.object({
      __typename: v.literal('Blob'),
      oid: v.string(),
      byteSize: v.number(),
      isTruncated: v.boolean(),
      text: v.nullable(v.string()),
    }),
    v.object({ __typename: v.literal('Tree'), entries: v.array(v.object({ name: v.string(), mode: v.number() })) }),
    v.object({ __typename: v.picklist(['Commit', 'Tag']) }),
  ]),
);
export type GitObject = v.InferOutput<typeof ObjectReply>;

interface Request {
  resolve(object: GitObject): void;
  reject(error: unknown): void;
}

export class ObjectLoader {
  private readonly github: GitHub;
  private queue = new Map<string, Request[]>();

  constructor(github: GitHub) {
    this.github = github;
  }

  /** The object at a path of a commit. All that are asked for before the next turn of the event loop go together. */
  load(commit: string, path: string): Promise<GitObject> {
    const expression = `${commit}:${path}`;
    if (this.queue.size === 0) setImmediate(() => void this.flush());
    return new Promise((resolve, reject) => {
      this.queue.set(expression, [...(this.queue.get(expression) ?? []), { resolve, reject }]);
    });
  }

  private async flush(): Promise<void> {
    const { queue } = this;
    this.queue = new Map();
    try {
      for (const batch of chunks([...queue.keys()], BATCH)) {
        for (const [index, object] of (await this.fetch(batch)).entries()) {
          for (const request of queue.get(batch[index] ?? '') ?? []) request.resolve(object);
        }
      }
    } catch (error) {
      for (const request of [...queue.values()].flat()) request.reject(error);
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
    try {
      const { repository } = await this.github.query('the changed files', query, variables, shape(Reply));
      return names.map((name) => repository[name] ?? null);
    } catch (error) {
      if (!(error instanceof Unavailable) || expressions.length <= SMALL_BATCH) throw error;
      const objects: GitObject[] = [];
      for (const batch of chunks(expressions, SMALL_BATCH)) objects.push(...(await this.fetch(batch)));
      return objects;
    }
  }
}
