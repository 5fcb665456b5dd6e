// Reads a pull request's comments, reviews and review threads, usually in one request.
import * as v from 'valibot';
import type { Conversation, PostedComment, Thread } from '../../model/conversation.ts';
import type { GitHub } from './client.ts';
import { Actor } from './pull-request.ts';

const COMMENT_FIELDS = 'fullDatabaseId body lastEditedAt author { __typename login }';
const FIELDS = {
  comments: `${COMMENT_FIELDS} isMinimized`,
  reviews: `${COMMENT_FIELDS} state`,
  reviewThreads: `path line comments(first: 100) { nodes { ${COMMENT_FIELDS} pullRequestReview { state } } }`,
};
type ListName = keyof typeof FIELDS;

const CommentReply = v.pipe(
  v.object({
    fullDatabaseId: v.union([v.string(), v.number()]),
    body: v.string(),
    lastEditedAt: v.nullable(v.string()),
    author: Actor,
    isMinimized: v.nullish(v.boolean()),
    state: v.optional(v.string()),
    pullRequestReview: v.nullish(v.object({ state: v.string() })),
  }),
  v.transform(
    ({ fullDatabaseId, body, lastEditedAt, author, isMinimized, state, pullRequestReview }): PostedComment => ({
      id: Number(fullDatabaseId),
      author,
      body,
      isEdited: lastEditedAt !== null,
      isHidden: isMinimized === true,
      review: state ?? pullRequestReview?.state,
    }),
  ),
);
const ThreadReply = v.pipe(
  v.object({ path: v.string(), line: v.nullable(v.number()), comments: v.object({ nodes: v.array(CommentReply) }) }),
  v.transform(({ path, line, comments }): Thread => ({ path, line, comments: comments.nodes })),
);
const PageInfo = v.object({ hasNextPage: v.boolean(), endCursor: v.nullable(v.string()) });
const Reply = v.object({
  viewer: v.object({ login: v.string() }),
  repository: v.object({
    pullRequest: v.object({
      state: v.string(),
      headRefOid: v.string(),
      comments: v.object({ pageInfo: PageInfo, nodes: v.array(CommentReply) }),
      reviews: v.object({ pageInfo: PageInfo, nodes: v.array(CommentReply) }),
      reviewThreads: v.object({ pageInfo: PageInfo, nodes: v.array(ThreadReply) }),
    }),
  }),
});

const LISTS = Object.keys(FIELDS) as ListName[];
const QUERY = `query ($owner: String!, $repo: String!, $number: Int!, ${LISTS.map((list) => `$${list}: String`).join(', ')}) {
  viewer { login }
  repository(owner: $owner, name: $repo) {
    pullRequest(number: $number) {
      state headRefOid
      ${LISTS.map((list) => `${list}(first: 100, after: $${list}) { pageInfo { hasNextPage endCursor } nodes { ${FIELDS[list]} } }`).join('\n')}
    }
  }
}`;

export async function readConversation(github: GitHub, number: number): Promise<Conversation> {
  const conversation: Conversation = { viewer: '', head: '', isOpen: true, comments: [], reviews: [], threads: [] };
  // Each request pages all three lists. A list that has ended keeps its last cursor, and so returns nothing more.
  const cursors: Record<ListName, string | null> = { comments: null, reviews: null, reviewThreads: null };
  for (let hasMore = true; hasMore; ) {
    const { viewer, repository } = await github.query('the comments', QUERY, { number, ...cursors }, Reply);
    const pull = repository.pullRequest;
    conversation.viewer = viewer.login;
    conversation.head = pull.headRefOid;
    conversation.isOpen = pull.state === 'OPEN';
    conversation.comments.push(...pull.comments.nodes);
    conversation.reviews.push(...pull.reviews.nodes);
    conversation.threads.push(...pull.reviewThreads.nodes);
    for (const list of LISTS) cursors[list] = pull[list].pageInfo.endCursor ?? cursors[list];
    hasMore = LISTS.some((list) => pull[list].pageInfo.hasNextPage);
  }
  return conversation;
}
